//! Gives one reference a copy of the record that it shares with others.

use super::Draft;
use crate::ifc::dependents::{self, Kind};
use crate::ifc::register;
use crate::model::Instance;
use crate::schema::names::*;
use crate::text::Edit;

/// A second one of the others would be a second object, document or world, and not the same value once more.
pub fn can_be_copied(it: Instance) -> bool {
    let is_one_of_a_kind = it.is_any(&[IfcRoot, IfcRepresentationContext, IfcCoordinateReferenceSystem, IfcGridAxis])
        || register::is_resource(it.entity.name)
        || !it.entity.uniques.is_empty();
    it.is_well_formed() && !is_one_of_a_kind
}

/// Writes a copy with the same style, layer, properties and codes, and gives its id.
pub fn copy(draft: &mut Draft, it: Instance) -> u64 {
    let copy = draft.copy(it, Vec::new());
    for (dependent, row) in dependents::of(it, &[Kind::Appearance, Kind::Properties, Kind::Layer, Kind::Association]) {
        if row.is_shared(it.schema()) {
            draft.add_members(dependent, row.subject, [copy]);
        } else {
            draft.copy(dependent, vec![Edit::new(dependent.get(row.subject).span(), format!("#{copy}"))]);
        }
    }
    copy
}
