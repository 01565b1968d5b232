//! The segments of a layout, and the curve segments that draw them.

use super::patterns::*;
use crate::ifc::alignment::{self, LAYOUT_ENTITIES, Layout};

pub(super) const RULES: &[&Agreement] = &[&ALB012, &ALB015, &ALB022, &ALB023];

static ALB012: Agreement = Agreement {
    id: "ALB012",
    code: &AGREEMENT,
    default: WARNING,
    releases: ONLY_IFC4X3,
    demands: "Only a circular or parabolic vertical segment has a radius. A parabola's is its length over its change of \
              gradient.",
    tests: &[Test::Graded(&[IfcAlignmentVerticalSegment], vertical_radius)],
    examples: &[
        "AlignmentVerticalSegment HorizontalLength=100. StartGradient=0. EndGradient=0.02 \
         RadiusOfCurvature=<500.|5000.> PredefinedType=.PARABOLICARC.",
        "AlignmentVerticalSegment <RadiusOfCurvature=0.|> PredefinedType=.CONSTANTGRADIENT.",
    ],
};

fn vertical_radius(it: Instance, rigour: Rigour) -> Verdict {
    let (value, kind) = (it.get(RadiusOfCurvature), it.get(PredefinedType).enumeration()?);
    let radius = value.number().filter(|_| kind != "CIRCULARARC")?;
    if kind != "PARABOLICARC" {
        if rigour.is_lenient() && (radius == 0.0 || kind != "CONSTANTGRADIENT") {
            return None;
        }
        return Some(
            fault(value, format!("a {kind} segment has no radius"))?.fix(Fix::write(value.span(), "$").one_at_a_time()),
        );
    }
    let change = it.get(EndGradient).number()? - it.get(StartGradient).number()?;
    let wanted = Some(it.get(HorizontalLength).number()? / change).filter(|wanted| wanted.is_finite())?;
    let differs = (radius - wanted).abs() > 0.001;
    if !differs {
        return None;
    }
    // Exporters round the gradients, and differ on the sign.
    if rigour.is_lenient() && is_near(radius.abs(), wanted.abs(), 0.01) {
        return None;
    }
    let message =
        format!("RadiusOfCurvature is {}, but the length and gradients make it {}", shown(value), real(wanted));
    Some(fault(value, message)?.fix(Fix::write(value.span(), real(wanted)).one_at_a_time()))
}

static ALB015: Agreement = Agreement {
    id: "ALB015",
    code: &AGREEMENT,
    default: OFF,
    releases: ONLY_IFC4X3,
    demands: "A layout ends with a segment of no length.",
    tests: &[Test::On(&LAYOUT_ENTITIES, closing_segment)],
    examples: &[
        "AlignmentHorizontal; AlignmentSegment DesignParameters=&TANGENT; AlignmentSegment DesignParameters=#4; \
                 AlignmentHorizontalSegment SegmentLength=0. PredefinedType=.LINE.; \
                 RelNests RelatingObject=#1 RelatedObjects=(#2<|,#3>)",
    ],
};

fn closing_segment(layout: Instance) -> Verdict {
    let last = alignment::segments(layout).last().filter(|_| alignment::has_sound_nesting(layout))?;
    let length = last.get(DesignParameters).instance()?.get_any(&[SegmentLength, HorizontalLength]);
    if length.number()?.abs() <= 1e-12 {
        return None;
    }
    let finding =
        fault_of(layout, format!("the last segment, {last}, is {} long, but must have no length", shown(length)))?;
    Some(finding.related(last.id(), "the last segment").help("add a segment of length 0 that marks the end"))
}

static ALB022: Agreement = Agreement {
    id: "ALB022",
    code: &AGREEMENT,
    default: WARNING,
    releases: ONLY_IFC4X3,
    demands: "An alignment's curve has one segment for each of its layout, and two for a Helmert curve.",
    tests: &[Test::Graded(&LAYOUT_ENTITIES, same_count)],
    examples: &[
        "Alignment Representation=#2; ProductDefinitionShape Representations=(#3); ShapeRepresentation Items=(&PLAN); \
                 AlignmentHorizontal; RelNests RelatingObject=#1 RelatedObjects=(#4); \
                 AlignmentSegment DesignParameters=&TANGENT; <AlignmentSegment DesignParameters=&TANGENT|>; \
                 RelNests RelatingObject=#4 RelatedObjects=(#6<,#7|>)",
    ],
};

/// For each curve segment that should draw a layout, the layout's segment and the entities of its parent curve.
fn wanted_curves<'a>(layout: Instance<'a>) -> Option<Vec<(Instance<'a>, &'static [TypeName])>> {
    if !alignment::has_sound_nesting(layout) {
        return None;
    }
    let mut wanted = Vec::new();
    for segment in alignment::segments(layout) {
        let (curves, count) = alignment::drawn_by(alignment::segment_kind(segment)?)?;
        wanted.extend(std::iter::repeat_n((segment, curves), count));
    }
    Some(wanted)
}

fn same_count(layout: Instance, rigour: Rigour) -> Verdict {
    let curve = Layout::of(layout)?.curve_of(alignment::owner(layout)?)?;
    let (wanted, found) = (wanted_curves(layout)?.len(), curve.get(Segments).len()?);
    if wanted == found {
        return None;
    }
    // Many exporters close only one of the two with a segment of no length.
    if rigour.is_lenient()
        && wanted.abs_diff(found) <= 1
        && ends_with_nothing(curve) != closing_segment(layout).is_none()
    {
        return None;
    }
    let message = format!("this layout takes {}, but {curve} has {found}", count(wanted, "curve segment"));
    Some(fault_of(layout, message)?.related(curve.id(), "the curve"))
}

fn ends_with_nothing(curve: Instance) -> bool {
    curve.get(Segments).each().last().and_then(|last| last.get(SegmentLength).number()) == Some(0.0)
}

static ALB023: Agreement = Agreement {
    id: "ALB023",
    code: &AGREEMENT,
    default: OFF,
    releases: ONLY_IFC4X3,
    demands: "Each segment of a layout is drawn with the curve of its kind, such as an IfcCircle for a CIRCULARARC.",
    tests: &[Test::On(&LAYOUT_ENTITIES, layout_curves), Test::On(&[IfcAlignmentSegment], segment_curves)],
    examples: &[
        "AlignmentSegment Representation=#2 DesignParameters=&TANGENT; ProductDefinitionShape Representations=(#3); \
         ShapeRepresentation Items=(#4); CurveSegment Placement=&A2 ParentCurve=<&CIRCLE|&LINE>",
        "AlignmentHorizontal Representation=#2; ProductDefinitionShape Representations=(#3); ShapeRepresentation Items=(&PLAN); \
         AlignmentSegment DesignParameters=#5; AlignmentHorizontalSegment PredefinedType=<.CLOTHOID.|.LINE.>; \
         RelNests RelatingObject=#1 RelatedObjects=(#4)",
    ],
};

/// Why a curve segment cannot draw a segment of a layout.
fn wrong_curve(segment: Instance, wanted: &[TypeName], drawn: Instance) -> Option<String> {
    let parent = drawn.get(ParentCurve).instance().filter(|parent| !wanted.contains(&parent.entity.name))?;
    let (kind, found) = (alignment::segment_kind(segment)?, parent.entity.name);
    Some(format!("{segment} is a {kind}, which takes an {}, but {drawn} draws it with an {found}", join(wanted, "or")))
}

fn layout_curves(layout: Instance) -> Verdict {
    let (kind, wanted) = (Layout::of(layout)?, wanted_curves(layout).filter(|wanted| !wanted.is_empty())?);
    let products = [alignment::owner(layout), Some(layout)].into_iter().flatten();
    products.filter_map(|product| kind.curve_of(product)).find_map(|curve| {
        let found = curve.get(Segments).len()?;
        let problem = if found == wanted.len() {
            let mut pairs = wanted.iter().zip(curve.get(Segments).each());
            pairs.find_map(|(&(segment, entities), drawn)| wrong_curve(segment, entities, drawn.instance()?))?
        } else {
            format!("the {found} segments of {curve} cannot match the {} that this layout takes", wanted.len())
        };
        Some(fault_of(layout, problem)?.related(curve.id(), "the curve"))
    })
}

fn segment_curves(segment: Instance) -> Verdict {
    let (wanted, _) = alignment::drawn_by(alignment::segment_kind(segment)?)?;
    fault(segment.get(Representation), alignment::items(segment).find_map(|drawn| wrong_curve(segment, wanted, drawn))?)
}
