//! The points of loops, polylines and point lists.

use crate::ifc::placement::{point, vector};
use crate::model::{Instance, Value};
use crate::schema::names::*;
use glam::DVec3;
use std::borrow::Cow;
use std::sync::Arc;

/// The points that a list refers to, if all are sound.
pub fn referred(list: Value) -> Option<Vec<DVec3>> {
    list.items()?.map(point).collect()
}

/// The coordinates of an IfcCartesianPointList.
pub fn listed(list: Value) -> Option<Arc<[DVec3]>> {
    of_list(list.instance()?)
}

pub fn of_list(list: Instance) -> Option<Arc<[DVec3]>> {
    list.memoise_if_long(|list| list.get(CoordList).items()?.map(vector).collect())
}

/// A list of indices, counted from 0, if all are below `count`.
pub fn indices(list: Value, count: usize) -> Option<Vec<usize>> {
    let index = |item: Value| usize::try_from(item.integer()?).ok()?.checked_sub(1).filter(|&index| index < count);
    list.items()?.map(index).collect()
}

/// The points of a face set, in the order that its indices count them.
pub fn of_face_set<'a>(set: Instance, all: &'a [DVec3]) -> Option<Cow<'a, [DVec3]>> {
    if set.get(PnIndex).is_unset() {
        return Some(Cow::Borrowed(all));
    }
    Some(indices(set.get(PnIndex), all.len())?.into_iter().map(|index| all[index]).collect())
}

/// The positions of two points that are closer than `precision`, the earlier first.
pub fn coinciding(points: &[DVec3], precision: f64) -> Option<(usize, usize)> {
    const FEW: usize = 12;
    let is_close = |a: usize, b: usize| points[a].distance_squared(points[b]) < precision * precision;
    if points.len() <= FEW {
        return (1..points.len())
            .find_map(|later| Some(((0..later).find(|&earlier| is_close(earlier, later))?, later)));
    }
    // No building has many points in one plane across this direction, so few are near each other along it.
    let slant = DVec3::new(1.0, std::f64::consts::SQRT_2, std::f64::consts::PI).normalize();
    let mut sorted = Vec::from_iter(points.iter().map(|point| point.dot(slant)).zip(0..));
    sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (rank, &(height, one)) in sorted.iter().enumerate() {
        let mut near = sorted[rank + 1..].iter().take_while(|(other, _)| other - height < precision);
        if let Some(&(_, other)) = near.find(|&&(_, other)| is_close(one, other)) {
            return Some((one.min(other), one.max(other)));
        }
    }
    None
}

/// How far a point is from the straight line through two others.
pub fn distance_to_line(point: DVec3, start: DVec3, end: DVec3) -> f64 {
    match (end - start).try_normalize() {
        Some(direction) => (point - start).cross(direction).length(),
        None => 0.0,
    }
}

/// A point of a loop's plane and its normal, unless the loop encloses no area.
pub fn plane(points: &[DVec3]) -> Option<(DVec3, DVec3)> {
    // Counting from one of the points keeps the digits that map coordinates would take.
    let origin = *points.first()?;
    let local = || points.iter().map(move |&point| point - origin);
    let normal: DVec3 = local().zip(local().skip(1)).map(|(a, b)| a.cross(b)).sum();
    Some((origin + local().sum::<DVec3>() / points.len() as f64, normal.try_normalize()?))
}

#[test]
fn twins_are_found_among_few_and_among_many() {
    for count in [5, 5000] {
        let mut points = Vec::from_iter((0..count).map(|index| DVec3::new(index as f64, (index % 7) as f64, 0.0)));
        assert_eq!(coinciding(&points, 1e-5), None);
        points.push(points[2] + DVec3::splat(1e-6));
        assert_eq!(coinciding(&points, 1e-5), Some((2, count)));
    }
}
