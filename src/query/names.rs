//! The names of sets, properties and classification systems: patterns for them, and which of them a model has.

use crate::ifc::fields::{Field, quote_if_needed};
use crate::ifc::properties;
use crate::model::{Instance, View};
use crate::schema::{Schema, is_misspelling, names::*, near_miss};
use foldhash::HashMap;
use indexmap::IndexSet;
use regex::Regex;
use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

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

/// The names of a set and of a property.
type Names = (String, String);

fn all_sets<'a>(view: &'a View<'a>) -> impl Iterator<Item = Instance<'a>> {
    [IfcPropertySetDefinition, IfcMaterialProperties, IfcProfileProperties].into_iter().flat_map(|kind| view.all(kind))
}

fn is_in_use(set: &Instance) -> bool {
    properties::owners(*set).next().is_some()
}

/// The names of a set's properties, and as `Colour.Red` those of the members of complex ones.
fn names_in(set: Instance) -> Vec<String> {
    // Complex properties may hold each other in a circle.
    const MAX_NESTED: usize = 10_000;
    let mut found = Vec::from_iter(properties::members(set).into_iter().map(|it| (it.name().into_owned(), it.record)));
    let (mut next, limit) = (0, found.len() + MAX_NESTED);
    while next < found.len() && found.len() < limit {
        if properties::is_complex(found[next].1) {
            let (name, complex) = found[next].clone();
            let members = properties::member_list(complex).instances();
            found.extend(members.map(|member| (format!("{name}.{}", properties::name(member)), member)));
        }
        next += 1;
    }
    found.into_iter().map(|(name, _)| name).collect()
}

pub fn has_property(view: &View, set: &NamePattern, name: &NamePattern) -> bool {
    let mut sets = all_sets(view).filter(|&it| set.matches(&properties::set_name(it))).filter(is_in_use);
    sets.any(|set| names_in(set).iter().any(|found| name.matches(found)))
}

fn sets_by_folded_name(view: &View, (): ()) -> Arc<HashMap<String, Vec<u64>>> {
    let mut ids: HashMap<String, Vec<u64>> = HashMap::default();
    for set in all_sets(view) {
        ids.entry(folded(&properties::set_name(set))).or_default().push(set.id());
    }
    Arc::new(ids)
}

/// The spellings of each property in the sets with this folded name, by its folded name.
fn spellings(view: &View, set: String) -> Arc<HashMap<String, IndexSet<Names>>> {
    let mut found: HashMap<String, IndexSet<Names>> = HashMap::default();
    let ids = view.memoise(sets_by_folded_name, ());
    for set in ids.get(&set).into_iter().flatten().filter_map(|&id| view.instance(id)).filter(is_in_use) {
        for name in names_in(set) {
            found.entry(folded(&name)).or_default().insert((properties::set_name(set).into_owned(), name));
        }
    }
    Arc::new(found)
}

fn all_names(view: &View, (): ()) -> Arc<IndexSet<Names>> {
    let of_set = |set| names_in(set).into_iter().map(move |name| (properties::set_name(set).into_owned(), name));
    Arc::new(all_sets(view).filter(is_in_use).flat_map(of_set).collect())
}

fn property(set: &str, name: &str) -> Field {
    Field::Property { set: set.to_owned(), name: name.to_owned() }
}

/// The model's property with these names, or else with other letter case, spaces or underscores in them.
pub fn spelt_in_model(view: &View, set: &str, name: &str) -> Option<Field> {
    let all = view.memoise(spellings, folded(set));
    let (set, name) = all.get(&folded(name))?.iter().min_by_key(|found| (found.0 != set, found.1 != name))?;
    Some(property(set, name))
}

/// The model's property with nearly these names.
pub fn near_in_model(view: &View, set: &str, name: &str) -> Option<Field> {
    let all = view.memoise(all_names, ());
    let sets: IndexSet<&str> = all.iter().map(|(set, _)| set.as_str()).collect();
    let with_prefix = || sets.iter().copied().find(|known| known.split_once('_').is_some_and(|(_, rest)| rest == set));
    let set = sets.get(set).copied().or_else(|| near_miss(set, sets.iter().copied())).or_else(with_prefix)?;
    let names = || all.iter().filter(|(own, _)| own == set).map(|(_, name)| name.as_str());
    Some(property(set, names().find(|&own| own == name).or_else(|| near_miss(name, names()))?))
}

/// As `near_in_model` within the set itself, for a name that can only be a slip. OffsetX and OffsetY are both meant.
pub fn misspelt_in_model(view: &View, set: &str, name: &str) -> Option<Field> {
    let stem = |name: &str| name.char_indices().last().map_or(String::new(), |(last, _)| name[..last].to_owned());
    let all = view.memoise(spellings, folded(set));
    let known = all.values().flatten().filter(|(_, known)| known.len().abs_diff(name.len()) <= 2);
    known
        .filter(|(_, known)| stem(known) != stem(name) && is_misspelling(name, known))
        .min()
        .map(|(set, name)| property(set, name))
}

/// The standard's property with nearly these names, unless they are its own.
pub fn near_standard(schema: &Schema, set: &str, name: &str) -> Option<Field> {
    let near_name = |standard: &'static crate::schema::StandardSet| match standard.property(name) {
        Some(known) => Some(known.name),
        None => near_miss(name, standard.properties.iter().map(|property| property.name)),
    };
    if let Some(standard) = schema.standard_set(set) {
        return if standard.property(name).is_some() { None } else { Some(property(set, near_name(standard)?)) };
    }
    let standard = schema.standard_set(near_miss(set, schema.standard_sets().iter().map(|set| set.name))?)?;
    let has_prefix = ["pset", "qto"].iter().any(|prefix| folded(set).starts_with(prefix));
    match near_name(standard) {
        // An office's own set, such as ACME_WallCommon, is near the standard's on purpose.
        Some(name) if has_prefix => Some(property(standard.name, name)),
        _ if is_misspelling(set, standard.name) && has_prefix => Some(property(standard.name, name)),
        _ => None,
    }
}

pub fn systems<'a>(view: &'a View<'a>) -> Vec<Cow<'a, str>> {
    view.all(IfcClassification).filter_map(|system| system.get(Name).text()).collect()
}

/// A property of the model that has this name, in whichever set.
pub fn property_named(name: &str, view: &View) -> Option<Field> {
    let (wanted, all) = (folded(name), view.memoise(all_names, ()));
    all.iter().find(|(_, found)| folded(found) == wanted).map(|(set, name)| property(set, name))
}

/// The field with the letter case, spaces and underscores that the model has in its names, or else the standard. A
/// name that either has just as it is stays.
pub fn respelt(field: Field, view: &View) -> Field {
    match field {
        Field::Property { set, name } => {
            let in_model = spelt_in_model(view, &set, &name);
            if in_model == Some(property(&set, &name)) {
                return Field::Property { set, name };
            }
            let all = view.memoise(spellings, folded(&set));
            let mut sets = Vec::from_iter(all.values().flatten().map(|(set, _)| set.as_str()));
            sets.sort_unstable();
            sets.extend(view.schema.standard_sets().iter().map(|set| set.name));
            let set = spelling(set, sets.into_iter());
            let alike = all.get(&folded(&name)).into_iter().flatten();
            let mut names = Vec::from_iter(alike.filter(|(found, _)| *found == set).map(|(_, name)| name.as_str()));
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

fn folded_letters(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|&c| !c.is_whitespace() && c != '_').flat_map(char::to_lowercase)
}

pub fn folded(name: &str) -> String {
    folded_letters(name).collect()
}

fn spelling<'a>(typed: String, known: impl Iterator<Item = &'a str>) -> String {
    let best = known.filter(|name| folded_letters(name).eq(folded_letters(&typed))).min_by_key(|&name| name != typed);
    best.map_or(typed, str::to_owned)
}
