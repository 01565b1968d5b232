//! Completion.

mod codes;
mod matching;
mod new_records;
mod records;
mod references;
mod required;
mod standard;
#[cfg(test)]
mod tests;
mod values;

use super::Document;
use super::cursor::{Cursor, Site};
use super::templates::Template;
use crate::checks::Registry;
use crate::edits::Draft;
use crate::model::Place;
use crate::syntax::Kind;
use crate::text::{Edit, Span};
use matching::{Closeness, closeness};

const MAX_ITEMS: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemKind {
    Id,
    Entity,
    Reference,
    Enumeration,
    Value,
    File,
}

pub struct Item {
    pub label: String,
    /// Shown beside the label.
    pub detail: String,
    /// What it means.
    pub explanation: Option<String>,
    pub kind: ItemKind,
    pub insert: Template,
    /// What people type to get it.
    name: String,
    /// New records that the item needs, elsewhere in the file.
    pub additions: Vec<Edit>,
}

impl Item {
    fn new(kind: ItemKind, label: impl Into<String>, detail: impl Into<String>) -> Item {
        let label = label.into();
        let (insert, name) = (Template::default().text(&label), label.clone());
        Item { kind, detail: detail.into(), explanation: None, insert, name, label, additions: Vec::new() }
    }
}

/// The items come best first.
pub struct Completions {
    /// What an item replaces. It lies on the cursor's line and holds the cursor.
    pub span: Span,
    pub items: Vec<Item>,
    /// The part of `span` before the cursor. The items answer it, so the list holds for no other text.
    pub typed: String,
}

struct Request<'a> {
    document: &'a Document,
    cursor: Cursor<'a>,
    span: Span,
    /// The part of `span` before the cursor.
    typed: String,
}

pub fn completions(document: &Document, offset: usize, registry: &Registry) -> Completions {
    let line = document.text.line(document.text.line_of(offset));
    let (cursor, word) = reference_by_name(document, line, offset).unwrap_or_else(|| {
        let cursor = Cursor::at(document, offset);
        let word = cursor.word.map_or(Span::empty(offset), |(token, _)| match token.kind {
            Kind::UnclosedString => Span::new(token.start, offset),
            _ => token.span(),
        });
        (cursor, word)
    });
    let span = Span::new(word.start.max(line.start).min(offset), word.end.min(line.end).max(offset));
    let request = Request { document, cursor, span, typed: document.model.text(Span::new(span.start, offset)) };
    if span != word {
        return request.answer(Vec::new());
    }
    let mut completions = standard::names(&request).unwrap_or_else(|| request.answer(by_site(&request)));
    codes::add(&request, &registry.libraries, &mut completions);
    if !registry.specifications().is_empty() {
        required::promote(&request, registry.specifications(), &mut completions);
    }
    // The exact name comes first and then those that start so. Apart from that, each source knows its own order best.
    let rank = |item: &Item| closeness(&item.name, &request.typed).unwrap_or(Closeness::Within).min(Closeness::Within);
    completions.items.sort_by_cached_key(rank);
    completions.items.truncate(MAX_ITEMS);
    let new = new_records::items(&request);
    completions.items.truncate(MAX_ITEMS - new.len());
    completions.items.extend(new);
    completions
}

impl Request<'_> {
    fn answer(&self, items: Vec<Item>) -> Completions {
        Completions { span: self.span, items, typed: self.typed.clone() }
    }
}

/// What `write` gives, and the edits that put its records before the statement.
fn with_records<T>(base: &Draft, place: Place, write: impl FnOnce(&mut Draft) -> T) -> Option<(T, Vec<Edit>)> {
    let mut draft = base.fresh();
    let written = write(&mut draft);
    draft.insert_records_before(place);
    Some((written, draft.finish().ok()?))
}

/// A reference that is being typed as a number, Tag or GlobalId. `#OM-0.1` is one word here, and several tokens.
fn reference_by_name(document: &Document, line: Span, offset: usize) -> Option<(Cursor<'_>, Span)> {
    const MAX_LENGTH: usize = 256;
    let ends_word = |at: &usize| {
        document.model.byte(*at).is_none_or(|byte| byte.is_ascii_whitespace() || b"#,();='*".contains(&byte))
    };
    let start = (line.start..offset).rev().take(MAX_LENGTH).find(ends_word)?;
    if document.model.byte(start) != Some(b'#') {
        return None;
    }
    let mut end = (offset..=line.end).take(MAX_LENGTH).find(ends_word)?;
    if end > offset && document.model.byte(end) == Some(b'*') {
        // The slash is a comment's.
        end -= 1;
    }
    let cursor = Cursor::at(document, start + 1);
    let starts_here = cursor.word.is_some_and(|(token, _)| token.start == start);
    if starts_here && cursor.slot().is_some() { Some((cursor, Span::new(start, end))) } else { None }
}

fn by_site(request: &Request) -> Vec<Item> {
    match request.cursor.site {
        Site::Start => records::at_start(request),
        Site::Entity => records::entities(request, ""),
        Site::Value(slot) => values::at_value(request, slot),
        Site::OwnId | Site::Elsewhere => Vec::new(),
    }
}
