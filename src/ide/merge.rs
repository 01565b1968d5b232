//! The actions that settle a merge conflict.

use super::Document;
use super::actions::{Action, ActionKind};
use crate::checks::Surroundings;
use crate::merge::{self, Conflict, KeptBoth, marker};
use crate::text::{Edit, Span, difference, words};

/// How far above the cursor the start of a conflict is looked for.
const MAX_LINES_ABOVE: usize = 200;

pub(super) fn actions<'a>(document: &Document, span: Span, surroundings: &dyn Surroundings) -> Vec<Action<'a>> {
    if !is_in_conflict(document, span) {
        return Vec::new();
    }
    let (text, schemas) = (document.text.contents(), &document.model.own_schemas);
    let mut actions = Vec::new();
    for (side, edits) in
        ["ours", "theirs"].into_iter().zip(merge::whole_conflict(&text, span, schemas).unwrap_or_default())
    {
        match edits.len() {
            0 => {}
            1 => actions.push(with_edits(format!("Take {side}"), edits)),
            count => actions.push(with_edits(format!("Take {side}, in all {count} places of this conflict"), edits)),
        }
    }
    match merge::keep_both(&text, surroundings.versions_in_conflict(), schemas) {
        Ok(kept) if kept.text != text => {
            let (changed, new) = difference(&text, &kept.text);
            actions.insert(0, with_edits(title(&kept), vec![Edit::new(changed, new)]));
        }
        // All else is merged already.
        Ok(_) => {}
        Err(cause) => {
            let title = format!("The sides cannot be merged: {cause}");
            actions.push(Action::authoring(title, move |draft| draft.refuse(cause.clone())));
        }
    }
    for action in &mut actions {
        action.kind = ActionKind::Fix { is_safe: false };
    }
    actions
}

fn with_edits<'a>(title: String, edits: Vec<Edit>) -> Action<'a> {
    Action::authoring(title, move |draft| edits.iter().for_each(|edit| draft.push(edit.clone())))
}

fn title(kept: &KeptBoth) -> String {
    let mut title = "Keep both sides".to_owned();
    if kept.renumbered > 0 {
        title += &format!(", renumbering {} of theirs", words::count(kept.renumbered, "id"));
    }
    if !kept.conflicts.is_empty() {
        let name = |it: &Conflict| it.id.map_or_else(|| "the header".to_owned(), |id| format!("#{id} ({})", it.title));
        let mut names = Vec::from_iter(kept.conflicts.iter().map(name));
        names.dedup();
        title += &format!("; both changed {}, which you must settle by hand", words::join(names, "and"));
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
