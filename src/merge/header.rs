//! The header is ours, with what they have changed in it by hand.

use super::Three;
use crate::compare::hash;
use crate::model::{Model, View};
use crate::syntax::{Kind, Lexer};
use crate::text::{Edit, Span};

/// The values of FILE_NAME that each save may write anew: the name, the time, and the two programs.
const OF_THE_SAVE: [usize; 4] = [0, 1, 4, 5];

/// The span and the text of each value of a header entity.
fn values(model: &Model, keyword: &str) -> Vec<(Span, String)> {
    let view = View::new(model);
    let Some(record) = view.header().find(|record| model.is_keyword(record.place, keyword)) else { return Vec::new() };
    let start = model.span(record.place).start;
    record.value_spans().into_iter().map(|span| (span.shifted(start), record.text[span].to_owned())).collect()
}

fn meaning(text: &str) -> u64 {
    hash::of_all(
        Lexer::new(text, 0).filter(|token| token.kind != Kind::Comment).map(|token| hash::of_token(text, token)),
    )
}

pub fn edits(models: Three<&Model>) -> Vec<Edit> {
    let of_the_save = |model| {
        let all = values(model, "FILE_NAME");
        OF_THE_SAVE.map(|position| all.get(position).map(|value| meaning(&value.1)))
    };
    // A program that has saved theirs has written the whole header as it likes.
    if of_the_save(models.base) != of_the_save(models.theirs) {
        return Vec::new();
    }
    let mut edits = Vec::new();
    for keyword in ["FILE_DESCRIPTION", "FILE_NAME"] {
        let Three { base, ours, theirs } = models.map(|model| values(model, keyword));
        for ((base, ours), theirs) in base.into_iter().zip(ours).zip(theirs) {
            if meaning(&base.1) == meaning(&ours.1) && meaning(&base.1) != meaning(&theirs.1) {
                edits.push(Edit::new(ours.0, theirs.1));
            }
        }
    }
    edits
}
