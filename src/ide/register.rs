//! Documents, libraries and classifications as entries of a register, alike in every release.

use super::describe::{self, label, listing, mention};
use super::markup::{Markup, Part, code, words};
use crate::checks::documents::{is_resource, times};
use crate::model::Instance;
use crate::schema::{AttrName, TypeName, names::*};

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

/// The association that attaches a resource, and its attribute for the resource.
pub fn association(resource: TypeName) -> Option<(TypeName, AttrName)> {
    Some(match resource {
        IfcDocumentInformation | IfcDocumentReference => (IfcRelAssociatesDocument, RelatingDocument),
        IfcLibraryInformation | IfcLibraryReference => (IfcRelAssociatesLibrary, RelatingLibrary),
        IfcClassification | IfcClassificationReference | IfcClassificationNotation => {
            (IfcRelAssociatesClassification, RelatingClassification)
        }
        _ => return None,
    })
}

/// What lies on the far side of the relationships that have `it` on the near side.
fn through<'a>(
    it: Instance<'a>,
    relationship: TypeName,
    near: AttrName,
    far: AttrName,
) -> impl Iterator<Item = Instance<'a>> {
    it.each_user(relationship, near).flat_map(move |link| link.get(far).instances())
}

fn attached_to<'a>(it: Instance<'a>) -> impl Iterator<Item = Instance<'a>> {
    let objects = association(it.entity.name)
        .into_iter()
        .flat_map(move |(entity, near)| through(it, entity, near, RelatedObjects));
    objects.chain(through(it, IfcExternalReferenceRelationship, RelatingReference, RelatedResourceObjects))
}

/// The entries from the system down to `it`.
fn path(it: Instance) -> Vec<Part> {
    const DEPTH: usize = 12;
    let mut steps = vec![it];
    while let Some(above) =
        parent(steps[steps.len() - 1]).filter(|above| !steps.contains(above) && steps.len() <= DEPTH)
    {
        steps.push(above);
    }
    let step = |(index, &step): (usize, &Instance)| {
        vec![if index == DEPTH { words("…") } else { code(label(step).unwrap_or(step.to_string())) }]
    };
    if steps.len() > 1 {
        steps.iter().enumerate().rev().map(step).collect::<Vec<_>>().join(&words(" › "))
    } else {
        Vec::new()
    }
}

/// Adds the entry of a resource, and gives false for any other instance.
pub fn write_entry(it: Instance, markup: &mut Markup) -> bool {
    if !is_resource(it.entity.name)
        || matches!(it.entity.name, IfcDocumentInformationRelationship | IfcDocumentElectronicFormat)
    {
        return false;
    }
    let is_class = it.is_any(&[IfcClassificationReference, IfcClassificationItem]);
    markup.item("Path", if is_class { path(it) } else { Vec::new() });

    let first = [
        Identification,
        DocumentId,
        ItemReference,
        Name,
        Revision,
        Version,
        Status,
        ValidFrom,
        ValidUntil,
        DocumentOwner,
        Publisher,
        Location,
    ];
    let mut names: Vec<AttrName> = it.entity.attributes.iter().map(|attribute| attribute.name).collect();
    names.retain(|name| !matches!(*name, DocumentReferences | LibraryReference));
    names.sort_by_key(|name| first.iter().position(|known| known == name).unwrap_or(first.len()));
    for name in names {
        let value = it.get(name);
        let plain = times::moment(value).map(|moment| moment.to_string()).or(value.enumeration().map(str::to_owned));
        markup.item(name, plain.map_or_else(|| describe::value(value), |text| vec![code(text)]));
    }

    // Each link also gets the name that its release has for it.
    let mut link = |title: &str, names: &[AttrName], members: &mut dyn Iterator<Item = Instance>| {
        let is_known = |&&name: &&AttrName| {
            it.entity.position(name).is_some() || it.entity.inverses.iter().any(|inverse| inverse.name == name)
        };
        let label = names.iter().find(is_known).map_or(title.to_owned(), |name| format!("{title} ({name})"));
        markup.item(label, listing(members, mention));
    };
    link("Document", &[ReferenceToDocument], &mut it.known_inverse(ReferenceToDocument).into_iter());
    link("Library", &[ReferenceIntoLibrary], &mut it.known_inverse(ReferenceIntoLibrary).into_iter());
    let lists = [
        HasDocumentReferences,
        DocumentReferences,
        HasLibraryReferences,
        LibraryReference,
        HasReferences,
        Contains,
        IsClassifyingItemIn,
    ];
    link(if is_class || it.is(IfcClassification) { "Classes" } else { "References" }, &lists, &mut children(it));
    link(
        "Parent documents",
        &[IsPointedTo],
        &mut through(it, IfcDocumentInformationRelationship, RelatedDocuments, RelatingDocument),
    );
    link(
        "Child documents",
        &[IsPointer],
        &mut through(it, IfcDocumentInformationRelationship, RelatingDocument, RelatedDocuments),
    );
    let users = [
        DocumentInfoForObjects,
        DocumentRefForObjects,
        LibraryInfoForObjects,
        LibraryRefForObjects,
        ClassificationForObjects,
        ClassificationRefForObjects,
    ];
    link("Attached to", &users, &mut attached_to(it));
    if it.is_any(&[IfcDocumentInformation, IfcLibraryInformation]) {
        link("Attached through its references to", &[], &mut children(it).take(1000).flat_map(attached_to));
    }
    true
}
