//! Summarises the models of a run's federations, before any of them is checked.

use super::{Options, ids_files};
use crate::cli::inputs::{Input, Inputs};
use crate::ifc::summary::Summary;
use crate::model::Model;
use crate::project::loading::{self, Source};
use crate::project::{absolute, federation};
use foldhash::HashMap;
use indexmap::IndexMap;
use parking_lot::Mutex;
use rayon::prelude::*;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Models wait for their check until their texts add up to this. The rest are read twice.
const KEPT_BYTES: usize = 320 << 20;

#[derive(Default)]
pub struct Federations {
    /// By the path of an input, all models of its federation.
    models: HashMap<PathBuf, Arc<Vec<Arc<Summary>>>>,
    kept: Mutex<HashMap<PathBuf, (Source, Model)>>,
    kept_bytes: usize,
}

impl Federations {
    pub fn read(inputs: &mut Inputs, options: &Options) -> Result<Federations, String> {
        let models = inputs.files.iter().filter(|input| !ids_files::is_one(input));
        let mut federations = Federations::default();
        if options.federation {
            let models = Vec::from_iter(models);
            if models.len() < 2 {
                return Err("--federation needs two models or more".to_owned());
            }
            federations.add(&models, Vec::new());
            return Ok(federations);
        }
        let mut by_settings: IndexMap<&Path, Vec<&Input>> = IndexMap::new();
        for input in models.filter(|input| input.config.federates(&absolute(&input.path))) {
            by_settings.entry(input.config.path.as_deref().unwrap_or(&input.path)).or_default().push(input);
        }
        for models in by_settings.values() {
            let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| absolute(path));
            let given = foldhash::HashSet::from_iter(models.iter().map(|input| real(&input.path)));
            let mut rest = models[0].config.federation().unwrap_or_default();
            rest.retain(|path| !given.contains(&real(path)));
            federations.add(models, federation::summaries_of(&rest, &models[0].config));
        }
        let mut configs = Vec::from_iter(inputs.files.iter().map(|input| &input.config));
        configs.dedup_by_key(|config| Arc::as_ptr(config));
        for config in configs.into_iter().filter(|config| config.federation().is_some_and(|all| all.len() < 2)) {
            let settings = config.path.as_deref().unwrap_or(Path::new("")).display();
            inputs.warnings.push(format!("{settings}: federation names fewer than two models, so none is compared"));
        }
        Ok(federations)
    }

    fn add(&mut self, inputs: &[&Input], mut summaries: Vec<Arc<Summary>>) {
        let read = |input: &&Input| match Source::read_under(input.origin(), &input.config) {
            Ok(source) => {
                let model = source.model_of_any_text();
                (federation::summary_of(absolute(&input.path), &source.text, &model), Some((source, model)))
            }
            Err(error) => (Summary::unreadable(absolute(&input.path), error.cause.to_string()), None),
        };
        for batch in loading::batches(inputs, |input| &input.path) {
            let results: Vec<_> = batch.par_iter().map(read).collect();
            for (input, (summary, loaded)) in batch.iter().zip(results) {
                summaries.push(Arc::new(summary));
                if let Some(loaded) = loaded.filter(|_| input.is_stdin || self.kept_bytes < KEPT_BYTES) {
                    self.kept_bytes += loaded.0.text.len();
                    self.kept.get_mut().insert(input.path.clone(), loaded);
                }
            }
        }
        summaries.sort_by(|one, other| one.path.cmp(&other.path));
        let summaries = Arc::new(summaries);
        self.models.extend(inputs.iter().map(|input| (input.path.clone(), summaries.clone())));
    }

    /// The models that an input is held against.
    pub fn around(&self, input: &Input) -> Option<impl Iterator<Item = Arc<Summary>>> {
        let own = absolute(&input.path);
        Some(self.models.get(&input.path)?.iter().filter(move |summary| summary.path != own).cloned())
    }

    pub fn take_model(&self, input: &Input) -> Option<(Source, Model)> {
        self.kept.lock().remove(&input.path)
    }
}
