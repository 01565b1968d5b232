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

/// As `nearest`, without the names that differ in their digits alone, as those of a series do.
pub fn near_miss<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let without_digits = |name: &str| name.replace(|c: char| c.is_ascii_digit(), "");
    let stem = without_digits(word);
    nearest(word, candidates.into_iter().filter(|candidate| without_digits(candidate) != stem))
}

/// Whether a word can only be a slip of the fingers for a known name, and not another word that is near it.
pub fn is_misspelling(word: &str, known: &str) -> bool {
    let has_lone_letter = |name: &str| name.split('_').skip(1).any(|part| part.len() == 1);
    let are_told_by_a_letter = has_lone_letter(word) && has_lone_letter(known);
    let plain = |name: &str| {
        let upper = name.replace(['_', ' ', '-'], "").to_ascii_uppercase();
        upper.strip_prefix("IFC").map_or(upper.clone(), str::to_owned)
    };
    let (word, known) = (plain(word), plain(known));
    let digits = |name: &str| name.replace(|c: char| !c.is_ascii_digit(), "");
    if word == known {
        return true;
    }
    // A prefix, a digit or a letter on its own is what tells many names from their opposites.
    if digits(&word) != digits(&known) || are_told_by_a_letter {
        return false;
    }
    let has_same_letters = letters(&word) == letters(&known);
    let lacks_or_repeats_letters = letters(&word).map(|count| count > 0) == letters(&known).map(|count| count > 0);
    let starts_alike = word.bytes().next() == known.bytes().next();
    match strsim::osa_distance(&word, &known) {
        1 => has_same_letters || starts_alike && known.len() > 3,
        2 => starts_alike && lacks_or_repeats_letters && known.len() > 7,
        _ => false,
    }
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

#[test]
fn a_near_name_need_not_be_a_misspelling() {
    for (word, known) in
        [("METER", "METRE"), ("fire rating", "FireRating"), ("IFCWALLTYP", "IFCWALLTYPE"), ("SOLIDWAAAL", "SOLIDWALL")]
    {
        assert!(is_misspelling(word, known), "{word}");
    }
    for (word, known) in [
        ("SUPERSTRUCTURE", "SUBSTRUCTURE"),
        ("EXTERNAL", "INTERNAL"),
        ("ASYMMETRIC", "SYMMETRIC"),
        ("AXIS4", "AXIS1"),
        ("GLOBAL_W", "GLOBAL_X"),
        ("IfcRelExternal", "IfcRelInternal"),
        ("IfcZShapeProfileDef", "IfcUShapeProfileDef"),
    ] {
        assert!(!is_misspelling(word, known), "{word}");
    }
}
