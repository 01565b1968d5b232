//! Tokens, found without allocating.

use super::{escapes, scan};
use crate::text::{Span, is_line_break};
use memchr::{memchr2, memmem};

/// A number with no more digits before its point, and in its exponent, is surely in range.
pub(super) const SAFE_DIGITS: usize = 18;
pub(super) const SAFE_EXPONENT_DIGITS: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `#12`, as a definition or a reference.
    Id,
    Keyword,
    Integer,
    Real,
    /// A real as other languages write it: `2E-3`, `.5` or `1.e5`. It is a fault, but its meaning is clear.
    LooseReal,
    String,
    Binary,
    Enumeration,
    Dollar,
    Star,
    Open,
    Close,
    Comma,
    Semicolon,
    Equals,
    Comment,
    /// Runs to the end of the text.
    UnclosedString,
    /// Only the `/*`.
    UnclosedComment,
    Junk,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
}

impl Token {
    pub fn span(self) -> Span {
        Span::new(self.start, self.end)
    }

    pub fn shifted(self, by: usize) -> Token {
        Token { start: self.start + by, end: self.end + by, ..self }
    }
}

/// The number of an `Id` token, given with or without its `#`.
#[inline]
pub fn parse_id(token: &str) -> u64 {
    let digits = token.strip_prefix('#').unwrap_or(token).bytes().take_while(u8::is_ascii_digit);
    digits.fold(0, |number: u64, digit| number.wrapping_mul(10).wrapping_add(u64::from(digit & 15)))
}

pub struct Lexer<'a> {
    pub text: &'a str,
    pub at: usize,
    /// The last search for `*/`: where it began and what it found. Many `/*` must not each search the whole file.
    comment_search: Option<(usize, Option<usize>)>,
    /// Some number so far is written long enough to be out of range.
    pub met_long_number: bool,
}

impl<'a> Lexer<'a> {
    #[inline]
    pub fn new(text: &'a str, at: usize) -> Lexer<'a> {
        Lexer { text, at, comment_search: None, met_long_number: false }
    }

    /// The next token that is no comment.
    #[inline(always)]
    pub fn token(&mut self) -> Token {
        loop {
            let token = self.token_or_comment();
            if token.kind != Kind::Comment {
                return token;
            }
        }
    }

    /// Where the next token or comment starts.
    #[inline(always)]
    pub fn token_start(&self) -> usize {
        let mut start = self.at;
        while self.byte(start).is_ascii_whitespace() {
            start += 1;
        }
        start
    }

    #[inline(always)]
    pub fn token_or_comment(&mut self) -> Token {
        let start = self.token_start();
        let (kind, end) = match self.byte(start) {
            b',' => (Kind::Comma, start + 1),
            b'(' => (Kind::Open, start + 1),
            b')' => (Kind::Close, start + 1),
            b'$' => (Kind::Dollar, start + 1),
            b'*' => (Kind::Star, start + 1),
            b';' => (Kind::Semicolon, start + 1),
            b'=' => (Kind::Equals, start + 1),
            b'#' => self.id(start),
            b'0'..=b'9' | b'-' | b'+' => self.number(start),
            b'\'' => self.string(start),
            b'A'..=b'Z' | b'a'..=b'z' | b'_' => self.keyword(start),
            _ => self.rare(start),
        };
        self.at = end;
        Token { kind, start, end }
    }

    /// Takes the next byte if it is `byte`, which is quicker than reading a token to find out.
    #[inline(always)]
    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.byte(self.at) == byte;
        self.at += usize::from(found);
        found
    }

    /// Only an id, a string or a comment can hold a `#`, and finding those is quicker than reading each token.
    #[inline(always)]
    pub fn skip_tokens_without_hash(&mut self) {
        let rest = &self.text.as_bytes()[self.at..];
        self.at += rest.iter().position(|byte| matches!(byte, b'#' | b'\'' | b'/')).unwrap_or(rest.len());
    }

    /// The offset after the `*/` that closes a comment opened at `start`.
    pub fn comment_end(&mut self, start: usize) -> Option<usize> {
        let from = start + 2;
        let found = match self.comment_search {
            Some((began, found)) if began <= from && found.is_none_or(|found| found >= from) => found,
            _ => {
                let found = memmem::find(&self.text.as_bytes()[from..], b"*/").map(|offset| from + offset);
                self.comment_search = Some((from, found));
                found
            }
        };
        found.map(|found| found + 2)
    }

    #[inline(always)]
    fn byte(&self, at: usize) -> u8 {
        self.text.as_bytes().get(at).copied().unwrap_or(0)
    }

    #[inline(always)]
    fn digits_end(&self, at: usize) -> usize {
        scan::digits_end(self.text.as_bytes(), at)
    }

    #[inline]
    fn word_end(&self, at: usize) -> usize {
        scan::word_end(self.text.as_bytes(), at)
    }

    #[inline(always)]
    fn id(&self, start: usize) -> (Kind, usize) {
        match self.digits_end(start + 1) {
            end if end == start + 1 => (Kind::Junk, self.word_end(end)),
            end if end - start > 20 && self.text[start + 1..end].parse::<u64>().is_err() => (Kind::Junk, end),
            end => (Kind::Id, end),
        }
    }

    #[inline(always)]
    fn number(&mut self, start: usize) -> (Kind, usize) {
        let digits = start + usize::from(matches!(self.byte(start), b'-' | b'+'));
        let mut end = self.digits_end(digits);
        self.met_long_number |= end - digits > SAFE_DIGITS;
        let mut kind = if end == digits { Kind::Junk } else { Kind::Integer };
        if self.byte(end) == b'.' {
            let fraction = end + 1;
            end = self.digits_end(fraction);
            kind = match kind {
                Kind::Integer => Kind::Real,
                _ if end > fraction => Kind::LooseReal,
                _ => Kind::Junk,
            };
        }
        if let (letter @ (b'E' | b'e'), true) = (self.byte(end), kind != Kind::Junk) {
            let exponent = end + 1 + usize::from(matches!(self.byte(end + 1), b'-' | b'+'));
            if self.byte(exponent).is_ascii_digit() {
                end = self.digits_end(exponent);
                self.met_long_number |= end - exponent > SAFE_EXPONENT_DIGITS;
                kind = if kind == Kind::Real && letter == b'E' { Kind::Real } else { Kind::LooseReal };
            }
        }
        (kind, end)
    }

    #[inline]
    fn keyword(&self, start: usize) -> (Kind, usize) {
        let end = self.word_end(start);
        if self.byte(end) == b'-' {
            for word in ["ISO-10303-21", "END-ISO-10303-21"] {
                if self.text.get(start..start + word.len()).is_some_and(|found| found.eq_ignore_ascii_case(word)) {
                    return (Kind::Keyword, start + word.len());
                }
            }
        }
        (Kind::Keyword, end)
    }

    fn string(&self, start: usize) -> (Kind, usize) {
        let bytes = self.text.as_bytes();
        let mut at = escapes::usual_end(bytes, start + 1);
        if let [b'\'', b',' | b')', ..] = bytes[at..] {
            return (Kind::String, at + 1);
        }
        while let Some(offset) = memchr2(b'\'', b'\\', &bytes[at..]) {
            at += offset;
            if let [b'\'', b',' | b')', ..] = bytes[at..] {
                return (Kind::String, at + 1);
            }
            let (ahead, ends) = without_line_breaks(bytes, at);
            let length = match ahead {
                [b'\'', b'\'', ..] | [b'\\', b'\\', ..] => 2,
                [b'\'', ..] => return (Kind::String, at + 1),
                // `\S\` takes an apostrophe as it is. Some writers double it all the same.
                [_, b'S', b'\\', b'\'', b'\'', next] if next != 0 && !b",)/ \t".contains(&next) => 5,
                [_, b'S', b'\\', b' '..=b'~', ..] => 4,
                [_, b'X', b'0' | b'2' | b'4', b'\\', ..] | [_, b'P', b'A'..=b'Z', b'\\', ..] => 4,
                [_, b'X' | b'N' | b'F', b'\\', ..] => 3,
                _ => 1,
            };
            at = ends[length - 1];
        }
        (Kind::UnclosedString, bytes.len())
    }

    fn rare(&mut self, start: usize) -> (Kind, usize) {
        let Some(first) = self.text.get(start..).and_then(|rest| rest.chars().next()) else {
            return (Kind::End, start);
        };
        match (first, self.byte(start + 1)) {
            ('.', b'0'..=b'9') => self.number(start),
            ('.', _) => match self.word_end(start + 1) {
                end if end > start + 1 && self.byte(end) == b'.' => (Kind::Enumeration, end + 1),
                end => (Kind::Junk, end),
            },
            ('/', b'*') => {
                self.comment_end(start).map_or((Kind::UnclosedComment, start + 2), |end| (Kind::Comment, end))
            }
            ('!', b'A'..=b'Z' | b'a'..=b'z' | b'_') => (Kind::Keyword, self.word_end(start + 1)),
            ('"', b'0'..=b'3') => {
                let end = self.word_end(start + 1);
                let is_binary =
                    self.byte(end) == b'"' && self.text[start + 1..end].bytes().all(|b| b.is_ascii_hexdigit());
                if is_binary { (Kind::Binary, end + 1) } else { (Kind::Junk, start + 1) }
            }
            _ => (Kind::Junk, start + first.len_utf8()),
        }
    }
}

/// The next few bytes from `at` that are no line breaks, and where each ends. The standard ignores line breaks, so
/// one may stand within an escape or between the halves of a doubled apostrophe.
fn without_line_breaks(bytes: &[u8], at: usize) -> ([u8; 6], [usize; 6]) {
    // Well within how far the reader says that it has looked.
    const FURTHEST: usize = 48;
    let (mut ahead, mut ends) = ([0; 6], [bytes.len(); 6]);
    let kept = (at..bytes.len().min(at + FURTHEST)).filter(|&offset| !is_line_break(bytes[offset]));
    for (index, offset) in kept.take(ahead.len()).enumerate() {
        (ahead[index], ends[index]) = (bytes[offset], offset + 1);
    }
    (ahead, ends)
}

/// Tokens and comments, up to the end of the text.
impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        Some(self.token_or_comment()).filter(|token| token.kind != Kind::End)
    }
}

#[cfg(test)]
mod tests {
    use super::{Kind::*, *};

    #[test]
    fn each_text_is_one_token() {
        for (text, kind) in [
            ("#18446744073709551615", Id),
            ("#18446744073709551616", Junk),
            ("+1.", Real),
            ("-123456789012.5E-10", Real),
            ("2E-3", LooseReal),
            ("-.5", LooseReal),
            ("1.e5", LooseReal),
            ("\"0FF\"", Binary),
            ("END-ISO-10303-21", Keyword),
            ("'it''s'", String),
            (r"'\S\' 4'", String),
            (r"'\S\''4'", String),
            (r"'\X2\00E9\X0\\S\''", String),
            (r"'C:\jobs\'", String),
            ("'it'\r\n's \\S\n\\\n' 4'", String),
            ("/* ' */", Comment),
            ("'open", UnclosedString),
        ] {
            assert_eq!(Lexer::new(text, 0).collect::<Vec<_>>(), [Token { kind, start: 0, end: text.len() }], "{text}");
        }
    }
}
