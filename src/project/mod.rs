//! What lies around a model on disk: its `ifcls.toml` and the files that it refers to.

mod config;
mod uri;
mod watcher;

pub use config::{CONFIG_FILE, Config};
pub use uri::{escaped_path, file_uri};
pub use watcher::Watcher;

use crate::checks::{Levels, Surroundings};
use foldhash::HashMap;
use std::cell::RefCell;
use std::path::{Component, Path, PathBuf, Prefix};
use std::sync::Arc;

pub struct Project {
    pub config: Arc<Config>,
    /// `None` for text that has no place on a local disk.
    folder: Option<PathBuf>,
    is_missing: RefCell<HashMap<String, bool>>,
}

impl Project {
    pub fn new(config: Arc<Config>, model: Option<&Path>) -> Project {
        let folder = model.and_then(Path::parent).filter(|folder| !is_network_share(folder));
        Project { config, folder: folder.map(Path::to_owned), is_missing: RefCell::default() }
    }

    /// Looks again for the files that were asked about, and tells whether any came or went.
    fn look_again(&mut self) -> bool {
        let mut known = self.is_missing.take();
        let has_changed = known.iter().any(|(path, &was_missing)| self.look(path) != was_missing);
        known.retain(|_, _| !has_changed);
        self.is_missing.replace(known);
        has_changed
    }

    fn known_files(&self) -> usize {
        self.is_missing.borrow().len()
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
    fn levels(&self) -> &Levels {
        &self.config.levels
    }

    fn is_missing(&self, path: &str) -> bool {
        let known = self.is_missing.borrow().get(path).copied();
        known.unwrap_or_else(|| *self.is_missing.borrow_mut().entry(path.to_owned()).or_insert(self.look(path)))
    }
}

fn is_network_share(path: &Path) -> bool {
    matches!(path.components().next(), Some(Component::Prefix(prefix)) if matches!(prefix.kind(), Prefix::UNC(..) | Prefix::VerbatimUNC(..)))
}

/// The absolute form of a path, with `..` worked out, so that its ancestors are the folders that hold it.
pub fn absolute(path: &Path) -> PathBuf {
    let mut resolved = PathBuf::new();
    for component in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        match component {
            Component::ParentDir => _ = resolved.pop(),
            _ => resolved.push(component),
        }
    }
    resolved
}
