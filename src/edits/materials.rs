//! Gives an object a material, or a set of layers, profiles or constituents.

use super::{Draft, attach};
use crate::ifc::materials;
use crate::model::Instance;
use crate::schema::{TypeName, names::*};
use crate::text::Edit;

/// Whether the entity must have a usage of layers or profiles.
pub fn needs_usage(object: Instance) -> bool {
    object.entity.name.as_str().ends_with("StandardCase") && !object.is_any(&[IfcDoor, IfcWindow, IfcOpeningElement])
}

/// Puts a record, which may be new, in the place of what the object has. A usage keeps its direction and offset.
pub fn assign(draft: &mut Draft, object: Instance, whole: u64, entity: TypeName) -> Result<(), String> {
    let usage = match entity {
        IfcMaterialLayerSet => Some((IfcMaterialLayerSetUsage, ForLayerSet)),
        IfcMaterialProfileSet => Some((IfcMaterialProfileSetUsage, ForProfileSet)),
        _ => None,
    };
    let own = materials::assigned(object).filter(|own| own.is_well_formed());
    let holder = match (usage, own) {
        (Some((usage, set)), Some(own)) if own.entity.name == usage => {
            let edit = Edit::new(own.get(set).span(), format!("#{whole}"));
            draft.record_for(usage, &format!("{own} of {whole}"), |draft| draft.copy(own, vec![edit]))
        }
        (Some((usage, set)), _) if needs_usage(object) => {
            let direction = if object.is(IfcWall) { ".AXIS2." } else { ".AXIS3." };
            let whole = format!("#{whole}");
            let layout =
                [(LayerSetDirection, direction), (DirectionSense, ".POSITIVE."), (OffsetFromReferenceLine, "0.")];
            draft.shared_record(usage, &[&[(set, whole.as_str())], &layout[..]].concat())
        }
        (None, Some(own)) if needs_usage(object) && materials::whole(own) != own => return Err(lacks_usage(object)),
        _ => whole,
    };
    link(draft, object, Some(holder));
    Ok(())
}

pub fn take_away(draft: &mut Draft, object: Instance) -> Result<(), String> {
    if needs_usage(object) && materials::assigned(object).is_some() {
        return Err(lacks_usage(object));
    }
    link(draft, object, None);
    Ok(())
}

fn lacks_usage(object: Instance) -> String {
    format!("an {} must have layers or profiles", object.entity.name)
}

fn link(draft: &mut Draft, object: Instance, holder: Option<u64>) {
    let Some(link) = attach::link_to(IfcMaterial) else { return };
    draft.unlink(link, object.id(), |other| Some(other) != holder);
    if let Some(holder) = holder {
        draft.link(link, holder, object.id());
    }
    draft.append_records();
}
