//! Cuts a model down to some objects and all that they need. Records keep their ids and their text.

mod needs;

use super::{Draft, rewrite};
use crate::model::{Instance, Model};
use crate::syntax::references;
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
