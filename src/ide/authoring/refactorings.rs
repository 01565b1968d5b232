//! The actions that change how a model is written, and not what it says.

use super::{Action, Selection, named, noun};
use crate::edits::format::{self, record};
use crate::edits::rewrite::Grain;
use crate::edits::tidy::{Tasks, Tidying};
use crate::edits::{Draft, replacing, unsharing};
use crate::ide::menu::Group;
use crate::ifc::dependents::{self, Kind};
use crate::ifc::leftovers::{FOLLOWERS, is_leftover};
use crate::ifc::{properties, register};
use crate::model::{Instance, Model, Place};
use crate::schema::{TypeName, names::*};
use crate::syntax::Health;
use crate::text::Edit;

/// So many of the nearest records of an entity are compared with one, or offered in its place.
const SEARCHED: usize = 2000;
/// A record with more users has some that are no mere remarks on it.
const MAX_REMARKS: usize = 16;

pub(super) fn actions<'a>(selection: &Selection<'a>, places: &[Place]) -> Vec<Action<'a>> {
    let mut actions = Vec::from_iter(layout(selection.model, places));
    if let [it] = selection.instances[..] {
        actions.extend(twin(selection, it));
        if is_top_of_unused(selection.model, it) {
            actions.extend(removals(it));
        }
    }
    actions
}

/// It spreads the records unless all are spread already.
fn layout<'a>(model: &Model, places: &[Place]) -> Option<Action<'a>> {
    let can_change = |&place: &Place| {
        model.statement(place).health == Health::Whole && record::can_be_spread(model.statement_text(place))
    };
    let places = Vec::from_iter(places.iter().copied().filter(can_change));
    let spreads = !places.iter().all(|&place| record::is_spread(model.statement_text(place)));
    let title = if spreads { "Spread over lines" } else { "Join into one line" };
    if places.is_empty() {
        return None;
    }
    let action = Action::authoring(title, move |draft| {
        let line_break = format::line_break(draft.model);
        for &place in &places {
            let mut text = String::new();
            record::write(&mut text, draft.model.statement_text(place), spreads, line_break);
            draft.push(Edit::new(draft.model.span(place), text));
        }
    });
    Some(action.in_group(Group::Layout))
}

fn is_top_of_unused(model: &Model, it: Instance) -> bool {
    let has_subject = dependents::subject(it, &FOLLOWERS).is_some_and(|subject| !subject.is_unset());
    if !is_leftover(it.schema(), it.entity)
        || has_subject
        || model.is_cut_off
        || model.user_count(it.id()) > MAX_REMARKS
    {
        return false;
    }
    let remarks = dependents::of(it, &[Kind::Appearance, Kind::Aspect, Kind::Layer]);
    remarks.len() == model.user_count(it.id()) && remarks.iter().all(|(remark, _)| model.user_count(remark.id()) == 0)
}

fn removals<'a>(it: Instance<'a>) -> [Action<'a>; 2] {
    let carry_out = |draft: &mut Draft, tidying: Result<Tidying, String>| match tidying {
        Ok(tidying) => tidying.edits(Grain::Statements).into_iter().for_each(|edit| draft.push(edit)),
        Err(cause) => draft.refuse(cause),
    };
    [
        Action::authoring(format!("Remove this unused {}, with what only it uses", noun(it)), move |draft| {
            carry_out(draft, Tidying::of_tree(draft.model, it.place));
        }),
        Action::authoring("Remove all unused records", move |draft| {
            carry_out(draft, Tidying::plan(draft.model, Tasks { unused: true, ..Tasks::default() }));
        }),
    ]
}

fn replacement<'a>(title: String, old: Instance<'a>, new: Instance<'a>) -> Action<'a> {
    Action::authoring(title, move |draft| replacing::replace(draft, old, new)).vetted()
}

fn twin<'a>(selection: &Selection<'a>, it: Instance<'a>) -> Option<Action<'a>> {
    let is_entry = register::is_resource(it.entity.name) && register::association(it.entity.name).is_some();
    if !is_entry && !it.is_any(&[IfcMaterial, IfcTypeObject]) {
        return None;
    }
    let is_twin = |&other: &Instance| {
        other != it && other.get(Name).text() == it.get(Name).text() && replacing::say_the_same(it, other)
    };
    let twin = selection.nearest(&[it.entity.name]).take(SEARCHED).find(is_twin)?;
    Some(replacement(format!("Replace with {}, which says the same", named(twin)), it, twin))
}

/// The records that could stand for the one at the cursor: those of its entity first, and the nearest first.
pub(super) fn replacements<'a>(selection: &Selection<'a>) -> Vec<Action<'a>> {
    let [it] = selection.instances[..] else { return Vec::new() };
    // Objects are moved or removed, and not taken for each other.
    if it.is_any(&[IfcObject, IfcProject]) || selection.model.user_count(it.id()) == 0 {
        return Vec::new();
    }
    let fits = replacing::fitting(selection.model, it);
    let mut entities = vec![it.entity.name];
    if selection.is_for_picker {
        let others = it.schema().entities.iter().map(|entity| entity.name).filter(|&name| name != it.entity.name);
        let has_fitting = |&name: &TypeName| selection.nearest(&[name]).take(2).any(&fits);
        entities.extend(others.filter(has_fitting));
    }
    let candidates = entities
        .into_iter()
        .flat_map(|entity| selection.nearest(&[entity]).take(SEARCHED))
        .filter(|&other| fits(other));
    let action = |other: Instance<'a>| {
        let mut action = replacement(format!("Replace with {}", named(other)), it, other);
        action.detail = Some(other.entity.name.to_string());
        action
    };
    candidates.take(selection.limit(1).min(SEARCHED)).map(action).collect()
}

/// For the reference at the cursor. Properties have actions of their own, which know their objects.
pub(super) fn own_copy<'a>(selection: &Selection<'a>) -> Option<Action<'a>> {
    let [user] = selection.instances[..] else { return None };
    let model = selection.model;
    let (id, span) = model.references(user.place).find(|(_, span)| span.touches(selection.span.start))?;
    let shared =
        selection.view.instance(id).filter(|&it| unsharing::can_be_copied(it) && !properties::is_member(it))?;
    if model.user_count(id) < 2 && model.references(user.place).filter(|found| found.0 == id).count() < 2 {
        return None;
    }
    let action =
        Action::authoring(format!("Give its own copy of the {} {}", noun(shared), named(shared)), move |draft| {
            let copy = unsharing::copy(draft, shared);
            draft.push(Edit::new(span, format!("#{copy}")));
            draft.insert_records_before(user.place);
        });
    Some(action.revealing())
}
