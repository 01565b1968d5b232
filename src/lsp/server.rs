//! The life cycle of the server, and its notifications.

use super::capabilities::{Abilities, Settings};
use super::from_protocol::{self, Synchronisation};
use super::open_file::OpenFile;
use super::publisher::Event;
use super::requests;
use super::transport::{self, Client, Error, Message};
use crate::project::CONFIG_FILE;
use lsp_types::error_codes;
use serde_json::value::RawValue;
use serde_json::{Value, json};
use std::collections::{BTreeMap, VecDeque};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::Receiver;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    New,
    Running,
    ShutDown,
}

pub struct Server {
    client: Client,
    phase: Phase,
    abilities: Arc<Abilities>,
    pub settings: Settings,
    pub files: BTreeMap<String, OpenFile>,
}

/// Handles messages in their order until `exit` or the end of input, and gives the exit code.
pub fn run(messages: &Receiver<Result<Message, Error>>, client: Client) -> u8 {
    let mut server = Server {
        client,
        phase: Phase::New,
        abilities: Arc::default(),
        settings: Settings::default(),
        files: BTreeMap::new(),
    };
    let (mut queue, mut cancelled) = (VecDeque::new(), Vec::new());
    loop {
        // A cancellation overtakes the request that it is for, if that has not started.
        let waited = queue.is_empty().then(|| messages.recv().ok()).flatten();
        cancelled.truncate(if queue.is_empty() { 0 } else { usize::MAX });
        for message in waited.into_iter().chain(messages.try_iter()) {
            match message {
                Ok(cancel) if cancel.method.as_deref() == Some("$/cancelRequest") => {
                    cancelled.extend(cancel.payload::<Value>().map(|params| params["id"].clone()))
                }
                message => queue.push_back(message),
            }
        }
        match queue.pop_front() {
            None if !cancelled.is_empty() => {}
            None => break,
            Some(Err(error)) => server.client.respond(&Value::Null, Err(error)),
            Some(Ok(message)) if message.method.as_deref() == Some("exit") => {
                return u8::from(server.phase != Phase::ShutDown);
            }
            Some(Ok(Message { id: Some(id), method: Some(_), .. })) if cancelled.contains(&id) => {
                server.client.respond(&id, Err(Error::new(error_codes::REQUEST_CANCELLED, "cancelled")));
            }
            Some(Ok(message)) => server.handle(message),
        }
    }
    0
}

/// A defect in one request must cost only that request.
fn guarded<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Error::new(transport::INTERNAL_ERROR, "an internal error; please report it")))
}

impl Server {
    pub fn file(&self, uri: &str) -> Option<&OpenFile> {
        self.files.get(&from_protocol::key(uri))
    }

    fn handle(&mut self, message: Message) {
        match (message.id.clone(), message.method.clone()) {
            (Some(id), Some(method)) => {
                let result = guarded(|| self.request(&method, &message));
                self.client.respond(&id, result);
            }
            (None, Some(method)) if self.phase == Phase::Running => {
                if let Err(error) = guarded(|| self.notification(&method, message)) {
                    self.client.notify(
                        "window/logMessage",
                        json!({"type": 1, "message": format!("{method} was ignored: {}", error.message)}),
                    );
                }
            }
            (Some(id), None) if id.as_str().is_some_and(|id| id.starts_with("workspace/configuration")) => {
                self.configure(&message.payload::<Value>().unwrap_or_default()[0]);
            }
            _ => {}
        }
    }

    fn request(&mut self, method: &str, message: &Message) -> Result<Box<RawValue>, Error> {
        match (self.phase, method) {
            (Phase::New, "initialize") => {
                let mut params: Value = message.payload()?;
                self.abilities =
                    Arc::new(Abilities(params.get_mut("capabilities").map(Value::take).unwrap_or_default()));
                self.configure(&params["initializationOptions"]);
                self.phase = Phase::Running;
                requests::reply(
                    json!({"capabilities": self.abilities.offer(), "serverInfo": {"name": "ifcls", "version": env!("CARGO_PKG_VERSION")}}),
                )
            }
            (Phase::New, _) => Err(Error::new(error_codes::SERVER_NOT_INITIALIZED, "send initialize first")),
            (Phase::Running, "shutdown") => {
                self.phase = Phase::ShutDown;
                requests::reply(())
            }
            (Phase::ShutDown, _) | (_, "initialize" | "") => {
                Err(Error::new(transport::INVALID_REQUEST, format!("\"{method}\" is out of place")))
            }
            (Phase::Running, _) => requests::answer(self, method, message),
        }
    }

    fn notification(&mut self, method: &str, message: Message) -> Result<(), Error> {
        let not_open = || Error::new(transport::INVALID_PARAMS, "the file is not open");
        match method {
            "initialized" if self.abilities.has("/workspace/didChangeWatchedFiles/dynamicRegistration") => {
                let options = json!({"watchers": [{"globPattern": format!("**/{CONFIG_FILE}")}]});
                let registration =
                    json!({"id": "config", "method": "workspace/didChangeWatchedFiles", "registerOptions": options});
                self.client.request("client/registerCapability", json!({"registrations": [registration]}));
            }
            "textDocument/didOpen" => {
                let item = message.payload::<Synchronisation>()?.text_document;
                drop(message);
                let key = from_protocol::key(&item.uri);
                self.files.remove(&key).iter().for_each(OpenFile::abandon);
                match OpenFile::open(item, &self.client, &self.abilities, self.settings.diagnostics.limit) {
                    Ok(file) => _ = self.files.insert(key, file),
                    Err(problem) => self.client.show_error(&problem),
                }
            }
            "textDocument/didChange" => {
                let Synchronisation { text_document, content_changes } = message.payload()?;
                drop(message);
                self.file(&text_document.uri).ok_or_else(not_open)?.change(text_document.version, content_changes);
            }
            "textDocument/didSave" => {
                self.file(&message.payload::<Synchronisation>()?.text_document.uri)
                    .into_iter()
                    .for_each(OpenFile::saved);
                self.broadcast(|| Event::LookAround);
            }
            "textDocument/didClose" => {
                let uri = message.payload::<Synchronisation>()?.text_document.uri;
                self.files.remove(&from_protocol::key(&uri)).ok_or_else(not_open)?.close();
            }
            "workspace/didChangeWatchedFiles" => self.broadcast(|| Event::LookAround),
            "workspace/didChangeConfiguration" => {
                let was_sent = self.configure(&message.payload::<Value>()?["settings"]);
                if !was_sent && self.abilities.has("/workspace/configuration") {
                    self.client.request("workspace/configuration", json!({"items": [{"section": "ifcls"}]}));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn broadcast(&self, event: impl Fn() -> Event) {
        self.files.values().for_each(|file| file.send(event()));
    }

    /// It gives false if there are no settings in `value`.
    fn configure(&mut self, value: &Value) -> bool {
        match Settings::read(value) {
            None => return false,
            Some(Err(error)) => self.client.show_error(&format!("the settings were ignored: {error}")),
            Some(Ok(new)) => {
                let old = std::mem::replace(&mut self.settings, new);
                if old.diagnostics != new.diagnostics {
                    self.broadcast(|| Event::Limit(new.diagnostics.limit));
                }
                if old.inlay_hints != new.inlay_hints
                    && self.phase == Phase::Running
                    && self.abilities.has("/workspace/inlayHint/refreshSupport")
                {
                    self.client.request("workspace/inlayHint/refresh", ());
                }
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_in_a_request_is_an_error_and_loses_no_document() {
        let (client, _) = Client::on(std::io::sink());
        let item = from_protocol::TextDocument { uri: "untitled:a".into(), version: None, text: "#1=A();".into() };
        let file = OpenFile::open(item, &client, &Arc::default(), 100).unwrap();
        let result = guarded(|| -> Result<(), Error> {
            let _held = file.shared.read();
            panic!("a defect")
        });
        assert_eq!(result.unwrap_err().code, transport::INTERNAL_ERROR);
        let range = Some(lsp_types::Range::default());
        file.change(
            Some(2),
            vec![lsp_types::TextDocumentContentChangeEvent { range, range_length: None, text: " ".into() }],
        );
        assert_eq!(file.shared.read().document.text.contents(), " #1=A();");
    }
}
