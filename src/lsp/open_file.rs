//! An open file, shared between the thread that edits it, the requests that read it and the thread that checks it.
//!
//! Readers hold a version of the document, and no lock. An edit that finds its version held goes on with a copy.

use super::capabilities::Abilities;
use super::from_protocol;
use super::outbox::Outbox;
use super::progress::{Announcer, Progress};
use super::publisher::{Event, Publisher};
use super::side_files::SideFiles;
use super::to_protocol::Target;
use crate::ide::Document;
use crate::project::{Current, Watcher};
use crate::schema::OwnSchemas;
use lsp_types::notification::PublishDiagnostics;
use lsp_types::{Diagnostic, PublishDiagnosticsParams, TextDocumentContentChangeEvent, Uri};
use parking_lot::Mutex;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

/// How long an edit lets readers finish before it makes a copy, which takes a few times this for a large model.
const GRACE: Duration = Duration::from_millis(2);

pub struct Shared {
    pub uri: Uri,
    pub outbox: Outbox,
    pub abilities: Arc<Abilities>,
    pub side_files: Arc<SideFiles>,
    state: Mutex<State>,
    /// Counts the changes and the closing, since a client's versions need not.
    revision: AtomicU64,
    watcher: Mutex<Watcher>,
    /// It is held while publishing, so that nothing follows the last publication.
    is_closed: Mutex<bool>,
}

struct State {
    document: Arc<Document>,
    version: i32,
}

/// One version of a file, which later edits leave as it is.
pub struct Reading {
    pub shared: Arc<Shared>,
    pub document: Arc<Document>,
    pub version: i32,
    revision: u64,
}

impl Reading {
    pub fn target(&self) -> Target<'_> {
        let Shared { uri, abilities, .. } = &*self.shared;
        Target { document: &self.document, uri, version: self.version, abilities }
    }

    /// Whether the file has been edited or closed since.
    pub fn is_outdated(&self) -> bool {
        self.shared.revision.load(Ordering::Relaxed) != self.revision
    }
}

impl Shared {
    pub fn read(self: &Arc<Self>) -> Reading {
        self.reading_of(&self.state.lock())
    }

    /// The present version, and the waiting events that lead up to exactly that version.
    pub fn read_after(self: &Arc<Self>, events: &Receiver<Event>) -> (Vec<Event>, Reading) {
        let state = self.state.lock();
        (events.try_iter().collect(), self.reading_of(&state))
    }

    fn reading_of(self: &Arc<Self>, state: &State) -> Reading {
        let revision = self.revision.load(Ordering::Relaxed);
        Reading { shared: self.clone(), document: state.document.clone(), version: state.version, revision }
    }

    /// Gives back the memory that scattered edits have cost the rope, unless the file is in use.
    pub fn compact(self: &Arc<Self>) {
        let (text, revision) = {
            let reading = self.read();
            (reading.document.text.clone(), reading.revision)
        };
        let Some(compact) = text.compacted() else { return };
        let mut state = self.state.lock();
        if self.revision.load(Ordering::Relaxed) == revision
            && let Some(document) = Arc::get_mut(&mut state.document)
        {
            document.text = compact;
        }
    }

    /// Reads the text afresh, since the settings now name these schemas.
    pub fn change_schemas(&self, schemas: &OwnSchemas) {
        let mut state = self.state.lock();
        self.revision.fetch_add(1, Ordering::Relaxed);
        state.document_to_edit().read_afresh(schemas);
    }

    pub fn is_closed(&self) -> bool {
        *self.is_closed.lock()
    }

    pub fn publish(&self, diagnostics: Vec<Diagnostic>, version: i32) {
        let is_closed = self.is_closed.lock();
        if !*is_closed {
            self.send_diagnostics(diagnostics, version);
        }
    }

    fn send_diagnostics(&self, diagnostics: Vec<Diagnostic>, version: i32) {
        let params = PublishDiagnosticsParams::new(self.uri.clone(), diagnostics, Some(version));
        self.outbox.notify::<PublishDiagnostics>(params);
    }

    /// The settings and files around the model, as they are on disk now.
    pub fn surroundings(&self) -> Arc<Current> {
        self.watcher.lock().current()
    }
}

impl State {
    fn document_to_edit(&mut self) -> &mut Document {
        let began = Instant::now();
        while Arc::strong_count(&self.document) > 1 && began.elapsed() < GRACE {
            std::thread::yield_now();
        }
        Arc::make_mut(&mut self.document)
    }
}

pub struct OpenFile {
    pub shared: Arc<Shared>,
    /// An edit of it was lost.
    pub is_out_of_step: bool,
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
    pub side_files: Arc<SideFiles>,
    /// How many findings of one code or rule are published.
    pub limit: usize,
    /// It ends with the first publication.
    pub progress: Option<Progress>,
    /// `None` if the client shows no progress.
    pub announcer: Option<Announcer>,
}

impl OpenFile {
    pub fn open(opening: Opening) -> Result<OpenFile, String> {
        let Opening { uri, version, document, watcher, abilities, outbox, side_files, limit, progress, announcer } =
            opening;
        let shared = Arc::new(Shared {
            uri,
            outbox,
            abilities,
            side_files,
            state: Mutex::new(State { document: Arc::new(document), version }),
            revision: AtomicU64::new(0),
            watcher: Mutex::new(watcher),
            is_closed: Mutex::new(false),
        });
        let (events, receiver) = channel();
        let publisher = Publisher::new(shared.clone(), limit, progress, announcer);
        let thread = std::thread::Builder::new().spawn(move || publisher.run(&receiver));
        thread.map_err(|error| format!("cannot check another file: {error}"))?;
        let file = OpenFile { shared, is_out_of_step: false, events };
        file.send(Event::Refresh);
        Ok(file)
    }

    pub fn change(&self, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        let mut state = self.shared.state.lock();
        self.shared.revision.fetch_add(1, Ordering::Relaxed);
        state.version = version;
        let document = state.document_to_edit();
        for TextDocumentContentChangeEvent { range, text, .. } in changes {
            let change = match range.map(|range| from_protocol::span(&document.text, range)) {
                Some(span) => document.edit(span, &text),
                None => document.replace(&text),
            };
            self.send(Event::Changed(change));
        }
        // Sent under the lock, so that the checker never sees a model that is ahead of its events.
        self.send(Event::Refresh);
    }

    pub fn saved(&self) {
        self.shared.state.lock().document.mark_saved();
    }

    pub fn send(&self, event: Event) {
        _ = self.events.send(event);
    }

    /// Nothing more is published after this.
    pub fn abandon(&self) {
        *self.shared.is_closed.lock() = true;
        self.shared.revision.fetch_add(1, Ordering::Relaxed);
    }

    pub fn close(self) {
        self.abandon();
        self.shared.send_diagnostics(Vec::new(), self.shared.read().version);
    }
}
