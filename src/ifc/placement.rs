//! Where objects stand in the world.

use crate::model::{Instance, Value};
use crate::schema::names::*;
use glam::{DAffine3, DVec3};

/// Longer chains are taken for circles.
const MAX_CHAIN: usize = 256;

/// A local placement, the one that it is relative to, and so on. `None` if a link is broken or no local placement.
pub fn chain(placement: Instance) -> Option<Vec<Instance>> {
    let mut chain = Vec::new();
    let mut current = placement;
    while current.is(IfcLocalPlacement) && chain.len() < MAX_CHAIN {
        chain.push(current);
        let parent = current.get(PlacementRelTo);
        if parent.is_unset() {
            return Some(chain);
        }
        current = parent.instance()?;
    }
    None
}

/// From the placement's coordinates to those of the world, in the project's length unit.
pub fn world(placement: Instance) -> Option<DAffine3> {
    let mut transform = DAffine3::IDENTITY;
    for link in chain(placement)? {
        transform = axes(link.get(RelativePlacement).instance()?)? * transform;
    }
    Some(transform).filter(DAffine3::is_finite)
}

pub fn world_position(object: Instance) -> Option<DVec3> {
    Some(world(object.get(ObjectPlacement).instance()?)?.translation)
}

/// The turn about Z in degrees, anticlockwise. An x axis that points up or down leaves it to the y axis.
pub fn turn(axes: DAffine3) -> f64 {
    let is_upright = axes.x_axis.truncate().length() < 1e-9;
    (if is_upright { -axes.y_axis.truncate().perp() } else { axes.x_axis.truncate() }).to_angle().to_degrees()
}

/// What an IfcAxis2Placement2D or IfcAxis2Placement3D stands for.
pub fn axes(placement: Instance) -> Option<DAffine3> {
    let direction = |value: Value, default: DVec3| {
        if value.is_unset() { Some(default) } else { vector(value.get(DirectionRatios))?.try_normalize() }
    };
    let z = direction(placement.get(Axis), DVec3::Z)?;
    let default_x = if z.abs() == DVec3::X { DVec3::Y } else { DVec3::X };
    let x = direction(placement.get(RefDirection), default_x)?.reject_from_normalized(z).try_normalize()?;
    Some(DAffine3::from_cols(x, z.cross(x), z, point(placement.get(Location))?))
}

/// A list of two or three numbers.
#[inline]
pub fn vector(numbers: Value) -> Option<DVec3> {
    let mut items = numbers.items()?;
    let (x, y) = (items.next()?.number()?, items.next()?.number()?);
    let z = items.next().map_or(Some(0.0), Value::number)?;
    Some(DVec3::new(x, y, z)).filter(|vector| vector.is_finite())
}

/// The IfcCartesianPoint that a value refers to.
#[inline]
pub fn point(reference: Value) -> Option<DVec3> {
    vector(reference.get(Coordinates))
}
