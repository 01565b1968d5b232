//! Selectors on the command line: their mistakes and warnings.

use super::rewriting::Refused;
use super::warn;
use crate::model::{Instance, View};
use crate::project::{Config, absolute};
use crate::query::{self, Intent, Selector};
use crate::text::words;
use crate::text::{Span, printable};
use indexmap::IndexSet;
use std::path::PathBuf;

/// How many characters are shown on either side of a mistake.
const CONTEXT: usize = 50;
const PROBLEMS_SHOWN: usize = 20;

/// It shows the place of a mistake on standard error, above the message that it gives back.
pub fn parse(text: &str, models: &[PathBuf]) -> Result<Selector, String> {
    // It may name the entities of the models' own schemas. A fault in those is told when a model is loaded.
    for path in models.iter().map(|path| absolute(path)) {
        _ = Config::schemas_for(&if path.is_dir() { path.join("model") } else { path });
    }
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

/// The first few of a selector's problems, each with the name of the model.
fn about(file: &str, mut problems: Vec<String>) -> Vec<String> {
    if problems.len() > PROBLEMS_SHOWN {
        let rest = problems.split_off(PROBLEMS_SHOWN).len();
        problems.push(format!("and {rest} more that the model lacks"));
    }
    problems.iter().map(|problem| format!("{file}: {problem}")).collect()
}

/// The objects that match. It shows what may keep others from matching.
pub fn select<'a>(selector: &Selector, view: &'a View<'a>, file: &str) -> Vec<Instance<'a>> {
    let objects = selector.select(view);
    warn_of_damage(view, file);
    for warning in about(file, selector.warnings(view).into_iter().map(|problem| problem.message).collect()) {
        warn(&warning);
    }
    objects
}

/// As `select`, for a command that writes. It is refused if the selector may not find what was meant. `others` are
/// the models that are changed with this one.
pub fn select_to<'a>(
    intent: Intent,
    selector: &Selector,
    view: &'a View<'a>,
    file: &str,
    others: &[&View],
) -> Result<Vec<Instance<'a>>, Refused> {
    let warnings = selector.vet_beside(view, intent, others).map_err(|causes| Refused(about(file, causes)))?;
    warn_of_damage(view, file);
    for warning in about(file, warnings) {
        warn(&warning);
    }
    Ok(selector.select(view))
}

/// A result that passes over records must not look complete.
pub fn warn_of_damage(view: &View, file: &str) {
    let model = view.whole_file();
    let ids: IndexSet<u64> = query::unreadable(view).iter().map(|&place| model.statement(place).id).collect();
    let what = match ids.len() {
        _ if model.is_cut_off => "the file is cut off".to_owned(),
        0 => return,
        _ => format!("{} cannot be read", words::join(ids.iter().map(|id| format!("#{id}")), "and")),
    };
    warn(&format!("{file}: {what}, so objects and values may be missed; `ifcls check` says more"));
}
