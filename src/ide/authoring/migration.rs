//! The actions on FILE_SCHEMA that move the model to a later release.

use super::Action;
use crate::edits::migration;
use crate::model::Model;
use crate::schema::Schema;
use crate::text::Span;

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
