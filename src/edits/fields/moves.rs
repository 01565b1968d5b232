//! Takes objects to the storeys and containers that they are asked to be in.
//!
//! Parts, openings and the contents of a space go where their whole goes, and doors where their wall goes. So what an
//! object needs is known only when all have been asked for.

use super::Cause;
use super::editor::Refusal;
use crate::edits::{Draft, relocate};
use crate::ifc::fields::Field;
use crate::ifc::spatial::{self, CONTAINMENT};
use crate::model::{Instance, View};
use crate::schema::names::*;
use foldhash::HashSet;
use indexmap::IndexMap;

#[derive(Default)]
pub struct Moves {
    asked: IndexMap<(u64, Field), Option<u64>>,
    /// A table shows these where they are.
    kept: HashSet<u64>,
}

/// The objects that leave their container, each with the new one.
#[derive(Default)]
struct Plan<'a>(IndexMap<u64, (Instance<'a>, Option<Instance<'a>>)>);

impl<'a> Plan<'a> {
    /// The storey or container that an object ends up in.
    fn place_of(&self, object: Instance<'a>, field: &Field) -> Option<Instance<'a>> {
        const MAX_DEPTH: usize = 64;
        let above = |it: &Instance<'a>| self.0.get(&it.id()).map_or_else(|| spatial::holder(*it), |&(_, to)| to);
        let is_place = |it: &Instance| match field {
            Field::Storey => it.is(IfcBuildingStorey),
            _ => spatial::is_structure(*it) && !it.is(IfcProject),
        };
        std::iter::successors(above(&object), above).take(MAX_DEPTH).find(is_place)
    }
}

impl Moves {
    pub fn ask(&mut self, object: Instance, field: &Field, wanted: Option<Instance>) {
        self.asked.insert((object.id(), field.clone()), wanted.map(Instance::id));
    }

    pub fn keep(&mut self, object: Instance) {
        self.kept.insert(object.id());
    }

    /// A change of storey rewrites the placement too, from the position that the object had.
    pub fn first_that_leaves(&self, view: &View) -> Option<u64> {
        let place = |id, field: &Field| Some(field.linked(view.instance(id)?).first()?.record.id());
        self.asked.iter().find(|((id, field), wanted)| place(*id, field) != **wanted).map(|((id, _), _)| *id)
    }

    pub fn settle(self, draft: &mut Draft) -> Vec<Refusal> {
        let view = draft.view();
        let resolved = |((id, field), wanted): (&(u64, Field), &Option<u64>)| {
            Some((view.instance(*id)?, field.clone(), wanted.and_then(|id| view.instance(id))))
        };
        let mut asked = Vec::from_iter(self.asked.iter().filter_map(resolved));
        let has_own_place = HashSet::from_iter(asked.iter().map(|it| it.0.id()).chain(self.kept.iter().copied()));
        // A whole comes before its parts, a wall before its doors, and a container settles the storey.
        asked.sort_by_cached_key(|(it, field, _)| {
            (is_filling(*it), spatial::ancestors(*it).len(), *field == Field::Storey)
        });
        let mut plan = Plan::default();
        let mut refusals = Vec::new();
        for (object, field, wanted) in &asked {
            if plan.place_of(*object, field) == *wanted {
                continue;
            }
            if let Some(cause) = why_fixed(*object, *wanted, &plan) {
                refusals.push((object.id(), field.clone(), cause));
                continue;
            }
            plan.0.insert(object.id(), (*object, *wanted));
            for door in relocate::followers(&[*object]).into_iter().filter(|it| !has_own_place.contains(&it.id())) {
                plan.0.entry(door.id()).or_insert((door, wanted.or(spatial::container(door))));
            }
        }
        // A door that only its opening holds would leave with the wall.
        for door in self.kept.iter().filter_map(|&id| view.instance(id)).filter(|&it| is_filling(it)) {
            let (present, is_asked) = (spatial::container(door), plan.0.contains_key(&door.id()));
            if !is_asked && spatial::parent(door).is_none() && plan.place_of(door, &Field::Container) != present {
                plan.0.insert(door.id(), (door, present));
            }
        }
        carry_out(draft, plan);
        refusals
    }
}

fn is_filling(it: Instance) -> bool {
    spatial::FILLING.holders_of(it).next().is_some()
}

fn why_fixed(object: Instance, wanted: Option<Instance>, plan: &Plan) -> Option<Cause> {
    if plan.0.contains_key(&object.id()) {
        return Some("the container that it is given is not in that storey".to_owned());
    }
    if !relocate::can_move(object) {
        return Some(match spatial::parent(object).filter(|&parent| !spatial::is_structure(parent)) {
            Some(whole) => format!("it belongs to an {}, and is where that is", whole.entity.name),
            None => format!("an {} is not put into a storey or space", object.entity.name),
        });
    }
    if wanted.is_none() && (spatial::parent(object).is_none() || object.is(IfcSpace)) {
        return Some("it is there as a part of another object, which it cannot be without".to_owned());
    }
    None
}

fn carry_out(draft: &mut Draft, plan: Plan) {
    let mut by_container: IndexMap<u64, (Instance, Vec<Instance>)> = IndexMap::new();
    for (object, container) in plan.0.into_values() {
        match container {
            Some(container) => by_container.entry(container.id()).or_insert((container, Vec::new())).1.push(object),
            None => draft.unlink(CONTAINMENT, object.id(), |_| true),
        }
    }
    for (container, objects) in by_container.into_values() {
        relocate::alone_to(draft, &objects, container);
    }
}
