//! `ifcls edit`: the same changes to many objects.

use super::rewriting::{self, Refused, WriteOptions};
use super::{ModelEncoding, remark, selector, warn, warn_of_each};
use crate::edits::fields::several::Selected;
use crate::edits::fields::{self, Change, Verb};
use crate::model::View;
use crate::project::loading::{Loaded, Origin, load};
use crate::query::Intent;
use crate::text::words;
use clap::ArgMatches;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("changes").required(true).multiple(true)))]
pub struct Options {
    /// Which objects, such as 'IfcDoor, storey="Level 2"'
    selector: String,
    /// The model, an .ifczip archive, or - for standard input. Several, or a folder, change all together or not at all
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Give a field this value, or these values with semicolons between them
    #[arg(long, value_name = "FIELD=VALUE", group = "changes")]
    set: Vec<String>,
    /// Add a value to a field that holds several, such as classification or document
    #[arg(long, value_name = "FIELD=VALUE", group = "changes")]
    add: Vec<String>,
    /// Take a value out of a field that holds several
    #[arg(long, value_name = "FIELD=VALUE", group = "changes")]
    drop: Vec<String>,
    /// Leave a field without a value
    #[arg(long, value_name = "FIELD", group = "changes")]
    unset: Vec<String>,
    /// Remove the objects, with all that only they use; their parts and contents move up
    #[arg(long, group = "changes", conflicts_with_all = ["set", "add", "drop", "unset"])]
    delete: bool,
    #[command(flatten)]
    encoding: ModelEncoding,
    #[command(flatten)]
    write: WriteOptions,
}

/// `matches` tell the order in which the changes were given.
pub fn run(options: &Options, matches: &ArgMatches) -> Result<u8, Refused> {
    let selector = selector::parse(&options.selector, &options.paths)?;
    let changes = changes(options, matches).map_err(Refused)?;
    let (paths, are_several) = options.write.models(&options.paths)?;
    if are_several && selector.has_ids() {
        return Err("an id is another record in each model; select by GlobalId".into());
    }
    let originals = paths.iter().map(|path| load(Origin::of_path(path), options.encoding.named));
    let originals: Vec<_> = originals.collect::<Result<_, _>>()?;
    let views = Vec::from_iter(originals.iter().map(|original| View::new(&original.model)));
    let others = Vec::from_iter(views.iter().filter(|_| are_several));
    let intent = if options.delete { Intent::Delete } else { Intent::Write };
    if are_several {
        let selected =
            |(original, view): (_, _)| Selected { name: Loaded::name(original), view, objects: selector.select(view) };
        let models = Vec::from_iter(originals.iter().zip(&views).map(selected));
        changes.iter().try_for_each(|change| change.vet_in_all(&models))?;
    }
    let (mut results, mut files, mut tallies) = (Vec::new(), Vec::new(), Vec::new());
    for original in &originals {
        let (mut draft, read) = rewriting::draft_of(original, options.encoding.named)?;
        let view = draft.view();
        let objects = selector::select_to(intent, &selector, &view, original.name(), &others)?;
        let tally = match options.delete {
            true => fields::delete(&mut draft, &objects),
            false => fields::edit(&mut draft, &objects, &changes),
        };
        tallies.push((objects.len(), tally));
        results.push(rewriting::sound_result(original, draft)?);
        files.extend(read);
    }
    options.write.write_all(&results, &files)?;
    let matches_nothing = tallies.iter().all(|(selected, _)| *selected == 0);
    for (original, (selected, tally)) in originals.iter().zip(tallies) {
        warn_of_each(original.name(), &tally.warnings);
        let (objects, changed) = (words::count(selected, "object"), words::count(tally.changed, "object"));
        let model = if are_several { format!("{}: ", original.name()) } else { String::new() };
        if matches_nothing {
            warn(&format!("{}: the selector matches no object, so nothing changed", original.name()));
        } else if options.delete {
            remark(&format!("{model}Deleted {objects}."));
        } else if tally.changed == selected {
            remark(&format!("{model}Changed {objects}."));
        } else {
            remark(&format!("{model}Changed {changed} of the {selected} selected."));
        }
    }
    Ok(0)
}

fn changes(options: &Options, matches: &ArgMatches) -> Result<Vec<Change>, Vec<String>> {
    let flags = [
        ("set", Verb::Set, &options.set),
        ("add", Verb::Add, &options.add),
        ("drop", Verb::Drop, &options.drop),
        ("unset", Verb::Unset, &options.unset),
    ];
    let mut given = Vec::new();
    for (flag, verb, texts) in flags {
        let positions = matches.indices_of(flag).into_iter().flatten();
        given.extend(positions.zip(texts).map(|(position, text)| (position, flag, verb, text)));
    }
    given.sort_by_key(|&(position, ..)| position);
    let (mut changes, mut causes) = (Vec::new(), Vec::new());
    for (_, flag, verb, text) in given {
        match Change::parse(verb, text) {
            Ok(change) => changes.push(change),
            Err(cause) => causes.push(format!("--{flag}: {cause}")),
        }
    }
    if causes.is_empty() { Ok(changes) } else { Err(causes) }
}
