//! Small edits of records and lists that leave the text around them as it is.

use crate::model::{BlockId, Model, Place, Scope};
use crate::syntax::{Elements, Kind, Lexer, parse_id};
use crate::text::{Edit, Span, apply, is_line_break};
use rayon::prelude::*;

/// `#1,#2`.
pub fn joined(ids: impl IntoIterator<Item = u64>) -> String {
    Vec::from_iter(ids.into_iter().map(|id| format!("#{id}"))).join(",")
}

/// `(#1,#2)`.
pub fn list(ids: impl IntoIterator<Item = u64>) -> String {
    format!("({})", joined(ids))
}

/// Adds references to the list at `list`, or makes a list of an unset value.
pub fn add_members(text: &str, list: Span, ids: impl IntoIterator<Item = u64>) -> Option<Edit> {
    let added = joined(ids);
    match text.as_bytes()[list.start] {
        b'$' => Some(Edit::new(Span::new(list.start, list.start + 1), format!("({added})"))),
        b'(' => Some(match Elements::new(text, list.start).last() {
            Some(last) => Edit::new(Span::empty(last.end), format!(",{added}")),
            None => Edit::new(Span::empty(list.start + 1), added),
        }),
        _ => None,
    }
}

/// Removes all of a span but its comments.
pub fn remove_values(text: &str, span: Span) -> Edit {
    let part = &text[span];
    let comments = Lexer::new(part, 0).filter(|token| token.kind == Kind::Comment);
    Edit::new(span, String::from_iter(comments.map(|token| &part[token.span()])))
}

/// Takes references out of the list at `list`, each with one comma. It gives `None` if that would leave it empty.
pub fn remove_members(text: &str, list: Span, is_removed: impl Fn(u64) -> bool) -> Option<Vec<Edit>> {
    let members: Vec<Span> = Elements::new(text, list.start).collect();
    let goes = |member: Span| text[member].starts_with('#') && is_removed(parse_id(&text[member]));
    let first_kept = members.iter().position(|&member| !goes(member))?;
    let leading = (first_kept > 0).then(|| Span::new(members[0].start, members[first_kept].start));
    let later =
        members[first_kept..].windows(2).filter(|pair| goes(pair[1])).map(|pair| Span::new(pair[0].end, pair[1].end));
    Some(leading.into_iter().chain(later).map(|span| remove_values(text, span)).collect())
}

/// Removes a statement and its ignore comments.
pub fn remove_statement(model: &Model, place: Place) -> Vec<Edit> {
    let (block_start, scope) =
        (model.block_start(place.block), Scope::Statement(model.statement(place).start as usize));
    let comments = model.block(place.block).ignores.iter().filter(|ignore| ignore.scope == scope);
    let mut spans =
        Vec::from_iter(comments.map(|ignore| ignore.comment.shifted(block_start)).chain([model.span(place)]));
    spans.sort();
    // What shares a line, or lies within the statement, goes as one.
    let mut joined: Vec<Span> = Vec::new();
    for span in spans {
        match joined.last_mut() {
            Some(last) if (last.end..span.start).all(|at| matches!(model.byte(at), Some(b' ' | b'\t'))) => {
                last.end = last.end.max(span.end);
            }
            _ => joined.push(span),
        }
    }
    joined.into_iter().map(|span| remove_with_line(model, span)).collect()
}

/// Removes a span, with its line if it has one to itself.
pub fn remove_with_line(model: &Model, span: Span) -> Edit {
    let is_blank = |at: usize| matches!(model.byte(at), Some(b' ' | b'\t'));
    let start = (0..span.start).rev().take_while(|&at| is_blank(at)).last().unwrap_or(span.start);
    let end = (span.end..).find(|&at| !is_blank(at)).unwrap_or(span.end);
    let starts_line = start.checked_sub(1).is_none_or(|at| model.byte(at).is_some_and(is_line_break));
    let line_break = match (model.byte(end), model.byte(end + 1)) {
        (Some(b'\r'), Some(b'\n')) => 2,
        (byte, _) => usize::from(byte.is_some_and(is_line_break)),
    };
    Edit::new(if starts_line && line_break > 0 { Span::new(start, end + line_break) } else { span }, "")
}

/// Each line followed by the file's line break.
pub fn as_lines(model: &Model, lines: &[impl AsRef<str>]) -> String {
    let line_break = model.line_break();
    lines.iter().flat_map(|line| [line.as_ref(), line_break]).collect()
}

/// Where lines go that are to stand before a statement and the comments that lead up to it.
pub fn offset_before(model: &Model, place: Place) -> usize {
    let start = model.span(place).start;
    match start.checked_sub(1).and_then(|before| model.place_before(before)) {
        Some(previous) => {
            let end = model.statement(previous).end as usize;
            model.block_start(previous.block) + crate::syntax::trailer_end(model.block(previous.block).text(), end)
        }
        None => start,
    }
}

/// The ENDSEC of the last data section.
pub fn end_of_data(model: &Model) -> Option<Place> {
    let data = model.frame().rfind(|&place| model.is_keyword(place, "DATA"))?;
    model.frame().skip_while(|&place| place != data).find(|&place| model.is_keyword(place, "ENDSEC"))
}

/// Puts records at the end of the last data section.
pub fn append(model: &Model, lines: &[String]) -> Option<Edit> {
    let end = model.span(end_of_data(model)?).start;
    Some(Edit::new(Span::empty(end), as_lines(model, lines)))
}

/// How finely a change of the whole file is told.
#[derive(Clone, Copy, PartialEq)]
pub enum Grain {
    /// For a diff or an editor.
    Statements,
    /// It takes far less memory.
    Blocks,
}

/// The edits of every block, worked out on all cores. Each stays within its block.
pub fn by_block(model: &Model, grain: Grain, edits_of: impl Fn(BlockId) -> Vec<Edit> + Sync) -> Vec<Edit> {
    let of_block = |&id: &BlockId| {
        let (mut edits, start) = (edits_of(id), model.block_start(id));
        if grain == Grain::Statements || edits.len() < 2 {
            return edits;
        }
        for edit in &mut edits {
            edit.span = Span::new(edit.span.start - start, edit.span.end - start);
        }
        let text = model.block(id).text();
        vec![Edit::new(Span::new(start, start + text.len()), apply(text, &edits))]
    };
    model.block_ids().par_iter().flat_map_iter(of_block).collect()
}
