//! Roughly where the body of an element lies, so that what is added can be put in it or beside it.

use crate::ifc::geometry::{outlines, points};
use crate::ifc::placement::{self, axes, point, vector};
use crate::ifc::representations;
use crate::model::Instance;
use crate::schema::names::*;
use foldhash::HashSet;
use glam::{DAffine3, DVec2, DVec3, Vec3Swizzles, dvec2};

/// Items nest no deeper, unless they form a circle.
const MAX_DEPTH: usize = 16;

/// The box around some points.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub min: DVec3,
    pub max: DVec3,
}

impl Bounds {
    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Option<Bounds> {
        let each = points.into_iter().map(|point| Bounds { min: point, max: point });
        each.reduce(|a, b| Bounds { min: a.min.min(b.min), max: a.max.max(b.max) })
    }

    pub fn size(self) -> DVec3 {
        self.max - self.min
    }

    pub fn middle(self) -> DVec3 {
        self.min.midpoint(self.max)
    }
}

/// The corners of a product's Body in its own axes, before anything is cut away. Arcs are followed within
/// `tolerance`. There are none for a kind of shape that is not known here.
pub fn corners(product: Instance, tolerance: f64) -> Vec<DVec3> {
    let mut reader = Reader { tolerance, seen: HashSet::default() };
    let is_body = |shape: &Instance| shape.get(RepresentationIdentifier).text().as_deref() == Some("Body");
    let body = representations::of_product(product).find(is_body);
    let mut corners = body.and_then(|body| reader.corners(body, 0)).unwrap_or_default();
    corners.retain(|corner| corner.is_finite());
    corners
}

/// From a product's own axes to the world.
pub fn world(product: Instance) -> Option<DAffine3> {
    placement::world(product.get(ObjectPlacement).instance()?)
}

struct Reader {
    tolerance: f64,
    /// Faces share their points, and records that use each other many times over could stand for any number.
    seen: HashSet<u64>,
}

impl Reader {
    fn corners(&mut self, it: Instance, depth: usize) -> Option<Vec<DVec3>> {
        if depth > MAX_DEPTH || !self.seen.insert(it.id()) {
            return None;
        }
        if it.is(IfcExtrudedAreaSolid) {
            let outline = self.outline(it.get(SweptArea).instance()?)?;
            let sweep =
                vector(it.get(ExtrudedDirection).get(DirectionRatios))?.try_normalize()? * it.get(Depth).number()?;
            let both_ends = outline.into_iter().flat_map(|corner| [corner, corner + sweep]);
            return Some(transformed(both_ends, position(it)?));
        }
        if it.is(IfcMappedItem) {
            let source = it.get(MappingSource);
            let corners = self.corners(source.get(MappedRepresentation).instance()?, depth + 1)?;
            let origin = axes(source.get(MappingOrigin).instance()?)?;
            return Some(transformed(corners, operator(it.get(MappingTarget).instance()?)? * origin));
        }
        if it.is(IfcBooleanResult) {
            return self.corners(it.get(FirstOperand).instance()?, depth + 1);
        }
        if it.is(IfcBlock) {
            let far = DVec3::new(it.get(XLength).number()?, it.get(YLength).number()?, it.get(ZLength).number()?);
            let foot = rectangle(far.xy()).map(|corner| corner + (far.xy() / 2.0).extend(0.0));
            return Some(transformed(foot.into_iter().flat_map(|it| [it, it.with_z(far.z)]), position(it)?));
        }
        if it.is(IfcTessellatedFaceSet) {
            return Some(points::listed(it.get(Coordinates))?.to_vec());
        }
        if it.is(IfcCartesianPoint) {
            return Some(vec![vector(it.get(Coordinates))?]);
        }
        // The rest are lists of items, and faces that lead down to their points.
        let lists = [Items, TreeRootExpression, Outer, SbsmBoundary, FbsmFaces, CfsFaces, Bounds, Bound, Polygon];
        let edges = [EdgeList, EdgeElement, EdgeStart, EdgeEnd, VertexGeometry];
        let parts = lists.into_iter().chain(edges).flat_map(|name| it.get(name).instances());
        Some(parts.filter_map(|part| self.corners(part, depth + 1)).flatten().collect())
    }

    fn outline(&self, profile: Instance) -> Option<Vec<DVec3>> {
        if let Some(curve) = profile.get(OuterCurve).instance() {
            let edges = outlines::edges(curve, self.tolerance)?;
            return Some(edges.into_iter().flatten().map(|corner| corner.extend(0.0)).collect());
        }
        let diameter = profile.get(Radius).number().map(|radius| 2.0 * radius);
        let width = profile.get_any(&[XDim, OverallWidth, FlangeWidth, Width]).number().or(diameter)?;
        let depth = profile.get_any(&[YDim, OverallDepth, Depth]).number().or(diameter)?;
        Some(transformed(rectangle(dvec2(width, depth)), position(profile)?))
    }
}

fn rectangle(size: DVec2) -> [DVec3; 4] {
    [dvec2(-0.5, -0.5), dvec2(0.5, -0.5), dvec2(0.5, 0.5), dvec2(-0.5, 0.5)].map(|corner| (corner * size).extend(0.0))
}

fn position(it: Instance) -> Option<DAffine3> {
    if it.get(Position).is_unset() { Some(DAffine3::IDENTITY) } else { axes(it.get(Position).instance()?) }
}

fn operator(it: Instance) -> Option<DAffine3> {
    let axis = |name, default| vector(it.get(name).get(DirectionRatios)).map_or(default, DVec3::normalize_or_zero);
    let (x, z) = (axis(Axis1, DVec3::X), axis(Axis3, DVec3::Z));
    let scale = it.get(Scale).number().unwrap_or(1.0);
    let [y_scale, z_scale] = [Scale2, Scale3].map(|name| it.get(name).number().unwrap_or(scale));
    Some(DAffine3::from_cols(x * scale, axis(Axis2, z.cross(x)) * y_scale, z * z_scale, point(it.get(LocalOrigin))?))
}

pub fn transformed(points: impl IntoIterator<Item = DVec3>, transform: DAffine3) -> Vec<DVec3> {
    points.into_iter().map(|point| transform.transform_point3(point)).collect()
}

/// The horizontal direction along which the points make the narrowest band. It is x or y where that is nearly as good.
pub fn lengthwise(points: &[DVec3]) -> DVec3 {
    const NEARLY: f64 = 1.001;
    const MAX_TRIED: usize = 256;
    let hull = hull(points.iter().map(|point| point.xy()).collect());
    let width = |direction: DVec2| {
        let across = || hull.iter().map(|point| point.dot(direction.perp()));
        across().fold(f64::MIN, f64::max) - across().fold(f64::MAX, f64::min)
    };
    let sides = hull.windows(2).step_by(hull.len() / MAX_TRIED + 1);
    let mut best = DVec2::X;
    for direction in [DVec2::Y].into_iter().chain(sides.filter_map(|side| (side[1] - side[0]).try_normalize())) {
        if width(direction) * NEARLY < width(best) {
            best = if direction.x < 0.0 { -direction } else { direction };
        }
    }
    best.extend(0.0)
}

/// The convex hull, with its first point again at the end.
fn hull(mut points: Vec<DVec2>) -> Vec<DVec2> {
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let mut hull = Vec::new();
    for _ in 0..2 {
        let mut half: Vec<DVec2> = Vec::new();
        for &point in &points {
            while let [.., a, b] = half[..]
                && (b - a).perp_dot(point - b) <= 0.0
            {
                half.pop();
            }
            half.push(point);
        }
        hull.extend(half);
        points.reverse();
    }
    hull
}

/// The lower and the upper corner of a product's body in the world.
#[cfg(test)]
pub fn world_bounds(product: Instance) -> Option<[DVec3; 2]> {
    let bounds = Bounds::of(transformed(corners(product, 1e-3), world(product)?))?;
    Some([bounds.min, bounds.max])
}
