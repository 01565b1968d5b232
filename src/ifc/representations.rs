//! Representations: whose they are, and the words that the standard gives for their identifiers and types.

use crate::model::{Instance, View};
use crate::schema::{Release, Schema, TypeName, names::*};

/// The most usual first.
pub fn identifiers(schema: &Schema) -> &'static [&'static str] {
    const WORDS: [&str; 12] = [
        "Body",
        "Axis",
        "Box",
        "FootPrint",
        "Annotation",
        "Profile",
        "Surface",
        "Reference",
        "Clearance",
        "CoG",
        "Lighting",
        "Body-Fallback",
    ];
    if schema.is_ifc4x3() { &WORDS } else { before(&WORDS, "Body-Fallback") }
}

pub fn shape_types(schema: &Schema) -> &'static [&'static str] {
    const WORDS: [&str; 29] = [
        "SweptSolid",
        "Brep",
        "MappedRepresentation",
        "Clipping",
        "Curve2D",
        "BoundingBox",
        "SurfaceModel",
        "SolidModel",
        "CSG",
        "AdvancedSweptSolid",
        "GeometricSet",
        "GeometricCurveSet",
        "Annotation2D",
        "SectionedSpine",
        "Tessellation",
        "AdvancedBrep",
        "Point",
        "PointCloud",
        "Curve",
        "Curve3D",
        "Surface",
        "Surface2D",
        "Surface3D",
        "AdvancedSurface",
        "FillArea",
        "Text",
        "LightSource",
        "SectionedSurface",
        "Segment",
    ];
    match schema.release {
        Release::Ifc2x3 => before(&WORDS, "Tessellation"),
        Release::Ifc4x3 => &WORDS,
        _ => before(&WORDS, "SectionedSurface"),
    }
}

/// Each release adds words at the end.
fn before(words: &'static [&'static str], first_new: &str) -> &'static [&'static str] {
    words.split(|&word| word == first_new).next().unwrap_or(words)
}

/// The products that list a representation in their own shape.
pub fn products<'a>(representation: Instance<'a>) -> impl Iterator<Item = Instance<'a>> {
    let shapes = representation.each_user(IfcProductRepresentation, Representations);
    shapes.flat_map(|shape| shape.each_user(IfcProduct, Representation))
}

pub fn of_product<'a>(product: Instance<'a>) -> impl Iterator<Item = Instance<'a>> {
    product.get(Representation).get(Representations).instances()
}

/// The items of a product's Body.
pub fn body_items<'a>(product: Instance<'a>) -> impl Iterator<Item = Instance<'a>> {
    let is_body = |shape: &Instance| shape.get(RepresentationIdentifier).text().as_deref() == Some("Body");
    of_product(product).find(is_body).into_iter().flat_map(|body| body.get(Items).instances())
}

/// The representations that have an item in their own list.
pub fn listing<'a>(item: Instance<'a>) -> impl Iterator<Item = Instance<'a>> {
    item.each_user(IfcRepresentation, Items)
}

/// Whether the file has any shape at all.
pub fn exist(view: &View) -> bool {
    view.memoise(|view: &View, ()| view.all(IfcShapeRepresentation).next().is_some(), ())
}

/// The context itself, or the parent of a subcontext.
pub fn main_context(context: Instance) -> Option<Instance> {
    if context.is(IfcGeometricRepresentationSubContext) { context.get(ParentContext).instance() } else { Some(context) }
}

pub fn is_for_plans(context: Instance) -> bool {
    let is_flat = |it: Instance| {
        it.get(ContextType).text().is_some_and(|kind| kind.eq_ignore_ascii_case("Plan"))
            || it.get(CoordinateSpaceDimension).integer() == Some(2)
    };
    is_flat(context) || main_context(context).is_some_and(is_flat)
}

/// The Body subcontext of the model, or else its main context.
pub fn context_for_bodies(view: &View, (): ()) -> Option<u64> {
    let spatial = || view.all(IfcGeometricRepresentationContext).filter(|&context| !is_for_plans(context));
    let own = spatial().find(|context| context.get(ContextIdentifier).text().as_deref() == Some("Body"));
    own.or_else(|| spatial().find(|context| !context.is(IfcGeometricRepresentationSubContext))).map(Instance::id)
}

/// A RepresentationType, and the entity whose instances it usually holds. An entity has the first of its types.
pub const TYPES_OF_ITEMS: [(&str, TypeName); 17] = [
    ("AdvancedSweptSolid", IfcSweptDiskSolid),
    ("AdvancedSweptSolid", IfcExtrudedAreaSolidTapered),
    ("AdvancedSweptSolid", IfcRevolvedAreaSolidTapered),
    ("SweptSolid", IfcExtrudedAreaSolid),
    ("SweptSolid", IfcRevolvedAreaSolid),
    ("AdvancedSweptSolid", IfcSweptAreaSolid),
    ("MappedRepresentation", IfcMappedItem),
    ("Clipping", IfcBooleanClippingResult),
    ("CSG", IfcCsgSolid),
    ("CSG", IfcBooleanResult),
    ("CSG", IfcCsgPrimitive3D),
    ("Brep", IfcFacetedBrep),
    ("Tessellation", IfcTriangulatedFaceSet),
    ("Tessellation", IfcPolygonalFaceSet),
    ("BoundingBox", IfcBoundingBox),
    ("Curve3D", IfcPolyline),
    ("Curve2D", IfcPolyline),
];
