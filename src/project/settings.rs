//! The settings of open models: one state of an `ifcls.toml` and of the files that it names, with their findings.

use super::baseline::Baseline;
use super::config::IdsFiles;
use super::federation::Federation;
use super::keys::{Fault, Keys};
use super::{Config, Overrides, Sources, absolute, schemas};
use crate::checks::ids::IdsFile;
use crate::checks::{Finding, Located, Severity, UNUSABLE_SETTINGS};
use crate::schema::{express::is_in_word, own};
use crate::text::{self, Span};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub struct Settings {
    /// The defaults, if the settings cannot be used.
    pub config: Arc<Config>,
    pub baseline: Option<Baseline>,
    /// The settings file, and then its IDS files and schemas.
    pub files: Vec<CheckedFile>,
    /// What is wrong, and what applies meanwhile.
    pub problem: Option<String>,
    pub federation: Federation,
    sources: Sources,
}

/// A settings file, an IDS file or a schema.
#[derive(Clone)]
pub struct CheckedFile {
    pub path: PathBuf,
    pub text: String,
    pub findings: Vec<Located<Finding>>,
}

impl CheckedFile {
    pub fn of_ids(path: &Path, file: &IdsFile) -> CheckedFile {
        CheckedFile { path: absolute(path), text: file.text.clone(), findings: file.findings.clone() }
    }

    pub fn of_schema(path: &Path, text: String) -> CheckedFile {
        let fault = match text.len() as u64 {
            0..=schemas::MAX_BYTES => own::fault_in(&text),
            _ => None,
        };
        let fault = fault.map(|fault| {
            let length = text[fault.offset..].find(|c| !is_in_word(c)).unwrap_or(0);
            Fault { span: Span::new(0, length).shifted(fault.offset), message: fault.message }
        });
        CheckedFile::of_settings(&absolute(path), text, Vec::from_iter(fault))
    }

    fn of_settings(path: &Path, text: String, faults: Vec<Fault>) -> CheckedFile {
        let located = |Fault { span, message }| Located {
            finding: Finding::new(&UNUSABLE_SETTINGS, span, message),
            severity: Severity::Error,
            base: 0,
            instance: None,
            place: None,
        };
        CheckedFile { path: path.to_owned(), text, findings: faults.into_iter().map(located).collect() }
    }

    /// Settings as they are being typed. Libraries and the baseline can be large, so they are only looked for.
    pub fn of_unsaved_settings(path: &Path, text: String, sources: &mut Sources) -> CheckedFile {
        let mut keys = Keys::parse(&text, folder_of(path), IdsFiles::default(), sources);
        for file in keys.libraries.iter().chain(&keys.schemas).chain(&keys.baseline) {
            if let Err(problem) = sources.look_for(&file.path) {
                keys.faults.push(file.fault(problem));
            }
        }
        CheckedFile::of_settings(path, text, keys.faults)
    }
}

fn for_editor() -> Overrides {
    Overrides { is_for_editor: true, ..Overrides::default() }
}

impl Default for Settings {
    fn default() -> Settings {
        let (baseline, files, problem, federation, sources) = Default::default();
        Settings { config: Arc::new(Config::new(&for_editor())), baseline, files, problem, federation, sources }
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

impl Settings {
    #[cfg(test)]
    pub fn of(config: Config) -> Settings {
        Settings { config: Arc::new(config), ..Settings::default() }
    }

    pub fn is_outdated(&self) -> bool {
        self.sources.have_changed()
    }

    pub fn load(path: &Path, defaults: &Arc<Config>) -> Settings {
        let mut settings = Settings { config: defaults.clone(), ..Settings::default() };
        let (text, faults) = match settings.sources.read(path) {
            Ok(bytes) => {
                let text = text::decode(bytes, None).text;
                let faults = settings.take_in(&text, folder_of(path));
                (text, faults)
            }
            Err(message) => (String::new(), vec![Fault { span: Span::default(), message }]),
        };
        let meanwhile = match Arc::ptr_eq(&settings.config, defaults) {
            true => "the default settings apply until this is mended",
            false => "all findings are shown until this is mended",
        };
        settings.problem = faults.first().map(|first| format!("{}: {} ({meanwhile})", path.display(), first.message));
        settings.files.insert(0, CheckedFile::of_settings(path, text, faults));
        settings
    }

    fn take_in(&mut self, text: &str, folder: &Path) -> Vec<Fault> {
        let mut keys = Keys::parse(text, folder, IdsFiles::default(), &mut self.sources);
        self.files.extend(keys.ids.files.iter().map(|(path, file)| CheckedFile::of_ids(path, file)));
        for file in &keys.schemas {
            let text = schemas::read(&file.path, &mut self.sources);
            self.files.extend(text.map(|text| CheckedFile::of_schema(&file.path, text)));
        }
        let baseline = keys.baseline.take();
        match Config::of_keys(keys, &for_editor(), &mut self.sources) {
            Ok(config) => self.config = Arc::new(config),
            Err(faults) => return faults,
        }
        let Some(file) = baseline else { return Vec::new() };
        match Baseline::load(&file.path, &mut self.sources) {
            Ok(baseline) => self.baseline = Some(baseline),
            Err(problem) => return vec![file.fault(problem)],
        }
        Vec::new()
    }
}
