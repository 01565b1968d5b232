mod conflicts;
mod keep_both;
mod laws;
mod merging;
mod random;
mod text;

use crate::checks::Severity;
use crate::checks::testing::{BUILDINGS, findings};
use crate::compare::testing::{differences, edited, exported_afresh, read};
use crate::merge::marked::pieces;
use crate::merge::{Options, merge};
use crate::text::apply;

const BUILDING: &str = BUILDINGS[1];

type Edits<'a> = &'a [(&'a str, &'a str)];

fn with(edits: Edits) -> String {
    edited(BUILDING, edits)
}

/// The result, and its conflicts.
#[track_caller]
fn merged(base: &str, ours: &str, theirs: &str) -> (String, Vec<String>) {
    let result = merge(&read(base), &read(ours), &read(theirs), &Options::default()).unwrap();
    let conflicts = result.conflicts.iter().map(|it| format!("{}: {}", it.title, it.description)).collect();
    (apply(ours, &result.edits), conflicts)
}

/// The text with our side of all markers, and with theirs.
fn choices(text: &str) -> [String; 2] {
    let all = pieces(text).unwrap();
    [0, 1].map(|side| all.iter().map(|piece| piece.side(side)).collect())
}

#[track_caller]
fn assert_valid(text: &str) {
    let errors = findings(text).into_iter().filter(|found| found.severity == Severity::Error);
    assert_eq!(Vec::from_iter(errors.map(|found| found.finding.message)), [""; 0], "{text}");
}

#[track_caller]
fn assert_means(text: &str, expected: &str) {
    assert_valid(text);
    assert_eq!(differences(expected, text), [""; 0], "{text}");
}

/// The two sides in both orders, and each of them also exported afresh.
fn pairings(one: &str, other: &str) -> [(String, String, bool); 6] {
    let [one, other, one_afresh, other_afresh] =
        [one.to_owned(), other.to_owned(), exported_afresh(one, 1), exported_afresh(other, 2)];
    [
        (one.clone(), other.clone(), false),
        (one.clone(), other_afresh.clone(), false),
        (one_afresh.clone(), other.clone(), false),
        (other.clone(), one.clone(), true),
        (other, one_afresh, true),
        (other_afresh, one, true),
    ]
}

#[track_caller]
fn check_merge(base: &str, one: &str, other: &str, expected: &str) {
    for (ours, theirs, _) in pairings(one, other) {
        let (text, conflicts) = merged(base, &ours, &theirs);
        assert_eq!(conflicts, [""; 0]);
        assert_means(&text, expected);
    }
}

/// `expected` is what the result means if `one` wins, and if `other` does. `named` are the conflicts with `one` as ours.
#[track_caller]
fn check_conflict(base: &str, one: &str, other: &str, named: &[&str], expected: [&str; 2]) {
    for (ours, theirs, is_swapped) in pairings(one, other) {
        let (text, mut conflicts) = merged(base, &ours, &theirs);
        conflicts.sort();
        if is_swapped {
            assert_eq!(conflicts.len(), named.len(), "{conflicts:#?}");
        } else {
            assert_eq!(conflicts, named);
        }
        for (side, choice) in choices(&text).iter().enumerate() {
            assert_means(choice, expected[side ^ usize::from(is_swapped)]);
        }
    }
}
