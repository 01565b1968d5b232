//! Gives objects another entity, keeping their values by attribute name.

use super::properties::pass_on_links;
use super::{Draft, rewrite, sample};
use crate::ifc::properties;
use crate::ifc::spatial::TYPING;
use crate::model::{Instance, Model, Place, Value};
use crate::schema::{AttrName, Attribute, Entity, TypeName, names::*};
use crate::syntax::{Role, references};
use crate::text::{Edit, Span};
use foldhash::HashSet;
use std::collections::BTreeMap;

/// A look at more would hold up the list of actions. The change itself looks at all.
const USERS_PREVIEWED: usize = 1000;

/// The entity of the type objects that go with an entity of occurrences.
fn type_entity(object: Instance, entity: &Entity) -> Option<&'static Entity> {
    let named = |suffix| object.schema().entity(TypeName::parse(&format!("{}{suffix}", entity.name))?);
    named("Type").or_else(|| named("Style")).filter(|entity| !entity.is_abstract)
}

/// Whether the model stays valid: every user takes the new entity, and the object's type can follow.
pub fn is_possible(model: &Model, object: Instance, entity: &Entity) -> bool {
    let is_plain = |it: Instance| model.statement(it.place).role == Role::Instance && it.is_well_formed();
    if object.entity.name == entity.name || !is_plain(object) {
        return false;
    }
    // A proxy must have a name.
    if entity.name == IfcBuildingElementProxy && object.get(Name).is_unset() {
        return false;
    }
    if let Some(object_type) = properties::type_of(object) {
        // Linings and panels belong to the types of doors and windows only.
        let mut sets = object_type.get(HasPropertySets).instances();
        if !is_plain(object_type) || sets.any(|set| !set.is_any(&[IfcPropertySet, IfcElementQuantity])) {
            return false;
        }
    }
    objecting_user(model, object, entity, USERS_PREVIEWED).is_none()
}

/// The id of a record that refers to the object and cannot take the new entity.
fn objecting_user(model: &Model, object: Instance, entity: &Entity, limit: usize) -> Option<u64> {
    let objects = |&place: &Place| !object.view.at(place).is_some_and(|user| takes(user, object, entity));
    model.users(object.id(), limit).into_iter().find(objects).map(|place| model.statement(place).id)
}

fn takes(user: Instance, object: Instance, entity: &Entity) -> bool {
    let can_hold = |attribute: &Attribute, name| object.schema().can_hold(attribute.ty.get(), name);
    let mut narrow = (user.entity.attributes.iter())
        .filter(|attribute| can_hold(attribute, object.entity.name) && !can_hold(attribute, entity.name));
    let refers = |name| references(user.text(), user.get(name).span(), true).any(|(id, _)| id == object.id());
    user.is_well_formed() && !narrow.any(|attribute| refers(attribute.name))
}

/// The old value of an attribute of the new entity, if it is valid there.
fn kept<'a>(it: Instance<'a>, attribute: &Attribute) -> Option<Value<'a>> {
    let old = it.entity.attribute(attribute.name)?;
    let (value, ty) = (it.get(attribute.name), attribute.ty.get());
    if value.is_unset() {
        return None;
    }
    let fits = old.ty == attribute.ty || value.enumeration().is_some_and(|word| ty.values().contains(&word));
    fits.then_some(value)
}

/// The attributes whose values the new entity has no place for.
pub fn dropped(object: Instance, entity: &Entity) -> Vec<AttrName> {
    let is_lost = |name: &AttrName| {
        let value = object.get(*name);
        let says_something = !value.is_unset() && value.enumeration() != Some("NOTDEFINED");
        says_something && entity.attribute(*name).is_none_or(|attribute| kept(object, attribute).is_none())
    };
    object.entity.attributes.iter().map(|attribute| attribute.name).filter(is_lost).collect()
}

/// The entity that the object's type must take, and the attributes whose values that has no place for.
pub fn change_of_type(object: Instance, entity: &Entity) -> Option<(TypeName, Vec<AttrName>)> {
    let wanted = type_entity(object, entity)?;
    let object_type = properties::type_of(object).filter(|object_type| !object_type.is(wanted.name))?;
    Some((wanted.name, dropped(object_type, wanted)))
}

/// The edits of the record's own text.
fn rewritten(it: Instance, entity: &Entity) -> Vec<Edit> {
    let old = Vec::from_iter(it.entity.attributes.iter().map(|attribute| it.get(attribute.name).span()));
    let new_value = |attribute: &Attribute| match kept(it, attribute) {
        Some(value) => value.source().to_owned(),
        None if attribute.optional => "$".to_owned(),
        None => sample(attribute.ty.get(), attribute.name.as_str()),
    };
    let new = Vec::from_iter(entity.attributes.iter().map(new_value));
    let mut edits = vec![Edit::new(it.keyword_span(), entity.name.keyword())];
    for (&span, value) in old.iter().zip(&new).filter(|(span, value)| it.text()[**span] != **value) {
        edits.push(Edit::new(span, value));
    }
    let end = old[old.len() - 1].end;
    if new.len() > old.len() {
        edits.push(Edit::new(Span::empty(end), format!(",{}", new[old.len()..].join(","))));
    } else if new.len() < old.len() {
        edits.push(rewrite::remove_values(it.text(), Span::new(old[new.len() - 1].end, end)));
    }
    edits
}

pub fn change(draft: &mut Draft, objects: &[Instance], entity: &Entity) {
    let ids: HashSet<u64> = objects.iter().map(|object| object.id()).collect();
    let mut types = BTreeMap::new();
    for &object in objects {
        if let Some(user) = objecting_user(draft.model, object, entity, usize::MAX) {
            draft.refuse(format!("#{user} refers to {object}, and cannot take an {}", entity.name));
        }
        rewritten(object, entity).into_iter().for_each(|edit| draft.edit(object.place, edit));
        types.extend(properties::type_of(object).map(|object_type| (object_type.id(), object_type)));
    }
    // The releases that lack a type entity for this one also lack the rule that asks for it.
    let Some(wanted) = type_entity(objects[0], entity) else { return };
    for object_type in types.into_values().filter(|object_type| !object_type.is(wanted.name)) {
        change_type(draft, object_type, wanted, &ids);
    }
    draft.insert_records_before(objects[0].place);
}

/// A type that other objects have too is copied.
fn change_type(draft: &mut Draft, object_type: Instance, entity: &Entity, objects: &HashSet<u64>) {
    let mut edits = rewritten(object_type, entity);
    if properties::occurrences(object_type).all(|occurrence| objects.contains(&occurrence.id())) {
        return edits.into_iter().for_each(|edit| draft.edit(object_type.place, edit));
    }
    // In IFC2X3 a set belongs to at most one type.
    if object_type.schema().is_ifc2x3() {
        for (value, set) in object_type.get(HasPropertySets).targets().filter(|(_, set)| set.is_well_formed()) {
            edits.push(Edit::new(value.span(), format!("#{}", draft.copy(set, Vec::new()))));
        }
    }
    let copy = draft.copy(object_type, edits);
    pass_on_links(draft, object_type, copy);
    for occurrence in properties::occurrences(object_type).map(Instance::id).filter(|id| objects.contains(id)) {
        draft.unlink(TYPING, occurrence, |_| true);
        draft.link(TYPING, copy, occurrence);
    }
}
