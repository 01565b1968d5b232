//! Completion of the value that an attribute takes.

use super::records::closeness;
use super::references::references;
use super::{Item, ItemKind, Request, standard};
use crate::ide::cursor::{Callee, Slot};
use crate::ide::templates::Template;
use crate::ifc::{media_types, representations, usual};
use crate::schema::{SCHEMAS, Type, TypeName, names::*};
use crate::syntax::{Kind, dates::Form, guid};

pub(super) fn at_value(request: &Request, slot: Slot) -> Vec<Item> {
    let kind = request.cursor.word.map(|word| word.0.kind);
    let is_string = matches!(kind, Some(Kind::String | Kind::UnclosedString));
    let is_open = matches!(kind, None | Some(Kind::Dollar | Kind::Star | Kind::Keyword));
    let mut items = match (slot.callee, slot.ty) {
        (Callee::Header(header), _) => match header.fields.get(slot.index).map(|field| field.name) {
            Some("schema_identifiers") => SCHEMAS.iter().map(|schema| string(schema.name, "IFC release")).collect(),
            Some("time_stamp") => now(Form::DateTime),
            _ => Vec::new(),
        },
        _ if slot.depth == 0 && slot.attribute().is_some_and(|attribute| attribute.derived) => {
            vec![Item::new(ItemKind::Value, "*", "derived")]
        }
        (_, Some(ty)) if is_string => strings(request, slot, ty),
        (_, Some(ty)) if request.typed.starts_with('#') || kind == Some(Kind::Id) => any_references(request, slot, ty),
        (_, Some(ty)) if request.typed.starts_with('.') || kind == Some(Kind::Enumeration) => enumeration(request, ty),
        (_, Some(ty)) if is_open => {
            let bare = Request {
                typed: if kind == Some(Kind::Keyword) { request.typed.clone() } else { String::new() },
                cursor: request.cursor,
                ..*request
            };
            [
                strings(request, slot, ty),
                enumeration(&bare, ty),
                typed_values(&bare, ty),
                any_references(&bare, slot, ty),
            ]
            .into_iter()
            .flatten()
            .collect()
        }
        _ => Vec::new(),
    };
    if is_string || is_open {
        items.splice(0..0, standard::values(request, slot));
    }
    if kind.is_none()
        && slot.depth == 0
        && slot.attribute().is_some_and(|attribute| attribute.optional && !attribute.derived)
    {
        items.insert(items.len().min(super::MAX_ITEMS - 1), Item::new(ItemKind::Value, "$", "unset"));
    }
    // The editor must not hold the placeholder that is being replaced against the items.
    if matches!(kind, Some(Kind::Dollar | Kind::Star)) {
        items.iter_mut().for_each(|item| item.filter.insert_str(0, &request.typed));
    }
    items
}

fn any_references(request: &Request, slot: Slot, ty: &'static Type) -> Vec<Item> {
    let target = ty.element().unwrap_or(ty);
    if target.entities().is_empty() { Vec::new() } else { references(request, slot, target, ty.element().is_some()) }
}

fn string(text: &str, detail: &str) -> Item {
    Item::new(ItemKind::Value, format!("'{text}'"), detail)
}

fn now(form: Form) -> Vec<Item> {
    form.now().map(|now| string(&now, if form == Form::Date { "today" } else { "now" })).into_iter().collect()
}

fn strings(request: &Request, slot: Slot, ty: &'static Type) -> Vec<Item> {
    let schema = request.document.model.schema_or_default();
    let usual = |words: &[&str]| words.iter().map(|word| string(word, "a standard word")).collect();
    let is_shape = slot.entity().is_some_and(|entity| entity.name == IfcShapeRepresentation);
    let media_types = media_types::USUAL
        .iter()
        .filter_map(|&(extension, media_type)| Some((extension, media_type, media_type.split_once('/')?)));
    match (slot.attribute().map(|attribute| attribute.name), ty.name().and_then(Form::of)) {
        _ if !matches!(ty.base(), Type::String { .. }) => Vec::new(),
        (_, Some(form)) => now(form),
        (Some(GlobalId), _) => vec![string(&guid::fresh(), "a new GlobalId")],
        (Some(RepresentationIdentifier | ContextIdentifier), _) => usual(representations::identifiers(schema)),
        (Some(RepresentationType), _) if is_shape => usual(representations::shape_types(schema)),
        (Some(ContextType), _) => usual(&["Model", "Plan"]),
        (Some(ElectronicFormat), _) => media_types.map(|(extension, whole, _)| string(whole, extension)).collect(),
        (Some(MimeContentType), _) => {
            ["application", "image", "text"].map(|main| string(main, "main media type")).into()
        }
        (Some(MimeSubtype), _) => media_types.map(|(extension, _, (_, sub))| string(sub, extension)).collect(),
        _ => Vec::new(),
    }
}

fn enumeration(request: &Request, ty: &'static Type) -> Vec<Item> {
    let typed = request.typed.trim_start_matches('.').to_ascii_uppercase();
    let item = |value: &&'static str| {
        let mut item = Item::new(ItemKind::Enumeration, format!(".{value}."), ty.to_string());
        item.explanation = ty.explain_value(value).map(str::to_owned);
        if request.typed.starts_with('.') { item } else { Item { filter: value.to_string(), ..item } }
    };
    let mut values = ty.values().to_vec();
    values.sort_by_key(|value| !value.starts_with(&typed));
    values.iter().map(item).collect()
}

fn typed_values(request: &Request, ty: &'static Type) -> Vec<Item> {
    let (Type::Select { types, .. }, model) = (ty, &request.document.model) else { return Vec::new() };
    let typed = request.typed.to_ascii_uppercase();
    let mut names = types.to_vec();
    names.sort_by_key(|name| {
        (
            closeness(name.keyword(), &typed).unwrap_or(u8::MAX),
            usual::VALUE_TYPES.iter().position(|usual| usual == name).unwrap_or(usize::MAX),
        )
    });
    let item = |name: TypeName| {
        let (inner, start) = (model.schema?.named_type(name)?, Template::default().text(name.keyword()));
        let has_parenthesis = !request.typed.is_empty() && model.byte(request.span.end) == Some(b'(');
        let insert = if has_parenthesis { start } else { start.text("(").value(inner, "text").text(")") };
        Some(Item { insert, ..Item::new(ItemKind::Value, name.keyword(), inner.base().to_string()) })
    };
    names.into_iter().filter_map(item).collect()
}
