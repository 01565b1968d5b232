//! Which records some objects need in order to be a valid model that says the same of them.
//!
//! The chosen objects, their parts and their types come in full. Every other object is there only to hold them, and
//! comes bare: its properties, documents and shape are none of theirs.

use crate::edits::materials::needs_usage;
use crate::edits::placement::Rebasing;
use crate::ifc::dependents::{DEPENDENTS, Dependent};
use crate::ifc::spatial::{self, ADHERENCE, AGGREGATION, DECLARATION, GROUPING, Link, NESTING, PROJECTION, VOIDING};
use crate::ifc::{placement, properties, register};
use crate::model::{Instance, Model, View};
use crate::schema::{AttrName, names::*};
use crate::syntax::references;
use foldhash::HashSet;

const PORTS: Link = Link { entity: IfcRelConnectsPortToElement, holder: RelatedElement, members: RelatingPort };
const PARTS: [Link; 6] = [AGGREGATION, NESTING, VOIDING, PROJECTION, ADHERENCE, PORTS];

/// The optional references that a bare object keeps.
const KEPT_WHEN_BARE: [AttrName; 7] =
    [OwnerHistory, ObjectPlacement, SharedPlacement, UnitsInContext, RepresentationContexts, WAxes, Representation];

pub struct Needs<'a> {
    model: &'a Model,
    view: &'a View<'a>,
    ids: HashSet<u64>,
    objects: HashSet<u64>,
    full: HashSet<u64>,
    /// Needed records whose references have not been followed yet.
    pending: Vec<u64>,
    /// The needed records that may refer to others which are not.
    pub trimmed: Vec<Instance<'a>>,
    pub rebasings: Vec<Rebasing<'a>>,
}

impl<'a> Needs<'a> {
    pub fn of(model: &'a Model, view: &'a View<'a>, chosen: &[Instance<'a>]) -> Needs<'a> {
        let mut full = with_parts(chosen);
        full.extend(full.clone().into_iter().filter_map(properties::type_of));
        let mut needs = Needs {
            full: full.iter().map(|it| it.id()).collect(),
            model,
            view,
            ids: HashSet::default(),
            objects: HashSet::default(),
            pending: Vec::new(),
            trimmed: Vec::new(),
            rebasings: Vec::new(),
        };
        for it in full.into_iter().chain(view.all(IfcProject)) {
            needs.add_with_context(it);
        }
        let mut candidates = Vec::new();
        // They come along with what they belong to. Where that is a list, it is cut down to what is there.
        for &Dependent { entity, subject, .. } in DEPENDENTS {
            let records = view.all(entity).filter(|it| it.entity.position(subject).is_some());
            candidates.extend(records.map(|it| (it, subject)));
        }
        let is_dependent = |it: &Instance| DEPENDENTS.iter().any(|row| it.is(row.entity));
        let mut relationships = Vec::from_iter(view.all(IfcRelationship).filter(|it| !is_dependent(it)));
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

    pub fn is_bare(&self, id: u64) -> bool {
        self.objects.contains(&id) && !self.full.contains(&id)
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

    /// An object comes with what is above it, with its groups, and with whatever the schema says it cannot be without.
    fn add_with_context(&mut self, first: Instance<'a>) {
        let mut queue = vec![first];
        while let Some(it) = queue.pop() {
            self.add(it.id());
            if !it.is(IfcObjectDefinition) || !self.objects.insert(it.id()) {
                continue;
            }
            for link in PARTS.into_iter().chain([spatial::CONTAINMENT, DECLARATION]) {
                queue.extend(link.holders_of(it));
            }
            queue.extend(spatial::container(it));
            if self.full.contains(&it.id()) || it.is(IfcGroup) {
                queue.extend(GROUPING.holders_of(it));
            }
            // An IFC2X3 group must have a member, and one is enough.
            if it.is(IfcGroup)
                && GROUPING
                    .members_of(it)
                    .any(|member| self.full.contains(&member.id()) || self.objects.contains(&member.id()))
            {
                continue;
            }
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
            if it.is_well_formed() && self.is_bare(id) {
                self.add_trimmed(it, |_, name, _| is_kept_when_bare(it, name));
                continue;
            }
            if it.is_well_formed() && it.is_any(&[IfcDocumentInformation, IfcLibraryInformation]) {
                self.add_trimmed(it, |_, name, _| !matches!(name, DocumentReferences | LibraryReference));
                self.add_own_references(it);
                continue;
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

    /// Those that hold a document's files. A reference that is attached to an object comes with that, or not at all.
    fn add_own_references(&mut self, whole: Instance<'a>) {
        if !whole.is(IfcDocumentInformation) {
            return;
        }
        let number = register::identification(whole).text();
        let is_wanted_whole = register::attached_to(whole).any(|it| self.full.contains(&it.id()));
        for reference in register::children(whole) {
            let own_number = register::identification(reference).text();
            let is_loose = register::attached_to(reference).all(|it| it.is(IfcProject));
            if own_number == number || is_loose && (own_number.is_none() || is_wanted_whole) {
                self.add(reference.id());
            }
        }
    }

    /// Whether the matter is settled.
    fn takes_dependent(&mut self, it: Instance<'a>, subject: AttrName) -> bool {
        if self.has(it.id()) || it.is(IfcDocumentReference) {
            return true;
        }
        let mut owners = targets(it, subject).filter(|&id| self.has(id));
        let is_needed = match it.entity.name {
            IfcDocumentInformationRelationship => owners.next().is_some() && self.has_all(it, RelatingDocument),
            _ => owners.any(|id| !self.is_bare(id) || self.is_needed_by_bare(it, id)),
        };
        if !is_needed {
            return false;
        }
        if it.is_any(&[IfcGrid, IfcDocumentInformation, IfcLibraryInformation]) {
            self.add(it.id());
        } else {
            self.add_trimmed(it, |_, name, _| name != subject);
        }
        true
    }

    fn has_all(&self, it: Instance, attribute: AttrName) -> bool {
        targets(it, attribute).all(|id| self.has(id))
    }

    /// IFC2X3 keeps the georeference in property sets, and a project lists the documents and systems that are there.
    fn is_needed_by_bare(&self, link: Instance, owner: u64) -> bool {
        let Some(owner) = self.view.instance(owner) else { return false };
        match link.entity.name {
            IfcRelDefinesByProperties => {
                let name = link.get(RelatingPropertyDefinition).get(Name).text().unwrap_or_default().to_lowercase();
                matches!(&*name, "epset_mapconversion" | "epset_projectedcrs")
            }
            IfcRelAssociatesMaterial => needs_usage(owner),
            IfcRelAssociatesDocument => owner.is(IfcProject) && self.has_all(link, RelatingDocument),
            IfcRelAssociatesLibrary => owner.is(IfcProject) && self.has_all(link, RelatingLibrary),
            IfcRelAssociatesClassification => owner.is(IfcProject) && self.has_all(link, RelatingClassification),
            _ => false,
        }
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

/// An element keeps its shape, since an opening or a part is not understood without it.
fn is_kept_when_bare(it: Instance, name: AttrName) -> bool {
    let is_required = it.entity.attribute(name).is_some_and(|attribute| !attribute.optional);
    is_required || KEPT_WHEN_BARE.contains(&name) && !(name == Representation && spatial::is_structure(it))
}

fn targets(it: Instance, attribute: AttrName) -> impl Iterator<Item = u64> {
    references(it.text(), it.get(attribute).span(), true).map(|(id, _)| id)
}

/// The chosen objects, their parts, openings and ports, and the parts of those. A part of an alignment means nothing
/// without the rest.
fn with_parts<'a>(chosen: &[Instance<'a>]) -> Vec<Instance<'a>> {
    let mut seen = HashSet::default();
    let mut queue = chosen.to_vec();
    queue.extend(chosen.iter().flat_map(|&it| spatial::ancestors(it)).filter(|it| it.is(IfcAlignment)));
    let mut all = Vec::new();
    while let Some(it) = queue.pop() {
        if seen.insert(it.id()) {
            all.push(it);
            queue.extend(PARTS.into_iter().flat_map(|link| link.members_of(it)));
        }
    }
    all
}
