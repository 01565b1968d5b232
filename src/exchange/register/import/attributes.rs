//! Writes the cells that stand for attributes.

use super::headings::Role;
use super::{Entry, Import};
use crate::edits::register::{documents, revisions, values};
use crate::exchange::register::columns::Heading;
use crate::exchange::register::{Register, rows};
use crate::exchange::tables::{Column, plain};
use crate::ifc::fields::split_quoted;
use crate::ifc::libraries::trimmed;
use crate::ifc::{locations, media_types, register};
use crate::model::Instance;
use crate::schema::{AttrName, Attribute, Type, TypeName, names::*};
use crate::syntax::strings;
use crate::text::words::{self, quoted};
use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;

/// The attribute that a column stands for in an entity.
fn attribute_for(role: Role, entity: &'static crate::schema::Entity) -> Option<&'static Attribute> {
    names_for(&role).iter().find_map(|&name| entity.attribute(name))
}

fn names_for(role: &Role) -> &[AttrName] {
    match role {
        Role::Listed(Heading::Further(name)) => std::slice::from_ref(name),
        Role::Listed(Heading::Identification) => &[Identification, DocumentId, ItemReference],
        Role::Listed(Heading::Name) => &[Name, Title],
        Role::Listed(Heading::Revision) => &[Revision, Version, Edition],
        Role::Listed(Heading::Status) => &[Status],
        Role::Listed(Heading::Created) => &[CreationTime],
        Role::Listed(Heading::Revised) => &[LastRevisionTime, VersionDate, EditionDate],
        Role::Listed(Heading::ValidFrom) => &[ValidFrom],
        Role::Listed(Heading::ValidUntil) => &[ValidUntil],
        Role::Listed(Heading::Description) => &[Description],
        _ => &[],
    }
}

/// The texts between semicolons. One in double quotes may be any text.
fn members_of(mut text: &str) -> Vec<String> {
    let mut members = Vec::new();
    loop {
        text = text.trim_start_matches(|c: char| c == ';' || c.is_whitespace());
        if text.is_empty() {
            return members;
        }
        let (bare, after) = text.split_once(';').unwrap_or((text, ""));
        let (member, rest) = split_quoted(text).unwrap_or_else(|| (bare.trim_end().to_owned(), after));
        members.push(member);
        text = rest;
    }
}

/// What earlier rows have said of each value of a record.
struct Said<'t> {
    /// The records that several rows are about, or the whole of. No other new one can be contradicted.
    shared: HashSet<u64>,
    values: HashMap<(u64, Role), (&'t str, usize)>,
}

impl Said<'_> {
    fn nothing_by(rows: &[(usize, Entry)]) -> Self {
        let mut seen = HashSet::default();
        let repeated = rows.iter().map(|(_, entry)| entry.id).filter(|&id| !seen.insert(id));
        let wholes = rows.iter().filter_map(|(_, entry)| entry.whole);
        Said { shared: repeated.chain(wholes).collect(), values: HashMap::default() }
    }
}

impl<'a> Import<'a, '_> {
    pub(super) fn write_attributes(&mut self) {
        let rows = self.rows();
        let mut said = Said::nothing_by(&rows);
        let mut files_of_references = HashSet::default();
        for &(row, entry) in &rows {
            if let Some(whole) = entry.whole {
                files_of_references.extend(self.location(row).map(|location| (whole, location)));
            }
        }
        let takes_status = self.takes_statuses(&rows);
        for (row, entry) in rows {
            self.write_location(row, entry, &mut said, &files_of_references);
            for (role, column) in &self.columns.all {
                let is_refused = *role == Heading::Status.into() && !takes_status;
                if !is_refused && !names_for(role).is_empty() && self.columns.filled(*role, row).is_some() {
                    self.write_cell(*role, column, row, entry, &mut said);
                }
            }
        }
    }

    /// A project's own codes, such as S2, are refused once for the whole column.
    fn takes_statuses(&mut self, rows: &[(usize, Entry)]) -> bool {
        let known = values::type_of(self.draft, IfcDocumentInformation, Status).map(Type::values).unwrap_or_default();
        let (mut others, mut first_row) = (IndexSet::new(), None);
        for &(row, _) in rows {
            if let Some(text) =
                self.text(Heading::Status, row).filter(|text| known.iter().all(|word| plain(word) != plain(text)))
            {
                others.insert(quoted(text));
                first_row.get_or_insert(row);
            }
        }
        let (Some(row), Some(column)) = (first_row, self.columns.get(Heading::Status.into())) else { return true };
        let (others, known, title) = (words::join(others, "or"), words::join(known, "or"), column.title());
        let cause = format!(
            "{others} is not {known}, which is all that IFC's Status can hold. Keep such codes in Purpose, IntendedUse or Scope, as in `--column \"{title}=Purpose\"`"
        );
        self.refuse(Heading::Status, row, cause);
        false
    }

    /// Whether a cell is the first to speak of a value. One that contradicts an earlier row is refused.
    fn is_first(&mut self, said: &mut Said<'a>, id: u64, role: Role, row: usize) -> bool {
        let text = self.text(role, row).unwrap_or("$");
        // A stored reference may also hold the location that the row of its document speaks of.
        if !said.shared.contains(&id) && self.stored(id).is_none() {
            return true;
        }
        let &mut (earlier, earlier_row) = said.values.entry((id, role)).or_insert((text, row));
        // COBie stamps each row of a document with the author and the date of that row.
        let is_stamp =
            self.columns.is_cobie && matches!(role, Role::Listed(Heading::Created | Heading::Further(DocumentOwner)));
        let mut is_news = |row: usize| self.entries[row].is_some_and(|entry| self.is_news(role, row, entry.id));
        if earlier != text && !is_stamp && (is_news(row) || is_news(earlier_row)) {
            let (earlier, number) = (quoted(earlier), self.table.row_number(earlier_row));
            self.refuse(
                role,
                row,
                format!("row {number} is about the same value, and has {earlier}; make them agree, or empty one"),
            );
        }
        earlier_row == row
    }

    fn write_cell(&mut self, role: Role, column: &Column, row: usize, own: Entry, said: &mut Said<'a>) {
        let attribute_of = |entry: Entry| Some((entry, attribute_for(role, self.view.schema.entity(entry.entity)?)?));
        // A table of codes may give the edition or source of their system in each row.
        let whole = own.whole.filter(|_| self.register != Register::Documents).map(|whole| self.known.entry(whole));
        let Some((entry, attribute)) = attribute_of(own).or_else(|| attribute_of(whole?)) else {
            if self.is_news(role, row, own.id) {
                let (name, release) = (names_for(&role)[0], self.view.schema.name);
                self.refuse(role, row, format!("in {release} an {} has no {name}", own.entity));
            }
            return;
        };
        if !self.is_first(said, entry.id, role, row) || !self.is_news(role, row, entry.id) {
            return;
        }
        if attribute.name == Name
            && entry.entity == IfcDocumentReference
            && entry.whole.is_some()
            && !column.is_unset(row)
        {
            return self.refuse(role, row, "a reference into a document has no name of its own; use Description");
        }
        if attribute.name == Revision
            && let Some(present) = self.stored(entry.id).and_then(|it| trimmed(it.get(Revision)))
            && self.text(role, row).is_some_and(|given| revisions::is_earlier(given, &present))
        {
            let cause = format!("the model has the later revision {}, so this row is out of date", quoted(&present));
            return self.refuse(role, row, cause);
        }
        let old = self.stored(entry.id).map(|it| it.get(attribute.name).source());
        if let Err(cause) = self.write_value(column, row, entry, attribute) {
            self.outcome.causes.push(cause);
        }
        if old.is_some() && self.draft.value(entry.id, attribute.name).as_deref() != old {
            self.changed.insert(entry.id);
        }
    }

    fn write_value(
        &mut self,
        column: &Column,
        row: usize,
        entry: Entry,
        attribute: &'static Attribute,
    ) -> Result<(), String> {
        let (name, ty) = (attribute.name, attribute.ty.get());
        let placed = |cause: String| format!("{}: {cause}", column.place(row));
        if column.is_unset(row) && !attribute.optional {
            return Err(placed(format!("{name} is required, so it cannot be unset")));
        }
        if values::is_date(ty) {
            let moment = if column.is_unset(row) { None } else { column.date(row)? };
            values::set_date(self.draft, entry.id, entry.entity, name, moment);
            return Ok(());
        }
        let text = column.text(row)?.unwrap_or_default();
        if name == ElectronicFormat && !column.is_unset(row) {
            let media_type =
                if text.contains('/') { Some(text) } else { media_types::of_extension(text).map(|found| found.0) };
            let media_type = media_type
                .ok_or_else(|| placed(format!("{} is no media type, such as application/pdf", quoted(text))))?;
            values::set_media_type(self.draft, entry.id, media_type);
            return Ok(());
        }
        let written = if column.is_unset(row) { "$".to_owned() } else { self.written(ty, text).map_err(placed)? };
        self.draft.set(entry.id, name, &written);
        Ok(())
    }

    fn written(&mut self, ty: &'static Type, text: &str) -> Result<String, String> {
        const ACTORS: [TypeName; 2] = [IfcOrganization, IfcPerson];
        match ty.base() {
            Type::String { max } if text.chars().count() > *max as usize => {
                Err(format!("it has more than {max} characters"))
            }
            Type::String { .. } => Ok(strings::quote(text)),
            Type::Enumeration { values, .. } => match values.iter().find(|value| plain(value) == plain(text)) {
                Some(value) => Ok(format!(".{value}.")),
                None => Err(format!("{} is not {}", quoted(text), words::join(values.iter(), "or"))),
            },
            Type::Aggregate(list) => {
                let mut members = Vec::new();
                for member in members_of(text) {
                    let member = self.written(list.element.get(), &member)?;
                    if !list.unique || !members.contains(&member) {
                        members.push(member);
                    }
                }
                Ok(if members.is_empty() { "$".to_owned() } else { format!("({})", members.join(",")) })
            }
            _ if ACTORS.iter().any(|&actor| self.view.schema.can_hold(ty, actor)) => {
                Ok(format!("#{}", values::actor(self.draft, ty, text)))
            }
            _ => Err("this attribute is made from rows of their own, with Entity and Parent".into()),
        }
    }

    /// Path only reports, unless the table has no Location.
    fn location_role(&self) -> Role {
        let roles = [Heading::Location.into(), Heading::Path.into(), Role::File];
        roles.into_iter().find(|&role| self.columns.get(role).is_some()).unwrap_or(Role::Directory)
    }

    /// The row's first file, as it is given.
    pub(super) fn location(&mut self, row: usize) -> Option<String> {
        let file = match self.location_role() {
            Role::Directory => None,
            role @ Role::Listed(Heading::Path) => self.text(role, row).and_then(|paths| paths.split("; ").next()),
            role => self.text(role, row),
        };
        let given = match (self.text(Role::Directory, row), file) {
            (Some(directory), Some(file)) if !directory.ends_with(['/', '\\']) => Some(format!("{directory}/{file}")),
            (None, None) => None,
            (directory, file) => Some([directory, file].map(Option::unwrap_or_default).concat()),
        };
        Some(self.as_seen_from_the_model(row, &given?))
    }

    fn write_location(
        &mut self,
        row: usize,
        entry: Entry,
        said: &mut Said<'a>,
        files_of_references: &HashSet<(u64, String)>,
    ) {
        let role = self.location_role();
        let (given, stored) = (self.location(row), self.stored(entry.id));
        if given.is_none() && !self.is_unset(role, row) {
            return;
        }
        let holder = stored.and_then(register::location_holder);
        if !self.is_first(said, holder.map_or(entry.id, Instance::id), role, row) {
            return;
        }
        if !self.is_news(role, row, entry.id) && !self.is_news(Role::Directory, row, entry.id) {
            return;
        }
        let attribute = [Location, Specification]
            .into_iter()
            .find(|&name| values::type_of(self.draft, entry.entity, name).is_some());
        let Some(given) = given else {
            if let Some(holder) = holder {
                self.draft.set(holder, attribute.unwrap_or(Location), "$");
                self.changed.insert(entry.id);
            }
            return;
        };
        if role == Heading::Path.into() && entry.entity == IfcDocumentInformation {
            self.add_further_files(row, entry);
        }
        let location = locations::written(&given, self.view.schema);
        let old = holder.and_then(|holder| locations::location(holder).text());
        if old.as_ref().is_some_and(|old| locations::written(old, self.view.schema) == location) {
            return;
        }
        self.changed.insert(entry.id);
        match (entry.entity, attribute) {
            // `list` shows a reference's file for its document too.
            _ if holder.is_none() && files_of_references.contains(&(entry.id, given)) => {}
            (IfcDocumentInformation | IfcLibraryInformation, _) => {
                documents::set_location(self.draft, entry.id, entry.entity, &location)
            }
            (_, Some(attribute)) => self.draft.set(entry.id, attribute, &strings::quote(&location)),
            (entity, None) => {
                self.refuse(role, row, format!("in {} an {entity} has no Location", self.view.schema.name))
            }
        }
        // A table with a column for it says what format a new document has.
        if stored.is_some() || self.columns.get(Heading::Further(ElectronicFormat).into()).is_none() {
            documents::follow_with_media_type(self.draft, entry.id, entry.entity, old.as_deref(), &location);
        }
    }

    fn add_further_files(&mut self, row: usize, document: Entry) {
        let holders = self.stored(document.id).map(rows::file_holders).unwrap_or_default();
        let given = self.text(Heading::Path, row).unwrap_or_default().split("; ");
        let paths = Vec::from_iter(given.map(|path| self.as_seen_from_the_model(row, path)));
        let mut further = holders.into_iter().skip(1).collect::<Vec<_>>();
        let is_listed = |holder: &Instance| rows::readable_path(*holder).is_some_and(|path| paths.contains(&path));
        let kept = Vec::from_iter(further.extract_if(.., |holder| is_listed(holder)).filter_map(rows::readable_path));
        // The files that the cell no longer names have moved to those that it names anew.
        let mut moved = further.into_iter();
        for path in paths.iter().skip(1).filter(|path| !kept.iter().any(|kept| kept == *path)) {
            let location = locations::written(path, self.view.schema);
            match moved.next() {
                Some(holder) => self.draft.set(holder, Location, &strings::quote(&location)),
                None => {
                    _ = documents::new_reference(
                        self.draft,
                        IfcDocumentReference,
                        Some(document.id),
                        &[(Location, &location)],
                    )
                }
            }
            self.changed.insert(document.id);
        }
    }
}
