//! What people write where a record's `#12=` belongs.

use crate::text::{Span, invisible, is_line_break};

/// How far into a statement its entity's name is looked for.
const REACH: usize = 48;

/// An id before an entity's name, with a slip in or after it: `12=`, `##12=`, `# 12=`, `#12:` or `#12==`.
pub struct MistypedHead {
    pub id: u64,
    pub id_span: Span,
    /// All between the id and the name.
    pub separator: Span,
}

impl MistypedHead {
    pub fn of(statement: &str) -> Option<MistypedHead> {
        let start = &statement.as_bytes()[..statement.len().min(REACH)];
        let name = start.windows(3).position(|letters| letters.eq_ignore_ascii_case(b"IFC"))?;
        let head = &statement[..name];
        let written = head.trim_end_matches(|c: char| " \t=:->".contains(c) || invisible::is_invisible(c));
        let digits: String = written.chars().filter(char::is_ascii_digit).collect();
        let has_sign = written.starts_with('#');
        // With more to it than this, it is prose or a comment.
        let is_near = written.chars().count() <= digits.len() + 2 && !head.bytes().any(is_line_break);
        let is_marked = has_sign && !written.contains(' ') || head.contains('=');
        if !is_near || !is_marked || !has_sign && written.contains('#') {
            return None;
        }
        let id = digits.parse().ok()?;
        Some(MistypedHead { id, id_span: Span::new(0, written.len()), separator: Span::new(written.len(), name) })
    }
}

/// The `//`, `--` or `#` with which other languages start a comment, if the text starts with one.
pub fn line_comment_marker(text: &str) -> Option<&'static str> {
    match text.as_bytes() {
        [b'/', b'/', ..] => Some("//"),
        [b'-', b'-', ..] => Some("--"),
        [b'#', b' ' | b'\t' | b'#' | b'a'..=b'z' | b'A'..=b'Z', ..] if MistypedHead::of(text).is_none() => Some("#"),
        _ => None,
    }
}
