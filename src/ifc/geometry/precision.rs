//! The distance below which two points are one.

use crate::ifc::representations::main_context;
use crate::model::{Instance, View};
use crate::schema::names::*;
use crate::syntax::references;
use crate::text::Span;
use foldhash::HashMap;
use std::sync::Arc;

const DEFAULT: f64 = 1e-5;

fn of_context(context: Instance) -> f64 {
    let stated = main_context(context).and_then(|main| main.get(Precision).number());
    stated.filter(|precision| *precision > 0.0 && precision.is_finite()).unwrap_or(DEFAULT)
}

fn bounds(view: &View, (): ()) -> (f64, f64) {
    let all = Vec::from_iter(view.all(IfcGeometricRepresentationContext).map(of_context));
    let extreme = |choose: fn(f64, f64) -> f64| all.iter().copied().reduce(choose).unwrap_or(DEFAULT);
    (extreme(f64::min), extreme(f64::max))
}

/// The least precision of the file's contexts.
pub fn finest(view: &View) -> f64 {
    view.memoise(bounds, ()).0
}

/// Judges a shape at its precision, which is the greatest of the contexts that use it.
///
/// A fault at some precision must be one at any greater. Then the contexts that use the shape need only be found,
/// which reads all shapes, if the file's finest and coarsest contexts give different answers.
pub fn closer_than<T>(shape: Instance, fault_at: impl Fn(f64) -> Option<T>) -> Option<T> {
    let (finest, coarsest) = shape.view.memoise(bounds, ());
    let fault = fault_at(coarsest)?;
    if finest == coarsest {
        return Some(fault);
    }
    fault_at(finest).or_else(|| fault_at(exact(shape)))
}

/// Whether a distance is below the shape's precision.
pub fn covers(shape: Instance, distance: f64) -> bool {
    let (finest, coarsest) = shape.view.memoise(bounds, ());
    distance < finest || distance < coarsest && distance < exact(shape)
}

/// Whether a distance is above the shape's precision.
pub fn is_exceeded_by(shape: Instance, distance: f64) -> bool {
    let (finest, coarsest) = shape.view.memoise(bounds, ());
    distance > coarsest || distance > finest && distance > exact(shape)
}

fn exact(shape: Instance) -> f64 {
    shape.view.memoise(of_all_shapes, ()).get(&shape.id()).copied().unwrap_or(DEFAULT)
}

fn of_all_shapes(view: &View, (): ()) -> Arc<HashMap<u64, f64>> {
    let with_precision = |it: Instance| Some((of_context(it.get(ContextOfItems).instance()?), it.id()));
    let mut representations = Vec::from_iter(view.all(IfcShapeModel).filter_map(with_precision));
    representations.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut found = HashMap::default();
    for (precision, id) in representations {
        view.stop_if_asked();
        let mut waiting = Vec::from_iter(view.instance(id).into_iter().flat_map(|it| it.get(Items).instances()));
        while let Some(it) = waiting.pop() {
            if it.is_any(&[IfcRepresentation, IfcCartesianPoint, IfcDirection]) || found.contains_key(&it.id()) {
                continue;
            }
            found.insert(it.id(), precision);
            let targets = references(it.text(), Span::new(0, it.text().len()), true);
            waiting.extend(targets.filter_map(|(id, _)| view.instance(id)));
        }
    }
    Arc::new(found)
}
