//! `ifcls edit`: the same changes to many objects.

use super::rewriting::{self, Refused, WriteOptions};
use super::{ModelEncoding, remark, selector, warn, warn_of_each};
use crate::edits::fields::{self, Change, Verb};
use crate::project::loading::{Origin, load};
use crate::project::saving::FileKind;
use crate::query::Intent;
use crate::text::words;
use clap::ArgMatches;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("changes").required(true).multiple(true)))]
pub struct Options {
    /// Which objects, such as 'IfcDoor, storey="Level 2"'
    selector: String,
    /// The model, an .ifczip archive, or - for standard input
    path: PathBuf,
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
    let selector = selector::parse(&options.selector)?;
    let changes = changes(options, matches).map_err(Refused)?;
    let original = load(Origin::of_path(&options.path), options.encoding.named)?;
    let (mut draft, files) = rewriting::draft_of(&original, options.encoding.named)?;
    let view = draft.view();
    let intent = if options.delete { Intent::Delete } else { Intent::Write };
    let objects = selector::select_to(intent, &selector, &view, original.name())?;
    let tally = match options.delete {
        true => fields::delete(&mut draft, &objects),
        false => fields::edit(&mut draft, &objects, &changes),
    };
    let result = rewriting::sound_result(&original, draft)?;
    rewriting::write(&result, &options.write.destination(), FileKind::Model, &files)?;
    warn_of_each(original.name(), &tally.warnings);
    let selected = words::count(objects.len(), "object");
    if objects.is_empty() {
        warn(&format!("{}: the selector matches no object, so nothing changed", original.name()));
    } else if options.delete {
        remark(&format!("Deleted {selected}."));
    } else if tally.changed == objects.len() {
        remark(&format!("Changed {selected}."));
    } else {
        remark(&format!("Changed {} of the {} selected.", words::count(tally.changed, "object"), objects.len()));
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
