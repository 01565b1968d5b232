//! Keeps the settings of an open model current.

use super::{Config, Overrides, Project};
use std::path::PathBuf;
use std::sync::Arc;

/// The surroundings of a model under one state of its settings.
pub struct Current {
    pub project: Project,
    pub is_excluded: bool,
    /// What is wrong with the settings. The defaults apply meanwhile.
    pub problem: Option<String>,
}

pub struct Watcher {
    model: Option<PathBuf>,
    defaults: Arc<Config>,
    /// The settings file in force and its bytes. Times of change are too coarse to go by.
    source: Option<(PathBuf, Vec<u8>)>,
    current: Option<Arc<Current>>,
}

impl Watcher {
    pub fn new(model: Option<PathBuf>, defaults: Arc<Config>) -> Watcher {
        Watcher { model, defaults, source: None, current: None }
    }

    /// It gives the same `Arc` for as long as the settings stay the same.
    pub fn current(&mut self) -> Arc<Current> {
        let path = self.model.as_deref().and_then(Config::find);
        let source = path.map(|path| (path.clone(), std::fs::read(path).unwrap_or_default()));
        if let Some(current) = self.current.as_ref().filter(|_| source == self.source) {
            return current.clone();
        }
        let (config, problem) = match source.as_ref().map(|(path, _)| Config::load(path, &Overrides::default())) {
            Some(Ok(config)) => (Arc::new(config), None),
            Some(Err(problem)) => (self.defaults.clone(), Some(problem)),
            None => (self.defaults.clone(), None),
        };
        let is_excluded = self.model.as_deref().is_some_and(|model| config.excludes(model));
        let project = Project::new(config, self.model.as_deref());
        self.source = source;
        self.current.insert(Arc::new(Current { project, is_excluded, problem })).clone()
    }
}
