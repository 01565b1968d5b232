//! The way to the editor. Sending never waits for it, so a check can publish while it holds the file's lock.

use super::leniency;
use foldhash::HashSet;
use lsp_types::notification::{LogMessage, Notification, ShowMessage};
use lsp_types::{LogMessageParams, MessageType, ShowMessageParams};
use parking_lot::Mutex;
use serde::Serialize;
use serde_json::Value;
use serde_json::value::RawValue;
use std::io::{self, Write};
use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};
use std::thread::JoinHandle;
use tower_lsp_server::jsonrpc;

#[derive(Clone)]
pub struct Outbox {
    sender: Sender<Option<String>>,
    /// Those that have been shown, and not mended since.
    settings_problems: Arc<Mutex<HashSet<String>>>,
}

#[derive(Serialize)]
struct Notice<P> {
    jsonrpc: &'static str,
    method: &'static str,
    params: P,
}

#[derive(Serialize)]
struct Reply<'a> {
    jsonrpc: &'static str,
    id: Option<&'a RawValue>,
    #[serde(skip_serializing_if = "Option::is_none")]
    result: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<jsonrpc::Error>,
}

impl Outbox {
    pub fn on(mut output: impl Write + Send + 'static) -> (Outbox, JoinHandle<io::Result<()>>) {
        let (sender, bodies) = channel::<Option<String>>();
        let write = move || {
            while let Ok(Some(body)) = bodies.recv() {
                output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
                output.flush()?;
            }
            Ok(())
        };
        (Outbox { sender, settings_problems: Arc::default() }, std::thread::spawn(write))
    }

    pub fn send(&self, message: &impl Serialize) {
        match serde_json::to_string(message) {
            Ok(body) => _ = self.sender.send(Some(body)),
            Err(problem) => tracing::error!("a message could not be written: {problem}"),
        }
    }

    pub fn respond(&self, id: Option<&RawValue>, outcome: jsonrpc::Result<Value>) {
        let (result, error) = match outcome {
            Ok(result) => (Some(leniency::with_own_spellings(result)), None),
            Err(error) => (None, Some(error)),
        };
        self.send(&Reply { jsonrpc: "2.0", id, result, error });
    }

    pub fn notify<N: Notification>(&self, params: N::Params) {
        if leniency::has_aliases() {
            let params = leniency::with_own_spellings(serde_json::to_value(params).unwrap_or_default());
            self.send(&Notice { jsonrpc: "2.0", method: N::METHOD, params });
        } else {
            self.send(&Notice { jsonrpc: "2.0", method: N::METHOD, params });
        }
    }

    pub fn show_error(&self, message: &str) {
        self.show(MessageType::ERROR, message);
    }

    pub fn show(&self, typ: MessageType, message: &str) {
        tracing::warn!("{message}");
        // VS Code would make a link of `[text](command:...)` in what a file says.
        let message = format!("ifcls: {}", message.replace("](", "] ("));
        self.notify::<ShowMessage>(ShowMessageParams { typ, message });
    }

    /// Shows what is wrong with the settings once, however many open files have them.
    pub fn show_settings_problem(&self, old: Option<&str>, new: Option<&str>) {
        let mut shown = self.settings_problems.lock();
        if let Some(mended) = old.filter(|_| old != new) {
            shown.remove(mended);
        }
        if let Some(problem) = new.filter(|&problem| shown.insert(problem.to_owned())) {
            self.show_error(problem);
        }
    }

    pub fn log_ignored(&self, method: &str, reason: &str) {
        let message = format!("{method} was ignored: {reason}");
        tracing::warn!("{message}");
        self.notify::<LogMessage>(LogMessageParams { typ: MessageType::ERROR, message });
    }

    /// Ends the writer once it has written what was sent before.
    pub fn close(&self) {
        _ = self.sender.send(None);
    }
}
