//! `ifcls query`: a table of the objects that a selector finds.

use super::{ModelEncoding, TROUBLE, complain, folders, selector, table, warn};
use crate::exchange::tables::{Cells, Sheet, Value};
use crate::ifc::fields::Field;
use crate::model::{Instance, Model, View};
use crate::project::loading::{Origin, load_of_any_schema};
use crate::project::saving::{FileKind, FileRead};
use crate::query::{Column, Selector};
use indexmap::{IndexMap, IndexSet};
use rayon::prelude::*;
use std::cmp::Reverse;
use std::path::PathBuf;

const DEFAULT_COLUMNS: &str = "id,entity,GlobalId,Name,storey";

#[derive(clap::Args)]
pub struct Options {
    /// Such as 'IfcWall, Pset_WallCommon.FireRating=NULL'.
    selector: String,
    /// Models, folders of them, or - for standard input.
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Attributes, properties as Set.Name or Set.*, and id, entity, type, storey, container, parent, location,
    /// material, classification, document, library, group, x, y, z and rotation. * stands for all attributes.
    #[arg(long, value_name = "FIELD,...", default_value = DEFAULT_COLUMNS)]
    columns: Vec<String>,
    /// Count the objects for each value of a field.
    #[arg(long, value_name = "FIELD", conflicts_with = "columns")]
    count_by: Option<String>,
    /// With --count-by, count over all models together.
    #[arg(long, requires = "count_by")]
    total: bool,
    #[command(flatten)]
    encoding: ModelEncoding,
    #[command(flatten)]
    output: table::Output,
}

/// What one model adds to the table.
struct Part {
    file: String,
    /// For each column that was asked for, the headings that it stands for in this model.
    headings: Vec<Vec<String>>,
    rows: Vec<Cells>,
    /// That of the first column, if it is a measure.
    unit_size: Option<f64>,
}

pub fn run(options: &Options) -> Result<u8, String> {
    let selector = selector::parse(&options.selector, &options.paths)?;
    let columns = columns(options)?;
    let (paths, mut problems) = folders::models(&options.paths);
    let mut parts = Vec::new();
    // A model that cannot be read is not replaced either.
    let mut files = Vec::from_iter(paths.iter().map(|path| FileRead::now(path, FileKind::Model)));
    for path in &paths {
        match load_of_any_schema(Origin::of_path(path), options.encoding.named) {
            Ok(loaded) => {
                parts.push(part(&loaded.model, loaded.name().to_owned(), &selector, &columns));
                files.extend(loaded.source.files);
            }
            Err(error) => problems.push(error.into()),
        }
    }
    for problem in &problems {
        complain(problem);
    }
    if parts.is_empty() {
        return Ok(TROUBLE);
    }
    if parts.iter().all(|part| part.rows.is_empty()) {
        warn("no object matches the selector");
    }
    if options.total {
        let units = Vec::from_iter(parts.iter().filter_map(|part| Some((&part.file, part.unit_size?))));
        if let Some((other, _)) = units.iter().find(|(_, unit)| *unit != units[0].1) {
            return Err(format!(
                "{} and {other} have different units for that field; count without --total",
                units[0].0
            ));
        }
        let rest = Vec::from_iter(parts.drain(1..).flat_map(|part| part.rows));
        parts[0].rows.extend(rest);
    }
    for part in parts.iter_mut().filter(|_| options.count_by.is_some()) {
        part.headings.push(vec!["count".to_owned()]);
        part.rows = counted(part.rows.iter().map(|row| row.get(0).clone()));
    }
    let has_file_column = !options.total && (options.paths.len() > 1 || options.paths[0].is_dir());
    options.output.write(&joined(parts, has_file_column), &files)?;
    Ok(if problems.is_empty() { 0 } else { TROUBLE })
}

fn columns(options: &Options) -> Result<Vec<Column>, String> {
    if let Some(text) = &options.count_by {
        return match Column::parse_list(text).map_err(|problem| format!("--count-by: {problem}"))? {
            columns if columns.len() == 1 && columns[0].field().is_some() => Ok(columns),
            _ => Err("--count-by takes one field".to_owned()),
        };
    }
    let mut columns = Vec::new();
    for list in &options.columns {
        columns.extend(Column::parse_list(list).map_err(|problem| format!("--columns: {problem}"))?);
    }
    if columns.is_empty() { Err("--columns names no field".to_owned()) } else { Ok(columns) }
}

fn part(model: &Model, file: String, selector: &Selector, columns: &[Column]) -> Part {
    let view = View::new(model);
    let objects = selector::select(selector, &view, &file);
    for warning in columns.iter().filter_map(|column| column.warning(&objects, &view)) {
        warn(&format!("{file}: {warning}"));
    }

    let fields = Vec::from_iter(columns.iter().map(|column| column.fields(&objects)));
    let headings = |(column, fields): (&Column, &Vec<Field>)| match column.field() {
        Some(_) => vec![column.heading.clone()],
        None => fields.iter().map(Field::to_string).collect(),
    };
    let headings = Vec::from_iter(columns.iter().zip(&fields).map(headings));
    let row = |it: Instance| {
        let (mut cells, mut start) = (Vec::new(), 0);
        for (column, fields) in columns.iter().zip(&fields) {
            cells.extend(column.read(it, fields).into_iter().map(|(position, value)| (start + position, value.into())));
            start += fields.len();
        }
        Cells::placed(cells)
    };
    let places = Vec::from_iter(objects.iter().map(|it| it.place));
    let rows = places.par_iter().map_init(|| View::new(model), |view, &place| view.at(place).map(row));
    let unit_size = columns[0].field().and_then(|field| objects.iter().find_map(|&object| field.unit_size(object)));
    Part { file, headings, unit_size, rows: rows.flatten_iter().collect() }
}

/// Each value with the number of objects that have it, the most frequent first. An object with several values counts
/// for each of them.
fn counted(values: impl Iterator<Item = Value>) -> Vec<Cells> {
    let mut counts: IndexMap<(bool, String), (Value, i64)> = IndexMap::new();
    for value in values {
        let own = match value {
            Value::List(several) if several.is_empty() => vec![Value::Empty],
            Value::List(several) => several,
            one => vec![one],
        };
        let distinct: IndexMap<_, _> = own.into_iter().map(|it| ((it == Value::Empty, it.to_string()), it)).collect();
        for (key, value) in distinct {
            counts.entry(key).or_insert((value, 0)).1 += 1;
        }
    }
    counts.sort_by_cached_key(|key, (_, count)| (Reverse(*count), key.clone()));
    counts.into_values().map(|(value, count)| Cells::from_iter([value, Value::Integer(count)])).collect()
}

/// One table, with each heading once. `Set.*` may stand for other properties in each model.
fn joined(parts: Vec<Part>, has_file_column: bool) -> Sheet {
    let mut headings = IndexSet::new();
    if has_file_column {
        headings.insert("file".to_owned());
    }
    for column in 0..parts[0].headings.len() {
        let mut of_column = Vec::from_iter(parts.iter().flat_map(|part| &part.headings[column]));
        if parts.len() > 1 {
            of_column.sort();
        }
        headings.extend(of_column.into_iter().cloned());
    }
    let mut rows = Vec::new();
    for part in parts {
        let positions = Vec::from_iter(part.headings.iter().flatten().filter_map(|own| headings.get_index_of(own)));
        for cells in part.rows {
            let mut row = Vec::from_iter(cells.into_placed().map(|(own, value)| (positions[own], value)));
            if has_file_column {
                row.insert(0, (0, Value::Text(part.file.clone())));
            }
            rows.push(Cells::placed(row));
        }
    }
    Sheet { name: None, headings: headings.into_iter().collect(), rows }
}
