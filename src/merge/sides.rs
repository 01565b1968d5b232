//! Takes the lines that Git has merged by itself out of the side that did not write them.

use super::comments::margins;
use crate::compare::unreadable;
use crate::edits::rewrite;
use crate::model::{Model, Place, View};
use crate::text::{Edit, Span, apply};
use foldhash::HashSet;
use std::collections::{BTreeMap, BTreeSet};

fn records(model: &Model) -> impl Iterator<Item = Place> {
    model.block_ids().iter().flat_map(|&block| model.places(block)).filter(|&place| model.statement(place).defines_id())
}

pub fn all_references(model: &Model) -> impl Iterator<Item = (u64, u64)> {
    let places = model.block_ids().iter().flat_map(move |&block| model.places(block));
    places.flat_map(move |place| model.references(place).map(move |(target, _)| (model.statement(place).id, target)))
}

fn edited(model: &Model, edits: &[Edit]) -> Model {
    model.read_other(apply(&model.text(model.all()), edits))
}

/// Git's versions may have other line breaks than the editor's text.
fn text_at(model: &Model, place: Place) -> String {
    model.statement_text(place).replace("\r\n", "\n")
}

/// `texts` have our and their side of each conflict. Each gets its own records back from Git's `stages`, apart from those
/// that the user has edited since.
pub fn as_their_authors_left_them(texts: [String; 2], stages: &[Model; 3]) -> [String; 2] {
    let models = texts.map(|text| stages[0].read_other(text));
    [0, 1].map(|side| {
        let (model, stage) = (&models[side], &stages[1 + side]);
        let stage_text = stage.text(stage.all()).replace("\r\n", "\n");
        let ids = [model, stage].into_iter().flat_map(|model| records(model).map(|place| model.statement(place).id));
        let (mut edits, mut missing) = (Vec::new(), Vec::new());
        for id in BTreeSet::from_iter(ids) {
            let mut wanted = wanted_record(id, side, &models, stages);
            for place in model.definitions(id) {
                match wanted.take() {
                    Some(text) if text == text_at(model, place) => {}
                    Some(text) => edits.push(Edit::new(model.span(place), text)),
                    None => {
                        let [before, after] = margins(model, place);
                        let is_own = |margin| stage_text.contains(model.text(margin).replace("\r\n", "\n").trim());
                        let start = if is_own(before) { before.end } else { before.start };
                        edits.push(Edit::new(Span::new(start, after.end), ""));
                    }
                }
            }
            missing.extend(wanted);
        }
        edits.extend(rewrite::append(model, &missing));
        apply(&model.text(model.all()), &edits)
    })
}

/// An edit of the user's counts as one of the side that has changed the record, or else as ours.
fn wanted_record(id: u64, side: usize, models: &[Model; 2], stages: &[Model; 3]) -> Option<String> {
    let [base, own, other] =
        [0, 1 + side, 2 - side].map(|stage| Some(text_at(&stages[stage], stages[stage].definition(id)?)));
    let [here, there] = [side, 1 - side].map(|side| {
        Vec::from_iter(models[side].definitions(id).into_iter().map(|place| text_at(&models[side], place)))
    });
    if own.as_ref().is_some_and(|own| here.contains(own)) {
        return own;
    }
    let now = here.iter().find(|&text| Some(text) != other.as_ref()).or(here.first()).cloned();
    let is_outside_markers = here == there;
    let is_the_others = now == other || is_outside_markers && (other != base || side == 1);
    if own == base && is_the_others { own } else { now }
}

/// A line outside the markers may refer to a record that only the other side has.
pub fn made_whole(mut base: Option<Model>, ours: Model, theirs: Model) -> (Option<Model>, Model, Model) {
    let (whole_ours, whole_theirs) =
        (completed(&ours, &theirs, base.as_ref()), completed(&theirs, &ours, base.as_ref()));
    let mut sides = [whole_ours.unwrap_or(ours), whole_theirs.unwrap_or(theirs)];
    // What uses a record that this side has removed must be the other's work, and so it conflicts with the removal.
    for side in 0..2 {
        let is_removed = |id: &u64| sides[side].definition(*id).is_none() && sides[1 - side].definition(*id).is_some();
        let mut removed = HashSet::from_iter(all_references(&sides[side]).map(|(_, target)| target).filter(is_removed));
        while !removed.is_empty() {
            let uses = without_uses(&sides[side], &removed);
            removed = uses.iter().filter(|(_, text)| text.is_none()).map(|(&id, _)| id).collect();
            base = base.map(|base| with_records(&base, &sides[side], &uses));
            sides[side] = with_records(&sides[side], &sides[side], &uses);
        }
    }
    let [ours, theirs] = sides;
    (base, ours, theirs)
}

/// The side with the other's new records that it refers to.
fn completed(side: &Model, other: &Model, base: Option<&Model>) -> Option<Model> {
    let is_missing =
        |id: &u64| side.definition(*id).is_none() && base.is_none_or(|base| base.definition(*id).is_none());
    let mut waiting = Vec::from_iter(all_references(side).map(|(_, target)| target).filter(is_missing));
    let mut needed = BTreeSet::new();
    while let Some(id) = waiting.pop() {
        if let Some(place) = other.definition(id).filter(|_| needed.insert(id)) {
            waiting.extend(other.references(place).map(|(target, _)| target).filter(is_missing));
        }
    }
    let records = needed.into_iter().filter_map(|id| other.definition(id));
    let lines = Vec::from_iter(records.map(|place| other.statement_text(place).to_owned()));
    if lines.is_empty() {
        return None;
    }
    Some(edited(side, &[rewrite::append(side, &lines)?])).filter(|model| unreadable(model).is_none())
}

/// The text of each record that refers to one of these, without that. There is none if the record cannot do without.
fn without_uses(model: &Model, removed: &HashSet<u64>) -> BTreeMap<u64, Option<String>> {
    let view = View::new(model);
    let text_without = |place: Place| {
        let (it, mut edits) = (view.at(place)?, Vec::new());
        for attribute in it.entity.attributes {
            let value = it.get(attribute.name);
            if !crate::syntax::references(it.text(), value.span(), true).any(|(id, _)| removed.contains(&id)) {
                continue;
            }
            match value.len().and_then(|_| rewrite::remove_members(it.text(), value.span(), |id| removed.contains(&id)))
            {
                Some(shorter) => edits.extend(shorter),
                None if attribute.optional => edits.push(Edit::new(value.span(), "$")),
                None => return None,
            }
        }
        Some(apply(it.text(), &edits))
    };
    let users = records(model).filter(|&place| model.references(place).any(|(id, _)| removed.contains(&id)));
    users.map(|place| (model.statement(place).id, text_without(place))).collect()
}

/// The model with these texts for the records that it has as `like` has them.
fn with_records(model: &Model, like: &Model, texts: &BTreeMap<u64, Option<String>>) -> Model {
    let mut edits = Vec::new();
    for (&id, text) in texts {
        let Some((place, other)) = model.definition(id).zip(like.definition(id)) else { continue };
        match text {
            _ if text_at(model, place) != text_at(like, other) => {}
            Some(text) => edits.push(Edit::new(model.span(place), text)),
            None => edits.extend(rewrite::remove_statement(model, place)),
        }
    }
    edited(model, &edits)
}
