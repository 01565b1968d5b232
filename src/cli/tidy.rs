//! `ifcls tidy`: a model without its unused and repeated records, or with fresh ids.

use super::rewriting::{self, Refused, WriteOptions};
use super::{ModelEncoding, remark};
use crate::edits::rewrite::Grain;
use crate::edits::tidy::{Loss, Tasks, Tidying};
use crate::project::loading::{Loaded, Origin, load};
use crate::project::saving::{Destination, FileKind, Rewrite};
use crate::text::words::count;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("tasks").required(true).multiple(true)))]
pub struct Options {
    /// The model, an .ifczip archive, or - for standard input
    path: PathBuf,
    /// Remove the geometry, placements, properties and styles that nothing leads to
    #[arg(long, group = "tasks")]
    unused: bool,
    /// Make one record of equal points, directions, axes, profiles, properties and colours
    #[arg(long, group = "tasks")]
    duplicates: bool,
    /// Give ids from 1, in the order of the file
    #[arg(long, group = "tasks")]
    renumber: bool,
    #[command(flatten)]
    encoding: ModelEncoding,
    #[command(flatten)]
    write: WriteOptions,
}

pub fn run(options: &Options) -> Result<u8, Refused> {
    let Loaded { source, model } = load(Origin::of_path(&options.path), options.encoding.named)?;
    let (name, destination) = (&source.origin.name, options.write.destination());
    let tasks = Tasks { unused: options.unused, duplicates: options.duplicates, renumber: options.renumber };
    let tidying = Tidying::plan(&model, tasks).map_err(|cause| format!("{name}: {cause}"))?;
    let edits = tidying.edits(if matches!(destination, Destination::Diff) { Grain::Statements } else { Grain::Blocks });
    let mut losses = Vec::from_iter(tidying.losses());
    drop(tidying);
    let result = Rewrite::new(&source, edits);
    rewriting::refuse_errors(name, &result.new_errors_under_any_ids(&model)?)?;
    rewriting::write(&result, &destination, FileKind::Model, &[])?;

    losses.sort_by_key(|(_, loss)| std::cmp::Reverse(loss.unused + loss.duplicates));
    for (entity, Loss { unused, duplicates }) in &losses {
        let causes = [(unused, "unused"), (duplicates, "repeated")].into_iter().filter(|(number, _)| **number > 0);
        let causes = Vec::from_iter(causes.map(|(number, cause)| format!("{number} {cause}"))).join(", ");
        remark(&format!("{:8}  {entity} ({causes})", unused + duplicates));
    }
    let removed = count(losses.iter().map(|(_, loss)| loss.unused + loss.duplicates).sum(), "record");
    let renumbered = if options.renumber { ", and renumbered the rest" } else { "" };
    let (before, after) = (source.form.encode(&source.text).map_or(0, |bytes| bytes.len()), result.bytes()?.len());
    let saving = if after > before { "added" } else { "saved" };
    remark(&format!("Removed {removed}{renumbered}; {} {saving}.", count(before.abs_diff(after), "byte")));
    Ok(0)
}
