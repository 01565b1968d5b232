//! The spatial tree: what holds an object, and what it holds.

use super::register::through;
use crate::model::Instance;
use crate::schema::{AttrName, Schema, TypeName, names::*};
use foldhash::HashSet;
use std::sync::Arc;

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
pub const ADHERENCE: Link =
    Link { entity: IfcRelAdheresToElement, holder: RelatingElement, members: RelatedSurfaceFeatures };
pub const TYPING: Link = Link { entity: IfcRelDefinesByType, holder: RelatingType, members: RelatedObjects };
pub const GROUPING: Link = Link { entity: IfcRelAssignsToGroup, holder: RelatingGroup, members: RelatedObjects };
pub const DECLARATION: Link = Link { entity: IfcRelDeclares, holder: RelatingContext, members: RelatedDefinitions };

/// The links that make the tree. An object hangs from the first that it has.
const TREE: [Link; 6] = [CONTAINMENT, AGGREGATION, NESTING, VOIDING, PROJECTION, ADHERENCE];

impl Link {
    /// The relationships that have the object as a member, sorted by id.
    pub fn above(self, member: Instance) -> Vec<Instance> {
        if !self.is_indexed(member, self.members) {
            return Vec::new();
        }
        member.users(self.entity, self.members)
    }

    /// The relationships that put the member under the holder.
    pub fn between<'a>(self, holder: Instance<'a>, member: Instance<'a>) -> Vec<Instance<'a>> {
        if !member.has_many_users() {
            let mut links = self.above(member);
            links.retain(|link| link.get(self.holder).instance() == Some(holder));
            return links;
        }
        let users = member.memoise(|it| Some(Arc::new(HashSet::from_iter(it.user_ids())))).unwrap_or_default();
        let mut links = holder.users(self.entity, self.holder);
        links.retain(|link| users.contains(&link.id()));
        links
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

/// Each kind of part, with the wholes that it may belong to. All rows that fit a part count.
pub const WHOLES: [(TypeName, &[TypeName]); 12] = [
    (IfcSite, &[IfcProject, IfcSite]),
    (IfcBuilding, &[IfcSite, IfcProject, IfcBuilding]),
    (IfcBuildingStorey, &[IfcBuilding, IfcBuildingStorey]),
    (IfcSpace, &[IfcBuildingStorey, IfcSpace, IfcBuilding, IfcSite, IfcProject, IfcFacility, IfcFacilityPart]),
    (IfcExternalSpatialElement, &[IfcProject, IfcSite, IfcExternalSpatialElement]),
    (IfcFacility, &[IfcSite, IfcProject, IfcFacility]),
    (IfcFacilityPartCommon, &[IfcFacility, IfcFacilityPartCommon]),
    (IfcBridgePart, &[IfcBridge, IfcBridgePart]),
    (IfcRailwayPart, &[IfcRailway, IfcRailwayPart]),
    (IfcRoadPart, &[IfcRoad, IfcRoadPart]),
    (IfcMarinePart, &[IfcMarineFacility, IfcMarinePart]),
    (IfcAlignment, &[IfcProject]),
];

/// The kinds of whole that a part of this entity may belong to. None for what is no place.
pub fn wholes(schema: &'static Schema, part: TypeName) -> Vec<TypeName> {
    let mut all = Vec::new();
    for &whole in WHOLES.iter().filter(|row| schema.is_a(part, row.0)).flat_map(|row| row.1) {
        if !all.contains(&whole) {
            all.push(whole);
        }
    }
    all
}

/// The container of an object, or the whole or the host that it belongs to.
pub fn parent(it: Instance) -> Option<Instance> {
    TREE.into_iter().find_map(|link| link.holders_of(it).next())
}

/// The parent, or else the opening that the object fills.
pub fn holder(it: Instance) -> Option<Instance> {
    parent(it).or_else(|| FILLING.holders_of(it).next())
}

/// The parts, contents and surface features of an object, without its openings.
pub fn children<'a>(it: Instance<'a>) -> impl Iterator<Item = Instance<'a>> + use<'a> {
    [AGGREGATION, NESTING, CONTAINMENT, ADHERENCE].into_iter().flat_map(move |link| link.members_of(it))
}

/// The holder, its holder, and so on.
pub fn ancestors(it: Instance) -> Vec<Instance> {
    climb(it, holder).collect()
}

/// Takes one step after another, until a circle closes.
fn climb<'a>(
    start: Instance<'a>,
    step: impl Fn(Instance<'a>) -> Option<Instance<'a>>,
) -> impl Iterator<Item = Instance<'a>> {
    const MAX_DEPTH: usize = 32;
    let mut path = vec![start];
    std::iter::from_fn(move || {
        let above = step(*path.last()?)?;
        if path.contains(&above) || path.len() > MAX_DEPTH {
            return None;
        }
        path.push(above);
        Some(above)
    })
}

/// The nearest site, building, storey, space or the like above an object. A part is where its whole is.
pub fn container(it: Instance) -> Option<Instance> {
    climb(it, holder).find(|&above| is_structure(above) && !above.is(IfcProject))
}

pub fn storey(it: Instance) -> Option<Instance> {
    climb(it, holder).find(|above| above.is(IfcBuildingStorey))
}

/// The wholes and containers above an object, the nearest first, without the project. An opening and its host lead
/// upwards, but are neither.
pub fn location<'a>(it: Instance<'a>) -> Vec<Instance<'a>> {
    let whole = |part: Instance<'a>| AGGREGATION.holders_of(part).chain(NESTING.holders_of(part)).next();
    let mut found = Vec::from_iter(climb(it, whole).take_while(|&above| !is_structure(above)));
    found.extend(climb(it, holder).filter(|&above| is_structure(above) && !above.is(IfcProject)));
    found
}

#[test]
fn a_surface_feature_is_where_its_host_is() {
    let model = crate::ifc::testing::model(
        "IFC4X3_ADD2",
        "#1=IFCBUILDINGSTOREY($,$,$,$,$,$,$,$,$,$);#2=IFCSLAB($,$,$,$,$,$,$,$,$);#3=IFCSURFACEFEATURE($,$,$,$,$,$,$,$,$);
         #4=IFCRELCONTAINEDINSPATIALSTRUCTURE($,$,$,$,(#2),#1);#5=IFCRELADHERESTOELEMENT($,$,$,$,#2,(#3));
         #6=IFCRELAGGREGATES($,$,$,$,#3,(#1));",
    );
    let view = crate::model::View::new(&model);
    let [slab, marking] = [2, 3].map(|id| view.instance(id).unwrap());
    assert_eq!(storey(marking).map(Instance::id), Some(1));
    assert_eq!(Vec::from_iter(ancestors(marking).into_iter().map(Instance::id)), [2, 1]);
    assert!(children(slab).eq([marking]));
}
