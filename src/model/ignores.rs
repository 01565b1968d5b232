//! `/* ifcls: ignore CODE */` comments.

use crate::syntax::{Kind, Lexer, Statement, trailer_end};
use crate::text::Span;

pub struct Ignore {
    pub comment: Span,
    pub scope: Scope,
    /// Codes and rule names, without the quotes round one that has spaces.
    pub names: Vec<Span>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// The statement that starts at this offset of the block.
    Statement(usize),
    File,
    /// The word after `ifcls:` is unknown, or no statement follows.
    Nothing,
}

/// A comment belongs to the statement that holds it or whose line it ends, and otherwise to the next one.
pub(super) fn read(text: &str, statements: &[Statement]) -> Vec<Ignore> {
    let mut ignores = Vec::new();
    if !text.contains("ifcls:") {
        return ignores;
    }
    let mut scan = |start: usize, end: usize, scope: Scope| {
        let comments = Lexer::new(&text[..end], start).filter(|token| token.kind == Kind::Comment);
        ignores.extend(comments.filter_map(|comment| parse(text, comment.span(), scope)));
    };
    let mut done = 0;
    for statement in statements {
        let (body, scope) = (statement.span(), Scope::Statement(statement.start as usize));
        scan(done, body.end, scope);
        done = trailer_end(text, body.end);
        scan(body.end, done, scope);
    }
    scan(done, text.len(), Scope::Nothing);
    ignores
}

fn words(mut rest: &str) -> impl Iterator<Item = &str> {
    let separates = |c: char| c.is_whitespace() || c == ',';
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(separates);
        let quoted = ['"', '\''].into_iter().find_map(|quote| rest.strip_prefix(quote)?.split_once(quote));
        let (word, after) = quoted.or_else(|| rest.split_once(separates)).unwrap_or((rest, ""));
        let is_done = rest.is_empty();
        rest = after;
        (!is_done).then_some(word)
    })
}

fn parse(text: &str, comment: Span, scope: Scope) -> Option<Ignore> {
    let directive = text[comment.start + 2..comment.end - 2].trim_start().strip_prefix("ifcls:")?;
    let before_reason = directive.split(" --").next().unwrap_or_default();
    let mut words = words(before_reason);
    let scope = match words.next() {
        Some("ignore") => scope,
        Some("ignore-file") => Scope::File,
        _ => Scope::Nothing,
    };
    let span = |word: &str| Span::new(0, word.len()).shifted(word.as_ptr().addr() - text.as_ptr().addr());
    Some(Ignore { comment, scope, names: words.map(span).collect() })
}
