//! Where a model comes from: a file, standard input or Git.

use super::{Cause, bytes};
use crate::project::{git, has_extension};
use crate::text::Encoding;
use std::fs::File;
use std::io::Cursor;
use std::path::{Path, PathBuf};

#[derive(Clone)]
pub struct Origin {
    /// What messages call it.
    pub name: String,
    /// Where it counts as lying, which decides its settings.
    pub home: PathBuf,
    pub store: Store,
}

#[derive(Clone, PartialEq)]
pub enum Store {
    File(PathBuf),
    Stdin,
    Git { revision: String, path: PathBuf },
}

impl Origin {
    /// A file, or standard input for `-`.
    pub fn of_path(path: &Path) -> Origin {
        let store = if path == Path::new("-") { Store::Stdin } else { Store::File(path.to_owned()) };
        Origin { name: path.display().to_string(), home: path.to_owned(), store }
    }

    /// As `of_path`, or `REV:PATH` unless a file has that name.
    pub fn of_version(argument: &Path) -> Origin {
        let is_drive = |revision: &str| cfg!(windows) && (argument.has_root() || revision.len() == 1);
        match argument.to_str().and_then(split_revision) {
            Some((revision, path)) if !argument.exists() && !is_drive(revision) => {
                Origin::in_git(revision, Path::new(path))
            }
            _ => Origin::of_path(argument),
        }
    }

    pub fn in_git(revision: &str, path: &Path) -> Origin {
        let store = Store::Git { revision: revision.to_owned(), path: path.to_owned() };
        Origin { name: format!("{revision}:{}", path.display()), home: path.to_owned(), store }
    }

    pub fn is_archive(&self) -> bool {
        match &self.store {
            Store::File(path) | Store::Git { path, .. } => has_extension(path, "ifczip"),
            Store::Stdin => false,
        }
    }

    pub(super) fn bytes(&self, encoding: Option<Encoding>) -> Result<Vec<u8>, Cause> {
        match &self.store {
            Store::Stdin => bytes::of_stdin(),
            Store::File(path) if self.is_archive() => bytes::of_archive(File::open(path)?, encoding),
            Store::File(path) => bytes::of_file(path, encoding),
            Store::Git { revision, path } => {
                let bytes = from_git(revision, path).map_err(Cause::Git)?;
                if self.is_archive() { bytes::of_archive(Cursor::new(bytes), encoding) } else { Ok(bytes) }
            }
        }
    }
}

/// Git counts a path from the top of the repository, and people also from where they are. The revision is one of the
/// current repository, unless the path is absolute.
fn from_git(revision: &str, path: &Path) -> Result<Vec<u8>, String> {
    let here = Path::new(".");
    let top = if path.is_absolute() { None } else { git::top(here).ok() };
    let read = |file: &Path| {
        let folder = file.parent().unwrap_or(here);
        let commit = top.as_ref().map(|top| git::commit_of_submodule(top, revision, folder)).transpose()?.flatten();
        git::read_revision(file, commit.as_deref().unwrap_or(revision))
    };
    if path.is_absolute() || path.starts_with(".") || path.starts_with("..") {
        return read(path);
    }
    let name = format!("{revision}:{}", path.display()).replace('\\', "/");
    git::read_object(here, &name).or_else(|problem| match top.as_ref().map(|top| top.join(path)) {
        Some(from_top) if from_top.exists() => read(&from_top),
        _ => read(path).map_err(|_| problem),
    })
}

/// A revision may have colons of its own, as `:2` and `main@{10:30}` have.
fn split_revision(argument: &str) -> Option<(&str, &str)> {
    let start = match argument.as_bytes() {
        [b':', b'0'..=b'3', b':', ..] => 2,
        _ => argument.find("@{").and(argument.find('}')).unwrap_or(0),
    };
    let colon = start + argument[start..].find(':')?;
    Some((&argument[..colon], &argument[colon + 1..]))
}

#[test]
fn a_revision_ends_at_its_last_colon() {
    assert_eq!(split_revision("HEAD~2:a/b:c.ifc"), Some(("HEAD~2", "a/b:c.ifc")));
    assert_eq!(split_revision(":2:a.ifc"), Some((":2", "a.ifc")));
    assert_eq!(split_revision(":a.ifc"), Some(("", "a.ifc")));
    assert_eq!(split_revision("main@{10:30}:a.ifc"), Some(("main@{10:30}", "a.ifc")));
    assert_eq!(split_revision("a.ifc"), None);
}
