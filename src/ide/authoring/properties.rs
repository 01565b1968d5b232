//! The actions that set a property and that give objects their own copy of a shared one.

use super::{Action, OFFERED, Objects, Selection, named};
use crate::edits::properties::{self as edit, Members};
use crate::ifc::properties::{self, member_list, name};
use crate::model::Instance;
use crate::schema::{StandardProperty, names::*};
use crate::text::excerpt;
use foldhash::HashSet;
use std::collections::BTreeMap;

const STANDARD_OFFERED: usize = 24;
/// Names that start with `Pset_` are the standard's.
pub(super) const CUSTOM_SET: &str = "Custom";

pub(super) fn setters<'a>(selection: &Selection<'a>) -> Vec<Action<'a>> {
    if selection.objects.is_empty() {
        return Vec::new();
    }
    standard_properties(selection).into_iter().chain(custom_property(selection)).map(Action::revealing).collect()
}

pub(super) fn copies<'a>(selection: &Selection<'a>) -> Vec<Action<'a>> {
    match selection.instances[..] {
        [set] if set.is_any(&[IfcPropertySet, IfcElementQuantity]) => on_set(selection, set),
        [member] if properties::is_member(member) => on_member(selection, member),
        _ => own_copies(selection),
    }
}

/// The properties that objects lack from their common set, and from other standard sets that they have.
fn standard_properties<'a>(selection: &Selection<'a>) -> Vec<Action<'a>> {
    let first = selection.objects[0];
    let own = Vec::from_iter(properties::own_sets(first).into_iter().filter_map(properties::standard_set));
    let common = first.schema().standard_sets().iter().filter(|set| set.name.ends_with("Common"));
    let mut sets = Vec::from_iter(common.filter(|set| properties::applies(set, first)));
    sets.sort_by_key(|set| std::cmp::Reverse(super::values::specificity(set, first)));
    sets.truncate(1);
    sets.extend(own.into_iter().filter(|set| !set.holds_quantities()));

    let mut seen = HashSet::default();
    let mut actions = Vec::new();
    for set in sets.into_iter().filter(|set| seen.insert(set.name)) {
        let own_sets = Vec::from_iter(selection.objects.iter().map(|&it| (it, edit::named_set(it, set.name))));
        for property in set.properties.iter().filter(|property| holds_one_value(property)) {
            let can_set = |&&(it, own): &&(Instance, Option<Instance>)| {
                (own.is_some() || properties::applies(set, it)) && edit::can_set(it, own, property.name)
            };
            let objects: Objects = own_sets.iter().filter(can_set).map(|pair| pair.0).collect();
            if objects.is_empty() || actions.len() == STANDARD_OFFERED {
                continue;
            }
            let title = selection.titled(format!("Set property {}.{}", set.name, property.name), &objects);
            actions.push(Action::authoring(title, move |draft| {
                let id = edit::write_standard(draft, objects[0], set.name, property);
                edit::add(draft, &objects, set.name, property.name, id);
            }));
        }
    }
    actions
}

fn holds_one_value(property: &StandardProperty) -> bool {
    matches!(property.entity, Some(IfcPropertySingleValue | IfcPropertyEnumeratedValue))
}

fn custom_property<'a>(selection: &Selection<'a>) -> Option<Action<'a>> {
    let own_sets = Vec::from_iter(selection.objects.iter().filter_map(|&it| edit::named_set(it, CUSTOM_SET)));
    let names =
        (1..).map(|number| if number == 1 { "New property".to_owned() } else { format!("New property {number}") });
    let is_free = |name: &String| own_sets.iter().all(|&set| properties::member(set, name).is_none());
    let name = names.into_iter().find(is_free)?;
    let objects = selection.objects_where(|it| edit::can_set(it, edit::named_set(it, CUSTOM_SET), &name))?;
    let title = selection.titled(format!("Set a new property in the set {CUSTOM_SET}"), &objects);
    Some(Action::authoring(title, move |draft| {
        let id = edit::write_label(draft, &name);
        edit::add(draft, &objects, CUSTOM_SET, &name, id);
    }))
}

fn copy_action<'a>(title: String, objects: Objects<'a>, set: Instance<'a>, which: Members<'a>) -> Action<'a> {
    Action::authoring(title, move |draft| edit::own_copy(draft, &objects, set, which))
}

fn path(set: Instance, which: Members) -> String {
    let set_name = excerpt(&name(set), 50);
    match which {
        Members::All => set_name,
        Members::Only(member) => format!("{set_name}.{}", excerpt(&name(member), 50)),
    }
}

/// Each set that holds something shared, and then single properties of the standard sets.
fn own_copies<'a>(selection: &Selection<'a>) -> Vec<Action<'a>> {
    let mut owners: BTreeMap<u64, (Instance, Vec<Instance>)> = BTreeMap::new();
    for &object in selection.objects.iter() {
        for set in properties::own_sets(object).into_iter().filter(|&set| member_list(set).items().is_some()) {
            owners.entry(set.id()).or_insert((set, Vec::new())).1.push(object);
        }
    }
    let (mut whole, mut single) = (Vec::new(), Vec::new());
    for (set, objects) in owners.into_values().take(selection.limit(4 * OFFERED)) {
        let is_set_shared = edit::is_shared(set, &objects.iter().map(|it| it.id()).collect());
        let is_shared = |member: &Instance| is_set_shared || edit::is_in_several_sets(selection.model, *member);
        let mut shared = member_list(set).instances().filter(is_shared).peekable();
        if shared.peek().is_none() {
            continue;
        }
        let subject = match objects[..] {
            [_] if selection.objects.len() == 1 => "this object its".to_owned(),
            [only] => format!("{} its", named(only)),
            _ => format!("these {} objects their", objects.len()),
        };
        let objects: Objects = objects.into();
        let action = |which| {
            copy_action(format!("Give {subject} own copy of {}", path(set, which)), objects.clone(), set, which)
        };
        whole.push(action(Members::All));
        if selection.is_for_picker || properties::standard_set(set).is_some() {
            single.extend(
                shared.take(selection.limit(OFFERED) - single.len()).map(|member| action(Members::Only(member))),
            );
        }
    }
    whole.into_iter().chain(single).collect()
}

/// On a set: for its first few owners, the property under the cursor or else all.
fn on_set<'a>(selection: &Selection<'a>, set: Instance<'a>) -> Vec<Action<'a>> {
    let start = selection.model.span(set.place).start;
    let mut members = member_list(set).targets();
    let under_cursor = members.find(|(value, _)| value.span().shifted(start).meets(selection.span));
    let which = under_cursor.map_or(Members::All, |(_, member)| Members::Only(member));
    for_owners(selection, set, which)
}

fn on_member<'a>(selection: &Selection<'a>, member: Instance<'a>) -> Vec<Action<'a>> {
    let sets = properties::sets_listing(selection.model, selection.view, member.id());
    sets.into_iter()
        .flat_map(|set| for_owners(selection, set, Members::Only(member)))
        .take(selection.limit(OFFERED))
        .collect()
}

fn for_owners<'a>(selection: &Selection<'a>, set: Instance<'a>, which: Members<'a>) -> Vec<Action<'a>> {
    let is_in_several = |member| edit::is_in_several_sets(selection.model, member);
    let has_shared_member = match which {
        Members::All => member_list(set).instances().any(is_in_several),
        Members::Only(member) => is_in_several(member),
    };
    let owners = Vec::from_iter(properties::owners(set).take(selection.limit(OFFERED)));
    if member_list(set).items().is_none() || owners.len() == 1 && !has_shared_member {
        return Vec::new();
    }
    let action = |owner| {
        let title = format!("Give {} its own copy of {}", named(owner), path(set, which));
        copy_action(title, [owner].into(), set, which)
    };
    owners.into_iter().map(action).collect()
}
