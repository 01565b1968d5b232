//! Curves, with the knots and weights that B-spline surfaces share.

use super::dimension::{MAX_STEPS, dim, has_dim, same_dim};
use super::patterns::*;
use crate::model::View;
use crate::syntax::{Kind, Lexer, parse_id};

pub(super) fn rule(wanted: Wanted) -> Option<Rule> {
    Some(match wanted.name() {
        (IfcLine, "SameDim" | "WR1") => direction_matches_point,
        (IfcPolyline, "SameDim" | "WR41") => |it| same_dim(it, Points),
        (IfcIndexedPolyCurve, "Consecutive") => consecutive_segments,
        (IfcOffsetCurve2D, "DimIs2D" | "WR1") => |it| has_dim(it, BasisCurve, 2),
        // The label says 2D, but the rule asks for 3.
        (IfcOffsetCurve3D, "DimIs2D" | "WR1") => |it| has_dim(it, BasisCurve, 3),
        (IfcTrimmedCurve, "Trim1ValuesConsistent" | "WR41") => |it| one_trim_of_each_kind(it, Trim1),
        (IfcTrimmedCurve, "Trim2ValuesConsistent" | "WR42") => |it| one_trim_of_each_kind(it, Trim2),
        (IfcTrimmedCurve, "NoTrimOfBoundedCurves" | "WR43") => |it| never(it, BasisCurve, &[IfcBoundedCurve]),
        (IfcPolynomialCurve, "CorrectPositionDim") => |it| {
            if !it.get(CoefficientsZ).exists()? && dim(it.get(Position))? == 2 {
                return None;
            }
            has_dim(it, Position, 3)
        },
        (IfcPolynomialCurve, "ValidCoefficients") => two_coefficient_lists,

        (IfcCompositeCurve, "CurveContinuous" | "WR41") => continuous_until_the_end,
        (IfcCompositeCurve, "SameDim" | "WR42") => |it| same_dim(it, Segments),
        (IfcBoundaryCurve, "IsClosed") | (Ifc2DCompositeCurve, "WR1") => closed,
        (Ifc2DCompositeCurve, "WR2") => first_segment_is_2d,
        (IfcCompositeCurveSegment, "ParentIsBoundedCurve" | "WR1") => |it| only(it, ParentCurve, &[IfcBoundedCurve]),
        (IfcReparametrisedCompositeCurveSegment, "PositiveLengthParameter") => |it| above(it.get(ParamLength), ZERO),

        (IfcPcurve, "DimIs2D") => |it| has_dim(it, ReferenceCurve, 2),
        (IfcSurfaceCurve, "CurveIs3D") => |it| has_dim(it, Curve3D, 3),
        (IfcSurfaceCurve, "CurveIsNotPcurve") => |it| never(it, Curve3D, &[IfcPcurve]),
        (IfcIntersectionCurve | IfcSeamCurve, "TwoPCurves") => |it| exact_length(it, AssociatedGeometry, 2),
        (IfcIntersectionCurve, "DistinctSurfaces") => |it| surfaces_of_pcurves(it, false),
        (IfcSeamCurve, "SameSurface") => |it| surfaces_of_pcurves(it, true),
        (IfcCompositeCurveOnSurface, "SameSurface") => on_one_surface,

        (IfcBSplineCurve, "SameDim" | "WR41") => |it| same_dim(it, ControlPointsList),
        (IfcBSplineCurveWithKnots, "CorrespondingKnotLists") => |it| same_length(it, KnotMultiplicities, Knots),
        (IfcBSplineCurveWithKnots, "ConsistentBSpline") => {
            |it| knots_fit(it, [Degree, KnotMultiplicities, Knots], it.get(ControlPointsList).len()?)
        }
        (IfcRationalBSplineCurveWithKnots, "SameNumOfWeightsAndPoints") | (IfcRationalBezierCurve, "WR1") => {
            |it| same_length(it, WeightsData, ControlPointsList)
        }
        (IfcRationalBSplineCurveWithKnots, "WeightsGreaterZero") | (IfcRationalBezierCurve, "WR2") => |it| {
            if it.get(WeightsData).len()? != it.get(ControlPointsList).len()? {
                return None;
            }
            it.get(WeightsData).each().find_map(|weight| above(weight, ZERO))
        },
        _ => return None,
    })
}

fn direction_matches_point(it: Instance) -> Verdict {
    let (point, direction) = (dim(it.get(Pnt))?, dim(it.get(Dir))?);
    if point == direction {
        return None;
    }
    fault(it.get(Dir), format!("Dir is {direction}D and Pnt is {point}D, but they must match"))
}

fn consecutive_segments(it: Instance) -> Verdict {
    let segments = it.get(Segments).each();
    segments.clone().zip(segments.skip(1)).find_map(|(previous, next)| {
        let (end, start) = (previous.items()?.last()?.integer()?, next.at(0).integer()?);
        if end == start {
            return None;
        }
        fault(
            next.at(0),
            format!("this segment starts at point {start}, but must start at {end}, where the one before ends"),
        )
    })
}

fn one_trim_of_each_kind(it: Instance, name: AttrName) -> Verdict {
    let (first, second) = (it.get(name).at(0), it.get(name).at(1));
    let kind = exact_type(first).filter(|&kind| Some(kind) == exact_type(second))?;
    fault(second, format!("{name} has two of {kind}, but takes one point and one parameter at most"))
}

fn two_coefficient_lists(it: Instance) -> Verdict {
    let unset: Vec<_> =
        [CoefficientsX, CoefficientsY, CoefficientsZ].into_iter().filter(|&name| it.get(name).is_unset()).collect();
    if unset.len() <= 1 {
        return None;
    }
    fault(
        it.get(unset[0]),
        format!("{} are unset, but the curve needs coefficients for two axes at least", join(&unset, "and")),
    )
}

fn is_discontinuous(segment: Value) -> Option<bool> {
    Some(segment.get(Transition).enumeration()? == "DISCONTINUOUS")
}

fn continuous_until_the_end(it: Instance) -> Verdict {
    let segments = it.get(Segments);
    let early = segments.each().take(segments.len()? - 1).find(|&segment| is_discontinuous(segment) == Some(true))?;
    fault(
        early,
        format!(
            "the Transition of {} is DISCONTINUOUS, which only the last segment of an open curve may be",
            shown(early)
        ),
    )
}

fn closed(it: Instance) -> Verdict {
    let last = it.get(Segments).items()?.last().filter(|&last| is_discontinuous(last) == Some(true))?;
    fault(
        last,
        format!(
            "an {} must be closed, so the Transition of its last segment {} cannot be DISCONTINUOUS",
            it.entity.name,
            shown(last)
        ),
    )
}

fn first_segment_is_2d(it: Instance) -> Verdict {
    let first = it.get(Segments).at(0);
    let found = dim(first).filter(|&found| found != 2)?;
    fault(first, format!("Segments must be 2D, but {} is {found}D", shown(first)))
}

fn surfaces_of_pcurves(it: Instance, must_be_same: bool) -> Verdict {
    let (first, second) = (it.get(AssociatedGeometry).at(0), it.get(AssociatedGeometry).at(1));
    let (a, b) = (first.get(BasisSurface).instance()?, second.get(BasisSurface).instance()?);
    let compare = |view: &View, (a, b)| equal_by_value(view.instance(a)?, view.instance(b)?);
    if it.view.memoise(compare, (a.id(), b.id()))? == must_be_same {
        return None;
    }
    let problem = if must_be_same { "one surface, but lie on" } else { "different surfaces, but lie on the equal" };
    fault(second, format!("the two curves must lie on {problem} {a} and {b}"))
}

/// Whether two instances have equal values all the way down, as `=` demands in the schema.
fn equal_by_value(a: Instance, b: Instance) -> Option<bool> {
    fn values<'a>(it: Instance<'a>) -> Option<impl Iterator<Item = (Kind, &'a str)>> {
        let (text, start) = (it.text(), *it.value_starts()?.first()?);
        let tokens =
            Lexer::new(text, start as usize).filter(|token| !matches!(token.kind, Kind::Comment | Kind::Semicolon));
        Some(tokens.map(move |token| (token.kind, &text[token.span()])))
    }
    let mut pending = vec![(a, b)];
    for _ in 0..MAX_STEPS {
        let Some((a, b)) = pending.pop() else { return Some(true) };
        if a.entity.name != b.entity.name {
            return Some(false);
        }
        for (left, right) in values(a)?.zip(values(b)?) {
            match (left.0, right.0) {
                _ if left == right => {}
                (Kind::Id, Kind::Id) => {
                    pending.push((a.view.instance(parse_id(left.1))?, a.view.instance(parse_id(right.1))?))
                }
                (Kind::Real, Kind::Real) if left.1.parse::<f64>() == right.1.parse() => {}
                _ => return Some(false),
            }
        }
    }
    None
}

fn on_one_surface(it: Instance) -> Verdict {
    if !basis_surfaces(it, &mut { MAX_STEPS })?.is_empty() {
        return None;
    }
    fault(
        it.get(Segments),
        "the Segments have no surface in common; each ParentCurve must be a curve on the same surface",
    )
}

/// The surfaces that all of a curve lies on. Before IFC4X3 the schema looks at the first segment alone.
fn basis_surfaces<'a>(curve: Instance<'a>, steps: &mut usize) -> Option<Vec<Instance<'a>>> {
    *steps = steps.checked_sub(1)?;
    if curve.is(IfcPcurve) {
        return Some(vec![curve.get(BasisSurface).instance()?]);
    }
    if curve.is(IfcSurfaceCurve) {
        return curve.get(AssociatedGeometry).items()?.map(|pcurve| pcurve.get(BasisSurface).instance()).collect();
    }
    if !curve.is(IfcCompositeCurveOnSurface) {
        return Some(Vec::new());
    }
    let mut common: Option<Vec<Instance>> = None;
    for segment in curve.get(Segments).items()?.take(if curve.schema().is_ifc4x3() { usize::MAX } else { 1 }) {
        let surfaces = basis_surfaces(segment.get(ParentCurve).instance()?, steps)?;
        common.get_or_insert_with(|| surfaces.clone()).retain(|surface| surfaces.contains(surface));
        if common.as_ref().is_some_and(Vec::is_empty) {
            break;
        }
    }
    common
}

/// The degree, multiplicities and knots of one direction of a B-spline with this many control points.
pub(super) fn knots_fit(it: Instance, names: [AttrName; 3], points: usize) -> Verdict {
    let [degree_value, multiplicities, knots] = names.map(|name| it.get(name));
    let (degree, points) = (i128::from(degree_value.integer()?), points as i128);
    if degree < 1 || degree >= points {
        return fault(
            degree_value,
            format!(
                "{} is {degree}, but must be from 1 to {}, one less than the number of control points",
                names[0],
                points - 1
            ),
        );
    }
    let knot_count = knots.len()?;
    let counts: Vec<i128> =
        multiplicities.items()?.take(knot_count).map(|count| count.integer().map(i128::from)).collect::<Option<_>>()?;
    let (sum, needed) = (counts.iter().sum::<i128>(), degree + points + 1);
    if counts.len() == knot_count && sum != needed {
        return fault(
            multiplicities,
            format!("{} add up to {sum}, but degree {degree} with {points} control points needs {needed}", names[1]),
        );
    }
    let out_of_range = multiplicities.each().zip(&counts).enumerate().find_map(|(index, (value, count))| {
        let most = degree + i128::from(index == 0 || index == knot_count - 1);
        if (1..=most).contains(count) {
            return None;
        }
        fault(value, format!("this multiplicity is {count}, but must be from 1 to {most}"))
    });
    out_of_range.or_else(|| {
        let (_, next) = knots
            .each()
            .zip(knots.each().skip(1))
            .find(|(a, b)| b.number().zip(a.number()).is_some_and(|(b, a)| b <= a))?;
        fault(next, format!("{} must rise, but {} is not above the knot before it", names[2], shown(next)))
    })
}
