//! An open file, shared between the thread that edits it, the requests that read it and the thread that checks it.

use super::capabilities::Abilities;
use super::outbox::Outbox;
use super::progress::Progress;
use super::publisher::{Event, Publisher};
use super::to_protocol::{Snapshot, Target};
use super::{from_protocol, leniency};
use crate::ide::Document;
use crate::project::{Current, Watcher};
use lsp_types::notification::PublishDiagnostics;
use lsp_types::{PublishDiagnosticsParams, TextDocumentContentChangeEvent, Uri};
use parking_lot::{ArcRwLockReadGuard, Mutex, RawRwLock, RwLock, RwLockWriteGuard};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Sender, channel};

pub struct Shared {
    pub uri: Uri,
    pub outbox: Outbox,
    pub abilities: Arc<Abilities>,
    state: Arc<RwLock<State>>,
    watcher: Mutex<Watcher>,
    /// An edit is waiting, so the check in progress should stop.
    is_wanted: AtomicBool,
}

pub struct State {
    pub document: Document,
    pub version: i32,
    pub is_closed: bool,
}

/// A file that no edit can change while this lives.
pub struct Reading {
    pub shared: Arc<Shared>,
    pub state: ArcRwLockReadGuard<RawRwLock, State>,
}

impl Reading {
    pub fn target(&self) -> Target<'_> {
        let (Shared { uri, abilities, .. }, state) = (&*self.shared, &*self.state);
        Target { document: &state.document, uri, version: state.version, abilities }
    }

    /// Lets edits go on.
    pub fn into_snapshot(self) -> Snapshot {
        self.target().snapshot()
    }
}

impl Shared {
    pub fn read(self: &Arc<Self>) -> Reading {
        Reading { shared: self.clone(), state: self.state.read_arc() }
    }

    fn write(&self) -> RwLockWriteGuard<'_, State> {
        self.is_wanted.store(true, Ordering::Relaxed);
        let state = self.state.write();
        self.is_wanted.store(false, Ordering::Relaxed);
        state
    }

    pub fn is_wanted(&self) -> bool {
        self.is_wanted.load(Ordering::Relaxed)
    }

    /// The settings and files around the model, as they are on disk now.
    pub fn surroundings(&self) -> Arc<Current> {
        self.watcher.lock().current()
    }
}

pub struct OpenFile {
    pub shared: Arc<Shared>,
    events: Sender<Event>,
}

/// What a file starts with.
pub struct Opening {
    pub uri: Uri,
    pub version: i32,
    pub document: Document,
    pub watcher: Watcher,
    pub abilities: Arc<Abilities>,
    pub outbox: Outbox,
    /// How many findings of one code or rule are published.
    pub limit: usize,
    /// It ends with the first publication.
    pub progress: Option<Progress>,
}

impl OpenFile {
    pub fn open(opening: Opening) -> Result<OpenFile, String> {
        let Opening { uri, version, document, watcher, abilities, outbox, limit, progress } = opening;
        let state = Arc::new(RwLock::new(State { document, version, is_closed: false }));
        let watcher = Mutex::new(watcher);
        let shared = Arc::new(Shared { uri, outbox, abilities, state, watcher, is_wanted: AtomicBool::new(false) });
        let (events, receiver) = channel();
        let publisher = Publisher::new(shared.clone(), limit, progress);
        let thread = std::thread::Builder::new().spawn(move || publisher.run(&receiver));
        thread.map_err(|error| format!("cannot check another file: {error}"))?;
        let file = OpenFile { shared, events };
        file.send(Event::Refresh);
        Ok(file)
    }

    pub fn change(&self, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        let mut state = self.shared.write();
        if version != leniency::NO_VERSION {
            state.version = version;
        }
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
        let version = Some(self.shared.read().state.version);
        self.shared.outbox.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(
            self.shared.uri.clone(),
            Vec::new(),
            version,
        ));
    }
}
