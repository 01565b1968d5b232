//! The representations of alignments, their layouts and their segments.

use super::patterns::*;
use crate::ifc::alignment;
use crate::ifc::representations::products;

pub(super) const RULES: &[&Agreement] = &[&ALS004, &ALS005, &ALS006, &ALS007, &ALS008, &ALS010];

const SHAPES: &[TypeName] = &[IfcShapeRepresentation];

fn owner(shape: Instance, entity: TypeName) -> Option<Instance> {
    products(shape).filter(|product| product.is(entity)).min_by_key(|product| product.id())
}

/// The representation of an `entity` is an Axis of one type, with items of exactly these entities.
fn axis(shape: Instance, entity: TypeName, kind: &str, items: &[TypeName], rigour: Rigour) -> Verdict {
    owner(shape, entity)?;
    // The service is lenient with the words of these two.
    let is_lenient = entity == IfcAlignmentVertical || entity == IfcAlignmentCant;
    let word = |name, wanted: &str| {
        let value = shape.get(name);
        if is_lenient && value.text()?.eq_ignore_ascii_case(wanted) {
            return None;
        }
        among(value, &[wanted], rigour)
    };
    // If the items are wrong, the type may well be right for them.
    exact_items(shape, items, &format!("an {entity}"))
        .or_else(|| word(RepresentationIdentifier, "Axis"))
        .or_else(|| word(RepresentationType, kind))
}

fn exact_items(shape: Instance, allowed: &[TypeName], whose: &str) -> Verdict {
    let (value, item) = shape.get(Items).targets().find(|(_, item)| !allowed.contains(&item.entity.name))?;
    fault(value, format!("{whose} is drawn with an {}, but {}", join(allowed, "or"), what_is(item)))
}

static ALS004: Agreement = Agreement {
    id: "ALS004",
    code: &AGREEMENT,
    default: WARNING,
    releases: ONLY_IFC4X3,
    demands: "The representation of an alignment segment is an 'Axis' of the type 'Segment', with IfcCurveSegment items.",
    tests: &[Test::Graded(SHAPES, |shape, rigour| {
        axis(shape, IfcAlignmentSegment, "Segment", &[IfcCurveSegment], rigour)
    })],
    examples: &[
        "AlignmentSegment Representation=#2 DesignParameters=&TANGENT; ProductDefinitionShape Representations=(#3); \
                 ShapeRepresentation RepresentationIdentifier='Axis' RepresentationType=<'segment'|'Segment'> Items=(&STRAIGHT)",
    ],
};

static ALS005: Agreement = Agreement {
    id: "ALS005",
    code: &AGREEMENT,
    default: WARNING,
    releases: ONLY_IFC4X3,
    demands: "The representation of an alignment is an 'Axis', or a 'FootPrint' of the type 'Curve2D', with curves that \
              fit its type.",
    tests: &[Test::On(SHAPES, alignment_shape)],
    examples: &[
        "Alignment Representation=#2; ProductDefinitionShape Representations=(#3); \
         ShapeRepresentation RepresentationIdentifier='Axis' RepresentationType='Curve3D' Items=(<&PLAN|&GRADIENT>)",
        "Alignment Representation=#2; ProductDefinitionShape Representations=(#3); \
         ShapeRepresentation RepresentationIdentifier=<'Body'|'FootPrint'> RepresentationType='Curve2D' Items=(&PLAN)",
    ],
};

fn alignment_shape(shape: Instance) -> Verdict {
    /// The first is flat, and the last two have heights.
    const CURVES: [TypeName; 6] = [
        IfcCompositeCurve,
        IfcIndexedPolyCurve,
        IfcPolyline,
        IfcOffsetCurveByDistances,
        IfcGradientCurve,
        IfcSegmentedReferenceCurve,
    ];
    owner(shape, IfcAlignment)?;
    let (identifier, kind) = (shape.get(RepresentationIdentifier), shape.get(RepresentationType));
    let by_identifier = match identifier.text().as_deref() {
        Some("FootPrint") => among(kind, &["Curve2D"], Rigour::Full),
        Some("Axis") if says(kind, "Curve2D") => exact_items(shape, &CURVES[..4], "a 'Curve2D' alignment"),
        Some("Axis") if says(kind, "Curve3D") => exact_items(shape, &CURVES[1..], "a 'Curve3D' alignment"),
        _ => among(identifier, &["Axis", "FootPrint"], Rigour::Full),
    };
    by_identifier.or_else(|| exact_items(shape, &CURVES, "an alignment"))
}

static ALS006: Agreement = Agreement {
    id: "ALS006",
    code: &AGREEMENT,
    default: WARNING,
    releases: ONLY_IFC4X3,
    demands: "The representation of a horizontal layout is an 'Axis' of the type 'Curve2D', with composite curves or \
              polylines.",
    tests: &[Test::Graded(SHAPES, |shape, rigour| {
        axis(shape, IfcAlignmentHorizontal, "Curve2D", &[IfcCompositeCurve, IfcIndexedPolyCurve, IfcPolyline], rigour)
    })],
    examples: &["AlignmentHorizontal Representation=#2; ProductDefinitionShape Representations=(#3); \
                 ShapeRepresentation RepresentationIdentifier='Axis' RepresentationType='Curve2D' Items=(<&CIRCLE|&PLAN>)"],
};

static ALS007: Agreement = Agreement {
    id: "ALS007",
    code: &AGREEMENT,
    default: WARNING,
    releases: ONLY_IFC4X3,
    demands: "The representation of a vertical layout is an 'Axis' of the type 'Curve3D', with gradient curves.",
    tests: &[Test::Graded(SHAPES, |shape, rigour| {
        axis(shape, IfcAlignmentVertical, "Curve3D", &[IfcGradientCurve], rigour)
    })],
    examples: &["AlignmentVertical Representation=#2; ProductDefinitionShape Representations=(#3); \
                 ShapeRepresentation RepresentationIdentifier=<'Axsi'|'Axis'> RepresentationType='Curve3D' Items=(&GRADIENT)"],
};

static ALS008: Agreement = Agreement {
    id: "ALS008",
    code: &AGREEMENT,
    default: WARNING,
    releases: ONLY_IFC4X3,
    demands: "The representation of a cant layout is an 'Axis' of the type 'Curve3D', with segmented reference curves.",
    tests: &[Test::Graded(SHAPES, |shape, rigour| {
        axis(shape, IfcAlignmentCant, "Curve3D", &[IfcSegmentedReferenceCurve], rigour)
    })],
    examples: &["AlignmentCant Representation=#2; ProductDefinitionShape Representations=(#3); \
                 ShapeRepresentation RepresentationIdentifier='Axis' RepresentationType='Curve3D' Items=(<&GRADIENT|&CANT>)"],
};

static ALS010: Agreement = Agreement {
    id: "ALS010",
    code: &AGREEMENT,
    default: WARNING,
    releases: ONLY_IFC4X3,
    demands: "The representation of an alignment segment has one item, or two for a Helmert curve.",
    tests: &[Test::On(SHAPES, item_count)],
    examples: &[
        "AlignmentSegment Representation=#2 DesignParameters=#4; ProductDefinitionShape Representations=(#3); \
                 ShapeRepresentation Items=(&STRAIGHT); AlignmentHorizontalSegment PredefinedType=<.HELMERTCURVE.|.LINE.>",
    ],
};

fn item_count(shape: Instance) -> Verdict {
    let kind = alignment::segment_kind(owner(shape, IfcAlignmentSegment)?)?;
    let (_, wanted) = alignment::drawn_by(kind)?;
    let found = shape.get(Items).len().filter(|&found| found != wanted)?;
    fault(shape.get(Items), format!("a {kind} segment is drawn with {}, but this has {found}", count(wanted, "item")))
}
