//! An apostrophe keeps a spreadsheet from running a cell of a CSV file as a formula.
//!
//! A spreadsheet that splits at semicolons, tabs or line breaks would start a cell after those too. Text that has
//! apostrophes in such a place gets one more, so that taking one away always gives the text back.

use std::borrow::Cow;

pub fn disarmed(text: &str) -> Cow<'_, str> {
    let mut safe = Cow::from(text);
    for start in formula_starts(text).into_iter().rev() {
        safe.to_mut().insert(start, '\'');
    }
    safe
}

pub fn restored(text: &str) -> String {
    let mut restored = String::with_capacity(text.len());
    let mut copied = 0;
    for start in formula_starts(text).into_iter().filter(|&start| text[start..].starts_with('\'')) {
        restored += &text[copied..start];
        copied = start + 1;
    }
    restored + &text[copied..]
}

/// Where a formula would start, or the apostrophes before one.
fn formula_starts(text: &str) -> Vec<usize> {
    let mut starts = Vec::new();
    let mut is_at_start = true;
    for (at, c) in text.char_indices() {
        if is_at_start {
            let first = text[at..].trim_start_matches('\'').chars().next();
            if first.is_some_and(|first| "=+-@＝＋－＠".contains(first) || at == 0 && first.is_control()) {
                starts.push(at);
            }
        }
        is_at_start = matches!(c, ';' | '\t' | '\r' | '\n') || is_at_start && (c.is_whitespace() || c == '"');
    }
    starts
}

#[test]
fn no_cell_starts_a_formula() {
    for (cell, expected) in [
        ("=1+1", "'=1+1"),
        (" @x", " '@x"),
        ("a;+b", "a;'+b"),
        ("\tx", "'\tx"),
        ("'=1", "''=1"),
        ("'t Hof", "'t Hof"),
        ("A-1", "A-1"),
        ("Grès", "Grès"),
    ] {
        assert_eq!(disarmed(cell), expected);
        assert_eq!(restored(expected), cell);
    }
}
