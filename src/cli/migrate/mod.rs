//! `ifcls migrate`: a model in a later release, or in another unit of length.

mod report;
mod rounds;

use super::rewriting::{self, Refused, WriteOptions};
use super::{ModelEncoding, remark};
use crate::checks::structure::SYNTAX_ERROR;
use crate::edits::lengths::{self, Converted, LengthUnit};
use crate::edits::rewrite::Grain;
use crate::edits::{Draft, migration};
use crate::model::Model;
use crate::project::loading::{Loaded, Origin, load};
use crate::project::saving::{Destination, FileKind, Rewrite};
use crate::schema::Schema;
use crate::text::words;
use report::{Level, Lines};
use rounds::Rounds;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("goal").required(true).multiple(true)))]
pub struct Options {
    /// The release to move to: IFC4 or IFC4X3_ADD2
    #[arg(long, value_name = "SCHEMA", group = "goal")]
    to: Option<String>,
    /// The unit to convert all lengths to
    #[arg(long, value_enum, value_name = "UNIT", group = "goal")]
    length_unit: Option<LengthUnit>,
    /// The model, an .ifczip archive, or - for standard input
    path: PathBuf,
    #[command(flatten)]
    encoding: ModelEncoding,
    #[command(flatten)]
    write: WriteOptions,
}

pub fn run(options: &Options) -> Result<u8, Refused> {
    let to = options.to.as_deref().map(target).transpose()?;
    let original = load(Origin::of_path(&options.path), options.encoding.named)?;
    let (Loaded { source, model: old }, name) = (&original, original.name());
    let refuse = |Refusal { offset, problem }| format!("{}: {problem}", Lines::of(&source.text).position(name, offset));
    let (mut rounds, mut deeds, mut restored) = (Rounds::new(&original), Vec::new(), None);

    if let Some(to) = to {
        let (edits, notices) =
            if to.is_ifc4x3() { migration::facility_parts::carry_over(old) } else { Default::default() };
        let has_parts = !edits.is_empty();
        rounds.add(edits, notices);
        let model = rounds.model();
        let from = release_of(model, to).map_err(refuse)?;
        let mut draft = Draft::new(model);
        let notices = migration::migrate(&mut draft, from, to);
        let edits = draft.finish().map_err(|refusal| format!("{name}: {refusal}"))?;
        deeds.push(match (from.release == to.release, edits.is_empty()) {
            (false, _) => format!("Migrated from {} to {}", from.name, to.name),
            _ if has_parts => format!("Migrated the parts of facilities to {}", to.name),
            (true, true) => format!("The model is {} already", to.name),
            (true, false) => format!("The records fit {} already, so only FILE_SCHEMA has changed", to.name),
        });
        rounds.add(edits, notices);
        restored = migration::with_header_of(old, from);
    }
    let destination = options.write.destination();
    if let Some(unit) = options.length_unit {
        let grain = if matches!(destination, Destination::Diff) { Grain::Statements } else { Grain::Blocks };
        let Converted { edits, notices } =
            lengths::convert(rounds.model(), unit, grain).map_err(|cause| format!("{name}: {cause}"))?;
        deeds.push(if edits.is_empty() {
            format!("The lengths are in {} already", unit.plural())
        } else {
            format!("Converted the lengths to {}", unit.plural())
        });
        rounds.add(edits, notices);
    }

    let (edits, mut entries) = rounds.finish();
    let result = Rewrite::new(source, edits);
    let errors = result.new_errors(restored.as_ref().unwrap_or(old), None)?;
    if let Some(found) = errors.old.iter().find(|found| found.finding.code == &SYNTAX_ERROR) {
        return Err(refuse(Refusal::of_damage(Some(found.span().start), &found.finding.message)).into());
    }
    entries.extend(errors.new.into_iter().map(|found| report::error_entry(old, found)));
    entries.sort_by_key(|entry| entry.offsets.1);

    rewriting::write(&result, &destination, FileKind::Model, &[])?;
    // The lines are those of a file that can be opened.
    match destination {
        Destination::File(path) => {
            report::print(&entries, &path.display().to_string(), &result.text, |entry| Some(entry.offsets.1));
        }
        Destination::InPlace => report::print(&entries, name, &result.text, |entry| Some(entry.offsets.1)),
        Destination::Stdout | Destination::Diff => report::print(&entries, name, &source.text, |entry| entry.offsets.0),
    }
    remark(&report::summary(&deeds, &entries));
    // The process is about to end, which frees these faster than dropping them would.
    drop(result);
    std::mem::forget(original);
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
    if let Some(own) = model.schema.filter(|schema| schema.own.is_some()) {
        let problem = format!("{} is a schema of your own, and only an official release can be migrated", own.name);
        return Err(Refusal { offset: None, problem });
    }
    let from = migration::source_release(model).map_err(|obstacle| {
        Refusal::of_damage(obstacle.place.map(|place| model.span(place).start), &obstacle.problem)
    })?;
    if from.release > to.release {
        let problem = format!("the model is {}, and cannot move down to {}", from.name, to.name);
        return Err(Refusal { offset: None, problem });
    }
    Ok(from)
}
