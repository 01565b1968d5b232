//! The names of sets, properties and classification systems: patterns for them, and which of them a model has.

use crate::ifc::fields::{Field, quote_if_needed};
use crate::ifc::properties;
use crate::model::{Instance, View};
use crate::schema::{names::*, nearest};
use indexmap::IndexSet;
use regex::Regex;
use std::borrow::Cow;
use std::fmt;

#[derive(Clone)]
pub enum NamePattern {
    Exact(String),
    /// As it was typed, and compiled.
    Pattern(String, Regex),
    Any,
}

impl NamePattern {
    pub fn matches(&self, name: &str) -> bool {
        match self {
            NamePattern::Exact(wanted) => wanted == name,
            NamePattern::Pattern(_, pattern) => pattern.is_match(name),
            NamePattern::Any => true,
        }
    }
}

impl fmt::Display for NamePattern {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            NamePattern::Exact(name) => f.write_str(&quote_if_needed(name)),
            NamePattern::Pattern(source, _) => write!(f, "/{source}/"),
            NamePattern::Any => f.write_str("*"),
        }
    }
}

/// The sets with a matching name that something has.
fn sets_in_use<'a>(view: &'a View<'a>, is_wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = Instance<'a>> {
    let kinds = [IfcPropertySetDefinition, IfcMaterialProperties, IfcProfileProperties];
    let sets = kinds.into_iter().flat_map(|kind| view.all(kind));
    sets.filter(move |&set| is_wanted(&properties::set_name(set)) && properties::owners(set).next().is_some())
}

/// The name of the set and of the property, for each property in the matching sets.
fn properties_in<'a>(
    view: &'a View<'a>,
    is_wanted_set: impl Fn(&str) -> bool,
) -> impl Iterator<Item = (Cow<'a, str>, Cow<'a, str>)> {
    sets_in_use(view, is_wanted_set).flat_map(|set| {
        let set_name = properties::set_name(set);
        properties::members(set).into_iter().map(move |property| (set_name.clone(), property.name()))
    })
}

pub fn has_property(view: &View, set: &NamePattern, name: &NamePattern) -> bool {
    properties_in(view, |found| set.matches(found)).any(|(_, found)| name.matches(&found))
}

/// The model's property that was probably meant: one with nearly these names, or else one in another set.
pub fn nearest_property(view: &View, set: &str, name: &str) -> Option<Field> {
    let all: IndexSet<_> = properties_in(view, |_| true).collect();
    let sets: IndexSet<&str> = all.iter().map(|(set, _)| &**set).collect();
    let near_set = sets.get(set).copied().or_else(|| nearest(set, sets.iter().copied()));
    let in_near_set = all.iter().filter(|(set, _)| Some(&**set) == near_set).map(|(_, name)| &**name);
    let (set, name) = match nearest(name, in_near_set) {
        Some(name) => (near_set?, name),
        None => all.iter().find(|(_, found)| found == name).map(|(set, name)| (&**set, &**name))?,
    };
    Some(Field::Property { set: set.to_owned(), name: name.to_owned() })
}

pub fn systems<'a>(view: &'a View<'a>) -> Vec<Cow<'a, str>> {
    view.all(IfcClassification).filter_map(|system| system.get(Name).text()).collect()
}

/// A property of the model that has this name, in whichever set.
pub fn property_named(name: &str, view: &View) -> Option<Field> {
    let wanted = folded(name);
    let (set, name) = properties_in(view, |_| true).find(|(_, found)| folded(found) == wanted)?;
    Some(Field::Property { set: set.into(), name: name.into() })
}

/// The field with the letter case, spaces and underscores that the model has in its names, or else the standard. A
/// name that either has just as it is stays.
pub fn respelt(field: Field, view: &View) -> Field {
    match field {
        Field::Property { set, name } => {
            let wanted = folded(&set);
            let in_model: IndexSet<_> = properties_in(view, |found| folded(found) == wanted).collect();
            let mut sets = Vec::from_iter(in_model.iter().map(|(set, _)| &**set));
            sets.extend(view.schema.standard_sets().iter().map(|set| set.name));
            let set = spelling(set, sets.into_iter());
            let mut names = Vec::from_iter(in_model.iter().filter(|(found, _)| *found == set).map(|(_, name)| &**name));
            if let Some(standard) = view.schema.standard_set(&set) {
                names.extend(standard.properties.iter().map(|property| property.name));
            }
            Field::Property { set, name: spelling(name, names.into_iter()) }
        }
        Field::Classification(Some(system)) => {
            Field::Classification(Some(spelling(system, systems(view).iter().map(|name| &**name))))
        }
        other => other,
    }
}

fn folded(name: &str) -> String {
    name.chars().filter(|&c| !c.is_whitespace() && c != '_').flat_map(char::to_lowercase).collect()
}

fn spelling<'a>(typed: String, known: impl Iterator<Item = &'a str>) -> String {
    let wanted = folded(&typed);
    let best = known.filter(|name| folded(name) == wanted).min_by_key(|&name| name != typed);
    best.map_or(typed, str::to_owned)
}
