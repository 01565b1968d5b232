//! What each column of a register's table stands for.

use crate::exchange::Outcome;
use crate::exchange::register::columns::Heading;
use crate::exchange::register::{Register, cobie};
use crate::exchange::tables::{Column, Headings, Table, plain};
use crate::schema::{AttrName, SCHEMAS, names::*, nearest};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Listed(Heading),
    Attribute(AttrName),
    /// COBie's.
    Directory,
    File,
    SheetName,
    RowName,
    /// It only reports.
    Unread,
}

impl From<Heading> for Role {
    fn from(heading: Heading) -> Role {
        Role::Listed(heading)
    }
}

/// Attributes that a column of `list` stands for.
const SYNONYMS: [(AttrName, Heading); 16] = [
    (DocumentId, Heading::Identification),
    (ItemReference, Heading::Identification),
    (Notation, Heading::Identification),
    (Title, Heading::Name),
    (Version, Heading::Revision),
    (Edition, Heading::Revision),
    (CreationTime, Heading::Created),
    (LastRevisionTime, Heading::Revised),
    (VersionDate, Heading::Revised),
    (EditionDate, Heading::Revised),
    (Specification, Heading::Location),
    (ReferencedDocument, Heading::Parent),
    (ReferencedLibrary, Heading::Parent),
    (ReferencedSource, Heading::Parent),
    (ItemOf, Heading::Parent),
    (GlobalId, Heading::GlobalIds),
];

/// What people call these columns. One of them counts only if no column has the proper heading.
const USUAL_WORDS: [(&str, Heading); 18] = [
    ("Number", Heading::Identification),
    ("No", Heading::Identification),
    ("Code", Heading::Identification),
    ("Document number", Heading::Identification),
    ("Document no", Heading::Identification),
    ("Doc no", Heading::Identification),
    ("Drawing number", Heading::Identification),
    ("Drawing no", Heading::Identification),
    ("Document title", Heading::Name),
    ("Document name", Heading::Name),
    ("Rev", Heading::Revision),
    ("File", Heading::Location),
    ("File name", Heading::Location),
    ("URL", Heading::Location),
    ("Parent code", Heading::Parent),
    ("Classification", Heading::System),
    ("Library", Heading::System),
    ("Replaces", Heading::Supersedes),
];

const COBIE: [(&str, Role); 13] = [
    ("CreatedBy", Role::Unread),
    ("CreatedOn", Role::Listed(Heading::Created)),
    ("Category", Role::Attribute(Purpose)),
    ("ApprovalBy", Role::Attribute(IntendedUse)),
    ("Stage", Role::Attribute(Scope)),
    ("SheetName", Role::SheetName),
    ("RowName", Role::RowName),
    ("Directory", Role::Directory),
    ("File", Role::File),
    ("ExtSystem", Role::Unread),
    ("ExtObject", Role::Listed(Heading::Entity)),
    ("ExtIdentifier", Role::Listed(Heading::Identification)),
    ("Reference", Role::Unread),
];

/// The proper headings of a register. The first with a name counts.
fn proper_headings(register: Register, is_cobie: bool) -> Vec<(&'static str, Role)> {
    let mut headings = if is_cobie { COBIE.to_vec() } else { Vec::new() };
    headings.extend(Heading::ALL.map(|(heading, name)| match heading {
        Heading::Objects | Heading::FileExists => (name, Role::Unread),
        _ => (name, heading.into()),
    }));
    headings.extend(SYNONYMS.map(|(name, heading)| (name.as_str(), heading.into())));
    for schema in SCHEMAS {
        let attributes =
            register.entities().iter().filter_map(|&entity| schema.entity(entity)).flat_map(|entity| entity.attributes);
        headings.extend(attributes.map(|attribute| (attribute.name.as_str(), Role::Attribute(attribute.name))));
    }
    headings
}

fn find<T: Copy>(headings: &[(&str, T)], text: &str) -> Option<T> {
    let text = plain(text);
    headings.iter().find(|(name, _)| plain(name) == text).map(|(_, role)| *role)
}

pub fn headings(register: Register) -> Headings {
    let proper = proper_headings(register, register == Register::Documents);
    let mut keys = vec!["Identification", "Name", "Id", "Title", "DocumentId", "ItemReference"];
    keys.extend(USUAL_WORDS.iter().filter(|(_, heading)| *heading == Heading::Identification).map(|(word, _)| *word));
    let is_known = move |text: &str| find(&proper, text).is_some() || find(&USUAL_WORDS, text).is_some();
    let sheets: &[&str] = match register {
        Register::Documents => &["Document", "Documents"],
        Register::Libraries => &["Libraries"],
        Register::Classifications => &["Classifications"],
    };
    Headings { keys, is_known: Box::new(is_known), sheets }
}

pub struct Columns<'t> {
    pub all: Vec<(Role, Column<'t>)>,
    pub is_cobie: bool,
}

impl<'t> Columns<'t> {
    pub fn of(table: &'t Table, register: Register, outcome: &mut Outcome) -> Columns<'t> {
        let is_cobie =
            register == Register::Documents && table.columns().iter().any(|it| plain(it.heading) == "rowname");
        let proper = proper_headings(register, is_cobie);
        let mut columns = Columns { all: Vec::new(), is_cobie };
        let mut others = Vec::new();
        for column in table.columns() {
            match find(&proper, column.heading) {
                Some(Role::Unread) => {}
                // Ours are `#12`. Another program's Id is a document's number, or nothing that the model knows of.
                Some(Role::Listed(Heading::Id)) if !has_our_ids(table, &column) => others.push(column),
                Some(role) => match columns.get(role) {
                    Some(first) => outcome.causes.push(format!(
                        "{}: it says the same as {}",
                        column.heading_place(),
                        first.heading
                    )),
                    None => columns.all.push((role, column)),
                },
                None => others.push(column),
            }
        }
        others.sort_by_key(|column| plain(column.heading) == "id");
        for column in others {
            let usual =
                find(&USUAL_WORDS, column.heading).or_else(|| find(&[("Id", Heading::Identification)], column.heading));
            let unused = proper.iter().filter(|(_, role)| columns.get(*role).is_none()).map(|(name, _)| *name);
            match (usual, nearest(column.heading, unused)) {
                (Some(heading), _) if columns.get(heading.into()).is_none() => {
                    columns.all.push((heading.into(), column))
                }
                (None, Some(near)) => {
                    outcome.causes.push(format!("{}: no such column; did you mean {near}?", column.heading_place()))
                }
                _ => outcome
                    .left_out
                    .push(format!("{}: left out, as no attribute has this name", column.heading_place())),
            }
        }
        columns
    }

    pub fn get(&self, role: Role) -> Option<&Column<'t>> {
        self.all.iter().find(|(own, _)| *own == role).map(|(_, column)| column)
    }

    /// The column, if it has something in this row.
    pub fn filled(&self, role: Role, row: usize) -> Option<&Column<'t>> {
        let column = self.get(role)?;
        let is_void = self.is_cobie && column.text(row) == Ok(Some(cobie::NOT_AVAILABLE));
        if column.is_empty(row) || is_void { None } else { Some(column) }
    }
}

fn has_our_ids(table: &Table, column: &Column) -> bool {
    let mut rows = 0..table.row_count();
    rows.clone().all(|row| column.is_empty(row))
        || rows.any(|row| matches!(column.text(row), Ok(Some(text)) if text.starts_with('#')))
}
