//! `ifcls list`: the register of a model's documents, libraries or classifications.

mod rows;
mod tables;

use super::inputs::Input;
use super::{output, print, remark, source};
use crate::checks::structure::foreign_format;
use crate::ifc;
use crate::model::{EntitySet, Purpose, View};
use crate::schema::{TypeName, names::*};
use crate::text::words;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Options {
    register: Register,
    /// The model, or - for standard input.
    path: PathBuf,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Register {
    Documents,
    Libraries,
    Classifications,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Csv,
    Json,
}

impl Register {
    fn name(self) -> &'static str {
        match self {
            Register::Documents => "documents",
            Register::Libraries => "libraries",
            Register::Classifications => "classifications",
        }
    }

    fn entities(self) -> &'static [TypeName] {
        match self {
            Register::Documents => &[IfcDocumentInformation, IfcDocumentReference],
            Register::Libraries => &[IfcLibraryInformation, IfcLibraryReference],
            Register::Classifications => &[IfcClassification, IfcClassificationReference, IfcClassificationItem],
        }
    }
}

pub fn run(options: &Options) -> Result<u8, String> {
    let path = options.path.display();
    let input =
        Input { path: options.path.clone(), is_stdin: options.path == Path::new("-"), config: Default::default() };
    let text = source::read(&input).map_err(|error| format!("{path}: {error}"))?.text;
    if let Some(format) = foreign_format(text.chars()) {
        return Err(format!("{path}: {}", format.0));
    }
    let model = ifc::read(text, Purpose::Reading);
    if model.schema.is_none() {
        return Err(format!("{path}: FILE_SCHEMA names no IFC release"));
    }
    let view = View::new(&model);
    let entities = EntitySet::from_iter(options.register.entities().iter().copied());
    let (mut rows, mut unreadable) = (Vec::new(), Vec::new());
    for place in model.places_of(entities, model.block_ids().iter().copied()) {
        match view.at(place).filter(|it| it.is_well_formed()) {
            Some(it) => rows.push(rows::row(it)),
            None => unreadable.push(format!("#{}", model.statement(place).id)),
        }
    }
    if !unreadable.is_empty() {
        remark(&format!("ifcls: {path}: left out {}; `ifcls check` says why", words::join(unreadable, "and")));
    }
    match options.format {
        Format::Text if rows.is_empty() => print(format!("No {} in {path}\n", options.register.name()).as_bytes()),
        Format::Text => print(output::disarmed(&tables::text(&rows)).as_bytes()),
        Format::Csv => print(&tables::csv(&rows).map_err(|error| error.to_string())?),
        Format::Json => {
            let json = serde_json::to_string_pretty(&rows).map_err(|error| error.to_string())?;
            print(output::disarmed_json(&format!("{json}\n")).as_bytes())
        }
    }
}
