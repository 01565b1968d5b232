//! The actions that convert the whole model: to a later release on FILE_SCHEMA, and to another unit on its unit.

use super::{Action, Selection};
use crate::edits::lengths::{self, Converted, LengthUnit};
use crate::edits::migration;
use crate::edits::rewrite::Grain;
use crate::ifc::units;
use crate::model::Model;
use crate::schema::{Schema, names::IfcNamedUnit};
use crate::text::Span;
use crate::text::words;
use clap::ValueEnum;

pub(super) fn actions<'a>(model: &'a Model, span: Span) -> Vec<Action<'a>> {
    let is_on_schema = |place| model.is_keyword(place, "FILE_SCHEMA") && model.span(place).touches(span.start);
    if !model.place_before(span.start).is_some_and(is_on_schema) {
        return Vec::new();
    }
    let Ok(from) = migration::source_release(model) else { return Vec::new() };
    let later = migration::TARGETS.into_iter().filter(|&release| release > from.release);
    let action = |to: &'static Schema| {
        let title = format!("Migrate the model from {} to {}", from.name, to.name);
        Action::authoring(title, move |draft| drop(migration::migrate(draft, from, to)))
    };
    later.map(|release| action(release.schema())).collect()
}

pub(super) fn length_units<'a>(selection: &Selection<'a>) -> Vec<Action<'a>> {
    let [it] = selection.instances[..] else { return Vec::new() };
    if !it.is(IfcNamedUnit) || units::of_project(it.view, "LENGTHUNIT") != Some(it) {
        return Vec::new();
    }
    let action = |&unit: &LengthUnit| {
        Action::with_notice(format!("Convert the model to {}", unit.plural()), Vec::new(), move |draft, _| {
            let converted = lengths::convert(draft.model, unit, Grain::Statements);
            let Converted { edits, notices } = converted.map_err(|cause| draft.refuse(cause)).ok()?;
            edits.into_iter().for_each(|edit| draft.push(edit));
            (!notices.is_empty())
                .then(|| format!("{} to review; search for `migrate:`", words::count(notices.len(), "comment")))
        })
    };
    LengthUnit::value_variants().iter().filter(|unit| Some(unit.metres()) != units::in_si(it)).map(action).collect()
}
