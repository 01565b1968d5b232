//! What people most often mean where the schema allows many things.

use crate::model::{Instance, View};
use crate::schema::{Entity, Schema, Type, TypeName, names::*};

/// The types that values of properties most often have, the likeliest first.
pub const VALUE_TYPES: [TypeName; 8] =
    [IfcLabel, IfcText, IfcIdentifier, IfcBoolean, IfcLogical, IfcInteger, IfcReal, IfcLengthMeasure];

/// What a model has one or few of, for all its records to refer to.
pub const SHARED: [TypeName; 8] = [
    IfcProject,
    IfcGeometricRepresentationContext,
    IfcUnitAssignment,
    IfcOwnerHistory,
    IfcPersonAndOrganization,
    IfcPerson,
    IfcOrganization,
    IfcApplication,
];

/// The first few instances that a reference of this type can lead to.
pub fn fitting_instances(view: &View, ty: &'static Type) -> Vec<u64> {
    const FEW: usize = 4;
    let first_few = |view: &View, entity| Vec::from_iter(view.all(entity).take(FEW).map(Instance::id));
    ty.entities().iter().flat_map(|&entity| view.memoise(first_few, entity)).take(FEW).collect()
}

/// The entities that a new instance for a reference of this type most likely has, the likeliest first.
pub fn likely_entities(schema: &'static Schema, ty: &'static Type) -> Vec<TypeName> {
    const CHOICES: usize = 3;
    const USUAL: [TypeName; 14] = [
        IfcBuildingElementProxy,
        IfcShapeRepresentation,
        IfcBoundingBox,
        IfcCartesianPoint,
        IfcAxis2Placement3D,
        IfcLocalPlacement,
        IfcPolyline,
        IfcRectangleProfileDef,
        IfcGeometricRepresentationContext,
        IfcMaterial,
        IfcOrganization,
        IfcPropertySingleValue,
        IfcPropertySet,
        IfcSIUnit,
    ];
    let named = ty.name().filter(|&name| schema.entity(name).is_some_and(|entity| !entity.is_abstract));
    if let Some(name) = USUAL.into_iter().find(|&name| schema.fits(name, ty)).or(named) {
        return vec![name];
    }
    let effort = |entity: &Entity| entity.attributes.iter().filter(|attribute| attribute.is_required()).count();
    let mut entities: Vec<&Entity> = schema.concrete(ty).collect();
    entities.sort_by_key(|entity| effort(entity));
    entities.iter().take(CHOICES).map(|entity| entity.name).collect()
}
