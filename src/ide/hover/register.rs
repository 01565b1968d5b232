//! The hover of a document, library or classification.

use crate::ide::describe::{self, label, listing, mention};
use crate::ide::markup::{Markup, Part, code, words};
use crate::ifc::classifications::lineage;
use crate::ifc::dates;
use crate::ifc::register::{
    attached_to, child_documents, children, is_resource, parent_documents, superseded_by, supersedes,
};
use crate::model::Instance;
use crate::schema::{AttrName, names::*};

/// The entries from the system down to `it`.
fn path(it: Instance) -> Vec<Part> {
    const DEPTH: usize = 12;
    let mut steps = lineage(it);
    steps.truncate(DEPTH + 1);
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
        let plain = dates::moment(value).map(|moment| moment.to_string()).or(value.enumeration().map(str::to_owned));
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
    link("Parent documents", &[IsPointedTo], &mut parent_documents(it));
    link("Child documents", &[IsPointer], &mut child_documents(it));
    link("Supersedes", &[], &mut supersedes(it).into_iter());
    link("Superseded by", &[], &mut superseded_by(it).into_iter());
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
