//! What people most often mean where the schema allows many things.

use crate::model::{Instance, View};
use crate::schema::{Attribute, Entity, Schema, Type, TypeName, names::*};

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

/// Those that people write most, the likeliest first wherever several fit.
const ENTITIES: [TypeName; 62] = [
    IfcBuildingElementProxy,
    IfcProductDefinitionShape,
    IfcShapeRepresentation,
    IfcExtrudedAreaSolid,
    IfcRevolvedAreaSolid,
    IfcSweptDiskSolid,
    IfcMappedItem,
    IfcBlock,
    IfcTriangulatedFaceSet,
    IfcPolyline,
    IfcBoundingBox,
    IfcIndexedPolyCurve,
    IfcCircle,
    IfcTrimmedCurve,
    IfcHalfSpaceSolid,
    IfcPlane,
    IfcCartesianPoint,
    IfcCartesianPointList3D,
    IfcCartesianPointList2D,
    IfcAxis2Placement3D,
    IfcAxis2Placement2D,
    IfcCartesianTransformationOperator3D,
    IfcCartesianTransformationOperator2D,
    IfcPolyLoop,
    IfcFaceOuterBound,
    IfcVertexPoint,
    IfcLocalPlacement,
    IfcRectangleProfileDef,
    IfcCircleProfileDef,
    IfcIShapeProfileDef,
    IfcRectangleHollowProfileDef,
    IfcCircleHollowProfileDef,
    IfcLShapeProfileDef,
    IfcUShapeProfileDef,
    IfcArbitraryClosedProfileDef,
    IfcGeometricRepresentationContext,
    IfcProjectedCRS,
    IfcMaterial,
    IfcMaterialLayerSetUsage,
    IfcMaterialLayerSet,
    IfcMaterialProfileSetUsage,
    IfcMaterialProfileSet,
    IfcMaterialConstituentSet,
    IfcSurfaceStyle,
    IfcCurveStyle,
    IfcSurfaceStyleShading,
    IfcSurfaceStyleRendering,
    IfcColourRgb,
    IfcOrganization,
    IfcPerson,
    IfcPostalAddress,
    IfcPropertySingleValue,
    IfcPropertyEnumeratedValue,
    IfcPropertySet,
    IfcElementQuantity,
    IfcQuantityLength,
    IfcQuantityArea,
    IfcQuantityVolume,
    IfcSIUnit,
    IfcDocumentInformation,
    IfcLibraryInformation,
    IfcClassificationReference,
];

/// The usual entities that a reference of this type can lead to, the likeliest first.
pub fn entities(schema: &'static Schema, ty: &'static Type) -> impl Iterator<Item = TypeName> {
    let named = ty.name().filter(|&name| schema.entity(name).is_some_and(|entity| !entity.is_abstract));
    let listed = ENTITIES.into_iter().filter(move |&name| schema.entity(name).is_some() && schema.fits(name, ty));
    listed.chain(named.filter(|name| !ENTITIES.contains(name)))
}

/// Lower is more usual.
pub fn rank(entity: TypeName) -> usize {
    ENTITIES.iter().position(|&usual| usual == entity).unwrap_or(ENTITIES.len())
}

/// The one usual entity for a reference of this type, or else the few that take the least effort.
pub fn likely_entities(schema: &'static Schema, ty: &'static Type) -> Vec<TypeName> {
    const CHOICES: usize = 3;
    if let Some(name) = entities(schema, ty).next() {
        return vec![name];
    }
    let effort = |entity: &Entity| entity.attributes.iter().filter(|attribute| attribute.is_required()).count();
    let mut entities: Vec<&Entity> = schema.concrete(ty).collect();
    entities.sort_by_key(|entity| effort(entity));
    entities.iter().take(CHOICES).map(|entity| entity.name).collect()
}

/// Whether it is a Name that people give. Relationships and shapes go without, as a reference to a document must.
pub fn has_a_name(entity: TypeName, attribute: &Attribute) -> bool {
    let is_link = entity.as_str().starts_with("IfcRel") && entity != IfcRelaxation;
    let is_plain = matches!(entity, IfcProductDefinitionShape | IfcStyledItem | IfcColourRgb);
    attribute.name == Name && !is_link && !is_plain
}

/// The other entities that a record may have been, or may become: those of its family, the nearest first.
pub fn kin(schema: &'static Schema, entity: TypeName) -> Vec<&'static Entity> {
    let mut kin: Vec<&Entity> = Vec::new();
    for ancestor in schema.lineage(entity) {
        let is_new =
            |it: &&Entity| !it.is_abstract && it.name != entity && kin.iter().all(|known| known.name != it.name);
        let mut cousins = Vec::from_iter(schema.family(ancestor.name).iter().filter(is_new));
        cousins.sort_by_key(|it| (rank(it.name), it.name.as_str()));
        kin.extend(cousins);
    }
    kin
}

/// The types of a select that a value without one most likely has, the likeliest first.
pub fn value_types(
    schema: &'static Schema,
    members: &[TypeName],
    takes_it: impl Fn(&'static Type) -> bool,
) -> Vec<TypeName> {
    const CHOICES: usize = 3;
    let mut fitting = members.to_vec();
    fitting.retain(|&name| schema.named_type(name).is_some_and(&takes_it));
    let position = |name: TypeName| VALUE_TYPES.iter().position(|&usual| usual == name);
    if fitting.len() > CHOICES && fitting.iter().any(|&name| position(name).is_some()) {
        fitting.retain(|&name| position(name).is_some());
    }
    fitting.sort_by_key(|&name| position(name).unwrap_or(usize::MAX));
    fitting.truncate(CHOICES);
    fitting
}
