//! `ifcls extract`: a model of some objects alone.

use super::rewriting::{self, Refused};
use super::{ModelEncoding, named_file, remark, selector};
use crate::edits::{Draft, extract};
use crate::model::View;
use crate::project::loading::{Origin, load};
use crate::project::saving::{Destination, FileKind};
use crate::query::Intent;
use crate::text::words;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    /// Which objects, such as 'IfcWall, storey="Level 2"' or a GlobalId
    selector: String,
    /// The model, an .ifczip archive, or - for standard input
    path: PathBuf,
    /// Write the new model to this file
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    encoding: ModelEncoding,
}

pub fn run(options: &Options) -> Result<u8, Refused> {
    let selector = selector::parse(&options.selector)?;
    let original = load(Origin::of_path(&options.path), options.encoding.named)?;
    let view = View::new(&original.model);
    let chosen = selector::select_to(Intent::Write, &selector, &view, original.name())?;
    if chosen.is_empty() {
        return Err(format!("{}: the selector matches no object", original.name()).into());
    }
    let mut draft = Draft::new(&original.model);
    let extent = extract::keep_only(&mut draft, &chosen);
    let destination = named_file(&options.output).map_or(Destination::Stdout, |path| Destination::File(path.into()));
    rewriting::write(&rewriting::sound_result(&original, draft)?, &destination, FileKind::Extract, &[])?;
    remark(&format!(
        "Extracted {}, with {} more that they need, in {}.",
        words::count(chosen.len(), "object"),
        extent.objects.saturating_sub(chosen.len()),
        words::count(extent.records, "record"),
    ));
    Ok(0)
}
