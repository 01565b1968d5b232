//! What the header says of a model.

use crate::model::{Record, View};
use crate::syntax::{Elements, Kind, Lexer, strings};
use crate::text::Span;

/// The first readable statement of the header with this keyword.
pub fn statement<'a>(view: &'a View<'a>, keyword: &str) -> Option<Record<'a>> {
    let found = view.header().find(|record| record.text[record.head()].eq_ignore_ascii_case(keyword));
    found.filter(|record| record.statement.is_readable())
}

/// The span of a statement's value, counted from 0, and the strings in it.
pub fn field(record: Record, position: usize) -> Option<(Span, Vec<String>)> {
    let open = Lexer::new(record.text, 0).find(|token| token.kind == Kind::Open)?;
    let span = Elements::new(record.text, open.start).nth(position)?;
    let tokens = Lexer::new(&record.text[..span.end], span.start).filter(|token| token.kind == Kind::String);
    Some((
        span,
        tokens.map(|token| strings::decode(&record.text[token.start + 1..token.end - 1]).into_owned()).collect(),
    ))
}

/// The names in `ViewDefinition [A, B]`.
pub fn view_definitions(view: &View) -> Vec<String> {
    let description = statement(view, "FILE_DESCRIPTION").and_then(|record| field(record, 0));
    let text = description.map_or(String::new(), |(_, strings)| strings.join(" "));
    let lists = text.split("ViewDefinition").skip(1).filter_map(|rest| rest.trim_start().strip_prefix('['));
    let names = lists.filter_map(|list| list.split_once(']')).flat_map(|(list, _)| list.split(','));
    names.map(str::trim).filter(|name| !name.is_empty()).map(str::to_owned).collect()
}
