//! Slips that a file makes throughout. Other records are evidence of what one record means, so a habit is judged by
//! the whole file, and gets one finding with one fix.
//!
//! A record asks about the file only when it has such a slip itself, so a sound file pays nothing.

pub(super) mod commas;
pub(super) mod dates;
mod dimensions;
mod readings;
#[cfg(test)]
mod tests;

use crate::edits::Draft;
use crate::model::{Model, Place};
use crate::text::Span;

/// A comment after `DATA;` that keeps a habit known. Without it, a fix that mends the evidence would make what it
/// leaves look like another slip, and the next fix would guess.
#[derive(Clone, Copy)]
struct Note(&'static str);

fn data_keyword(model: &Model) -> Option<Place> {
    model.frame().find(|&place| model.is_keyword(place, "DATA"))
}

impl Note {
    /// Its span, counted from the start of `DATA;`.
    fn find(self, model: &Model) -> Option<Span> {
        let data = model.span(data_keyword(model)?);
        let next_statement = model.place_after(data_keyword(model)).map_or(model.len(), |next| model.span(next).start);
        let start = data.len() + model.text(Span::new(data.end, next_statement)).find(self.0)?;
        Some(Span::new(start, start + self.0.len()))
    }

    /// Writes or removes it.
    fn set(self, draft: &mut Draft, is_needed: bool) {
        let Some(data) = data_keyword(draft.model) else { return };
        match (self.find(draft.model), is_needed) {
            (None, true) => draft.replace(data, Span::empty(draft.model.span(data).len()), self.0),
            (Some(span), false) => draft.replace(data, span, ""),
            _ => {}
        }
    }
}
