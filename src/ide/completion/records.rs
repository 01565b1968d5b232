//! Completion at the start of a record: the id, the entity, or a whole file.

use super::matching::closeness;
use super::{Item, ItemKind, MAX_ITEMS, Request};
use crate::edits::defaults::Setting;
use crate::ide::templates::{Template, new_file};
use crate::ifc::register::is_resource;
use crate::model::View;
use crate::schema::{Entity, Release};
use crate::syntax::{Kind, Lexer};

/// In a large file, only this many of the best items have their references filled in.
const FILLED_IN: usize = 5;

pub(super) fn at_start(request: &Request) -> Vec<Item> {
    let model = &request.document.model;
    let is_empty = model.len() < 100 && model.text(model.all()).trim() == model.text(request.span);
    if is_empty {
        let item = |release: Release| {
            let (schema, line_break) = (release.schema(), model.line_break());
            let item = Item::new(ItemKind::File, format!("ISO-10303-21 {}", schema.name), "a new model with a storey");
            Item { insert: new_file(schema, line_break), ..item }
        };
        let all = [Release::Ifc4, Release::Ifc4x3, Release::Ifc2x3].map(item).into_iter();
        return all.filter(|item| closeness(&item.label, &request.typed).is_some()).collect();
    }
    let last_keyword = model.frame().take_while(|&place| model.span(place).start < request.span.start).last();
    if !last_keyword.is_some_and(|place| model.keyword(place).eq_ignore_ascii_case("DATA")) {
        return Vec::new();
    }
    let id = format!("#{}=", request.document.next_id());
    match request.cursor.word.map(|word| word.0.kind) {
        Some(Kind::Keyword) if model.byte(request.span.end) == Some(b';') => Vec::new(),
        Some(Kind::Keyword) => entities(request, &id),
        _ if request.typed.is_empty() || request.typed.starts_with('#') => {
            vec![Item::new(ItemKind::Id, id, "the next free id")]
        }
        _ => Vec::new(),
    }
}

/// `id` goes before the entity, for a record that has none yet.
pub(super) fn entities(request: &Request, id: &str) -> Vec<Item> {
    let (model, typed) = (&request.document.model, request.typed.to_ascii_uppercase());
    let next =
        request.cursor.place.filter(|&place| model.span(place).touches(request.span.end)).map(|place| {
            Lexer::new(model.statement_text(place), request.span.end - model.span(place).start).token().kind
        });
    let concrete = model.schema_or_default().entities.iter().filter(|entity| !entity.is_abstract);
    let mut ranked: Vec<_> =
        concrete.filter_map(|entity| Some((closeness(entity.name.keyword(), &typed)?, entity))).collect();
    let is_central = |entity: &Entity| {
        typed.len() <= 3 && (is_resource(entity.name) || entity.name.as_str().starts_with("IfcRelAssociates"))
    };
    ranked
        .sort_by_key(|&(closeness, entity)| (closeness, !is_central(entity), entity.name.keyword().len(), entity.name));
    let view = View::new(model);
    let (schema, setting) = (view.schema, Setting::of(&view));
    let item = |(rank, (_, entity)): (usize, (_, &Entity))| {
        // Looking for the only fitting instance can take a walk over the file.
        let view = (rank < FILLED_IN || request.document.is_small()).then_some(&view);
        let start = Template::default().text(id);
        let insert = match next {
            Some(Kind::Open) => start.text(entity.name.keyword()),
            Some(Kind::Semicolon) => start.record(schema, entity, setting, view),
            _ => start.record(schema, entity, setting, view).text(";"),
        };
        let mut item = Item { insert, ..Item::new(ItemKind::Entity, entity.name.keyword(), entity.name.as_str()) };
        item.explanation = schema.explain_entity(entity.name);
        item
    };
    ranked.into_iter().take(MAX_ITEMS).enumerate().map(item).collect()
}
