//! The points of loops and curves, and the segments of composite ones.

use super::patterns::*;
use crate::ifc::geometry::{points, precision};
use crate::ifc::representations::{listing, products};

pub(super) const RULES: &[&Agreement] = &[&GEM011, &GEM111, &GEM112, &GEM113];

static GEM011: Agreement = Agreement {
    id: "GEM011",
    code: &AGREEMENT,
    default: WARNING,
    releases: ONLY_IFC4X3,
    demands: "The segments of a product's composite curve are of one entity, which for gradient and cant curves is \
              IfcCurveSegment.",
    tests: &[Test::On(&[IfcCompositeCurve], |curve| {
        if !listing(curve).flat_map(products).any(|product| !product.is(IfcAlignment)) {
            return None;
        }
        uniform_segments(curve)
    })],
    examples: &[
        "Kerb Representation=#2; ProductDefinitionShape Representations=(#3); ShapeRepresentation Items=(#4); \
                 CompositeCurve Segments=(&STRAIGHT<,&PIECE|>)",
    ],
};

pub(super) fn uniform_segments(curve: Instance) -> Verdict {
    let wanted = match curve.entity.name {
        IfcGradientCurve | IfcSegmentedReferenceCurve => IfcCurveSegment,
        IfcCompositeCurve => curve.get(Segments).instances().next()?.entity.name,
        _ => return None,
    };
    let (value, odd) = curve.get(Segments).targets().find(|(_, segment)| segment.entity.name != wanted)?;
    fault(value, format!("each segment of this curve must be an {wanted}, but {}", what_is(odd)))
}

static GEM111: Agreement = Agreement {
    id: "GEM111",
    code: &AGREEMENT,
    default: OFF,
    releases: ALL_RELEASES,
    demands: "No two points of a loop or polyline coincide, except that a closed polyline ends with the very instance \
              that it starts with.",
    tests: &[Test::On(&[IfcPolyLoop], loop_points), Test::On(&[IfcPolyline], polyline_points)],
    examples: &[
        "Polyline Points=(&O3,&PX,&PY,<#2|&O3>); <CartesianPoint Coordinates=(0.,0.,0.)|>",
        "PolyLoop Polygon=(&O3,&PX,&PY,#2); CartesianPoint Coordinates=(1.,<1.E-6|1.>,0.)",
        "Polyline Points=(&O3,&PX,&PY<,&PX|>,&PZ)",
    ],
};

fn twins(list: Value, (earlier, later): (usize, usize)) -> Verdict {
    let (first, second) = (list.at(earlier), list.at(later));
    if first.instance() == second.instance() {
        return fault(second, format!("{} comes twice", shown(second)));
    }
    fault(second, format!("{} is at the same place as {}", shown(second), shown(first)))
}

fn loop_points(it: Instance) -> Verdict {
    let corners = points::referred(it.get(Polygon))?;
    twins(it.get(Polygon), precision::closer_than(it, |precision| points::coinciding(&corners, precision))?)
}

fn polyline_points(it: Instance) -> Verdict {
    let list = it.get(Points);
    let corners = points::referred(list)?;
    let last = corners.len() - 1;
    let gap = corners[0].distance(corners[last]);
    let is_closed = precision::covers(it, gap);
    let distinct = if is_closed { &corners[..last] } else { &corners[..] };
    if let Some(pair) = precision::closer_than(it, |precision| points::coinciding(distinct, precision)) {
        return twins(list, pair);
    }
    if !is_closed {
        return None;
    }
    let (start, end) = (list.at(0).instance()?, list.at(last));
    if end.instance()? == start {
        return None;
    }
    let finding = fault(end, format!("a closed polyline ends with its first point, {start}, not with a copy of it"))?;
    let (span, first, copy) = (end.span(), start.to_string(), end.instance()?.id());
    let fix = Fix::built(
        format!("end it with {first}, and remove #{copy} unless it is used elsewhere"),
        move |draft, place| {
            draft.replace(place, span, first.clone());
            let is_used_once = draft.model.references_to(copy).nth(1).is_none();
            if let Some(point) = draft.model.definition(copy).filter(|_| is_used_once) {
                draft.remove(point);
            }
        },
    );
    Some(finding.fix(fix))
}

static GEM112: Agreement = Agreement {
    id: "GEM112",
    code: &AGREEMENT,
    default: OFF,
    releases: SINCE_IFC4,
    demands: "No two successive points of an indexed curve coincide.",
    tests: &[Test::On(&[IfcIndexedPolyCurve], successive_points)],
    examples: &[
        "IndexedPolyCurve Points=#2; CartesianPointList2D CoordList=((0.,0.),(1.,0.),(1.,<0.|1.>))",
        "IndexedPolyCurve Points=#2 Segments=(IFCLINEINDEX((1,<3|2>))); CartesianPointList2D CoordList=((0.,0.),(1.,0.),(0.,0.))",
    ],
};

fn successive_points(curve: Instance) -> Verdict {
    let all = points::listed(curve.get(Points))?;
    let mut runs = Vec::new();
    if curve.get(Segments).is_unset() {
        runs.push((curve.get(Points), Vec::from_iter(0..all.len())));
    }
    runs.extend(curve.get(Segments).each().filter_map(|segment| Some((segment, points::indices(segment, all.len())?))));
    let (value, from, to) = precision::closer_than(curve, |precision| {
        let mut steps = runs.iter().flat_map(|(value, run)| run.windows(2).map(|pair| (*value, pair[0], pair[1])));
        steps.find(|&(_, from, to)| all[from].distance(all[to]) < precision)
    })?;
    fault(value, format!("the points {} and {} follow each other at the same place", from + 1, to + 1))
}

static GEM113: Agreement = Agreement {
    id: "GEM113",
    code: &AGREEMENT,
    default: WARNING,
    releases: SINCE_IFC4,
    demands: "The three points of an arc are not on one straight line.",
    tests: &[Test::On(&[IfcIndexedPolyCurve], straight_arc)],
    examples: &["IndexedPolyCurve Points=#2 Segments=(IFCARCINDEX((1,2,3))); \
                 CartesianPointList2D CoordList=((1.,1.),(2.,<2.|3.>),(3.,3.))"],
};

fn straight_arc(curve: Instance) -> Verdict {
    let mut arcs = curve.get(Segments).each().filter(|segment| segment.typed() == Some(IfcArcIndex)).peekable();
    arcs.peek()?;
    let all = points::listed(curve.get(Points))?;
    arcs.find_map(|arc| {
        let [start, middle, end] = points::indices(arc, all.len())?[..] else { return None };
        let bulge = points::distance_to_line(all[middle], all[start], all[end]);
        if !precision::covers(curve, bulge) {
            return None;
        }
        let finding = fault(arc, "the points of this arc are on one straight line, so it has no centre")?;
        Some(finding.help("move the middle point, or write an IFCLINEINDEX"))
    })
}
