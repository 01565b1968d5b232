//! `ifcls import`: a table's rows into a model.

use super::rewriting::{self, Refused, WriteOptions};
use super::{remark, selector, table, warn, warn_of_each};
use crate::exchange::register::{Register, import as register};
use crate::exchange::tables::{Headings, Renaming};
use crate::exchange::{Receiver, Share, objects};
use crate::project::loading::{Cause, LoadError, Loaded, Origin, load};
use crate::text::{self, Encoding};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Options {
    /// What the rows are
    #[arg(value_enum)]
    what: Rows,
    /// A CSV file or an XLSX workbook, or - for standard input
    table: PathBuf,
    /// The model, an .ifczip archive, or - for standard input. Several, or a folder, change all together or not at all
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The encoding of a CSV table, such as windows-1252 [default: UTF-8]
    #[arg(long, value_name = "LABEL", value_parser = text::encoding_named)]
    encoding: Option<Encoding>,
    /// Read the column with this heading as this field. Without a field, leave it out
    #[arg(long = "column", value_name = "HEADING=FIELD")]
    renamings: Vec<Renaming>,
    #[command(flatten)]
    write: WriteOptions,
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

impl Rows {
    fn register(self) -> Option<Register> {
        match self {
            Rows::Objects => None,
            Rows::Documents => Some(Register::Documents),
            Rows::Libraries => Some(Register::Libraries),
            Rows::Classifications => Some(Register::Classifications),
        }
    }
}

pub fn run(options: &Options) -> Result<u8, Refused> {
    if options.table == Path::new("-") && options.paths.iter().any(|path| path == Path::new("-")) {
        return Err("standard input can be the table or the model, but not both".into());
    }
    let (paths, is_one_of_several) = options.write.models(&options.paths)?;
    let originals = paths.iter().map(|path| load(Origin::of_path(path), None).map_err(about_the_model));
    let originals: Vec<_> = originals.collect::<Result<_, _>>()?;
    let headings = options.what.register().map_or_else(objects::headings, register::headings);
    let headings = Headings { renamings: options.renamings.clone(), ..headings };
    let (table, file) = table::read(&options.table, options.encoding, &headings)?;
    let (mut results, mut files, mut outcomes) = (Vec::new(), vec![file], Vec::new());
    let about = |original: &Loaded, text: &str| match is_one_of_several {
        true => format!("{}: {text}", original.name()),
        false => text.to_owned(),
    };
    for (original, path) in originals.iter().zip(&paths) {
        original.model.prepare_highest_id();
        let (mut draft, read) = rewriting::draft_of(original, None)?;
        files.extend(read);
        selector::warn_of_damage(&draft.view(), original.name());
        let model = Receiver { path, all: &paths, is_one_of_several };
        let outcome = match options.what.register() {
            Some(register) => register::import(&mut draft, register, &table, model),
            None => objects::import(&mut draft, &table, model)?,
        };
        for column in outcome.left_out.iter().filter(|_| outcomes.is_empty()) {
            warn(column);
        }
        if !outcome.causes.is_empty() {
            let causes = draft.reasons().iter().cloned().chain(table.grouped(outcome.causes));
            return Err(Refused(causes.map(|cause| about(original, &cause)).collect()));
        }
        results.push(rewriting::sound_result(original, draft)?);
        outcomes.push(outcome);
    }
    let shares = Vec::from_iter(outcomes.iter().map(|outcome| &outcome.share));
    let causes = [Share::lacked_by_all(&shares), Share::in_several_units(&shares)].concat();
    if !causes.is_empty() {
        return Err(Refused(Vec::from_iter(table.grouped(causes))));
    }
    options.write.write_all(&results, &files)?;
    for (original, outcome) in originals.iter().zip(outcomes) {
        warn_of_each(original.name(), &outcome.warnings);
        remark(&about(original, &outcome.summary));
    }
    Ok(0)
}

/// Here `--encoding` is the table's.
fn about_the_model(error: LoadError) -> String {
    let Cause::StrayBytes(fault) = &error.cause else { return error.into() };
    format!("{}: {fault}; name its encoding in ifcls.toml, as in `encoding = \"windows-1252\"`", error.name)
}
