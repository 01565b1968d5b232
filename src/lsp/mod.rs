//! The Language Server Protocol. Nothing outside this module knows its types.
//!
//! One thread reads messages, one handles them in order, and one writes. Each open file has a thread of its own
//! that checks it and gives way to every edit.

mod capabilities;
mod from_protocol;
mod open_file;
mod publisher;
mod requests;
mod server;
mod to_protocol;
mod transport;

use std::sync::mpsc::channel;

/// Serves standard input and output until the client leaves, and gives the exit code.
pub fn serve() -> u8 {
    crate::memory::share_one_heap();
    let (incoming, messages) = channel();
    std::thread::spawn(move || transport::read_all(std::io::stdin().lock(), &incoming));
    let (client, writer) = transport::Client::on(std::io::stdout());
    let code = server::run(&messages, client.clone());
    client.close();
    _ = writer.join();
    code
}
