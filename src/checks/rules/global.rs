//! The two rules about a model as a whole.

use super::dimension::{Vector, components, cross, dot, normalised, unit};
use super::patterns::*;
use crate::checks::RuleName;
use crate::model::View;

pub(super) const SINGLE_PROJECT: &str = "IfcSingleProjectInstance";
pub(super) const SAME_WCS: &str = "IfcRepresentationContextSameWCS";

/// Each instance is compared with the first of its kind.
pub(super) fn rule_for(entity: TypeName) -> Option<(RuleName, Rule)> {
    let (label, rule): (_, Rule) = match entity {
        IfcProject => (SINGLE_PROJECT, single_project),
        // Subcontexts take their coordinate system from a parent, so they are judged through it.
        IfcGeometricRepresentationContext => (SAME_WCS, same_world_coordinates),
        _ => return None,
    };
    Some((RuleName { owner: None, label }, rule))
}

fn single_project(it: Instance) -> Verdict {
    let first = it.view.first(IfcProject)?;
    if first == it || it.is_ambiguous() {
        return None;
    }
    let finding = fault_of(it, format!("a file has one IfcProject at most, and {first} is one already"))?;
    Some(finding.repeating(first.id(), "the first project", IfcProject))
}

fn same_world_coordinates(it: Instance) -> Verdict {
    fn first_context(view: &View, (): ()) -> Option<u64> {
        let mut contexts = view.all(IfcGeometricRepresentationContext);
        contexts.find(|context| !context.is(IfcGeometricRepresentationSubContext)).map(Instance::id)
    }
    let first = it.view.instance(it.view.memoise(first_context, ())?)?;
    if first == it || it.is_ambiguous() {
        return None;
    }
    Some(differs(first, it)?.repeating(first.id(), "the first context", IfcGeometricRepresentationContext))
}

fn differs(first: Instance, other: Instance) -> Verdict {
    let (a, b) = (first.get(WorldCoordinateSystem).instance()?, other.get(WorldCoordinateSystem).instance()?);
    if a == b {
        return None;
    }
    let precision = |context: Instance| {
        if context.get(Precision).is_unset() { Some(1e-6) } else { context.get(Precision).number() }
    };
    let (epsilon, other_epsilon) = (precision(first)?, precision(other)?);
    if !(0.0 < epsilon && epsilon <= 1.001 * other_epsilon && other_epsilon <= 1.001 * epsilon && other_epsilon < 1.0) {
        let message = format!(
            "contexts with separate world coordinate systems need one Precision between 0 and 1, but this has {other_epsilon} and {first} has {epsilon}"
        );
        return fault(other.get(Precision), message);
    }
    let is_apart =
        |p: Vector, q: Vector| (0..3).any(|axis| p[axis] + epsilon <= q[axis] || p[axis] >= q[axis] + epsilon);
    let is_turned = axes(a).zip(axes(b)).is_some_and(|(p, q)| is_apart(p[0], q[0]) || is_apart(p[1], q[1]));
    // Before IFC4X3 the schema compares one origin with itself.
    let origin = |placement: Instance| Some(components(placement.get(Location).get(Coordinates))?.0);
    let is_moved = first.schema().is_ifc4x3() && origin(a).zip(origin(b)).is_some_and(|(p, q)| is_apart(p, q));
    if !is_turned && !is_moved {
        return None;
    }
    fault(
        other.get(WorldCoordinateSystem),
        format!("all contexts share one world coordinate system, but {b} differs from {a} of {first}; use {a}"),
    )
}

/// The X and Y axes of a placement.
fn axes(placement: Instance) -> Option<[Vector; 2]> {
    let direction = |name, dimensions, default| {
        if placement.get(name).is_unset() { Some(default) } else { unit(placement.get(name), dimensions) }
    };
    if placement.is(IfcAxis2Placement2D) {
        let x = direction(RefDirection, 2, [1.0, 0.0, 0.0])?;
        return Some([x, [-x[1], x[0], 0.0]]);
    }
    let z = direction(Axis, 3, [0.0, 0.0, 1.0])?;
    let reference = direction(RefDirection, 3, if z == [1.0, 0.0, 0.0] { [0.0, 1.0, 0.0] } else { [1.0, 0.0, 0.0] })?;
    let along = dot(reference, z);
    let x = normalised([0, 1, 2].map(|axis| reference[axis] - along * z[axis]))?;
    Some([x, cross(z, x)])
}
