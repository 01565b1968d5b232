//! `ifcls diff`: what changed in the building.

use super::inputs::has_extension;
use super::versions::Origin;
use super::{fix, output, print};
use crate::compare;
use crate::model::NEVER;
use crate::reports::changes::Report;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(override_usage = "ifcls diff [OPTIONS] [OLD] <NEW>")]
pub struct Options {
    /// The earlier version: a file, REV:PATH in Git, or - for standard input. Alone, it is the later version, and is
    /// compared with the same file in HEAD
    #[arg(value_name = "OLD")]
    first: PathBuf,
    /// The later version
    #[arg(value_name = "NEW")]
    second: Option<PathBuf>,
    /// By default what the extension of --output says, or else text
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Write the changes to this file
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Markdown,
    Html,
}

const EXTENSIONS: [(&str, Format); 4] =
    [("json", Format::Json), ("md", Format::Markdown), ("html", Format::Html), ("htm", Format::Html)];

pub fn run(options: &Options) -> Result<u8, String> {
    let output = options.output.as_deref().filter(|&path| path != Path::new("-"));
    if let Some(path) = output.filter(|path| has_extension(path, "ifc") || has_extension(path, "ifczip")) {
        return Err(format!("{}: --output takes the changes, and this is the name of a model", path.display()));
    }
    let first = Origin::of(&options.first);
    let ((old, old_name), new) = match &options.second {
        Some(second) => ((first.clone(), first.name()), Origin::of(second)),
        None => (in_head(&first)?, first),
    };
    let (old, new) = rayon::join(|| old.read(old_name), || new.read(new.name()));
    let (new, old) = (new?, old?);
    let changes = compare::diff(&old.model, &new.model, NEVER)?;

    let by_extension =
        EXTENSIONS.iter().find(|(extension, _)| output.is_some_and(|path| has_extension(path, extension)));
    let report = Report { old: &old.name, new: &new.name, changes: &changes };
    let text = match options.format.or(by_extension.map(|found| found.1)).unwrap_or(Format::Text) {
        Format::Text => output::disarmed(&report.text()).to_string(),
        Format::Json => output::disarmed_json(&report.json()?).to_string(),
        Format::Markdown => report.markdown(),
        Format::Html => report.html()?,
    };
    match output {
        Some(path) => fix::replace_or_create(path, path.metadata().ok().as_ref(), &[text.as_bytes()])
            .map_err(|error| format!("{}: not written: {error}", path.display()))?,
        None => _ = print(text.as_bytes())?,
    }
    // The process is about to end, which frees these faster than dropping them would.
    std::mem::forget((old, new));
    Ok(u8::from(!changes.is_empty()))
}

/// The same file in HEAD, and what to call it.
fn in_head(new: &Origin) -> Result<(Origin, String), String> {
    let path = match new {
        Origin::File(path) if path == Path::new("-") => {
            return Err("standard input has no version in Git, so name the old version too".to_owned());
        }
        Origin::File(path) => Path::new(".").join(path),
        Origin::Git { path, .. } => path.clone(),
    };
    Ok((Origin::Git { revision: "HEAD".to_owned(), path }, format!("HEAD:{}", new.path().display())))
}
