//! Slips in commas, semicolons and parentheses.

use super::arrangement::decimal_comma;
use super::{Scene, Slip};
use crate::schema::TypeName;
use crate::syntax::{Expected, Kind, Lexer, Token};
use crate::text::{Edit, Span};

pub(super) fn slips(scene: &Scene, slips: &mut Vec<Slip>) {
    separators(scene, slips);
    if scene.depth != 0 {
        slips.extend(odd_member(scene));
    }
    match scene.depth {
        0 => {}
        1.. => too_few_closed(scene, slips),
        _ => too_few_opened(scene, slips),
    }
}

fn starts_value(kind: Kind) -> bool {
    kind == Kind::Open || kind == Kind::Keyword || ends_value(kind) && kind != Kind::Close
}

fn ends_value(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, Id | Integer | Real | LooseReal | String | Binary | Enumeration | Dollar | Star | Close)
}

fn separators(scene: &Scene, slips: &mut Vec<Slip>) {
    let (found, previous) = (scene.fault.found, scene.previous());
    let is_last = scene.after.len() == 1;
    match (scene.fault.expected, found.kind) {
        (Expected::Value, Kind::Comma | Kind::Close) => {
            let message = "a value is missing here; an unset one is written $";
            slips.push(Slip::insert(message, found.span(), "add $", found.start, "$"));
            let comma = if found.kind == Kind::Comma { found } else { previous };
            if comma.kind == Kind::Comma {
                slips.push(Slip::remove("this comma has no value beside it", comma.span(), "remove it"));
            }
        }
        (Expected::Semicolon, Kind::End) => {
            slips
                .push(Slip::insert("a ; is missing after this", previous.span(), "add ;", previous.end, ";").certain());
        }
        (Expected::Semicolon, Kind::Comma | Kind::Junk) if is_last => {
            slips.push(Slip::write("a record ends with ;", found.span(), ";").certain());
        }
        (Expected::CommaOrClose, Kind::Semicolon) if !is_last => {
            slips.push(Slip::write("values are separated by commas, not by ;", found.span(), ",").certain());
        }
        (Expected::CommaOrClose, _) if starts_value(found.kind) => {
            let title = format!("add a comma before {}", scene.shown(found.span()));
            slips
                .push(Slip::insert("a comma is missing before this", found.span(), title, previous.end, ",").certain());
        }
        (Expected::Close, Kind::Comma) => {
            slips.extend(scene.after.get(1).and_then(|&next| decimal_comma(scene.text, previous.span(), next.span())));
        }
        _ => {}
    }
}

/// The last character, for a token that may be long.
fn end_of(token: Token) -> Span {
    if token.kind == Kind::String { Span::new(token.end - 1, token.end) } else { token.span() }
}

/// In a long list of lists the parser stops far from a lost or doubled parenthesis. The first member of another
/// shape than the one before shows where it is.
fn odd_member(scene: &Scene) -> Option<Slip> {
    const INNER_LIST: usize = 3;
    let mut tokens = Lexer::new(scene.text, 0).filter(|token| token.kind != Kind::Comment);
    let (mut before_comma, mut comma, mut depth) = (tokens.next()?, tokens.next()?, 0usize);
    for token in tokens {
        let is_number = |token: Token| matches!(token.kind, Kind::Integer | Kind::Real | Kind::Id);
        match (comma.kind, token.kind) {
            (Kind::Comma, Kind::Open) if scene.depth > 0 && depth >= INNER_LIST && is_number(before_comma) => {
                let title = format!("add ) after {}", scene.shown(before_comma.span()));
                return Some(
                    Slip::insert("a ) is missing after this", before_comma.span(), title, before_comma.end, ")")
                        .certain(),
                );
            }
            (Kind::Open, Kind::Open) if scene.depth > 0 && depth >= INNER_LIST => {
                return Some(Slip::remove("this ( is never closed", token.span(), "remove this (").certain());
            }
            (Kind::Comma, _)
                if scene.depth < 0
                    && depth == INNER_LIST - 1
                    && before_comma.kind == Kind::Close
                    && is_number(token) =>
            {
                let title = format!("add ( before {}", scene.shown(token.span()));
                return Some(
                    Slip::insert("a ( is missing before this", token.span(), title, token.start, "(").certain(),
                );
            }
            (Kind::Comma, Kind::Open) if scene.depth < 0 && depth == 1 && scene.text[..comma.start].ends_with("))") => {
                return Some(Slip::remove("this ) is one too many", before_comma.span(), "remove this )").certain());
            }
            _ => {}
        }
        depth = (depth + usize::from(token.kind == Kind::Open)).saturating_sub(usize::from(token.kind == Kind::Close));
        (before_comma, comma) = (comma, token);
    }
    None
}

fn too_few_closed(scene: &Scene, slips: &mut Vec<Slip>) {
    const MISSING: &str = "a ) is missing after this";
    // A record that just stops may have lost more than its parentheses.
    let is_finished = scene.text.ends_with(';');
    let previous = scene.previous();
    let closing = ")".repeat(scene.depth as usize);
    match scene.fault.found.kind {
        Kind::End if ends_value(previous.kind) => {
            let slip = Slip::insert(
                "an unfinished record",
                end_of(previous),
                format!("add {closing};"),
                previous.end,
                &format!("{closing};"),
            );
            slips.push(slip.saying(format!("this record is unfinished: {closing}; must follow")));
        }
        Kind::Semicolon if ends_value(previous.kind) && scene.depth > 1 => {
            let slip = Slip::insert(MISSING, end_of(previous), format!("add {closing}"), previous.end, &closing);
            slips.push(slip.saying(format!("a {closing} is missing after this")).certain());
        }
        _ => {}
    }
    for &token in scene.before.iter().rev().filter(|token| ends_value(token.kind)) {
        let title = format!("add ) after {}", scene.shown(token.span()));
        slips.push(Slip::insert(MISSING, end_of(token), title, token.end, ")").certain_if(is_finished));
    }
    for pair in scene.before.windows(2).rev().filter(|pair| pair[1].kind == Kind::Open && pair[0].kind != Kind::Keyword)
    {
        let slip = Slip::remove("this ( is never closed", pair[1].span(), "remove this (");
        slips.push(if pair[0].kind == Kind::Open { slip.certain() } else { slip.rarer(10) });
    }
}

fn too_few_opened(scene: &Scene, slips: &mut Vec<Slip>) {
    let tokens = Vec::from_iter(scene.before.iter().chain(&scene.after).copied());
    let last = (scene.before.len() + 1).min(tokens.len().saturating_sub(1));
    for index in (1..=last).rev() {
        let (previous, token) = (tokens[index - 1], tokens[index]);
        if token.kind == Kind::Close {
            let is_doubled =
                previous.kind == Kind::Close || tokens.get(index + 1).is_some_and(|next| next.kind == Kind::Close);
            slips.push(if is_doubled {
                Slip::remove("this ) is one too many", token.span(), "remove this )").certain()
            } else {
                Slip::remove("this ) closes the record too early", token.span(), "remove this )").rarer(6).certain()
            });
        }
        if previous.kind == Kind::Keyword && token.kind != Kind::Open {
            slips.push(
                Slip::insert("a ( is missing after the name", previous.span(), "add (", previous.end, "(").certain(),
            );
        } else if matches!(previous.kind, Kind::Open | Kind::Comma)
            && (starts_value(token.kind) || token.kind == Kind::Close)
        {
            let title = format!("add ( before {}", scene.shown(token.span()));
            slips.push(Slip::insert("a ( is missing before this", token.span(), title, token.start, "(").certain());
        }
    }
    for name in tokens[..=last].iter().filter(|token| token.kind == Kind::Keyword) {
        slips.extend(name_run_into_value(scene.text, name.span()));
    }
}

/// `IFCREAL0.5)`, where the name has taken in the start of its value.
fn name_run_into_value(text: &str, word: Span) -> Vec<Slip> {
    const LONGEST_NAME: usize = 60;
    let starts = (word.start + 4..word.end.min(word.start + LONGEST_NAME)).map(|end| Span::new(word.start, end));
    let slip = |name: Span| {
        let edits = vec![Edit::new(Span::empty(name.end), "(")];
        Slip::new("a ( is missing after the name", name, format!("add ( after {}", &text[name]), edits).certain()
    };
    starts.filter(|&name| TypeName::parse(&text[name]).is_some()).map(slip).collect()
}
