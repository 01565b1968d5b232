//! The records of a model, split into their values.

use crate::model::{Model, Place, Record, View};
use crate::schema::{AttrName, Entity};
use crate::syntax::{Kind, Lexer, Role, strings};
use foldhash::HashSet;
use serde::Serialize;
use std::borrow::Cow;
use std::collections::BTreeMap;

#[derive(Serialize)]
pub struct Records {
    /// The names of the attributes of each entity that occurs.
    layouts: BTreeMap<String, Vec<&'static str>>,
    /// A line of JSON for each, `[id, entity, values, references]`. As one string it passes cheaply between threads.
    records: String,
}

/// Of two records with one id, the first counts.
pub fn places(model: &Model) -> impl Iterator<Item = Place> {
    let is_first = |&place: &Place| {
        let statement = model.statement(place);
        statement.defines_id() && model.definition(statement.id) == Some(place)
    };
    model.block_ids().iter().flat_map(|&block| model.places(block)).filter(is_first)
}

/// Where FILE_SCHEMA is wrong too, since shapes are much the same in all releases.
pub fn entity(record: Record) -> Option<&'static Entity> {
    record.view.schema.entity(record.statement.entity?)
}

/// The text of an attribute, also in a record that has too few values or too many.
pub fn value<'a>(record: Record<'a>, name: AttrName) -> Option<&'a str> {
    let start = *record.value_starts().get(entity(record)?.position(name)?)? as usize;
    Some(&record.text[start..crate::syntax::value_end(record.text, start)])
}

impl Records {
    pub fn of(view: &View, left_out: &HashSet<u64>) -> Records {
        let model = view.whole_file();
        let (mut layouts, mut records) = (BTreeMap::new(), String::new());
        for record in places(model).map(|place| model.record(view, place)) {
            let Some(name) = record.statement.entity.filter(|_| !left_out.contains(&record.statement.id)) else {
                continue;
            };
            if !record.statement.is_readable() || record.statement.role == Role::Complex && record.instance().is_none()
            {
                continue;
            }
            let keyword = name.keyword();
            if !layouts.contains_key(keyword) {
                let attributes = entity(record).map_or(&[][..], |entity| entity.attributes);
                layouts.insert(keyword.to_string(), attributes.iter().map(|it| it.name.as_str()).collect());
            }
            let values = Vec::from_iter(record.value_spans().into_iter().map(|span| plainly_spelt(&record.text[span])));
            let references = Vec::from_iter(model.references(record.place).map(|(id, _)| id));
            records += &serde_json::to_string(&(record.statement.id, keyword, values, references)).unwrap_or_default();
            records.push('\n');
        }
        Records { layouts, records }
    }
}

/// Without spaces and comments, with keywords in upper case, and with strings in the usual escapes.
fn plainly_spelt(value: &str) -> Cow<'_, str> {
    if value.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit() || b"#$*(),.+-_".contains(&byte)) {
        return value.into();
    }
    let spelt = |token: crate::syntax::Token| match (token.kind, &value[token.span()]) {
        (Kind::Comment, _) => String::new(),
        (Kind::String, text) => strings::quote(&strings::decode(&text[1..text.len() - 1])),
        (_, text) => text.to_ascii_uppercase(),
    };
    Lexer::new(value, 0).map(spelt).collect()
}
