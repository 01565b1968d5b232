//! `ifcls fmt`: models in the one style.

use super::rewriting;
use super::{ModelEncoding, TROUBLE, complain, folders, remark, warn_of_each};
use crate::edits::format;
use crate::edits::rewrite::{self, Grain};
use crate::project::loading::{Loaded, Origin, Store, load_of_any_schema};
use crate::project::saving::{Destination, FileKind, Rewrite};
use crate::project::{Config, has_extension};
use crate::text::{excerpt, words};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Options {
    /// Models and folders, which are changed in place, or - for standard input and output
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing, and exit 1 if a model is not formatted
    #[arg(long, conflicts_with = "diff")]
    check: bool,
    /// Print what would change, and change nothing
    #[arg(long)]
    diff: bool,
    /// Pass over what the settings exclude, also if it is named
    #[arg(long)]
    force_exclude: bool,
    #[command(flatten)]
    encoding: ModelEncoding,
}

pub fn run(options: &Options) -> u8 {
    let (mut models, mut problems) = folders::models(&options.paths);
    let is_named = |path: &PathBuf| options.paths.contains(path);
    models.retain(|path| is_named(path) || !has_extension(path, "ifczip"));
    let found = models.len();
    models.retain(|path| is_named(path) && !options.force_exclude || !Config::is_excluded(path));
    let (mut changed, mut unchanged) = (0, 0);
    for path in &models {
        match format_file(path, options) {
            Ok(true) => changed += 1,
            Ok(false) => unchanged += 1,
            Err(problem) => problems.push(problem),
        }
    }
    problems.iter().for_each(|problem| complain(problem));
    let verb = if options.check || options.diff { "Would format" } else { "Formatted" };
    let excluded = match found - models.len() {
        0 => String::new(),
        count => format!(", {count} excluded by a setting"),
    };
    remark(&format!("{verb} {}; {unchanged} formatted already{excluded}.", words::count(changed, "file")));
    if problems.is_empty() { u8::from(options.check && changed > 0) } else { TROUBLE }
}

/// It gives whether the file was not formatted.
fn format_file(path: &Path, options: &Options) -> Result<bool, String> {
    let Loaded { source, model } = load_of_any_schema(Origin::of_path(path), options.encoding.named)?;
    let (grain, line_break) =
        (if options.diff { Grain::Statements } else { Grain::Blocks }, format::line_break(&model));
    let edits = rewrite::by_block(&model, grain, |block| format::block(&model, block, model.all(), line_break));
    let (mut line, mut counted) = (1, 0);
    let left = format::damaged(&model).map(|place| {
        let start = model.span(place).start;
        line += source.text[counted..start].matches(line_break).count();
        counted = start;
        format!("line {line}: `{}` is damaged, and left as it is", excerpt(model.statement_text(place), 30))
    });
    warn_of_each(&source.origin.name, &Vec::from_iter(left));
    let has_edits = !edits.is_empty();
    let destination = match source.origin.store {
        _ if options.check && has_edits => {
            remark(&format!("{} is not formatted.", source.origin.name));
            return Ok(true);
        }
        _ if options.check => return Ok(false),
        _ if options.diff => Destination::Diff,
        Store::Stdin => Destination::Stdout,
        _ => Destination::InPlace,
    };
    // Every token stays, so the result can have no new error.
    rewriting::write(&Rewrite::new(&source, edits), &destination, FileKind::Model, &[])?;
    Ok(has_edits)
}
