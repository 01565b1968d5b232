//! Cuts a model down to some objects and all that they need. Records keep their ids and their text.

mod needs;

use super::{Draft, rewrite};
use crate::model::{Instance, Model};
use crate::syntax::{Kind, Lexer, references};
use crate::text::{Edit, Span};
use needs::Needs;

/// How much of the model is left.
pub struct Extent {
    pub objects: usize,
    pub records: usize,
}

pub fn keep_only(draft: &mut Draft, chosen: &[Instance]) -> Extent {
    let (model, view) = (draft.model, draft.view());
    let needs = Needs::of(model, &view, chosen);
    for &link in &needs.trimmed {
        trim(draft, link, &needs);
    }
    for rebasing in &needs.rebasings {
        rebasing.apply(draft);
    }
    for span in unneeded_stretches(model, &needs) {
        draft.push(Edit::new(span, ""));
    }
    for comment in unneeded_comments(model, &needs) {
        draft.push(rewrite::remove_with_line(model, comment));
    }
    Extent { objects: needs.object_count(), records: needs.record_count() }
}

/// Takes what is left out of a record's lists and optional references.
fn trim(draft: &mut Draft, link: Instance, needs: &Needs) {
    for attribute in link.entity.attributes {
        let value = link.get(attribute.name);
        let ids = references(link.text(), value.span(), true).map(|(id, _)| id);
        let left_out = Vec::from_iter(ids.filter(|&id| !needs.has(id)));
        if value.first_byte() == Some(b'(') {
            draft.remove_members(link, attribute.name, left_out);
        } else if !left_out.is_empty() && attribute.optional {
            draft.set(link, attribute.name, "$");
        }
    }
}

/// A record takes with it the comments that lead up to it and the one that ends its line.
fn unneeded_stretches(model: &Model, needs: &Needs) -> Vec<Span> {
    let mut stretches = Vec::new();
    let mut start = None;
    for place in model.places_in(model.all()) {
        let statement = model.statement(place);
        let is_needed = !statement.defines_id() || needs.has(statement.id);
        match start {
            None if !is_needed => start = Some(rewrite::offset_before(model, place)),
            Some(from) if is_needed => {
                stretches.push(Span::new(from, rewrite::offset_before(model, place)));
                start = None;
            }
            _ => {}
        }
    }
    stretches.extend(start.map(|from| Span::new(from, model.len())));
    stretches
}

/// Of the comments around what stays: a record that was commented out, and what is said of a bare object or of none.
fn unneeded_comments(model: &Model, needs: &Needs) -> Vec<Span> {
    let end_of_data = rewrite::end_of_data(model);
    let mut comments = Vec::new();
    for place in model.all_places() {
        let statement = model.statement(place);
        if statement.defines_id() && !needs.has(statement.id) {
            continue;
        }
        let is_foreign = statement.defines_id() && needs.is_bare(statement.id) || Some(place) == end_of_data;
        let (span, next) = (model.span(place), model.place_after(Some(place)));
        let end = next.map_or(model.len(), |next| rewrite::offset_before(model, next));
        let gaps = [Span::new(rewrite::offset_before(model, place), span.start), Span::new(span.end, end)];
        for gap in gaps.into_iter().filter(|gap| gap.end >= gap.start + "/**/".len()) {
            let text = model.text(gap);
            let is_unneeded = |comment: &str| holds_record(comment) || is_foreign && !comment.contains("ifcls:");
            let tokens = Lexer::new(&text, 0).filter(|token| token.kind == Kind::Comment).map(|token| token.span());
            comments
                .extend(tokens.filter(|&span| is_unneeded(&text.as_str()[span])).map(|span| span.shifted(gap.start)));
        }
    }
    comments
}

fn holds_record(comment: &str) -> bool {
    let defines_id = |after: &str| {
        let rest = after.trim_start_matches(|c: char| c.is_ascii_digit());
        rest.len() < after.len() && rest.trim_start().starts_with('=')
    };
    comment.split('#').skip(1).any(defines_id)
}
