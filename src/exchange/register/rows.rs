//! The rows of a register, alike in every release.

use super::Register;
use crate::checks::Surroundings;
use crate::exchange::tables;
use crate::ifc::libraries::trimmed;
use crate::ifc::locations::{self, Destination};
use crate::ifc::{self, classifications, dates, register};
use crate::model::{Instance, Value, View};
use crate::schema::{AttrName, names::*};
use foldhash::{HashMap, HashSet};
use serde::{Serialize, Serializer};

/// Stands between a number and a revision, where the number alone would not tell which document is meant.
pub const BEFORE_REVISION: &str = " rev. ";

/// Stands after it for a document that has none.
pub const NO_REVISION: &str = "-";
/// What a table calls the project, whose GlobalId is another in each model.
pub const THE_PROJECT: &str = "IfcProject";

/// The attributes that no other column shows, each with its field in JSON.
pub const FURTHER_ATTRIBUTES: [(AttrName, &str); 12] = [
    (Purpose, "purpose"),
    (IntendedUse, "intended_use"),
    (Scope, "scope"),
    (DocumentOwner, "document_owner"),
    (Editors, "editors"),
    (ElectronicFormat, "electronic_format"),
    (Confidentiality, "confidentiality"),
    (Publisher, "publisher"),
    (Language, "language"),
    (Source, "source"),
    (ReferenceTokens, "reference_tokens"),
    (Sort, "sort"),
];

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
    /// Those that hold the entry, in a register of several models.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub models: Vec<String>,
    /// Those of `FURTHER_ATTRIBUTES` that its register has.
    #[serde(flatten, serialize_with = "as_fields")]
    pub attributes: Vec<(AttrName, tables::Value)>,
}

fn as_fields<S: Serializer>(attributes: &[(AttrName, tables::Value)], serializer: S) -> Result<S::Ok, S::Error> {
    let field = |name: AttrName| FURTHER_ATTRIBUTES.iter().find(|(own, _)| *own == name).map_or("", |(_, field)| field);
    serializer.collect_map(attributes.iter().map(|(name, value)| (field(*name), value)))
}

/// A text, a word of an enumeration, the name of a person or the like, or a list of those.
pub fn attribute(it: Instance, name: AttrName) -> tables::Value {
    let one = |value: Value| {
        text(value).or_else(|| value.enumeration().map(str::to_owned)).or_else(|| ifc::label(value.instance()?))
    };
    match it.get(name).items() {
        Some(items) => tables::Value::List(items.map(|item| one(item).into()).collect()),
        None => one(it.get(name)).into(),
    }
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

    pub fn is_project(&self) -> bool {
        [IfcProject, IfcProjectLibrary].iter().any(|context| context.as_str() == self.entity)
    }

    /// `#12 Front door`.
    pub fn named(&self) -> String {
        format!("#{} {}", self.id, self.name.as_deref().unwrap_or(self.entity))
    }
}

pub struct Lister<'a> {
    /// There is none for standard input.
    surroundings: Option<&'a dyn Surroundings>,
    /// How many documents have each number, and each number with a revision.
    counts: HashMap<String, usize>,
}

impl<'a> Lister<'a> {
    pub fn new(view: &View, surroundings: Option<&'a dyn Surroundings>) -> Lister<'a> {
        let mut counts: HashMap<String, usize> = HashMap::default();
        for citation in view.all(IfcDocumentInformation).flat_map(citations) {
            *counts.entry(citation).or_default() += 1;
        }
        Lister { surroundings, counts }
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
            models: Vec::new(),
            attributes: Register::of(it).further_attributes().iter().map(|&name| (name, attribute(it, name))).collect(),
        }
    }

    fn document(&self, it: Instance) -> Mention {
        let mention = Mention::of(it);
        let unique = citations(it).into_iter().find(|citation| self.counts.get(citation) == Some(&1));
        Mention { citation: unique.or_else(|| text(it.get(Name))).unwrap_or_else(|| mention.named()), ..mention }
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

/// A document's number, and that with its revision.
fn citations(document: Instance) -> Vec<String> {
    let Some(number) = trimmed(register::identification(document)) else { return Vec::new() };
    let revision = trimmed(document.get(Revision)).unwrap_or_else(|| NO_REVISION.to_owned());
    vec![number.clone(), format!("{number}{BEFORE_REVISION}{revision}")]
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
