//! An open file, shared between the thread that edits it and the thread that checks it.

use super::capabilities::Abilities;
use super::from_protocol::{self, TextDocument};
use super::publisher::{self, Event};
use super::to_protocol::{Publication, Target};
use super::transport::Client;
use crate::ide::Document;
use crate::model::MAX_TEXT;
use lsp_types::TextDocumentContentChangeEvent;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

/// From this size on, loading shows progress.
const LARGE_FILE: usize = 2 << 20;

pub struct Shared {
    pub uri: String,
    pub client: Client,
    pub abilities: Arc<Abilities>,
    state: RwLock<State>,
    /// An edit is waiting, so the check in progress should stop.
    pub is_wanted: AtomicBool,
}

pub struct State {
    pub document: Document,
    pub version: i32,
    pub is_closed: bool,
}

impl Shared {
    pub fn read(&self) -> RwLockReadGuard<'_, State> {
        self.state.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self) -> RwLockWriteGuard<'_, State> {
        self.is_wanted.store(true, Ordering::Relaxed);
        let state = self.state.write().unwrap_or_else(PoisonError::into_inner);
        self.is_wanted.store(false, Ordering::Relaxed);
        state
    }

    pub fn target<'a>(&'a self, state: &'a State) -> Target<'a> {
        Target { document: &state.document, uri: &self.uri, version: state.version, abilities: &self.abilities }
    }
}

pub struct OpenFile {
    pub shared: Arc<Shared>,
    events: Sender<Event>,
}

impl OpenFile {
    pub fn open(
        item: TextDocument,
        client: &Client,
        abilities: &Arc<Abilities>,
        limit: usize,
    ) -> Result<OpenFile, String> {
        if item.text.len() > MAX_TEXT {
            return Err(format!("{} is larger than the limit of {} GiB", item.uri, MAX_TEXT >> 30));
        }
        let is_large = item.text.len() >= LARGE_FILE;
        let progress = (is_large && abilities.has("/window/workDoneProgress"))
            .then(|| publisher::Progress::begin(client, &item.uri));
        let state = State {
            document: Document::new(item.text, abilities.unit()),
            version: item.version.unwrap_or(0),
            is_closed: false,
        };
        let (uri, client, abilities) = (item.uri, client.clone(), abilities.clone());
        let shared =
            Arc::new(Shared { uri, client, abilities, state: RwLock::new(state), is_wanted: AtomicBool::new(false) });
        let (events, receiver) = channel();
        let for_thread = shared.clone();
        let publish = move || publisher::run(&for_thread, &receiver, limit, progress);
        std::thread::Builder::new().spawn(publish).map_err(|error| format!("cannot check another file: {error}"))?;
        Ok(OpenFile { shared, events })
    }

    pub fn change(&self, version: Option<i32>, changes: Vec<TextDocumentContentChangeEvent>) {
        let mut state = self.shared.write();
        state.version = version.unwrap_or(state.version);
        for TextDocumentContentChangeEvent { range, text, .. } in changes {
            let change = match range.map(|range| from_protocol::span(&state.document.text, range)) {
                Some(span) => state.document.edit(span, &text),
                None => state.document.replace(&text),
            };
            self.send(Event::Changed(change));
        }
        // Sent under the lock, so that the checker never sees a model that is ahead of its events.
        self.send(Event::Refresh);
    }

    pub fn saved(&self) {
        self.shared.write().document.mark_saved();
        // Taking the lock may have cut a check short.
        self.send(Event::Refresh);
    }

    pub fn send(&self, event: Event) {
        _ = self.events.send(event);
    }

    /// Nothing more is published after this.
    pub fn abandon(&self) {
        self.shared.write().is_closed = true;
    }

    pub fn close(self) {
        self.abandon();
        let cleared =
            Publication { uri: &self.shared.uri, diagnostics: Vec::new(), version: self.shared.read().version };
        self.shared.client.notify("textDocument/publishDiagnostics", cleared);
    }
}
