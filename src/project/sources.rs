//! The files that settings were read from.

use super::trust;
use crate::checks::ids::file::MAX_BYTES;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// The time of change and the length of a file, if it is there.
pub(super) type Stamp = Option<(Option<SystemTime>, u64)>;

#[derive(Default)]
pub struct Sources {
    /// What each small file held, since times of change are too coarse to go by.
    contents: Vec<(PathBuf, Result<Vec<u8>, String>)>,
    stamps: Vec<(PathBuf, Stamp)>,
}

impl Sources {
    pub fn read(&mut self, path: &Path) -> Result<Vec<u8>, String> {
        trust::may_read(path)?;
        let bytes = read(path);
        self.contents.push((path.to_owned(), bytes.clone()));
        bytes
    }

    /// For a file that is too large to keep and to read again and again. It goes by its time and length.
    pub fn follow_large(&mut self, path: &Path, limit: u64) -> Result<(), String> {
        trust::may_read(path)?;
        self.stamps.push((path.to_owned(), stamp(path)));
        ensure_plain_file(path, limit)
    }

    pub fn read_large(&mut self, path: &Path, limit: u64) -> Result<Vec<u8>, String> {
        self.follow_large(path, limit)?;
        std::fs::read(path).map_err(|error| error.to_string())
    }

    /// Makes sure that a file is there. It is followed like a large one, and not read.
    pub fn look_for(&mut self, path: &Path) -> Result<(), String> {
        trust::may_read(path).map_err(|problem| format!("{}: {problem}", path.display()))?;
        self.stamps.push((path.to_owned(), stamp(path)));
        if path.is_file() { Ok(()) } else { Err(format!("there is no file {}", path.display())) }
    }

    pub fn have_changed(&self) -> bool {
        self.contents.iter().any(|(path, bytes)| read(path) != *bytes)
            || self.stamps.iter().any(|(path, old)| stamp(path) != *old)
    }
}

pub fn ensure_plain_file(path: &Path, limit: u64) -> Result<(), String> {
    let file = path.metadata().map_err(|error| error.to_string())?;
    if !file.is_file() {
        return Err("this is no plain file".to_owned());
    }
    if file.len() > limit {
        return Err(format!("it is larger than the limit of {} MB", limit >> 20));
    }
    Ok(())
}

pub(super) fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().map(|file| (file.modified().ok(), file.len()))
}

/// At most one byte more than an IDS file may have.
fn read(path: &Path) -> Result<Vec<u8>, String> {
    // Opening a pipe would wait for its other end.
    if path.metadata().is_ok_and(|found| !found.is_file()) {
        return Err("this is no plain file".to_owned());
    }
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes));
    read.map(|_| bytes).map_err(|error| error.to_string())
}
