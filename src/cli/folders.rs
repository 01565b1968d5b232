//! Finds the models in a folder, passing over what Git would.

use super::warn;
use crate::project::{Config, absolute, is_model};
use foldhash::HashSet;
use ignore::{DirEntry, WalkBuilder};
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Found {
    /// By name within each folder.
    pub models: Vec<PathBuf>,
    /// Folders that could not be read.
    pub problems: Vec<String>,
    /// Lines of ignore files that could not be understood.
    pub warnings: Vec<String>,
}

pub fn search(folder: &Path) -> Found {
    let mut found = Found::default();
    found.walk(folder);
    found
}

/// The number of models in a folder beyond those that `search` has `found`, hidden files aside.
pub fn count_ignored(folder: &Path, found: &Found) -> usize {
    let mut all = Found::default();
    for entry in WalkBuilder::new(folder).standard_filters(false).hidden(true).build().flatten() {
        all.take(&entry);
    }
    all.models.len().saturating_sub(found.models.len())
}

impl Found {
    /// Outside a repository every `.gitignore` counts. Inside one, none above its root does.
    fn walk(&mut self, folder: &Path) {
        let real_folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        let is_in_repository = real_folder.ancestors().any(is_repository);
        let mut builder = WalkBuilder::new(folder);
        builder.require_git(is_in_repository).sort_by_file_name(Ord::cmp);
        if !is_in_repository {
            builder.filter_entry(|entry| !entry.path().parent().is_some_and(is_repository));
        }
        for entry in builder.build() {
            match entry {
                Ok(entry) if !is_in_repository && is_folder(&entry) && is_repository(entry.path()) => {
                    self.walk(entry.path());
                }
                Ok(entry) => self.take(&entry),
                // Only the walk's own errors have a depth.
                Err(error) if error.depth().is_some() => self.problems.push(error.to_string()),
                Err(error) => self.warnings.push(error.to_string()),
            }
        }
    }

    fn take(&mut self, entry: &DirEntry) {
        self.warnings.extend(entry.error().map(ToString::to_string));
        let path = entry.path();
        let is_broken_link = || !path.exists();
        if is_model(path) && (path.is_file() || is_broken_link()) {
            self.models.push(path.strip_prefix(".").unwrap_or(path).to_owned());
        }
    }
}

fn is_folder(entry: &DirEntry) -> bool {
    entry.file_type().is_some_and(|kind| kind.is_dir())
}

fn is_repository(folder: &Path) -> bool {
    folder.join(".git").exists()
}

/// Each model once, and what stands in the way of others.
pub fn models(paths: &[PathBuf]) -> (Vec<PathBuf>, Vec<String>) {
    let (mut models, mut problems) = (Vec::new(), Vec::new());
    for path in paths {
        if !path.is_dir() {
            models.push(path.clone());
            continue;
        }
        let found = search(path);
        if found.models.is_empty() && found.problems.is_empty() {
            problems.push(format!("{}: no model found", path.display()));
        }
        for warning in &found.warnings {
            warn(warning);
        }
        models.extend(found.models);
        problems.extend(found.problems);
    }
    let mut seen = HashSet::default();
    models.retain(|path| seen.insert(path.canonicalize().unwrap_or_else(|_| absolute(path))));
    (models, problems)
}

/// As `models`, for a command that needs every one. It also tells whether several were asked for, as by a folder.
/// What the settings exclude is passed over in a folder.
pub fn all_models(paths: &[PathBuf]) -> Result<(Vec<PathBuf>, bool), Vec<String>> {
    let (mut found, mut problems) = models(paths);
    found.retain(|model| paths.contains(model) || !Config::is_excluded(model));
    if found.is_empty() && problems.is_empty() {
        problems.push("the settings exclude all of these models".to_owned());
    }
    if problems.is_empty() { Ok((found, paths.len() > 1 || paths[0].is_dir())) } else { Err(problems) }
}
