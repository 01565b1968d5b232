//! The derived Dim of geometry, and directions as numbers.

use super::patterns::*;
use crate::syntax::accept_references;

/// How many instances a derived value may read. It ends cycles, and keeps long chains from costing their square.
pub(super) const MAX_STEPS: usize = 200;

/// The schema's function gives a surface curve no dimension. Unlike a faulty value, that does decide some rules.
const NO_DIM: usize = 0;

/// 2 or 3, or 1 for a point that is a fault itself.
#[inline]
pub(super) fn dim(value: Value) -> Option<usize> {
    let instance = value.instance()?;
    match instance.entity.name {
        IfcCartesianPoint => vector_dim(instance, Coordinates),
        _ => derived_dim(instance, MAX_STEPS).filter(|&found| found != NO_DIM),
    }
}

#[inline]
fn vector_dim(it: Instance, numbers: AttrName) -> Option<usize> {
    it.vector_length().or_else(|| it.get(numbers).real_count())
}

pub(super) fn derived_dim(mut it: Instance, steps: usize) -> Option<usize> {
    for left in (0..steps).rev() {
        let entity = it.schema().official_entity(it.entity.name);
        let source = match entity {
            IfcCartesianPoint => return vector_dim(it, Coordinates),
            IfcDirection => return vector_dim(it, DirectionRatios),
            IfcOffsetCurve2D | IfcCartesianPointList2D => return Some(2),
            IfcOffsetCurve3D | IfcOffsetCurveByDistances | IfcAlignmentCurve | IfcPcurve => return Some(3),
            IfcGradientCurve | IfcSegmentedReferenceCurve | IfcCartesianPointList3D => return Some(3),
            IfcPolynomialCurve if it.get(CoefficientsZ).exists()? => return Some(3),
            IfcPolynomialCurve => {
                return Some(if derived_dim(it.get(Position).instance()?, left)? == 2 { 2 } else { 3 });
            }
            IfcLine => it.get(Pnt),
            IfcVector => it.get(Orientation),
            IfcPolyline => it.get(Points).at(0),
            IfcIndexedPolyCurve => it.get(Points),
            IfcTrimmedCurve | IfcPointOnCurve | IfcPointByDistanceExpression => it.get(BasisCurve),
            IfcPointOnSurface => it.get(BasisSurface),
            _ if it.is(IfcPlacement) => it.get(Location),
            _ if it.is(IfcCompositeCurve) => it.get(Segments).at(0),
            _ if it.is_any(&[IfcCompositeCurveSegment, IfcCurveSegment]) => it.get(ParentCurve),
            _ if it.is_any(&[IfcConic, IfcSpiral]) => it.get(Position),
            _ if it.is(IfcBSplineCurve) => it.get(ControlPointsList).at(0),
            _ if it.is(IfcCurveSegment2D) => return Some(2),
            _ if it.is(IfcSurface) && it.schema().is_ifc2x3() => it.get_any(&[Position, BasisSurface]),
            _ if entity != it.entity.name => return None,
            _ => return Some(if it.is(IfcSurface) { 3 } else { NO_DIM }),
        };
        it = source.instance()?;
    }
    None
}

/// The reference, or each of the references, has this dimension.
#[inline]
pub(super) fn has_dim(it: Instance, name: AttrName, wanted: usize) -> Verdict {
    let differs = |value| Some((value, dim(value).filter(|&found| found != wanted)?));
    let (value, found) = differs(it.get(name)).or_else(|| it.get(name).each().find_map(differs))?;
    fault(value, format!("{name} must be {wanted}D, but {} is {found}D", shown(value)))
}

#[inline]
pub(super) fn same_dim(it: Instance, name: AttrName) -> Verdict {
    if has_only_like_points(it, name) {
        return None;
    }
    uniform(it.get(name), "number of dimensions", dim)
}

/// A quick answer for the loops and lines that make up much of a model. False leaves the question open.
#[inline]
fn has_only_like_points(it: Instance, name: AttrName) -> bool {
    let mut common = None;
    let is_alike =
        |id| it.view.vector_length(id, IfcCartesianPoint).is_some_and(|own| *common.get_or_insert(own) == own);
    accept_references(it.get(name).text_from_start(), 0, is_alike).is_some()
}

pub(super) type Vector = [f64; 3];

/// The numbers of a point or direction, with 0 for a missing third, and how many there were.
pub(super) fn components(list: Value) -> Option<(Vector, usize)> {
    let (mut vector, mut length) = ([0.0; 3], 0);
    for (slot, item) in vector.iter_mut().zip(list.items()?) {
        (*slot, length) = (item.number()?, length + 1);
    }
    Some((vector, length))
}

pub(super) fn normalised(vector: Vector) -> Option<Vector> {
    let length = dot(vector, vector).sqrt();
    (length > 0.0 && length.is_finite()).then(|| vector.map(|component| component / length))
}

/// A direction of the given dimension, with length 1.
pub(super) fn unit(direction: Value, wanted: usize) -> Option<Vector> {
    normalised(components(direction.get(DirectionRatios)).filter(|found| found.1 == wanted)?.0)
}

pub(super) fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(super) fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}
