//! A table of objects: each row changes the fields of one object.

use super::Outcome;
use super::cells::Cell;
use crate::edits::Draft;
use crate::edits::fields::{Editor, Operation, why_read_only};
use crate::exchange::tables::{Column, Headings, Table, plain};
use crate::ifc::fields::{Field, FieldError};
use crate::model::{Instance, View};
use crate::query::{property_named, respelt};
use crate::schema::names::*;
use crate::text::words::{self, quoted};
use foldhash::HashMap;
use std::borrow::Cow;
use std::cell::OnceCell;
use std::path::Path;

/// Other programs' headings for the GlobalId, as `plain` gives them.
const GLOBAL_ID_HEADINGS: [&str; 4] = ["GlobalId", "GUID", "IfcGUID", "IfcGlobalId"];

pub fn headings() -> Headings {
    let keys = [&GLOBAL_ID_HEADINGS[..], &["id"]].concat();
    Headings { keys, is_known: Box::new(|heading| field_of(heading).is_ok()) }
}

pub fn import(draft: &mut Draft, table: &Table, model_path: &Path) -> Result<Outcome, String> {
    let columns = table.columns();
    let view = draft.view();
    let mut outcome = Outcome::default();
    let layout = Layout::of(&columns, &view, &mut outcome.causes);
    let finder = Finder { view: &view, by_global_id: OnceCell::new() };
    let rows = layout.rows_for(table, model_path)?;

    let mut editor = Editor::new(draft);
    // An object may have several rows, as long as they agree.
    let mut written: HashMap<(u64, usize), usize> = HashMap::default();
    for &row in &rows {
        let object = match finder.object(&layout, table, row) {
            Ok(object) => object,
            Err(cause) => {
                outcome.causes.push(cause);
                continue;
            }
        };
        for (index, (column, field)) in layout.fields.iter().enumerate().filter(|(_, it)| !it.0.is_empty(row)) {
            let cell = Cell { column, row };
            let first_row = *written.entry((object.id(), index)).or_insert(row);
            let result = if first_row == row {
                write_cell(&mut editor, object, field, &cell)
            } else if column.text(first_row).ok() == column.text(row).ok() {
                Ok(())
            } else {
                Err(format!("row {} gives the same object another value", table.row_number(first_row)))
            };
            outcome.causes.extend(result.err().map(|cause| cell.placed(&cause)));
        }
        outcome.causes.extend(editor.verify(object).err().map(|cause| format!("{}: {cause}", table.place(row))));
    }
    let tally = editor.finish();
    outcome.summary =
        format!("Changed {} from {}.", words::count(tally.changed, "object"), words::count(rows.len(), "row"));
    outcome.warnings = tally.warnings;
    let has_work = layout.fields.iter().any(|(_, field)| why_read_only(field).is_none());
    if has_work {
        outcome.warnings.extend(layout.strangers.iter().map(|cause| format!("{cause}; the column is left out")));
    } else if layout.strangers.is_empty() {
        outcome.warnings.push("the table has no column that can be written".to_owned());
    } else {
        outcome.causes.extend(layout.strangers);
    }
    Ok(outcome)
}

fn write_cell(editor: &mut Editor, object: Instance, field: &Field, cell: &Cell) -> Result<(), String> {
    let present = field.read(object);
    let is_unset = cell.column.is_unset(cell.row);
    if is_unset && present.is_unset() || cell.column.shows(cell.row, &present.into()) {
        return Ok(());
    }
    editor.write(object, field, &[if is_unset { Operation::Unset } else { Operation::Set(cell) }])
}

fn field_of(heading: &str) -> Result<Field, FieldError> {
    if GLOBAL_ID_HEADINGS.iter().any(|known| plain(known) == plain(heading)) {
        return Ok(Field::Attribute(GlobalId));
    }
    // People write `Object Type` for ObjectType.
    Field::parse(heading).or_else(|error| Field::named(&plain(heading)).map_err(|_| error))
}

/// What the columns of a table are.
#[derive(Default)]
struct Layout<'a> {
    global_id: Option<&'a Column<'a>>,
    id: Option<&'a Column<'a>>,
    /// `query` writes it for several models.
    file: Option<&'a Column<'a>>,
    fields: Vec<(&'a Column<'a>, Field)>,
    /// The causes of columns such as remarks, whose headings are not even like a field.
    strangers: Vec<String>,
}

impl<'a> Layout<'a> {
    fn of(columns: &'a [Column<'a>], view: &View, causes: &mut Vec<String>) -> Layout<'a> {
        let mut layout = Layout::default();
        let mut seen: HashMap<Field, &str> = HashMap::default();
        for column in columns {
            if plain(column.heading) == "file" {
                layout.file = Some(column);
                continue;
            }
            let field = match field_of(column.heading) {
                Ok(field) => respelt(field, view),
                Err(error) => {
                    let cause = format!("{}: {error}", column.heading_place());
                    match property_named(column.heading, view) {
                        Some(property) => causes.push(format!("{cause}; did you mean {property}?")),
                        None if error.nearest.is_some() => causes.push(cause),
                        None => layout.strangers.push(cause),
                    }
                    continue;
                }
            };
            if let Some(earlier) = seen.insert(field.clone(), column.heading) {
                causes.push(format!("{}: the column {} is {field} too", column.heading_place(), quoted(earlier)));
                continue;
            }
            match field {
                Field::Attribute(GlobalId) => layout.global_id = Some(column),
                Field::Id => layout.id = Some(column),
                _ => layout.fields.push((column, field)),
            }
        }
        layout.fields.sort_by_key(|(_, field)| *field != Field::Type);
        layout
    }

    /// Of a table about several models, only the rows about this one.
    fn rows_for(&self, table: &Table, model_path: &Path) -> Result<Vec<usize>, String> {
        let all = 0..table.row_count();
        let Some(column) = self.file else { return Ok(all.collect()) };
        let file = |row: usize| column.text(row).ok().flatten().map(Path::new);
        let mut rows = Vec::from_iter(all.clone().filter(|&row| file(row) == Some(model_path)));
        if rows.is_empty() {
            rows.extend(all.filter(|&row| file(row).is_some_and(|file| file.file_name() == model_path.file_name())));
        }
        if rows.is_empty() {
            let place = column.heading_place();
            return Err(format!(
                "{place}: no row is about {}; without this column, all rows count",
                model_path.display()
            ));
        }
        Ok(rows)
    }
}

struct Finder<'a> {
    view: &'a View<'a>,
    by_global_id: OnceCell<HashMap<Cow<'a, str>, Vec<Instance<'a>>>>,
}

impl<'a> Finder<'a> {
    /// Ids change with each export, so beside a GlobalId an id only tells apart the objects that share it.
    fn object(&self, layout: &Layout, table: &Table, row: usize) -> Result<Instance<'a>, String> {
        let text_in =
            |column: Option<&Column>| column.map_or(Ok(None), |it| Ok::<_, String>(it.text(row)?.map(str::to_owned)));
        let (global_id, id) = (text_in(layout.global_id)?, text_in(layout.id)?);
        let by_id = id.as_ref().and_then(|id| self.view.instance(id.trim_start_matches('#').parse().ok()?));
        match (layout.global_id.zip(global_id), layout.id.zip(id)) {
            (Some((column, global_id)), _) => match self.with_global_id(&global_id) {
                [] => Err(format!(
                    "{}: the model has no object with the GlobalId {}",
                    column.place(row),
                    quoted(&global_id)
                )),
                &[only] => Ok(only),
                several => by_id.filter(|it| several.contains(it)).ok_or_else(|| {
                    let ids = words::join(several, "and");
                    format!("{}: {ids} have this GlobalId; add a column id to tell them apart", column.place(row))
                }),
            },
            (None, Some((column, id))) => by_id
                .ok_or_else(|| format!("{}: the model has no record with the id {}", column.place(row), quoted(&id))),
            (None, None) => Err(format!("{}: the row has neither a GlobalId nor an id", table.place(row))),
        }
    }

    fn with_global_id(&self, global_id: &str) -> &[Instance<'a>] {
        let index = self.by_global_id.get_or_init(|| {
            let mut index: HashMap<_, Vec<Instance>> = HashMap::default();
            for it in self.view.all(IfcRoot) {
                if let Some(global_id) = it.get(GlobalId).text() {
                    index.entry(global_id).or_default().push(it);
                }
            }
            index
        });
        index.get(global_id).map_or(&[], Vec::as_slice)
    }
}
