//! `ifcls list`: the register of the documents, libraries or classifications.

use super::{ModelEncoding, folders, remark, table};
use crate::exchange::register::joint::{self, Joint};
use crate::exchange::register::rows::{Lister, Row};
use crate::exchange::register::{Layout, Register, cobie, columns};
use crate::exchange::tables::{Format, Sheet};
use crate::ifc::register;
use crate::model::{Instance, View};
use crate::project::loading::{Loaded, Origin, load};
use crate::project::saving::FileRead;
use crate::project::{Project, absolute};
use crate::text::words;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Options {
    register: Register,
    /// Models, folders of them, or - for standard input. Several give one register
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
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
    let (paths, are_several) = folders::all_models(&options.paths).map_err(|problems| problems.join("\n"))?;
    let (mut rows, mut joint, mut cobie_sheet, mut inputs) =
        (Vec::new(), Joint::default(), cobie::sheet(&[]), Vec::new());
    for path in &paths {
        let Loaded { source, model } = load(Origin::of_path(path), options.encoding.named)?;
        inputs.extend(source.files);
        let view = View::new(&model);
        let entries = entries(options, &view, path);
        if options.layout == Layout::Cobie {
            cobie_sheet.rows.extend(cobie::sheet(&entries).rows);
            continue;
        }
        let project = Project::new(Default::default(), Some(&absolute(path)));
        let lister = Lister::new(&view, if path == Path::new("-") { None } else { Some(&project) });
        for row in entries.into_iter().map(|it| lister.row(it)) {
            if are_several { joint.add(options.register, path, row) } else { rows.push(row) }
        }
    }
    if are_several {
        rows = joint.into_rows();
        let mut seen = foldhash::HashSet::default();
        cobie_sheet
            .rows
            .retain(|row| seen.insert(row.clone().into_placed().map(|(_, it)| it.to_string()).collect::<Vec<_>>()));
    }
    write(options, &rows, cobie_sheet, are_several, &inputs)
}

fn entries<'a>(options: &Options, view: &'a View<'a>, path: &Path) -> Vec<Instance<'a>> {
    let (mut entries, omission) = options.register.entries(view);
    if let Some(omission) = omission {
        remark(&format!("ifcls: {}: {omission}", path.display()));
    }
    if options.layout != Layout::Records {
        // A reference that belongs to no document is all that the model has of one.
        entries.retain(|&it| register::parent(it).is_none());
    }
    entries
}

fn write(options: &Options, rows: &[Row], cobie: Sheet, are_several: bool, inputs: &[FileRead]) -> Result<u8, String> {
    let (format, has_own_columns) = (options.output.format(), !options.columns.is_empty());
    let columns = match options.layout {
        Layout::Cobie if has_own_columns => {
            return Err("COBie fixes its columns, so --columns does not go with it".into());
        }
        _ if has_own_columns => columns::named(options.register, &options.columns)?,
        layout if are_several => joint::usual_columns(options.register, layout, format),
        layout => columns::usual(options.register, layout, format),
    };
    let is_brief = format == Format::Text && !has_own_columns;
    if rows.is_empty() && cobie.rows.is_empty() && format == Format::Text {
        let paths = words::join(options.paths.iter().map(|path| path.display()), "and");
        return options.output.write_bytes(format!("No {} in {paths}\n", options.register.name()).as_bytes(), inputs);
    }
    let mut sheet = match options.layout {
        Layout::Cobie => cobie,
        _ if format == Format::Json && !has_own_columns => {
            let json = serde_json::to_string_pretty(rows).map_err(|error| error.to_string())?;
            return options.output.write_bytes(format!("{json}\n").as_bytes(), inputs);
        }
        layout => columns::sheet(rows, &columns, layout, is_brief),
    };
    if is_brief {
        sheet.drop_empty_columns();
    }
    options.output.write(&sheet, inputs)
}
