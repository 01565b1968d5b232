//! `ifcls diff`: what changed in the building.

use super::{ModelEncoding, named_file, output, print, save};
use crate::compare;
use crate::model::NEVER;
use crate::project::has_extension;
use crate::project::loading::{Origin, Store, load};
use crate::project::saving::{FileKind, Output};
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
    #[command(flatten)]
    encoding: ModelEncoding,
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
    let first = Origin::of_version(&options.first);
    let (old, new) = match &options.second {
        Some(second) => (first, Origin::of_version(second)),
        None => (in_head(&first)?, first),
    };
    let read = |origin| load(origin, options.encoding.named)?.whole();
    let (old, new) = rayon::join(|| read(old), || read(new));
    let (new, old) = (new?, old?);
    let output = named_file(&options.output);
    let inputs = old.source.files.iter().chain(&new.source.files);
    let file = output.map(|path| Output::new(path, FileKind::Report, inputs)).transpose()?;
    let changes = compare::diff(&old.model, &new.model, NEVER)?;

    let by_extension =
        EXTENSIONS.iter().find(|(extension, _)| output.is_some_and(|path| has_extension(path, extension)));
    let report = Report { old: old.name(), new: new.name(), changes: &changes };
    let text = match options.format.or(by_extension.map(|found| found.1)).unwrap_or(Format::Text) {
        Format::Text => output::disarmed(&report.text()).to_string(),
        Format::Json => output::disarmed_json(&report.json()?).to_string(),
        Format::Markdown => report.markdown(),
        Format::Html => report.html()?,
    };
    match file {
        Some(file) => save(&file, text.as_bytes())?,
        None => _ = print(text.as_bytes())?,
    }
    // The process is about to end, which frees these faster than dropping them would.
    std::mem::forget((old, new));
    Ok(u8::from(!changes.is_empty()))
}

/// The same file in HEAD.
fn in_head(new: &Origin) -> Result<Origin, String> {
    let path = match &new.store {
        Store::Stdin => return Err("standard input has no version in Git, so name the old version too".to_owned()),
        Store::File(path) => Path::new(".").join(path),
        Store::Git { path, .. } => path.clone(),
    };
    Ok(Origin { name: format!("HEAD:{}", new.home.display()), ..Origin::in_git("HEAD", &path) })
}
