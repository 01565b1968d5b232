//! The rows of a register, alike in every release.

use crate::checks::Surroundings;
use crate::ifc::locations::{self, Destination};
use crate::ifc::{self, classifications, dates, register};
use crate::model::{Instance, Value, View};
use crate::schema::{AttrName, names::*};
use foldhash::{HashMap, HashSet};
use serde::Serialize;

/// Stands between a number and a revision, where the number alone would not tell which document is meant.
pub const BEFORE_REVISION: &str = " rev. ";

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
    pub description: Option<String>,
    pub system: Option<String>,
    pub files: Vec<File>,
    pub parents: Vec<Parent>,
    pub supersedes: Vec<Mention>,
    pub superseded_by: Vec<Mention>,
}

#[derive(Serialize)]
pub struct Mention {
    pub id: u64,
    pub entity: &'static str,
    pub name: Option<String>,
    pub global_id: Option<String>,
    /// A document by its number, which means the same in any model.
    #[serde(skip)]
    pub citation: String,
}

#[derive(Serialize)]
pub struct Parent {
    #[serde(flatten)]
    pub document: Mention,
    pub relationship_type: Option<String>,
}

#[derive(Serialize)]
pub struct File {
    pub location: String,
    /// Without percent escapes.
    pub path: String,
    /// Only a relative path is looked at.
    pub exists: Option<bool>,
}

fn text(value: Value) -> Option<String> {
    value.text().map(Into::into)
}

impl Mention {
    pub fn of(it: Instance) -> Mention {
        let name = if it.is(IfcRoot) { text(it.get(Name)) } else { ifc::label(it) };
        let global_id = text(it.get(GlobalId));
        Mention { id: it.id(), entity: it.entity.name.as_str(), name, global_id, citation: String::new() }
    }

    /// `#12 Front door`.
    pub fn named(&self) -> String {
        format!("#{} {}", self.id, self.name.as_deref().unwrap_or(self.entity))
    }
}

pub struct Lister<'a> {
    /// There is none for standard input.
    surroundings: Option<&'a dyn Surroundings>,
    shared_numbers: HashSet<String>,
}

impl<'a> Lister<'a> {
    pub fn new(view: &View, surroundings: Option<&'a dyn Surroundings>) -> Lister<'a> {
        let mut counts: HashMap<String, usize> = HashMap::default();
        for number in view.all(IfcDocumentInformation).filter_map(|it| text(register::identification(it))) {
            *counts.entry(number).or_default() += 1;
        }
        let shared_numbers = counts.into_iter().filter(|(_, count)| *count > 1).map(|(number, _)| number).collect();
        Lister { surroundings, shared_numbers }
    }

    pub fn row(&self, it: Instance) -> Row {
        let date = |names: &[AttrName]| date(it.get_any(names));
        let documents = |all: Vec<Instance>| all.into_iter().map(|other| self.document(other)).collect();
        let system = classifications::lineage(it).pop().filter(|top| top.is(IfcClassification));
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
            location: register::location_holder(it).and_then(|holder| text(locations::location(holder))),
            parent: register::parent(it)
                .or_else(|| register::parent_documents(it).min_by_key(|it| it.id()))
                .map(Mention::of),
            attached_to: register::all_attached_to(it).into_iter().map(Mention::of).collect(),
            description: text(it.get(Description)),
            system: system.and_then(|system| text(system.get(Name))),
            files: file_holders(it).into_iter().filter_map(|holder| self.file(holder)).collect(),
            parents: self.parents(it),
            supersedes: documents(register::supersedes(it)),
            superseded_by: documents(register::superseded_by(it)),
        }
    }

    fn document(&self, it: Instance) -> Mention {
        let number = text(register::identification(it)).unwrap_or_default();
        let mention = Mention::of(it);
        let citation = match text(it.get(Revision)) {
            _ if !number.trim().is_empty() && !self.shared_numbers.contains(&number) => number,
            Some(revision) => format!("{number}{BEFORE_REVISION}{revision}"),
            None => text(it.get(Name)).unwrap_or_else(|| mention.named()),
        };
        Mention { citation, ..mention }
    }

    fn parents(&self, it: Instance) -> Vec<Parent> {
        let parent = |link: Instance| {
            let document = self.document(link.get(RelatingDocument).instance()?);
            Some(Parent { document, relationship_type: text(link.get(RelationshipType)) })
        };
        let links = it.users(IfcDocumentInformationRelationship, RelatedDocuments);
        let mut parents = Vec::from_iter(links.into_iter().filter_map(parent));
        parents.sort_by_key(|parent| parent.document.id);
        parents
    }

    fn file(&self, holder: Instance) -> Option<File> {
        let location = text(locations::location(holder))?;
        let exists = match (locations::destination(holder), self.surroundings) {
            (Some(Destination::Relative(path)), Some(surroundings)) => Some(!surroundings.is_missing(&path)),
            _ => None,
        };
        Some(File { path: readable_path(holder)?, location, exists })
    }
}

/// A date that is not valid is shown as it is written.
pub fn date(value: Value) -> Option<String> {
    text(value).or_else(|| Some(dates::moment(value)?.to_string()))
}

pub fn readable_path(holder: Instance) -> Option<String> {
    match locations::destination(holder) {
        Some(Destination::Relative(path)) => Some(path),
        Some(Destination::Absolute(path)) if crate::text::uri::has_drive(&path[1..]) => Some(path[1..].to_owned()),
        Some(Destination::Absolute(path)) => Some(path),
        _ => text(locations::location(holder)),
    }
}

/// One record for each file of an entry. The references of a library are its contents, and no files of it.
pub fn file_holders(it: Instance) -> Vec<Instance> {
    if !it.is(IfcDocumentInformation) {
        return Vec::from_iter(register::location_holder(it));
    }
    let mut seen = HashSet::default();
    let mut holders = register::with_references(it);
    holders.retain(|&holder| readable_path(holder).is_some_and(|path| seen.insert(path)));
    holders
}
