//! Finds Git's conflict markers and reads the records between them.

use crate::ifc;
use crate::model::{Purpose, View};
use crate::schema::TypeName;
use crate::syntax::{Health, Kind, Lexer, Role, guid, trailer_end};
use crate::text::Span;

const MARKER_LENGTH: usize = 7;

/// What the two sides of a merge call the same record: its id, or the keyword of a header entity.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Name {
    Header(String),
    Id(u64),
}

/// A record of one side. Its spans are offsets in the file.
pub struct Version {
    pub name: Name,
    pub span: Span,
    /// With the comments before it and the rest of its line.
    pub lines: Span,
    pub entity: Option<TypeName>,
    pub global_id: Option<String>,
    pub values: Vec<Span>,
    pub references: Vec<(u64, Span)>,
}

pub struct Side {
    pub span: Span,
    pub records: Vec<Version>,
}

pub struct Conflict {
    /// From the first marker to the end of the last one's line.
    pub span: Span,
    /// The lines of `<<<<<<<`, `=======` and `>>>>>>>`.
    pub markers: [Span; 3],
    pub ours: Side,
    /// The common ancestor, which Git writes only in the styles `diff3` and `zdiff3`.
    pub base: Option<Side>,
    pub theirs: Side,
}

/// The character of the marker that a line is.
pub fn marker(line: &str) -> Option<char> {
    let first = line.chars().next().filter(|first| "<|=>".contains(*first))?;
    let rest = line.trim_start_matches(first);
    let is_marker = line.len() - rest.len() == MARKER_LENGTH && rest.chars().next().is_none_or(char::is_whitespace);
    is_marker.then_some(first)
}

/// `None` if the markers are out of order, or cut through a record.
pub fn read(text: &str) -> Option<Vec<Conflict>> {
    let mut conflicts = Vec::new();
    let (mut open, mut start) = (Vec::new(), 0);
    for line in text.split_inclusive('\n') {
        let span = Span::new(start, start + line.len());
        start = span.end;
        // A row of equals signs may well stand in a comment.
        let Some(kind) = marker(line).filter(|&kind| kind == '<' || !open.is_empty()) else { continue };
        open.push((kind, span));
        if kind != '>' {
            continue;
        }
        let between = |before: Span, after: Span| side(text, Span::new(before.end, after.start));
        let (first, ours, base, middle) = match open[..] {
            [('<', first), ('=', middle), _] => (first, between(first, middle)?, None, middle),
            [('<', first), ('|', base), ('=', middle), _] => {
                (first, between(first, base)?, Some(between(base, middle)?), middle)
            }
            _ => return None,
        };
        let (whole, theirs) = (Span::new(first.start, span.end), between(middle, span)?);
        conflicts.push(Conflict { span: whole, markers: [first, middle, span], ours, base, theirs });
        open.clear();
    }
    open.is_empty().then_some(conflicts)
}

fn side(text: &str, span: Span) -> Option<Side> {
    let model = ifc::read(text[span].to_owned(), Purpose::Reading);
    let view = View::new(&model);
    let mut records: Vec<Version> = Vec::new();
    for place in model.places_in(model.all()) {
        let statement = model.statement(place);
        let name = match statement.role {
            _ if statement.health != Health::Whole => return None,
            Role::Instance | Role::Complex => Name::Id(statement.id),
            Role::Keyword => Name::Header(model.keyword(place).to_ascii_uppercase()),
            _ => return None,
        };
        let own = model.span(place).shifted(span.start);
        let line_end = trailer_end(&text[..span.end], own.end);
        let values = Vec::from_iter(model.record(&view, place).value_spans().iter().map(|it| it.shifted(own.start)));
        let first_string = values.first().map(|&first| text[first].trim_matches('\''));
        records.push(Version {
            name,
            span: own,
            lines: Span::new(records.last().map_or(span.start, |last| last.lines.end), line_end),
            entity: statement.entity,
            global_id: first_string.filter(|text| guid::is_valid(text)).map(str::to_owned),
            values,
            references: model.references(place).map(|(id, at)| (id, at.shifted(span.start))).collect(),
        });
    }
    let has_open_comment = Lexer::new(&text[span], 0).any(|token| token.kind == Kind::UnclosedComment);
    (!has_open_comment).then_some(Side { span, records })
}
