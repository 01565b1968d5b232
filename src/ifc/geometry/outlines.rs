//! Plane curves as straight edges.

use super::points;
use crate::ifc::placement::{axes, point, vector};
use crate::ifc::units;
use crate::model::{Instance, Value};
use crate::schema::names::*;
use foldhash::HashSet;
use glam::{DVec2, DVec3};
use std::f64::consts::TAU;

/// Composite curves nest no deeper, unless they form a circle.
const MAX_DEPTH: usize = 4;
const MAX_EDGES_OF_ARC: f64 = 512.0;

pub type Edge = [DVec2; 2];

/// The edges in their order, each within `chord_error` of the curve. `None` for a curve that is damaged, has
/// splines, or uses one part twice.
pub fn edges(curve: Instance, chord_error: f64) -> Option<Vec<Edge>> {
    let mut tracer = Tracer { chord_error, edges: Vec::new(), traced: HashSet::default() };
    tracer.trace(curve, 0)?;
    Some(tracer.edges)
}

/// The first edge that has the ends of an earlier one, in either direction.
pub fn repeated_edge(edges: &[Edge]) -> Option<Edge> {
    let mut seen = HashSet::default();
    edges.iter().copied().filter(|[from, to]| from != to).find(|edge| {
        // Adding zero makes -0 and 0 the same.
        let mut ends = edge.map(|end| end.to_array().map(|coordinate| (coordinate + 0.0).to_bits()));
        ends.sort_unstable();
        !seen.insert(ends)
    })
}

struct Tracer {
    chord_error: f64,
    edges: Vec<Edge>,
    /// Curves that use each other many times over could stand for any number of edges.
    traced: HashSet<u64>,
}

/// A circle or ellipse: its centre, and its two half axes.
struct Conic {
    centre: DVec2,
    x: DVec2,
    y: DVec2,
}

impl Conic {
    fn of(curve: Instance) -> Option<Conic> {
        let frame = axes(curve.get(Position).instance()?)?;
        let (a, b) = (curve.get_any(&[Radius, SemiAxis1]).number()?, curve.get_any(&[Radius, SemiAxis2]).number()?);
        let (x, y) = (frame.x_axis.truncate() * a, frame.y_axis.truncate() * b);
        (a > 0.0 && b > 0.0).then_some(Conic { centre: frame.translation.truncate(), x, y })
    }

    fn angle_of(&self, point: DVec2) -> f64 {
        let along = |axis: DVec2| (point - self.centre).dot(axis) / axis.length_squared();
        along(self.y).atan2(along(self.x))
    }
}

impl Tracer {
    fn trace(&mut self, curve: Instance, depth: usize) -> Option<()> {
        if depth > MAX_DEPTH || depth > 0 && !self.traced.insert(curve.id()) {
            return None;
        }
        match curve.entity.name {
            IfcPolyline => self.add_lines(points::referred(curve.get(Points))?.into_iter()),
            IfcIndexedPolyCurve => self.add_indexed(curve)?,
            IfcCircle | IfcEllipse => self.add_arc(&Conic::of(curve)?, 0.0, TAU),
            IfcTrimmedCurve => self.add_trimmed(curve)?,
            IfcCompositeCurve | Ifc2DCompositeCurve => {
                for segment in curve.get(Segments).items()? {
                    let (start, is_forward) = (self.edges.len(), segment.get(SameSense).boolean()?);
                    self.trace(segment.get(ParentCurve).instance()?, depth + 1)?;
                    if !is_forward {
                        self.edges[start..].reverse();
                        self.edges[start..].iter_mut().for_each(|edge| edge.reverse());
                    }
                }
            }
            _ => return None,
        }
        Some(())
    }

    fn add_lines(&mut self, corners: impl Iterator<Item = DVec3> + Clone) {
        let corners = corners.map(DVec3::truncate);
        self.edges.extend(corners.clone().zip(corners.skip(1)).map(Edge::from));
    }

    fn add_arc(&mut self, conic: &Conic, start: f64, sweep: f64) {
        let radius = conic.x.length().max(conic.y.length());
        let step = (8.0 * self.chord_error / radius).sqrt().min(TAU / 16.0);
        let count = (sweep.abs() / step).ceil().clamp(2.0, MAX_EDGES_OF_ARC) as usize;
        let corner = |index: usize| {
            let (sine, cosine) = (start + sweep * index as f64 / count as f64).sin_cos();
            conic.centre + conic.x * cosine + conic.y * sine
        };
        self.edges.extend((0..count).map(|index| [corner(index), corner(index + 1)]));
    }

    fn add_indexed(&mut self, curve: Instance) -> Option<()> {
        let all = points::listed(curve.get(Points))?;
        if curve.get(Segments).is_unset() {
            self.add_lines(all.iter().copied());
            return Some(());
        }
        for segment in curve.get(Segments).items()? {
            let corners = points::indices(segment, all.len())?;
            match corners[..] {
                [start, middle, end] if segment.typed() == Some(IfcArcIndex) => {
                    self.add_arc_through([start, middle, end].map(|index| all[index].truncate()));
                }
                _ => self.add_lines(corners.iter().map(|&index| all[index])),
            }
        }
        Some(())
    }

    fn add_arc_through(&mut self, [start, middle, end]: [DVec2; 3]) {
        let (u, v) = (middle - start, end - start);
        let turn = u.perp_dot(v);
        if turn.abs() <= 1e-9 * u.length() * v.length() {
            return self.edges.extend([[start, middle], [middle, end]]);
        }
        let centre = start + (v * u.length_squared() - u * v.length_squared()).perp() / (-2.0 * turn);
        let conic = Conic { centre, x: start - centre, y: (start - centre).perp() * turn.signum() };
        self.add_arc(&conic, 0.0, conic.angle_of(end).rem_euclid(TAU));
    }

    fn add_trimmed(&mut self, curve: Instance) -> Option<()> {
        let (basis, trims) = (curve.get(BasisCurve).instance()?, [curve.get(Trim1), curve.get(Trim2)]);
        let trim_point = |trim: Value| trim.each().find_map(point).map(DVec3::truncate);
        let parameter = |trim: Value| trim.each().find_map(Value::number);
        if basis.is(IfcLine) {
            let direction = vector(basis.get(Dir).get(Orientation).get(DirectionRatios))?.try_normalize()?;
            let (origin, step) = (point(basis.get(Pnt))?, direction * basis.get(Dir).get(Magnitude).number()?);
            let end = |trim| trim_point(trim).or_else(|| Some((origin + step * parameter(trim)?).truncate()));
            self.edges.push([end(trims[0])?, end(trims[1])?]);
            return Some(());
        }
        let conic = Conic::of(basis)?;
        let radians = |trim| Some(parameter(trim)? * units::project_factor(curve.view, "PLANEANGLEUNIT")?);
        let angle = |trim| trim_point(trim).map(|point| conic.angle_of(point)).or_else(|| radians(trim));
        let (start, end) = (angle(trims[0])?, angle(trims[1])?);
        let sense = if curve.get(SenseAgreement).boolean()? { 1.0 } else { -1.0 };
        let sweep = ((end - start) * sense).rem_euclid(TAU);
        // An arc whose ends meet is the whole curve.
        self.add_arc(&conic, start, sense * if sweep < 1e-6 { TAU } else { sweep });
        Some(())
    }
}
