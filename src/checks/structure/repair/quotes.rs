//! Slips in the apostrophes around and within strings.

use super::{Scene, Slip};
use crate::syntax::{Kind, Token};
use crate::text::{Edit, Span};

/// How many strings before the fault may be the damaged one, and how many places in each are tried.
const STRINGS: usize = 3;
const PLACES: usize = 24;

pub(super) const FOREIGN_QUOTES: &str = "a string is written between plain apostrophes";

pub(super) fn is_foreign_quote(c: char) -> bool {
    "\"‘’“”„‚´`«»′″".contains(c)
}

pub(super) fn slips(scene: &Scene, slips: &mut Vec<Slip>) {
    let tokens = scene.before.iter().chain([&scene.fault.found]).rev();
    let strings = tokens.filter(|token| matches!(token.kind, Kind::String | Kind::UnclosedString));
    slips.extend(escaped_apostrophes(scene));
    slips.extend(undoubled_apostrophe(scene));
    // With each string closed, only two slips that cancel out could be to blame.
    let is_unbalanced = scene.text.matches('\'').count() % 2 == 1 || scene.text.contains("\\S\\'");
    if is_unbalanced {
        for &string in strings.take(STRINGS) {
            doubled(scene.text, string, slips);
            unclosed(scene.text, string, slips);
        }
        unopened(scene, slips);
    }
}

/// The first quote from `from` on that a delimiter follows.
pub(super) fn closing_quote(text: &str, from: usize, is_quote: impl Fn(char) -> bool) -> Option<Span> {
    let mut quotes =
        text[from..].match_indices(is_quote).map(|(at, quote)| Span::new(at, at + quote.len()).shifted(from));
    quotes.find(|quote| ends_value(&text[quote.end..]))
}

fn ends_value(rest: &str) -> bool {
    rest.trim_start().starts_with([',', ')', ']'])
}

fn escaped_apostrophes(scene: &Scene) -> Option<Slip> {
    let string = scene.previous();
    if string.kind != Kind::String || !scene.text[string.span()].ends_with("\\'") {
        return None;
    }
    let span = Span::new(string.end - 2, string.end);
    // One before a delimiter may end a path instead.
    let later = scene.text[span.end..].match_indices("\\'").map(|(at, _)| Span::new(at, at + 2).shifted(span.end));
    let all = [span].into_iter().chain(later.filter(|later| !ends_value(&scene.text[later.end..])));
    let edits = all.map(|span| Edit::new(span, "''")).collect();
    Some(
        Slip::new("an apostrophe inside a string is written twice, not after a backslash", span, "write ''", edits)
            .certain(),
    )
}

fn undoubled_apostrophe(scene: &Scene) -> Option<Slip> {
    let (text, string) = (scene.text, Some(scene.previous()).filter(|token| token.kind == Kind::String)?);
    let inside = Span::new(string.end - 1, closing_quote(text, string.end, |c| c == '\'')?.start);
    let is_in_word =
        text[..inside.start].ends_with(char::is_alphabetic) && text[string.end..].starts_with(char::is_alphabetic);
    let edit = Edit::new(inside, text[inside].replace("''", "'").replace('\'', "''"));
    let span = Span::new(inside.start, string.end);
    let slip = Slip::new("an apostrophe inside a string is written twice", span, "double the apostrophe", vec![edit]);
    Some(if is_in_word { slip.certain().of_spelling() } else { slip.rarer(6) })
}

/// `''Oak'` and `'Oak''`.
fn doubled(text: &str, string: Token, slips: &mut Vec<Slip>) {
    let written = &text[string.span()];
    let at_end = written.match_indices("''").map(|(at, _)| at).filter(|&at| at > 0 && ends_value(&written[at + 2..]));
    let at_start = written.starts_with("''").then_some(0);
    for at in at_start.into_iter().chain(at_end.take(PLACES)) {
        let span = Span::new(at, at + 1).shifted(string.start);
        slips.push(Slip::remove(
            "this apostrophe is doubled, but a string has one at each end",
            span,
            "remove one apostrophe",
        ));
    }
}

/// Closes the string before each comma or parenthesis in it.
fn unclosed(text: &str, string: Token, slips: &mut Vec<Slip>) {
    for (length, _) in text[string.span()].match_indices([',', ')']).take(PLACES) {
        let content = Span::new(string.start, string.start + length);
        if let Some(quote) = text[content].chars().next_back().filter(|&last| is_foreign_quote(last)) {
            let span = Span::new(content.end - quote.len_utf8(), content.end);
            slips.push(Slip::new(FOREIGN_QUOTES, span, "use a plain apostrophe", vec![Edit::new(span, "'")]));
        }
        let slip = Slip::insert("this string is never closed", content, "add the closing apostrophe", content.end, "'");
        slips.push(slip.rarer(2));
    }
}

/// Opens a string at the start of each value that the last apostrophe could close.
fn unopened(scene: &Scene, slips: &mut Vec<Slip>) {
    let text = scene.text;
    let Some(close) = closing_quote(text, scene.fault.found.start, |c| c == '\'') else { return };
    let since_last_string = scene.before.iter().rev().take_while(|token| token.kind != Kind::String);
    for delimiter in since_last_string.filter(|token| matches!(token.kind, Kind::Comma | Kind::Open)).take(PLACES) {
        let span = Span::new(delimiter.end, close.end);
        let slip =
            Slip::insert("this string has no opening apostrophe", span, "add the opening apostrophe", span.start, "'");
        slips.push(slip.rarer(2));
        // A space after the comma is more likely layout than part of the string.
        let start = close.end - text[span].trim_ascii_start().len();
        if start > span.start {
            slips.push(
                Slip::insert("this string has no opening apostrophe", span, "add the opening apostrophe", start, "'")
                    .rarer(1),
            );
        }
    }
}
