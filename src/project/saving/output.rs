//! A file that a command may write, given those that it has read.

use super::replacing::Replacement;
use super::{SaveError, replacing};
use crate::project::{CONFIG_FILE, has_extension};
use same_file::Handle;
use std::fmt;
use std::fs::Metadata;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Model,
    Archive,
    Extract,
    Library,
    Table,
    Report,
    Baseline,
    Requirements,
    Settings,
    Schema,
}

impl fmt::Display for FileKind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            FileKind::Model => "a model",
            FileKind::Archive => "an archive",
            FileKind::Extract => "an extract",
            FileKind::Library => "a library",
            FileKind::Table => "a table",
            FileKind::Report => "a report",
            FileKind::Baseline => "a baseline",
            FileKind::Requirements => "an IDS file",
            FileKind::Settings => "settings",
            FileKind::Schema => "a schema",
        })
    }
}

impl FileKind {
    /// The other kind that a name is kept for. In most commands `--output` names a model, so the slip is an easy one.
    fn rival_at(self, path: &Path) -> Option<FileKind> {
        let has = |extension| has_extension(path, extension);
        let is_step_text = matches!(self, FileKind::Model | FileKind::Extract);
        match () {
            () if has("ifczip") => Some(FileKind::Archive),
            () if has("ids") => Some(FileKind::Requirements),
            () if path.ends_with(CONFIG_FILE) => Some(FileKind::Settings),
            () if has("ifc") && !is_step_text => Some(FileKind::Model),
            () if (has("csv") || has("xlsx")) && is_step_text => Some(FileKind::Table),
            () => None,
        }
    }
}

/// What shows that a file has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stamp {
    length: u64,
    modified: Option<SystemTime>,
    /// Programs that copy or synchronise files set the time of modification, but cannot set this one.
    #[cfg(unix)]
    status_changed: (i64, i64),
}

impl Stamp {
    pub(super) fn of(file: &Metadata) -> Stamp {
        #[cfg(unix)]
        use std::os::unix::fs::MetadataExt;
        Stamp {
            length: file.len(),
            modified: file.modified().ok(),
            #[cfg(unix)]
            status_changed: (file.ctime(), file.ctime_nsec()),
        }
    }
}

/// An input of a command.
#[derive(Clone, Debug)]
pub struct FileRead {
    /// `None` for standard input, which may be a file too.
    path: Option<PathBuf>,
    kind: FileKind,
    stamp: Option<Stamp>,
}

impl FileRead {
    /// To be made before the file is read.
    pub fn now(path: &Path, kind: FileKind) -> FileRead {
        FileRead { path: Some(path.to_owned()), kind, stamp: path.metadata().ok().as_ref().map(Stamp::of) }
    }

    /// A file of which Git has given another version.
    pub fn other_version(path: &Path, kind: FileKind) -> FileRead {
        FileRead { path: Some(path.to_owned()), kind, stamp: None }
    }

    pub fn stdin(kind: FileKind) -> FileRead {
        let file = Handle::stdin().and_then(|handle| handle.as_file().metadata());
        FileRead { path: None, kind, stamp: file.ok().as_ref().map(Stamp::of) }
    }

    fn is(&self, other: &Handle) -> bool {
        let own = match &self.path {
            // Opening a pipe would wait for its other end.
            Some(path) if !path.is_file() => return false,
            Some(path) => Handle::from_path(path),
            None => Handle::stdin(),
        };
        own.is_ok_and(|own| own == *other)
    }
}

pub struct Output {
    path: PathBuf,
    /// If the file was read, how it was then.
    stamp: Option<Stamp>,
}

impl Output {
    /// It is refused if the file is an input of another kind, by whatever name or link.
    pub fn new<'a>(
        path: &Path,
        kind: FileKind,
        inputs: impl IntoIterator<Item = &'a FileRead>,
    ) -> Result<Output, SaveError> {
        let refusal = |other| SaveError::WouldReplace { path: path.to_owned(), kind: other, with: kind };
        let existing = if path.is_file() { Handle::from_path(path).ok() } else { None };
        let same = Vec::from_iter(inputs.into_iter().filter(|input| existing.as_ref().is_some_and(|it| input.is(it))));
        // A model may be its own library.
        let of_this_kind = Vec::from_iter(same.iter().filter(|input| input.kind == kind));
        let by_name = || kind.rival_at(path).or_else(|| kind.rival_at(&path.canonicalize().ok()?));
        if of_this_kind.is_empty()
            && let Some(other) = same.first().map(|input| input.kind).or_else(by_name)
        {
            return Err(refusal(other));
        }
        Ok(Output { path: path.to_owned(), stamp: of_this_kind.iter().find_map(|input| input.stamp) })
    }

    /// It gives a warning for each thing that the file has lost by being replaced.
    pub fn write(&self, bytes: &[u8]) -> Result<Vec<String>, SaveError> {
        self.outcome(replacing::write(&self.path, self.stamp, bytes))
    }

    /// The first half of replacing a file that is there, and the one that can fail for want of room or rights.
    pub(super) fn prepare(&self, bytes: &[u8]) -> Result<Replacement, SaveError> {
        Replacement::prepare(&self.path, self.stamp, bytes).map_err(|error| self.failure(error))
    }

    pub(super) fn outcome(&self, losses: std::io::Result<Vec<String>>) -> Result<Vec<String>, SaveError> {
        let losses = losses.map_err(|error| self.failure(error))?;
        Ok(losses.iter().map(|loss| format!("{}: {loss}", self.path.display())).collect())
    }

    fn failure(&self, error: std::io::Error) -> SaveError {
        SaveError::Unwritten { path: self.path.clone(), error }
    }
}

#[test]
fn a_file_that_has_changed_since_it_was_read_stays() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.ifc");
    std::fs::write(&path, "old").unwrap();
    let read = [FileRead::now(&path, FileKind::Model)];
    std::fs::write(&path, "theirs").unwrap();
    let output = Output::new(&folder.path().join("./model.ifc"), FileKind::Model, &read).unwrap();
    assert!(output.write(b"ours").unwrap_err().to_string().ends_with("it has changed since it was read"));
    assert_eq!(std::fs::read(&path).unwrap(), b"theirs");
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}
