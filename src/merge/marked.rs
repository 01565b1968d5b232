//! Reads the versions out of a text with Git's conflict markers.

use crate::model::Model;
use crate::syntax::{Kind, Lexer, parse_id};
use crate::text::Span;
use foldhash::HashSet;

/// A line that starts with a run of one of `<`, `|`, `=` and `>`, with the length of the run.
pub fn marker(line: &str) -> Option<(char, usize)> {
    let first = line.chars().next().filter(|first| "<|=>".contains(*first))?;
    let rest = line.trim_start_matches(first);
    if rest.chars().next().is_none_or(char::is_whitespace) { Some((first, line.len() - rest.len())) } else { None }
}

pub enum Piece<'a> {
    Common(&'a str),
    /// Each version may hold further conflicts. Git writes the base only in the styles `diff3` and `zdiff3`.
    Conflict {
        /// With its markers.
        span: Span,
        ours: &'a str,
        base: Option<&'a str>,
        theirs: &'a str,
    },
}

/// `None` if a conflict lacks a marker.
pub fn pieces(text: &str) -> Option<Vec<Piece<'_>>> {
    let (mut pieces, mut done, mut end) = (Vec::new(), 0, 0);
    // The markers of the open conflict, each with the start and the end of its line.
    let mut open: Vec<(char, usize, usize)> = Vec::new();
    let (mut size, mut depth) = (0, 0);
    for line in text.split_inclusive('\n') {
        let start = end;
        end += line.len();
        let Some((kind, length)) = marker(line) else { continue };
        match kind {
            '<' if open.is_empty() => size = length,
            // A row of equals signs may well stand in a comment.
            _ if open.is_empty() || length != size => continue,
            '<' => depth += 1,
            _ => {}
        }
        if depth > 0 {
            depth -= usize::from(kind == '>');
            continue;
        }
        open.push((kind, start, end));
        if kind != '>' {
            continue;
        }
        let span = Span::new(open[0].1, end);
        let between = |first: usize| &text[open[first].2..open[first + 1].1];
        let conflict = match String::from_iter(open.iter().map(|marker| marker.0)).as_str() {
            "<=>" => Piece::Conflict { span, ours: between(0), base: None, theirs: between(1) },
            "<|=>" => Piece::Conflict { span, ours: between(0), base: Some(between(1)), theirs: between(2) },
            _ => return None,
        };
        pieces.extend([Piece::Common(&text[done..open[0].1]), conflict]);
        done = end;
        open.clear();
    }
    pieces.push(Piece::Common(&text[done..]));
    if open.is_empty() { Some(pieces) } else { None }
}

impl<'a> Piece<'a> {
    /// Its text for ours, which is side 0, or for theirs.
    pub fn side(&self, side: usize) -> &'a str {
        match *self {
            Piece::Common(text) => text,
            Piece::Conflict { ours, theirs, .. } => [ours, theirs][side],
        }
    }
}

/// The text with the base's records in the place of each conflict. As the base of a further merge, it leaves the conflict
/// open unless both sides have settled it alike.
pub fn as_base(text: &str, base: &Model) -> Option<String> {
    let (mut result, mut seen) = (String::new(), HashSet::default());
    for piece in pieces(text)? {
        let ids = [0, 1]
            .map(|side| if let Piece::Common(_) = piece { Vec::new() } else { defined_ids(piece.side(side)) })
            .concat();
        if ids.is_empty() {
            result += piece.side(0);
        }
        for place in ids.into_iter().filter(|&id| seen.insert(id)).filter_map(|id| base.definition(id)) {
            result.extend([base.statement_text(place), base.line_break()]);
        }
    }
    Some(result)
}

fn defined_ids(text: &str) -> Vec<u64> {
    let tokens = Vec::from_iter(Lexer::new(text, 0));
    let heads = tokens.windows(2).filter(|pair| pair[0].kind == Kind::Id && pair[1].kind == Kind::Equals);
    heads.map(|pair| parse_id(&text[pair[0].span()])).collect()
}
