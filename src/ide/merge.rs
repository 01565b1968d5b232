//! The action that keeps both sides of a merge conflict.

use super::Document;
use super::actions::{Action, ActionKind};
use crate::checks::Surroundings;
use crate::merge::{self, KeptBoth, marker};
use crate::text::{Edit, Span, difference, words};

/// How far above the cursor the start of a conflict is looked for.
const MAX_LINES_ABOVE: usize = 200;

pub(super) fn keep_both<'a>(document: &Document, span: Span, surroundings: &dyn Surroundings) -> Option<Action<'a>> {
    if !is_in_conflict(document, span) {
        return None;
    }
    let text = document.text.contents();
    let kept = merge::keep_both(&text, surroundings.versions_in_conflict())?;
    let (changed, new) = difference(&text, &kept.text);
    let edit = Edit::new(changed, new);
    let mut action = Action::authoring(title(&kept), move |draft| draft.push(edit.clone()));
    action.kind = ActionKind::Fix { is_safe: false };
    Some(action)
}

fn title(kept: &KeptBoth) -> String {
    let mut title = "Keep both sides".to_owned();
    if kept.renumbered > 0 {
        title += &format!(", renumbering {} of theirs", words::count(kept.renumbered, "id"));
    }
    if !kept.conflicts.is_empty() {
        let mut names = Vec::from_iter(kept.conflicts.iter().map(|it| format!("#{} ({})", it.id, it.title)));
        names.dedup();
        title += &format!("; both changed {}, which you must settle by hand", words::join(names, "and"));
    }
    if !kept.to_check.is_empty() {
        let ids = kept.to_check.iter().map(|id| format!("#{id}"));
        title += &format!("; then check the references in {}", words::join(ids, "and"));
    }
    if !kept.has_base {
        title += "; without the base, deletions may come back";
    }
    title
}

fn is_in_conflict(document: &Document, span: Span) -> bool {
    const START: usize = 16;
    let marker_of = |line: usize| {
        let start = document.text.line(line).start;
        let bytes = Vec::from_iter((start..start + START).map_while(|at| document.model.byte(at)));
        marker(&String::from_utf8_lossy(&bytes))
    };
    let (first, last) = (document.text.line_of(span.start), document.text.line_of(span.end));
    if (first..=last).take(MAX_LINES_ABOVE).any(|line| marker_of(line).is_some()) {
        return true;
    }
    (0..first).rev().take(MAX_LINES_ABOVE).find_map(marker_of).is_some_and(|nearest| nearest.0 != '>')
}
