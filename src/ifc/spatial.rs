//! The spatial tree: what holds an object, and what it holds.

use super::register::through;
use crate::model::Instance;
use crate::schema::{AttrName, TypeName, names::*};

/// A kind of relationship that puts members under a holder.
#[derive(Clone, Copy, PartialEq)]
pub struct Link {
    pub entity: TypeName,
    pub holder: AttrName,
    pub members: AttrName,
}

pub const CONTAINMENT: Link =
    Link { entity: IfcRelContainedInSpatialStructure, holder: RelatingStructure, members: RelatedElements };
pub const AGGREGATION: Link = Link { entity: IfcRelAggregates, holder: RelatingObject, members: RelatedObjects };
pub const NESTING: Link = Link { entity: IfcRelNests, holder: RelatingObject, members: RelatedObjects };
pub const VOIDING: Link =
    Link { entity: IfcRelVoidsElement, holder: RelatingBuildingElement, members: RelatedOpeningElement };
pub const FILLING: Link =
    Link { entity: IfcRelFillsElement, holder: RelatingOpeningElement, members: RelatedBuildingElement };
pub const PROJECTION: Link =
    Link { entity: IfcRelProjectsElement, holder: RelatingElement, members: RelatedFeatureElement };
pub const GROUPING: Link = Link { entity: IfcRelAssignsToGroup, holder: RelatingGroup, members: RelatedObjects };

/// The links that make the tree. An object hangs from the first that it has.
const TREE: [Link; 5] = [CONTAINMENT, AGGREGATION, NESTING, VOIDING, PROJECTION];

impl Link {
    /// The relationships that have the object as a member, sorted by id.
    pub fn above(self, member: Instance) -> Vec<Instance> {
        if !self.is_indexed(member, self.members) {
            return Vec::new();
        }
        member.users(self.entity, self.members)
    }

    pub fn holders_of<'a>(self, member: Instance<'a>) -> impl Iterator<Item = Instance<'a>> + use<'a> {
        self.above(member).into_iter().filter_map(move |link| link.get(self.holder).instance())
    }

    pub fn members_of<'a>(self, holder: Instance<'a>) -> impl Iterator<Item = Instance<'a>> + use<'a> {
        let is_known = self.is_indexed(holder, self.holder);
        is_known.then(|| through(holder, self.entity, self.holder, self.members)).into_iter().flatten()
    }

    /// Most instances have no users at all, which one bit tells.
    fn is_indexed(self, it: Instance, attribute: AttrName) -> bool {
        it.may_have_users() && it.schema().entity(self.entity).is_some_and(|link| link.position(attribute).is_some())
    }
}

/// Whether it is the project or a site, building, storey, space or the like.
pub fn is_structure(it: Instance) -> bool {
    it.is_any(&[IfcProject, IfcSpatialElement, IfcSpatialStructureElement])
}

/// The container of an object, or the whole or the host that it belongs to.
pub fn parent(it: Instance) -> Option<Instance> {
    TREE.into_iter().find_map(|link| link.holders_of(it).next())
}

/// The parts and contents of an object, without its openings.
pub fn children<'a>(it: Instance<'a>) -> impl Iterator<Item = Instance<'a>> + use<'a> {
    [AGGREGATION, NESTING, CONTAINMENT].into_iter().flat_map(move |link| link.members_of(it))
}

/// The parent, its parent, and so on. It ends where a circle closes.
pub fn ancestors(it: Instance) -> Vec<Instance> {
    const DEPTH: usize = 32;
    let mut found = Vec::new();
    let mut current = it;
    while let Some(above) = parent(current) {
        if above == it || found.contains(&above) || found.len() == DEPTH {
            break;
        }
        found.push(above);
        current = above;
    }
    found
}
