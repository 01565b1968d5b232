//! String escapes. Every function takes or gives the text between the apostrophes.

use super::escapes::{decode_usual, usual_end};
use super::scan::plain_end;
use crate::text::{Span, invisible, is_line_break};
use encoding_rs::Encoding;
use std::borrow::Cow;
use std::fmt::Write;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// A backslash that starts no escape.
    LoneBackslash,
    /// `\X\`, `\X2\` or `\X4\` with the wrong digits, or without its `\X0\`.
    BadHex,
    EmptyRun,
    LowerCaseHex,
    /// Characters outside printable ASCII, written as they are.
    Raw,
    /// One such character that cannot be seen.
    Invisible,
}

pub fn decode(raw: &str) -> Cow<'_, str> {
    if is_plain(raw) {
        return Cow::Borrowed(raw);
    }
    let mut text = String::with_capacity(raw.len());
    read(&unwrapped(raw), &mut text, |_, _| {});
    Cow::Owned(text)
}

/// The decoded content of the string at `start` of a statement, if it has only the usual escapes, as most have.
#[inline]
pub fn usual_at(statement: &str, start: usize) -> Option<Cow<'_, str>> {
    let bytes = statement.as_bytes();
    if bytes.get(start) != Some(&b'\'') {
        return None;
    }
    let closes = |end: usize| matches!(bytes[end..], [b'\'', b',' | b')', ..]);
    let end = plain_end(bytes, start + 1);
    if closes(end) {
        return Some(Cow::Borrowed(&statement[start + 1..end]));
    }
    let (text, end) = decode_usual(statement, start + 1);
    closes(end).then_some(Cow::Owned(text))
}

pub fn flaws(raw: &str) -> Vec<(Flaw, Span)> {
    let mut flaws = Vec::new();
    if usual_end(raw.as_bytes(), 0) < raw.len() {
        let joined = unwrapped(raw);
        read(&joined, &mut String::with_capacity(raw.len()), |flaw, span| flaws.push((flaw, span)));
        if joined.len() < raw.len() && !flaws.is_empty() {
            let offsets = Vec::from_iter((0..raw.len()).filter(|&at| !is_line_break(raw.as_bytes()[at])));
            for (_, span) in &mut flaws {
                *span = Span::new(offsets[span.start], offsets[span.end - 1] + 1);
            }
        }
    }
    flaws
}

/// Line breaks are layout, not content, even within an escape.
pub fn unwrapped(raw: &str) -> Cow<'_, str> {
    match memchr::memchr2(b'\r', b'\n', raw.as_bytes()) {
        Some(_) => Cow::Owned(raw.replace(['\r', '\n'], "")),
        None => Cow::Borrowed(raw),
    }
}

pub fn encode(text: &str) -> String {
    let mut raw = String::new();
    let mut open = None;
    for c in text.chars() {
        let width = (!is_printable(c)).then(|| c.len_utf16() * 2);
        if open != width {
            raw.push_str(if open.is_some() { "\\X0\\" } else { "" });
            raw.extend(width.map(|width| format!("\\X{width}\\")));
            open = width;
        }
        match width {
            Some(bytes) => write!(raw, "{:0digits$X}", u32::from(c), digits = bytes * 2).expect("strings grow"),
            None if c == '\'' || c == '\\' => raw.extend([c, c]),
            None => raw.push(c),
        }
    }
    raw + if open.is_some() { "\\X0\\" } else { "" }
}

/// A whole string token for `text`.
pub fn quote(text: &str) -> String {
    format!("'{}'", encode(text))
}

fn is_printable(c: char) -> bool {
    (' '..='~').contains(&c)
}

#[inline]
fn is_plain(raw: &str) -> bool {
    plain_end(raw.as_bytes(), 0) == raw.len()
}

#[inline]
fn is_plain_byte(byte: u8) -> bool {
    (b' '..=b'~').contains(&byte) & (byte != b'\\') & (byte != b'\'')
}

/// `raw` has no line breaks.
fn read(raw: &str, text: &mut String, mut flaw: impl FnMut(Flaw, Span)) {
    let mut page = b'A';
    let mut at = 0;
    while let Some(c) = raw[at..].chars().next() {
        let rest = &raw[at..];
        let (length, found) = match *rest.as_bytes() {
            [b'\\', b'N' | b'F', b'\\', ..] => (3, None),
            [b'\'', b'\'', ..] | [b'\\', b'\\', ..] => {
                text.push(c);
                (2, None)
            }
            [b'\\', b'S', b'\\', low @ b' '..=b'~', ..] => {
                text.push(upper_half(page, low + 128));
                (if rest[3..].starts_with("''") { 5 } else { 4 }, None)
            }
            [b'\\', b'P', letter @ b'A'..=b'I', b'\\', ..] => {
                page = letter;
                (4, None)
            }
            [b'\\', b'X', b'\\', ..] => match rest.get(3..5).filter(|hex| hex.bytes().all(|b| b.is_ascii_hexdigit())) {
                Some(hex) => {
                    text.extend(u8::from_str_radix(hex, 16).map(char::from));
                    (5, case_flaw(hex))
                }
                None => (3, Some(Flaw::BadHex)),
            },
            [b'\\', b'X', width @ (b'2' | b'4'), b'\\', ..] => hex_run(rest, usize::from(width - b'0') * 2, text),
            [b'\\', b'X', b'0', b'\\', ..] => (4, Some(Flaw::BadHex)),
            _ if is_printable(c) => {
                let length = 1 + rest[1..].bytes().take_while(|&byte| c != '\\' && is_plain_byte(byte)).count();
                text.push_str(&rest[..length]);
                (length, (c == '\\').then_some(Flaw::LoneBackslash))
            }
            _ if invisible::is_invisible(c) => {
                text.push(c);
                (c.len_utf8(), Some(Flaw::Invisible))
            }
            _ => {
                // Persian, Indic scripts and emoji need joiners between their own characters.
                let ends_run =
                    |c| is_printable(c) || invisible::is_invisible(c) && !matches!(c, '\u{200c}' | '\u{200d}');
                let length = rest.find(ends_run).unwrap_or(rest.len());
                text.push_str(&rest[..length]);
                (length, Some(Flaw::Raw))
            }
        };
        if let Some(found) = found {
            flaw(found, Span::new(at, at + length));
        }
        at += length;
    }
}

fn case_flaw(hex: &str) -> Option<Flaw> {
    hex.bytes().any(|byte| byte.is_ascii_lowercase()).then_some(Flaw::LowerCaseHex)
}

/// Reads `\X2\...\X0\` or `\X4\...\X0\`.
fn hex_run(rest: &str, digits: usize, text: &mut String) -> (usize, Option<Flaw>) {
    let body = rest[4..].bytes().take_while(|byte| byte.is_ascii_alphanumeric()).count();
    if !rest[4 + body..].starts_with("\\X0\\") {
        return (4 + body, Some(Flaw::BadHex));
    }
    let (hex, length_before) = (&rest[4..4 + body], text.len());
    let mut nibbles = hex.chars().peekable();
    let mut is_valid = true;
    let units = std::iter::from_fn(|| {
        nibbles.peek()?;
        let unit = (0..digits).try_fold(0, |unit, _| Some(unit << 4 | nibbles.next()?.to_digit(16)?));
        is_valid &= unit.is_some();
        unit
    });
    let is_text = match digits {
        4 => char::decode_utf16(units.map(|unit| unit as u16)).all(|c| c.map(|c| text.push(c)).is_ok()),
        _ => units.map(char::from_u32).all(|c| c.map(|c| text.push(c)).is_some()),
    };
    let flaw = match is_valid && is_text {
        false => Some(Flaw::BadHex),
        true if text.len() == length_before => Some(Flaw::EmptyRun),
        true => case_flaw(hex),
    };
    (body + 8, flaw)
}

/// A character from the upper half of ISO 8859-1 to 8859-9, which `\PA\` to `\PI\` choose between.
fn upper_half(page: u8, byte: u8) -> char {
    Encoding::for_label(format!("iso-8859-{}", page - b'A' + 1).as_bytes())
        .and_then(|encoding| encoding.decode_without_bom_handling(&[byte]).0.chars().next())
        .unwrap_or(char::REPLACEMENT_CHARACTER)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_escape_decodes() {
        let raw = "it''s C:\\\\ \\S\\' \\PE\\\\S\\0 \\X\\E9 \\X2\\00E9D83CDFD7\\X0\\ \\X4\\0001F3D7\\X0\\ a\r\nb";
        assert_eq!(decode(raw), "it's C:\\ § А é é🏗 🏗 ab");
        assert_eq!(flaws(raw), []);
    }

    #[test]
    fn a_line_break_may_stand_anywhere() {
        let raw = r"it''s \\ \S\| \PE\\S\0 \X\E9 \X2\00E8\X0\ \S\' 4";
        for at in 0..=raw.len() {
            let wrapped = format!("{}\r\n{}", &raw[..at], &raw[at..]);
            assert_eq!((decode(&wrapped), flaws(&wrapped)), (decode(raw), vec![]), "{wrapped}");
            let token = crate::syntax::Lexer::new(&format!("'{wrapped}',"), 0).token();
            assert_eq!(token.end, wrapped.len() + 2, "{wrapped}");
        }
    }

    #[test]
    fn flaws_are_named() {
        for (raw, flaw) in [
            (r"D:\jobs", Flaw::LoneBackslash),
            (r"\X2\00E\X0\", Flaw::BadHex),
            (r"\X2\D83C\X0\", Flaw::BadHex),
            (r"\X2\00E9", Flaw::BadHex),
            (r"\X2\\X0\", Flaw::EmptyRun),
            (r"\X\e9", Flaw::LowerCaseHex),
            ("Grès", Flaw::Raw),
            ("می\u{200c}شود", Flaw::Raw),
            ("Oak\u{200d}", Flaw::Invisible),
        ] {
            assert_eq!(flaws(raw).iter().map(|found| found.0).collect::<Vec<_>>(), [flaw], "{raw}");
        }
    }

    proptest::proptest! {
        #[test]
        fn encoded_text_reads_back(text in "(?s).{0,12}|[\\\\'SX024é]{0,12}") {
            let raw = encode(&text);
            assert_eq!((&*decode(&raw), flaws(&raw)), (&*text, vec![]));
        }

        #[test]
        fn usual_text_reads_as_any_other(raw in r"(a|é|''|\\|\\X\\|\\X2\\|\\X0\\|\\X2\\00E9\\X0\\|00|E9|e9|D83C){0,8}") {
            let (quick, end) = decode_usual(&raw, 0);
            assert_eq!(end, usual_end(raw.as_bytes(), 0));
            let mut text = String::new();
            read(&raw[..end], &mut text, |flaw, _| panic!("{flaw:?} in the usual part"));
            assert_eq!(quick, text);
            assert!(decode(&raw).starts_with(&quick));
        }
    }
}
