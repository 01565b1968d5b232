//! `ifcls migrate`: a model in a later release.

mod report;

use super::errors;
use super::inputs::has_extension;
use super::rewriting::read_for_rewriting;
use super::{fix, print, remark};
use crate::checks::structure::SYNTAX_ERROR;
use crate::edits::{Draft, migration};
use crate::ifc;
use crate::model::{Model, Purpose};
use crate::schema::Schema;
use crate::text::{apply, words};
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
    let mut decoded = read_for_rewriting(&options.path).map_err(|problem| format!("{name}: {problem}"))?;
    let old_text = Arc::new(std::mem::take(&mut decoded.text));
    let old = ifc::read(old_text.clone(), Purpose::Reading);
    let refuse = |Refusal { offset, problem }| {
        format!("{}: {problem}; nothing was written", Lines::of(&old_text).position(&name, offset))
    };
    let from = release_of(&old, to).map_err(refuse)?;

    let mut draft = Draft::new(&old);
    let notices = migration::migrate(&mut draft, from, to);
    let edits = draft.finish().map_err(|refusal| format!("{name}: {refusal}; nothing was written"))?;
    let new_text = Arc::new(apply(&old_text, &edits));
    let new = ifc::read(new_text.clone(), Purpose::Reading);
    let mut entries = report::notice_entries(notices, &edits);
    let errors = errors::of(&new)?;
    // Without errors now, those of the old model do not matter, which saves a check.
    if !errors.is_empty() {
        let restored = migration::with_header_of(&old, from);
        let old_errors = errors::of(restored.as_ref().unwrap_or(&old))?;
        if let Some(found) = old_errors.iter().find(|found| found.finding.code == &SYNTAX_ERROR) {
            return Err(refuse(Refusal::of_damage(Some(found.span().start), &found.finding.message)));
        }
        entries.extend(errors::new(&old_errors, errors).into_iter().map(|found| report::error_entry(&old, found)));
    }
    entries.sort_by_key(|entry| entry.offsets.1);

    let bytes = decoded.encoding.encode(&new_text, decoded.has_mark);
    // The lines are those of a file that can be opened.
    match output {
        Some(output) => {
            let name = output.display().to_string();
            fix::replace_or_create(output, seen.as_ref(), &[&bytes])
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

/// Why the job cannot be done, and where in the input.
struct Refusal {
    offset: Option<usize>,
    problem: String,
}

impl Refusal {
    fn of_damage(offset: Option<usize>, problem: &str) -> Refusal {
        Refusal { offset, problem: format!("{problem}; mend that first, with `ifcls check`") }
    }
}

/// The release that the records are in.
fn release_of(model: &Model, to: &Schema) -> Result<&'static Schema, Refusal> {
    let from = migration::source_release(model).map_err(|obstacle| {
        Refusal::of_damage(obstacle.place.map(|place| model.span(place).start), &obstacle.problem)
    })?;
    if from.release > to.release {
        let problem = format!("the model is {}, and cannot move down to {}", from.name, to.name);
        return Err(Refusal { offset: None, problem });
    }
    Ok(from)
}
