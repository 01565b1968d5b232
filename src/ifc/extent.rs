//! Roughly where objects are and how large, from the points and main measures of their shapes. Nothing is meshed.

use super::placement::{axes, point, vector, world};
use super::{properties, representations, spatial};
use crate::model::{Instance, Value};
use crate::schema::names::*;
use foldhash::HashMap;
use glam::{DAffine3, DVec3};

/// A shape with more points is judged by about this many, from all over it.
const SAMPLES: usize = 128;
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
    fn at(point: DVec3) -> Extent {
        Extent { min: point, max: point }
    }

    fn and(self, other: Extent) -> Extent {
        Extent { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    fn moved(self, transform: DAffine3) -> Extent {
        let centre = transform.transform_point3((self.min + self.max) / 2.0);
        let half = transform.matrix3.abs() * ((self.max - self.min) / 2.0);
        Extent { min: centre - half, max: centre + half }
    }
}

/// In the world's coordinates and the project's unit. `None` if none of the objects has a place.
pub fn of_objects(objects: &[Instance]) -> Option<Extent> {
    let (stride, mut parents) = (objects.len().div_ceil(MAX_SHAPES).max(1), HashMap::default());
    let extents = objects.iter().enumerate().filter_map(|(index, &object)| match index % stride {
        0 => of_object(object, 2),
        _ => Some(Extent::at(position(object, &mut parents)?)),
    });
    extents.filter(|extent| extent.min.is_finite() && extent.max.is_finite()).reduce(Extent::and)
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
    let placement = object.get(ObjectPlacement).instance().and_then(world);
    let items = representations::of_product(object).flat_map(|representation| representation.get(Items).instances());
    if let Some(shape) = of_items(items, 0, SAMPLES) {
        return Some(shape.moved(placement.unwrap_or_default()));
    }
    let parts =
        spatial::children(object).chain(properties::occurrences(object)).take(if levels > 0 { MAX_PARTS } else { 0 });
    let of_parts = parts.filter_map(|part| of_object(part, levels - 1)).reduce(Extent::and);
    of_parts.or(placement.map(|placement| Extent::at(placement.translation)))
}

/// At most `samples` of them, evenly spread.
fn spread<T>(all: Vec<T>, samples: usize) -> impl ExactSizeIterator<Item = T> {
    let stride = all.len().div_ceil(samples).max(1);
    all.into_iter().step_by(stride)
}

/// The items share the samples, which bounds the work whatever refers to what.
fn of_items<'a>(items: impl Iterator<Item = Instance<'a>>, depth: usize, samples: usize) -> Option<Extent> {
    let items = spread(items.filter(|item| item.is_any(&[IfcRepresentationItem, IfcProfileDef])).collect(), samples);
    let share = samples.checked_div(items.len())?;
    items.filter_map(|item| of_item(item, depth + 1, share)).reduce(Extent::and)
}

/// For an item of a representation, or a profile.
fn of_item(it: Instance, depth: usize, samples: usize) -> Option<Extent> {
    if depth == MAX_DEPTH {
        return None;
    }
    let within = |value: Value| of_items(value.instances(), depth, samples);
    let own = if it.is(IfcCartesianPoint) {
        Extent::at(vector(it.get(Coordinates))?)
    } else if it.is(IfcCartesianPointList) {
        spread(it.get(CoordList).each().collect(), SAMPLES).filter_map(vector).map(Extent::at).reduce(Extent::and)?
    } else if it.is(IfcMappedItem) {
        let source = it.get(MappingSource);
        let origin = source.get(MappingOrigin).instance().and_then(axes).unwrap_or_default();
        within(source.get(MappedRepresentation).get(Items))?.moved(mapping(it.get(MappingTarget))? * origin)
    } else if it.is(IfcExtrudedAreaSolid) {
        let (profile, direction) =
            (within(it.get(SweptArea))?, vector(it.get(ExtrudedDirection).get(DirectionRatios))?);
        profile.and(profile.moved(DAffine3::from_translation(direction.try_normalize()? * it.get(Depth).number()?)))
    } else if it.is_any(&[IfcParameterizedProfileDef, IfcConic]) {
        let half = |names| it.get_any(names).number().map(|length| length / 2.0);
        let radius = it.get_any(&[Radius, SemiAxis1]).number().unwrap_or(0.0);
        let (x, y) = (half(&[XDim, OverallWidth, Width, FlangeWidth]), half(&[YDim, OverallDepth, Depth]));
        let corner = DVec3::new(x.unwrap_or(radius), y.unwrap_or(radius), 0.0).abs();
        Extent { min: -corner, max: corner }
    } else if it.is_any(&[IfcBooleanResult, IfcFace]) {
        // What is cut away, and the surface that a face lies in, may reach far beyond the shape.
        within(it.get_any(&[FirstOperand, Bounds]))?
    } else {
        let parts = it.entity.attributes.iter().filter(|attribute| attribute.name != Position);
        of_items(parts.flat_map(|attribute| it.get(attribute.name).instances()), depth, samples)?
    };
    Some(own.moved(it.get(Position).instance().and_then(axes).unwrap_or_default()))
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
    let extent = |id| of_objects(&[view.instance(id).unwrap()]);
    assert_eq!(extent(1), Some(Extent { min: DVec3::new(18.0, -1.0, 0.0), max: DVec3::new(22.0, 1.0, 3.0) }));
    assert_eq!([extent(10), extent(11)], [Some(Extent::at(DVec3::X * 10.0)), None]);
}
