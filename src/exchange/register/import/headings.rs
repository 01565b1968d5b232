//! What each column of a register's table stands for.

use crate::exchange::Outcome;
use crate::exchange::register::columns::{self, Heading};
use crate::exchange::register::{Register, cobie};
use crate::exchange::tables::{Column, Headings, Table, plain};
use crate::schema::{AttrName, SCHEMAS, names::*, nearest};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Listed(Heading),
    /// COBie's.
    Directory,
    File,
    SheetName,
    RowName,
    Reference,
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
pub const USUAL_WORDS: [(Heading, &[&str]); 11] = [
    (
        Heading::Identification,
        &[
            "Number",
            "No",
            "Code",
            "Document number",
            "Document no",
            "Document code",
            "Document reference",
            "Doc no",
            "Drawing number",
            "Drawing no",
            "Dwg no",
            "Sheet number",
        ],
    ),
    (Heading::Name, &["Document title", "Document name", "Drawing title", "Drawing name", "Sheet title"]),
    (Heading::Revision, &["Rev", "Rev no", "Revision code", "Current revision"]),
    (Heading::Created, &["Date created", "Creation date"]),
    (Heading::Revised, &["Issue date", "Date issued", "Revision date", "Rev date"]),
    (Heading::Location, &["File", "File name", "File path", "Link", "URL"]),
    (Heading::Parent, &["Parent code"]),
    (Heading::System, &["Classification", "Library"]),
    (Heading::Supersedes, &["Replaces"]),
    (Heading::Further(DocumentOwner), &["Originator", "Owner", "Author"]),
    (Heading::Further(Purpose), &["Purpose of issue"]),
];

/// The columns that tell a published Uniclass table.
const OF_UNICLASS: [&str; 4] = ["Code", "Group", "Sub group", "Section"];

const COBIE: [(&str, Role); 13] = [
    ("CreatedBy", Role::Listed(Heading::Further(DocumentOwner))),
    ("CreatedOn", Role::Listed(Heading::Created)),
    ("Category", Role::Listed(Heading::Further(Purpose))),
    ("ApprovalBy", Role::Listed(Heading::Further(IntendedUse))),
    ("Stage", Role::Listed(Heading::Further(Scope))),
    ("SheetName", Role::SheetName),
    ("RowName", Role::RowName),
    ("Directory", Role::Directory),
    ("File", Role::File),
    ("ExtSystem", Role::Unread),
    ("ExtObject", Role::Listed(Heading::Entity)),
    ("ExtIdentifier", Role::Listed(Heading::Identification)),
    ("Reference", Role::Reference),
];

/// The proper headings of a register. The first with a name counts.
fn proper_headings(register: Register, is_cobie: bool) -> Vec<(&'static str, Role)> {
    let mut headings = if is_cobie { COBIE.to_vec() } else { Vec::new() };
    headings.extend(Heading::ALL.map(|(heading, name)| match heading {
        Heading::Objects | Heading::FileExists | Heading::Models => (name, Role::Unread),
        _ => (name, heading.into()),
    }));
    headings.push(("Directory", Role::Directory));
    headings.extend(SYNONYMS.map(|(name, heading)| (name.as_str(), heading.into())));
    for schema in SCHEMAS {
        let attributes =
            register.entities().iter().filter_map(|&entity| schema.entity(entity)).flat_map(|entity| entity.attributes);
        headings.extend(
            attributes.map(|attribute| (attribute.name.as_str(), Role::Listed(Heading::Further(attribute.name)))),
        );
    }
    headings
}

fn find<T: Copy>(headings: &[(&str, T)], text: &str) -> Option<T> {
    let text = plain(text);
    headings.iter().find(|(name, _)| plain(name) == text).map(|(_, role)| *role)
}

fn usual_heading(register: Register, text: &str) -> Option<Heading> {
    let text = plain(text);
    let &(heading, _) = USUAL_WORDS.iter().find(|(_, words)| words.iter().any(|word| plain(word) == text))?;
    columns::all(register).into_iter().map(|(known, _)| known).find(|&known| known == heading)
}

/// The column of `list` that a heading stands for.
pub fn heading_for(register: Register, text: &str) -> Option<Heading> {
    match find(&proper_headings(register, false), text) {
        Some(Role::Listed(heading)) => Some(heading),
        _ => usual_heading(register, text),
    }
}

pub fn headings(register: Register) -> Headings {
    let proper = proper_headings(register, register == Register::Documents);
    let mut keys = vec!["Identification", "Name", "Id", "Title", "DocumentId", "ItemReference"];
    keys.extend(USUAL_WORDS[0].1);
    let is_known = move |text: &str| find(&proper, text).is_some() || usual_heading(register, text).is_some();
    let sheets: &[&str] = match register {
        Register::Documents => &["Document", "Documents"],
        Register::Libraries => &["Libraries"],
        Register::Classifications => &["Classifications"],
    };
    Headings { keys, is_known: Box::new(is_known), sheets, renamings: Vec::new() }
}

pub struct Columns<'t> {
    pub all: Vec<(Role, Column<'t>)>,
    pub is_cobie: bool,
    pub is_uniclass: bool,
}

impl<'t> Columns<'t> {
    pub fn of(table: &'t Table, register: Register, outcome: &mut Outcome) -> Columns<'t> {
        let is_cobie =
            register == Register::Documents && table.columns().iter().any(|it| plain(it.heading) == "rowname");
        let proper = proper_headings(register, is_cobie);
        let has = |heading: &&str| table.columns().iter().any(|it| plain(it.heading) == plain(heading));
        let mut columns = Columns { all: Vec::new(), is_cobie, is_uniclass: OF_UNICLASS.iter().all(has) };
        let mut others = Vec::new();
        for column in table.columns() {
            match find(&proper, column.heading) {
                Some(Role::Unread) => {}
                // Ours are `#12`. Another program's Id is a document's number, or nothing that the model knows of.
                Some(Role::Listed(Heading::Id)) if !has_our_ids(table, &column) => others.push(column),
                Some(role) => match columns.get(role) {
                    Some(first) => outcome.causes.push(format!(
                        "{}: it says the same as {}; leave one out with `--column HEADING=`",
                        column.heading_place(),
                        first.title()
                    )),
                    None => columns.all.push((role, column)),
                },
                None => others.push(column),
            }
        }
        others.sort_by_key(|column| (column.heading == column.title(), weakness(column.heading)));
        for column in others {
            let usual = usual_heading(register, column.heading)
                .or_else(|| find(&[("Id", Heading::Identification)], column.heading));
            let unused = proper
                .iter()
                .filter(|(_, role)| *role != Role::Unread && columns.get(*role).is_none())
                .map(|(name, _)| *name);
            match (usual, nearest(column.heading, unused)) {
                (Some(heading), _) if columns.get(heading.into()).is_none() => {
                    columns.all.push((heading.into(), column))
                }
                _ if columns.is_uniclass => {}
                (None, Some(near)) => outcome.causes.push(format!(
                    "{}: no such column; did you mean {near}? Say so with `--column \"{title}={near}\"`, or leave it out with `--column \"{title}=\"`",
                    column.heading_place(),
                    title = column.title(),
                )),
                _ => outcome
                    .left_out
                    .push(format!("{}: left out; `--column HEADING=FIELD` says what it is", column.heading_place())),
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
        let says = |word: &str| matches!(column.text(row), Ok(Some(text)) if text.eq_ignore_ascii_case(word));
        let is_void = match role {
            Role::Listed(Heading::Location | Heading::Path) | Role::Directory | Role::File => {
                says(cobie::NOT_AVAILABLE) || says("-")
            }
            Role::Listed(Heading::Revision) => says(cobie::NOT_AVAILABLE),
            _ => self.is_cobie && says(cobie::NOT_AVAILABLE),
        };
        let is_foreign = role == Heading::Identification.into() && self.is_foreign(row);
        if column.is_empty(row) || is_void || is_foreign { None } else { Some(column) }
    }

    /// Whether a COBie row's ExtIdentifier is that of another record than the document, as it mostly is.
    pub fn is_foreign(&self, row: usize) -> bool {
        let entity = self.get(Heading::Entity.into()).and_then(|column| column.text(row).ok().flatten());
        let is_own = entity.is_some_and(|entity| plain(entity).starts_with("ifcdocument"));
        self.is_cobie
            && !is_own
            && self.get(Heading::Identification.into()).is_none_or(|it| plain(it.heading) == "extidentifier")
    }
}

/// Beside Drawing number, a column No or Id only counts the rows.
fn weakness(heading: &str) -> usize {
    ["code", "number", "no", "id"].iter().position(|word| plain(heading) == *word).map_or(0, |position| position + 1)
}

fn has_our_ids(table: &Table, column: &Column) -> bool {
    let mut rows = 0..table.row_count();
    rows.clone().all(|row| column.is_empty(row))
        || rows.any(|row| matches!(column.text(row), Ok(Some(text)) if text.starts_with('#')))
}
