//! The thread that checks one open file and publishes its findings.

use super::membership::{Membership, News};
use super::open_file::{Reading, Shared};
use super::progress::{Announcer, Progress};
use super::side_files::Usage;
use super::to_protocol::Target;
use crate::checks::{Checker, Finding, Located, Overflow};
use crate::memory;
use crate::model::Change;
use crate::project::Current;
use lsp_types::notification::Notification;
use lsp_types::{Diagnostic, DiagnosticRelatedInformation, Location, Position, Range, Uri};
use serde::{Deserialize, Serialize};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

/// Not every editor reports changes on disk, so an idle file looks for itself this often.
pub const LOOK_AROUND: Duration = Duration::from_secs(2);

/// After so long without an edit, the models of a federation exchange their news.
const PAUSE: Duration = Duration::from_millis(200);

/// With more files than this beside a model, they are looked at again only when the editor reports a change.
const POLLED_FILES: usize = 2000;

pub enum Event {
    Changed(Change),
    Limit(usize),
    /// Publish again.
    Refresh,
    /// The editor says that files on disk may have changed.
    LookAround,
    /// Nothing has happened for a moment.
    Pause,
    /// Nothing has happened for a while.
    Idle,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Status {
    uri: Uri,
    schema: Option<String>,
    instances: usize,
}

impl Notification for Status {
    type Params = Status;
    const METHOD: &str = "ifcls/status";
}

pub struct Publisher {
    shared: Arc<Shared>,
    checker: Checker,
    /// The surroundings that the checker's findings hold for.
    surroundings: Option<Arc<Current>>,
    usage: Option<Usage>,
    limit: usize,
    progress: Option<Progress>,
    announcer: Option<Announcer>,
    membership: Option<Membership>,
    status: Option<Status>,
    /// What was last published is out of date.
    is_due: bool,
    /// The model was read afresh, and has not been prepared for searches.
    is_fresh: bool,
    has_garbage: bool,
    has_told_of_defect: bool,
}

impl Publisher {
    pub fn new(
        shared: Arc<Shared>,
        limit: usize,
        progress: Option<Progress>,
        announcer: Option<Announcer>,
    ) -> Publisher {
        Publisher {
            shared,
            checker: Checker::default(),
            surroundings: None,
            usage: None,
            limit,
            progress,
            announcer,
            membership: None,
            status: None,
            is_due: true,
            is_fresh: true,
            has_garbage: false,
            has_told_of_defect: false,
        }
    }

    /// Runs until the file is closed.
    pub fn run(mut self, events: &Receiver<Event>) {
        let mut quiet_since = Instant::now();
        loop {
            let event = match events.recv_timeout(if self.membership.is_some() { PAUSE } else { LOOK_AROUND }) {
                Ok(event) => event,
                Err(RecvTimeoutError::Timeout) if quiet_since.elapsed() < LOOK_AROUND => Event::Pause,
                Err(RecvTimeoutError::Timeout) => Event::Idle,
                Err(RecvTimeoutError::Disconnected) => return,
            };
            if !matches!(event, Event::Pause) {
                quiet_since = Instant::now();
            }
            if catch_unwind(AssertUnwindSafe(|| self.handle(event, events))).is_err() {
                // What it knew may be half changed. The next edit checks the whole file.
                self.checker = Checker::default();
                self.is_due = false;
                self.progress = None;
                self.tell_of_defect();
            }
        }
    }

    fn handle(&mut self, first: Event, events: &Receiver<Event>) {
        self.take_in(first);
        if !self.is_due {
            return;
        }
        let current = self.current_surroundings();
        if self.shared.read().document.model.own_schemas != current.project.config.registry.schemas {
            self.shared.change_schemas(&current.project.config.registry.schemas);
            self.take_in(Event::Changed(Change::Everything));
        }
        // All edits that have come in meanwhile are checked together.
        let (waiting, reading) = self.shared.read_after(events);
        for event in waiting {
            self.take_in(event);
        }
        // The settings may have changed again, and then the next event comes here with them.
        let has_settings = self.surroundings.as_ref().is_some_and(|known| Arc::ptr_eq(known, &current));
        if self.shared.is_closed() || !has_settings || !self.publish(reading, &current) {
            return;
        }
        self.is_due = false;
        self.has_garbage = true;
        self.progress = None;
        if self.is_fresh {
            self.is_fresh = false;
            self.prepare_searches();
            memory::release_unused();
        }
    }

    fn take_in(&mut self, event: Event) {
        match event {
            Event::Changed(change) => {
                self.is_fresh |= matches!(change, Change::Everything);
                self.checker.invalidate(change);
                if let Some(membership) = &mut self.membership {
                    membership.is_told = false;
                }
                self.is_due = true;
            }
            Event::Limit(limit) => {
                self.limit = limit;
                self.is_due = true;
            }
            Event::Refresh => self.is_due = true,
            Event::LookAround => {
                self.look_around(usize::MAX);
                if let Some(membership) = &mut self.membership {
                    membership.is_prompted = true;
                }
            }
            Event::Pause => self.exchange_news(),
            Event::Idle => {
                self.look_around(POLLED_FILES);
                if self.has_garbage {
                    self.has_garbage = false;
                    self.shared.compact();
                    memory::release_unused();
                }
            }
        }
    }

    fn exchange_news(&mut self) {
        let Some(membership) = &mut self.membership else { return };
        membership.tell(&self.shared.read());
        membership.look_at_disk();
        match membership.learn() {
            News::Nothing => {}
            News::Lines => self.is_due = true,
            News::Claims => {
                self.checker.invalidate_disk();
                self.is_due = true;
            }
        }
    }

    fn look_around(&mut self, most_files: usize) {
        let project = &self.current_surroundings().project;
        if project.known_files() <= most_files && project.look_again() {
            self.checker.invalidate_disk();
            self.is_due = true;
        }
    }

    /// Starts afresh if the settings have changed.
    fn current_surroundings(&mut self) -> Arc<Current> {
        let current = self.shared.surroundings();
        if self.surroundings.as_ref().is_none_or(|known| !Arc::ptr_eq(known, &current)) {
            let old_problem = self.surroundings.as_ref().and_then(|known| known.settings.problem.as_deref());
            self.shared.outbox.show_settings_problem(old_problem, current.settings.problem.as_deref());
            self.usage = Some(self.shared.side_files.show(&current.settings));
            self.membership = Membership::begin(&current, self.announcer.clone());
            self.surroundings = Some(current.clone());
            self.checker = Checker::default();
            self.is_due = true;
        }
        current
    }

    /// It gives false if an edit cut it short.
    fn publish(&mut self, reading: Reading, current: &Current) -> bool {
        let began = Instant::now();
        let (model, version) = (&reading.document.model, reading.version);
        if !current.is_excluded && !self.checker.catch_up(model, &current.project, &|| reading.is_outdated()) {
            return false;
        }
        if self.checker.met_defect {
            self.tell_of_defect();
        }
        let diagnostics = self.diagnostics(reading.target(), current);
        let status = self.shared.abilities.has("/experimental/statusNotification").then(|| Status {
            uri: self.shared.uri.clone(),
            schema: model.schema.map(|schema| schema.name.to_owned()),
            instances: model.instance_count(),
        });
        // The next edit may follow the publication at once, and should not find this version held.
        drop(reading);
        self.shared.publish(diagnostics, version);
        tracing::debug!("checking version {version} took {:?}", began.elapsed());

        if let Some(status) = status
            && self.status.as_ref() != Some(&status)
        {
            self.shared.outbox.notify::<Status>(status.clone());
            self.status = Some(status);
        }
        true
    }

    fn diagnostics(&self, target: Target, Current { project, settings, .. }: &Current) -> Vec<Diagnostic> {
        let model = &target.document.model;
        let converted = |shown: &[Located<&Finding>], overflows: &[Overflow]| {
            let of_settings = self.shared.side_files.problem_of_model(settings, target.first_statement());
            let findings = shown.iter().map(|found| self.with_other_side(target.diagnostic(found), found.finding));
            let notes = overflows.iter().map(|overflow| target.overflow(&overflow.first, overflow.count));
            of_settings.into_iter().chain(findings).chain(notes).collect()
        };
        let (Some(baseline), Some(path)) = (&settings.baseline, project.model_path()) else {
            let (shown, overflows) = self.checker.first_findings(model, self.limit);
            return converted(&shown, &overflows);
        };
        let sifted = baseline.sift(path, model, &project.config.registry, self.checker.findings(model));
        let mut shown = Vec::from_iter(sifted.new.iter().map(Located::borrowed));
        let overflows = Overflow::cut_off(&mut shown, self.limit);
        converted(&shown, &overflows)
    }

    fn with_other_side(&self, mut diagnostic: Diagnostic, finding: &Finding) -> Diagnostic {
        if let (Some(membership), Some(other)) = (&self.membership, finding.other_side())
            && let Some(line) = membership.line_in(&other.path, other.id)
            && let Some(uri) = super::to_protocol::file_uri_of(&other.path)
        {
            let location = Location::new(uri, Range::new(Position::new(line, 0), Position::new(line, 0)));
            let message = format!("#{} of the other model", other.id);
            diagnostic.related_information = Some(vec![DiagnosticRelatedInformation { location, message }]);
        }
        diagnostic
    }

    /// The first search for references or for a free id would otherwise have to read the whole file.
    fn prepare_searches(&self) {
        let reading = self.shared.read();
        for (_, block) in reading.document.model.blocks().take_while(|_| !reading.is_outdated()) {
            block.highest_referred_to();
        }
    }

    fn tell_of_defect(&mut self) {
        if !self.has_told_of_defect {
            self.has_told_of_defect = true;
            self.shared
                .outbox
                .show_error("an internal error stopped a check, so findings may be missing; please report it");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::open_file::{OpenFile, Opening};
    use super::super::outbox::Outbox;
    use super::super::side_files::SideFiles;
    use super::super::transport::{self, Message};
    use crate::checks::{self, Check, Levels, Registry, Runs};
    use crate::ide::Document;
    use crate::project::{Config, SharedSettings, Watcher};
    use crate::text::Unit;
    use lsp_types::{Range, TextDocumentContentChangeEvent};
    use std::sync::Arc;

    #[test]
    fn a_defect_is_told_once_and_the_other_checks_go_on() {
        static DEFECTIVE: Check =
            Check { codes: &[], runs: Runs::Planned(|plan| plan.on_instances(|_, _| panic!("a defect"))) };
        let config = Config::with(Registry::new([&DEFECTIVE].into_iter().chain(checks::all()), Levels::default()));
        let (reader, writer) = std::io::pipe().unwrap();
        let outbox = Outbox::on(writer).0;
        let opening = Opening {
            side_files: SideFiles::new(outbox.clone(), Arc::default()),
            uri: "untitled:a".parse().unwrap(),
            version: 1,
            document: Document::new(crate::checks::testing::file("IFC4", "#1=IFCDIRECTION((0.,0.));"), Unit::Utf8),
            watcher: Watcher::new(None, Arc::new(SharedSettings::with_defaults(config))),
            abilities: Arc::default(),
            outbox,
            limit: 100,
            progress: None,
            announcer: None,
        };
        let (file, mut reader) = (OpenFile::open(opening).unwrap(), std::io::BufReader::new(reader));
        let mut next = || match transport::read(&mut reader) {
            Some(Message::Notification { params: Ok(params), .. }) => params,
            _ => panic!("no notification"),
        };
        assert!(next()["message"].as_str().unwrap().contains("internal error"));
        assert_eq!(next()["diagnostics"][0]["code"], "where-rule");
        file.change(
            2,
            vec![TextDocumentContentChangeEvent {
                range: Some(Range::default()),
                range_length: None,
                text: " ".into(),
            }],
        );
        assert_eq!(next()["diagnostics"][0]["code"], "where-rule");
    }
}
