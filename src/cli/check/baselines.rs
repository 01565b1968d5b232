//! Reads the baselines of a run, and writes one.

use super::{Options, ids_files};
use crate::cli::fix;
use crate::cli::inputs::Input;
use crate::project::Sources;
use crate::project::baseline::{Baseline, Known};
use foldhash::HashMap;
use std::fs::Metadata;
use std::path::{Path, PathBuf};

/// By their paths. Settings can give each folder its own.
pub struct Baselines(HashMap<PathBuf, Baseline>);

fn path_for<'a>(input: &'a Input, options: &'a Options) -> Option<&'a PathBuf> {
    if options.write_baseline.is_some() || options.no_baseline || ids_files::is_one(input) {
        return None;
    }
    options.baseline.as_ref().or(input.config.baseline_path.as_ref())
}

fn read(path: &Path) -> Result<Baseline, String> {
    Baseline::load(path, &mut Sources::default())
}

impl Baselines {
    pub fn load(inputs: &[Input], options: &Options) -> Result<Baselines, String> {
        let mut all = HashMap::default();
        for path in inputs.iter().filter_map(|input| path_for(input, options)) {
            if !all.contains_key(path) {
                all.insert(path.clone(), read(path)?);
            }
        }
        Ok(Baselines(all))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn of(&self, input: &Input, options: &Options) -> Option<&Baseline> {
        self.0.get(path_for(input, options)?)
    }
}

/// A baseline that is being written. It keeps the models that this run does not check, while their files exist.
pub struct Recording<'a> {
    path: &'a Path,
    seen: Option<Metadata>,
    baseline: Baseline,
    pub count: usize,
}

impl<'a> Recording<'a> {
    /// A file that is no baseline is not written over, since its name may be a slip for that of a model.
    pub fn start(path: &'a Path) -> Result<Recording<'a>, String> {
        let seen = path.metadata().ok();
        let mut baseline = match &seen {
            Some(file) if file.is_file() && file.len() > 0 => {
                read(path).map_err(|problem| format!("{problem}; remove the file to start afresh"))?
            }
            _ => Baseline::new(path),
        };
        baseline.forget_missing_models();
        Ok(Recording { path, seen, baseline, count: 0 })
    }

    pub fn add(&mut self, input: &Input, known: Known) {
        self.count += known.count();
        self.baseline.record(&input.path, known, &input.config.registry);
    }

    pub fn save(&self) -> Result<(), String> {
        let written = fix::replace_or_create(self.path, self.seen.as_ref(), &[self.baseline.text().as_bytes()]);
        written.map_err(|error| format!("{}: not written: {error}", self.path.display()))
    }
}
