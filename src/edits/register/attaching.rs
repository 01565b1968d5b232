//! Attaches an entry of the register to objects, materials and other resources, and detaches it.

use super::documents;
use crate::edits::{Draft, attach::link_to};
use crate::ifc::spatial::Link;
use crate::model::Instance;
use crate::schema::{TypeName, names::*};

const OF_RESOURCES: Link =
    Link { entity: IfcExternalReferenceRelationship, holder: RelatingReference, members: RelatedResourceObjects };
/// In IFC2X3 it is the material that holds its classes.
const OF_MATERIAL: Link = Link {
    entity: IfcMaterialClassificationRelationship,
    holder: ClassifiedMaterial,
    members: MaterialClassifications,
};

/// `entry` is an instance of `entity`, perhaps a new one.
pub fn attach(draft: &mut Draft, entity: TypeName, entry: u64, target: Instance) -> Result<(), String> {
    if entity == IfcClassificationItem {
        let notation = notation_of(draft, entry).ok_or_else(|| format!("#{entry} has no code"))?;
        return attach(draft, IfcClassificationNotation, notation, target);
    }
    if entity == IfcDocumentInformation && documents::attachment_point(draft, entry) != entry {
        return attach(draft, IfcDocumentReference, documents::attachment_point(draft, entry), target);
    }
    let schema = target.schema();
    let takes = |link: Link, holder: TypeName, member: TypeName| {
        let ty = |name| Some(schema.entity(link.entity)?.attribute(name)?.ty.get());
        let fits = |entity, name| ty(name).is_some_and(|ty| schema.can_hold(ty, entity));
        fits(holder, link.holder) && fits(member, link.members)
    };
    let other = target.entity.name;
    match link_to(entity) {
        Some(link) if takes(link, entity, other) && !target.is(IfcRelationship) => draft.link(link, entry, target.id()),
        _ if takes(OF_RESOURCES, entity, other) => draft.link(OF_RESOURCES, entry, target.id()),
        _ if schema.is_ifc2x3() && takes(OF_MATERIAL, other, entity) => draft.link(OF_MATERIAL, target.id(), entry),
        _ => return Err(format!("{} has no way to attach an {entity} to {target}, an {other}", schema.name)),
    }
    Ok(())
}

pub fn detach(draft: &mut Draft, entry: Instance, target: u64) {
    for notation in entry.get(Notation).instance().into_iter().flat_map(notations) {
        detach(draft, notation, target);
    }
    for link in link_to(entry.entity.name).into_iter().chain([OF_RESOURCES]) {
        draft.unlink(link, target, |holder| holder == entry.id());
    }
    draft.unlink(OF_MATERIAL, entry.id(), |material| material == target);
}

fn notations(facet: Instance) -> Vec<Instance> {
    facet.users(IfcClassificationNotation, NotationFacets)
}

/// An IFC2X3 item is attached through a notation of its code alone.
fn notation_of(draft: &mut Draft, item: u64) -> Option<u64> {
    let view = draft.view();
    let facet = view.instance(item)?.get(Notation).instance()?;
    let stored = notations(facet).into_iter().find(|notation| notation.get(NotationFacets).len() == Some(1));
    Some(match stored {
        Some(notation) => notation.id(),
        None => draft.shared_record(IfcClassificationNotation, &[(NotationFacets, &format!("({facet})"))]),
    })
}
