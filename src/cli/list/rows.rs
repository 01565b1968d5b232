//! The rows of a register, alike in every release.

use crate::ifc::{self, dates, register};
use crate::model::{Instance, Value};
use crate::schema::{AttrName, names::*};
use serde::Serialize;
use std::collections::BTreeMap;

/// The fields are those of the JSON output.
#[derive(Serialize)]
pub struct Row {
    pub id: u64,
    pub entity: &'static str,
    pub identification: Option<String>,
    pub name: Option<String>,
    pub revision: Option<String>,
    pub status: Option<String>,
    pub created: Option<String>,
    pub revised: Option<String>,
    pub valid_from: Option<String>,
    pub valid_until: Option<String>,
    pub location: Option<String>,
    pub parent: Option<Mention>,
    pub attached_to: Vec<Mention>,
}

#[derive(Serialize)]
pub struct Mention {
    pub id: u64,
    pub entity: &'static str,
    pub name: Option<String>,
    pub global_id: Option<String>,
}

fn text(value: Value) -> Option<String> {
    value.text().map(Into::into)
}

fn mention(it: Instance) -> Mention {
    let name = if it.is(IfcRoot) { text(it.get(Name)) } else { ifc::label(it) };
    Mention { id: it.id(), entity: it.entity.name.as_str(), name, global_id: text(it.get(GlobalId)) }
}

pub fn row(it: Instance) -> Row {
    // A date that is not valid is shown as it is written.
    let date = |names: &[AttrName]| {
        let value = it.get_any(names);
        text(value).or_else(|| Some(dates::moment(value)?.to_string()))
    };
    Row {
        id: it.id(),
        entity: it.entity.name.as_str(),
        identification: text(register::identification(it)),
        name: text(it.get_any(&[Name, Title])),
        revision: text(it.get_any(&[Revision, Version, Edition])),
        status: it.get(Status).enumeration().map(str::to_owned),
        created: date(&[CreationTime]),
        revised: date(&[LastRevisionTime, VersionDate, EditionDate]),
        valid_from: date(&[ValidFrom]),
        valid_until: date(&[ValidUntil]),
        location: location(it),
        parent: register::parent(it).or_else(|| register::parent_documents(it).min_by_key(|it| it.id())).map(mention),
        attached_to: attached_to(it),
    }
}

/// A document or library without a location of its own, as none has in IFC2X3, has that of its first reference.
fn location(it: Instance) -> Option<String> {
    let own = text(it.get_any(&[Location, Specification]));
    if own.is_some() || !it.is_any(&[IfcDocumentInformation, IfcLibraryInformation]) {
        return own;
    }
    let located = register::children(it).filter(|child| child.get(Location).text().is_some());
    text(located.min_by_key(|child| child.id())?.get(Location))
}

/// A document or library counts as attached where one of its references is.
fn attached_to(it: Instance) -> Vec<Mention> {
    let mut entries = vec![it];
    if it.is_any(&[IfcDocumentInformation, IfcLibraryInformation]) {
        entries.extend(register::children(it));
    }
    if let Some(facet) = it.get(Notation).instance() {
        entries.extend(facet.each_user(IfcClassificationNotation, NotationFacets));
    }
    let targets = entries.into_iter().flat_map(register::attached_to).map(|target| (target.id(), target));
    BTreeMap::from_iter(targets).into_values().map(mention).collect()
}
