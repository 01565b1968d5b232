//! Completion of references: the instances of a fitting type, the nearest first.

use super::{Item, ItemKind, MAX_ITEMS, Request};
use crate::checks::new_errors::errors_of;
use crate::edits::header_lines;
use crate::ide::cursor::Slot;
use crate::ide::describe::label;
use crate::ide::templates::Template;
use crate::ifc::{self, register};
use crate::model::{EntitySet, Instance, NEVER, Place, Purpose, Value, View};
use crate::schema::{AttrName, Attribute, Entity, OwnSchemas, Schema, Type, names::*};
use crate::syntax::{Elements, parse_id};
use crate::text::starts_ignoring_case;
use foldhash::{HashMap, HashSet};

const MIN_DIGITS: usize = 3;

/// `needs_list` is true where a list belongs but its parenthesis is not typed yet.
pub(super) fn references(request: &Request, slot: Slot, ty: &'static Type, needs_list: bool) -> Vec<Item> {
    let (model, query) = (&request.document.model, request.typed.trim_start_matches(['#', '$', '*']).to_lowercase());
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
        let label = label(it);
        let detail = label.as_ref().map_or(it.entity.name.to_string(), |label| format!("{} · {label}", it.entity.name));
        let item = Item::new(ItemKind::Reference, it.to_string(), detail);
        let insert = Template::default().text(&if needs_list { format!("({it})") } else { it.to_string() });
        let name = label.filter(|_| is_by_name).map_or(it.to_string(), String::from);
        Item { name, insert, ..item }
    };
    let mut verdicts = HashMap::default();
    let mut is_allowed = |it: &Instance| {
        let key = (it.entity.name, it.vector_length());
        *verdicts.entry(key).or_insert_with(|| rules_allow(view.schema, slot, it.entity, it.vector_length()))
    };
    candidates
        .filter_map(|place| view.at(place))
        .filter(matches)
        .chain(by_number)
        .filter(|it| !taken.contains(&it.id()) && is_allowed(it))
        .take(MAX_ITEMS)
        .map(item)
        .collect()
}

/// Whether the schema's rules let the slot refer to an instance of an entity. The checker judges a model of two records,
/// in which all else is unknown. `dimension` is that of a point or direction.
pub(super) fn rules_allow(schema: &'static Schema, slot: Slot, target: &Entity, dimension: Option<usize>) -> bool {
    let (Some(owner), Some(attribute)) = (slot.entity(), slot.attribute()) else { return true };
    let lists = std::iter::successors(attribute.ty.get().element(), |ty| ty.element()).count();
    let reference = format!("{}#2{}", "(".repeat(lists), ")".repeat(lists));
    let record = |id: u64, entity: &Entity, given: Option<(AttrName, &str)>| {
        let value = |attribute: &Attribute| match given {
            Some((name, text)) if name == attribute.name => text,
            _ if attribute.derived => "*",
            _ => "$",
        };
        format!("#{id}={}({});", entity.name.keyword(), Vec::from_iter(entity.attributes.iter().map(value)).join(","))
    };
    let vector = dimension.map(|count| format!("({})", vec!["1."; count].join(",")));
    let mut lines = header_lines(schema, "", "");
    lines.push("DATA;".to_owned());
    lines.push(record(1, owner, Some((attribute.name, &reference))));
    lines.push(record(2, target, vector.as_deref().map(|vector| (target.attributes[0].name, vector))));
    lines.push("ENDSEC;END-ISO-10303-21;".to_owned());
    let errors = errors_of(
        &ifc::read_under(&OwnSchemas::from_iter(schema.own.map(|_| schema)), lines.concat(), Purpose::Reading),
        NEVER,
    )
    .unwrap_or_default();
    !errors.iter().any(|found| {
        let is_of_schema = found.finding.rule.is_some_and(|rule| rule.owner.is_some());
        is_of_schema && found.instance == Some(1) && found.finding.attribute == Some(attribute.name)
    })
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
