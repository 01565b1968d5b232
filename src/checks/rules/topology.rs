//! Edges, loops, faces and boundary representations.

use super::dimension::{MAX_STEPS, same_dim};
use super::patterns::*;

pub(super) fn rule(wanted: Wanted) -> Option<Rule> {
    Some(match wanted.name() {
        (IfcOrientedEdge, "EdgeElementNotOriented" | "WR1") => |it| never(it, EdgeElement, &[IfcOrientedEdge]),
        (IfcEdgeLoop, "IsClosed" | "WR1") => |it| meet(it.get(EdgeList).items()?.last()?, it.get(EdgeList).at(0)),
        (IfcEdgeLoop, "IsContinuous" | "WR2") | (IfcPath, "IsContinuous" | "WR1") => |it| {
            let edges = it.get(EdgeList).each();
            edges.clone().zip(edges.skip(1)).find_map(|(previous, next)| meet(previous, next))
        },
        (IfcPolyLoop, "AllPointsSameDim" | "WR21") => |it| same_dim(it, Polygon),
        (IfcFace, "HasOuterBound" | "WR1") => |it| at_most_one(it, Bounds, &[IfcFaceOuterBound]),

        (IfcAdvancedFace, "ApplicableSurface") => {
            |it| only(it, FaceSurface, &[IfcElementarySurface, IfcSweptSurface, IfcBSplineSurface])
        }
        (IfcAdvancedFace, "RequiresEdgeCurve") => |it| {
            let (bound, edge) = in_loops(it, |edges| edges.memoise_if_long(first_bare_edge))?;
            fault(bound, format!("every edge of an advanced face must be an IfcEdgeCurve, but {edge}"))
        },
        (IfcAdvancedFace, "ApplicableEdgeCurves") => applicable_edge_curves,
        (IfcAdvancedBrep, "HasAdvancedFaces") => |it| {
            let face = it.get(Outer).instance()?.memoise_if_long(first_plain_face)?;
            fault(it.get(Outer), format!("every face of Outer must be an IfcAdvancedFace, but {face}"))
        },
        (IfcAdvancedBrepWithVoids, "VoidsHaveAdvancedFaces") => voids_as_published,
        _ => return None,
    })
}

/// Where an edge starts or ends, seen through the oriented edges around it.
fn vertex(mut edge: Instance, mut at_start: bool) -> Option<Instance> {
    for _ in 0..MAX_STEPS {
        if !edge.is(IfcOrientedEdge) {
            return edge.get(if at_start { EdgeStart } else { EdgeEnd }).instance();
        }
        at_start ^= !edge.get(Orientation).boolean()?;
        edge = edge.get(EdgeElement).instance()?;
    }
    None
}

fn meet(previous: Value, next: Value) -> Verdict {
    let (end, start) = (vertex(previous.instance()?, false)?, vertex(next.instance()?, true)?);
    if end == start {
        return None;
    }
    fault(
        next,
        format!(
            "{} starts at the vertex {start}, but must start at {end}, where {} ends",
            shown(next),
            shown(previous)
        ),
    )
}

/// The first bound of a face whose loop has a problem, and that problem.
fn in_loops(face: Instance, problem: impl Fn(Instance) -> Option<String>) -> Option<(Value, String)> {
    face.get(Bounds).each().find_map(|bound| Some((bound, problem(bound.get(Bound).instance()?)?)))
}

fn edges_of(edge_loop: Instance) -> impl Iterator<Item = Instance> {
    edge_loop.get(EdgeList).each().filter_map(|oriented| oriented.get(EdgeElement).instance())
}

fn first_bare_edge(edge_loop: Instance) -> Option<String> {
    edges_of(edge_loop).find(|edge| !edge.is(IfcEdgeCurve)).map(what_is)
}

fn first_plain_face(shell: Instance) -> Option<String> {
    shell.get(CfsFaces).instances().find(|face| !face.is(IfcAdvancedFace)).map(what_is)
}

fn applicable_edge_curves(it: Instance) -> Verdict {
    const ALLOWED: [TypeName; 4] = [IfcLine, IfcConic, IfcPolyline, IfcBSplineCurve];
    fn first_other_curve(edge_loop: Instance) -> Option<String> {
        let mut curves = edges_of(edge_loop)
            .filter_map(|edge| if edge.is(IfcEdgeCurve) { edge.get(EdgeGeometry).instance() } else { Some(edge) });
        curves.find(|curve| !curve.is_any(&ALLOWED)).map(what_is)
    }
    let (bound, curve) = in_loops(it, |edges| edges.memoise_if_long(first_other_curve))?;
    fault(bound, format!("every edge of an advanced face must follow an {}, but {curve}", join(ALLOWED, "or")))
}

/// The published rule is the reverse of its name. Validators apply it as it stands, so it is reported as it stands.
fn voids_as_published(it: Instance) -> Verdict {
    fn is_all_advanced(shell: Instance) -> Option<bool> {
        Some(shell.get(CfsFaces).items()?.all(|face| face.is(IfcAdvancedFace) == Some(true)))
    }
    let (void, _) = it.get(Voids).targets().find(|(_, shell)| shell.memoise_if_long(is_all_advanced) == Some(true))?;
    let finding =
        fault(void, format!("the void {} has only advanced faces, which the rule as published refuses", shown(void)))?;
    Some(finding.help("the schema has this rule reversed, so the model may well be right; turn the rule off if so"))
}
