//! Text between records that is no record.

use super::syntax::{conflict_marker, error, first_line, is_oversized_id, unclosed_comment};
use crate::checks::{Finding, Fix};
use crate::syntax::{Kind, Lexer, line_comment_marker};
use crate::text::{Span, excerpt, invisible};

/// A line comment of another language as a real one. Comments do not nest, so none can stay within it.
pub(super) fn as_comment(line: &str) -> String {
    let marker = line_comment_marker(line).unwrap_or_default();
    format!("/* {} */", line[marker.len()..].trim().replace("*/", "* /").replace("/*", "/ *"))
}

pub(super) fn line_comment(text: &str) -> Finding {
    let span = Span::new(0, text.len());
    error(span, "a comment is written /* like this */")
        .fix(Fix::new("make it a comment", span, as_comment(text)).safe())
}

pub(super) fn invisible_characters(text: &str) -> Option<Finding> {
    let first = text.chars().next().filter(|&first| invisible::is_invisible(first))?;
    let rest = text.trim_start_matches(|c: char| invisible::is_invisible(c) || c == ' ' || c == '\t');
    let span = Span::new(0, text.len() - rest.len());
    let message = format!("{} is invisible, and does not belong here", invisible::spelt(first));
    // NUL bytes mark where a disk has lost text.
    Some(error(span, message).fix(Fix::new("remove it", span, "").safe_if(!first.is_control())))
}

pub(super) fn junk(text: &str) -> Finding {
    let (line, first) = (first_line(text, 0), Lexer::new(text, 0).token());
    match first.kind {
        Kind::UnclosedComment => unclosed_comment(0),
        Kind::Semicolon => {
            let span = Span::new(0, text.len() - text.trim_start_matches(';').len());
            error(span, "this ; ends nothing").fix(Fix::new("remove it", span, "").safe())
        }
        Kind::Id => error(line, "a record goes on with = and an entity name, as in #1=IFCWALL(...);"),
        _ if is_oversized_id(&text[first.span()]) => error(first.span(), "this id does not fit in 64 bits"),
        _ if text.starts_with("*/") => error(Span::new(0, 2), "this */ closes no comment"),
        _ => invisible_characters(text)
            .or_else(|| conflict_marker(text, 0))
            .unwrap_or_else(|| error(line, format!("{} is no record", excerpt(&text[line], 40)))),
    }
}
