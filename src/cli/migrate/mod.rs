//! `ifcls migrate`: a model in a later release.

mod report;

use super::rewriting::{self, Refused, WriteOptions};
use super::{ModelEncoding, remark};
use crate::checks::structure::SYNTAX_ERROR;
use crate::edits::{Draft, migration};
use crate::model::Model;
use crate::project::loading::{Loaded, Origin, load};
use crate::project::saving::{Destination, FileKind, Rewrite};
use crate::schema::Schema;
use crate::text::words;
use report::{Level, Lines};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    /// The release to move to: IFC4 or IFC4X3_ADD2
    #[arg(long, value_name = "SCHEMA")]
    to: String,
    /// The model, an .ifczip archive, or - for standard input
    path: PathBuf,
    #[command(flatten)]
    encoding: ModelEncoding,
    #[command(flatten)]
    write: WriteOptions,
}

pub fn run(options: &Options) -> Result<u8, Refused> {
    let to = target(&options.to)?;
    let Loaded { source, model: old } = load(Origin::of_path(&options.path), options.encoding.named)?;
    let name = &source.origin.name;
    let refuse = |Refusal { offset, problem }| format!("{}: {problem}", Lines::of(&source.text).position(name, offset));
    let from = release_of(&old, to).map_err(refuse)?;

    let mut draft = Draft::new(&old);
    let notices = migration::migrate(&mut draft, from, to);
    let edits = draft.finish().map_err(|refusal| format!("{name}: {refusal}"))?;
    let (mut entries, has_edits) = (report::notice_entries(notices, &edits), !edits.is_empty());
    let result = Rewrite::new(&source, edits);
    let restored = migration::with_header_of(&old, from);
    let errors = result.new_errors(restored.as_ref().unwrap_or(&old), None)?;
    if let Some(found) = errors.old.iter().find(|found| found.finding.code == &SYNTAX_ERROR) {
        return Err(refuse(Refusal::of_damage(Some(found.span().start), &found.finding.message)).into());
    }
    entries.extend(errors.new.into_iter().map(|found| report::error_entry(&old, found)));
    entries.sort_by_key(|entry| entry.offsets.1);

    let destination = options.write.destination();
    rewriting::write(&result, &destination, FileKind::Model, &[])?;
    // The lines are those of a file that can be opened.
    match destination {
        Destination::File(path) => {
            report::print(&entries, &path.display().to_string(), &result.text, |entry| Some(entry.offsets.1));
        }
        Destination::InPlace => report::print(&entries, name, &result.text, |entry| Some(entry.offsets.1)),
        Destination::Stdout | Destination::Diff => report::print(&entries, name, &source.text, |entry| entry.offsets.0),
    }
    remark(&if from.release != to.release {
        report::summary(from, to, &entries)
    } else if !has_edits {
        format!("The model is {} already.", to.name)
    } else {
        format!("The records fit {} already, so only FILE_SCHEMA has changed.", to.name)
    });
    // The process is about to end, which frees these faster than dropping them would.
    std::mem::forget(old);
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
