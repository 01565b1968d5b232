//! Completion of the value that an attribute takes.

use super::matching::closeness;
use super::references::references;
use super::{Item, ItemKind, Request, standard};
use crate::edits::defaults::Setting;
use crate::ide::cursor::{Callee, Slot};
use crate::ide::templates::Template;
use crate::ifc::{media_types, representations, usual};
use crate::model::View;
use crate::schema::{SCHEMAS, Type, TypeName, names::*};
use crate::syntax::{Kind, dates::Form, guid};

pub(super) fn at_value(request: &Request, slot: Slot) -> Vec<Item> {
    let kind = request.cursor.word.map(|word| word.0.kind);
    let is_string = matches!(kind, Some(Kind::String | Kind::UnclosedString));
    let is_open = matches!(kind, None | Some(Kind::Dollar | Kind::Star | Kind::Keyword));
    let is_reference = request.typed.starts_with('#') || kind == Some(Kind::Id);
    let attribute = slot.attribute().filter(|_| slot.depth == 0);
    if attribute.is_some_and(|attribute| attribute.derived) {
        return vec![Item::new(ItemKind::Value, "*", "derived")];
    }
    let mut items = if is_string || is_open { standard::values(request, slot) } else { Vec::new() };
    match (slot.callee, slot.ty) {
        (Callee::Header(header), _) => match header.fields.get(slot.index).map(|field| field.name) {
            Some("schema_identifiers") => {
                items.extend(request.document.model.own_schemas.iter().map(|it| string(it.name, "your own schema")));
                items.extend(SCHEMAS.iter().map(|schema| string(schema.name, "IFC release")));
            }
            Some("time_stamp") => items.extend(now(Form::DateTime)),
            _ => {}
        },
        (_, Some(ty)) if is_string => items.extend(strings(request, slot, ty)),
        (_, Some(ty)) if request.typed.starts_with('.') || kind == Some(Kind::Enumeration) => {
            items.extend(enumeration(ty));
        }
        (_, Some(ty)) if is_open && !is_reference => {
            items
                .extend([strings(request, slot, ty), enumeration(ty), typed_values(request, ty)].into_iter().flatten());
        }
        _ => {}
    }
    items.retain(|item| closeness(&item.name, &request.typed).is_some());
    items.sort_by_cached_key(|item| closeness(&item.name, &request.typed));
    if let Some(ty) = slot.ty.filter(|_| is_open || is_reference) {
        items.extend(any_references(request, slot, ty));
    }
    if request.typed.is_empty() && kind != Some(Kind::Dollar) && attribute.is_some_and(|attribute| attribute.optional) {
        items.insert(items.len().min(super::MAX_ITEMS / 2), Item::new(ItemKind::Value, "$", "unset"));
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

fn enumeration(ty: &'static Type) -> Vec<Item> {
    let item = |&value: &&'static str| {
        let name = match (ty.base(), value) {
            (Type::Enumeration { .. }, _) => value,
            (_, "T") => "true",
            (_, "F") => "false",
            _ => "unknown",
        };
        let item = Item::new(ItemKind::Enumeration, format!(".{value}."), ty.to_string());
        Item { name: name.to_owned(), explanation: ty.explain_value(value).map(str::to_owned), ..item }
    };
    ty.values().iter().map(item).collect()
}

fn typed_values(request: &Request, ty: &'static Type) -> Vec<Item> {
    let (Type::Select { types, .. }, model) = (ty, &request.document.model) else { return Vec::new() };
    let is_word = request.typed.starts_with(char::is_alphabetic);
    let has_parenthesis = is_word && model.byte(request.span.end) == Some(b'(');
    let setting = Setting::of(&View::new(model));
    let mut names = types.to_vec();
    names.sort_by_key(|name| usual::VALUE_TYPES.iter().position(|usual| usual == name).unwrap_or(usize::MAX));
    let item = |name: TypeName| {
        let (inner, start) = (model.schema?.named_type(name)?, Template::default().text(name.keyword()));
        let insert = if has_parenthesis { start } else { start.text("(").value(inner, "text", setting).text(")") };
        Some(Item { insert, ..Item::new(ItemKind::Value, name.keyword(), inner.base().to_string()) })
    };
    let mut items = Vec::from_iter(names.into_iter().filter_map(item));
    if is_word && !has_parenthesis && types.contains(&IfcBoolean) {
        for (name, text) in [("true", "IFCBOOLEAN(.T.)"), ("false", "IFCBOOLEAN(.F.)")] {
            items.push(Item { name: name.to_owned(), ..Item::new(ItemKind::Value, text, name) });
        }
    }
    items
}
