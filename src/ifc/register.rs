//! Documents, libraries and classifications as entries of a register, alike in every release.

use crate::model::{Convention, Instance, Value};
use crate::schema::{AttrName, TypeName, names::*};

/// A document's identification with its revision. An entity has either the IFC2X3 name or the later one.
pub static DOCUMENT: Convention =
    Convention { entity: IfcDocumentInformation, required: &[Identification, DocumentId], optional: &[Revision] };

/// A classification code with its parent.
pub static CLASS: Convention = Convention {
    entity: IfcClassificationReference,
    required: &[Identification, ItemReference, ReferencedSource],
    optional: &[],
};

/// The code of an IFC2X3 classification item, which has a record to itself.
pub static FACET: Convention =
    Convention { entity: IfcClassificationNotationFacet, required: &[NotationValue], optional: &[] };

/// Whether an entity describes a document, library or classification, or a part of one.
#[inline]
pub fn is_resource(entity: TypeName) -> bool {
    matches!(
        entity,
        IfcDocumentInformation
            | IfcDocumentReference
            | IfcDocumentInformationRelationship
            | IfcDocumentElectronicFormat
            | IfcLibraryInformation
            | IfcLibraryReference
            | IfcClassification
            | IfcClassificationReference
            | IfcClassificationItem
    )
}

/// The code that an entry is filed under.
pub fn identification(it: Instance) -> Value {
    match it.entity.name {
        IfcClassificationItem => it.get(Notation).get(NotationValue),
        IfcClassificationNotationFacet => it.get(NotationValue),
        _ => it.get_any(&[Identification, DocumentId, ItemReference]),
    }
}

pub type Instances<'a> = Box<dyn Iterator<Item = Instance<'a>> + 'a>;

/// The document, library, system or class that an entry belongs to, whichever way its release links them.
pub fn parent(it: Instance) -> Option<Instance> {
    let listed_by = |inverse| it.known_inverse(inverse).first().copied();
    match it.entity.name {
        IfcDocumentReference => it.get(ReferencedDocument).instance().or_else(|| listed_by(ReferenceToDocument)),
        IfcLibraryReference => it.get(ReferencedLibrary).instance().or_else(|| listed_by(ReferenceIntoLibrary)),
        IfcClassificationReference => it.get(ReferencedSource).instance(),
        IfcClassificationItem => {
            listed_by(IsClassifiedItemIn).map_or(it.get(ItemOf), |above| above.get(RelatingItem)).instance()
        }
        _ => None,
    }
}

/// The entries whose parent this is.
pub fn children<'a>(it: Instance<'a>) -> Instances<'a> {
    let listed = it.get_any(&[DocumentReferences, LibraryReference]).instances();
    match it.entity.name {
        IfcDocumentInformation => Box::new(listed.chain(it.each_user(IfcDocumentReference, ReferencedDocument))),
        IfcLibraryInformation => Box::new(listed.chain(it.each_user(IfcLibraryReference, ReferencedLibrary))),
        IfcClassification | IfcClassificationReference => {
            let top_items = it.each_user(IfcClassificationItem, ItemOf).filter(move |&item| parent(item) == Some(it));
            Box::new(it.each_user(IfcClassificationReference, ReferencedSource).chain(top_items))
        }
        IfcClassificationItem => Box::new(through(it, IfcClassificationItemRelationship, RelatingItem, RelatedItems)),
        _ => Box::new(std::iter::empty()),
    }
}

/// The documents that list this one as a part of themselves.
pub fn parent_documents<'a>(it: Instance<'a>) -> impl Iterator<Item = Instance<'a>> {
    through(it, IfcDocumentInformationRelationship, RelatedDocuments, RelatingDocument)
}

pub fn child_documents<'a>(it: Instance<'a>) -> impl Iterator<Item = Instance<'a>> {
    through(it, IfcDocumentInformationRelationship, RelatingDocument, RelatedDocuments)
}

/// The association that attaches a resource or material, and its attribute for that.
pub fn association(resource: TypeName) -> Option<(TypeName, AttrName)> {
    Some(match resource {
        IfcDocumentInformation | IfcDocumentReference => (IfcRelAssociatesDocument, RelatingDocument),
        IfcLibraryInformation | IfcLibraryReference => (IfcRelAssociatesLibrary, RelatingLibrary),
        IfcClassification | IfcClassificationReference | IfcClassificationNotation => {
            (IfcRelAssociatesClassification, RelatingClassification)
        }
        IfcMaterial => (IfcRelAssociatesMaterial, RelatingMaterial),
        _ => return None,
    })
}

/// What lies on the far side of the relationships that have `it` on the near side.
pub fn through<'a>(
    it: Instance<'a>,
    relationship: TypeName,
    near: AttrName,
    far: AttrName,
) -> impl Iterator<Item = Instance<'a>> {
    it.each_user(relationship, near).flat_map(move |link| link.get(far).instances())
}

/// The objects and resources that an entry is attached to.
pub fn attached_to<'a>(it: Instance<'a>) -> impl Iterator<Item = Instance<'a>> {
    let objects = association(it.entity.name)
        .into_iter()
        .flat_map(move |(entity, near)| through(it, entity, near, RelatedObjects));
    let resources = through(it, IfcExternalReferenceRelationship, RelatingReference, RelatedResourceObjects);
    let materials = through(it, IfcMaterialClassificationRelationship, MaterialClassifications, ClassifiedMaterial);
    objects.chain(resources).chain(materials)
}

/// The documents and references to them that an object, material or other resource has itself, sorted by id.
pub fn documents_of(it: Instance) -> Vec<Instance> {
    entries_of(it, IfcRelAssociatesDocument, RelatingDocument, IfcDocumentReference)
}

/// As `documents_of`, for libraries.
pub fn libraries_of(it: Instance) -> Vec<Instance> {
    entries_of(it, IfcRelAssociatesLibrary, RelatingLibrary, IfcLibraryReference)
}

fn entries_of(it: Instance, association: TypeName, relating: AttrName, reference: TypeName) -> Vec<Instance> {
    let of_resource = through(it, IfcExternalReferenceRelationship, RelatedResourceObjects, RelatingReference)
        .filter(|found| found.is(reference));
    let mut entries = Vec::from_iter(through(it, association, RelatedObjects, relating).chain(of_resource));
    entries.sort_by_key(|entry| entry.id());
    entries.dedup();
    entries
}

/// The RelationshipType of a document that lists those it replaces, and of one that lists its replacements.
pub const SUPERSEDES: &str = "SUPERSEDES";
pub const SUPERSEDED_BY: &str = "SUPERSEDED BY";

/// What a RelatingDocument is to its RelatedDocuments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Parent,
    Supersedes,
    SupersededBy,
}

impl Relation {
    /// The standard fixes no words for a RelationshipType.
    pub fn of(relationship_type: Option<&str>) -> Relation {
        let letters = relationship_type.unwrap_or_default().chars().filter(char::is_ascii_alphabetic);
        match String::from_iter(letters).to_ascii_lowercase().trim_start_matches("is") {
            "supersedes" | "supersede" | "supercedes" | "replaces" => Relation::Supersedes,
            "supersededby" | "supercededby" | "replacedby" => Relation::SupersededBy,
            _ => Relation::Parent,
        }
    }
}

/// The documents that this one replaces, whichever of the two lists the other.
pub fn supersedes(it: Instance) -> Vec<Instance> {
    related_by(it, Relation::Supersedes, Relation::SupersededBy)
}

pub fn superseded_by(it: Instance) -> Vec<Instance> {
    related_by(it, Relation::SupersededBy, Relation::Supersedes)
}

fn related_by(it: Instance, listing: Relation, listed: Relation) -> Vec<Instance> {
    let mut found = Vec::new();
    for (near, far, relation) in
        [(RelatingDocument, RelatedDocuments, listing), (RelatedDocuments, RelatingDocument, listed)]
    {
        let links = it.users(IfcDocumentInformationRelationship, near).into_iter();
        let fitting = links.filter(|link| Relation::of(link.get(RelationshipType).text().as_deref()) == relation);
        found.extend(fitting.flat_map(|link| link.get(far).instances()));
    }
    found
}

/// The record that says where an entry is. A document or library without a location of its own, as none has in
/// IFC2X3, has that of its first reference.
pub fn location_holder(it: Instance) -> Option<Instance> {
    let is_located = |it: &Instance| super::locations::location(*it).text().is_some();
    if is_located(&it) {
        return Some(it);
    }
    if !it.is_any(&[IfcDocumentInformation, IfcLibraryInformation]) {
        return None;
    }
    children(it).filter(is_located).min_by_key(|child| child.id())
}

/// The entry, and the references of a document or library.
pub fn with_references(it: Instance) -> Vec<Instance> {
    let mut references = Vec::new();
    if it.is_any(&[IfcDocumentInformation, IfcLibraryInformation]) {
        references.extend(children(it));
    }
    references.sort_by_key(|reference| reference.id());
    references.insert(0, it);
    references
}

/// Sorted by id. A document or library counts as attached where one of its references is.
pub fn all_attached_to(it: Instance) -> Vec<Instance> {
    let mut entries = with_references(it);
    if let Some(facet) = it.get(Notation).instance() {
        entries.extend(facet.each_user(IfcClassificationNotation, NotationFacets));
    }
    let targets = entries.into_iter().flat_map(attached_to).map(|target| (target.id(), target));
    std::collections::BTreeMap::from_iter(targets).into_values().collect()
}
