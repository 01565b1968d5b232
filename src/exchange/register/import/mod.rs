//! Takes a table of documents, libraries or classifications into a model.
//!
//! First each row gets its entry, found or made. Then the cells that differ from what `list` would print are written:
//! attributes, the tree, and last what the entries are attached to.

mod attachments;
mod attributes;
mod entries;
mod headings;
mod known;
mod mentions;
mod systems;
mod targets;
mod tree;

pub use headings::headings;

use crate::edits::Draft;
use crate::exchange::Outcome;
use crate::exchange::register::rows::{Lister, Row};
use crate::exchange::register::{Layout, Register, cobie};
use crate::exchange::tables::Table;
use crate::model::{Instance, View};
use crate::schema::{TypeName, names::*};
use crate::text::words;
use foldhash::{HashMap, HashSet};
use headings::{Columns, Role};
use known::Known;

/// A document, library or system, which are wholes, or a reference or code, which are parts of one.
#[derive(Clone, Copy)]
struct Entry {
    id: u64,
    entity: TypeName,
    /// What a part belongs to: for a code, its system.
    whole: Option<u64>,
}

impl Entry {
    fn is_whole(self) -> bool {
        matches!(self.entity, IfcDocumentInformation | IfcLibraryInformation | IfcClassification)
    }
}

struct Import<'a, 'm> {
    draft: &'a mut Draft<'m>,
    view: &'a View<'a>,
    register: Register,
    table: &'a Table,
    columns: &'a Columns<'a>,
    outcome: Outcome,
    known: Known,
    /// The entry of each row, unless the row is refused.
    entries: Vec<Option<Entry>>,
    /// How `list` shows the model's entries that rows are about.
    listed: HashMap<u64, Row>,
    lister: Lister<'a>,
    /// The reference that stands for a whole new document.
    own_references: HashMap<u64, u64>,
    changed: HashSet<u64>,
    /// The numbers of new documents that no row has named.
    nameless: Vec<String>,
}

pub fn import(draft: &mut Draft, register: Register, table: &Table) -> Outcome {
    let view = draft.view();
    let mut outcome = Outcome::default();
    let columns = Columns::of(table, register, &mut outcome);
    if !outcome.causes.is_empty() {
        return outcome;
    }
    let mut import = Import {
        draft,
        view: &view,
        register,
        table,
        columns: &columns,
        known: Known::of(&view, register),
        outcome,
        entries: vec![None; table.row_count()],
        listed: HashMap::default(),
        lister: Lister::new(&view, None),
        own_references: HashMap::default(),
        changed: HashSet::default(),
        nameless: Vec::new(),
    };
    import.find_entries();
    import.write_attributes();
    import.write_tree();
    import.write_attachments();
    import.report();
    let mut outcome = import.outcome;
    // A cell that cannot be read is met by each step that asks for it.
    let mut seen = HashSet::default();
    outcome.causes.retain(|cause| seen.insert(cause.clone()));
    outcome
}

impl<'a> Import<'a, '_> {
    fn rows(&self) -> Vec<(usize, Entry)> {
        self.entries.iter().enumerate().filter_map(|(row, entry)| Some((row, (*entry)?))).collect()
    }

    fn stored(&self, id: u64) -> Option<Instance<'a>> {
        self.view.instance(id)
    }

    /// A cell that is neither empty nor `$`. One that cannot be read is noted as a cause.
    fn text(&mut self, role: impl Into<Role>, row: usize) -> Option<&'a str> {
        let column = self.columns.filled(role.into(), row).filter(|column| !column.is_unset(row))?;
        column.text(row).unwrap_or_else(|cause| {
            self.outcome.causes.push(cause);
            None
        })
    }

    fn is_unset(&self, role: impl Into<Role>, row: usize) -> bool {
        self.columns.filled(role.into(), row).is_some_and(|column| column.is_unset(row))
    }

    fn refuse(&mut self, role: impl Into<Role>, row: usize, cause: impl std::fmt::Display) {
        let place = self.columns.get(role.into()).map_or_else(|| self.table.place(row), |column| column.place(row));
        self.outcome.causes.push(format!("{place}: {cause}"));
    }

    /// Whether a cell is filled, and says something else than `list` does of this entry.
    fn is_news(&mut self, role: impl Into<Role>, row: usize, id: u64) -> bool {
        let role = role.into();
        let Some(column) = self.columns.filled(role, row) else { return false };
        let Some(it) = self.stored(id) else { return true };
        match role {
            Role::Listed(heading) => {
                let listed = self.listed.entry(id).or_insert_with(|| self.lister.row(it));
                [Layout::Records, Layout::Documents]
                    .iter()
                    .all(|&layout| !column.shows(row, &heading.value(listed, layout)))
            }
            Role::SheetName => false,
            Role::RowName => {
                let listed = self.listed.entry(id).or_insert_with(|| self.lister.row(it));
                let sheet = self.columns.filled(Role::SheetName, row);
                !listed.attached_to.iter().any(|object| {
                    let own_sheet = || self.view.instance(object.id).and_then(cobie::sheet_name).into();
                    column.shows(row, &object.name.clone().into())
                        && sheet.is_none_or(|sheet| sheet.shows(row, &own_sheet()))
                })
            }
            _ => !column.shows(row, &attributes::shown(it, role).into()),
        }
    }

    fn report(&mut self) {
        if !self.known.damaged.is_empty() {
            let ids = words::join(self.known.damaged.iter().map(|id| format!("#{id}")), "and");
            self.outcome.warnings.push(format!("no row can be about {ids}; `ifcls check` says why"));
        }
        if !self.nameless.is_empty() {
            self.outcome
                .warnings
                .push(format!("nothing gives a name to the new {}", words::join(&self.nameless, "and")));
        }
        self.outcome.summary = self.summary();
    }

    fn summary(&self) -> String {
        let ids = HashSet::from_iter(self.entries.iter().flatten().map(|entry| entry.id));
        let made = ids.iter().filter(|&&id| self.stored(id).is_none()).count();
        let changed = self.changed.iter().filter(|&&id| self.stored(id).is_some()).count();
        let same = ids.iter().filter(|&id| self.stored(*id).is_some() && !self.changed.contains(id)).count();
        format!(
            "Read {}: {made} new, {changed} changed, {same} unchanged.",
            words::count(self.table.row_count(), "row")
        )
    }
}
