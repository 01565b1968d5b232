//! Removes instances with all that depends on them, and objects also with what only they use.

mod survivors;

use super::Draft;
use super::placement::Rebasing;
use crate::ifc::dependents::{self, DEPENDENTS};
use crate::ifc::register::{self, is_resource};
use crate::ifc::{placement, spatial};
use crate::model::{Instance, Model, View};
use crate::schema::{Attribute, Type, names::*};
use crate::syntax::{Elements, parse_id, references};
use foldhash::{HashMap, HashSet};
use std::collections::BTreeMap;
use survivors::Orphan;

/// A record with more users left than this is not searched for mere remarks among them.
const MAX_REMARKS: usize = 16;

/// What becomes of the parts and contents of an object.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parts {
    Stay,
    Go,
}

type Instances<'a> = BTreeMap<u64, Instance<'a>>;

pub struct Removal<'a> {
    gone: Instances<'a>,
    /// The instances that refer to what goes, and can do without it.
    users: Instances<'a>,
    /// The placements that were relative to one that goes.
    rebasings: Vec<Rebasing<'a>>,
    chosen: HashSet<u64>,
    orphans: Vec<Orphan<'a>>,
}

impl<'a> Removal<'a> {
    /// It is refused if it takes more than `limit` records, or if something that stays could not be mended.
    pub fn of(model: &Model, chosen: &[Instance<'a>], parts: Parts, limit: usize) -> Result<Removal<'a>, String> {
        let first = chosen.first().ok_or("nothing is chosen")?;
        if let Some(project) = chosen.iter().find(|it| it.is(IfcProject)) {
            return Err(format!("{project} is the project, which a model cannot be without"));
        }
        let mut search = Search {
            model,
            view: first.view,
            parts,
            limit,
            takes_unused: chosen.iter().any(|it| !is_resource(it.entity.name)),
            removal: Removal {
                gone: Instances::new(),
                users: Instances::new(),
                rebasings: Vec::new(),
                chosen: chosen.iter().map(|it| it.id()).collect(),
                orphans: Vec::new(),
            },
            pending: chosen.to_vec(),
            touched_users: Instances::new(),
            touched_targets: Instances::new(),
            users_gone: HashMap::default(),
        };
        search.run()?;
        search.rebase_placements()?;
        search.removal.orphans = Orphan::all(&search.removal.gone)?;
        Ok(search.removal)
    }

    pub fn record_count(&self) -> usize {
        self.gone.len()
    }

    pub fn object_count(&self) -> usize {
        self.gone.values().filter(|it| it.is(IfcObjectDefinition)).count()
    }

    pub fn apply(&self, draft: &mut Draft) {
        for record in self.gone.values() {
            draft.remove(record.place);
        }
        for &user in self.users.values().filter(|user| !self.gone.contains_key(&user.id())) {
            for attribute in user.entity.attributes {
                mend(draft, user, attribute, &self.gone);
            }
        }
        for rebasing in &self.rebasings {
            rebasing.apply(draft);
        }
        for orphan in &self.orphans {
            orphan.move_up(draft);
        }
        draft.append_records();
    }
}

struct Search<'a, 'm> {
    model: &'m Model,
    view: &'a View<'a>,
    parts: Parts,
    limit: usize,
    takes_unused: bool,
    removal: Removal<'a>,
    pending: Vec<Instance<'a>>,
    /// What refers to the records of the last round, and what they refer to. Each is judged once a round.
    touched_users: Instances<'a>,
    touched_targets: Instances<'a>,
    /// For each id, how many of the records that refer to it go.
    users_gone: HashMap<u64, usize>,
}

impl<'a> Search<'a, '_> {
    fn goes(&self, it: Instance) -> bool {
        self.removal.gone.contains_key(&it.id())
    }

    fn too_large(&self) -> String {
        format!("it takes more than {} records; `ifcls edit --delete` has no such limit", self.limit)
    }

    fn run(&mut self) -> Result<(), String> {
        while !self.pending.is_empty() {
            while let Some(next) = self.pending.pop() {
                if self.removal.gone.insert(next.id(), next).is_none() {
                    self.follow(next)?;
                }
                if self.removal.gone.len() + self.pending.len() > self.limit {
                    return Err(self.too_large());
                }
            }
            for user in std::mem::take(&mut self.touched_users).into_values() {
                if self.goes(user) {
                    continue;
                }
                if user.entity.attributes.iter().all(|attribute| can_spare(user, attribute, &self.removal.gone)) {
                    self.removal.users.insert(user.id(), user);
                } else {
                    self.pending.push(user);
                }
            }
            for target in std::mem::take(&mut self.touched_targets).into_values() {
                if !self.goes(target) && self.is_left_over(target) {
                    self.pending.push(target);
                }
            }
        }
        Ok(())
    }

    /// Notes the neighbours of a record that goes.
    fn follow(&mut self, it: Instance<'a>) -> Result<(), String> {
        let limit = self.limit;
        let entries = register::children(it).filter(|&child| register::parent(child) == Some(it));
        self.pending.extend(entries.take(limit));
        if self.parts == Parts::Go && it.is(IfcProduct) {
            self.pending.extend(spatial::children(it).take(limit));
        }
        let users_left = self.model.user_count(it.id()) - self.users_gone.get(&it.id()).unwrap_or(&0);
        if users_left > 0 {
            let users = self.model.users(it.id(), limit.saturating_add(1));
            if users.len() > limit {
                return Err(self.too_large());
            }
            for place in users {
                let user = self.view.at(place).filter(|user| user.is_well_formed() && !user.is_ambiguous());
                let Some(user) = user else {
                    let id = self.model.statement(place).id;
                    return Err(format!("#{id} refers to {it}, but is damaged or its id repeated; mend that first"));
                };
                if !(it.is(IfcObjectPlacement) && user.is(IfcObjectPlacement)) {
                    self.touched_users.insert(user.id(), user);
                }
            }
        }
        if self.takes_unused {
            let mut ids = Vec::from_iter(self.model.references(it.place).map(|(id, _)| id));
            ids.sort_unstable();
            ids.dedup();
            for target in ids.into_iter().filter_map(|id| self.view.instance(id)) {
                *self.users_gone.entry(target.id()).or_default() += 1;
                self.touched_targets.insert(target.id(), target);
            }
        }
        Ok(())
    }

    /// Whether a record that has lost users has no reason to stay.
    fn is_left_over(&self, it: Instance<'a>) -> bool {
        if it.is(IfcObjectDefinition) {
            return self.has_lost_its_host(it);
        }
        // People keep these for their own sake.
        if is_resource(it.entity.name) || it.is_any(&[IfcRepresentationContext, IfcPropertyTemplateDefinition]) {
            return false;
        }
        if it.is(IfcObjectPlacement) {
            let owners = it.users(IfcProduct, ObjectPlacement);
            if !owners.is_empty() {
                return owners.into_iter().all(|owner| self.goes(owner));
            }
        }
        let users_left = self.model.user_count(it.id()) - self.users_gone[&it.id()];
        if users_left == 0 || users_left > MAX_REMARKS {
            return users_left == 0;
        }
        let remarks = dependents::of(it, &dependents::REMARKS).into_iter().map(|(remark, _)| (remark.id(), remark));
        Instances::from_iter(remarks.filter(|&(_, remark)| !self.goes(remark))).len() == users_left
    }

    /// An opening cannot be without its wall, and in IFC2X3 a port or group without its relationship.
    fn has_lost_its_host(&self, object: Instance<'a>) -> bool {
        let mut required = object.entity.inverses.iter().filter(|inverse| inverse.min > 0);
        let has_lost = |links: Vec<Instance>| !links.is_empty() && links.into_iter().all(|link| self.goes(link));
        let is_nested_port = object.is(IfcPort) && has_lost(spatial::NESTING.above(object));
        is_nested_port || required.any(|inverse| has_lost(object.known_inverse(inverse.name)))
    }

    /// What stays keeps its place in the world.
    fn rebase_placements(&mut self) -> Result<(), String> {
        let mut rebasings = Vec::new();
        for &it in self.removal.gone.values() {
            if it.is(IfcGrid) {
                let mut axes = [UAxes, VAxes, WAxes].into_iter().flat_map(|name| it.get(name).instances());
                if axes.any(|axis| !self.goes(axis)) {
                    return Err(format!("something that stays is placed on the grid {it}"));
                }
            }
            if !it.is(IfcObjectPlacement) {
                continue;
            }
            for dependent in it.users(IfcObjectPlacement, PlacementRelTo).into_iter().filter(|&user| !self.goes(user)) {
                let unknown = || format!("the placement {dependent} stays, and its place without {it} is unknown");
                let base = placement::chain(it).ok_or_else(unknown)?.into_iter().find(|&above| !self.goes(above));
                rebasings.push(Rebasing::new(dependent, base).ok_or_else(unknown)?);
            }
        }
        self.removal.rebasings = rebasings;
        Ok(())
    }
}

fn refers_to_gone(user: Instance, attribute: &Attribute, gone: &Instances) -> bool {
    references(user.text(), user.get(attribute.name).span(), true).any(|(id, _)| gone.contains_key(&id))
}

/// Whether a list keeps as many members as it must have.
fn stays_long_enough(user: Instance, attribute: &Attribute, gone: &Instances) -> bool {
    let value = user.get(attribute.name);
    let (Type::Aggregate(list), Some(b'(')) = (attribute.ty.get().base(), value.first_byte()) else { return false };
    let text = value.text_from_start();
    let stays = |member: &str| member.starts_with('#') && !gone.contains_key(&parse_id(member));
    let needed = list.min.max(1) as usize;
    Elements::new(text, 0).filter(|&member| stays(&text[member])).take(needed).count() == needed
}

/// Whether an instance still makes sense once what is gone is taken out of one attribute.
fn can_spare(user: Instance, attribute: &Attribute, gone: &Instances) -> bool {
    if stays_long_enough(user, attribute, gone) || !refers_to_gone(user, attribute, gone) {
        return true;
    }
    let is_subject = DEPENDENTS
        .iter()
        .any(|row| row.kind != dependents::Kind::Whole && row.subject == attribute.name && user.is(row.entity));
    attribute.optional && !is_subject && !attribute.name.as_str().starts_with("Relat")
}

/// Takes what is gone out of one attribute.
fn mend(draft: &mut Draft, user: Instance, attribute: &Attribute, gone: &Instances) {
    if !refers_to_gone(user, attribute, gone) {
        return;
    }
    if stays_long_enough(user, attribute, gone) {
        let members = references(user.text(), user.get(attribute.name).span(), true).map(|(id, _)| id);
        draft.remove_members(user, attribute.name, members.filter(|id| gone.contains_key(id)));
    } else {
        draft.set(user, attribute.name, "$");
    }
}
