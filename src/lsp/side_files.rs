//! The diagnostics of IDS files, schemas and `ifcls.toml`: as on disk while an open model uses them, and as in the editor
//! while they are open there.

use super::capabilities::Abilities;
use super::from_protocol;
use super::outbox::Outbox;
use super::to_protocol::{self, Snapshot};
use crate::checks::ids::{self, IdsFile};
use crate::checks::{Finding, Levels, Located, Severity, UNUSABLE_SETTINGS};
use crate::project::{CONFIG_FILE, CheckedFile, Settings, Sources, has_extension};
use crate::text::Text;
use crate::text::uri::file_uri;
use lsp_types::notification::PublishDiagnostics;
use lsp_types::*;
use parking_lot::Mutex;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};

/// How many faults of the settings a model's problem points to.
const MAX_RELATED: usize = 10;

pub struct SideFiles {
    outbox: Outbox,
    abilities: Arc<Abilities>,
    state: Mutex<State>,
}

/// Files go by their key.
#[derive(Default)]
struct State {
    /// With the number of models that use each. The later of two that name one file has read it last.
    in_use: Vec<(Arc<Settings>, usize)>,
    open: BTreeMap<String, OpenSideFile>,
    published: BTreeMap<String, PublishDiagnosticsParams>,
}

struct OpenSideFile {
    uri: Uri,
    text: Text,
    version: i32,
    /// To the thread that checks it.
    versions: Sender<(i32, Text)>,
    checked: Option<(i32, CheckedFile)>,
}

/// The files of some settings are shown while this lives.
pub struct Usage {
    files: Arc<SideFiles>,
    settings: Arc<Settings>,
}

impl Drop for Usage {
    fn drop(&mut self) {
        let mut state = self.files.state.lock();
        let Some(index) = state.position(&self.settings) else { return };
        state.in_use[index].1 -= 1;
        if state.in_use[index].1 == 0 {
            state.in_use.remove(index);
            self.files.publish(&mut state);
        }
    }
}

impl State {
    fn position(&self, settings: &Arc<Settings>) -> Option<usize> {
        self.in_use.iter().position(|(known, _)| Arc::ptr_eq(known, settings))
    }
}

fn is_settings(key: &str) -> bool {
    key.rsplit('/').next() == Some(CONFIG_FILE)
}

fn is_schema(key: &str) -> bool {
    has_extension(Path::new(key), "exp")
}

pub fn is_side_file(key: &str) -> bool {
    is_settings(key) || is_schema(key) || has_extension(Path::new(key), "ids")
}

fn uri_of(path: &Path) -> Option<Uri> {
    file_uri(path.to_str()?).parse().ok()
}

impl SideFiles {
    pub fn new(outbox: Outbox, abilities: Arc<Abilities>) -> Arc<SideFiles> {
        Arc::new(SideFiles { outbox, abilities, state: Mutex::default() })
    }

    pub fn show(self: &Arc<Self>, settings: &Arc<Settings>) -> Usage {
        let mut state = self.state.lock();
        if let Some(index) = state.position(settings) {
            state.in_use[index].1 += 1;
        } else {
            state.in_use.push((settings.clone(), 1));
            self.publish(&mut state);
        }
        Usage { files: self.clone(), settings: settings.clone() }
    }

    pub fn open(self: &Arc<Self>, TextDocumentItem { uri, version, text, .. }: TextDocumentItem) {
        let text = self.abilities.text(&text);
        let (versions, receiver) = channel();
        _ = versions.send((version, text.clone()));
        let file = OpenSideFile { uri: uri.clone(), text, version, versions, checked: None };
        self.state.lock().open.insert(from_protocol::key(&uri), file);
        let files = self.clone();
        if let Err(error) = std::thread::Builder::new().spawn(move || files.keep_checked(&uri, &receiver)) {
            self.outbox.show_error(&format!("cannot check another file: {error}"));
        }
    }

    /// It gives false if the file is not open.
    pub fn change(&self, key: &str, version: i32, changes: Vec<TextDocumentContentChangeEvent>) -> bool {
        let mut state = self.state.lock();
        let Some(file) = state.open.get_mut(key) else { return false };
        file.version = version;
        for TextDocumentContentChangeEvent { range, text, .. } in changes {
            match range {
                Some(range) => file.text.replace(from_protocol::span(&file.text, range), &text),
                None => file.text = self.abilities.text(&text),
            }
        }
        _ = file.versions.send((file.version, file.text.clone()));
        true
    }

    /// The editor's text of an EXPRESS file.
    pub fn open_schema(&self, key: &str) -> Option<Text> {
        self.state.lock().open.get(key).filter(|_| is_schema(key)).map(|file| file.text.clone())
    }

    /// It gives false if the file is not open.
    pub fn close(&self, key: &str) -> bool {
        let mut state = self.state.lock();
        let was_open = state.open.remove(key).is_some();
        self.publish(&mut state);
        was_open
    }

    /// Checks each version that no later one has overtaken, until the file is closed.
    fn keep_checked(&self, uri: &Uri, versions: &Receiver<(i32, Text)>) {
        let (key, path) = (from_protocol::key(uri), from_protocol::path(uri).unwrap_or_default());
        let Ok(mut latest) = versions.recv() else { return };
        // Its compiled patterns serve the next version too.
        let mut last_ids = None;
        loop {
            latest = versions.try_iter().last().unwrap_or(latest);
            let (text, mut sources) = (latest.1.contents(), Sources::default());
            let checked = if is_settings(&key) {
                CheckedFile::of_unsaved_settings(&path, text, &mut sources)
            } else if is_schema(&key) {
                CheckedFile::of_schema(&path, text)
            } else {
                CheckedFile::of_ids(&path, last_ids.insert(IdsFile::of_text(text)))
            };
            self.take_in(&key, latest.0, checked);
            loop {
                match versions.recv_timeout(super::publisher::LOOK_AROUND) {
                    Ok(next) => latest = next,
                    Err(RecvTimeoutError::Timeout) if sources.have_changed() => {}
                    Err(RecvTimeoutError::Timeout) => continue,
                    Err(RecvTimeoutError::Disconnected) => return,
                }
                break;
            }
        }
    }

    fn take_in(&self, key: &str, version: i32, checked: CheckedFile) {
        let mut state = self.state.lock();
        if let Some(file) = state.open.get_mut(key).filter(|file| file.version == version) {
            file.checked = Some((version, checked));
            self.publish(&mut state);
        }
    }

    /// Sends what differs from the last publication.
    fn publish(&self, state: &mut State) {
        let default_levels = Levels::default();
        let mut on_disk = BTreeMap::new();
        for (settings, _) in &state.in_use {
            for file in &settings.files {
                let Some(uri) = uri_of(&file.path) else { continue };
                on_disk.insert(from_protocol::key(&uri), (uri, file, &settings.config.registry.levels));
            }
        }
        let mut wanted = BTreeMap::new();
        for (key, open) in &state.open {
            let Some((version, unsaved)) = &open.checked else { continue };
            let (file, levels) = match on_disk.remove(key) {
                // The saved file has been checked with the libraries and the baseline too.
                Some((_, saved, levels)) => (if saved.text == unsaved.text { saved } else { unsaved }, levels),
                // Other languages have files with that ending too.
                None if is_schema(key) => continue,
                None => (unsaved, &default_levels),
            };
            let diagnostics = self.diagnostics(file, levels);
            wanted.insert(key.clone(), PublishDiagnosticsParams::new(open.uri.clone(), diagnostics, Some(*version)));
        }
        for (key, (uri, file, levels)) in on_disk.into_iter().filter(|(_, (_, file, _))| !file.findings.is_empty()) {
            wanted.insert(key, PublishDiagnosticsParams::new(uri, self.diagnostics(file, levels), None));
        }

        for (key, old) in &state.published {
            // A client may take another spelling of the URI for another file.
            if wanted.get(key).is_none_or(|new| new.uri != old.uri) {
                self.outbox.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(old.uri.clone(), vec![], None));
            }
        }
        for (key, new) in &wanted {
            if state.published.get(key) != Some(new) {
                self.outbox.notify::<PublishDiagnostics>(new.clone());
            }
        }
        state.published = wanted;
    }

    fn diagnostics(&self, file: &CheckedFile, levels: &Levels) -> Vec<Diagnostic> {
        let text = self.abilities.text(&file.text);
        ids::file::at_their_levels(&file.findings, levels).iter().map(|found| diagnostic(&text, found)).collect()
    }

    /// The problem that each model carries while its settings cannot be used.
    pub fn problem_of_model(&self, settings: &Settings, range: Range) -> Option<Diagnostic> {
        let message = format!("the settings cannot be used: {}", settings.problem.as_ref()?);
        let mut related = Vec::new();
        for file in &settings.files {
            let Some(uri) = uri_of(&file.path) else { continue };
            let text = self.abilities.text(&file.text);
            related.extend(file.findings.iter().filter(|found| found.severity == Severity::Error).map(|found| {
                let location = Location::new(uri.clone(), to_protocol::range(&text, found.span()));
                DiagnosticRelatedInformation { location, message: found.finding.message.clone() }
            }));
        }
        related.truncate(MAX_RELATED);
        let problem = to_protocol::diagnostic(range, Severity::Error, UNUSABLE_SETTINGS.name, message);
        Some(Diagnostic { related_information: Some(related), ..problem })
    }

    /// The fixes of the findings that meet a range of an open file.
    pub fn quick_fixes(&self, key: &str, range: Range) -> Option<Vec<CodeAction>> {
        let state = self.state.lock();
        let file = state.open.get(key)?;
        let (_, checked) = file.checked.as_ref().filter(|(version, _)| *version == file.version)?;
        let span = from_protocol::span(&file.text, range);
        let mut actions = Vec::new();
        for found in checked.findings.iter().filter(|found| found.span().meets(span)) {
            for fix in &found.finding.fixes {
                let edits = fix.edits.iter().map(|edit| edit.clone().shifted(found.base)).collect();
                let snapshot = Snapshot::new(&file.text, &file.uri, file.version, &self.abilities);
                actions.push(CodeAction {
                    title: fix.title[..1].to_uppercase() + &fix.title[1..],
                    kind: Some(CodeActionKind::QUICKFIX),
                    diagnostics: Some(vec![diagnostic(&file.text, &found.borrowed())]),
                    edit: Some(snapshot.workspace_edit(edits)),
                    ..CodeAction::default()
                });
            }
        }
        Some(actions)
    }
}

fn diagnostic(text: &Text, found: &Located<&Finding>) -> Diagnostic {
    let range = to_protocol::range(text, found.span());
    to_protocol::diagnostic(range, found.severity, found.finding.code.name, found.finding.message_with_advice())
}
