//! The specifications that damage leaves open. Where that damage is not reported, they must not seem to pass.

use super::{IDS, Specification};
use crate::checks::phrases::named;
use crate::checks::{Finding, Located, Registry};
use crate::ifc::header;
use crate::model::{Model, View};
use crate::syntax::Role;
use crate::text::Span;
use crate::text::words::{count, quoted};
use rayon::prelude::*;
use std::sync::Arc;

/// What leaves a specification open for the whole model, to follow "since".
pub fn obstacle(model: &Model, specification: &Specification, registry: &Registry) -> Option<&'static str> {
    let count = |keyword| model.frame().filter(|&place| model.is_keyword(place, keyword)).count();
    let Some(schema) = model.schema else { return Some("the file names no known release") };
    if model.is_cut_off || count("END-ISO-10303-21") == 0 {
        return Some("the file is cut off");
    }
    if count("ISO-10303-21") > 1 {
        return Some("the file is several in one");
    }
    let entity_at = |place| schema.entity(model.statement(place).entity?);
    let mut repeats = model.repeated_ids().flat_map(|id| model.definitions(id));
    if repeats.any(|place| entity_at(place).is_some_and(|entity| specification.may_apply(schema, entity))) {
        return Some("an object shares its id with another record");
    }
    // A team may have accepted an entity of its own. Of a delivery nobody knows what it stands for.
    let is_unknown = |place| match model.statement(place).role {
        Role::Instance | Role::Complex => entity_at(place).is_none(),
        Role::Junk | Role::Keyword => {
            model.statement_text(place).to_ascii_uppercase().contains("IFC")
                && !model.keyword(place).starts_with("FILE_")
        }
        Role::Padding | Role::LineComment => false,
    };
    let is_demanded = registry.levels.selection.demanded.rules.contains(&specification.rule);
    (is_demanded && model.all_places().any(is_unknown)).then_some("a record is of no known entity")
}

/// One finding for each such specification, on FILE_SCHEMA.
pub fn undecided(model: &Model, registry: &Registry) -> Vec<Located<Finding>> {
    let of_specification = |specification: &Arc<Specification>| {
        let (severity, view) = (registry.levels.reported(&IDS, Some(specification.rule))?, View::new(model));
        let (cause, object) = cause(specification, model, registry, &view)?;
        let statement = header::statement(&view, "FILE_SCHEMA");
        let span = statement.map_or(Span::empty(0), |record| record.head());
        let finding = Finding::new(&IDS, span, format!("{} cannot be decided{cause}", quoted(&specification.name)))
            .help("mend the errors that are hidden or not selected");
        let finding =
            Finding { rule: Some(specification.rule), related: object.map(|id| (id, "the object")), ..finding };
        let place = statement.map(|record| record.place);
        Some(Located {
            finding,
            severity,
            base: place.map_or(0, |place| model.span(place).start),
            instance: None,
            place,
        })
    };
    registry.specifications().par_iter().filter_map(of_specification).collect()
}

/// The end of the sentence, and the first object that is left open.
fn cause(
    specification: &Specification,
    model: &Model,
    registry: &Registry,
    view: &View,
) -> Option<(String, Option<u64>)> {
    if let Some(obstacle) = obstacle(model, specification, registry) {
        return Some((format!(", since {obstacle}"), None));
    }
    let scores = specification.scores(view, |_, _| false);
    let first = view.instance(scores.first_undecided?)?;
    let others = match scores.whole.undecided - 1 {
        0 => String::new(),
        more => format!(" and {}", count(more, "more object")),
    };
    Some((format!(" for {}{others}, since a record is damaged", named(first)), Some(first.id())))
}
