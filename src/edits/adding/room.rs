//! The floor that new walls go round: the storey's slab, or else a usual one. All lengths are in metres.

use super::lengthwise::lengthwise;
use crate::ifc::extent::{self, Extent};
use crate::ifc::representations::body_items;
use crate::ifc::spatial::CONTAINMENT;
use crate::model::Instance;
use crate::schema::names::*;
use glam::{DVec2, DVec3, Vec3Swizzles, dvec2};

pub const USUAL_SIZE: DVec2 = dvec2(6.0, 4.0);
const TOLERANCE: f64 = 0.01;

/// In the storey's axes.
pub struct Room {
    /// The corners of the floor, anticlockwise.
    outline: Vec<DVec2>,
    /// The top of the floor.
    pub level: f64,
    /// Of the rectangle around the outline.
    pub middle: DVec2,
    pub size: DVec2,
    pub direction: DVec2,
}

/// Where a wall stands.
pub struct Side {
    pub middle: DVec2,
    pub direction: DVec2,
    pub length: f64,
}

impl Room {
    pub fn usual() -> Room {
        let (middle, size, direction) = (USUAL_SIZE / 2.0, USUAL_SIZE, DVec2::X);
        Room { outline: rectangle(middle, size, direction), level: 0.0, middle, size, direction }
    }

    /// That of the storey's largest floor slab. `unit` is the model's, in metres.
    pub fn of(storey: Instance, unit: f64) -> Room {
        let slabs = CONTAINMENT.members_of(storey).filter(|it| it.is(IfcSlab));
        let rooms = slabs.filter_map(|slab| Room::on_slab(slab, storey, unit));
        rooms.max_by(|a, b| area(&a.outline).total_cmp(&area(&b.outline))).unwrap_or_else(Room::usual)
    }

    fn on_slab(slab: Instance, storey: Instance, unit: f64) -> Option<Room> {
        /// A slab whose top is further from the storey's level is a roof or a landing.
        const MAX_STEP: f64 = 1.0;
        const MIN_WIDTH: f64 = 0.5;
        /// An outline with more corners has curves, which straight walls do not follow.
        const MAX_CORNERS: usize = 24;
        let to_storey = extent::to_world(storey).unwrap_or_default().inverse() * extent::to_world(slab)?;
        let corners = extent::transformed(extent::corners(slab, TOLERANCE / unit), to_storey);
        let corners = Vec::from_iter(corners.into_iter().map(|corner| corner * unit));
        let direction = lengthwise(&corners).xy();
        let turned = |corner: &DVec3| dvec2(direction.x, -direction.y).rotate(corner.xy()).extend(corner.z);
        let bounds = Extent::of(corners.iter().map(turned))?;
        let (level, size, middle) = (bounds.max.z, bounds.size().xy(), direction.rotate(bounds.middle().xy()));
        if level.abs() > MAX_STEP || size.min_element() < MIN_WIDTH {
            return None;
        }

        // The corners of an upright extrusion come in the order of its profile.
        let items = Vec::from_iter(body_items(slab).take(2));
        let is_extrusion = matches!(items[..], [only] if only.is(IfcExtrudedAreaSolid));
        let is_upright = corners.chunks(2).all(|pair| pair[0].xy().abs_diff_eq(pair[pair.len() - 1].xy(), TOLERANCE));
        let mut outline = without_straight_corners(corners.iter().map(|corner| corner.xy()).collect());
        let fills_rectangle = outline.len() == 4 && area(&outline).abs() > size.x * size.y - TOLERANCE;
        if !is_extrusion || !is_upright || fills_rectangle || !(3..=MAX_CORNERS).contains(&outline.len()) {
            outline = rectangle(middle, size, direction);
        } else if area(&outline) < 0.0 {
            outline.reverse();
        }
        Some(Room { outline, level, middle, size, direction })
    }

    /// The first edge of the floor that has no wall, or else a line across it.
    pub fn free_side(&self, storey: Instance, thickness: f64, unit: f64) -> Side {
        let from_storey = extent::to_world(storey).unwrap_or_default();
        let footprint = |wall: Instance| {
            let bounds = Extent::of(extent::corners(wall, TOLERANCE / unit))?;
            Some((extent::to_world(wall)?.inverse() * from_storey, bounds))
        };
        let walls = Vec::from_iter(CONTAINMENT.members_of(storey).filter(|it| it.is(IfcWall)).filter_map(footprint));
        let is_free = |side: &Side| {
            !walls.iter().any(|(to_wall, bounds)| {
                let middle = to_wall.transform_point3(side.middle.extend(self.level) / unit).xy();
                middle.distance(middle.clamp(bounds.min.xy(), bounds.max.xy())) * unit < thickness / 2.0
            })
        };
        let across =
            Side { middle: self.middle, direction: self.direction.perp(), length: self.size.y - 2.0 * thickness };
        (0..self.outline.len()).map(|edge| self.side(edge, thickness)).find(is_free).unwrap_or(across)
    }

    /// A wall within one edge of the floor.
    fn side(&self, edge: usize, thickness: f64) -> Side {
        let count = self.outline.len();
        let corner = |offset: usize| self.outline[(edge + offset) % count];
        let (before, start, end, after) = (corner(count - 1), corner(0), corner(1), corner(2));
        let direction = (end - start).normalize();
        // Every other wall gives way to its neighbours at an outer corner, and reaches on to them at an inner one.
        let (gives_way_at_end, gives_way_at_start) = (edge % 2 == 1 || edge + 1 == count, edge % 2 == 1);
        let gap = |gives_way: bool, from: DVec2, to: DVec2| {
            if gives_way { thickness * from.normalize().perp_dot(to.normalize()) } else { 0.0 }
        };
        let start = start + direction * gap(gives_way_at_start, start - before, direction);
        let end = end - direction * gap(gives_way_at_end, direction, after - end);
        let length = (end - start).dot(direction).max(thickness);
        Side { middle: start.midpoint(end) + direction.perp() * thickness / 2.0, direction, length }
    }
}

fn rectangle(middle: DVec2, size: DVec2, direction: DVec2) -> Vec<DVec2> {
    let signs = [dvec2(-1.0, -1.0), dvec2(1.0, -1.0), dvec2(1.0, 1.0), dvec2(-1.0, 1.0)];
    signs.into_iter().map(|sign| middle + direction.rotate(sign * size / 2.0)).collect()
}

/// It is negative for a clockwise outline.
fn area(outline: &[DVec2]) -> f64 {
    outline.iter().zip(outline.iter().cycle().skip(1)).map(|(from, to)| from.perp_dot(*to)).sum::<f64>() / 2.0
}

fn without_straight_corners(mut ring: Vec<DVec2>) -> Vec<DVec2> {
    ring.dedup_by(|a, b| a.distance(*b) < TOLERANCE);
    if ring.len() > 1 && ring[0].distance(ring[ring.len() - 1]) < TOLERANCE {
        ring.pop();
    }
    let count = ring.len();
    let turns = |&index: &usize| {
        let (to_here, onwards) =
            (ring[index] - ring[(index + count - 1) % count], ring[(index + 1) % count] - ring[index]);
        to_here.normalize_or_zero().perp_dot(onwards.normalize_or_zero()).abs() > 1e-6
    };
    (0..count).filter(turns).map(|index| ring[index]).collect()
}
