//! Completion from the standard property sets: their names, their properties, and those properties' values.

use super::matching::{closeness, holds};
use super::{Completions, Item, ItemKind, MAX_ITEMS, Request};
use crate::edits::properties::initial_value;
use crate::ide::cursor::Slot;
use crate::ide::templates::Template;
use crate::ifc::properties;
use crate::model::{EntitySet, Instance, Model, Place, View};
use crate::schema::{Schema, StandardProperty, StandardSet, TypeName, names::*};
use crate::syntax::{Kind, Lexer, strings};
use crate::text::Span;
use foldhash::HashSet;

/// The items for the Name of a set, property or quantity. `None` anywhere else.
pub(super) fn names(request: &Request) -> Option<Completions> {
    let (slot, place) = (request.cursor.slot()?, request.cursor.place?);
    let (model, entity) = (&request.document.model, slot.entity()?.name);
    let kind = request.cursor.word.map(|word| word.0.kind);
    if slot.attribute()?.name != Name
        || !matches!(kind, None | Some(Kind::String | Kind::UnclosedString | Kind::Dollar | Kind::Keyword))
    {
        return None;
    }
    let view = View::new(model);
    let typed = &request.typed;
    let (items, span) = if matches!(entity, IfcPropertySet | IfcElementQuantity) {
        (set_names(model, &view, place, entity, typed), request.span)
    } else if view.schema.is_a(entity, IfcSimpleProperty) || view.schema.is_a(entity, IfcPhysicalSimpleQuantity) {
        property_names(request, &view, place, entity, typed)
    } else {
        return None;
    };
    Some(Completions { span, ..request.answer(items) })
}

/// The object that has the set, or else the one that stands nearest to it.
pub(super) fn object_of<'a>(model: &Model, view: &'a View<'a>, set: Place) -> Option<Instance<'a>> {
    let user = model.users(model.statement(set).id, 1).first().and_then(|&place| view.at(place));
    let owner = user
        .and_then(|user| if user.is(IfcTypeObject) { Some(user) } else { user.get(RelatedObjects).instances().next() });
    owner.or_else(|| {
        let products: EntitySet = view.schema.family(IfcProduct).iter().map(|entity| entity.name).collect();
        view.at(model.places_near(products, model.span(set).start).next()?)
    })
}

fn set_names<'a>(model: &Model, view: &'a View<'a>, place: Place, entity: TypeName, typed: &str) -> Vec<Item> {
    let object = object_of(model, view, place);
    let matches =
        |set: &&StandardSet| set.holds_quantities() == (entity == IfcElementQuantity) && holds(set.name, typed);
    let mut sets = Vec::from_iter(view.schema.standard_sets().iter().filter(matches));
    sets.sort_by_cached_key(|set| {
        let applies = object.is_some_and(|object| properties::applies(set, object));
        let is_its_own = object.is_some_and(|object| set.applies_to.iter().any(|scope| scope.0 == object.entity.name));
        (closeness(set.name, typed), !applies, !is_its_own, !set.name.ends_with("Common"), set.name.len())
    });
    let item = |set: &StandardSet| {
        let scopes = crate::text::words::join(set.applies_to.iter().map(|scope| scope.0), "and");
        Item::new(ItemKind::Value, strings::quote(set.name), format!("for {scopes}"))
    };
    sets.into_iter().take(MAX_ITEMS).map(item).collect()
}

/// The standard sets that a property stands in. If it is in no set yet, the nearest set and then all others.
fn standard_sets<'a>(model: &Model, view: &'a View<'a>, property: Place) -> Vec<&'static StandardSet> {
    let listing = properties::sets_listing(model, view, model.statement(property).id);
    if !listing.is_empty() {
        return listing.into_iter().filter_map(properties::standard_set).collect();
    }
    let mut near =
        model.places_near(EntitySet::from_iter([IfcPropertySet, IfcElementQuantity]), model.span(property).start);
    let nearest = near.next().and_then(|place| properties::standard_set(view.at(place)?));
    let mut all = Vec::from_iter(view.schema.standard_sets());
    let object = object_of(model, view, property);
    all.sort_by_cached_key(|set| {
        (!object.is_some_and(|it| properties::applies(set, it)), !set.name.ends_with("Common"))
    });
    nearest.into_iter().chain(all).collect()
}

/// What follows a property's name, and how an item goes on from there.
enum Rest {
    /// The record ends within the name.
    Missing,
    /// The record's closing parenthesis, which editors add by themselves.
    Closed,
    /// An unset description and value, of this length.
    Unset(usize),
    Written,
}

fn rest_after_name(request: &Request) -> Rest {
    let (document, end) = (request.document, request.span.end);
    let line_end = document.text.line(document.text.line_of(end)).end;
    let rest = String::from_iter((end..line_end).take(16).filter_map(|at| document.model.byte(at)).map(char::from));
    let kinds = Vec::from_iter(Lexer::new(&rest, 0).take(4));
    match kinds[..] {
        [] => Rest::Missing,
        [first, ..] if first.kind == Kind::Close => Rest::Closed,
        [a, b, c, d] if [a, b, c, d].map(|it| it.kind) == [Kind::Comma, Kind::Dollar, Kind::Comma, Kind::Dollar] => {
            Rest::Unset(d.end)
        }
        _ => Rest::Written,
    }
}

fn property_names<'a>(
    request: &Request,
    view: &'a View<'a>,
    place: Place,
    entity: TypeName,
    typed: &str,
) -> (Vec<Item>, Span) {
    let takes_value = matches!(entity, IfcPropertySingleValue | IfcPropertyEnumeratedValue);
    let rest = if takes_value { rest_after_name(request) } else { Rest::Written };
    let mut seen = HashSet::default();
    let mut items = Vec::new();
    for set in standard_sets(&request.document.model, view, place) {
        // Exporters write enumerated properties as single values too.
        let fits = |property: &StandardProperty| {
            property.entity == Some(entity) || entity == IfcPropertySingleValue && !property.values.is_empty()
        };
        for property in set.properties.iter().filter(|it| fits(it) && holds(it.name, typed)) {
            if !seen.insert(property.name) {
                continue;
            }
            let detail = property.value_type.map_or(set.name.to_owned(), |ty| format!("{ty} in {}", set.name));
            let item = Item::new(ItemKind::Value, strings::quote(property.name), detail);
            let is_list = entity == IfcPropertyEnumeratedValue;
            let with_value =
                || typed_value(Template::default().text(&item.label).text(",$,"), view.schema, property, is_list);
            items.push(match rest {
                Rest::Missing => Item { insert: with_value().text(",$);"), ..item },
                Rest::Closed => Item { insert: with_value().text(",$"), ..item },
                Rest::Unset(_) => Item { insert: with_value(), ..item },
                Rest::Written => item,
            });
        }
    }
    if !typed.trim_matches(['\'', '$']).is_empty() {
        items.sort_by_key(|item| item.label.len());
    }
    let extra = if let Rest::Unset(length) = rest { length } else { 0 };
    (items, Span::new(request.span.start, request.span.end + extra))
}

/// `IFCLABEL('...')` with a stop on the value.
fn typed_value(start: Template, schema: &Schema, property: &StandardProperty, is_list: bool) -> Template {
    let value = initial_value(schema, property);
    let Some((keyword, inner)) = value.strip_suffix(')').and_then(|rest| rest.split_once('(')) else {
        return start.stop(&value);
    };
    let (open, close) = if is_list { ("(", ")") } else { ("", "") };
    let quote = if inner.starts_with('\'') { "'" } else { "" };
    start.text(&format!("{open}{keyword}({quote}")).stop(inner.trim_matches('\'')).text(&format!("{quote}){close}"))
}

/// The type or the enumeration values of the standard property whose value the cursor is in.
pub(super) fn values(request: &Request, slot: Slot) -> Vec<Item> {
    let model = &request.document.model;
    let is_value = slot.attribute().is_some_and(|attribute| matches!(attribute.name, NominalValue | EnumerationValues));
    let (Some(place), Some(ty), true) = (request.cursor.place, slot.ty, is_value) else { return Vec::new() };
    let (text, view) = (model.statement_text(place), View::new(model));
    let name = Lexer::new(text, 0).find(|token| token.kind == Kind::String);
    let name = name.map(|token| strings::decode(&text[token.start + 1..token.end - 1])).unwrap_or_default();
    let Some(property) = standard_sets(model, &view, place).into_iter().find_map(|set| set.property(&name)) else {
        return Vec::new();
    };
    let is_list = ty.element().is_some();
    let is_inside_type = !is_list && ty.name() != Some(IfcValue);
    let is_string = request.typed.starts_with('\'');
    if is_string && !is_inside_type {
        return Vec::new();
    }
    if property.values.is_empty() && !is_inside_type && request.typed.trim_matches('$').is_empty() {
        let insert = typed_value(Template::default(), view.schema, property, is_list);
        return vec![Item {
            insert,
            ..Item::new(ItemKind::Value, initial_value(view.schema, property), "the standard type")
        }];
    }
    let keyword = property.value_type.unwrap_or(IfcLabel).keyword();
    let item = |value: &&str| {
        let quoted = strings::quote(value);
        let text = match (is_inside_type, is_list) {
            (true, _) => quoted,
            (false, false) => format!("{keyword}({quoted})"),
            (false, true) => format!("({keyword}({quoted}))"),
        };
        Item { name: (*value).to_owned(), ..Item::new(ItemKind::Enumeration, text, "a standard value") }
    };
    property.values.iter().map(item).collect()
}
