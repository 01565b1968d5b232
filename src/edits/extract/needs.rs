//! Which records some objects need in order to be a valid model that says the same of them.

use crate::edits::placement::Rebasing;
use crate::ifc::dependents::{DEPENDENTS, Dependent};
use crate::ifc::spatial::{self, ADHERENCE, AGGREGATION, Link, NESTING, PROJECTION, VOIDING};
use crate::ifc::{placement, properties};
use crate::model::{Instance, Model, View};
use crate::schema::{AttrName, names::*};
use crate::syntax::references;
use foldhash::HashSet;

const PORTS: Link = Link { entity: IfcRelConnectsPortToElement, holder: RelatedElement, members: RelatingPort };
const PARTS: [Link; 6] = [AGGREGATION, NESTING, VOIDING, PROJECTION, ADHERENCE, PORTS];

pub struct Needs<'a> {
    model: &'a Model,
    view: &'a View<'a>,
    ids: HashSet<u64>,
    objects: HashSet<u64>,
    /// Needed records whose references have not been followed yet.
    pending: Vec<u64>,
    /// The needed records that may refer to others which are not.
    pub trimmed: Vec<Instance<'a>>,
    pub rebasings: Vec<Rebasing<'a>>,
}

impl<'a> Needs<'a> {
    pub fn of(model: &'a Model, view: &'a View<'a>, chosen: &[Instance<'a>]) -> Needs<'a> {
        let mut needs = Needs {
            model,
            view,
            ids: HashSet::default(),
            objects: HashSet::default(),
            pending: Vec::new(),
            trimmed: Vec::new(),
            rebasings: Vec::new(),
        };
        for it in with_parts(chosen).into_iter().chain(view.all(IfcProject)) {
            needs.add_with_context(it);
        }
        let mut candidates = Vec::new();
        // They come along with what they belong to. Where that is a list, it is cut down to what is there.
        for &Dependent { entity, subject, .. } in DEPENDENTS {
            let records = view.all(entity).filter(|it| it.entity.position(subject).is_some());
            candidates.extend(records.map(|it| (it, subject)));
        }
        let mut relationships = Vec::from_iter(view.all(IfcRelationship));
        // A dependent can bring in records that have dependents of their own.
        while !needs.pending.is_empty() {
            needs.follow_references();
            candidates.retain(|&(it, subject)| !needs.takes_dependent(it, subject));
            relationships.retain(|&it| !needs.takes_relationship(it));
        }
        needs
    }

    pub fn has(&self, id: u64) -> bool {
        self.ids.contains(&id)
    }

    pub fn object_count(&self) -> usize {
        self.objects.len()
    }

    pub fn record_count(&self) -> usize {
        self.ids.len()
    }

    fn add(&mut self, id: u64) {
        if self.ids.insert(id) {
            self.pending.push(id);
        }
    }

    /// An object comes with what is above it, with its type, and with whatever the schema says it cannot be without.
    fn add_with_context(&mut self, first: Instance<'a>) {
        let mut queue = vec![first];
        while let Some(it) = queue.pop() {
            self.add(it.id());
            if !it.is(IfcObjectDefinition) || !self.objects.insert(it.id()) {
                continue;
            }
            for link in PARTS.into_iter().chain([spatial::CONTAINMENT]) {
                queue.extend(link.holders_of(it));
            }
            queue.extend(spatial::container(it));
            queue.extend(properties::type_of(it));
            for inverse in it.entity.inverses.iter().filter(|inverse| inverse.min > 0) {
                queue.extend(it.known_inverse(inverse.name).into_iter().flat_map(|link| self.objects_in(link)));
            }
        }
    }

    fn objects_in(&self, link: Instance) -> Vec<Instance<'a>> {
        let targets = self.model.references(link.place).filter_map(|(id, _)| self.view.instance(id));
        targets.filter(|it| it.is(IfcObjectDefinition)).collect()
    }

    fn follow_references(&mut self) {
        while let Some(id) = self.pending.pop() {
            let Some(it) = self.view.instance(id) else {
                // It is damaged or defined twice, and is kept with all that it may mean.
                for place in self.model.definitions(id) {
                    self.model.references(place).for_each(|(target, _)| self.add(target));
                }
                continue;
            };
            if it.is(IfcObjectDefinition) {
                self.add_with_context(it);
            }
            let skipped = if it.entity.name == IfcLocalPlacement { self.rebase(it) } else { None };
            for (target, _) in self.model.references(it.place).filter(|&(target, _)| Some(target) != skipped) {
                self.add(target);
            }
        }
    }

    /// In IFC2X3 each placement needs a product. One that follows an object which is left out is given the next base
    /// that stays, and this gives the id of its old base.
    fn rebase(&mut self, it: Instance<'a>) -> Option<u64> {
        if !self.view.schema.is_ifc2x3() {
            return None;
        }
        let old_base = it.get(PlacementRelTo).instance()?;
        let stays = |base: Instance| {
            let owners = base.users(IfcProduct, ObjectPlacement);
            owners.is_empty() || owners.iter().any(|owner| self.objects.contains(&owner.id()))
        };
        if stays(old_base) {
            return None;
        }
        let new_base = placement::chain(old_base).and_then(|chain| chain.into_iter().find(|&base| stays(base)));
        let Some(rebasing) = Rebasing::new(it, new_base) else {
            // Its place would be unknown, so the owners of its base come along.
            for owner in old_base.users(IfcProduct, ObjectPlacement) {
                self.add(owner.id());
            }
            return None;
        };
        self.rebasings.push(rebasing);
        new_base.into_iter().for_each(|base| self.add(base.id()));
        Some(old_base.id())
    }

    /// Whether the matter is settled.
    fn takes_dependent(&mut self, it: Instance<'a>, subject: AttrName) -> bool {
        if self.has(it.id()) {
            return true;
        }
        if !targets(it, subject).any(|id| self.has(id)) {
            return false;
        }
        if it.is(IfcGrid) {
            self.add(it.id());
        } else {
            self.add_trimmed(it, |_, name, _| name != subject);
        }
        true
    }

    /// Any other relationship stays if each of its ends does.
    fn takes_relationship(&mut self, it: Instance<'a>) -> bool {
        if self.has(it.id()) {
            return true;
        }
        let mut ends = 0;
        for attribute in it.entity.attributes {
            let is_object =
                |id: &u64| self.view.instance(*id).is_some_and(|it| it.is(IfcRoot) && !it.is(IfcRelationship));
            let mut objects = targets(it, attribute.name).filter(is_object).peekable();
            if objects.peek().is_none() {
                continue;
            }
            if !objects.any(|id| self.has(id)) {
                return false;
            }
            ends += 1;
        }
        if ends == 0 {
            return true;
        }
        self.add_trimmed(it, |view, _, id| view.instance(id).is_none_or(|target| !target.is(IfcRoot)));
        true
    }

    /// Adds a record, and of those that it refers to only the ones that `is_followed` picks.
    fn add_trimmed(&mut self, it: Instance<'a>, is_followed: impl Fn(&View, AttrName, u64) -> bool) {
        self.ids.insert(it.id());
        self.trimmed.push(it);
        let view = self.view;
        for name in it.entity.attributes.iter().map(|attribute| attribute.name) {
            for id in targets(it, name).filter(|&id| is_followed(view, name, id)) {
                self.add(id);
            }
        }
    }
}

fn targets(it: Instance, attribute: AttrName) -> impl Iterator<Item = u64> {
    references(it.text(), it.get(attribute).span(), true).map(|(id, _)| id)
}

/// The chosen objects, their parts, openings and ports, and the parts of those.
fn with_parts<'a>(chosen: &[Instance<'a>]) -> Vec<Instance<'a>> {
    let mut seen = HashSet::default();
    let mut queue = chosen.to_vec();
    let mut all = Vec::new();
    while let Some(it) = queue.pop() {
        if seen.insert(it.id()) {
            all.push(it);
            queue.extend(PARTS.into_iter().flat_map(|link| link.members_of(it)));
        }
    }
    all
}
