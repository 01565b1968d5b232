//! Reads a version of a model for `diff` and `merge`, from a file or from Git.

use super::inputs::{Input, has_extension};
use super::source;
use crate::checks::structure::foreign_format;
use crate::compare;
use crate::model::{Model, Purpose};
use crate::project::git;
use crate::text::{Decoded, Encoding, decode};
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(Clone)]
pub enum Origin {
    /// Or standard input, for `-`.
    File(PathBuf),
    Git {
        revision: String,
        path: PathBuf,
    },
}

pub struct Version {
    pub name: String,
    pub model: Model,
    pub encoding: Encoding,
    pub has_mark: bool,
    pub is_lossy: bool,
}

impl Origin {
    /// `REV:PATH`, unless a file has that name.
    pub fn of(argument: &Path) -> Origin {
        let is_drive = |revision: &str| cfg!(windows) && (argument.has_root() || revision.len() == 1);
        match argument.to_str().and_then(split_revision) {
            Some((revision, path)) if !argument.exists() && !is_drive(revision) => {
                Origin::Git { revision: revision.to_owned(), path: path.into() }
            }
            _ => Origin::File(argument.to_owned()),
        }
    }

    pub fn path(&self) -> &Path {
        let (Origin::File(path) | Origin::Git { path, .. }) = self;
        path
    }

    pub fn name(&self) -> String {
        match self {
            Origin::File(path) => path.display().to_string(),
            Origin::Git { revision, path } => format!("{revision}:{}", path.display()),
        }
    }

    /// A problem starts with `name`.
    pub fn read(&self, name: String) -> Result<Version, String> {
        let Decoded { text, encoding, has_mark, is_lossy } =
            self.decoded().map_err(|problem| format!("{name}: {problem}"))?;
        if let Some(format) = foreign_format(text.chars()) {
            return Err(format!("{name}: {}", format.0));
        }
        let model = crate::ifc::read(text, Purpose::Reading);
        if let Some(problem) = compare::unreadable(&model) {
            return Err(format!("{name}: {problem}"));
        }
        Ok(Version { name, model, encoding, has_mark, is_lossy })
    }

    fn decoded(&self) -> Result<Decoded, String> {
        let Origin::Git { revision, path } = self else { return read_file(self.path()) };
        // Git counts a path from the top of the repository, and people also from where they are.
        let as_git_reads_it = || git::read_object(Path::new("."), &self.name().replace('\\', "/"));
        let is_plainly_local = path.is_absolute() || path.starts_with(".") || path.starts_with("..");
        let bytes = if is_plainly_local {
            git::read_revision(path, revision)?
        } else {
            as_git_reads_it().or_else(|problem| git::read_revision(path, revision).map_err(|_| problem))?
        };
        if !has_extension(path, "ifczip") {
            return Ok(decode(bytes));
        }
        let mut archive = tempfile::Builder::new().suffix(".ifczip").tempfile().map_err(|error| error.to_string())?;
        archive.write_all(&bytes).map_err(|error| error.to_string())?;
        read_file(archive.path())
    }
}

fn read_file(path: &Path) -> Result<Decoded, String> {
    let input = Input { path: path.to_owned(), is_stdin: path == Path::new("-"), config: Default::default() };
    source::read(&input).map_err(|error| error.to_string())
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
