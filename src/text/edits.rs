//! Replacements of text.

use super::Span;

/// A replacement of some text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn new(span: Span, text: impl Into<String>) -> Edit {
        Edit { span, text: text.into() }
    }

    pub fn shifted(self, by: usize) -> Edit {
        Edit { span: self.span.shifted(by), ..self }
    }
}

/// Applies edits that do not overlap.
pub fn apply(text: &str, edits: &[Edit]) -> String {
    let mut edits: Vec<&Edit> = edits.iter().collect();
    edits.sort_by_key(|edit| edit.span);
    let (mut pieces, mut done) = (Vec::with_capacity(2 * edits.len() + 1), 0);
    for edit in edits {
        pieces.extend([&text[done..edit.span.start], &edit.text]);
        done = edit.span.end;
    }
    pieces.push(&text[done..]);
    pieces.concat()
}

/// The one span of `old`, and the text for it, that make it `new`.
pub fn difference<'a>(old: &str, new: &'a str) -> (Span, &'a str) {
    let same = |pair: &(char, char)| pair.0 == pair.1;
    let head: usize = old.chars().zip(new.chars()).take_while(same).map(|pair| pair.0.len_utf8()).sum();
    let tail: usize =
        old[head..].chars().rev().zip(new[head..].chars().rev()).take_while(same).map(|pair| pair.0.len_utf8()).sum();
    (Span::new(head, old.len() - tail), &new[head..new.len() - tail])
}

/// A stretch that edits leave as it is, with its start before and after them.
#[derive(Clone, Copy)]
struct Kept {
    before: usize,
    after: usize,
    length: usize,
}

/// The stretches between sorted edits. The last one runs on without an end.
fn kept_by(edits: &[Edit]) -> Vec<Kept> {
    let mut kept = Vec::new();
    let (mut before, mut after) = (0, 0);
    for edit in edits {
        let length = edit.span.start - before;
        kept.push(Kept { before, after, length });
        before = edit.span.end;
        after += length + edit.text.len();
    }
    kept.push(Kept { before, after, length: usize::MAX / 2 });
    kept
}

/// The stretches that two rounds of edits both leave as they are.
fn kept_by_both(first: &[Kept], second: &[Kept]) -> Vec<Kept> {
    let mut both = Vec::new();
    let (mut first, mut second) = (first.iter().peekable(), second.iter().peekable());
    while let (Some(&early), Some(&late)) = (first.peek(), second.peek()) {
        // These offsets are in the text between the two rounds.
        let (early_end, late_end) = (early.after + early.length, late.before + late.length);
        let (start, end) = (early.after.max(late.before), early_end.min(late_end));
        if start < end {
            let before = early.before + (start - early.after);
            both.push(Kept { before, after: late.after + (start - late.before), length: end - start });
        }
        if early_end < late_end {
            first.next();
        } else {
            second.next();
        }
    }
    both
}

/// Rounds of sorted edits, each to the text that the round before left, as edits to the original text. `result` is
/// the text after the last round.
pub fn combine(rounds: &[Vec<Edit>], result: &str) -> Vec<Edit> {
    let mut kept = kept_by(&[]);
    for round in rounds {
        kept = kept_by_both(&kept, &kept_by(round));
    }
    let mut edits = Vec::new();
    let (mut before, mut after) = (0, 0);
    for stretch in kept {
        if stretch.before > before || stretch.after > after {
            edits.push(Edit::new(Span::new(before, stretch.before), &result[after..stretch.after]));
        }
        before = stretch.before + stretch.length;
        after = stretch.after + stretch.length;
    }
    edits
}

#[cfg(test)]
proptest::proptest! {
    #![proptest_config(crate::text::testing::seeded(500))]

    #[test]
    fn combined_rounds_give_the_same_text(
        choices in proptest::collection::vec(proptest::collection::vec((0..4usize, 0..3usize, "[A-Z]{0,2}"), 0..5), 0..4),
    ) {
        let original = "abcdefghij";
        let (mut text, mut rounds) = (original.to_owned(), Vec::new());
        for round in choices {
            let (mut edits, mut end) = (Vec::new(), 0);
            for (gap, length, insert) in round {
                let start = text.len().min(end + gap);
                end = text.len().min(start + length);
                edits.push(Edit::new(Span::new(start, end), insert));
            }
            text = apply(&text, &edits);
            rounds.push(edits);
        }
        assert_eq!(apply(original, &combine(&rounds, &text)), text);
    }
}
