//! Selectors on the command line: their mistakes and warnings.

use super::warn;
use crate::model::View;
use crate::query::Selector;
use crate::text::{Span, printable};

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
pub fn show_warnings(selector: &Selector, view: &View, name: &str) {
    let warnings = selector.warnings(view);
    for warning in warnings.iter().take(WARNINGS_SHOWN) {
        warn(&format!("{name}: {warning}"));
    }
    if warnings.len() > WARNINGS_SHOWN {
        warn(&format!("{name}: and {} more that the model lacks", warnings.len() - WARNINGS_SHOWN));
    }
}
