//! Models on disk and what lies around them: loading and saving, `ifcls.toml`, and the files that they refer to.

pub mod baseline;
mod config;
mod dictionary;
pub mod federation;
pub mod git;
mod keys;
mod libraries;
pub mod loading;
mod misreading;
mod nearby;
mod patterns;
pub mod saving;
pub mod schemas;
mod settings;
mod sources;
pub mod trust;
mod watcher;

pub use crate::text::uri::absolute;
pub use config::{CONFIG_FILE, Config, Overrides};
pub use settings::{CheckedFile, Settings};
pub use sources::{Sources, ensure_plain_file};
pub use watcher::{Current, SharedSettings, Watcher};

use crate::checks::{Registry, Surroundings};
use crate::ifc::summary::{Others, Summary};
use crate::model::Model;
use crate::text::decode;
use foldhash::HashMap;
use misreading::OnDisk;
use parking_lot::Mutex;
use std::path::{Component, Path, PathBuf, Prefix};
use std::sync::Arc;

pub struct Project {
    pub config: Arc<Config>,
    /// `None` for text that has no place on a local disk.
    folder: Option<PathBuf>,
    model: Option<PathBuf>,
    is_missing: Mutex<HashMap<String, bool>>,
    on_disk: OnDisk,
    others: Mutex<Option<Arc<Others>>>,
}

impl Project {
    pub fn new(config: Arc<Config>, model: Option<&Path>) -> Project {
        let folder = model.and_then(Path::parent).filter(|folder| !is_network_share(folder));
        let (folder, model) = (folder.map(Path::to_owned), model.map(Path::to_owned));
        let (is_missing, on_disk, others) = Default::default();
        Project { config, folder, model, is_missing, on_disk, others }
    }

    /// Makes the model one of a federation with these, among which its own summary is passed over.
    pub fn federate(&self, models: impl IntoIterator<Item = Arc<Summary>>) {
        let models = models.into_iter().filter(|it| Some(&it.path) != self.model.as_ref()).collect();
        let folder = self.folder.clone().unwrap_or_else(|| absolute(Path::new(".")));
        *self.others.lock() = Some(Arc::new(Others { folder, models }));
    }

    pub fn model_path(&self) -> Option<&Path> {
        self.model.as_deref()
    }

    /// Looks again for the files that were asked about, and tells whether any came or went.
    pub fn look_again(&self) -> bool {
        let mut known = self.is_missing.lock();
        let has_changed = known.iter().any(|(path, &was_missing)| self.look(path) != was_missing);
        if has_changed {
            known.clear();
        }
        has_changed
    }

    pub fn known_files(&self) -> usize {
        self.is_missing.lock().len()
    }

    /// A link is not followed, since it may lead to a share.
    fn look(&self, path: &str) -> bool {
        self.folder.as_ref().is_some_and(|folder| {
            let error = folder.join(path).symlink_metadata().err();
            error.is_some_and(|error| error.kind() != std::io::ErrorKind::PermissionDenied)
        })
    }
}

impl Surroundings for Project {
    fn registry(&self) -> &Registry {
        &self.config.registry
    }

    fn other_models(&self) -> Option<Arc<Others>> {
        self.others.lock().clone()
    }

    fn versions_in_conflict(&self) -> Option<[String; 3]> {
        let path = self.folder.as_ref().and(self.model.as_ref())?;
        let stages = git::read_stages(path)?.map(|bytes| decode(bytes, self.config.encoding));
        if stages.iter().any(|stage| stage.first_stray.is_some()) {
            return None;
        }
        Some(stages.map(|stage| stage.text))
    }

    fn files_named(&self, name: &str) -> Vec<String> {
        self.folder.as_deref().map(|folder| nearby::files_named(folder, name)).unwrap_or_default()
    }

    fn equip(&self, draft: &mut crate::edits::Draft) {
        draft.take_from(self.config.registry.libraries.clone());
        draft.model_folder = self.folder.clone();
    }

    fn misreading(&self, model: &Model) -> Option<String> {
        self.on_disk.misreading(self.model.as_deref()?, self.config.encoding, model)
    }

    fn is_missing(&self, path: &str) -> bool {
        if let Some(&known) = self.is_missing.lock().get(path) {
            return known;
        }
        let is_missing = self.look(path);
        self.is_missing.lock().insert(path.to_owned(), is_missing);
        is_missing
    }
}

fn is_network_share(path: &Path) -> bool {
    matches!(path.components().next(), Some(Component::Prefix(prefix)) if matches!(prefix.kind(), Prefix::UNC(..) | Prefix::VerbatimUNC(..)))
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// By its name.
pub fn is_model(path: &Path) -> bool {
    has_extension(path, "ifc") || has_extension(path, "ifczip")
}
