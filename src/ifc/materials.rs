//! The materials of objects.

use super::register::through;
use crate::model::Instance;
use crate::schema::names::*;

/// What is associated with the object itself: a material, or a list, set or usage of them.
pub fn assigned(object: Instance) -> Option<Instance> {
    through(object, IfcRelAssociatesMaterial, RelatedObjects, RelatingMaterial).min_by_key(|it| it.id())
}

/// Whether the schema lets the object have a material.
pub fn can_have_one(object: Instance) -> bool {
    let is_physical = object.is_any(&[IfcElement, IfcElementType, IfcDoorStyle, IfcWindowStyle, IfcStructuralMember]);
    // These must have layers or profiles, and a plain material would be an error.
    let needs_usage = object.entity.name.as_str().ends_with("StandardCase");
    is_physical && !needs_usage && !object.is_any(&[IfcFeatureElementSubtraction, IfcVirtualElement])
}

/// The set that a usage is of, or else the assignment itself.
pub fn whole(assigned: Instance) -> Instance {
    assigned.get_any(&[ForLayerSet, ForProfileSet]).instance().unwrap_or(assigned)
}

/// The materials, layers, profiles or constituents that an assignment consists of.
pub fn parts<'a>(assigned: Instance<'a>) -> Vec<Instance<'a>> {
    let whole = whole(assigned);
    let list = whole.get_any(&[MaterialLayers, MaterialProfiles, MaterialConstituents, Materials]);
    if list.is_unset() { vec![whole] } else { list.instances().collect() }
}
