//! How many numbers a point or direction must have, going by the records that use it.
//!
//! The users may be damaged too, so only their entities and references count, and not which attribute holds what.

use crate::checks::structure::users::users_of;
use crate::model::{Instance, Model, Place, View};
use crate::schema::{TypeName, names::*};
use foldhash::{HashMap, HashSet};

/// From a point to a profile there are a placement, a circle, a trimmed curve, a segment and a composite curve.
const MAX_STEPS: usize = 6;

/// These have the dimension of their parts.
const CURVES: &[TypeName] = &[
    IfcPolyline,
    IfcLine,
    IfcVector,
    IfcConic,
    IfcTrimmedCurve,
    IfcBSplineCurve,
    IfcCompositeCurveSegment,
    IfcCompositeCurve,
];

/// The points, directions and curves that these refer to lie in a plane.
const PLANE: &[TypeName] = &[
    IfcAxis2Placement2D,
    IfcCartesianTransformationOperator2D,
    IfcProfileDef,
    IfcPolygonalBoundedHalfSpace,
    IfcGridAxis,
    IfcPcurve,
    IfcAlignmentHorizontalSegment,
    IfcCurveSegment2D,
];

const SPACE: &[TypeName] = &[
    IfcAxis2Placement3D,
    IfcAxis2PlacementLinear,
    IfcAxis1Placement,
    IfcCartesianTransformationOperator3D,
    IfcPolyLoop,
    IfcVertexPoint,
    IfcEdgeCurve,
    IfcBoundingBox,
    IfcSolidModel,
    IfcSweptSurface,
    IfcBSplineSurface,
    IfcLightSource,
];

fn fixed_dimension(it: Instance) -> Option<usize> {
    // IFC2X3 lets TrueNorth have a third ratio.
    let has_plane_north = it.is(IfcGeometricRepresentationContext) && !it.schema().is_ifc2x3();
    if it.is_any(PLANE) || has_plane_north {
        Some(2)
    } else if it.is_any(SPACE) {
        Some(3)
    } else {
        None
    }
}

/// The one dimension that all who know it agree on.
fn agreed(dimensions: impl IntoIterator<Item = usize>) -> Option<usize> {
    let mut dimensions = dimensions.into_iter();
    let first = dimensions.next()?;
    dimensions.all(|other| other == first).then_some(first)
}

struct Inference<'a> {
    view: &'a View<'a>,
    model: &'a Model,
    /// The damaged points and directions, with their dimension if all likely readings have the same.
    damaged: &'a HashMap<u64, Option<usize>>,
    users: HashMap<u64, Vec<Place>>,
    by_parts: HashMap<u64, Option<usize>>,
    by_users: HashMap<u64, Option<usize>>,
}

impl Inference<'_> {
    fn by_parts(&mut self, id: u64, steps: usize) -> Option<usize> {
        let it = self.view.instance(id)?;
        if it.is_any(&[IfcCartesianPoint, IfcDirection]) {
            let as_written = || it.vector_length().or_else(|| it.get_any(&[Coordinates, DirectionRatios]).real_count());
            return self.damaged.get(&id).copied().unwrap_or_else(as_written);
        }
        if !it.is_any(CURVES) || steps == 0 {
            return fixed_dimension(it);
        }
        if let Some(&known) = self.by_parts.get(&id) {
            return known;
        }
        let parts = self.model.references(it.place);
        let found = agreed(parts.filter_map(|(part, _)| self.by_parts(part, steps - 1)));
        self.by_parts.insert(id, found);
        found
    }

    fn by_users(&mut self, id: u64, steps: usize) -> Option<usize> {
        if let Some(&known) = self.by_users.get(&id) {
            return known;
        }
        let (view, users) = (self.view, self.users.get(&id).cloned().unwrap_or_default());
        let found = agreed(users.into_iter().filter_map(|place| {
            let user = view.at(place)?;
            if !user.is_any(CURVES) || steps == 0 {
                return fixed_dimension(user);
            }
            self.by_parts(user.id(), MAX_STEPS).or_else(|| self.by_users(user.id(), steps - 1))
        }));
        self.by_users.insert(id, found);
        found
    }
}

/// The dimensions of those in `wanted` whose users tell it.
pub fn infer(view: &View, wanted: &[u64], damaged: &HashMap<u64, Option<usize>>) -> HashMap<u64, usize> {
    let model = view.whole_file();
    let mut users: HashMap<u64, Vec<Place>> = HashMap::default();
    let mut pending = HashSet::from_iter(wanted.iter().copied());
    for _ in 0..MAX_STEPS {
        let found = users_of(view, &pending);
        let curves = found.values().flatten().filter_map(|&place| view.at(place)).filter(|user| user.is_any(CURVES));
        pending = curves.map(Instance::id).collect();
        users.extend(found);
        pending.retain(|id| !users.contains_key(id));
    }
    let mut inference =
        Inference { view, model, damaged, users, by_parts: HashMap::default(), by_users: HashMap::default() };
    wanted.iter().filter_map(|&id| Some((id, inference.by_users(id, MAX_STEPS)?))).collect()
}
