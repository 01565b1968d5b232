//! How the faces of a shell or mesh hang together. Vertices are one if their coordinates are exactly equal.

use super::points;
use crate::ifc::placement::point;
use crate::model::{Instance, Value};
use crate::schema::names::*;
use foldhash::{HashMap, HashSet};
use glam::DVec3;
use petgraph::unionfind::UnionFind;

/// An edge of a face, from one vertex to another.
struct Edge {
    from: usize,
    to: usize,
    face: u64,
}

/// Faces are named by their id, and the triangles of a mesh by their position from 1.
#[derive(Default)]
pub struct Shell {
    vertices: Vec<DVec3>,
    numbers: HashMap<[u64; 3], usize>,
    edges: Vec<Edge>,
}

#[derive(Clone, PartialEq)]
pub struct BadEdge {
    pub ends: [DVec3; 2],
    pub face: u64,
    /// How many faces have the edge. If they are two, both run along it the same way.
    pub uses: usize,
    /// How many edges of the shell are at fault.
    pub total: usize,
}

/// Whether a face, bound or loop is very long and has many users, itself or through the `holders` that lead to it.
/// No solid is built so, and reading it for each user would cost the square of the file's size.
pub fn is_huge_and_shared(part: Instance, holders: &[Instance]) -> bool {
    const HUGE: usize = 4096;
    part.text().len() > HUGE && holders.iter().chain([&part]).any(|it| it.few_users().is_none())
}

impl Shell {
    /// `None` if any part is damaged, or is huge and shared.
    pub fn of_faces(set: Instance) -> Option<Shell> {
        /// A third use of a loop is a fault already, so later ones need no reading.
        const MAX_USES: usize = 3;
        let (mut shell, mut seen, mut uses) = (Shell::default(), HashSet::default(), HashMap::<u64, usize>::default());
        for face in set.get(CfsFaces).items()? {
            let face = face.instance().filter(|&face| !is_huge_and_shared(face, &[]))?;
            for bound in face.get(Bounds).items()? {
                let bound = bound.instance()?;
                let face_loop = bound.get(Bound).instance()?;
                if is_huge_and_shared(face_loop, &[face, bound]) {
                    return None;
                }
                if !seen.insert(bound.id()) {
                    continue;
                }
                let count = uses.entry(face_loop.id()).or_default();
                *count += 1;
                if *count <= MAX_USES {
                    shell.add_loop(face_loop, bound.get(Orientation).boolean()?, face.id())?;
                }
            }
        }
        Some(shell)
    }

    /// Of a triangulated or polygonal face set. `None` as for `of_faces`.
    pub fn of_mesh(set: Instance) -> Option<Shell> {
        let all = points::listed(set.get(Coordinates))?;
        let coordinates = points::of_face_set(set, &all)?;
        let mut shell = Shell::default();
        let mut add = |list: Value, face: u64| {
            let corners = points::indices(list, coordinates.len())?;
            shell.add_polygon(corners.into_iter().map(|index| coordinates[index]), true, face);
            Some(())
        };
        if set.is(IfcTriangulatedFaceSet) {
            (set.get(CoordIndex).items()?.zip(1..)).try_for_each(|(triangle, position)| add(triangle, position))?;
        } else {
            for face in set.get(Faces).items()? {
                let face = face.instance().filter(|&face| !is_huge_and_shared(face, &[]))?;
                add(face.get(CoordIndex), face.id())?;
                face.get(InnerCoordIndices).each().try_for_each(|hole| add(hole, face.id()))?;
            }
        }
        Some(shell)
    }

    fn vertex(&mut self, point: DVec3) -> usize {
        // Adding zero turns -0 into 0.
        let key = point.to_array().map(|coordinate| (coordinate + 0.0).to_bits());
        *self.numbers.entry(key).or_insert_with(|| {
            self.vertices.push(point);
            self.vertices.len() - 1
        })
    }

    fn add_edge(&mut self, [start, end]: [usize; 2], is_forward: bool, face: u64) {
        let (from, to) = if is_forward { (start, end) } else { (end, start) };
        self.edges.push(Edge { from, to, face });
    }

    fn add_polygon(&mut self, corners: impl Iterator<Item = DVec3>, is_forward: bool, face: u64) {
        let corners = Vec::from_iter(corners.map(|corner| self.vertex(corner)));
        for (index, &corner) in corners.iter().enumerate() {
            self.add_edge([corner, corners[(index + 1) % corners.len()]], is_forward, face);
        }
    }

    fn add_loop(&mut self, face_loop: Instance, is_forward: bool, face: u64) -> Option<()> {
        if face_loop.is(IfcPolyLoop) {
            self.add_polygon(points::referred(face_loop.get(Polygon))?.into_iter(), is_forward, face);
        }
        for oriented in face_loop.get(EdgeList).each() {
            let end = |name| point(oriented.get(EdgeElement).get(name).get(VertexGeometry));
            let ends = [end(EdgeStart)?, end(EdgeEnd)?].map(|end| self.vertex(end));
            self.add_edge(ends, is_forward == oriented.get(Orientation).boolean()?, face);
        }
        Some(())
    }

    /// The first edge that is not run along exactly once in each direction.
    pub fn bad_edge(&self) -> Option<BadEdge> {
        let key = |edge: &Edge| (edge.from.min(edge.to), edge.from.max(edge.to));
        let mut counts: HashMap<(usize, usize), [usize; 2]> = HashMap::default();
        for edge in &self.edges {
            counts.entry(key(edge)).or_default()[usize::from(edge.from < edge.to)] += 1;
        }
        let first = self.edges.iter().find(|edge| counts[&key(edge)] != [1, 1])?;
        Some(BadEdge {
            ends: [self.vertices[first.from], self.vertices[first.to]],
            face: first.face,
            uses: counts[&key(first)].iter().sum(),
            total: counts.values().filter(|&&count| count != [1, 1]).count(),
        })
    }

    /// If the shell is in several pieces, their number and a face that does not hang together with the first.
    pub fn pieces(&self) -> Option<(usize, u64)> {
        let mut groups = UnionFind::new(self.vertices.len());
        for (index, edge) in self.edges.iter().enumerate() {
            groups.union(edge.from, edge.to);
            // A hole belongs to its face.
            if let Some(next) = self.edges.get(index + 1).filter(|next| next.face == edge.face) {
                groups.union(edge.from, next.from);
            }
        }
        let stray = self.edges.iter().find(|edge| !groups.equiv(edge.from, self.edges[0].from))?;
        let count = (0..self.vertices.len()).filter(|&vertex| groups.find(vertex) == vertex).count();
        Some((count, stray.face))
    }
}

#[test]
fn a_huge_loop_is_read_unless_many_shells_share_it() {
    let is_read = |shell_count: usize| {
        let corners = vec!["#1,#2,#3"; 500].join(",");
        let shells = String::from_iter((0..shell_count).map(|index| format!("#{}=IFCOPENSHELL((#6));", 10 + index)));
        let records = format!(
            "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCCARTESIANPOINT((1.,0.,0.));#3=IFCCARTESIANPOINT((0.,1.,0.));
             #4=IFCPOLYLOOP(({corners}));#5=IFCFACEOUTERBOUND(#4,.T.);#6=IFCFACE((#5));{shells}"
        );
        let model = crate::ifc::testing::model("IFC4", &records);
        let view = crate::model::View::new(&model);
        Shell::of_faces(view.instance(10).unwrap()).is_some()
    };
    assert_eq!([is_read(2), is_read(100)], [true, false]);
}
