//! What records other than objects go by.

use super::hash::{self, mix};
use super::layout::Use;
use super::node::{Node, Term};
use crate::ifc::register;
use crate::schema::{AttrName, TypeName, names::*};

pub const NUMBERS: [AttrName; 3] = [Identification, DocumentId, ItemReference];

/// Longer chains of classes are taken for circles.
const MAX_LINEAGE: usize = 64;

/// Entries that only serve others. One that falls out of use means nothing by that, and two may have the same name.
pub const AIDS: [TypeName; 5] = [
    IfcPresentationStyle,
    IfcMaterialLayerSet,
    IfcMaterialProfileSet,
    IfcMaterialConstituentSet,
    IfcPropertyEnumeration,
];

/// Who saved a record, and with what.
pub const HISTORY: [TypeName; 7] =
    [IfcOwnerHistory, IfcApplication, IfcPersonAndOrganization, IfcPerson, IfcOrganization, IfcActorRole, IfcAddress];

/// Whether it is a document, library or classification, or a reference into one.
pub fn is_in_register(entity: TypeName) -> bool {
    register::is_resource(entity) && !matches!(entity, IfcDocumentInformationRelationship | IfcDocumentElectronicFormat)
}

/// The document, library, system or main context at the top of an entry's lineage. A circle has none.
pub fn top(entry: Node) -> Option<Node> {
    const PARENTS: [AttrName; 5] = [ReferencedSource, ReferencedDocument, ReferencedLibrary, ItemOf, ParentContext];
    let lineage = std::iter::successors(Some(entry), |node| PARENTS.iter().find_map(|&name| node.target(name)));
    let (depth, top) = lineage.enumerate().take(MAX_LINEAGE + 1).last()?;
    if depth == 0 || depth == MAX_LINEAGE { None } else { Some(top) }
}

/// A hash of the entity with the number or name of an entry, apart from what it belongs to.
pub fn of_entry(entry: Node) -> Option<u64> {
    let name = if entry.is(IfcRepresentationContext) {
        let values = [ContextIdentifier, ContextType, TargetView, UserDefinedTargetView, TargetScale];
        let written = values.into_iter().filter_map(|name| entry.get(name)).filter(|term| !term.is_unset());
        hash::of_all(written.map(|term| term.plain_hash()))
    } else if entry.is(IfcClassificationItem) {
        hash::of_text(&entry.target(Notation)?.string(&[NotationValue])?)
    } else {
        hash::of_text(&entry.string(&NUMBERS).or_else(|| entry.string(&[Name, LayerSetName, Location]))?)
    };
    Some(mix(entry.entity_hash(), name))
}

/// A hash of what tells a value from the others in its set.
pub fn of_value(node: Node) -> Option<u64> {
    // A property stays the same one when it changes from a single value to a list.
    if node.is_any(&[IfcProperty, IfcPhysicalQuantity]) {
        return Some(node.get(Name)?.plain_hash());
    }
    let name = if node.is_any(&[IfcNamedUnit, IfcDerivedUnit]) {
        let kind = [UnitType, UserDefinedType].into_iter().filter_map(|name| node.get(name));
        return Some(hash::of_all(kind.filter(|term| !term.is_unset()).map(|term| term.plain_hash())));
    } else if node.is(IfcRepresentation) {
        node.get(RepresentationIdentifier)?.plain_hash()
    } else if node.is(IfcPropertySetDefinition) {
        node.get(Name)?.plain_hash()
    } else if node.is(IfcMonetaryUnit) {
        0
    } else if let Some(name) = node.string(&[ProfileName]) {
        hash::of_text(&name)
    } else {
        return Some(mix(of_entry(node)?, top(node).and_then(of_entry).unwrap_or(0)));
    };
    Some(mix(node.entity_hash(), name))
}

/// A hash of the names in a set, or in the set that a link leads to. It tells apart sets that have the same name.
pub fn of_members(node: Node) -> Option<u64> {
    let set = node.target(RelatingPropertyDefinition).unwrap_or(node);
    if !set.is(IfcPropertySetDefinition) {
        return None;
    }
    Some(hash::of_set(set.targets().filter_map(of_value)))
}

/// A hash of the entity and of the values other than these, without what they refer to.
pub fn apart_from(node: Node, left_out: &[AttrName]) -> u64 {
    let is_left_out = |term: &Term| term.attribute.is_some_and(|attribute| left_out.contains(&attribute.name));
    let rest = node.terms().filter(|term| term.purpose() == Use::Content && !is_left_out(term));
    mix(node.entity_hash(), hash::of_all(rest.map(Term::plain_hash)))
}
