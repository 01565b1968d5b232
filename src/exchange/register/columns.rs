//! The columns of a register as a table. `import` knows an unchanged cell by them.

use super::rows::{Mention, Parent, Row, THE_PROJECT};
use super::{Layout, Register};
use crate::exchange::tables::plain;
use crate::exchange::tables::{Format, Sheet, Value};
use crate::ifc::fields::quote_if_needed;
use crate::ifc::register::Relation;
use crate::schema::{AttrName, names::ElectronicFormat};
use crate::text::{excerpt, words};

const MENTION_WIDTH: usize = 60;
const MENTIONS_IN_TEXT: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Heading {
    Id,
    Entity,
    Identification,
    Name,
    Revision,
    Status,
    Created,
    Revised,
    ValidFrom,
    ValidUntil,
    Location,
    Parent,
    AttachedTo,
    GlobalIds,
    Objects,
    Description,
    System,
    Path,
    FileExists,
    Parents,
    Supersedes,
    SupersededBy,
    Models,
    /// One of a register's further attributes.
    Further(AttrName),
}

impl Heading {
    pub const ALL: [(Heading, &str); 23] = [
        (Heading::Id, "Id"),
        (Heading::Entity, "Entity"),
        (Heading::Identification, "Identification"),
        (Heading::Name, "Name"),
        (Heading::Revision, "Revision"),
        (Heading::Status, "Status"),
        (Heading::Created, "Created"),
        (Heading::Revised, "Revised"),
        (Heading::ValidFrom, "Valid from"),
        (Heading::ValidUntil, "Valid until"),
        (Heading::Location, "Location"),
        (Heading::Parent, "Parent"),
        (Heading::AttachedTo, "Attached to"),
        (Heading::GlobalIds, "GlobalIds"),
        (Heading::Objects, "Objects"),
        (Heading::Description, "Description"),
        (Heading::System, "System"),
        (Heading::Path, "Path"),
        (Heading::FileExists, "File exists"),
        (Heading::Parents, "Parents"),
        (Heading::Supersedes, "Supersedes"),
        (Heading::SupersededBy, "Superseded by"),
        (Heading::Models, "Models"),
    ];

    fn is_shown(self, register: Register, layout: Layout, format: Format) -> bool {
        let (is_text, has_records) = (format == Format::Text, layout == Layout::Records);
        match self {
            Heading::Id => has_records,
            Heading::Models => false,
            Heading::Entity => has_records || !is_text,
            // IFC2X3 does not escape what later releases do, so only the path is the same in all.
            Heading::Location => has_records,
            Heading::AttachedTo => has_records || !is_text,
            Heading::GlobalIds => has_records && !is_text,
            Heading::Objects => !has_records,
            Heading::Description | Heading::Further(ElectronicFormat) => !is_text,
            Heading::System => register == Register::Classifications && !is_text,
            Heading::Parents | Heading::Supersedes | Heading::SupersededBy => register == Register::Documents,
            _ => true,
        }
    }

    pub fn value(self, row: &Row, layout: Layout) -> Value {
        let has_records = layout == Layout::Records;
        let has_ids = has_records && row.models.is_empty();
        let cited = |it: &Mention| if has_ids { it.named() } else { it.citation.clone() };
        let attached = |it: &Mention| match &it.global_id {
            _ if it.is_project() => THE_PROJECT.to_owned(),
            Some(global_id) if !has_ids => global_id.clone(),
            _ => it.named(),
        };
        let with_type = |it: &Parent| match &it.relationship_type {
            Some(relationship_type) => format!("{} ({relationship_type})", cited(&it.document)),
            None => cited(&it.document),
        };
        let is_parent = |it: &&Parent| Relation::of(it.relationship_type.as_deref()) == Relation::Parent;
        match self {
            Heading::Id => format!("#{}", row.id).into(),
            Heading::Entity => row.entity.into(),
            Heading::Identification => row.identification.clone().into(),
            Heading::Name => row.name.clone().into(),
            Heading::Revision => row.revision.clone().into(),
            Heading::Status => row.status.clone().into(),
            Heading::Created => row.created.clone().into(),
            Heading::Revised => row.revised.clone().into(),
            Heading::ValidFrom => row.valid_from.clone().into(),
            Heading::ValidUntil => row.valid_until.clone().into(),
            Heading::Location => row.location.clone().into(),
            Heading::Parent if has_records => row.parent.as_ref().map(cited).into(),
            Heading::Parent => row.parents.iter().find(is_parent).map(|it| cited(&it.document)).into(),
            Heading::AttachedTo if has_records => {
                Vec::from_iter(row.attached_to.iter().map(attached)).join(", ").into()
            }
            Heading::AttachedTo => list(row.attached_to.iter().map(attached)),
            Heading::GlobalIds => {
                list(row.attached_to.iter().filter(|it| !it.is_project()).filter_map(|it| it.global_id.clone()))
            }
            Heading::Objects => list(row.attached_to.iter().map(|it| it.name.as_deref().unwrap_or(it.entity))),
            Heading::Description => row.description.clone().into(),
            Heading::System => row.system.clone().into(),
            Heading::Path => list(row.files.iter().map(|file| file.path.as_str())),
            Heading::FileExists if row.files.iter().all(|file| file.exists.is_none()) => Value::Empty,
            Heading::FileExists => match &row.files[..] {
                [only] => only.exists.map_or(Value::Empty, Value::Boolean),
                all => list(all.iter().map(|file| file.exists.map_or("?".into(), Value::Boolean))),
            },
            Heading::Parents => list(row.parents.iter().map(with_type)),
            Heading::Supersedes => list(row.supersedes.iter().map(cited)),
            Heading::SupersededBy => list(row.superseded_by.iter().map(cited)),
            Heading::Models => list(row.models.iter().map(String::as_str)),
            Heading::Further(name) => match row.attributes.iter().find(|(own, _)| *own == name).map(|(_, value)| value)
            {
                Some(Value::List(members)) => list(members.iter().map(member_of_list)),
                other => other.cloned().unwrap_or_default(),
            },
        }
    }

    /// A terminal is narrow, so a cell that repeats another stays empty.
    fn value_in_text(self, row: &Row, layout: Layout) -> Value {
        let value = self.value(row, layout);
        let repeats = |other: Heading| other.value(row, layout).to_string() == value.to_string();
        match self {
            Heading::AttachedTo => first_few(row.attached_to.iter().map(Mention::named)),
            Heading::Objects => {
                first_few(row.attached_to.iter().map(|it| it.name.as_deref().unwrap_or(it.entity).to_owned()))
            }
            Heading::Path if layout == Layout::Records && repeats(Heading::Location) => Value::Empty,
            Heading::Parents if repeats(Heading::Parent) => Value::Empty,
            _ => value,
        }
    }
}

/// A member that would be lost among the semicolons, such as the space that parts a code, stands in quotes.
fn member_of_list(member: &Value) -> String {
    let text = member.to_string();
    let is_plain = !text.is_empty() && text.trim() == text && !text.contains([';', '"']);
    if is_plain { text } else { quote_if_needed(&text).into_owned() }
}

fn list(values: impl Iterator<Item = impl Into<Value>>) -> Value {
    Value::List(values.map(Into::into).collect())
}

fn first_few(names: impl ExactSizeIterator<Item = String>) -> Value {
    let count = names.len();
    let mut shown = Vec::from_iter(names.take(MENTIONS_IN_TEXT).map(|name| excerpt(&name, MENTION_WIDTH)));
    if count > MENTIONS_IN_TEXT {
        shown.push(format!("{} more", count - MENTIONS_IN_TEXT));
    }
    words::join(shown, "and").into()
}

pub type Columns = Vec<(Heading, &'static str)>;

/// Every column that a register can have.
pub fn all(register: Register) -> Columns {
    let further = register.further_attributes().iter().map(|&name| (Heading::Further(name), name.as_str()));
    Heading::ALL.into_iter().chain(further).collect()
}

pub fn usual(register: Register, layout: Layout, format: Format) -> Columns {
    all(register).into_iter().filter(|(column, _)| column.is_shown(register, layout, format)).collect()
}

/// The columns that `import` would take these headings for.
pub fn named(register: Register, headings: &[String]) -> Result<Columns, String> {
    let known = all(register);
    let find = |text: &String| {
        let meant = super::import::heading_for(register, text);
        let found = known.iter().find(|(column, name)| plain(name) == plain(text) || Some(*column) == meant);
        found.copied().ok_or_else(|| {
            let names = Vec::from_iter(known.iter().map(|(_, name)| *name)).join(", ");
            format!("--columns: {} is none of {names}", words::quoted(text))
        })
    };
    headings.iter().map(find).collect()
}

/// `is_brief` shortens long cells, and empties those that repeat another.
pub fn sheet(rows: &[Row], columns: &Columns, layout: Layout, is_brief: bool) -> Sheet {
    let value = if is_brief { Heading::value_in_text } else { Heading::value };
    Sheet {
        name: None,
        headings: columns.iter().map(|(_, heading)| heading.to_string()).collect(),
        rows: rows.iter().map(|row| columns.iter().map(|&(column, _)| value(column, row, layout)).collect()).collect(),
    }
}
