//! Records that no object leads to.
//!
//! The service marks all that it can reach from the objects. Here each record asks whether anything holds it, which
//! finds the top of each unreachable tree, at a cost that does not grow with the file.

use super::patterns::*;
use crate::checks::Tag;

pub(super) const RULES: &[&Agreement] = &[&UNREACHABLE];

pub static UNREACHABLE: Agreement = Agreement {
    id: "IFC106",
    code: &PRACTICE,
    default: OFF,
    releases: ALL_RELEASES,
    demands: "Every record without a GlobalId can be reached from one that has one. Only the top of an unused tree is \
              reported.",
    tests: &[Test::Listed(|schema, entity| !schema.is_a(entity, IfcRoot), unreachable)],
    examples: &[
        "Material Name='Oak'; Wall; <|RelAssociatesMaterial RelatedObjects=(#2) RelatingMaterial=#1>",
        "Material Name='Oak'; MaterialProperties Material=#1; <|RelAssociatesMaterial RelatingMaterial=#1>",
    ],
};

/// Whatever stands in one of these inverse attributes of a record is reached with that record.
const FOLLOWED: [AttrName; 26] = [
    StyledByItem,
    LayerAssignment,
    LayerAssignments,
    HasCoordinateOperation,
    HasSubContexts,
    HasProperties,
    HasRepresentation,
    HasColours,
    HasTextures,
    HasShapeAspects,
    WellKnownText,
    Relates,
    RelatesTo,
    IsRelatedWith,
    IsRelatedBy,
    IsPointedTo,
    IsPointer,
    ApprovedResources,
    HasApprovals,
    PropertyDependsOn,
    PropertyForDependance,
    PropertiesForConstraint,
    HasConstraints,
    ExternalReferenceForResources,
    HasExternalReference,
    HasExternalReferences,
];

/// The records that `it` is reached with.
fn anchors<'a>(it: Instance<'a>) -> impl Iterator<Item = Instance<'a>> {
    let indexed = it.entity.attributes.iter().filter(|attribute| attribute.is_indexed);
    indexed.flat_map(move |attribute| {
        it.get(attribute.name).instances().filter(move |target| {
            let mut inverses = target.entity.inverses.iter().filter(|inverse| inverse.attribute == attribute.name);
            inverses.any(|inverse| it.is(inverse.source) && FOLLOWED.contains(&inverse.name))
        })
    })
}

/// Whether a user does not make `it` reachable, because the walk ends there or could only come from `it`.
fn is_dead_end(user: Instance, it: Instance) -> bool {
    if user.is(IfcResourceLevelRelationship) {
        return true;
    }
    if user.is(IfcRoot) || !user.is_short() {
        return false;
    }
    let mut all = anchors(user).peekable();
    all.peek().is_some() && all.all(|anchor| anchor == it) && user.few_users() == Some(0)
}

fn unreachable(it: Instance) -> Verdict {
    let users = it.few_users()?;
    if users > 0 {
        let mut indexed = Vec::from_iter(it.user_ids());
        indexed.sort_unstable();
        indexed.dedup();
        if indexed.len() != users {
            return None;
        }
        if !indexed.into_iter().all(|id| it.view.instance(id).is_some_and(|user| is_dead_end(user, it))) {
            return None;
        }
    }
    if anchors(it).next().is_some() || it.view.is_cut_off() {
        return None;
    }
    let finding = fault_of(it, format!("no object or relationship leads to this {}", it.entity.name))?;
    Some(finding.help("use it, or remove it").tagged(Tag::Unnecessary))
}
