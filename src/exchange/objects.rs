//! A table of objects: each row changes the fields of one object.

use super::cells::Cell;
use super::{Outcome, Receiver};
use crate::edits::Draft;
use crate::edits::fields::{Editor, Operation, why_read_only};
use crate::exchange::tables::{Column, Headings, Table, plain};
use crate::ifc::fields::{Field, FieldError, FieldValue};
use crate::model::{Instance, View};
use crate::query::{property_named, respelt};
use crate::schema::names::*;
use crate::text::words::{self, quoted};
use foldhash::HashMap;
use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::path::Path;

/// Other programs' headings for the GlobalId, as `plain` gives them.
const GLOBAL_ID_HEADINGS: [&str; 4] = ["GlobalId", "GUID", "IfcGUID", "IfcGlobalId"];

pub fn headings() -> Headings {
    let keys = [&GLOBAL_ID_HEADINGS[..], &["id"]].concat();
    Headings { keys, is_known: Box::new(|heading| field_of(heading).is_ok()), sheets: &[], renamings: Vec::new() }
}

/// What IfcCSV writes where there is no value, and for the empty string.
const MARKS_FOR_NOTHING: [&str; 2] = ["N/A", "-"];

pub fn import(draft: &mut Draft, table: &Table, model: Receiver) -> Result<Outcome, String> {
    let columns = table.columns();
    let view = draft.view();
    let mut outcome = Outcome::default();
    let layout = Layout::of(&columns, &view, &mut outcome.causes);
    let finder = Finder { view: &view, by_global_id: OnceCell::new() };
    let rows = layout.rows_for(table, model)?;
    let mut found = Vec::new();
    for &row in &rows {
        let global_id = layout.global_id.and_then(|column| column.text(row).ok().flatten());
        let may_be_elsewhere = model.is_one_of_several && layout.file.is_none();
        match (finder.object(&layout, table, row), global_id) {
            (Ok(_), None) if may_be_elsewhere => outcome.causes.push(format!(
                "{}: an id is another record in each model; add a column GlobalId or file",
                table.place(row)
            )),
            (Ok(object), _) => found.push((row, object)),
            (Err(_), Some(global_id)) if may_be_elsewhere && finder.with_global_id(global_id).is_empty() => {}
            (Err(cause), _) => outcome.causes.push(cause),
        }
    }
    if model.is_one_of_several {
        let own = foldhash::HashSet::from_iter(found.iter().map(|&(row, _)| row));
        for &(row, object) in found.iter().filter(|_| layout.file.is_none()) {
            for (column, field) in table.filled_in(row).filter_map(|position| layout.fields.get(&position)) {
                let unit = field.unit_size(object).filter(|_| !column.is_unset(row));
                outcome.share.units.extend(unit.map(|unit| (column.place(row), unit)));
            }
        }
        for row in 0..table.row_count() {
            let cause = || format!("{}: the row is about an object of none of the models", table.place(row));
            outcome.share.note(row, "", (!own.contains(&row)).then(cause));
        }
    }
    let row_count = if model.is_one_of_several { found.len() } else { rows.len() };
    found.sort_by_key(|(_, object)| !object.is(IfcTypeObject));

    let mut import =
        Import { editor: Editor::new(draft), table, layout: &layout, rows: HashMap::default(), marks: 0, mangled: 0 };
    for (row, object) in found {
        outcome.causes.extend(import.write_row(row, object));
    }
    let (tally, refusals) = import.editor.finish();
    for (object, field, cause) in refusals {
        let (&position, (column, _)) =
            layout.fields.iter().find(|(_, it)| it.1 == field).expect("only columns are written");
        outcome.causes.push(Cell { column, row: import.rows[&(object, position)] }.placed(&cause));
    }
    outcome.summary =
        format!("Changed {} from {}.", words::count(tally.changed, "object"), words::count(row_count, "row"));
    outcome.warnings = tally.warnings;
    for (count, what) in [
        (import.marks, "N/A or - where there is no value"),
        (import.mangled, "what a spreadsheet makes of the present value, such as 12 of 0012"),
    ] {
        if count > 0 {
            outcome.warnings.push(format!("{} taken as unchanged, for holding {what}", words::count(count, "cell")));
        }
    }
    let has_work = layout.fields.values().any(|(_, field)| why_read_only(field).is_none());
    if has_work {
        outcome.warnings.extend(
            layout
                .strangers
                .iter()
                .map(|cause| format!("{cause}; the column is left out, unless `--column` names its field")),
        );
    } else if layout.strangers.is_empty() {
        outcome.warnings.push("the table has no column that can be written".to_owned());
    } else {
        outcome.causes.extend(layout.strangers.iter().cloned());
    }
    Ok(outcome)
}

struct Import<'a, 'd, 'm> {
    editor: Editor<'d, 'm>,
    table: &'a Table,
    layout: &'a Layout<'a>,
    /// The first row for each object and column. An object may have several, as long as they agree.
    rows: HashMap<(u64, usize), usize>,
    /// How many cells were taken as unchanged for each of two reasons.
    marks: usize,
    mangled: usize,
}

impl Import<'_, '_, '_> {
    /// It gives the causes of what cannot be written.
    fn write_row(&mut self, row: usize, object: Instance) -> Vec<String> {
        let mut cells = Vec::from_iter(
            self.table.filled_in(row).filter_map(|position| Some((position, self.layout.fields.get(&position)?))),
        );
        cells.sort_by_key(|(_, (_, field))| *field != Field::Type);
        let (mut causes, mut doubt) = (Vec::new(), self.layout.doubt_of_id(row, object));
        for (position, (column, field)) in cells {
            let (cell, first_row) = (Cell { column, row }, *self.rows.entry((object.id(), position)).or_insert(row));
            if first_row != row {
                if column.text(first_row).ok() != column.text(row).ok() {
                    causes.push(cell.placed(&format!(
                        "row {} gives the same object another value",
                        self.table.row_number(first_row)
                    )));
                }
                continue;
            }
            if self.is_unchanged(&cell, field.read(object)) {
                self.editor.keep(object, field);
                continue;
            }
            causes.extend(doubt.take());
            causes.extend(self.write_cell(&cell, object, field).err().map(|cause| cell.placed(&cause)));
        }
        causes.extend(self.editor.verify(object).err().map(|cause| format!("{}: {cause}", self.table.place(row))));
        causes
    }

    fn is_unchanged(&mut self, cell: &Cell, present: FieldValue) -> bool {
        let (column, row, is_blank) = (cell.column, cell.row, present.to_string().is_empty());
        if column.is_unset(row) && present.is_unset() {
            return true;
        }
        let present = present.into();
        if column.shows(row, &present) {
            return true;
        }
        let (is_mark, is_mangled) = (is_blank && is_mark(cell), column.shows_mangled(row, &present));
        self.marks += usize::from(is_mark);
        self.mangled += usize::from(is_mangled);
        is_mark || is_mangled
    }

    fn write_cell(&mut self, cell: &Cell, object: Instance, field: &Field) -> Result<(), String> {
        if is_mark(cell) {
            return Err(
                "N/A and - stand for no value, but the object has one; write $ to unset it, or empty the cell".into()
            );
        }
        let operation = if cell.column.is_unset(cell.row) { Operation::Unset } else { Operation::Set(cell) };
        self.editor.write(object, field, &[operation])
    }
}

fn is_mark(cell: &Cell) -> bool {
    matches!(cell.column.text(cell.row), Ok(Some(text)) if MARKS_FOR_NOTHING.contains(&text))
}

fn field_of(heading: &str) -> Result<Field, FieldError> {
    if GLOBAL_ID_HEADINGS.iter().any(|known| plain(known) == plain(heading)) {
        return Ok(Field::Attribute(GlobalId));
    }
    // People write `Object Type` for ObjectType.
    Field::parse(heading).or_else(|error| Field::named(&plain(heading)).map_err(|_| error))
}

/// A property of this name in the common set of an entity that the model has.
fn common_property(heading: &str, view: &View) -> Option<Field> {
    let mut sets = view.schema.standard_sets().iter().filter(|set| set.name.ends_with("Common"));
    sets.find_map(|set| {
        let property = set.properties.iter().find(|property| plain(property.name) == plain(heading))?;
        set.applies_to.iter().find(|&&(entity, _)| view.first(entity).is_some_and(|it| it.is(IfcElement)))?;
        Some(Field::Property { set: set.name.to_owned(), name: property.name.to_owned() })
    })
}

/// What the columns of a table are.
#[derive(Default)]
struct Layout<'a> {
    global_id: Option<&'a Column<'a>>,
    id: Option<&'a Column<'a>>,
    /// `query` writes it for several models.
    file: Option<&'a Column<'a>>,
    entity: Option<&'a Column<'a>>,
    /// By the position of the column.
    fields: BTreeMap<usize, (&'a Column<'a>, Field)>,
    /// The causes of columns such as remarks, whose headings are not even like a field.
    strangers: Vec<String>,
}

impl<'a> Layout<'a> {
    fn of(columns: &'a [Column<'a>], view: &View, causes: &mut Vec<String>) -> Layout<'a> {
        let mut layout = Layout::default();
        let mut seen: HashMap<Field, &str> = HashMap::default();
        for (position, column) in columns.iter().enumerate() {
            if plain(column.heading) == "file" {
                layout.file = Some(column);
                continue;
            }
            let field = match field_of(column.heading) {
                Ok(field) => respelt(field, view),
                Err(error) => {
                    let cause = format!("{}: {error}", column.heading_place());
                    match property_named(column.heading, view).or_else(|| common_property(column.heading, view)) {
                        Some(property) => causes.push(format!("{cause}; did you mean {property}?")),
                        None if error.nearest.is_some()
                            || column.heading.contains('.') && !column.heading.ends_with('.') =>
                        {
                            causes.push(cause)
                        }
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
                _ => _ = layout.fields.insert(position, (column, field)),
            }
        }
        layout.entity = layout.fields.values().find(|(_, field)| *field == Field::Entity).map(|(column, _)| *column);
        layout
    }

    /// A client's table often has a column ID of its own, with numbers that some record has by chance.
    fn doubt_of_id(&self, row: usize, object: Instance) -> Option<String> {
        let text_in = |column: Option<&Column<'a>>| column?.text(row).ok().flatten();
        let is_entity = |text: &str| text.eq_ignore_ascii_case(object.entity.name.as_str());
        let id = text_in(self.id).filter(|id| !id.starts_with('#'))?;
        if text_in(self.global_id).is_some() || text_in(self.entity).is_some_and(is_entity) {
            return None;
        }
        let place = self.id?.place(row);
        Some(format!(
            "{place}: {id} may be a number of the table's own; write #{id} if the record is meant, or add a column GlobalId or entity"
        ))
    }

    /// Of a table about several models, only the rows about this one.
    fn rows_for(&self, table: &Table, model: Receiver) -> Result<Vec<usize>, String> {
        let all = 0..table.row_count();
        let Some(column) = self.file else { return Ok(all.collect()) };
        if model.is_one_of_several {
            let mut rows = Vec::new();
            for row in all {
                let is_named = column.text(row)?.map_or(Ok(false), |name| model.is_named(name));
                rows.extend(is_named.map_err(|cause| format!("{}: {cause}", column.place(row)))?.then_some(row));
            }
            return Ok(rows);
        }
        let (model_path, file) = (model.path, |row: usize| column.text(row).ok().flatten().map(Path::new));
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
