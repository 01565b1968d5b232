//! The order of texts that hold numbers.

use std::cmp::Ordering;

/// By characters, but a run of digits counts as a number: EI60 comes before EI120.
pub fn natural(mut one: &str, mut other: &str) -> Ordering {
    loop {
        let (Some(first), Some(second)) = (one.chars().next(), other.chars().next()) else {
            return one.len().cmp(&other.len());
        };
        let order = if first.is_ascii_digit() && second.is_ascii_digit() {
            take_number(&mut one).cmp(&take_number(&mut other))
        } else {
            (one, other) = (&one[first.len_utf8()..], &other[second.len_utf8()..]);
            first.cmp(&second)
        };
        if order.is_ne() {
            return order;
        }
    }
}

/// Takes the digits off the start of a text, and gives what sorts as their number does, however long it is.
fn take_number<'a>(text: &mut &'a str) -> (usize, &'a str) {
    let (digits, rest) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    *text = rest;
    let significant = digits.trim_start_matches('0');
    (significant.len(), significant)
}

#[test]
fn digits_count_as_numbers() {
    let sorted = ["", "2026-01-31", "2026-02-01", "A", "EI", "EI30", "EI60", "EI60-C", "EI120", "v1.9", "v1.10", "é"];
    for (index, one) in sorted.iter().enumerate() {
        for (other_index, other) in sorted.iter().enumerate() {
            assert_eq!(natural(one, other), index.cmp(&other_index), "{one} and {other}");
        }
    }
}
