//! Keeps a long-lived view of a model's surroundings current.

use super::{Config, Project};
use std::path::PathBuf;
use std::sync::Arc;

/// With more files than this, they are looked at again only when the editor reports a change.
const POLLED_FILES: usize = 2000;

pub struct Watcher {
    model: Option<PathBuf>,
    project: Project,
    /// The settings file in force and its bytes. Times of change are too coarse to go by.
    source: Option<(PathBuf, Vec<u8>)>,
}

impl Watcher {
    pub fn new(model: Option<PathBuf>) -> Watcher {
        Watcher { project: Project::new(Arc::default(), model.as_deref()), model, source: None }
    }

    pub fn project(&self) -> &Project {
        &self.project
    }

    pub fn is_excluded(&self) -> bool {
        self.model.as_deref().is_some_and(|model| self.project.config.excludes(model))
    }

    fn current_source(&self) -> Option<(PathBuf, Vec<u8>)> {
        let path = Config::find(self.model.as_deref()?)?;
        Some((path.clone(), std::fs::read(path).unwrap_or_default()))
    }

    /// Whether the findings may differ from the last ones.
    pub fn has_changed(&mut self, is_reported: bool) -> bool {
        let files_changed = (is_reported || self.project.known_files() <= POLLED_FILES) && self.project.look_again();
        files_changed || self.current_source() != self.source
    }

    /// Reads the settings again if they changed, and says once what is wrong with them.
    pub fn reload_config(&mut self) -> Option<String> {
        let source = Some(self.current_source()).filter(|source| *source != self.source)?;
        let loaded = source.as_ref().map_or(Ok(Config::default()), |(path, _)| Config::load(path));
        self.source = source;
        let problem = loaded.as_ref().err().cloned();
        self.project.config = Arc::new(loaded.unwrap_or_default());
        problem
    }
}
