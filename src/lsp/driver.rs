//! Feeds tower-lsp's service from our own framing. Its own loop would end at a malformed message, keep the buffer of
//! the largest one, and let messages overtake each other.

use super::leniency;
use super::outbox::Outbox;
use super::server::{self, Server};
use super::transport::{self, Message, RawId};
use futures_util::{FutureExt, SinkExt, StreamExt};
use serde_json::{Value, json};
use std::io::{BufReader, Read};
use std::panic::AssertUnwindSafe;
use std::sync::atomic::Ordering;
use std::time::Instant;
use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};
use tokio::task::JoinSet;
use tower_lsp_server::jsonrpc::{self, Error, Id, Request};
use tower_lsp_server::{ClientSocket, LspService};
use tower_service::Service;

const CHANGE: &str = "textDocument/didChange";

struct Driver {
    service: LspService<Server>,
    outbox: Outbox,
    /// The requests that are not answered yet.
    running: JoinSet<()>,
}

/// Handles messages until `exit` or the end of input, and gives the exit code.
pub async fn run(input: impl Read + Send + 'static, outbox: Outbox) -> u8 {
    let (service, socket) = Server::service(outbox.clone());
    let mut messages = connect(input, socket, outbox.clone());
    let mut driver = Driver { service, outbox, running: JoinSet::new() };
    let mut code = 0;
    while let Some(message) = messages.recv().await {
        match message {
            Message::Notification { method, .. } | Message::Request { method, .. } if method == "exit" => {
                code = u8::from(!driver.service.inner().is_shut_down.load(Ordering::Relaxed));
                break;
            }
            Message::Request { id, method, params: Ok(params) } => driver.request(id, method, params).await,
            Message::Request { id, params: Err(error), .. } => driver.outbox.respond(Some(&id), Err(error)),
            Message::Notification { method, params: Ok(params) } => _ = driver.notify(&method, params).await,
            Message::Notification { method, params: Err(error) } => driver.outbox.log_ignored(&method, &error.message),
            Message::Change { uri, params } => driver.change(uri, params).await,
            Message::Cancel(id) => _ = driver.notify("$/cancelRequest", json!({"id": id.get()})).await,
            Message::Malformed(error) => driver.outbox.respond(None, Err(error)),
            Message::Response(_) => {}
        }
        while driver.running.try_join_next().is_some() {}
    }
    driver.service.inner().has_lost_client.send_replace(true);
    // A script may send all its messages at once, and read the answers afterwards.
    driver.running.join_all().await;
    code
}

/// Starts reading, and passes the server's own requests and their answers along.
fn connect(input: impl Read + Send + 'static, socket: ClientSocket, outbox: Outbox) -> UnboundedReceiver<Message> {
    let (mut requests, mut responses) = socket.split();
    tokio::spawn(async move {
        while let Some(request) = requests.next().await {
            // These name files too, such as the one that an edit is for.
            outbox.send(&leniency::with_own_spellings(json!(request)));
        }
    });
    let (sender, messages) = unbounded_channel();
    std::thread::spawn(move || {
        let mut input = BufReader::new(input);
        while let Some(message) = transport::read(&mut input) {
            match message {
                // These skip the queue, since the message at its head may take long. The sink never waits.
                Message::Response(Some(response)) => _ = responses.send(response).now_or_never(),
                message => _ = sender.send(message),
            }
        }
    });
    messages
}

impl Driver {
    /// A defect in a handler costs only its message.
    fn call(
        &mut self,
        method: String,
        id: Option<Id>,
        params: Value,
    ) -> impl Future<Output = Option<jsonrpc::Result<Value>>> + use<> {
        let params = leniency::fitted(&method, params);
        let mut request = Request::build(method).params(params);
        if let Some(id) = id {
            request = request.id(id);
        }
        AssertUnwindSafe(self.service.call(request.finish())).catch_unwind().map(|outcome| match outcome {
            Ok(response) => Some(response.ok()??.into_parts().1),
            Err(_) => Some(Err(server::defect())),
        })
    }

    async fn request(&mut self, id: RawId, method: String, params: Value) {
        if method.is_empty() {
            return self.outbox.respond(Some(&id), Err(Error::invalid_request()));
        }
        let (outbox, began) = (self.outbox.clone(), Instant::now());
        // The service knows each request by the text of its id, which any id has.
        let outcome = self.call(method.clone(), Some(Id::String(id.get().to_owned())), params);
        let mut answer = Box::pin(async move {
            // The service leaves an unknown `$/` request unanswered.
            outbox.respond(Some(&id), outcome.await.unwrap_or_else(|| Err(Error::method_not_found())));
            tracing::debug!("{method} took {:?}", began.elapsed());
        });
        // Up to its first wait a handler runs now, so it sees the edits before it and none that come after.
        if futures_util::poll!(&mut answer).is_pending() {
            self.running.spawn(answer);
        }
    }

    /// The next message waits for this one, which keeps edits in their order. It gives false if it was ignored.
    async fn notify(&mut self, method: &str, params: Value) -> bool {
        let synchronised_before = self.service.inner().synchronised.load(Ordering::Relaxed);
        if let Some(Err(error)) = self.call(method.to_owned(), None, params).await {
            self.outbox.log_ignored(method, &error.message);
            return false;
        }
        // The service drops what it cannot read without a word, but a lost edit must be known.
        let is_lost = self.service.inner().synchronised.load(Ordering::Relaxed) == synchronised_before
            && matches!(method, "textDocument/didOpen" | CHANGE | "textDocument/didClose");
        if is_lost {
            self.outbox.log_ignored(method, "it is malformed or out of place");
        }
        !is_lost
    }

    async fn change(&mut self, uri: Option<String>, params: Result<Value, Error>) {
        let is_applied = match params {
            Ok(params) => self.notify(CHANGE, params).await,
            Err(error) => {
                self.outbox.log_ignored(CHANGE, &error.message);
                false
            }
        };
        if !is_applied && let Some(uri) = uri {
            self.service.inner().lose_step(&uri);
        }
    }
}
