//! The thread that checks one open file and publishes its findings.

use super::from_protocol;
use super::open_file::{Shared, State};
use super::to_protocol::{Diagnostic, Publication};
use super::transport::Client;
use crate::checks::Checker;
use crate::memory;
use crate::model::Change;
use crate::project::Watcher;
use foldhash::HashMap;
use serde_json::json;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

/// Not every editor reports changes on disk, so an idle file looks for itself this often.
const LOOK_AROUND: Duration = Duration::from_secs(2);

pub enum Event {
    Changed(Change),
    Limit(usize),
    /// Publish again.
    Refresh,
    /// Files on disk may have changed.
    LookAround,
}

/// A progress report that ends when it is dropped.
pub struct Progress {
    client: Client,
    token: String,
}

impl Progress {
    pub fn begin(client: &Client, uri: &str) -> Progress {
        let token = format!("load {}", crate::syntax::guid::fresh());
        let name = from_protocol::key(uri).rsplit('/').next().unwrap_or_default().to_owned();
        client.request("window/workDoneProgress/create", json!({"token": token}));
        client.notify(
            "$/progress",
            json!({"token": token, "value": {"kind": "begin", "title": "Checking", "message": name}}),
        );
        Progress { client: client.clone(), token }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.client.notify("$/progress", json!({"token": self.token, "value": {"kind": "end"}}));
    }
}

struct Publisher<'a> {
    shared: &'a Shared,
    checker: Checker,
    watcher: Watcher,
    limit: usize,
    status: Option<(Option<&'static str>, usize)>,
}

/// Runs until the file is closed.
pub fn run(shared: &Shared, events: &Receiver<Event>, limit: usize, mut progress: Option<Progress>) {
    let watcher = Watcher::new(from_protocol::path(&shared.uri));
    let mut publisher = Publisher { shared, checker: Checker::default(), watcher, limit, status: None };
    let (mut first, mut was_busy, mut is_fresh) = (Some(Event::Refresh), false, true);
    loop {
        let event = match first.take().map_or_else(|| events.recv_timeout(LOOK_AROUND), Ok) {
            Ok(event) => event,
            Err(RecvTimeoutError::Timeout) if publisher.watcher.has_changed(false) => Event::Refresh,
            Err(RecvTimeoutError::Timeout) => {
                if std::mem::take(&mut was_busy) {
                    memory::release_unused();
                }
                continue;
            }
            Err(RecvTimeoutError::Disconnected) => break,
        };
        was_busy = true;
        let state = shared.read();
        // All edits that have come in meanwhile are checked together.
        let mut is_due = false;
        for event in [event].into_iter().chain(events.try_iter()) {
            is_due |= !matches!(event, Event::LookAround) || publisher.watcher.has_changed(true);
            match event {
                Event::Changed(change) => {
                    is_fresh |= matches!(change, Change::Everything);
                    publisher.checker.invalidate(change);
                }
                Event::Limit(limit) => publisher.limit = limit,
                Event::Refresh | Event::LookAround => {}
            }
        }
        match catch_unwind(AssertUnwindSafe(|| is_due && !state.is_closed && publisher.publish(&state))) {
            Ok(false) => continue,
            Ok(true) => {}
            Err(_) => {
                publisher.checker = Checker::default();
                shared.client.notify(
                    "window/logMessage",
                    json!({"type": 1, "message": "An internal error stopped a check; please report it."}),
                );
            }
        }
        drop(progress.take());
        if std::mem::take(&mut is_fresh) {
            // The first search for references or for a free id would otherwise have to read the whole file.
            let blocks = state.document.model.blocks().take_while(|_| !shared.is_wanted.load(Ordering::Relaxed));
            blocks.for_each(|(_, block)| _ = block.highest_referred_to());
            drop(state);
            memory::release_unused();
        }
    }
}

impl Publisher<'_> {
    /// It gives false if an edit cut it short.
    fn publish(&mut self, state: &State) -> bool {
        let (model, client) = (&state.document.model, &self.shared.client);
        if let Some(problem) = self.watcher.reload_config() {
            client.show_error(&format!("{problem} (the default settings apply until this is mended)"));
        }
        let is_wanted = &self.shared.is_wanted;
        if !self.checker.catch_up(model, &|| is_wanted.load(Ordering::Relaxed)) {
            return false;
        }
        let diagnostics = if self.watcher.is_excluded() { Vec::new() } else { self.diagnostics(state) };
        client.notify(
            "textDocument/publishDiagnostics",
            Publication { uri: &self.shared.uri, diagnostics, version: state.version },
        );

        if self.shared.abilities.has("/experimental/statusNotification") {
            let status = (model.schema.map(|schema| schema.name), model.instance_count());
            if self.status.replace(status) != Some(status) {
                client
                    .notify("ifcls/status", json!({"uri": self.shared.uri, "schema": status.0, "instances": status.1}));
            }
        }
        true
    }

    fn diagnostics(&self, state: &State) -> Vec<Diagnostic> {
        let target = self.shared.target(state);
        let findings = self.checker.findings(&state.document.model, self.watcher.project());
        let (mut counts, mut shown, mut first_hidden) = (HashMap::default(), Vec::new(), Vec::new());
        for found in &findings {
            let count = counts.entry((found.finding.code.name, found.finding.rule)).or_insert(0usize);
            match (*count).cmp(&self.limit) {
                std::cmp::Ordering::Less => shown.push(target.diagnostic(found)),
                std::cmp::Ordering::Equal => first_hidden.push(found),
                std::cmp::Ordering::Greater => {}
            }
            *count += 1;
        }
        shown.extend(
            first_hidden.into_iter().map(|found| {
                target.overflow(found, counts[&(found.finding.code.name, found.finding.rule)] - self.limit)
            }),
        );
        shown
    }
}
