//! Finds the name that a misspelling was meant to be.

use crate::text::starts_ignoring_case;

/// The candidate closest to `word`, ignoring case, if it is close enough to be a slip of the fingers.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let significant = word.len() - if starts_ignoring_case(word, "ifc") { 3 } else { 0 };
    let mut limit = (significant / 3).clamp(1, 4);
    let (upper, own_letters) = (word.to_ascii_uppercase(), letters(word));
    let mut best = None;
    for candidate in candidates {
        // Each edit changes the length by one and the counts of letters by two at most, and both are cheap to test.
        let changed_letters =
            || letters(candidate).iter().zip(own_letters).map(|(a, b)| usize::from(a.abs_diff(b))).sum::<usize>();
        let changed_length = candidate.len().abs_diff(word.len());
        if changed_length > limit || changed_letters() + changed_length > 2 * limit {
            continue;
        }
        let distance = strsim::osa_distance(&upper, &candidate.to_ascii_uppercase());
        if distance < limit || distance == limit && best.is_none() {
            (best, limit) = (Some(candidate), distance);
        }
    }
    best
}

fn letters(word: &str) -> [u8; 32] {
    let mut counts = [0u8; 32];
    word.bytes().map(|byte| usize::from(byte & 31)).for_each(|letter| counts[letter] = counts[letter].wrapping_add(1));
    counts
}

#[test]
fn only_close_names_are_offered() {
    let names = ["IfcWall", "IfcWallType", "IfcSlab"];
    assert_eq!(nearest("IFCWLAL", names), Some("IfcWall"));
    assert_eq!(nearest("IFCWALLTYP", names), Some("IfcWallType"));
    assert_eq!(nearest("IFCDOOR", names), None);
}
