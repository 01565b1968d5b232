//! Short descriptions of instances and values, for all features.

use super::markup::{Part, code, words};
use crate::ifc::{self, register};
use crate::model::{Instance, Model, Place, Value, View};
use crate::schema::names::*;
use crate::syntax::{Kind, Lexer, strings};
use crate::text::{Span, excerpt};

/// How many members of a list are shown, and how many are counted.
const SHOWN: usize = 6;
const COUNTED: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Group,
    Header,
    Spatial,
    Document,
    Code,
    Instance,
    /// No record, but a word about the list.
    Notice,
}

#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: String,
    pub detail: String,
    pub kind: SymbolKind,
    pub span: Span,
    /// Where the cursor goes.
    pub focus: Span,
    pub children: Vec<Symbol>,
}

/// The entity as the schema spells it, or else as it is written.
fn entity_name(model: &Model, place: Place) -> String {
    let text = model.statement_text(place);
    let written =
        || Lexer::new(text, 0).find(|token| token.kind == Kind::Keyword).map_or("", |token| &text[token.span()]);
    model.statement(place).entity.map_or_else(|| excerpt(written(), 60), |entity| entity.to_string())
}

/// What a person would call an instance, or for a point or direction what it holds.
pub fn label(it: Instance) -> Option<String> {
    if !it.is_any(&[IfcCartesianPoint, IfcDirection]) {
        return ifc::label(it);
    }
    let numbers = it.get_any(&[Coordinates, DirectionRatios]);
    numbers.exists()?;
    Some(excerpt(&decoded(numbers), 80))
}

pub fn symbol(model: &Model, place: Place) -> Symbol {
    let view = View::new(model);
    let instance = view.at(place);
    let identity = format!("#{} {}", model.statement(place).id, entity_name(model, place));
    let (name, detail) = instance.and_then(label).map_or((identity.clone(), String::new()), |label| (label, identity));
    let kind = match instance {
        Some(it) if it.is_any(&[IfcProject, IfcSpatialElement, IfcSpatialStructureElement]) => SymbolKind::Spatial,
        Some(it) if it.is_any(&[IfcClassification, IfcClassificationReference, IfcClassificationItem]) => {
            SymbolKind::Code
        }
        Some(it) if register::is_resource(it.entity.name) => SymbolKind::Document,
        _ => SymbolKind::Instance,
    };
    Symbol { name, detail, kind, span: model.span(place), focus: model.id_span(place), children: Vec::new() }
}

/// `#12 IfcWall` and its label.
pub fn mention(it: Instance) -> Vec<Part> {
    let label = label(it).map(|label| [words(" "), code(label)]);
    let link = Part::Instance(format!("{it} {}", it.entity.name), it.id());
    [link].into_iter().chain(label.into_iter().flatten()).collect()
}

/// `#12` and its label, or its entity if it has none.
pub fn brief_mention(it: Instance) -> Vec<Part> {
    let label = label(it).map_or(words(it.entity.name), |label| code(excerpt(&label, 50)));
    vec![Part::Instance(it.to_string(), it.id()), words(" "), label]
}

/// The first few items, and how many more there are.
pub fn listing<T>(items: impl IntoIterator<Item = T>, describe: impl Fn(T) -> Vec<Part>) -> Vec<Part> {
    let mut items = items.into_iter();
    let mut shown: Vec<Vec<Part>> = items.by_ref().take(SHOWN).map(describe).collect();
    match items.take(COUNTED).count() {
        0 => {}
        COUNTED => shown.push(vec![words(format!("and {COUNTED} or more others"))]),
        more => shown.push(vec![words(format!("and {more} more"))]),
    }
    shown.join(&words(", "))
}

/// A value on one line, with its strings decoded, cut short if it is long.
pub fn decoded(value: Value) -> String {
    const LENGTH: usize = 120;
    let (text, mut shown, mut depth) = (value.text_from_start(), String::new(), 0);
    for token in Lexer::new(text, 0).filter(|token| token.kind != Kind::Comment) {
        match token.kind {
            Kind::String => {
                shown += &format!("'{}'", excerpt(&strings::decode(&text[token.start + 1..token.end - 1]), LENGTH))
            }
            Kind::Comma => shown += ", ",
            _ => shown += &excerpt(&text[token.span()], LENGTH),
        }
        depth += i32::from(token.kind == Kind::Open) - i32::from(token.kind == Kind::Close);
        if depth == 0 && token.kind != Kind::Keyword || shown.len() > 4 * LENGTH {
            break;
        }
    }
    excerpt(&shown, LENGTH)
}

/// A value with its references spelt out. It is empty if the value is unset or derived.
pub fn value(value: Value) -> Vec<Part> {
    let one = |value: Value| match (value.instance(), value.first_byte()) {
        (Some(target), _) => mention(target),
        (None, Some(b'\'')) => vec![code(value.text().map_or_else(|| decoded(value), |text| excerpt(&text, 200)))],
        (None, _) => vec![code(decoded(value))],
    };
    match value.first_byte() {
        None | Some(b'$' | b'*') => Vec::new(),
        Some(b'(') if value.text_from_start()[1..].trim_start().starts_with('#') && value.items().is_some() => {
            listing(value.each(), one)
        }
        _ => one(value),
    }
}
