//! Selectors on the command line: their mistakes and warnings.

use super::warn;
use crate::model::{Instance, View};
use crate::query::Selector;
use crate::syntax::Role;
use crate::text::words;
use crate::text::{Span, printable};
use indexmap::IndexSet;

/// How many characters are shown on either side of a mistake.
const CONTEXT: usize = 50;
const WARNINGS_SHOWN: usize = 20;

/// It shows the place of a mistake on standard error, above the message that it gives back.
pub fn parse(text: &str) -> Result<Selector, String> {
    Selector::parse(text).map_err(|problem| {
        for line in marked(text, problem.span) {
            super::remark(&line);
        }
        let column = text[..problem.span.start].chars().count() + 1;
        format!("selector, column {column}: {problem}")
    })
}

/// The text around a span, and a line of carets under it.
fn marked(text: &str, span: Span) -> [String; 2] {
    let before = text[..span.start].chars().count();
    let skipped = before.saturating_sub(CONTEXT);
    let length = text[span].chars().count().clamp(1, CONTEXT);
    let shown = text.chars().skip(skipped).take(before - skipped + length + CONTEXT).map(printable);
    [format!("  {}", String::from_iter(shown)), format!("  {}{}", " ".repeat(before - skipped), "^".repeat(length))]
}

/// Tells what the selector names that the model lacks.
fn show_warnings(selector: &Selector, view: &View, name: &str) {
    let warnings = selector.warnings(view);
    for warning in warnings.iter().take(WARNINGS_SHOWN) {
        warn(&format!("{name}: {warning}"));
    }
    if warnings.len() > WARNINGS_SHOWN {
        warn(&format!("{name}: and {} more that the model lacks", warnings.len() - WARNINGS_SHOWN));
    }
}

/// The objects that match. It shows what may keep others from matching.
pub fn select<'a>(selector: &Selector, view: &'a View<'a>, file: &str) -> Vec<Instance<'a>> {
    let objects = selector.select(view);
    warn_of_damage(view, file);
    show_warnings(selector, view, file);
    objects
}

/// A result that passes over records must not look complete.
pub fn warn_of_damage(view: &View, file: &str) {
    let model = view.whole_file();
    let places = model.block_ids().iter().flat_map(|&block| model.places(block));
    let records = places.filter(|&place| model.statement(place).role == Role::Instance);
    let damaged = records.filter(|&place| view.at(place).is_none_or(|it| !it.is_well_formed() || it.is_ambiguous()));
    let ids: IndexSet<u64> = damaged.map(|place| model.statement(place).id).collect();
    let what = match ids.len() {
        _ if model.is_cut_off => "the file is cut off".to_owned(),
        0 => return,
        _ => format!("{} cannot be read", words::join(ids.iter().map(|id| format!("#{id}")), "and")),
    };
    warn(&format!("{file}: {what}, so objects and values may be missed; `ifcls check` says more"));
}
