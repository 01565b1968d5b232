//! Puts Git's markers round the records in which the two outcomes differ.

use super::writing::Outcome;
use crate::edits::rewrite;
use crate::model::Model;
use crate::syntax::{Kind, Lexer, parse_id, trailer_end};
use crate::text::{Edit, Span, apply, is_line_break};
use foldhash::HashMap;
use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use std::collections::BTreeSet;

/// The edits of our text, and whether they hold markers.
pub fn edits(model: &Model, for_ours: &Outcome, for_theirs: Option<&Outcome>, size: usize) -> (Vec<Edit>, bool) {
    let outcomes = [for_ours, for_theirs.unwrap_or(for_ours)];
    let marker = Marker { model, size, line_break: if model.line_break() == "\r\n" { "\r\n" } else { "\n" } };
    let mut edits = Vec::new();
    let mut disputes: Vec<(Span, [Vec<Edit>; 2])> = Vec::new();
    for record in BTreeSet::from_iter(outcomes.iter().flat_map(|outcome| outcome.changed.keys())) {
        let sides = outcomes.map(|outcome| outcome.changed.get(record).cloned().unwrap_or_default());
        if sides[0] == sides[1] {
            edits.extend(sides.into_iter().next().unwrap_or_default());
            continue;
        }
        let lines = marker.lines_of(*record, &sides);
        match disputes.last_mut() {
            Some((last, all)) if last.end >= lines.start => {
                last.end = lines.end;
                all.iter_mut().zip(sides).for_each(|(all, side)| all.extend(side));
            }
            _ => disputes.push((lines, sides)),
        }
    }
    let mut has_markers = !disputes.is_empty();
    for (lines, sides) in disputes {
        let text = model.text(lines);
        let local =
            |edit: Edit| Edit::new(Span::new(edit.span.start - lines.start, edit.span.end - lines.start), edit.text);
        let sides = sides.map(|edits| apply(&text, &Vec::from_iter(edits.into_iter().map(local))));
        edits.push(Edit::new(lines, marker.block(lines.start, String::new(), sides)));
    }

    let (mut agreed, mut disputed) = (String::new(), Vec::new());
    for (side, outcome) in outcomes.into_iter().enumerate() {
        for (key, lines) in &outcome.added {
            match outcomes[1 - side].added.get(key) {
                Some(other) if other == lines && side == 0 => agreed.extend([lines, model.line_break()]),
                Some(other) if other == lines => {}
                _ => disputed.push(Disputed { side, id: key.1, lines }),
            }
        }
    }
    if let Some(end) = rewrite::end_of_data(model).map(|place| model.span(place).start) {
        for sides in in_groups(&disputed, marker.line_break) {
            has_markers = true;
            agreed = marker.block(end, agreed, sides);
        }
        if !agreed.is_empty() {
            edits.push(Edit::new(Span::empty(end), agreed));
        }
    }
    (edits, has_markers)
}

/// A new record that the other outcome lacks, or has in another form.
struct Disputed<'a> {
    side: usize,
    id: u64,
    lines: &'a str,
}

/// Our and their lines of each group of records that refer to each other, so that two conflicts can be settled apart.
fn in_groups(records: &[Disputed], line_break: &str) -> Vec<[String; 2]> {
    let positions = HashMap::from_iter(records.iter().enumerate().map(|(position, record)| (record.id, position)));
    let mut ties = UnionFind::new(records.len());
    for (position, record) in records.iter().enumerate() {
        for token in Lexer::new(record.lines, 0).filter(|token| token.kind == Kind::Id) {
            if let Some(&other) = positions.get(&parse_id(&record.lines[token.span()])) {
                ties.union(position, other);
            }
        }
    }
    let mut groups: IndexMap<usize, [String; 2]> = IndexMap::new();
    for (position, record) in records.iter().enumerate() {
        groups.entry(ties.find_mut(position)).or_default()[record.side].extend([record.lines, line_break]);
    }
    groups.into_values().collect()
}

struct Marker<'a> {
    model: &'a Model,
    size: usize,
    line_break: &'static str,
}

impl Marker<'_> {
    /// A record with its indentation, the rest of its line, and all that the edits touch.
    fn lines_of(&self, record: Span, sides: &[Vec<Edit>; 2]) -> Span {
        let is_blank = |at: &usize| matches!(self.model.byte(*at), Some(b' ' | b'\t'));
        let indented = (0..record.start).rev().take_while(is_blank).last().unwrap_or(record.start);
        let mut lines = Span::new(if self.starts_line(indented) { indented } else { record.start }, record.end);
        if let Some(place) = self.model.place_before(record.start) {
            let start = self.model.block_start(place.block);
            lines.end = start + trailer_end(self.model.block(place.block).text(), record.end - start);
        }
        sides
            .iter()
            .flatten()
            .fold(lines, |all, edit| Span::new(all.start.min(edit.span.start), all.end.max(edit.span.end)))
    }

    fn starts_line(&self, at: usize) -> bool {
        at == 0 || self.model.byte(at - 1).is_some_and(is_line_break)
    }

    /// `before` and then a conflict, for the offset `at`.
    fn block(&self, at: usize, before: String, [ours, theirs]: [String; 2]) -> String {
        let mut text = before;
        if !self.starts_line(at) && text.is_empty() {
            text += self.line_break;
        }
        for (character, label, side) in [("<", " ours", ours), ("=", "", theirs), (">", " theirs", String::new())] {
            if !text.is_empty() && !text.ends_with('\n') {
                text += self.line_break;
            }
            text.extend([&character.repeat(self.size), label, self.line_break, &side]);
        }
        text
    }
}
