//! The actions on the record at the cursor, on a selection of records, or on FILE_SCHEMA.

mod adding;
mod attach;
mod colours;
mod documents;
mod entities;
mod libraries;
mod migration;
mod objects;
mod properties;
mod refactorings;
mod removal;
mod renumber;
#[cfg(test)]
mod seeded;
mod values;

pub use documents::relinks;
pub use renumber::renumber_pasted;

use super::Document;
use super::actions::Action;
use super::describe::label;
use super::menu::Group;
use crate::checks::Surroundings;
use crate::edits::rewrite;
use crate::model::{EntitySet, Instance, Model, Place, View};
use crate::schema::{TypeName, names::*};
use crate::text::{Span, excerpt, words};
use std::rc::Rc;

/// How many actions of one kind are offered.
const OFFERED: usize = 8;
/// Beyond this many objects a selection is only renumbered.
const MAX_OBJECTS: usize = 10_000;

const GROUPS: [Group; 8] = [
    Group::SetProperty,
    Group::Attach,
    Group::SetType,
    Group::SetColour,
    Group::Move,
    Group::ChangeEntity,
    Group::OwnCopy,
    Group::Replace,
];

/// Actions share the objects that they act on.
type Objects<'a> = Rc<[Instance<'a>]>;

struct Selection<'a> {
    document: &'a Document,
    model: &'a Model,
    view: &'a View<'a>,
    span: Span,
    surroundings: &'a dyn Surroundings,
    /// The sound instances that it touches, and those of them that are objects or types.
    instances: Vec<Instance<'a>>,
    objects: Objects<'a>,
    /// A picker has room for every choice, and can ask for values.
    is_for_picker: bool,
}

/// With the nearest few of each group.
pub fn actions<'a>(
    document: &'a Document,
    view: &'a View<'a>,
    span: Span,
    surroundings: &'a dyn Surroundings,
) -> Vec<Action<'a>> {
    let places = selected_places(&document.model, span);
    let selection = Selection::new(document, view, span, surroundings, &places);

    let mut actions = migration::actions(selection.model, span);
    if selection.objects.len() <= MAX_OBJECTS {
        let has_usual_meaning = |it: &Instance| view.schema.has_usual_meaning(it.entity.name);
        let is_ifc = view.schema.is_ifc() && selection.instances.iter().all(has_usual_meaning);
        if is_ifc && rewrite::end_of_data(selection.model).is_some() {
            actions.extend(adding::actions(&selection));
            actions.extend(documents::actions(&selection));
            actions.extend(objects::position(&selection));
            actions.extend(migration::length_units(&selection));
            actions.extend(GROUPS.into_iter().flat_map(|group| of_group(&selection, group)));
        }
        actions.extend(removal::actions(&selection));
    } else {
        actions.push(too_many(selection.objects.len()));
    }
    let refactorings = refactorings::actions(&selection, &places);
    actions.extend(renumber::actions(&selection, places));
    actions.extend(refactorings);
    actions
}

/// All the actions of one group, for its picker.
pub fn choices<'a>(
    document: &'a Document,
    view: &'a View<'a>,
    span: Span,
    surroundings: &'a dyn Surroundings,
    group: Group,
) -> Vec<Action<'a>> {
    let places = selected_places(&document.model, span);
    of_group(&Selection { is_for_picker: true, ..Selection::new(document, view, span, surroundings, &places) }, group)
}

fn of_group<'a>(selection: &Selection<'a>, group: Group) -> Vec<Action<'a>> {
    let actions = match group {
        Group::SetProperty if selection.is_for_picker => values::choices(selection),
        Group::SetProperty => properties::setters(selection),
        Group::Attach => attach::actions(selection).into_iter().chain(libraries::actions(selection)).collect(),
        Group::Move => objects::moves(selection),
        Group::SetType => objects::types(selection),
        Group::SetColour => colours::actions(selection),
        Group::ChangeEntity => entities::actions(selection),
        Group::OtherFixes | Group::Ignore | Group::Layout => Vec::new(),
        Group::Replace => refactorings::replacements(selection),
        Group::OwnCopy => refactorings::own_copy(selection).into_iter().chain(properties::copies(selection)).collect(),
    };
    actions.into_iter().map(|action| action.in_group(group)).collect()
}

/// It stands where the actions on objects would, to say why they are missing.
fn too_many<'a>(count: usize) -> Action<'a> {
    let title = format!("Too many objects for actions: {count} are selected, and the limit is {MAX_OBJECTS}");
    let reason =
        format!("actions take at most {MAX_OBJECTS} objects; select more with a selector, or use `ifcls edit`");
    Action::authoring(title, move |draft| draft.refuse(reason.clone()))
}

/// A selection of whole lines ends where the next record starts, and leaves that one out.
pub(super) fn selected_places(model: &Model, span: Span) -> Vec<Place> {
    let overlaps = |&place: &Place| model.span(place).start < span.end && span.start < model.span(place).end;
    let mut places = if span.len() > 0 { model.places_in(span).filter(overlaps).collect() } else { Vec::new() };
    if places.is_empty() {
        places.extend(model.place_before(span.start).filter(|&place| model.span(place).touches(span.start)));
    }
    places.retain(|&place| model.statement(place).defines_id());
    places
}

impl<'a> Selection<'a> {
    fn new(
        document: &'a Document,
        view: &'a View<'a>,
        span: Span,
        surroundings: &'a dyn Surroundings,
        places: &[Place],
    ) -> Selection<'a> {
        let model = &document.model;
        let sound = places.iter().filter_map(|&place| view.instance(model.statement(place).id));
        let instances = Vec::from_iter(sound.filter(|it| it.is_well_formed()));
        let objects = instances.iter().copied().filter(|it| it.is(IfcObjectDefinition)).collect();
        Selection { document, model, view, span, surroundings, instances, objects, is_for_picker: false }
    }

    /// How many actions of a kind are offered, given how many a flat list has room for.
    fn limit(&self, in_flat_list: usize) -> usize {
        if self.is_for_picker { usize::MAX } else { in_flat_list }
    }

    /// The selected objects that an action is for, if there are any.
    fn objects_where(&self, is_wanted: impl Fn(Instance<'a>) -> bool) -> Option<Objects<'a>> {
        self.view.stop_if_asked();
        let objects: Objects = self.objects.iter().copied().filter(|&object| is_wanted(object)).collect();
        if objects.is_empty() { None } else { Some(objects) }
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
