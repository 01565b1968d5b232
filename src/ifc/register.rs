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
    related(it, RelatedDocuments, RelatingDocument, Relation::Parent)
}

pub fn child_documents<'a>(it: Instance<'a>) -> impl Iterator<Item = Instance<'a>> {
    related(it, RelatingDocument, RelatedDocuments, Relation::Parent)
}

/// The reference that stands for a whole document, and for no part of it. It has the document's number.
pub fn own_reference(document: Instance) -> Option<Instance> {
    let number = identification(document).text()?;
    children(document).filter(|&it| identification(it).text().as_ref() == Some(&number)).min_by_key(|it| it.id())
}

/// The Name of an association that only enters a document in the project's register, which is where Bonsai looks for
/// it. It does not say that the document is about the project.
pub const ENROLMENT: &str = "Register of documents";

pub fn is_enrolment(link: Instance) -> bool {
    link.get(Name).initial() == Some(b'R') && link.get(Name).text().as_deref() == Some(ENROLMENT)
}

/// As `through`, for the associations that attach an entry.
fn attachments<'a>(
    it: Instance<'a>,
    association: TypeName,
    near: AttrName,
    far: AttrName,
) -> impl Iterator<Item = Instance<'a>> {
    it.each_user(association, near).filter(|&link| !is_enrolment(link)).flat_map(move |link| link.get(far).instances())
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
        .flat_map(move |(entity, near)| attachments(it, entity, near, RelatedObjects));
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
    let mut entries = Vec::from_iter(attachments(it, association, RelatedObjects, relating).chain(of_resource));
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
            "supersededby" | "supercededby" | "replacedby" | "replacement" => Relation::SupersededBy,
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
    let own = related(it, RelatingDocument, RelatedDocuments, listing);
    let mut found = Vec::from_iter(own.chain(related(it, RelatedDocuments, RelatingDocument, listed)));
    found.sort_by_key(|document| document.id());
    found
}

fn related<'a>(
    it: Instance<'a>,
    near: AttrName,
    far: AttrName,
    relation: Relation,
) -> impl Iterator<Item = Instance<'a>> {
    let links = it.each_user(IfcDocumentInformationRelationship, near);
    let fitting = links.filter(move |link| Relation::of(link.get(RelationshipType).text().as_deref()) == relation);
    fitting.flat_map(move |link| link.get(far).instances())
}

/// The record that says where an entry is. A document or library without a location of its own, as none has in
/// IFC2X3, has that of its first reference, and rather of one that stands for the whole.
pub fn location_holder(it: Instance) -> Option<Instance> {
    let is_located = |it: &Instance| super::locations::location(*it).text().is_some();
    if is_located(&it) {
        return Some(it);
    }
    if !it.is_any(&[IfcDocumentInformation, IfcLibraryInformation]) {
        return None;
    }
    children(it).filter(is_located).min_by_key(|&child| (is_numbered_part(child, it), child.id()))
}

/// Whether a reference has a number of its own, and so does not stand for the whole.
pub fn is_numbered_part(reference: Instance, whole: Instance) -> bool {
    identification(reference).text().is_some_and(|number| Some(number) != identification(whole).text())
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

/// COBie knows a person or organization by this.
pub fn email(actor: Instance) -> Option<String> {
    let parts = [Some(actor), actor.get(ThePerson).instance(), actor.get(TheOrganization).instance()];
    let addresses = parts.into_iter().flatten().flat_map(|part| part.get(Addresses).instances());
    addresses
        .flat_map(|address| address.get(ElectronicMailAddresses).each())
        .find_map(|email| email.text())
        .map(Into::into)
}
