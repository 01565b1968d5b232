//! The curves that draw an alignment, and placements along them.

use super::curves::uniform_segments;
use super::patterns::*;
use crate::ifc::alignment::{all_drawings, drawings};
use crate::ifc::geometry::precision;
use crate::ifc::geometry::stations::{self, Pose};
use crate::ifc::{placement, units};
use glam::DVec2;

pub(super) const RULES: &[&Agreement] = &[&ALS011, &ALS012, &ALS015, &ALS016, &ALS017, &LIP002];

const CURVES: &[TypeName] = &[IfcCompositeCurve];

static ALS011: Agreement = Agreement {
    id: "ALS011",
    code: &AGREEMENT,
    default: WARNING,
    releases: ONLY_IFC4X3,
    demands: "The segments of an alignment's curve are of one entity, which for gradient and cant curves is \
              IfcCurveSegment.",
    tests: &[Test::On(CURVES, |curve| uniform_segments(curve).filter(|_| all_drawings(curve).next().is_some()))],
    examples: &[
        "Alignment Representation=#2; ProductDefinitionShape Representations=(#3); ShapeRepresentation Items=(#4); \
                 GradientCurve Segments=(<&PIECE|&STRAIGHT>) BaseCurve=&PLAN",
    ],
};

static ALS012: Agreement = Agreement {
    id: "ALS012",
    code: &PROPOSITION,
    default: OFF,
    releases: ONLY_IFC4X3,
    demands: "The segments of an alignment's curve give their start and length as an IfcLengthMeasure.",
    tests: &[Test::On(&[IfcCurveSegment], length_measures)],
    examples: &[
        "Alignment Representation=#2; ProductDefinitionShape Representations=(#3); ShapeRepresentation Items=(#4); \
                 CompositeCurve Segments=(#5); CurveSegment Placement=&A2 SegmentStart=IFCLENGTHMEASURE(0.) \
                 SegmentLength=<IFCPARAMETERVALUE|IFCLENGTHMEASURE>(10.) ParentCurve=&LINE",
    ],
};

fn length_measures(segment: Instance) -> Verdict {
    let values = [SegmentStart, SegmentLength].map(|name| segment.get(name));
    let value = values.into_iter().find(|value| value.typed().is_some_and(|found| found != IfcLengthMeasure))?;
    segment.each_user(IfcCompositeCurve, Segments).flat_map(all_drawings).next()?;
    let finding =
        fault(value, format!("{} is an {}, but in an alignment it is a length", subject(value), value.typed()?))?;
    Some(finding.help("write IFCLENGTHMEASURE(...) with the length along the parent curve"))
}

static ALS015: Agreement = Agreement {
    id: "ALS015",
    code: &AGREEMENT,
    default: OFF,
    releases: ONLY_IFC4X3,
    demands: "An alignment's curve ends with a DISCONTINUOUS segment of no length.",
    tests: &[Test::On(CURVES, closing_segment)],
    examples: &[
        "Alignment Representation=#2; ProductDefinitionShape Representations=(#3); ShapeRepresentation Items=(#4); \
                 CompositeCurve Segments=(&STRAIGHT<|,#5>); \
                 CurveSegment Transition=.DISCONTINUOUS. Placement=&A2 SegmentLength=IFCLENGTHMEASURE(0.) ParentCurve=&LINE",
    ],
};

fn closing_segment(curve: Instance) -> Verdict {
    drawings(curve).next()?;
    let value = curve.get(Segments).each().last()?;
    let (last, transition) = (value.instance()?, value.get(Transition).enumeration()?);
    if let Some(length) = last.get(SegmentLength).number().filter(|length| length.abs() > 1e-12) {
        let finding = fault(value, format!("the last segment, {last}, is {length} long, but must have no length"))?;
        return Some(finding.help("add a segment of length 0 that marks the end"));
    }
    if transition == "DISCONTINUOUS" {
        return None;
    }
    fault(value, format!("the last segment, {last}, is {transition}, but must be DISCONTINUOUS"))
}

static ALS016: Agreement = Agreement {
    id: "ALS016",
    code: &PRACTICE,
    default: OFF,
    releases: ONLY_IFC4X3,
    demands: "Each segment of an alignment's plan starts where the one before ends, and in its direction, as far as \
              that one's Transition says so.",
    tests: &[Test::Listed(|_, entity| entity == IfcCompositeCurve, |curve| joints(curve, "Curve2D"))],
    examples: &[
        "Alignment Representation=#2; ProductDefinitionShape Representations=(#3); \
         ShapeRepresentation RepresentationType='Curve2D' Items=(#4); CompositeCurve Segments=(#5,#6); \
         CurveSegment Transition=.CONTSAMEGRADIENT. Placement=&A2 SegmentStart=IFCLENGTHMEASURE(0.) \
         SegmentLength=IFCLENGTHMEASURE(157.0796327) ParentCurve=&CIRCLE; CurveSegment Placement=#7 ParentCurve=&LINE; \
         Axis2Placement2D Location=#8 RefDirection=#9; CartesianPoint Coordinates=(100.,100.); \
         Direction DirectionRatios=(<0.1|0.>,1.)",
        "Alignment Representation=#2; ProductDefinitionShape Representations=(#3); \
         ShapeRepresentation RepresentationType='Curve2D' Items=(#4); CompositeCurve Segments=(#5,#6); \
         CurveSegment Transition=.CONTINUOUS. Placement=&A2 SegmentStart=IFCLENGTHMEASURE(0.) \
         SegmentLength=IFCLENGTHMEASURE(100.) ParentCurve=#9; CurveSegment Placement=#7 ParentCurve=&LINE; \
         Axis2Placement2D Location=#8; CartesianPoint Coordinates=(97.528769,<16.371405|-16.371405>); \
         Clothoid Position=&A2 ClothoidConstant=-100.",
    ],
};

static ALS017: Agreement = Agreement {
    id: "ALS017",
    code: &PRACTICE,
    default: OFF,
    releases: ONLY_IFC4X3,
    demands: "Each segment of an alignment's gradient curve starts where the one before ends, and with its gradient, as \
              far as that one's Transition says so.",
    tests: &[Test::On(&[IfcGradientCurve], |curve| joints(curve, "Curve3D"))],
    examples: &["Alignment Representation=#2; ProductDefinitionShape Representations=(#3); \
                 ShapeRepresentation RepresentationType='Curve3D' Items=(#4); GradientCurve Segments=(#5,#6) BaseCurve=&PLAN; \
                 CurveSegment Transition=.CONTINUOUS. Placement=&A2 SegmentStart=IFCLENGTHMEASURE(0.) \
                 SegmentLength=IFCLENGTHMEASURE(100.0066663) ParentCurve=#9; CurveSegment Placement=#7 ParentCurve=&LINE; \
                 Axis2Placement2D Location=#8; CartesianPoint Coordinates=(100.,<1.1|1.>); \
                 PolynomialCurve Position=&A2 CoefficientsX=(0.,1.) CoefficientsY=(0.,0.,0.0001)"],
};

fn joints(curve: Instance, shape_type: &str) -> Verdict {
    if !all_drawings(curve).any(|shape| says(shape.get(RepresentationType), shape_type)) {
        return None;
    }
    let segments = curve.get(Segments).each();
    let mut pairs = segments.clone().zip(segments.skip(1));
    pairs.find_map(|(before, value)| {
        let (before, after) = (before.instance()?, value.instance()?);
        let finding = fault(value, format!("{after} {} {before} ends", bad_joint(curve, before, after)?))?;
        Some(
            finding
                .related(after.id(), "the segment")
                .help(format!("correct its Placement, or the Transition of {before}")),
        )
    })
}

fn bad_joint(curve: Instance, before: Instance, after: Instance) -> Option<String> {
    let transition = before.get(Transition).enumeration().filter(|&word| word != "DISCONTINUOUS")?;
    let (end, start) = (stations::end(before)?, stations::start(after)?);
    let exceeds = |amount: f64| precision::is_exceeded_by(curve, amount);
    let gap = end.point.distance(start.point);
    if exceeds(gap) {
        return Some(format!("starts {} away from {}, where", rounded(gap), spelt(&end.point.to_array())));
    }
    if transition == "CONTINUOUS" {
        return None;
    }
    if curve.is(IfcGradientCurve) {
        let step = (start.angle.tan() - end.angle.tan()).abs();
        return exceeds(step).then(|| format!("starts with a gradient {} off that with which", rounded(step)));
    }
    let kink = DVec2::from_angle(end.angle).angle_to(DVec2::from_angle(start.angle)).abs();
    let sideways = kink * stations::length(before.get(SegmentLength))?.abs();
    exceeds(sideways).then(|| format!("starts {}° off the direction in which", rounded(kink.to_degrees())))
}

static LIP002: Agreement = Agreement {
    id: "LIP002",
    code: &PRACTICE,
    default: OFF,
    releases: ONLY_IFC4X3,
    demands: "A linear placement also gives its CartesianPosition, which agrees in plan with its place along the curve.",
    tests: &[Test::On(&[IfcLinearPlacement], fallback_position)],
    examples: &[
        "LinearPlacement RelativePlacement=#2 CartesianPosition=#4; Axis2PlacementLinear Location=#3; \
         PointByDistanceExpression DistanceAlong=IFCLENGTHMEASURE(4.) OffsetLateral=2. BasisCurve=&GRADIENT; \
         Axis2Placement3D Location=#5; CartesianPoint Coordinates=(4.,<-2.|2.>,0.)",
        "LinearPlacement <|CartesianPosition=&A3>",
    ],
};

fn fallback_position(it: Instance) -> Verdict {
    const TOLERANCE_IN_METRES: f64 = 1e-4;
    /// No road or railway is steeper or more canted than these angles, by which offsets are tilted in space.
    const STEEPEST: f64 = 0.2;
    let value = it.get(CartesianPosition);
    if value.is_unset() {
        return fault(value, "CartesianPosition is unset, so programs that cannot follow a curve do not place this");
    }
    let station = it.get(RelativePlacement).get(Location).instance()?;
    let curve = station.get(BasisCurve).instance()?;
    let Pose { point, angle } = stations::in_plan(curve, stations::length(station.get(DistanceAlong))?)?;
    let offset = |name| if station.get(name).is_unset() { Some(0.0) } else { station.get(name).number() };
    let (ahead, left, up) = (offset(OffsetLongitudinal)?, offset(OffsetLateral)?, offset(OffsetVertical)?);
    let wanted = point + DVec2::from_angle(angle).rotate(DVec2::new(ahead, left));

    let mut tolerance = TOLERANCE_IN_METRES / units::project_factor(it.view, "LENGTHUNIT").unwrap_or(1.0);
    if curve.is_any(&[IfcGradientCurve, IfcSegmentedReferenceCurve]) {
        let shortened = ahead.abs() + if curve.is(IfcSegmentedReferenceCurve) { left.abs() } else { 0.0 };
        tolerance += up.abs() * STEEPEST.sin() + shortened * (1.0 - STEEPEST.cos());
    }
    let found = placement::point(value.get(Location))?.truncate();
    let differs = (found - wanted).abs().max_element() > tolerance;
    if !differs {
        return None;
    }
    let [found, wanted] = [found, wanted].map(|point| spelt(&point.to_array()));
    let finding = fault(value, format!("CartesianPosition is at {found}, but the place along the curve is {wanted}"))?;
    Some(finding.related(value.get(Location).instance()?.id(), "the point"))
}
