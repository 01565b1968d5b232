//! Gives records new ids, together with the references among them.

use super::Draft;
use crate::model::{Identity, Instance, Model, Place, View};
use crate::schema::names::GlobalId;
use crate::text::Edit;
use foldhash::{HashMap, HashSet};

/// References from other records stay as they are, unless only one of these records defines their id.
pub fn records(draft: &mut Draft, places: &[Place]) {
    let model = draft.model;
    let own: HashSet<Place> = places.iter().copied().collect();
    let mut new_ids = HashMap::default();
    let mut sole_ids = HashSet::default();
    for &place in places.iter().filter(|&&place| model.statement(place).defines_id()) {
        let (old, new) = (model.statement(place).id, draft.writer().take_id());
        draft.push(Edit::new(model.id_span(place), format!("#{new}")));
        new_ids.entry(old).or_insert(new);
        if model.definitions(old).iter().all(|definition| own.contains(definition)) {
            sole_ids.insert(old);
        }
    }
    let mut users = places.to_vec();
    if !sole_ids.is_empty() {
        users = model.places_in(model.all()).collect();
    }
    for user in users {
        for (old, span) in model.references(user) {
            if let Some(new) = new_ids.get(&old).filter(|_| own.contains(&user) || sole_ids.contains(&old)) {
                draft.push(Edit::new(span, format!("#{new}")));
            }
        }
    }
}

/// Those of these records whose GlobalId a record elsewhere has, or an earlier one of them.
pub fn with_taken_global_ids<'a>(view: &'a View<'a>, places: &[Place]) -> Vec<Instance<'a>> {
    let own: HashSet<Place> = places.iter().copied().collect();
    let mut seen = HashSet::default();
    let mut is_taken = |it: Instance| {
        let rule = it.entity.uniques.iter().find(|unique| unique.attributes == [GlobalId])?;
        let key = it.identity_key(Identity::Rule(rule))?;
        Some(!seen.insert(key) || view.with_identity(key).any(|other| !own.contains(&other.place)))
    };
    places.iter().filter_map(|&place| view.at(place)).filter(|&it| is_taken(it) == Some(true)).collect()
}

pub fn give_new_global_ids(draft: &mut Draft, instances: &[Instance]) {
    for &it in instances {
        let global_id = draft.global_id();
        draft.set(it, GlobalId, &format!("'{global_id}'"));
    }
}

/// The records that were most likely pasted together with one whose id is taken: its neighbours whose ids are taken
/// too, and the few between them whose ids happened to be free.
pub fn pasted_run(model: &Model, place: Place) -> Vec<Place> {
    /// How many records with free ids may lie between two with taken ones.
    const GAP: usize = 8;
    let is_repeat = |place: Place| model.definition(model.statement(place).id) != Some(place);
    let mut ids = HashSet::from_iter([model.statement(place).id]);
    let mut extend = |next: &dyn Fn(Place) -> Option<Place>| {
        let (mut run, mut gap) = (Vec::new(), Vec::new());
        let neighbours = std::iter::successors(next(place), |&place| next(place));
        for neighbour in neighbours.take_while(|&neighbour| model.statement(neighbour).defines_id()) {
            // An id that comes again belongs to the original, or to another copy.
            if gap.len() > GAP || ids.contains(&model.statement(neighbour).id) {
                break;
            }
            gap.push(neighbour);
            if is_repeat(neighbour) {
                ids.extend(gap.iter().map(|&place| model.statement(place).id));
                run.append(&mut gap);
            }
        }
        run
    };
    let mut run = extend(&|place| model.place_before(model.span(place).start.checked_sub(1)?));
    run.reverse();
    run.push(place);
    run.extend(extend(&|place| model.place_after(Some(place))));
    run
}
