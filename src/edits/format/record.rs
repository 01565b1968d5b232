//! Writes one whole statement: on one line, or with an attribute a line.

use crate::syntax::{Kind, Lexer, value_end};
use crate::text::is_line_break;

const INDENT: &str = "  ";
/// In a spread record, a list that is longer has its members in rows of this width.
const WIDTH: usize = 100;

/// A member of a list, with the comments that belong to it.
struct Member<'a> {
    before: Vec<&'a str>,
    value: &'a str,
    after: Vec<&'a str>,
}

/// True of most records as exporters write them, and quicker to tell than to write them anew.
pub fn is_plainly_formatted(text: &str) -> bool {
    !text.bytes().fold(false, |found, byte| found | (byte <= b' ') | (byte == b'/') | byte.is_ascii_lowercase())
}

/// What stands on either side of the `=`, if spaces around that are all that has to go, as with many exporters.
pub fn plain_halves(text: &str) -> Option<[&str; 2]> {
    let (id, rest) = text.split_once('=').filter(|_| text.starts_with('#'))?;
    let halves = [id.trim_end_matches(' '), rest.trim_start_matches(' ')];
    if halves.into_iter().all(is_plainly_formatted) { Some(halves) } else { None }
}

/// The offset of the bracket after the keyword. A complex instance has none.
fn opening(text: &str) -> Option<usize> {
    let mut lexer = Lexer::new(text, 0);
    let mut previous = Kind::End;
    loop {
        let token = lexer.token();
        match token.kind {
            Kind::Open if previous == Kind::Keyword => return Some(token.start),
            Kind::Open | Kind::End => return None,
            kind => previous = kind,
        }
    }
}

pub fn can_be_spread(text: &str) -> bool {
    opening(text).is_some_and(|open| Lexer::new(text, open + 1).token().kind != Kind::Close)
}

/// Whether its author broke the line after its opening bracket.
pub fn is_spread(text: &str) -> bool {
    let Some(open) = opening(text) else { return false };
    let mut lexer = Lexer::new(text, open + 1);
    loop {
        if ends_line(&lexer) {
            return can_be_spread(text);
        }
        if lexer.token_or_comment().kind != Kind::Comment {
            return false;
        }
    }
}

fn ends_line(lexer: &Lexer) -> bool {
    lexer.text[lexer.at..lexer.token_start()].bytes().any(is_line_break)
}

pub fn write(out: &mut String, text: &str, spreads: bool, line_break: &str) {
    let has_comments = || text.contains("/*");
    let Some(open) = opening(text).filter(|_| (spreads || has_comments()) && can_be_spread(text)) else {
        return tokens(out, text);
    };
    let (attributes, end) = members(text, open);
    tokens(out, &text[..open]);
    if spreads {
        spread(out, &attributes, line_break);
    } else {
        joined(out, &attributes);
    }
    tokens(out, &text[end..]);
}

fn tokens(out: &mut String, text: &str) {
    for token in Lexer::new(text, 0) {
        let start = out.len();
        out.push_str(&text[token.span()]);
        if token.kind == Kind::Keyword {
            out[start..].make_ascii_uppercase();
        }
    }
}

/// The members of the list that opens at `open`, and where it ends. A comment that follows a comma and ends the line
/// is about the value before it.
fn members(text: &str, open: usize) -> (Vec<Member<'_>>, usize) {
    let mut lexer = Lexer::new(text, open + 1);
    let (mut members, mut comments) = (Vec::<Member>::new(), Vec::new());
    let mut is_on_line_of_comma = false;
    loop {
        if is_on_line_of_comma && ends_line(&lexer) {
            members.last_mut().into_iter().for_each(|last| last.after.append(&mut comments));
            is_on_line_of_comma = false;
        }
        let token = lexer.token_or_comment();
        match token.kind {
            Kind::Comment => comments.push(&text[token.span()]),
            Kind::Comma | Kind::Close | Kind::End => {
                members.last_mut().into_iter().for_each(|last| last.after.append(&mut comments));
                if token.kind != Kind::Comma {
                    return (members, token.end);
                }
                is_on_line_of_comma = true;
            }
            _ => {
                lexer.at = value_end(text, token.start);
                members.push(Member {
                    before: std::mem::take(&mut comments),
                    value: &text[token.start..lexer.at],
                    after: Vec::new(),
                });
                is_on_line_of_comma = false;
            }
        }
    }
}

/// The members of a value, if it is a list that has any.
fn members_of(value: &str) -> Option<Vec<Member<'_>>> {
    let members = if value.starts_with('(') { members(value, 0).0 } else { Vec::new() };
    if members.is_empty() { None } else { Some(members) }
}

fn compact(out: &mut String, value: &str) {
    match value.contains("/*").then(|| members_of(value)).flatten() {
        Some(members) => joined(out, &members),
        None => tokens(out, value),
    }
}

fn joined(out: &mut String, members: &[Member]) {
    for (index, member) in members.iter().enumerate() {
        out.push(if index == 0 { '(' } else { ',' });
        out.extend(member.before.iter().copied());
        compact(out, member.value);
        out.extend(member.after.iter().copied());
    }
    out.push(')');
}

fn spread(out: &mut String, attributes: &[Member], line_break: &str) {
    out.push('(');
    for (index, attribute) in attributes.iter().enumerate() {
        out.extend([line_break, INDENT]);
        out.extend(attribute.before.iter().flat_map(|&comment| [comment, " "]));
        let start = out.len();
        compact(out, attribute.value);
        let has_comments = |members: &[Member]| members.iter().any(|it| !it.after.is_empty());
        if let Some(members) =
            members_of(attribute.value).filter(|members| out.len() - start > WIDTH || has_comments(members))
        {
            out.truncate(start);
            rows(out, &members, line_break);
        }
        close(out, attribute, index + 1 == attributes.len());
    }
    out.extend([line_break, ")"]);
}

fn rows(out: &mut String, members: &[Member], line_break: &str) {
    out.push('(');
    let mut room = 0;
    for (index, member) in members.iter().enumerate() {
        let mut text = String::from_iter(member.before.iter().flat_map(|&comment| [comment, " "]));
        compact(&mut text, member.value);
        let has_own_row = !member.after.is_empty();
        if text.len() >= room || has_own_row {
            out.extend([line_break, INDENT, INDENT]);
            room = WIDTH - 2 * INDENT.len();
        }
        room = if has_own_row { 0 } else { room.saturating_sub(text.len() + 1) };
        out.push_str(&text);
        close(out, member, index + 1 == members.len());
    }
    out.extend([line_break, INDENT, ")"]);
}

fn close(out: &mut String, member: &Member, is_last: bool) {
    out.push_str(if is_last { "" } else { "," });
    out.extend(member.after.iter().flat_map(|&comment| [" ", comment]));
}
