//! The one way out. A [`Rewrite`] checks a changed model, and an [`Output`] writes a file wholly or not at all.

mod output;
mod replacing;
mod rewrite;
mod temporary;

pub use output::{FileKind, FileRead, Output};
pub use rewrite::{Destination, Rewrite};

use crate::checks::new_errors::Unchecked;
use std::fmt;
use std::io::{self, Write};
use std::path::PathBuf;

#[derive(Debug)]
pub enum SaveError {
    /// The path is that of an input of another kind, or has the name of one.
    WouldReplace {
        path: PathBuf,
        kind: FileKind,
        with: FileKind,
    },
    NotAFile {
        name: String,
    },
    /// The model's encoding has no such character.
    Unencodable {
        name: String,
        character: char,
        encoding: &'static str,
    },
    Unchecked(Unchecked),
    Unwritten {
        path: PathBuf,
        error: io::Error,
    },
    Unprinted(io::Error),
}

impl fmt::Display for SaveError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            SaveError::WouldReplace { path, kind, with } => {
                write!(f, "{}: {with} cannot take the place of {kind}; name another file", path.display())
            }
            SaveError::NotAFile { name } => write!(f, "{name}: only an .ifc file is changed in place; use --output"),
            SaveError::Unencodable { name, character, encoding } => {
                write!(f, "{name}: the result has '{character}', which {encoding} lacks; save the model as UTF-8 first")
            }
            SaveError::Unchecked(why) => why.fmt(f),
            SaveError::Unwritten { path, error } => write!(f, "{}: not written: {error}", path.display()),
            SaveError::Unprinted(error) => write!(f, "cannot write the output: {error}"),
        }
    }
}

impl From<SaveError> for String {
    fn from(error: SaveError) -> String {
        error.to_string()
    }
}

/// A reader that has seen enough and closes the pipe is no failure.
pub fn print(out: impl Write, bytes: &[u8]) -> Result<(), SaveError> {
    match write_all(out, bytes) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(SaveError::Unprinted(error)),
        _ => Ok(()),
    }
}

fn write_all(mut out: impl Write, bytes: &[u8]) -> io::Result<()> {
    out.write_all(bytes)?;
    out.flush()
}
