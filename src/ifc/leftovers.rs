//! The records that mean nothing while nothing leads to them. Programs leave many of them behind.

use super::dependents::{Dependent, Kind};
use crate::schema::{Entity, Schema, TypeName, names::*};

/// Geometry, placements, properties and styles. IFC2X3 has no supertype for the parts of a style.
pub const LEFTOVERS: [TypeName; 25] = [
    IfcRepresentationItem,
    IfcRepresentation,
    IfcProductRepresentation,
    IfcRepresentationMap,
    IfcProfileDef,
    IfcObjectPlacement,
    IfcVirtualGridIntersection,
    IfcConnectionGeometry,
    IfcPresentationItem,
    IfcPresentationStyle,
    IfcPresentationStyleAssignment,
    IfcSurfaceStyleShading,
    IfcSurfaceStyleLighting,
    IfcSurfaceStyleRefraction,
    IfcSurfaceStyleWithTextures,
    IfcCurveStyleFont,
    IfcCurveStyleFontPattern,
    IfcPreDefinedItem,
    IfcColourSpecification,
    IfcProperty,
    IfcPropertyEnumeration,
    IfcPhysicalQuantity,
    IfcPropertySetDefinition,
    IfcMaterialLayerSetUsage,
    IfcMaterialProfileSetUsage,
];

/// The dependents that are needed just as long as what they belong to.
pub const FOLLOWERS: [Kind; 2] = [Kind::Appearance, Kind::Aspect];

pub fn is_leftover(schema: &Schema, entity: &Entity) -> bool {
    // It points at its textures, and nothing need point at it.
    if schema.is_a(entity.name, IfcTextureCoordinate) {
        return Dependent::of_entity(schema, entity, &FOLLOWERS).is_some();
    }
    LEFTOVERS.iter().any(|&kind| schema.is_a(entity.name, kind))
}
