//! What the commands that write a model share: reading it so that it can be written back, and where the result goes.

use super::inputs::{Input, has_extension};
use super::{TROUBLE, complain, fix, print, remark, source, unified, write_out};
use crate::checks::Surroundings;
use crate::checks::structure::foreign_format;
use crate::edits::{Draft, Refusal};
use crate::ifc;
use crate::model::{Model, Purpose};
use crate::project::{Config, Overrides, Project, Sources, absolute};
use crate::text::{Decoded, Edit, Encoding, apply, excerpt, pieces_after};
use std::fs::Metadata;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Without any of these, the model goes to standard output.
#[derive(clap::Args)]
#[group(id = "destination", multiple = false)]
pub struct Destination {
    /// Write the changed model to this file
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace the model
    #[arg(long)]
    in_place: bool,
    /// Print what would change, and change nothing
    #[arg(long)]
    diff: bool,
}

/// A model, and all that it takes to write it back byte for byte.
pub struct Original {
    pub name: String,
    pub path: PathBuf,
    pub text: Arc<String>,
    pub model: Model,
    /// Its text has moved to `text`.
    decoded: Decoded,
    /// The file's state from before it was read.
    seen: Option<Metadata>,
}

impl Original {
    pub fn read(path: &Path) -> Result<Original, String> {
        crate::memory::grow_in_large_steps();
        let name = path.display().to_string();
        let seen = path.metadata().ok();
        let mut decoded = read_for_rewriting(path).map_err(|problem| format!("{name}: {problem}"))?;
        let text = Arc::new(std::mem::take(&mut decoded.text));
        let model = ifc::read(text.clone(), Purpose::Reading);
        if model.schema.is_none() {
            return Err(format!("{name}: its FILE_SCHEMA names no IFC release; mend that first, with `ifcls check`"));
        }
        Ok(Original { name, path: path.to_owned(), text, model, decoded, seen })
    }

    /// A draft that can take from the libraries that the model's settings name.
    pub fn draft(&self) -> Result<Draft<'_>, String> {
        let mut draft = Draft::new(&self.model);
        let path = absolute(&self.path);
        if let Some(file) = Config::find(&path) {
            let config = Config::load(&file, &Overrides::default(), &mut Sources::default())
                .map_err(|problem| problem.to_string())?;
            Project::new(Arc::new(config), Some(&path)).equip(&mut draft);
        }
        Ok(draft)
    }

    pub fn is_at(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|path| self.path.canonicalize().is_ok_and(|own| own == path))
    }

    /// The draft's edits. If it is refused, every cause is printed, and the error is the exit code.
    pub fn edits_of(&self, draft: Draft) -> Result<Vec<Edit>, u8> {
        draft.finish().map_err(|refusal| match refusal {
            Refusal::Reasons(reasons) => {
                refuse(&Vec::from_iter(reasons.iter().map(|it| format!("{}: {it}", self.name))))
            }
            other => refuse(&[format!("{}: {other}", self.name)]),
        })
    }

    pub fn write(&self, edits: &[Edit], destination: &Destination) -> Result<(), String> {
        if destination.diff {
            return print(unified::unified(&excerpt(&self.name, 4096), &self.text, edits).as_bytes()).map(drop);
        }
        if !destination.in_place {
            return self.write_to(edits, destination.output.as_deref());
        }
        let seen = self.seen.as_ref().filter(|_| self.path != Path::new("-") && !has_extension(&self.path, "ifczip"));
        let seen = seen.ok_or_else(|| format!("{}: only an .ifc file is changed in place; use --output", self.name))?;
        if edits.is_empty() {
            return Ok(());
        }
        let written = self.with_encoded(edits, |pieces| fix::write(&self.path, seen, pieces));
        written.map_err(|error| format!("{}: left as it was: {error}", self.name))
    }

    /// Writes the edited model in this one's encoding to a file, or else to standard output.
    pub fn write_to(&self, edits: &[Edit], output: Option<&Path>) -> Result<(), String> {
        let Some(output) = output.filter(|&output| output != Path::new("-")) else {
            return self.with_encoded(edits, |pieces| write_out(io::stdout().lock(), pieces)).map(drop);
        };
        if ["ifczip", "csv", "xlsx"].iter().any(|extension| has_extension(output, extension)) {
            return Err(format!("{}: the result is STEP text, so name an .ifc file", output.display()));
        }
        let seen = output.metadata().ok();
        let written = self.with_encoded(edits, |pieces| fix::replace_or_create(output, seen.as_ref(), pieces));
        written.map_err(|error| format!("{}: not written: {error}", output.display()))
    }

    fn with_encoded<T>(&self, edits: &[Edit], write: impl FnOnce(&[&[u8]]) -> T) -> T {
        // A copy would be a fifth of all the memory that a command takes.
        if self.decoded.encoding == Encoding::Utf8 && !self.decoded.has_mark {
            return write(&Vec::from_iter(pieces_after(&self.text, edits).into_iter().map(str::as_bytes)));
        }
        write(&[&self.decoded.encoding.encode(&apply(&self.text, edits), self.decoded.has_mark)])
    }
}

pub fn read_for_rewriting(path: &Path) -> Result<Decoded, String> {
    let input = Input { path: path.to_owned(), is_stdin: path == Path::new("-"), config: Default::default() };
    let decoded = source::read(&input).map_err(|error| error.to_string())?;
    if let Some(format) = foreign_format(decoded.text.chars()) {
        return Err(format.0.to_string());
    }
    if decoded.is_lossy {
        return Err("its bytes are not all characters, so it cannot be written back".to_owned());
    }
    Ok(decoded)
}

/// Prints every cause, and gives the exit code.
pub fn refuse(causes: &[String]) -> u8 {
    for cause in causes {
        complain(cause);
    }
    remark("Nothing was written.");
    TROUBLE
}
