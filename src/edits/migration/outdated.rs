//! Records that a file of IFC4 or later still writes in the manner of IFC2X3. They are converted as in a migration.

use super::plan::Plan;
use crate::edits::migration::Converter;
use crate::edits::{Draft, Writer};
use crate::model::Instance;
use crate::schema::{TypeName, names::*};
use crate::text::Span;

/// What converting a record would do.
pub struct Update {
    pub title: String,
    /// Nothing is lost or chosen.
    pub is_certain: bool,
}

/// `None` if the record is up to date, or cannot be converted.
pub fn possible_update(it: Instance) -> Option<Update> {
    const OUTDATED: [TypeName; 5] = [
        IfcDoorStyle,
        IfcWindowStyle,
        IfcMaterialClassificationRelationship,
        IfcGeometricRepresentationContext,
        IfcPresentationLayerAssignment,
    ];
    let schema = it.schema();
    if schema.is_ifc2x3() || !it.is_any(&OUTDATED) || !it.is_well_formed() {
        return None;
    }
    let mut writer = Writer::above(schema, 0);
    let row = Converter::new(schema, schema, &mut writer).convert(it)?;
    // A trial takes ids from 1, so the new direction may have the id of the old one.
    let is_unchanged = row.is_unchanged() && writer.take_lines().is_empty();
    if is_unchanged || row.obstacle.is_some() {
        return None;
    }
    let is_in_plan = it.get(TrueNorth).get(DirectionRatios).at(2).number() == Some(0.0);
    let mut title = match it.entity.name {
        IfcGeometricRepresentationContext if row.get(TrueNorth) == "$" => "unset TrueNorth".to_owned(),
        IfcGeometricRepresentationContext => "drop the third ratio of TrueNorth".to_owned(),
        _ if it.is(IfcPresentationLayerAssignment) => "list only geometry that the layer can take".to_owned(),
        _ => format!("convert {it} to an {}", row.entity.name),
    };
    if row.remarks.iter().any(|remark| remark.needs_person) {
        title += ", and keep what has no place as a comment";
    }
    Some(Update { title, is_certain: is_in_plan })
}

/// Does what [`possible_update`] says, unless an earlier step has.
pub fn update(draft: &mut Draft, id: u64) {
    let (model, view) = (draft.model, draft.view());
    let Some(it) = view.instance(id) else { return };
    let span = model.span(it.place);
    if draft.has_rewritten(Span::new(span.start + 1, span.end - 1)) {
        return;
    }
    // Contexts that share their north all let go of it, so that it is not left behind.
    let records = match it.get(TrueNorth).instance() {
        Some(north) => north.users(IfcGeometricRepresentationContext, TrueNorth),
        None => vec![it],
    };
    let mut writer = Writer::above(view.schema, draft.writer().highest_id());
    let mut converter = Converter::new(view.schema, view.schema, &mut writer);
    let mut plan = Plan::new(model, &view, records, &mut converter);
    plan.finish(&mut converter);
    // The title has told the rest.
    for row in plan.rows.values_mut() {
        row.remarks.retain(|remark| remark.needs_person);
    }
    super::writing::write(draft, &plan, writer);
    draft.insert_records_before(it.place);
}
