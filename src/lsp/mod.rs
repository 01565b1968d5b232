//! The Language Server Protocol. Nothing outside this module knows its types.
//!
//! Our own framing drives tower-lsp's service on one tokio thread, which applies edits in their order. Requests run
//! on tokio's blocking threads. Each open file has a thread of its own that checks it and gives way to every edit.

mod actions;
mod capabilities;
mod changes;
mod declarations;
mod driver;
mod extensions;
mod from_protocol;
mod leniency;
mod membership;
mod objects;
mod open_file;
mod other_models;
mod outbox;
mod outcome;
mod pickers;
mod progress;
mod publisher;
mod requests;
mod server;
mod side_files;
mod to_protocol;
mod transport;
mod views;
mod work;

use tracing::level_filters::LevelFilter;

/// The environment variable with the level of the log.
const LOG_LEVEL: &str = "IFCLS_LOG";

/// How many requests are worked on at once. It is high, so that slow ones leave threads for the rest.
const WORKERS: usize = 256;

/// Serves standard input and output until the client leaves, and gives the exit code.
pub fn serve() -> Result<u8, String> {
    crate::memory::share_one_heap();
    start_log();
    let runtime = tokio::runtime::Builder::new_current_thread().max_blocking_threads(WORKERS).build();
    let runtime = runtime.map_err(|error| format!("cannot start the server: {error}"))?;
    let (outbox, writer) = outbox::Outbox::on(std::io::stdout());
    let code = runtime.block_on(driver::run(std::io::stdin(), outbox.clone()));
    // Nobody waits for the work of a cancelled request.
    runtime.shutdown_background();
    outbox.close();
    _ = writer.join();
    Ok(code)
}

fn start_log() {
    let asked = std::env::var(LOG_LEVEL).ok().filter(|level| !level.is_empty());
    let level = asked.as_deref().map_or(Ok(LevelFilter::ERROR), str::parse);
    let subscriber = tracing_subscriber::fmt().with_writer(std::io::stderr).log_internal_errors(false);
    subscriber.with_max_level(*level.as_ref().unwrap_or(&LevelFilter::ERROR)).init();
    if level.is_err() {
        tracing::error!("{LOG_LEVEL} takes off, error, warn, info, debug or trace");
    }
}
