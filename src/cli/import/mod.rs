//! `ifcls import`: a table's rows into a model.

mod cells;
mod objects;
mod register;

use super::list::Register;
use super::rewriting::{Destination, Original, refuse};
use super::{remark, selector, warn_of_each};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Options {
    /// What the rows are
    #[arg(value_enum)]
    what: Rows,
    /// A CSV file or an XLSX workbook, or - for standard input
    table: PathBuf,
    /// The model, an .ifczip archive, or - for standard input
    path: PathBuf,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Rows {
    /// A column GlobalId or id, and a column for each field to change
    Objects,
    /// The columns of `list documents`, and any other attribute. A row updates the document with its number, or makes one
    Documents,
    /// The same for libraries, by their name, and their references
    Libraries,
    /// The same for classification systems and their codes
    Classifications,
}

/// What reading a table into a draft came to.
#[derive(Default)]
struct Outcome {
    /// Each names its row and column. If there is one, nothing is written.
    causes: Vec<String>,
    warnings: Vec<String>,
    /// The last line of the report.
    summary: String,
}

pub fn run(options: &Options) -> Result<u8, String> {
    if options.table == Path::new("-") && options.path == Path::new("-") {
        return Err("standard input can be the table or the model, but not both".to_owned());
    }
    let original = Original::read(&options.path)?;
    original.model.prepare_highest_id();
    let mut draft = original.draft()?;
    selector::warn_of_damage(&draft.view(), &original.name);
    let outcome = match options.what {
        Rows::Objects => objects::import(&mut draft, &options.table, &original.path)?,
        Rows::Documents => register::import(&mut draft, Register::Documents, &options.table)?,
        Rows::Libraries => register::import(&mut draft, Register::Libraries, &options.table)?,
        Rows::Classifications => register::import(&mut draft, Register::Classifications, &options.table)?,
    };
    if !outcome.causes.is_empty() {
        return Ok(refuse(&outcome.causes));
    }
    let edits = match original.edits_of(draft) {
        Ok(edits) => edits,
        Err(code) => return Ok(code),
    };
    original.write(&edits, &options.destination)?;
    warn_of_each(&original.name, &outcome.warnings);
    remark(&outcome.summary);
    Ok(0)
}
