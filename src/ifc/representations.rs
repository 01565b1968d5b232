//! The words that the standard gives for the identifier and the type of a shape representation.

use crate::schema::{Release, Schema};

/// The most usual first.
pub fn identifiers(schema: &Schema) -> Vec<&'static str> {
    let mut words = vec![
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
    ];
    if schema.is_ifc4x3() {
        words.push("Body-Fallback");
    }
    words
}

pub fn shape_types(schema: &Schema) -> Vec<&'static str> {
    let mut words = vec![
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
    ];
    if schema.release >= Release::Ifc4 {
        words.extend([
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
        ]);
    }
    if schema.is_ifc4x3() {
        words.extend(["SectionedSurface", "Segment"]);
    }
    words
}
