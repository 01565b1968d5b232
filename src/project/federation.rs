//! The summaries of a federation's models: made from disk, and kept current beside an editor.

use super::loading::{self, Origin, Source};
use super::sources::{Stamp, stamp};
use super::{Config, ensure_plain_file, trust};
use crate::ifc::summary::Summary;
use crate::model::{MAX_TEXT, Model};
use crate::text::line_number;
use parking_lot::Mutex;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The text of a model that the user has not named.
pub fn read(path: &Path, config: &Config) -> Result<Source, String> {
    trust::may_read(path)?;
    ensure_plain_file(path, MAX_TEXT as u64)?;
    Source::read_under(Origin::of_path(path), config).map_err(|error| error.cause.to_string())
}

/// `model` is what was read of `text`.
pub fn summary_of(path: PathBuf, text: &str, model: &Model) -> Summary {
    let (mut line, mut counted) = (0, 0);
    summary_with(path, model, |offset| {
        line += line_number(&text[counted..], offset - counted) - 1;
        counted = offset;
        line
    })
}

pub fn summary_with(path: PathBuf, model: &Model, line_of: impl FnMut(usize) -> usize) -> Summary {
    match model.schema {
        None => Summary::unreadable(path, "it names no IFC release".to_owned()),
        Some(_) => {
            let mut summary = Summary::of(path, model, line_of);
            summary.problem = model.is_cut_off.then(|| "it is cut off, so a part may be missing".to_owned());
            summary
        }
    }
}

/// On all cores. The paths are absolute.
pub fn summaries_of(paths: &[PathBuf], config: &Config) -> Vec<Arc<Summary>> {
    let summarise = |path: &PathBuf| {
        let summary = match read(path, config) {
            Ok(source) => summary_of(path.clone(), &source.text, &source.model_of_any_text()),
            Err(problem) => Summary::unreadable(path.clone(), problem),
        };
        Arc::new(summary)
    };
    let batches = loading::batches(paths, PathBuf::as_path).into_iter();
    batches.flat_map(|batch| batch.par_iter().map(summarise).collect::<Vec<_>>()).collect()
}

/// What is known of the models that one state of the settings names.
#[derive(Default)]
pub struct Federation {
    on_disk: Mutex<BTreeMap<PathBuf, (Stamp, Arc<Summary>)>>,
    /// These count in place of those on disk.
    open: Mutex<BTreeMap<PathBuf, Option<Arc<Summary>>>>,
    /// It is held while models are read, so that each is read once.
    reading: Mutex<()>,
}

impl Federation {
    /// From now on the editor's text counts. `None` says that it is not summarised yet.
    pub fn set_open(&self, path: &Path, summary: Option<Summary>) {
        self.open.lock().insert(path.to_owned(), summary.map(Arc::new));
    }

    pub fn close(&self, path: &Path) {
        self.open.lock().remove(path);
    }

    pub fn has_other_open_model(&self, path: &Path) -> bool {
        self.open.lock().keys().any(|open| open != path)
    }

    /// Reads the unopened models that are new or have changed. What `announce` gives for their number is dropped
    /// when that is done.
    pub fn look_again<T>(&self, config: &Config, announce: impl FnOnce(usize) -> T) {
        let _alone = self.reading.lock();
        let paths = config.federation().unwrap_or_default();
        self.on_disk.lock().retain(|path, _| paths.contains(path));
        let stamp_of = |path: &Path| trust::may_read(path).ok().and_then(|()| stamp(path));
        let unopened = Vec::from_iter(paths.into_iter().filter(|path| !self.open.lock().contains_key(path)));
        let (stamps, changed): (Vec<Stamp>, Vec<PathBuf>) = (unopened.into_iter().map(|path| (stamp_of(&path), path)))
            .filter(|(now, path)| self.on_disk.lock().get(path).is_none_or(|(then, _)| then != now))
            .unzip();
        if changed.is_empty() {
            return;
        }
        let _announcement = announce(changed.len());
        let summaries = summaries_of(&changed, config);
        self.on_disk.lock().extend(changed.into_iter().zip(stamps.into_iter().zip(summaries)));
        crate::memory::release_unused();
    }

    /// In the order of their paths.
    pub fn summaries(&self) -> Vec<Arc<Summary>> {
        let mut all = BTreeMap::from_iter(self.on_disk.lock().iter().map(|(path, (_, it))| (path.clone(), it.clone())));
        all.extend(self.open.lock().iter().filter_map(|(path, summary)| Some((path.clone(), summary.clone()?))));
        all.into_values().collect()
    }
}
