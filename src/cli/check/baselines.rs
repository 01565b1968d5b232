//! Reads the baselines of a run, and writes one.

use super::{Options, ids_files};
use crate::cli::inputs::Input;
use crate::cli::save;
use crate::project::Sources;
use crate::project::baseline::{Baseline, Known};
use crate::project::saving::{FileKind, FileRead, Output};
use foldhash::HashMap;
use std::path::{Path, PathBuf};

/// By their paths. Settings can give each folder its own.
pub struct Baselines(HashMap<PathBuf, Baseline>);

pub fn path_for<'a>(input: &'a Input, options: &'a Options) -> Option<&'a PathBuf> {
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
        for input in inputs {
            let Some(path) = path_for(input, options).filter(|&path| !all.contains_key(path)) else { continue };
            let mut baseline = read(path)?;
            // One that was merely found may have come with the delivery.
            if options.baseline.is_none() && options.config.is_none() {
                baseline.spared = input.config.registry.levels.selection.demanded.clone();
            }
            all.insert(path.clone(), baseline);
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
pub struct Recording {
    file: Output,
    baseline: Baseline,
    pub count: usize,
}

impl Recording {
    /// A file that is no baseline is not written over, since its name may be a slip for that of a model.
    pub fn start(path: &Path, inputs: &[FileRead]) -> Result<Recording, String> {
        let own = FileRead::now(path, FileKind::Baseline);
        let mut baseline = match path.metadata().ok() {
            Some(file) if file.is_file() && file.len() > 0 => {
                read(path).map_err(|problem| format!("{problem}; remove the file to start afresh"))?
            }
            _ => Baseline::new(path),
        };
        baseline.forget_missing_models();
        let file = Output::new(path, FileKind::Baseline, [&own].into_iter().chain(inputs))?;
        Ok(Recording { file, baseline, count: 0 })
    }

    pub fn add(&mut self, input: &Input, known: Known) {
        self.count += known.count();
        self.baseline.record(&input.path, known, &input.config.registry);
    }

    pub fn save(&self) -> Result<(), String> {
        Ok(save(&self.file, self.baseline.text().as_bytes())?)
    }
}
