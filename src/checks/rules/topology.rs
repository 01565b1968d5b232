//! Edges, loops, faces and boundary representations.

use super::dimension::{MAX_STEPS, same_dim};
use super::patterns::*;

pub(super) fn rule(wanted: Wanted) -> Option<Check> {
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
            let (bound, edge) = edges_of(it).find(|(_, edge)| !edge.is(IfcEdgeCurve))?;
            fault(bound, format!("every edge of an advanced face must be an IfcEdgeCurve, but {}", what_is(edge)))
        },
        (IfcAdvancedFace, "ApplicableEdgeCurves") => applicable_edge_curves,
        (IfcAdvancedBrep, "HasAdvancedFaces") => |it| {
            let face = it.get(Outer).get(CfsFaces).instances().find(|face| !face.is(IfcAdvancedFace))?;
            fault(it.get(Outer), format!("every face of Outer must be an IfcAdvancedFace, but {}", what_is(face)))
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
    only_if(end != start)?;
    fault(
        next,
        format!(
            "{} starts at the vertex {start}, but must start at {end}, where {} ends",
            shown(next),
            shown(previous)
        ),
    )
}

/// The edges of a face's edge loops, each with the bound that holds it.
fn edges_of<'a>(face: Instance<'a>) -> impl Iterator<Item = (Value<'a>, Instance<'a>)> {
    face.get(Bounds).each().flat_map(|bound| {
        bound
            .get(Bound)
            .get(EdgeList)
            .each()
            .filter_map(move |oriented| Some((bound, oriented.get(EdgeElement).instance()?)))
    })
}

fn applicable_edge_curves(it: Instance) -> Verdict {
    const ALLOWED: [TypeName; 4] = [IfcLine, IfcConic, IfcPolyline, IfcBSplineCurve];
    edges_of(it).find_map(|(bound, edge)| {
        let curve = if edge.is(IfcEdgeCurve) { edge.get(EdgeGeometry).instance()? } else { edge };
        only_if(!curve.is_any(&ALLOWED))?;
        fault(
            bound,
            format!("every edge of an advanced face must follow an {}, but {}", join(ALLOWED, "or"), what_is(curve)),
        )
    })
}

/// The published rule is the reverse of its name. Validators apply it as it stands, so it is reported as it stands.
fn voids_as_published(it: Instance) -> Verdict {
    let is_all_advanced = |void: Value| {
        void.get(CfsFaces).items().is_some_and(|mut faces| faces.all(|face| face.is(IfcAdvancedFace) == Some(true)))
    };
    let void = it.get(Voids).each().find(|&void| is_all_advanced(void))?;
    let finding =
        fault(void, format!("the void {} has only advanced faces, which the rule as published refuses", shown(void)))?;
    Some(finding.help("the schema has this rule reversed, so the model may well be right; turn the rule off if so"))
}
