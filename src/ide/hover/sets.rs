//! The hover of property sets and properties, and what the standard allows in them.

use super::readings;
use crate::ide::describe::{brief_mention, listing};
use crate::ide::markup::{Markup, Part, code, words};
use crate::ifc::properties::{self, member_list, name};
use crate::model::{Instance, Model};
use crate::schema::{StandardProperty, StandardSet, names::*};
use crate::text::{self, excerpt};

const VALUES_SHOWN: usize = 20;
const CHOICES_SHOWN: usize = 24;
const TEXT_LENGTH: usize = 80;

pub fn write_set(set: Instance, markup: &mut Markup) {
    markup.item("Name", vec![code(excerpt(&name(set), TEXT_LENGTH))]);
    markup.item("Set of", listing(properties::owners(set), brief_mention));
    markup.paragraph([words("Values")]);
    let mut members = member_list(set).instances();
    for member in members.by_ref().take(VALUES_SHOWN) {
        markup.bullet([brief_mention(member), readings::property(member, TEXT_LENGTH)].join(&words(" = ")));
    }
    match members.count() {
        0 => {}
        more => markup.bullet(vec![words(format!("and {more} more"))]),
    }
    if let Some(standard) = properties::standard_set(set) {
        write_standard_set(standard, Some(set), markup);
    }
}

/// What a standard set is for, and the properties that it allows beyond those of `set`.
pub fn write_standard_set(standard: &StandardSet, set: Option<Instance>, markup: &mut Markup) {
    let scopes = standard.applies_to.iter().map(|&(entity, kind)| match kind {
        Some(kind) => format!("{entity} of kind {kind}"),
        None => entity.to_string(),
    });
    let mut parts = vec![words(format!("A standard set for {}.", text::words::join(scopes, "and")))];
    let is_missing = |it: &&StandardProperty| set.is_none_or(|set| properties::member(set, it.name).is_none());
    let missing = standard.properties.iter().filter(is_missing).map(|property| {
        let ty = property.value_type.or(property.entity).map_or(String::new(), |ty| format!(" {ty}"));
        vec![code(property.name), words(ty)]
    });
    let missing = choices(missing.collect());
    if !missing.is_empty() {
        parts.push(words(if set.is_some() { " It also allows " } else { " It allows " }));
        parts.extend(missing);
    }
    markup.paragraph(parts);
}

fn choices(mut all: Vec<Vec<Part>>) -> Vec<Part> {
    if all.len() > CHOICES_SHOWN {
        let more = all.split_off(CHOICES_SHOWN).len();
        all.push(vec![words(format!("and {more} more"))]);
    }
    all.join(&words(", "))
}

/// What the standard allows for a property, if one of its sets is a standard one.
pub fn write_standard_property(model: &Model, it: Instance, markup: &mut Markup) {
    let sets = properties::sets_listing(model, it.view, it.id());
    let Some((set, property)) = properties::standard_property(&sets, &name(it)) else { return };
    let mut parts = vec![words("In "), code(set.name), words(" the standard has it as ")];
    parts.push(code(property.entity.unwrap_or(IfcProperty)));
    if let Some(ty) = property.value_type {
        parts.extend([words(" of "), code(ty)]);
    }
    if !property.values.is_empty() {
        parts.push(words(", one of "));
        parts.extend(choices(property.values.iter().map(|value| vec![code(value)]).collect()));
    }
    markup.paragraph(parts);
}
