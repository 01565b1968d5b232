//! Which document a row of another program's COBie sheet is about.
//!
//! There ExtIdentifier is the id of what ExtObject names, mostly a type, and Reference is whatever the maker calls the
//! paper. So a document is known by its association, or else by its name and file.

use super::headings::Role;
use super::known::{Key, folded};
use super::targets::Targets;
use super::{Entry, Import};
use crate::edits::register::documents;
use crate::exchange::register::columns::Heading;
use crate::exchange::register::{cobie, rows};
use crate::ifc::libraries::trimmed;
use crate::ifc::register;
use crate::model::Instance;
use crate::schema::names::*;
use crate::text::words::quoted;
use foldhash::HashMap;

impl<'a> Import<'a, '_> {
    pub(super) fn find_in_cobie(&mut self, rows: &[usize]) {
        let targets = Targets::new(self.view);
        let mut made: HashMap<(&str, Option<String>), Entry> = HashMap::default();
        for &row in rows {
            let Some(name) = self.text(Heading::Name, row) else {
                self.refuse(Heading::Name, row, "a document needs a name");
                continue;
            };
            let (file, reference) = (self.location(row), self.text(Role::Reference, row));
            let stored = self
                .cited_document(row, &targets)
                .or_else(|| self.document_named(row, name, file.as_deref(), &targets));
            let entry = match (
                stored.filter(|it| self.known.entries.contains_key(&it.id())),
                made.get(&(name, file.clone())),
            ) {
                (Some(it), _) => self.known.entry(it.id()),
                (None, Some(&entry)) => entry,
                (None, None) => *made.entry((name, file)).or_insert(self.new_from_cobie(name, reference)),
            };
            self.entries[row] = Some(entry);
            let has_it = |number: &str| self.known.with_key(&Key::Whole(number.to_owned())).contains(&entry.id);
            if let Some(lost) = reference.filter(|&reference| !has_it(reference)) {
                let place = self.columns.get(Role::Reference).map(|column| column.place(row)).unwrap_or_default();
                self.outcome
                    .left_out
                    .push(format!("{place}: {} is not kept, as the document has another number", quoted(lost)));
            }
        }
    }

    /// The record that ExtIdentifier names.
    pub(super) fn external_record(&self, row: usize, targets: &Targets<'a>) -> Option<Instance<'a>> {
        let global_id = self.columns.get(Heading::Identification.into())?.text(row).ok()??;
        if self.columns.is_foreign(row) { targets.with_global_id(global_id) } else { None }
    }

    fn cited_document(&self, row: usize, targets: &Targets<'a>) -> Option<Instance<'a>> {
        let entry = self.external_record(row, targets)?.get(RelatingDocument).instance()?;
        Some(register::parent(entry).unwrap_or(entry))
    }

    /// Many types have a document called Product data. One with another file is the same only if it is the object's.
    fn document_named(
        &mut self,
        row: usize,
        name: &str,
        file: Option<&str>,
        targets: &Targets<'a>,
    ) -> Option<Instance<'a>> {
        let objects = self.text(Role::RowName, row).map(|name| targets.on_sheet(self.text(Role::SheetName, row), name));
        let objects = objects.unwrap_or_default();
        let reference = self.text(Role::Reference, row);
        let rank = |it: Instance| {
            let own_file = register::location_holder(it).and_then(rows::readable_path);
            let has_number = reference.is_some() && trimmed(register::identification(it)).as_deref() == reference;
            let is_of_object =
                matches!(register::all_attached_to(it)[..], [only] if objects == [cobie::with_a_row(only)]);
            let may_have_file = own_file.is_none() || file.is_none();
            let likeness = [own_file.as_deref() == file, has_number, is_of_object, may_have_file];
            if likeness.contains(&true) { Some((likeness, register::superseded_by(it).is_empty())) } else { None }
        };
        let named = self.known.by_name.get(&folded(name))?.iter().filter_map(|&id| self.stored(id));
        named.filter_map(|it| Some((rank(it)?, it))).max_by_key(|(rank, _)| *rank).map(|(_, it)| it)
    }

    /// Its number is the Reference, or if another has that, its name.
    fn new_from_cobie(&mut self, name: &str, reference: Option<&str>) -> Entry {
        let first = reference.into_iter().chain([name]).map(str::to_owned);
        let mut numbers = first.chain((2..).map(|count| format!("{name} ({count})")));
        let number =
            numbers.find(|number| self.known.with_key(&Key::Whole(number.clone())).is_empty()).unwrap_or_default();
        let entry = Entry {
            id: documents::new_with_reference(self.draft, &number, name),
            entity: IfcDocumentInformation,
            whole: None,
        };
        self.known.add(entry, Key::Whole(number), [None, None, Some(name.to_owned())]);
        entry
    }
}
