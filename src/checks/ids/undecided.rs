//! The specifications that damage leaves open. Where that damage is not reported, they must not seem to pass.

use super::{IDS, Specification};
use crate::checks::phrases::named;
use crate::checks::{Finding, Located, Registry};
use crate::ifc::header;
use crate::model::{Model, View};
use crate::text::Span;
use crate::text::words::{count, quoted};
use rayon::prelude::*;
use std::sync::Arc;

/// What leaves every specification open, to follow "since".
pub fn obstacle(model: &Model) -> Option<&'static str> {
    match model.schema {
        None => Some("the file names no known release"),
        Some(_) if model.is_cut_off => Some("the file is cut off"),
        Some(_) => None,
    }
}

/// One finding for each such specification, on FILE_SCHEMA.
pub fn undecided(model: &Model, registry: &Registry) -> Vec<Located<Finding>> {
    let of_specification = |specification: &Arc<Specification>| {
        let (severity, view) = (registry.levels.reported(&IDS, Some(specification.rule))?, View::new(model));
        let (cause, object) = cause(specification, model, &view)?;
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
fn cause(specification: &Specification, model: &Model, view: &View) -> Option<(String, Option<u64>)> {
    if let Some(obstacle) = obstacle(model) {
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
