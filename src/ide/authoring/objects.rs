//! The actions that move objects, or give them another type.

use super::{Action, OFFERED, Selection, named};
use crate::edits::fields::{self, Change, Verb};
use crate::edits::{Draft, relocate};
use crate::ide::action::Prompt;
use crate::ifc::fields::Field;
use crate::ifc::properties::{can_type, type_of};
use crate::ifc::{placement, units};
use crate::model::Instance;
use crate::schema::{Entity, names::*};

/// How many of the nearest types are tried for a menu, which editors ask for at each move of the cursor.
const TYPES_TRIED: usize = 500;
const STOREYS_OFFERED: usize = 24;

pub(super) fn moves<'a>(selection: &Selection<'a>) -> Vec<Action<'a>> {
    if selection.objects_where(relocate::can_move).is_none() {
        return Vec::new();
    }
    let mut storeys = Vec::from_iter(selection.nearest(&[IfcBuildingStorey]).take(selection.limit(STOREYS_OFFERED)));
    let elevation = |storey: &Instance| storey.get(Elevation).number().unwrap_or(0.0);
    storeys.sort_by(|a, b| elevation(a).total_cmp(&elevation(b)).then(a.id().cmp(&b.id())));
    let action = |storey: Instance<'a>| {
        let objects = selection.objects_where(|it| relocate::can_move(it) && !relocate::is_in(it, storey))?;
        let mut title = selection.titled(format!("Move to storey {}", named(storey)), &objects);
        match relocate::followers(&objects).len() {
            0 => {}
            1 => title += ", with 1 door or window",
            count => title += &format!(", with {count} doors and windows"),
        }
        Some(Action::authoring(title, move |draft| relocate::to_storey(draft, &objects, storey)))
    };
    storeys.into_iter().filter_map(action).collect()
}

/// It asks for the position in the world, and the turn.
pub(super) fn position<'a>(selection: &Selection<'a>) -> Option<Action<'a>> {
    let [object] = selection.objects[..] else { return None };
    placement::world_position(object)?;
    let unit = units::of_project(object.view, "LENGTHUNIT").and_then(units::symbol).unwrap_or_default();
    let fields =
        [(Field::X, unit.as_str()), (Field::Y, &unit), (Field::Z, &unit), (Field::Rotation, "degrees, anticlockwise")];
    let prompts = fields
        .iter()
        .map(|(field, unit)| Prompt::new(format!("{field} in the world ({unit})"), field.read(object).to_string()));
    let names = fields.each_ref().map(|(field, _)| field.to_string());
    let mut action = Action::asking("Move", prompts.collect(), move |draft, answers| {
        let changes: Result<Vec<_>, _> =
            names.iter().zip(answers).map(|(name, answer)| Change::new(Verb::Set, name, answer)).collect();
        match changes {
            Ok(changes) => drop(fields::edit(draft, &[object], &changes)),
            Err(cause) => draft.refuse(cause),
        }
    });
    action.needs_answers = true;
    Some(action)
}

/// The types of the model that fit, for the objects that have another or none.
pub(super) fn types<'a>(selection: &Selection<'a>) -> Vec<Action<'a>> {
    let Some(typed) = selection.objects_where(|it| it.is(IfcElement) || it.is(IfcSpace)) else { return Vec::new() };
    let fits = |entity: &&Entity| !entity.is_abstract && entity.name != IfcTypeObject;
    let entities = Vec::from_iter(selection.view.schema.family(IfcTypeObject).iter().filter(fits).map(|it| it.name));
    let action = |object_type: Instance<'a>| {
        let takes_it = |it: &Instance| can_type(object_type, *it) && type_of(*it) != Some(object_type);
        let objects = Vec::from_iter(typed.iter().copied().filter(takes_it));
        if objects.is_empty() {
            return None;
        }
        let title = selection.titled(format!("Set type {}", named(object_type)), &objects);
        let write = move |draft: &mut Draft, _: &[String]| {
            super::values::write(draft, &objects, &Field::Type, &object_type.to_string())
        };
        let mut action = Action::with_notice(title, Vec::new(), write);
        action.detail = Some(object_type.entity.name.to_string());
        Some(if selection.is_for_picker { action.vetted() } else { action })
    };
    selection
        .nearest(&entities)
        .take(selection.limit(TYPES_TRIED))
        .filter_map(action)
        .take(selection.limit(OFFERED))
        .collect()
}
