//! The actions on the record at the cursor, on a selection of records, or on FILE_SCHEMA.

mod attach;
mod migration;
mod objects;
mod properties;
mod removal;
mod renumber;
#[cfg(test)]
mod seeded;

use super::Document;
use super::actions::Action;
use super::describe::label;
use crate::edits::rewrite;
use crate::model::{EntitySet, Instance, Model, Place, View};
use crate::schema::{TypeName, names::*};
use crate::text::{Span, excerpt, words};
use std::rc::Rc;

/// How many actions of one kind are offered.
const OFFERED: usize = 8;
/// Beyond this many objects a selection is only renumbered.
const MAX_OBJECTS: usize = 10_000;

/// Actions share the objects that they act on.
type Objects<'a> = Rc<[Instance<'a>]>;

struct Selection<'a> {
    model: &'a Model,
    view: &'a View<'a>,
    span: Span,
    /// The sound instances that it touches, and those of them that are objects or types.
    instances: Vec<Instance<'a>>,
    objects: Objects<'a>,
}

pub fn actions<'a>(document: &'a Document, view: &'a View<'a>, span: Span) -> Vec<Action<'a>> {
    let model = &document.model;
    let places = selected_places(model, span);
    let sound = places.iter().filter_map(|&place| view.instance(model.statement(place).id));
    let instances = Vec::from_iter(sound.filter(|it| it.is_well_formed()));
    let objects: Objects = instances.iter().copied().filter(|it| it.is(IfcObjectDefinition)).collect();
    let selection = Selection { model, view, span, instances, objects };

    let mut actions = migration::actions(model, span);
    if selection.objects.len() <= MAX_OBJECTS {
        if rewrite::end_of_data(model).is_some() {
            actions.extend(attach::actions(&selection));
            actions.extend(properties::actions(&selection));
            actions.extend(objects::moves(&selection));
            actions.extend(objects::changes_of_entity(&selection));
        }
        actions.extend(removal::actions(&selection));
    }
    actions.extend(renumber::actions(&selection, places));
    actions
}

/// A selection of whole lines ends where the next record starts, and leaves that one out.
fn selected_places(model: &Model, span: Span) -> Vec<Place> {
    let overlaps = |&place: &Place| model.span(place).start < span.end && span.start < model.span(place).end;
    let mut places = if span.len() > 0 { model.places_in(span).filter(overlaps).collect() } else { Vec::new() };
    if places.is_empty() {
        places.extend(model.place_before(span.start).filter(|&place| model.span(place).touches(span.start)));
    }
    places.retain(|&place| model.statement(place).defines_id());
    places
}

impl<'a> Selection<'a> {
    /// The selected objects that an action is for, if there are any.
    fn objects_where(&self, is_wanted: impl Fn(Instance<'a>) -> bool) -> Option<Objects<'a>> {
        let objects: Objects = self.objects.iter().copied().filter(|&object| is_wanted(object)).collect();
        (!objects.is_empty()).then_some(objects)
    }

    /// The instances of these entities, the nearest first.
    fn nearest(&self, entities: &[TypeName]) -> impl Iterator<Item = Instance<'a>> + use<'a> {
        let (model, view) = (self.model, self.view);
        let places = model.places_near(EntitySet::from_iter(entities.iter().copied()), self.span.start);
        places.filter_map(move |place| view.instance(model.statement(place).id))
    }

    /// With several objects selected, a title says how many of them its action is for.
    fn titled(&self, title: String, objects: &[Instance]) -> String {
        if self.objects.len() > 1 { format!("{title} ({})", words::count(objects.len(), "object")) } else { title }
    }
}

/// `#12` and its label.
fn named(it: Instance) -> String {
    label(it).map_or(it.to_string(), |label| format!("{it} {}", excerpt(&label, 50)))
}

/// `IfcDocumentInformation` as `document`.
fn noun(it: Instance) -> String {
    words::spaced(it.entity.name.as_str().trim_end_matches("Information").trim_end_matches("StandardCase"))
}
