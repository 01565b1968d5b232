//! `ifcls extract`: a model of some objects alone.

use super::remark;
use super::rewriting::Original;
use super::selector;
use crate::edits::{Draft, extract};
use crate::model::View;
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
}

pub fn run(options: &Options) -> Result<u8, String> {
    let selector = selector::parse(&options.selector)?;
    let original = Original::read(&options.path)?;
    if options.output.as_ref().is_some_and(|output| original.is_at(output)) {
        return Err(format!("{}: the extract would replace the model; name another file", original.name));
    }
    let view = View::new(&original.model);
    let chosen = selector::select(&selector, &view, &original.name);
    if chosen.is_empty() {
        return Err(format!("{}: the selector matches no object; nothing was written", original.name));
    }
    let mut draft = Draft::new(&original.model);
    let extent = extract::keep_only(&mut draft, &chosen);
    let edits = match original.edits_of(draft) {
        Ok(edits) => edits,
        Err(code) => return Ok(code),
    };
    original.write_to(&edits, options.output.as_deref())?;
    remark(&format!(
        "Extracted {}, with {} more that they need, in {}.",
        words::count(chosen.len(), "object"),
        extent.objects.saturating_sub(chosen.len()),
        words::count(extent.records, "record"),
    ));
    Ok(0)
}
