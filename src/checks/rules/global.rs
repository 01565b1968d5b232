//! The two rules about a model as a whole.

use super::dimension::{Vector, components, cross, dot, normalised, unit};
use super::patterns::*;
use crate::checks::{Report, RuleName};
use crate::model::View;

pub(super) const SINGLE_PROJECT: &str = "IfcSingleProjectInstance";
pub(super) const SAME_WCS: &str = "IfcRepresentationContextSameWCS";

pub fn single_project(view: &View, report: &mut Report) {
    let mut projects = view.all(IfcProject);
    let Some(first) = projects.next() else { return };
    for project in projects {
        if let Some(finding) =
            fault_of(project, format!("a file has one IfcProject at most, and {first} is one already"))
        {
            let finding = finding.related(first.id(), "the first project");
            report.on(project, finding.enforcing(RuleName { owner: None, label: SINGLE_PROJECT }));
        }
    }
}

/// Subcontexts take their coordinate system from a parent, so they are judged through it.
pub fn same_world_coordinates(view: &View, report: &mut Report) {
    let mut contexts =
        view.all(IfcGeometricRepresentationContext).filter(|it| !it.is(IfcGeometricRepresentationSubContext));
    let Some(first) = contexts.next() else { return };
    for context in contexts {
        if let Some(finding) = differs(first, context) {
            let finding = finding.related(first.id(), "the first context");
            report.on(context, finding.enforcing(RuleName { owner: None, label: SAME_WCS }));
        }
    }
}

fn differs(first: Instance, other: Instance) -> Verdict {
    let (a, b) = (first.get(WorldCoordinateSystem).instance()?, other.get(WorldCoordinateSystem).instance()?);
    only_if(a != b)?;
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
    only_if(is_turned || is_moved)?;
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
