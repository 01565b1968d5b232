//! `ifcls extract`: a model of some objects alone.

use super::rewriting::{self, Refused};
use super::{ModelEncoding, named_file, remark, selector};
use crate::edits::anonymous::{self, Anonymous};
use crate::edits::{Draft, extract};
use crate::model::View;
use crate::project::loading::{Origin, load};
use crate::project::saving::{Destination, FileKind, Rewrite};
use crate::query::Intent;
use crate::text::{Edit, words};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    /// Which objects, such as 'IfcWall, storey="Level 2"' or a GlobalId
    selector: String,
    /// The model, an .ifczip archive, or - for standard input
    path: PathBuf,
    /// Replace all that could tell whose the model is, or where: names, texts, comments, GlobalIds and its place
    #[arg(long)]
    anonymous: bool,
    /// Write the new model to this file
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    encoding: ModelEncoding,
}

pub fn run(options: &Options) -> Result<u8, Refused> {
    let selector = selector::parse(&options.selector, std::slice::from_ref(&options.path))?;
    let original = load(Origin::of_path(&options.path), options.encoding.named)?;
    let view = View::new(&original.model);
    let chosen = selector::select_to(Intent::Write, &selector, &view, original.name(), &[])?;
    if chosen.is_empty() {
        return Err(format!("{}: the selector matches no object", original.name()).into());
    }
    let mut draft = Draft::new(&original.model);
    let extent = extract::keep_only(&mut draft, &chosen);
    let destination = named_file(&options.output).map_or(Destination::Stdout, |path| Destination::File(path.into()));
    let (mut result, mut account) = (rewriting::sound_result(&original, draft)?, Vec::new());
    if options.anonymous {
        let extracted = original.model.read_other(result.text.clone());
        let Anonymous { text, kept, replaced } =
            anonymous::of(&extracted).map_err(|cause| format!("{}: {cause}", original.name()))?;
        result = Rewrite::new(&original.source, vec![Edit::new(original.model.all(), text)]);
        rewriting::refuse_errors(original.name(), &result.new_errors_under_any_ids(&extracted)?)?;
        account.push(format!(
            "Replaced the header, the comments, the place on earth and {}.",
            words::count(replaced, "text")
        ));
        let kept = if kept.is_empty() { "none".to_owned() } else { Vec::from_iter(kept).join(", ") };
        account.push(format!("Kept the ids, the numbers, and these of the standard's words: {kept}."));
        account.push("Shapes and numbers can still identify a building, so look before you share it.".to_owned());
    }
    rewriting::write(&result, &destination, FileKind::Extract, &[])?;
    remark(&format!(
        "Extracted {}, with {} more that they need, in {}.",
        words::count(chosen.len(), "object"),
        extent.objects.saturating_sub(chosen.len()),
        words::count(extent.records, "record"),
    ));
    account.iter().for_each(|line| remark(line));
    Ok(0)
}
