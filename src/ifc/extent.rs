//! Where objects are and how large, from the points and main measures of their shapes. Nothing is meshed.

use super::geometry::{outlines, points};
use super::placement::{axes, point, vector, world};
use super::{properties, representations, spatial};
use crate::model::{Instance, Value};
use crate::schema::{TypeName, names::*};
use foldhash::HashMap;
use glam::{DAffine3, DVec3, dvec3};

/// A shape with more points is judged by about this many, from all over it.
const ROUGH_SAMPLES: usize = 128;
const CLOSE_SAMPLES: usize = 16_384;
/// Items nest no deeper, unless they form a circle.
const MAX_DEPTH: usize = 24;
/// Among so many objects their own size hardly matters, and the others count by their position.
const MAX_SHAPES: usize = 100;

/// A box along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extent {
    pub min: DVec3,
    pub max: DVec3,
}

impl Extent {
    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Option<Extent> {
        Extent::around(points.into_iter().map(Extent::at))
    }

    pub fn around(extents: impl IntoIterator<Item = Extent>) -> Option<Extent> {
        extents.into_iter().reduce(Extent::and)
    }

    fn at(point: DVec3) -> Extent {
        Extent { min: point, max: point }
    }

    fn and(self, other: Extent) -> Extent {
        Extent { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn size(self) -> DVec3 {
        self.max - self.min
    }

    pub fn middle(self) -> DVec3 {
        self.min.midpoint(self.max)
    }
}

/// A rough box for each object that has a place, in the world's coordinates and the project's unit.
pub fn of_each(objects: &[Instance]) -> Vec<Extent> {
    let (stride, mut parents) = (objects.len().div_ceil(MAX_SHAPES).max(1), HashMap::default());
    let extents = objects.iter().enumerate().filter_map(|(index, &object)| match index % stride {
        0 => of_object(object, 2),
        _ => Some(Extent::at(position(object, &mut parents)?)),
    });
    extents.filter(|extent| extent.min.is_finite() && extent.max.is_finite()).collect()
}

/// Many objects are placed relative to one storey, so `parents` keeps where those placements are.
fn position(object: Instance, parents: &mut HashMap<u64, Option<DAffine3>>) -> Option<DVec3> {
    let placement = object.get(ObjectPlacement).instance()?;
    let own = point(placement.get(RelativePlacement).get(Location))?;
    let Some(parent) = placement.get(PlacementRelTo).instance() else { return Some(own) };
    Some((*parents.entry(parent.id()).or_insert_with(|| world(parent)))?.transform_point3(own))
}

/// What has no shape of its own is where its parts or occurrences are, down to `levels` below it.
fn of_object(object: Instance, levels: usize) -> Option<Extent> {
    const MAX_PARTS: usize = 8;
    let placement = to_world(object);
    let items = representations::of_product(object).flat_map(|representation| representation.get(Items).instances());
    let corners = Walk::Rough.through(items, 0, ROUGH_SAMPLES);
    if !corners.is_empty() {
        return Extent::of(transformed(corners, placement.unwrap_or_default()));
    }
    let parts =
        spatial::children(object).chain(properties::occurrences(object)).take(if levels > 0 { MAX_PARTS } else { 0 });
    let of_parts = parts.filter_map(|part| of_object(part, levels - 1)).reduce(Extent::and);
    of_parts.or(placement.map(|placement| Extent::at(placement.translation)))
}

/// The corners of a product's Body in its own axes, before anything is cut away. Arcs are followed within
/// `tolerance`. There are none for a kind of shape that is not known here.
pub fn corners(product: Instance, tolerance: f64) -> Vec<DVec3> {
    let mut corners = Walk::Close { tolerance }.through(representations::body_items(product), 0, CLOSE_SAMPLES);
    corners.retain(|corner| corner.is_finite());
    corners
}

/// From a product's own axes to the world.
pub fn to_world(product: Instance) -> Option<DAffine3> {
    world(product.get(ObjectPlacement).instance()?)
}

pub fn transformed(points: impl IntoIterator<Item = DVec3>, transform: DAffine3) -> Vec<DVec3> {
    points.into_iter().map(|point| transform.transform_point3(point)).collect()
}

#[derive(Clone, Copy)]
enum Walk {
    /// For a camera. Any item counts by the points that it leads to.
    Rough,
    /// For putting something into an element or beside it.
    Close { tolerance: f64 },
}

/// The items whose points are the corners of the shape itself.
const BOUNDED_BY_POINTS: [TypeName; 7] = [
    IfcManifoldSolidBrep,
    IfcShellBasedSurfaceModel,
    IfcFaceBasedSurfaceModel,
    IfcTopologicalRepresentationItem,
    IfcTessellatedFaceSet,
    IfcCsgSolid,
    IfcBooleanResult,
];

impl Walk {
    /// The items share the samples, which bounds the work whatever refers to what.
    fn through<'a>(self, items: impl Iterator<Item = Instance<'a>>, depth: usize, samples: usize) -> Vec<DVec3> {
        let items = Vec::from_iter(items.filter(|item| item.is_any(&[IfcRepresentationItem, IfcProfileDef])));
        let items = spread(&items, samples);
        let share = samples / items.len().max(1);
        items.filter_map(|item| self.corners(item, depth + 1, share)).flatten().collect()
    }

    /// For an item of a representation, or a profile.
    fn corners(self, it: Instance, depth: usize, samples: usize) -> Option<Vec<DVec3>> {
        if depth == MAX_DEPTH {
            return None;
        }
        let within = |value: Value| self.through(value.instances(), depth, samples);
        let own = if it.is(IfcCartesianPoint) {
            vec![vector(it.get(Coordinates))?]
        } else if it.is(IfcCartesianPointList) {
            spread(&points::of_list(it)?, samples.max(ROUGH_SAMPLES)).collect()
        } else if it.is(IfcMappedItem) {
            let source = it.get(MappingSource);
            let origin = source.get(MappingOrigin).instance().and_then(axes).unwrap_or_default();
            transformed(within(source.get(MappedRepresentation).get(Items)), mapping(it.get(MappingTarget))? * origin)
        } else if it.is(IfcExtrudedAreaSolid) && it.get(SweptArea).is(IfcProfileDef)? {
            let direction = vector(it.get(ExtrudedDirection).get(DirectionRatios))?.try_normalize()?;
            let sweep = direction * it.get(Depth).number()?;
            within(it.get(SweptArea)).into_iter().flat_map(|corner| [corner, corner + sweep]).collect()
        } else if it.is(IfcBlock) {
            let far = dvec3(it.get(XLength).number()?, it.get(YLength).number()?, it.get(ZLength).number()?);
            rectangle(DVec3::ZERO, far).into_iter().flat_map(|foot| [foot, foot.with_z(far.z)]).collect()
        } else if it.is_any(&[IfcParameterizedProfileDef, IfcConic]) {
            let diameter = it.get_any(&[Radius, SemiAxis1]).number().map(|radius| 2.0 * radius);
            let width =
                it.get_any(&[XDim, OverallWidth, FlangeWidth, Width, BottomFlangeWidth]).number().or(diameter)?;
            let half = dvec3(width, it.get_any(&[YDim, OverallDepth, Depth]).number().or(diameter)?, 0.0) / 2.0;
            rectangle(-half, half).into()
        } else if let (Walk::Close { tolerance }, Some(curve)) = (self, it.get(OuterCurve).instance()) {
            outlines::edges(curve, tolerance)?.into_iter().flatten().map(|corner| corner.extend(0.0)).collect()
        } else if matches!(self, Walk::Close { .. }) && !it.is_any(&BOUNDED_BY_POINTS) {
            return None;
        } else if it.is_any(&[IfcBooleanResult, IfcFace, IfcTessellatedFaceSet]) {
            // What is cut away, and the surface that a face lies in, may reach far beyond the shape.
            within(it.get_any(&[FirstOperand, Bounds, Coordinates]))
        } else {
            let parts = it.entity.attributes.iter().filter(|it| !matches!(it.name, Position | EdgeGeometry));
            self.through(parts.flat_map(|attribute| it.get(attribute.name).instances()), depth, samples)
        };
        Some(match it.get(Position).instance() {
            Some(position) => transformed(own, axes(position)?),
            None => own,
        })
    }
}

/// At most `samples` of them, evenly spread.
fn spread<T: Copy>(all: &[T], samples: usize) -> impl ExactSizeIterator<Item = T> {
    all.iter().copied().step_by(all.len().div_ceil(samples).max(1))
}

/// In the plane z = 0.
fn rectangle(from: DVec3, to: DVec3) -> [DVec3; 4] {
    [(from.x, from.y), (to.x, from.y), (to.x, to.y), (from.x, to.y)].map(|(x, y)| dvec3(x, y, 0.0))
}

/// What an IfcCartesianTransformationOperator stands for.
fn mapping(operator: Value) -> Option<DAffine3> {
    let axis = |name| vector(operator.get(name).get(DirectionRatios)).and_then(DVec3::try_normalize);
    let (x, z) = (axis(Axis1).unwrap_or(DVec3::X), axis(Axis3).unwrap_or(DVec3::Z));
    let scale = operator.get(Scale).number().unwrap_or(1.0);
    let [along_y, along_z] = [Scale2, Scale3].map(|name| operator.get(name).number().unwrap_or(scale));
    let y = axis(Axis2).unwrap_or(z.cross(x));
    Some(DAffine3::from_cols(x * scale, y * along_y, z * along_z, point(operator.get(LocalOrigin))?))
}

#[test]
fn a_shape_counts_where_it_is_and_not_where_it_is_placed() {
    let records = "#1=IFCWALL($,$,$,$,$,#2,#5,$,$);#2=IFCLOCALPLACEMENT($,#3);#3=IFCAXIS2PLACEMENT3D(#4,$,$);
        #4=IFCCARTESIANPOINT((10.,0.,0.));#5=IFCPRODUCTDEFINITIONSHAPE($,$,(#6));#6=IFCSHAPEREPRESENTATION($,$,$,(#7));
        #7=IFCEXTRUDEDAREASOLID(#8,#3,#9,3.);#8=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,4.,2.);#9=IFCDIRECTION((0.,0.,2.));
        #10=IFCDOOR($,$,$,$,$,#2,$,$,$,$,$,$,$);#11=IFCSLAB($,$,$,$,$,$,$,$,$);";
    let model = crate::ifc::testing::model("IFC4", records);
    let view = crate::model::View::new(&model);
    let extent = |id| of_each(&[view.instance(id).unwrap()]).pop();
    assert_eq!(extent(1), Some(Extent { min: DVec3::new(18.0, -1.0, 0.0), max: DVec3::new(22.0, 1.0, 3.0) }));
    assert_eq!([extent(10), extent(11)], [Some(Extent::at(DVec3::X * 10.0)), None]);
}
