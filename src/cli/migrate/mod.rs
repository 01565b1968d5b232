//! `ifcls migrate`: a model in a later release.

mod errors;
mod report;

use super::inputs::{Input, has_extension};
use super::{fix, print, remark, source};
use crate::checks::structure::{SYNTAX_ERROR, foreign_format};
use crate::edits::{Draft, migration};
use crate::ifc;
use crate::model::{Model, Purpose};
use crate::schema::Schema;
use crate::text::{Decoded, apply, words};
use errors::Errors;
use report::{Level, Lines};
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(clap::Args)]
pub struct Options {
    /// The release to move to: IFC4 or IFC4X3_ADD2
    #[arg(long, value_name = "SCHEMA")]
    to: String,
    /// Write the result here instead of to standard output. It may be the input
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The model, an .ifczip archive, or - for standard input
    path: PathBuf,
}

pub fn run(options: &Options) -> Result<u8, String> {
    let to = target(&options.to)?;
    let output = options.output.as_deref().filter(|&output| output != Path::new("-"));
    if let Some(output) = output.filter(|output| has_extension(output, "ifczip")) {
        return Err(format!("{}: the result is STEP text, so name an .ifc file", output.display()));
    }
    let seen = output.and_then(|output| output.metadata().ok());
    let name = options.path.display().to_string();
    let mut decoded = read(&options.path).map_err(|problem| format!("{name}: {problem}"))?;
    let old_text = Arc::new(std::mem::take(&mut decoded.text));
    let old = ifc::read(old_text.clone(), Purpose::Reading);
    let (from, old_errors) = examine(&old, to).map_err(|(offset, problem)| {
        format!("{}: {problem}; nothing was written", Lines::of(&old_text).position(&name, offset))
    })?;

    let mut draft = Draft::new(&old);
    let notices = migration::migrate(&mut draft, from, to);
    let edits = draft.take_edits();
    let new_text = Arc::new(apply(&old_text, &edits));
    let new = ifc::read(new_text.clone(), Purpose::Reading);
    let mut entries = report::notice_entries(notices, &edits);
    if from.release != to.release {
        entries.extend(
            errors::new(&old_errors, errors::of(&new)?).into_iter().map(|found| report::error_entry(&old, found)),
        );
    }
    entries.sort_by_key(|entry| entry.offsets.1);

    let bytes = decoded.encoding.encode(&new_text, decoded.has_mark);
    // The lines are those of a file that can be opened.
    match output {
        Some(output) => {
            let name = output.display().to_string();
            fix::replace_or_create(output, seen.as_ref(), &bytes)
                .map_err(|error| format!("{name}: not written: {error}"))?;
            report::print(&entries, &name, &new_text, |entry| Some(entry.offsets.1));
        }
        None => {
            print(&bytes)?;
            report::print(&entries, &name, &old_text, |entry| entry.offsets.0);
        }
    }
    remark(&if from.release != to.release {
        report::summary(from, to, &entries)
    } else if edits.is_empty() {
        format!("The model is {} already.", to.name)
    } else {
        format!("The records fit {} already, so only FILE_SCHEMA has changed.", to.name)
    });
    // The process is about to end, which frees these faster than dropping them would.
    std::mem::forget((new, old));
    Ok(u8::from(entries.iter().any(|entry| entry.level != Level::Note)))
}

fn target(name: &str) -> Result<&'static Schema, String> {
    let mut targets = migration::TARGETS.into_iter().map(|release| release.schema());
    let is_named = |schema: &&Schema| {
        name.eq_ignore_ascii_case(schema.name) || name.eq_ignore_ascii_case(schema.name.trim_end_matches("_ADD2"))
    };
    let choices = words::join(targets.clone().map(|schema| schema.name), "or");
    targets.find(is_named).ok_or_else(|| format!("cannot migrate to {name}; a model moves only upward, to {choices}"))
}

fn read(path: &Path) -> Result<Decoded, String> {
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

/// The release of the records and the errors that they have in it, or else where and why the job cannot be done.
fn examine(model: &Model, to: &Schema) -> Result<(&'static Schema, Errors), (Option<usize>, String)> {
    let damaged = |offset, problem: &str| (offset, format!("{problem}; mend that first, with `ifcls check`"));
    let from = migration::source_release(model)
        .map_err(|obstacle| damaged(obstacle.place.map(|place| model.span(place).start), &obstacle.problem))?;
    if from.release > to.release {
        return Err((None, format!("the model is {}, and cannot move down to {}", from.name, to.name)));
    }
    let restored = migration::with_header_of(model, from);
    let errors = errors::of(restored.as_ref().unwrap_or(model)).map_err(|problem| (None, problem))?;
    match errors.iter().find(|found| found.finding.code == &SYNTAX_ERROR) {
        Some(found) => Err(damaged(Some(found.span().start), &found.finding.message)),
        None => Ok((from, errors)),
    }
}
