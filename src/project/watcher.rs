//! Keeps the settings of an open model current.

use super::{Config, Overrides, Project, Sources};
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
    sources: Sources,
    current: Option<Arc<Current>>,
}

impl Watcher {
    pub fn new(model: Option<PathBuf>, defaults: Arc<Config>) -> Watcher {
        Watcher { model, defaults, sources: Sources::default(), current: None }
    }

    /// It gives the same `Arc` for as long as the settings stay the same.
    pub fn current(&mut self) -> Arc<Current> {
        let path = self.model.as_deref().and_then(Config::find);
        if let Some(current) = &self.current
            && path.as_deref() == self.sources.first()
            && !self.sources.have_changed()
        {
            return current.clone();
        }
        self.sources = Sources::default();
        let (config, problem) = match path.map(|path| Config::load(&path, &Overrides::default(), &mut self.sources)) {
            Some(Ok(config)) => (Arc::new(config), None),
            Some(Err(problem)) => (self.defaults.clone(), Some(problem)),
            None => (self.defaults.clone(), None),
        };
        let is_excluded = self.model.as_deref().is_some_and(|model| config.excludes(model));
        let project = Project::new(config, self.model.as_deref());
        self.current.insert(Arc::new(Current { project, is_excluded, problem })).clone()
    }
}
