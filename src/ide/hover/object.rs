//! The hover of an object or type: where it is, what it is made of, and its properties.

use super::readings;
use crate::ide::describe::{self, brief_mention, listing, mention};
use crate::ide::markup::{Markup, Part, code, words};
use crate::ifc::properties::{self, member_list, name};
use crate::ifc::spatial::{self, AGGREGATION, CONTAINMENT, FILLING, GROUPING, NESTING, VOIDING};
use crate::ifc::{materials, placement, register, units};
use crate::model::Instance;
use crate::schema::names::*;
use crate::text::excerpt;

/// These keep the hover within a screen. A set's own hover shows more.
const SETS_SHOWN: usize = 10;
const VALUES_SHOWN: usize = 40;
const MIN_VALUES_IN_A_SET: usize = 3;
const TEXT_LENGTH: usize = 32;

pub fn write(it: Instance, markup: &mut Markup) {
    let object_type = properties::type_of(it);
    markup.item("Name", describe::value(it.get(Name)));
    let path = spatial::ancestors(it).into_iter().rev().map(brief_mention);
    markup.item("In", Vec::from_iter(path).join(&words(" › ")));
    markup.item("Type", object_type.map(mention).unwrap_or_default());
    markup.item("Material", material(it, object_type));
    for (title, entity, attribute) in [
        ("Classification", IfcRelAssociatesClassification, RelatingClassification),
        ("Documents", IfcRelAssociatesDocument, RelatingDocument),
        ("Libraries", IfcRelAssociatesLibrary, RelatingLibrary),
    ] {
        let attached = |owner| register::through(owner, entity, RelatedObjects, attribute);
        let own = attached(it).map(|resource| (resource, false));
        let inherited = object_type.into_iter().flat_map(attached).map(|resource| (resource, true));
        markup.item(title, listing(own.chain(inherited), |(it, is_inherited)| marked(brief_mention(it), is_inherited)));
    }
    markup.item("World position", position(it).into_iter().collect());
    write_relatives(it, markup);
    write_attributes(it, markup);
    write_sets(it, object_type, markup);
}

fn marked(mut parts: Vec<Part>, is_inherited: bool) -> Vec<Part> {
    if is_inherited {
        parts.push(words(" (from its type)"));
    }
    parts
}

fn material(it: Instance, object_type: Option<Instance>) -> Vec<Part> {
    let own = materials::assigned(it);
    let Some(assigned) = own.or_else(|| materials::assigned(object_type?)) else { return Vec::new() };
    let describe = |part: Instance| {
        let mut parts = brief_mention(part.get(Material).instance().unwrap_or(part));
        parts.extend(
            readings::reading(part, part.get(LayerThickness)).into_iter().flat_map(|it| [words(" "), code(it)]),
        );
        parts
    };
    marked(listing(materials::parts(assigned), describe), own.is_none())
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
    markup.item("Groups", listing(GROUPING.holders_of(it), brief_mention));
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
    members: Vec<Instance<'a>>,
}

fn write_sets(it: Instance, object_type: Option<Instance>, markup: &mut Markup) {
    let own = properties::own_sets(it);
    let inherited = object_type.map(properties::own_sets).unwrap_or_default();
    let mut all =
        Vec::from_iter(own.iter().map(|&set| (set, false)).chain(inherited.into_iter().map(|set| (set, true))));
    all.sort_by_key(|&(set, is_inherited)| (properties::standard_set(set).is_none(), is_inherited));
    let hidden = all.split_off(all.len().min(SETS_SHOWN));

    let shown = Vec::from_iter(all.into_iter().map(|(set, is_inherited)| {
        let overriding = own.iter().copied().find(|&other| is_inherited && name(other) == name(set));
        let is_in_force =
            |member: &Instance| overriding.is_none_or(|own| properties::member(own, &name(*member)).is_none());
        Shown { set, is_inherited, members: member_list(set).instances().filter(is_in_force).collect() }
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
    let describe = |&member: &Instance| {
        [vec![code(excerpt(&name(member), TEXT_LENGTH)), words(" = ")], readings::property(member, TEXT_LENGTH)]
            .concat()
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
