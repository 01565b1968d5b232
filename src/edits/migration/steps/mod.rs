//! The parts of a conversion that do not go value by value. A step runs after the values have been carried.

mod layers;
mod objects;
mod profiles;
mod properties;
mod register;
mod shapes;

pub(super) use properties::gather_properties;
pub(super) use register::{item_of_facet, media_type};

use super::{Converter, Row};
use crate::schema::Release::{self, Ifc4, Ifc4x3};
use crate::schema::{Schema, TypeName, names::*};

pub(super) type Step = fn(&mut Converter, &mut Row);

/// The release that calls for each step, and the older entity that it is for, with its subtypes.
const STEPS: &[(Release, TypeName, Step)] = &[
    (Ifc4, IfcDocumentInformation, register::turn_links_round),
    (Ifc4, IfcLibraryInformation, register::turn_links_round),
    (Ifc4, IfcClassificationItem, register::classification_item),
    (Ifc4, IfcProfileProperties, properties::profile_name),
    (Ifc4, IfcRelAssociatesProfileProperties, properties::associated_profile),
    (Ifc4, IfcRelOverridesProperties, properties::overrides),
    (Ifc4, IfcOwnerHistory, objects::change_action),
    (Ifc4, IfcRelSpaceBoundary, objects::virtual_boundary),
    (Ifc4, IfcTask, objects::task_time),
    (Ifc4, IfcRelAssignsTasks, objects::time_for_no_task),
    (Ifc4, IfcAppliedValue, objects::components),
    (Ifc4, IfcSite, objects::longitude),
    (Ifc4, IfcTendon, objects::friction),
    (Ifc4, IfcParameterizedProfileDef, profiles::implied_values),
    (Ifc4, IfcParameterizedProfileDef, profiles::centre_of_gravity),
    (Ifc4, IfcPresentationLayerAssignment, layers::assigned_items),
    (Ifc4, IfcBezierCurve, shapes::knots),
    (Ifc4, IfcGeometricRepresentationContext, shapes::true_north),
    (Ifc4, IfcShapeRepresentation, shapes::representation_identifier),
    (Ifc4, IfcShapeRepresentation, shapes::representation_type),
    (Ifc4x3, IfcGridPlacement, shapes::grid_of_placement),
    (Ifc4x3, IfcRelInterferesElements, objects::implied_order),
    (Ifc4x3, IfcProxy, objects::proxy_type),
    (Ifc4x3, IfcRelContainedInSpatialStructure, objects::contained_features),
];

/// The steps for what a file still writes in the manner of IFC2X3, though it is of a later release.
const CATCHING_UP: &[(TypeName, Step)] = &[
    (IfcGeometricRepresentationContext, shapes::true_north),
    (IfcPresentationLayerAssignment, layers::assigned_items),
];

pub(super) fn of(from: &Schema, to: &Schema, entity: TypeName) -> Vec<Step> {
    if from.release == to.release {
        return CATCHING_UP.iter().filter(|step| from.is_a(entity, step.0)).map(|step| step.1).collect();
    }
    let is_passed = |release| from.release < release && release <= to.release;
    STEPS.iter().filter(|step| is_passed(step.0) && from.is_a(entity, step.1)).map(|step| step.2).collect()
}
