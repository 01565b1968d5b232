//! The hover of an object or type: where it is, what it is made of, and its properties.

use super::readings;
use crate::ide::describe::{self, brief_mention, listing, mention};
use crate::ide::markup::{Markup, Part, code, words};
use crate::ifc::fields::Field;
use crate::ifc::properties::{self, Property};
use crate::ifc::spatial::{self, AGGREGATION, CONTAINMENT, FILLING, GROUPING, NESTING, VOIDING};
use crate::ifc::{materials, placement, units};
use crate::model::Instance;
use crate::schema::names::*;
use crate::text::excerpt;

/// These keep the hover within a screen. A set's own hover shows more.
const SETS_SHOWN: usize = 10;
const VALUES_SHOWN: usize = 40;
const MIN_VALUES_IN_A_SET: usize = 3;
const TEXT_LENGTH: usize = 32;

pub fn write(it: Instance, markup: &mut Markup) {
    markup.item("Name", describe::value(it.get(Name)));
    let path = spatial::ancestors(it).into_iter().rev().map(brief_mention);
    markup.item("In", Vec::from_iter(path).join(&words(" › ")));
    markup.item("Type", properties::type_of(it).map(mention).unwrap_or_default());
    markup.item("Material", material(it));
    write_links(it, markup);
    markup.item("World position", position(it).into_iter().collect());
    write_relatives(it, markup);
    write_attributes(it, markup);
    write_sets(it, markup);
}

/// The classes, documents and libraries of an object, material or other resource.
pub fn write_links(it: Instance, markup: &mut Markup) {
    let fields = [
        ("Classification", Field::Classification(None)),
        ("Documents", Field::Document),
        ("Libraries", Field::Library),
    ];
    for (title, field) in fields {
        let mut links = field.linked(it);
        // A notation comes once for each of its facets.
        links.dedup_by_key(|link| link.record.id());
        markup.item(title, listing(links, |link| marked(brief_mention(link.record), link.is_inherited)));
    }
}

fn marked(mut parts: Vec<Part>, is_inherited: bool) -> Vec<Part> {
    if is_inherited {
        parts.push(words(" (from its type)"));
    }
    parts
}

fn material(it: Instance) -> Vec<Part> {
    let Some(assigned) = materials::in_force(it) else { return Vec::new() };
    let describe = |part: Instance| {
        let mut parts = brief_mention(part.get(Material).instance().unwrap_or(part));
        parts.extend(
            readings::reading(part, part.get(LayerThickness)).into_iter().flat_map(|it| [words(" "), code(it)]),
        );
        parts
    };
    marked(listing(materials::parts(assigned), describe), materials::assigned(it).is_none())
}

fn position(it: Instance) -> Option<Part> {
    // What is left of a rotation's rounding would show as 1e-16.
    let coordinates = placement::world_position(it)?.to_array().map(|it| readings::number((it * 1e4).round() / 1e4));
    let unit = units::of_project(it.view, "LENGTHUNIT").and_then(units::symbol).unwrap_or_default();
    Some(code(format!("({}) {}", coordinates.join(", "), excerpt(&unit, 30)).trim_end()))
}

fn write_relatives(it: Instance, markup: &mut Markup) {
    let hosts = FILLING.holders_of(it).map(|opening| VOIDING.holders_of(opening).next().unwrap_or(opening));
    markup.item("Fills an opening in", listing(hosts, brief_mention));
    markup
        .item("Groups", listing(Field::Group.linked(it), |link| marked(brief_mention(link.record), link.is_inherited)));
    for (title, link) in [
        ("Parts", AGGREGATION),
        ("Nested parts", NESTING),
        ("Contains", CONTAINMENT),
        ("Openings", VOIDING),
        ("Filled by", FILLING),
        ("Members", GROUPING),
    ] {
        markup.item(title, listing(link.members_of(it), brief_mention));
    }
    markup.item("Occurrences", listing(properties::occurrences(it), brief_mention));
}

/// The other attributes share a line.
fn write_attributes(it: Instance, markup: &mut Markup) {
    let names = it.entity.attributes.iter().map(|attribute| attribute.name);
    let describe = |name| {
        let value = it.get(name);
        let shown = match (value.instance(), value.text()) {
            (Some(target), _) => vec![Part::Instance(target.to_string(), target.id())],
            (_, Some(text)) if text.is_empty() => Vec::new(),
            (_, Some(text)) => vec![code(excerpt(&text, 2 * TEXT_LENGTH))],
            _ => readings::attribute(it, value),
        };
        (!shown.is_empty()).then(|| [vec![words(format!("{name} "))], shown].concat())
    };
    let shown = names.filter(|name| !matches!(*name, Name | HasPropertySets)).filter_map(describe);
    markup.item("Attributes", Vec::from_iter(shown).join(&words(", ")));
}

struct Shown<'a> {
    set: Instance<'a>,
    is_inherited: bool,
    members: Vec<Property<'a>>,
}

pub fn write_sets(it: Instance, markup: &mut Markup) {
    let mut all = Vec::from_iter(properties::sets(it));
    all.sort_by_key(|&(set, is_inherited)| (properties::standard_set(set).is_none(), is_inherited));
    let hidden = all.split_off(all.len().min(SETS_SHOWN));

    let in_force = properties::in_force(it, |name| all.iter().any(|&(set, _)| properties::set_name(set) == name));
    let shown = Vec::from_iter(all.into_iter().map(|(set, is_inherited)| {
        let held = in_force.iter().filter(|held| held.set == set && held.is_inherited == is_inherited);
        let is_given = |property: &Property| property.attribute.is_none_or(|name| !set.get(name).is_unset());
        Shown { set, is_inherited, members: held.map(|held| held.property).filter(is_given).collect() }
    }));
    if !shown.is_empty() {
        markup.paragraph([words("Properties and quantities")]);
    }
    let mut room = VALUES_SHOWN;
    for (index, one) in shown.iter().enumerate() {
        let later = shown[index + 1..].iter().map(|later| later.members.len().min(MIN_VALUES_IN_A_SET));
        let count = room.saturating_sub(later.sum()).max(MIN_VALUES_IN_A_SET).min(one.members.len());
        room = room.saturating_sub(count);
        markup.bullet(set_line(one, count));
    }
    markup.item("More sets", listing(hidden, |(set, is_inherited)| marked(brief_mention(set), is_inherited)));
}

fn set_line(shown: &Shown, count: usize) -> Vec<Part> {
    let describe = |member: &Property| {
        let value = match member.attribute {
            Some(name) => readings::attribute(member.record, member.record.get(name)),
            None => readings::property(member.record, TEXT_LENGTH),
        };
        [vec![code(excerpt(&member.name(), TEXT_LENGTH)), words(" = ")], value].concat()
    };
    let mut values = Vec::from_iter(shown.members[..count].iter().map(describe));
    if count < shown.members.len() {
        values.push(vec![words(format!("and {} more", shown.members.len() - count))]);
    }
    let mut line = marked(brief_mention(shown.set), shown.is_inherited);
    if !values.is_empty() {
        line.push(words(": "));
        line.extend(values.join(&words(", ")));
    }
    line
}
