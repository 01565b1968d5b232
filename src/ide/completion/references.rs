//! Completion of references: the instances of a fitting type, the nearest first.

use super::{Item, ItemKind, MAX_ITEMS, Request};
use crate::ide::cursor::Slot;
use crate::ide::describe::label;
use crate::ide::templates::Template;
use crate::ifc::register;
use crate::model::{EntitySet, Instance, Place, Value, View};
use crate::schema::{Entity, Type, names::*};
use crate::syntax::{Elements, parse_id};
use crate::text::starts_ignoring_case;
use foldhash::HashSet;

const MIN_DIGITS: usize = 3;

/// `needs_list` is true where a list belongs but its parenthesis is not typed yet.
pub(super) fn references(request: &Request, slot: Slot, ty: &'static Type, needs_list: bool) -> Vec<Item> {
    let (model, query) = (&request.document.model, request.typed.trim_start_matches('#').to_lowercase());
    let view = View::new(model);
    let is_by_name = !query.bytes().all(|byte| byte.is_ascii_digit());
    let is_named = |entity: &Entity| entity.name.as_str().to_lowercase().contains(&query);
    let can_match =
        |entity: &&Entity| !is_by_name || is_named(entity) || !view.schema.is_a(entity.name, IfcRepresentationItem);
    let set: EntitySet = view.schema.concrete(ty).filter(can_match).map(|entity| entity.name).collect();

    let taken = taken(request, slot);
    let matches = |it: &Instance| match is_by_name {
        true => {
            is_named(it.entity)
                || label(*it).is_some_and(|label| label.to_lowercase().contains(&query))
                || has_number(*it, &query)
        }
        false => it.id().to_string().starts_with(&query),
    };
    // Digits may also be a code or a Tag. One or two would be the start of too many Tags to tell.
    let may_have_number = |entity: &&Entity| {
        let has_tag = query.len() >= MIN_DIGITS && view.schema.is_a(entity.name, IfcRoot);
        !is_by_name && !query.is_empty() && (register::is_resource(entity.name) || has_tag)
    };
    let numbered: EntitySet = view.schema.concrete(ty).filter(may_have_number).map(|entity| entity.name).collect();
    let by_number = model.places_near(numbered, request.span.start).filter_map(|place| view.at(place));
    let by_number = by_number.filter(|&it| has_number(it, &query) && !matches(&it));
    let candidates: Box<dyn Iterator<Item = Place>> = match query.parse::<u64>() {
        // Few ids start with a long number, so they are looked up rather than searched for.
        Ok(start)
            if !query.starts_with('0') && model.blocks().all(|(_, block)| block.highest_defined() / start < 10_000) =>
        {
            let ranges = [1, 10, 100, 1000].into_iter().filter_map(move |scale: u64| {
                Some(start.checked_mul(scale)?..=start.checked_mul(scale)?.saturating_add(scale - 1))
            });
            let places = ranges.flatten().filter_map(|id| model.definition(id));
            Box::new(places.filter(|&place| model.statement(place).entity.is_some_and(|entity| set.contains(entity))))
        }
        _ => Box::new(model.places_near(set, request.span.start)),
    };
    let item = |it: Instance| {
        let name = label(it).map_or(String::new(), |label| format!(" · {label}"));
        let item = Item::new(ItemKind::Reference, it.to_string(), format!("{}{name}", it.entity.name));
        let filter = format!(
            "{}{it} {}",
            if is_by_name || !matches(&it) { format!("{} ", request.typed) } else { String::new() },
            item.detail
        );
        Item {
            filter,
            insert: Template::default().text(&if needs_list { format!("({it})") } else { it.to_string() }),
            ..item
        }
    };
    candidates
        .filter_map(|place| view.at(place))
        .filter(matches)
        .chain(by_number)
        .filter(|it| !taken.contains(&it.id()))
        .take(MAX_ITEMS + 1)
        .map(item)
        .collect()
}

/// Whether the number, code, Tag or GlobalId starts with a query in lower case.
fn has_number(it: Instance, query: &str) -> bool {
    let starts = |value: Value| value.text().is_some_and(|text| starts_ignoring_case(&text, query));
    starts(register::identification(it)) || starts(it.get(Tag)) || query.len() >= MIN_DIGITS && starts(it.get(GlobalId))
}

/// The record's own id, and the other members of the set that the cursor is in.
fn taken(request: &Request, slot: Slot) -> HashSet<u64> {
    let (model, mut taken) = (&request.document.model, HashSet::default());
    let Some(place) = request.cursor.place else { return taken };
    taken.insert(model.statement(place).id);
    let is_set = slot
        .attribute()
        .is_some_and(|attribute| matches!(attribute.ty.get().base(), Type::Aggregate(list) if list.unique));
    let (text, start) = (model.statement_text(place), model.span(place).start);
    if let Some(open) =
        text[..(request.span.start - start).min(text.len())].rfind('(').filter(|_| is_set && slot.depth == 1)
    {
        let others = Elements::new(text, open)
            .filter(|&member| text[member].starts_with('#') && member.start + start != request.span.start);
        taken.extend(others.map(|member| parse_id(&text[member])));
    }
    taken
}
