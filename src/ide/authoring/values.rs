//! The choices of "Set property…": each property that objects have or the standard gives them, asking for its value.

use super::{Action, Objects, Selection};
use crate::edits::Draft;
use crate::edits::fields::{self, Change, Verb};
use crate::ide::action::Prompt;
use crate::ifc::fields::{Field, FieldValue};
use crate::ifc::properties;
use crate::model::Instance;
use crate::schema::{StandardProperty, StandardSet, Type, TypeName, names::*};
use crate::text::excerpt;
use indexmap::IndexMap;

/// The properties of the first few selected objects are offered for all.
const SAMPLED: usize = 100;

/// A set's name and a property's.
type Names = (String, String);

pub(super) fn choices<'a>(selection: &Selection<'a>) -> Vec<Action<'a>> {
    let sample = &selection.objects[..selection.objects.len().min(SAMPLED)];
    let Some(&first) = sample.first() else { return Vec::new() };
    let mut sets = Vec::from_iter(first.schema().standard_sets());
    sets.retain(|set| selection.objects.iter().all(|&object| properties::applies(set, object)));
    sets.sort_by_key(|set| (!set.name.ends_with("Common"), std::cmp::Reverse(specificity(set, first))));

    // The common set of the entity, then what the objects have, and then the rest of the standard.
    let common = usize::from(sets.first().is_some_and(|set| set.name.ends_with("Common")));
    let mut all: IndexMap<Names, Option<TypeName>> = sets[..common].iter().copied().flat_map(standard).collect();
    for held in sample.iter().flat_map(|&object| properties::in_force(object, |_| true)) {
        if holds_one_value(held.property.record.entity.name) {
            let names = (properties::set_name(held.set).into_owned(), held.property.name().into_owned());
            all.entry(names).or_insert(None);
        }
    }
    for (names, value_type) in sets[common..].iter().copied().flat_map(standard) {
        *all.entry(names).or_default() = value_type;
    }
    let mut actions = Vec::from_iter(all.into_iter().map(|(names, value_type)| setter(selection, names, value_type)));
    actions.push(new_property(selection.objects.clone()));
    actions
}

/// The set for this very entity comes before those for all elements.
pub(super) fn specificity(set: &StandardSet, object: Instance) -> Option<usize> {
    set.applies_to.iter().map(|&(entity, _)| object.schema().lineage(entity).count()).max()
}

fn holds_one_value(entity: TypeName) -> bool {
    matches!(entity, IfcPropertySingleValue | IfcPropertyEnumeratedValue) || entity.as_str().starts_with("IfcQuantity")
}

fn standard(set: &'static StandardSet) -> impl Iterator<Item = (Names, Option<TypeName>)> {
    let single = set.properties.iter().filter(|property| property.entity.is_some_and(holds_one_value));
    single.map(|property| ((set.name.to_owned(), property.name.to_owned()), property.value_type))
}

fn setter<'a>(selection: &Selection<'a>, (set, name): Names, value_type: Option<TypeName>) -> Action<'a> {
    let schema = selection.view.schema;
    let listed = schema.standard_set(&set).and_then(|set| set.property(&name));
    let field = Field::Property { set, name: name.clone() };
    let present = common_value(&selection.objects, &field);
    let mut options = match (listed, value_type.and_then(|name| schema.named_type(name)).map(Type::base)) {
        (Some(StandardProperty { values, .. }), _) if !values.is_empty() => values.clone(),
        (_, Some(Type::Boolean)) => vec!["TRUE", "FALSE"],
        (_, Some(Type::Logical)) => vec!["TRUE", "FALSE", "UNKNOWN"],
        _ => Vec::new(),
    };
    if !options.is_empty() && selection.objects.iter().take(SAMPLED).any(|&it| !field.read(it).is_unset()) {
        options.push("$");
    }
    let question = value_type.map_or(name.clone(), |value_type| format!("{name} ({value_type})"));
    let prompt = Prompt {
        options: options.into_iter().map(str::to_owned).collect(),
        ..Prompt::new(question, present.as_ref().map_or(String::new(), FieldValue::to_string))
    };
    let objects = selection.objects.clone();
    let mut action = Action::with_notice(format!("Set property {field}"), vec![prompt], move |draft, answers| {
        write(draft, &objects, &field, &answers[0])
    });
    action.detail = present.map(|value| format!("now {}", excerpt(&value.to_string(), 60)));
    action
}

/// The value that all the objects have.
fn common_value(objects: &[Instance], field: &Field) -> Option<FieldValue> {
    let value = field.read(*objects.first()?);
    if value.is_unset() || objects[1..].iter().any(|&other| field.read(other) != value) {
        return None;
    }
    Some(value)
}

fn new_property(objects: Objects) -> Action {
    let prompts = vec![
        Prompt::new("Name of the set", super::properties::CUSTOM_SET),
        Prompt::new("Name of the property", ""),
        Prompt::new("Value", ""),
    ];
    Action::with_notice("Set property of another name".to_owned(), prompts, move |draft, answers| {
        let (set, name) = (answers[0].trim().to_owned(), answers[1].trim().to_owned());
        if set.is_empty() || name.is_empty() {
            draft.refuse("the set and the property each need a name");
            return None;
        }
        write(draft, &objects, &Field::Property { set, name }, &answers[2])
    })
}

/// It gives the warnings, if there are any.
pub(super) fn write(draft: &mut Draft, objects: &[Instance], field: &Field, value: &str) -> Option<String> {
    let change = match value.trim() {
        "" => Err("give a value, or $ to unset the property".to_owned()),
        value => Change::new(Verb::Set, &field.to_string(), value),
    };
    let change = change.map_err(|cause| draft.refuse(cause)).ok()?;
    let warnings = fields::edit(draft, objects, &[change]).warnings;
    if warnings.is_empty() { None } else { Some(warnings.join("; ")) }
}
