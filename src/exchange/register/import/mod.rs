//! Takes a table of documents, libraries or classifications into a model.
//!
//! First each row gets its entry, found or made. Then the cells that differ from what `list` would print are written:
//! attributes, the tree, and last what the entries are attached to.

mod attachments;
mod attributes;
mod cobie_rows;
mod entries;
mod headings;
mod known;
mod mentions;
mod models;
mod passing;
mod succession;
mod systems;
mod targets;
mod tree;

pub use headings::{heading_for, headings};

use crate::edits::Draft;
use crate::exchange::register::columns::Heading;
use crate::exchange::register::rows::{Lister, Row};
use crate::exchange::register::{Layout, Register, cobie};
use crate::exchange::tables::{Table, Value};
use crate::exchange::{Outcome, Receiver};
use crate::ifc::register;
use crate::model::{Instance, View};
use crate::schema::{TypeName, names::*};
use crate::text::words;
use foldhash::{HashMap, HashSet};
use headings::{Columns, Role};
use known::Known;
use succession::Succession;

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
    model: Receiver<'a>,
    columns: &'a Columns<'a>,
    outcome: Outcome,
    known: Known,
    /// The entry of each row, unless the row is refused.
    entries: Vec<Option<Entry>>,
    /// How `list` shows the model's entries that rows are about.
    listed: HashMap<u64, Row>,
    lister: Lister<'a>,
    /// The documents and successors that the table has tied.
    successions: Vec<Succession>,
    /// The numbers of the rows that head a section or give a total.
    passed_over: Vec<usize>,
    /// The folder that a row's relative locations count from, where that is not the model's, and the model's own.
    folders: HashMap<usize, [std::path::PathBuf; 2]>,
    changed: HashSet<u64>,
    /// The numbers of new documents that no row has named.
    nameless: Vec<(u64, String)>,
}

pub fn import(draft: &mut Draft, register: Register, table: &Table, model: Receiver) -> Outcome {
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
        model,
        columns: &columns,
        known: Known::of(&view, register),
        outcome,
        entries: vec![None; table.row_count()],
        listed: HashMap::default(),
        lister: Lister::new(&view, None),
        successions: Vec::new(),
        passed_over: Vec::new(),
        folders: HashMap::default(),
        changed: HashSet::default(),
        nameless: Vec::new(),
    };
    import.find_entries();
    import.write_attributes();
    import.write_tree();
    let attached = import.write_attachments();
    import.hand_over(attached);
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
        let shows = |value: Value| column.shows(row, &value) || column.shows_mangled(row, &value);
        let files = || register::with_references(it).into_iter().map(cobie::directory_and_file);
        match role {
            Role::Listed(Heading::Created) if self.columns.is_cobie && shows(cobie::Origin::of(it).date.into()) => {
                false
            }
            Role::Listed(Heading::Further(DocumentOwner))
                if self.columns.is_cobie && shows(cobie::Origin::of(it).author.into()) =>
            {
                false
            }
            Role::Listed(heading) => {
                let listed = self.listed.entry(id).or_insert_with(|| self.lister.row(it));
                ![Layout::Records, Layout::Documents].into_iter().any(|layout| shows(heading.value(listed, layout)))
            }
            Role::SheetName => false,
            Role::RowName => {
                let listed = self.listed.entry(id).or_insert_with(|| self.lister.row(it));
                let sheet = self.columns.filled(Role::SheetName, row);
                let objects = listed.attached_to.iter().filter_map(|object| self.view.instance(object.id));
                !objects.flat_map(|object| [object, cobie::with_a_row(object)]).any(|object| {
                    shows(object.get(Name).text().as_deref().into())
                        && sheet.is_none_or(|sheet| sheet.shows(row, &cobie::sheet_name(object).into()))
                })
            }
            Role::Directory => !files().any(|(directory, _)| shows(directory.into())),
            Role::File => !files().any(|(_, file)| shows(file.into())),
            Role::Reference | Role::Unread => false,
        }
    }

    fn report(&mut self) {
        let has_new = self.entries.iter().flatten().any(|entry| self.stored(entry.id).is_none());
        if has_new && !self.known.damaged.is_empty() {
            let ids = words::join(self.known.damaged.iter().map(|id| format!("#{id}")), "and");
            self.outcome
                .causes
                .push(format!("{ids} cannot be read, so a new entry may be its double; `ifcls check` says why"));
        }
        if !self.passed_over.is_empty() {
            let (count, numbers) = (words::count(self.passed_over.len(), "row"), words::join(&self.passed_over, "and"));
            self.outcome.left_out.push(format!("passed over {count} of a section or a total: {numbers}"));
        }
        if !self.nameless.is_empty() {
            self.outcome.warnings.push(format!(
                "nothing gives a name to the new {}",
                words::join(self.nameless.iter().map(|(_, number)| number), "and")
            ));
        }
        self.warn_of_rival_revisions();
        self.outcome.summary = self.summary();
    }

    fn warn_of_rival_revisions(&mut self) {
        let tells_succession =
            [Heading::Supersedes, Heading::SupersededBy].iter().any(|&it| self.columns.get(it.into()).is_some());
        let numbers = self.known.numbers_with_several_revisions(|id| self.stored(id).is_none());
        if self.register == Register::Documents && !tells_succession && !numbers.is_empty() {
            self.outcome.warnings.push(format!(
                "the revisions of {} are documents of their own now; a column Supersedes says which replaces which",
                words::join(numbers.into_iter().map(words::quoted), "and")
            ));
        }
    }

    fn summary(&self) -> String {
        let ids = HashSet::from_iter(self.entries.iter().flatten().map(|entry| entry.id));
        let made = ids.iter().filter(|&&id| self.stored(id).is_none()).count();
        let changed = self.changed.iter().filter(|&&id| self.stored(id).is_some()).count();
        let same = ids.iter().filter(|&id| self.stored(*id).is_some() && !self.changed.contains(id)).count();
        format!(
            "Read {}: {made} new, {changed} changed, {same} unchanged.",
            words::count(self.table.row_count() - self.passed_over.len(), "row")
        )
    }
}
