//! Keeps the settings of open models current. Models under one `ifcls.toml` share what is read from it.

use super::{Config, Project, Settings};
use foldhash::HashMap;
use parking_lot::Mutex;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Weak};

/// Settings live for as long as a model uses them. A slot is locked while its files are read, so that happens once.
type Slot = Arc<Mutex<Weak<Settings>>>;

#[derive(Default)]
pub struct SharedSettings {
    defaults: Arc<Settings>,
    slots: Mutex<HashMap<PathBuf, Slot>>,
}

impl SharedSettings {
    #[cfg(test)]
    pub fn with_defaults(config: Config) -> SharedSettings {
        let defaults = Arc::new(Settings::of(config));
        SharedSettings { defaults, slots: Mutex::default() }
    }

    /// It gives the same `Arc` for as long as the files stay the same.
    pub fn of_model(&self, model: Option<&Path>) -> Arc<Settings> {
        let Some(path) = model.and_then(Config::find) else { return self.defaults.clone() };
        let slot = self.slots.lock().entry(path.clone()).or_default().clone();
        let mut slot = slot.lock();
        let known = slot.upgrade();
        if let Some(known) = &known
            && !known.is_outdated()
        {
            return known.clone();
        }
        let settings = Arc::new(Settings::load(&path, &self.defaults.config));
        *slot = Arc::downgrade(&settings);
        settings
    }
}

/// The surroundings of a model under one state of its settings.
pub struct Current {
    pub project: Project,
    pub settings: Arc<Settings>,
    pub is_excluded: bool,
}

pub struct Watcher {
    model: Option<PathBuf>,
    shared: Arc<SharedSettings>,
    current: Option<Arc<Current>>,
}

impl Watcher {
    pub fn new(model: Option<PathBuf>, shared: Arc<SharedSettings>) -> Watcher {
        Watcher { model, shared, current: None }
    }

    /// It gives the same `Arc` for as long as the settings stay the same.
    pub fn current(&mut self) -> Arc<Current> {
        let model = self.model.as_deref();
        let settings = self.shared.of_model(model);
        if let Some(current) = &self.current
            && Arc::ptr_eq(&current.settings, &settings)
        {
            return current.clone();
        }
        let is_excluded = model.is_some_and(|model| settings.config.excludes(model));
        let project = Project::new(settings.config.clone(), model);
        self.current.insert(Arc::new(Current { project, settings, is_excluded })).clone()
    }
}

#[test]
fn models_share_their_settings_until_a_file_of_those_changes() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    let ids = include_str!("../../examples/fire-doors.ids");
    write("ifcls.toml", "ids = ['doors.ids']");
    write("doors.ids", ids);
    let shared = Arc::new(SharedSettings::default());
    let mut watchers = ["a.ifc", "sub/b.ifc"].map(|name| Watcher::new(Some(folder.path().join(name)), shared.clone()));
    let mut common_settings = || {
        let [one, other] = watchers.each_mut().map(|watcher| watcher.current().settings.clone());
        assert!(Arc::ptr_eq(&one, &other));
        one
    };
    let first = common_settings();
    assert!(!first.config.registry.specifications().is_empty() && Arc::ptr_eq(&first, &common_settings()));
    write("doors.ids", &ids.replace("<specifications>", "<specification>"));
    assert!(common_settings().problem.as_ref().is_some_and(|problem| problem.contains("doors.ids")));
}
