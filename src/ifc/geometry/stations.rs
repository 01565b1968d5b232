//! Where the curve segments of an alignment lead, in their own plane.

use crate::ifc::placement::{axes, point};
use crate::model::{Instance, Value};
use crate::schema::{AttrName, names::*};
use glam::DVec2;
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

/// A point, and the direction of travel as an angle.
#[derive(Clone, Copy)]
pub struct Pose {
    pub point: DVec2,
    pub angle: f64,
}

/// A length along a curve. A parameter value means something else for each kind of curve, and gives `None`.
pub fn length(value: Value) -> Option<f64> {
    value.number().filter(|_| value.is(IfcLengthMeasure) == Some(true))
}

pub fn start(segment: Instance) -> Option<Pose> {
    let frame = axes(segment.get(Placement).instance().filter(|it| it.is(IfcAxis2Placement2D))?)?;
    Some(Pose { point: frame.translation.truncate(), angle: frame.x_axis.truncate().to_angle() })
}

pub fn end(segment: Instance) -> Option<Pose> {
    along(segment, length(segment.get(SegmentLength))?.abs())
}

/// The piece of the parent curve is moved so that it starts at the segment's placement.
fn along(segment: Instance, distance: f64) -> Option<Pose> {
    let (start, parent) = (start(segment)?, segment.get(ParentCurve).instance()?);
    if distance == 0.0 {
        return Some(start);
    }
    let (from, whole) = (length(segment.get(SegmentStart))?, length(segment.get(SegmentLength))?);
    let to = from + distance.copysign(whole);
    let moved = match parent.entity.name {
        IfcPolynomialCurve => on_polynomial(parent, from, to)?,
        _ => {
            let heading = heading(parent, whole.abs())?;
            let turned = |travelled: f64| heading(from + travelled.copysign(whole)) - heading(from);
            Pose {
                point: integral(distance, |travelled| DVec2::from_angle(turned(travelled))),
                angle: turned(distance),
            }
        }
    };
    let point = start.point + DVec2::from_angle(start.angle).rotate(moved.point);
    Some(Pose { point, angle: start.angle + moved.angle }).filter(|pose| pose.point.is_finite())
}

/// The direction of a line, circle or spiral by the length along it. Two spirals depend on the segment's length.
fn heading(curve: Instance, whole: f64) -> Option<impl Fn(f64) -> f64> {
    const TERMS: [&[AttrName]; 8] = [
        &[ConstantTerm, Radius],
        &[LinearTerm, ClothoidConstant],
        &[QuadraticTerm],
        &[CubicTerm],
        &[QuarticTerm],
        &[QuinticTerm],
        &[SexticTerm],
        &[SepticTerm],
    ];
    let is_straight = curve.is(IfcLine) || curve.is(IfcPolyline) && curve.get(Points).len() == Some(2);
    if !is_straight && !curve.is_any(&[IfcCircle, IfcSpiral]) {
        return None;
    }
    // A term is a length, and one that is unset or zero adds no curvature.
    let inverse = |value: Value| match value.number() {
        Some(term) if term != 0.0 => Some(1.0 / term),
        Some(_) => Some(0.0),
        None => value.is_unset().then_some(0.0),
    };
    let terms: Vec<f64> = TERMS.iter().map(|names| inverse(curve.get_any(names))).collect::<Option<_>>()?;
    let (cosine, sine) = (inverse(curve.get(CosineTerm))?, inverse(curve.get(SineTerm))?);
    Some(move |at: f64| {
        let part = |(term, power): (&f64, i32)| term.signum() * (at * term.abs()).powi(power) / f64::from(power);
        let waves = cosine * whole / PI * (PI * at / whole).sin() - sine * whole / TAU * (TAU * at / whole).cos();
        terms.iter().zip(1..).map(part).sum::<f64>() + waves
    })
}

/// The way from one length along the curve to another, seen in the direction of travel at the first.
fn on_polynomial(curve: Instance, from: f64, to: f64) -> Option<Pose> {
    const MAX_TERMS: usize = 12;
    let coefficients = |name| curve.get(name).numbers().filter(|all| all.len() <= MAX_TERMS);
    let (x, y) = (coefficients(CoefficientsX)?, coefficients(CoefficientsY)?);
    let value = |terms: &[f64], at: f64| terms.iter().rev().fold(0.0, |sum, term| sum * at + term);
    let slope = |terms: &[f64], at: f64| {
        terms.iter().enumerate().skip(1).rev().fold(0.0, |sum, (power, term)| sum * at + term * power as f64)
    };
    let position = |at| DVec2::new(value(&x, at), value(&y, at));
    let tangent = |at| DVec2::new(slope(&x, at), slope(&y, at));
    let parameter = |wanted: f64| {
        let mut at = wanted / tangent(0.0).length();
        for _ in 0..8 {
            at -= (integral(at, |at| DVec2::X * tangent(at).length()).x - wanted) / tangent(at).length();
        }
        at
    };
    let (first, last) = (parameter(from), parameter(to));
    let facing = (tangent(first) * (to - from).signum()).to_angle();
    let point = DVec2::from_angle(-facing).rotate(position(last) - position(first));
    Some(Pose { point, angle: tangent(first).angle_to(tangent(last)) })
}

/// From 0 to `end`, by the three-point Gauss rule on equal parts.
fn integral(end: f64, function: impl Fn(f64) -> DVec2) -> DVec2 {
    const PARTS: u32 = 48;
    let width = end / f64::from(PARTS);
    let offset = width * 0.15f64.sqrt();
    let part = |index: u32| {
        let middle = width * (f64::from(index) + 0.5);
        function(middle) * 8.0 + (function(middle - offset) + function(middle + offset)) * 5.0
    };
    (0..PARTS).map(part).sum::<DVec2>() * width / 18.0
}

/// The distance at which each segment of a composite curve starts, with its id.
fn stations(curve: Instance) -> Option<Arc<[(f64, u64)]>> {
    let (mut found, mut distance) = (Vec::new(), 0.0);
    for segment in curve.get(Segments).items()? {
        let own = length(segment.get(SegmentLength))?.abs();
        if own > 0.0 {
            found.push((distance, segment.instance()?.id()));
        }
        distance += own;
    }
    Some(found.into())
}

/// The place in plan at a distance along a curve. Gradient and cant curves have the plan of their base.
pub fn in_plan(mut curve: Instance, distance: f64) -> Option<Pose> {
    for entity in [IfcSegmentedReferenceCurve, IfcGradientCurve] {
        if curve.is(entity) {
            curve = curve.get(BaseCurve).instance()?;
        }
    }
    if curve.is(IfcPolyline) {
        return on_polyline(curve, distance);
    }
    let stations = curve.memoise(stations).filter(|_| curve.entity.name == IfcCompositeCurve)?;
    let (start, id) = stations[stations.partition_point(|&(start, _)| start <= distance).checked_sub(1)?];
    along(curve.view.instance(id)?, distance - start)
}

/// In space a distance along a polyline is not its distance in plan, so only a flat one is followed.
fn on_polyline(curve: Instance, distance: f64) -> Option<Pose> {
    let corners: Arc<[(f64, DVec2)]> = curve.memoise(|curve| {
        let points: Vec<_> = curve.get(Points).items()?.map(point).collect::<Option<_>>()?;
        let (mut found, mut travelled) = (vec![(0.0, points[0].truncate())], 0.0);
        for pair in points.windows(2) {
            travelled += pair[0].distance(pair[1]);
            found.push((travelled, pair[1].truncate()));
        }
        points.iter().all(|point| point.z == points[0].z).then(|| found.into())
    })?;
    let next = corners.partition_point(|&(start, _)| start <= distance).clamp(1, corners.len() - 1);
    let ((start, from), (_, to)) = (corners[next - 1], corners[next]);
    let direction = (to - from).try_normalize()?;
    Some(Pose { point: from + direction * (distance - start), angle: direction.to_angle() })
}
