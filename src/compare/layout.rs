//! What each entity and attribute is to a comparison.

use super::hash;
use crate::ifc::dependents::{self, Dependent, Kind};
use crate::schema::{Attribute, Entity, Schema, Type, TypeName, names::*};

/// How a record is told from others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A statement that is no instance.
    Frame,
    /// Only its content counts, so that sharing or copying it changes nothing.
    Value,
    /// Nothing refers to it, and it says something of its subjects: a relationship, a style or a layer. It counts as
    /// a further attribute of each subject.
    Link,
    /// An object or type, which goes by its GlobalId.
    Object,
    /// A document, code, material or the like, which goes by its number or name.
    Entry,
    /// A space boundary that others can refer to. It goes by its ends.
    Boundary,
    /// A placement, representation map or grid axis. Other objects refer to it, and it goes by its one owner.
    Part,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    Content,
    /// The GlobalId.
    Identity,
    History,
    /// The name or description of a relationship, which says nothing of its subjects.
    Wording,
    Subjects,
}

#[derive(Clone, Copy)]
pub struct Slot {
    pub purpose: Use,
    /// It follows from the attribute's name, so that releases compare.
    pub salt: u32,
    pub is_set: bool,
}

pub struct Layout {
    pub name_hash: u64,
    pub slots: Vec<Slot>,
}

/// A subject has at most one link of each of these kinds.
pub const SINGLE_LINKS: [TypeName; 17] = [
    IfcRelContainedInSpatialStructure,
    IfcRelAggregates,
    IfcRelNests,
    IfcRelDefinesByType,
    IfcRelDefinesByObject,
    IfcRelAssociatesMaterial,
    IfcRelVoidsElement,
    IfcRelFillsElement,
    IfcRelProjectsElement,
    IfcRelAdheresToElement,
    IfcRelDeclares,
    IfcStyledItem,
    IfcPresentationLayerAssignment,
    IfcIndexedColourMap,
    IfcMaterialDefinitionRepresentation,
    IfcCoordinateOperation,
    IfcWellKnownText,
];

impl Slot {
    /// For a value that has no attribute.
    pub fn at(position: usize) -> Slot {
        Slot { purpose: Use::Content, salt: hash::mix(0, position as u64) as u32, is_set: false }
    }
}

impl Layout {
    pub fn of(schema: &Schema, entity: &Entity) -> Layout {
        let subjects = subjects_position(schema, entity);
        let has_wording = subjects.is_some() && !schema.is_a(entity.name, IfcRelSpaceBoundary);
        let slot = |(position, attribute): (usize, &Attribute)| {
            let purpose = match (attribute.owner, attribute.name) {
                _ if subjects == Some(position) => Use::Subjects,
                (IfcRoot, GlobalId) => Use::Identity,
                (IfcRoot, OwnerHistory) => Use::History,
                (IfcRoot, _) if has_wording => Use::Wording,
                _ => Use::Content,
            };
            // The schema makes lists of these two, but their order means nothing.
            let is_set = is_set(attribute.ty.get()) || matches!(attribute.name, Representations | RepresentationMaps);
            Slot { purpose, salt: hash::of_text(attribute.name.as_str()) as u32, is_set }
        };
        let slots = entity.attributes.iter().enumerate().map(slot).collect();
        Layout { name_hash: hash::of_word(entity.name.as_str()), slots }
    }
}

pub fn is_set(ty: &'static Type) -> bool {
    matches!(ty.base(), Type::Aggregate(aggregate) if aggregate.kind == "set")
}

fn subjects_position(schema: &Schema, entity: &Entity) -> Option<usize> {
    if schema.is_a(entity.name, IfcRelSpaceBoundary1stLevel) {
        return None;
    }
    // A virtual boundary of IFC2X3 has no element.
    if entity.name == IfcRelSpaceBoundary {
        return entity.position(RelatingSpace);
    }
    let kinds = [&dependents::REMARKS[..], &[Kind::Georeference]].concat();
    if let Some(row) = Dependent::of_entity(schema, entity, &kinds) {
        return entity.position(row.subject);
    }
    let is_relationship = schema.is_a(entity.name, IfcRelationship) || entity.name.as_str().ends_with("Relationship");
    let is_related_end = |attribute: &Attribute| {
        let ty = attribute.ty.get();
        attribute.name.as_str().starts_with("Related") && !ty.element().unwrap_or(ty).entities().is_empty()
    };
    if is_relationship { entity.attributes.iter().position(is_related_end) } else { None }
}
