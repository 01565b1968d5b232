//! The names and values that a client's specifications ask for. They come before all others.

use super::standard::object_of;
use super::{Completions, Item, ItemKind, Request};
use crate::checks::ids::{Constraint, PropertyFacet, Specification};
use crate::ide::templates::Template;
use crate::ifc::properties;
use crate::model::{Instance, Place, View};
use crate::schema::{Entity, Type, names::*};
use crate::syntax::{Kind, Lexer, strings};
use crate::text::Span;
use std::sync::Arc;

/// Puts them first, keeping the item that the list has for one already.
pub(super) fn promote(request: &Request, specifications: &[Arc<Specification>], completions: &mut Completions) {
    // The items may also replace what follows the name, which a new one must then write again.
    let rest = request.document.model.text(Span::new(request.span.end, completions.span.end));
    let items = &mut completions.items;
    let view = View::new(&request.document.model);
    let typed = request.typed.trim_matches(['\'', '$', '.']).to_lowercase();
    let mut first: Vec<Item> = Vec::new();
    for (specification, text) in wanted(request, specifications, &view).unwrap_or_default() {
        let is_new = first.iter().all(|item| item.label != text);
        if !is_new || !text.to_lowercase().contains(&typed) || first.len() == super::MAX_ITEMS {
            continue;
        }
        let mut item = match items.iter().position(|item| item.label == text) {
            Some(position) => items.remove(position),
            None => {
                Item { insert: Template::default().text(&text).text(&rest), ..Item::new(ItemKind::Value, text, "") }
            }
        };
        item.detail = format!("for {}", crate::text::words::quoted(&specification.name));
        first.push(item);
    }
    items.splice(0..0, first);
    items.truncate(super::MAX_ITEMS);
}

type Wanted<'s> = Vec<(&'s Specification, String)>;

fn quoted_values(constraint: &Constraint) -> Vec<String> {
    constraint.values.iter().map(|value| strings::quote(value)).collect()
}

/// The record is half written, so the specifications are chosen by the object's entity alone.
fn wanted<'a, 's>(request: &Request, all: &'s [Arc<Specification>], view: &'a View<'a>) -> Option<Wanted<'s>> {
    let (slot, place) = (request.cursor.slot()?, request.cursor.place?);
    let (entity, attribute, model) = (slot.entity()?, slot.attribute()?.name, &request.document.model);
    let about = |entity: &'static Entity| all.iter().filter(move |it| it.may_apply(view.schema, entity));
    let is_set = matches!(entity.name, IfcPropertySet | IfcElementQuantity);
    let is_member = [IfcProperty, IfcPhysicalQuantity].iter().any(|&kind| view.schema.is_a(entity.name, kind));
    let mut wanted = Wanted::new();
    if !is_set && !is_member {
        for specification in about(entity) {
            let facets =
                specification.required_attributes().filter(|facet| facet.name.matches_text(attribute.as_str()));
            for value in facets.filter_map(|facet| facet.value.as_ref()).flat_map(|value| &value.values) {
                match slot.ty?.base() {
                    Type::String { .. } => wanted.push((specification, strings::quote(value))),
                    Type::Enumeration { values, .. } if values.contains(&value.as_str()) => {
                        wanted.push((specification, format!(".{value}.")));
                    }
                    _ => {}
                }
            }
        }
        return Some(wanted);
    }
    let set =
        if is_set { None } else { properties::sets_listing(model, view, model.statement(place).id).first().copied() };
    let object = object_of(model, view, set.map_or(place, |set| set.place))?;
    // What a type has, its occurrences have too.
    let occurrence = properties::occurrence_entity(object).and_then(|name| view.schema.entity(name));
    for specification in about(object.entity).chain(occurrence.into_iter().flat_map(about)) {
        for (_, facet) in specification.required_properties() {
            let is_in_set = set.is_none_or(|set| facet.set.matches_text(&properties::name(set)));
            let texts = match attribute {
                Name if is_set => quoted_values(&facet.set),
                Name if is_in_set => quoted_values(&facet.name),
                NominalValue | EnumerationValues if is_in_set => {
                    values(request, place, facet, object).unwrap_or_default()
                }
                _ => Vec::new(),
            };
            wanted.extend(texts.into_iter().map(|text| (&**specification, text)));
        }
    }
    Some(wanted)
}

fn values(request: &Request, place: Place, facet: &PropertyFacet, object: Instance) -> Option<Vec<String>> {
    let (text, ty) = (request.document.model.statement_text(place), request.cursor.slot()?.ty?);
    let name = Lexer::new(text, 0).find(|token| token.kind == Kind::String)?;
    if !facet.name.matches_text(&strings::decode(&text[name.start + 1..name.end - 1])) {
        return None;
    }
    match ty.base() {
        Type::String { .. } => facet.value.as_ref().map(quoted_values),
        _ if request.typed.starts_with('\'') => None,
        Type::Select { .. } => Some(facet.written_values(IfcLabel, object)),
        Type::Aggregate(_) => Some(facet.written_values(IfcLabel, object).iter().map(|it| format!("({it})")).collect()),
        _ => None,
    }
}
