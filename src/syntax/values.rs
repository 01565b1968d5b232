//! Walks over values that the parser has accepted.

use super::scan::{FlatList, digits_end, flat_list, id_at};
use super::{Kind, Lexer, Token, parse_id};
use crate::text::Span;

/// The end of the value that starts at `start`, with all that it holds.
#[inline]
pub fn value_end(text: &str, start: usize) -> usize {
    let mut lexer = Lexer::new(text, start);
    let first = lexer.token();
    skip_value(&mut lexer, first);
    lexer.at
}

#[inline]
fn skip_value(lexer: &mut Lexer, first: Token) {
    let mut depth = match first.kind {
        Kind::Open => 1,
        Kind::Keyword => 0,
        _ => return,
    };
    loop {
        lexer.eat(b',');
        match lexer.token().kind {
            Kind::Open => depth += 1,
            Kind::Close if depth > 1 => depth -= 1,
            Kind::Close | Kind::End => return,
            _ => {}
        }
    }
}

/// The spans of the values between one pair of parentheses.
#[derive(Clone)]
pub struct Elements<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Elements<'a> {
    /// `open` is the offset of the opening parenthesis.
    pub fn new(text: &'a str, open: usize) -> Self {
        Elements { text, at: open + 1 }
    }
}

impl<'a> Elements<'a> {
    /// Where each element starts. An element is read to its end only when the next one is asked for.
    #[inline]
    pub fn starts(self) -> impl Iterator<Item = usize> + Clone + use<'a> {
        let (text, mut at) = (self.text, self.at);
        let mut unread: Option<Token> = None;
        std::iter::from_fn(move || {
            // A reference is the usual element, and needs no token.
            if unread.is_none() && text.as_bytes().get(at..at + 2) == Some(b",#") {
                let start = at + 1;
                at = digits_end(text.as_bytes(), start + 1);
                return Some(start);
            }
            let mut lexer = Lexer::new(text, at);
            if let Some(previous) = unread.take() {
                skip_value(&mut lexer, previous);
                at = lexer.at;
            }
            let first = next_element(&mut lexer)?;
            at = lexer.at;
            if matches!(first.kind, Kind::Open | Kind::Keyword) {
                unread = Some(first);
            }
            Some(first.start)
        })
    }

    /// The number of elements, up to `limit` at least.
    #[inline]
    pub fn count_to(&self, limit: usize) -> usize {
        if limit <= 1 && self.text.as_bytes().get(self.at) == Some(&b'#') {
            return 1;
        }
        self.count_if_flat().map_or_else(|| self.clone().starts().take(limit).count(), |(count, _)| count)
    }

    /// As `count_to`, unless the list has two integers and more, as `(1,5,2.)` has, so that a decimal
    /// comma may hide in it. Only short lists are looked at for that.
    #[inline]
    pub fn count_reals_to(&self, limit: usize) -> Option<usize> {
        match self.count_if_flat() {
            Some((count, points)) if count > 2 && points + 2 <= count => None,
            Some((count, _)) => Some(count),
            None => Some(self.count_to(limit)),
        }
    }

    /// Most lists are a few numbers or references, which are counted by their commas. It also counts the points.
    #[inline]
    fn count_if_flat(&self) -> Option<(usize, usize)> {
        let rest = self.text.as_bytes().get(self.at..)?;
        let FlatList { length, commas, points } = flat_list(rest)?;
        let is_empty = commas == 0 && rest[..length].trim_ascii().is_empty();
        Some((if is_empty { 0 } else { commas + 1 }, points))
    }
}

impl Iterator for Elements<'_> {
    type Item = Span;

    #[inline]
    fn next(&mut self) -> Option<Span> {
        let mut lexer = Lexer::new(self.text, self.at);
        let first = next_element(&mut lexer)?;
        skip_value(&mut lexer, first);
        self.at = lexer.at;
        Some(Span::new(first.start, lexer.at))
    }
}

/// The first token of the next element.
#[inline]
fn next_element(lexer: &mut Lexer) -> Option<Token> {
    if lexer.eat(b')') {
        return None;
    }
    lexer.eat(b',');
    loop {
        let token = lexer.token();
        match token.kind {
            Kind::Close | Kind::End => return None,
            Kind::Comma => {}
            _ => return Some(token),
        }
    }
}

/// Whether the list that opens at `open` is written like `(#1,#2)`, as most are, and `accepts` each id. It gives the
/// number of members.
#[inline(always)]
pub fn accept_references(text: &str, open: usize, mut accepts: impl FnMut(u64) -> bool) -> Option<usize> {
    let bytes = text.as_bytes();
    if bytes.get(open) != Some(&b'(') {
        return None;
    }
    let (mut delimiter, mut count) = (open, 0);
    loop {
        let (id, end) = id_at(bytes, delimiter + 1)?;
        if !accepts(id) {
            return None;
        }
        count += 1;
        match bytes.get(end)? {
            b',' => delimiter = end,
            b')' => return Some(count),
            _ => return None,
        }
    }
}

/// The keyword and the values of each part of a complex instance.
pub fn complex_parts(statement: &str) -> Vec<(Span, Vec<Span>)> {
    let mut lexer = Lexer::new(statement, 0);
    let mut parts = Vec::new();
    while let Some(token) = lexer.next() {
        if token.kind == Kind::Keyword {
            let open = lexer.token();
            parts.push((token.span(), Elements::new(statement, open.start).collect()));
            skip_value(&mut lexer, open);
        }
    }
    parts
}

/// The references in `text[span]`. In a statement that is not readable, an apostrophe is just a character, since a
/// stray one would turn references into strings.
pub fn references(text: &str, span: Span, is_readable: bool) -> impl Iterator<Item = (u64, Span)> {
    let mut lexer = Lexer::new(&text[..span.end], span.start);
    std::iter::from_fn(move || {
        loop {
            if is_readable {
                lexer.skip_tokens_without_hash();
            }
            let token = token_beside_stray_apostrophes(&mut lexer, text, is_readable);
            match token.kind {
                Kind::End => return None,
                // Offset 0 is the statement's own id.
                Kind::Id if token.start > 0 => return Some((parse_id(&text[token.span()]), token.span())),
                _ => {}
            }
        }
    })
}

#[inline(always)]
fn token_beside_stray_apostrophes(lexer: &mut Lexer, text: &str, is_readable: bool) -> Token {
    let token = lexer.token();
    if matches!(token.kind, Kind::String | Kind::UnclosedString) && !is_readable && !stands_alone(text, token) {
        lexer.at = token.start + 1;
    }
    token
}

/// The references, and the integers, which may be references without their `#`.
#[inline]
pub fn numbers(text: &str, span: Span, is_readable: bool) -> impl Iterator<Item = Token> {
    let mut lexer = Lexer::new(&text[..span.end], span.start);
    std::iter::from_fn(move || {
        loop {
            lexer.eat(b',');
            let token = token_beside_stray_apostrophes(&mut lexer, text, is_readable);
            match token.kind {
                Kind::End => return None,
                Kind::Id | Kind::Integer if token.start > 0 => return Some(token),
                _ => {}
            }
        }
    })
}

fn stands_alone(text: &str, string: Token) -> bool {
    string.kind == Kind::String
        && text[..string.start].trim_ascii_end().ends_with([',', '('])
        && text[string.end..].trim_ascii_start().chars().next().is_none_or(|next| ",)".contains(next))
}

/// A calculated number as a real of STEP, without the noise in its last digits.
pub fn real(number: f64) -> String {
    let text = format!("{number:.14e}").parse().unwrap_or(number).to_string();
    if text.contains('.') { text } else { text + "." }
}

/// A number such as `2`, `2e-3` or `-.5` as a real of STEP.
pub fn strict_real(number: &str) -> String {
    let (mantissa, exponent) = number.split_at(number.find(['E', 'e']).unwrap_or(number.len()));
    let (sign, digits) = mantissa.split_at(usize::from(mantissa.starts_with(['+', '-'])));
    let zero = if digits.starts_with('.') { "0" } else { "" };
    let point = if digits.contains('.') { "" } else { "." };
    [sign, zero, digits, point, &exponent.to_ascii_uppercase()].concat()
}
