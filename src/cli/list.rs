//! `ifcls list`: the register of a model's documents, libraries or classifications.

use super::{ModelEncoding, remark, table};
use crate::exchange::register::rows::Lister;
use crate::exchange::register::{Layout, Register, cobie, columns};
use crate::exchange::tables::Format;
use crate::ifc::register;
use crate::model::{Instance, View};
use crate::project::loading::{Loaded, Origin, load};
use crate::project::saving::FileRead;
use crate::project::{Project, absolute};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Options {
    register: Register,
    /// The model, or - for standard input.
    path: PathBuf,
    #[arg(long, value_enum, default_value = "records")]
    layout: Layout,
    /// The columns to print, such as Identification,Name,DocumentOwner
    #[arg(long, value_name = "FIELD,...", value_delimiter = ',')]
    columns: Vec<String>,
    #[command(flatten)]
    encoding: ModelEncoding,
    #[command(flatten)]
    output: table::Output,
}

pub fn run(options: &Options) -> Result<u8, String> {
    if options.layout != Layout::Records && options.register != Register::Documents {
        return Err(format!("this layout is for documents, not for {}", options.register.name()));
    }
    let path = options.path.display();
    let Loaded { source, model } = load(Origin::of_path(&options.path), options.encoding.named)?;
    let view = View::new(&model);
    let (mut entries, omission) = options.register.entries(&view);
    if let Some(omission) = omission {
        remark(&format!("ifcls: {path}: {omission}"));
    }
    if options.layout != Layout::Records {
        // A reference that belongs to no document is all that the model has of one.
        entries.retain(|&it| register::parent(it).is_none());
    }
    let project = Project::new(Default::default(), Some(&absolute(&options.path)));
    let lister = Lister::new(&view, if options.path == Path::new("-") { None } else { Some(&project) });
    write(options, &lister, &entries, &source.files)
}

fn write(options: &Options, lister: &Lister, entries: &[Instance], inputs: &[FileRead]) -> Result<u8, String> {
    let (format, has_own_columns) = (options.output.format(), !options.columns.is_empty());
    let columns = match options.layout {
        Layout::Cobie if has_own_columns => {
            return Err("COBie fixes its columns, so --columns does not go with it".into());
        }
        _ if has_own_columns => columns::named(options.register, &options.columns)?,
        layout => columns::usual(options.register, layout, format),
    };
    let is_brief = format == Format::Text && !has_own_columns;
    if entries.is_empty() && format == Format::Text {
        let notice = format!("No {} in {}\n", options.register.name(), options.path.display());
        return options.output.write_bytes(notice.as_bytes(), inputs);
    }
    let rows = || Vec::from_iter(entries.iter().map(|&it| lister.row(it)));
    let mut sheet = match options.layout {
        Layout::Cobie => cobie::sheet(entries),
        _ if format == Format::Json && !has_own_columns => {
            let json = serde_json::to_string_pretty(&rows()).map_err(|error| error.to_string())?;
            return options.output.write_bytes(format!("{json}\n").as_bytes(), inputs);
        }
        layout => columns::sheet(&rows(), &columns, layout, is_brief),
    };
    if is_brief {
        sheet.drop_empty_columns();
    }
    options.output.write(&sheet, inputs)
}
