//! `ifcls show`: records as trees of all that they are made of.

use super::{ModelEncoding, output, print, selector, warn};
use crate::ide::tree::{MAX_DEPTH, Node, Trees};
use crate::model::View;
use crate::project::loading::{Origin, load_of_any_schema};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    /// Which records, such as '#12', a GlobalId, or 'IfcWall, Name=North'
    selector: String,
    /// The model, an .ifczip archive, or - for standard input
    path: PathBuf,
    /// Unfold only so many levels of records below each; 0 gives its own attributes
    #[arg(long, value_name = "N", default_value_t = MAX_DEPTH)]
    depth: usize,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    encoding: ModelEncoding,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn run(options: &Options) -> Result<u8, String> {
    let selector = selector::parse(&options.selector, std::slice::from_ref(&options.path))?;
    let loaded = load_of_any_schema(Origin::of_path(&options.path), options.encoding.named)?;
    let (view, mut trees) = (View::new(&loaded.model), Trees::new(options.depth));
    let roots = Vec::from_iter(selector::select(&selector, &view, loaded.name()).into_iter().map(|it| trees.of(it)));
    if roots.is_empty() {
        warn("no record matches the selector");
    }
    match options.format {
        Format::Text => {
            let text = |root: &Node| String::from_iter(root.lines().into_iter().map(|line| line.text + "\n"));
            print(output::disarmed(&Vec::from_iter(roots.iter().map(text)).join("\n")).as_bytes())
        }
        Format::Json => {
            let json = serde_json::to_string(&roots).map_err(|error| error.to_string())? + "\n";
            print(output::disarmed_json(&json).as_bytes())
        }
    }
}
