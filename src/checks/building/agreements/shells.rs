//! The faces of shells and meshes.

use super::patterns::*;
use crate::ifc::geometry::shells::{BadEdge, Shell, is_huge_and_shared};
use crate::ifc::geometry::{points, precision};

pub(super) const RULES: &[&Agreement] = &[&GEM001, &BRP002, &BRP003];

static GEM001: Agreement = Agreement {
    id: "GEM001",
    code: &PROPOSITION,
    default: OFF,
    releases: ALL_RELEASES,
    demands: "In a faceted solid or a closed mesh, each edge belongs to two faces, which run along it in opposite \
              directions.",
    tests: &[Test::On(&[IfcFacetedBrep], closed_brep), Test::On(&[IfcTessellatedFaceSet], closed_mesh)],
    examples: &[
        "TriangulatedFaceSet Coordinates=#2 Closed=.T. CoordIndex=((1,3,2),(1,2,4),(2,3,4),<(1,3,4)|(1,4,3)>); \
         CartesianPointList3D CoordList=((0.,0.,0.),(1.,0.,0.),(0.,1.,0.),(0.,0.,1.))",
        "FacetedBrep Outer=#2; ClosedShell CfsFaces=(#3<|,#4>); Face Bounds=(#5); Face Bounds=(#6); \
         FaceOuterBound Bound=#7 Orientation=.T.; FaceOuterBound Bound=#7 Orientation=.F.; PolyLoop Polygon=(&O3,&PX,&PY)",
    ],
};

fn edge_problem(edge: &BadEdge, face: &str) -> String {
    let [from, to] = edge.ends.map(|end| spelt(&end.to_array()));
    let problem = match edge.uses {
        1 => "belongs to no second face, so there is a gap".to_owned(),
        2 => "is run along the same way by both its faces, so one is inside out".to_owned(),
        uses => format!("belongs to {uses} faces, not two"),
    };
    let others =
        if edge.total > 1 { format!("; {} at fault in all", count(edge.total, "edge")) } else { String::new() };
    format!("the edge of {face} from {from} to {to} {problem}{others}")
}

fn closed_brep(brep: Instance) -> Verdict {
    brep.get(Outer).targets().chain(brep.get(Voids).targets()).find_map(|(value, shell)| {
        let edge = shell.memoise(|shell| Shell::of_faces(shell)?.bad_edge())?;
        let message = format!("{shell} is not closed: {}", edge_problem(&edge, &format!("#{}", edge.face)));
        Some(fault(value, message)?.related(edge.face, "the face"))
    })
}

fn closed_mesh(set: Instance) -> Verdict {
    if !set.get(Closed).boolean()? {
        return None;
    }
    let edge = Shell::of_mesh(set)?.bad_edge()?;
    let face = format!("{}{}", if set.is(IfcTriangulatedFaceSet) { "triangle " } else { "#" }, edge.face);
    let finding = fault(set.get(Closed), format!("this mesh is not closed: {}", edge_problem(&edge, &face)))?;
    Some(finding.help("mend the faces, or write .F. if it is meant to be open"))
}

static BRP002: Agreement = Agreement {
    id: "BRP002",
    code: &PROPOSITION,
    default: OFF,
    releases: ALL_RELEASES,
    demands: "The faces of a shell hang together in one piece.",
    tests: &[Test::On(&[IfcConnectedFaceSet], one_piece)],
    examples: &["OpenShell CfsFaces=(#2,#3); Face Bounds=(#4); Face Bounds=(#5); FaceOuterBound Bound=#6; \
                 FaceOuterBound Bound=#7; PolyLoop Polygon=(&O3,&PX,&PY); PolyLoop Polygon=(<&PZ|&PX>,#8,#9); \
                 CartesianPoint Coordinates=(2.,0.,1.); CartesianPoint Coordinates=(2.,1.,1.)"],
};

fn one_piece(shell: Instance) -> Verdict {
    let (pieces, stray) = Shell::of_faces(shell)?.pieces()?;
    let (value, face) = shell.get(CfsFaces).targets().find(|(_, face)| face.id() == stray)?;
    let finding =
        fault(value, format!("this shell is in {pieces} pieces: {face} does not hang together with the first face"))?;
    Some(finding.help("give each piece a shell of its own"))
}

static BRP003: Agreement = Agreement {
    id: "BRP003",
    code: &PROPOSITION,
    default: OFF,
    releases: ALL_RELEASES,
    demands: "The points of a face without a surface lie in one plane.",
    tests: &[Test::Listed(|_, entity| entity == IfcFace, planar)],
    examples: &["Face Bounds=(#2); FaceOuterBound Bound=#3; PolyLoop Polygon=(&O3,&PX,#4,&PY); \
                 CartesianPoint Coordinates=(1.,1.,<0.1|0.>)"],
};

fn planar(face: Instance) -> Verdict {
    let bounds = Vec::from_iter(face.get(Bounds).targets());
    let mut outers = bounds.iter().filter(|(_, bound)| bound.is(IfcFaceOuterBound));
    let (_, outer) = *outers.next().filter(|_| outers.next().is_none())?;
    let outline = outer.get(Bound).instance()?;
    let is_triangle = outline.get(Polygon).items()?.nth(3).is_none();
    if bounds.len() <= 1 && is_triangle {
        return None;
    }
    bounds.iter().find_map(|&(value, bound)| {
        let face_loop = bound.get(Bound).instance()?;
        // Each face has a plane of its own to hold a hole to, so that cannot be worked out once for all.
        if face_loop != outline && is_huge_and_shared(face_loop, &[bound]) {
            return None;
        }
        let (corner, distance) = farthest_corner(face_loop, outline)?;
        if !precision::is_exceeded_by(face, distance) {
            return None;
        }
        let message = format!("this face is not flat: #{corner} is {} off its plane", rounded(distance));
        let finding = fault(value, message)?.related(corner, "the point");
        Some(finding.help("move the point, or split the face into triangles"))
    })
}

/// The id of the point of a loop that is farthest from the plane of `outline`, and how far.
fn farthest_corner(face_loop: Instance, outline: Instance) -> Option<(u64, f64)> {
    fn measure(view: &View, (face_loop, outline): (u64, u64)) -> Option<(u64, f64)> {
        let list = view.instance(face_loop)?.get(Polygon);
        let corners = points::referred(list)?;
        let (origin, normal) = if face_loop == outline {
            points::plane(&corners)?
        } else {
            view.instance(outline)?
                .memoise_if_long(|outline| points::plane(&points::referred(outline.get(Polygon))?))?
        };
        let distances = corners.iter().map(|&corner| (corner - origin).dot(normal).abs());
        let (index, distance) = distances.enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?;
        Some((list.at(index).instance()?.id(), distance))
    }
    // Many faces may share a long loop.
    let (view, ids) = (face_loop.view, (face_loop.id(), outline.id()));
    if face_loop.is_short() { measure(view, ids) } else { view.memoise(measure, ids) }
}
