//! Gives records another entity, keeping their values by attribute name.

use super::defaults::{self, Usual};
use super::properties::pass_on_links;
use super::{Draft, rewrite};
use crate::ifc::fit::Fit;
use crate::ifc::properties;
use crate::ifc::representations::{self, TYPES_OF_ITEMS};
use crate::ifc::spatial::{self, AGGREGATION, TYPING};
use crate::model::{Instance, Model, Place, View};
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
    let has_values = !object.entity.attributes.is_empty() && !entity.attributes.is_empty();
    if object.entity.name == entity.name || !is_plain(object) || !has_values {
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
    fits_in_tree(object, entity) && objecting_user(model, object, entity, USERS_PREVIEWED).is_none()
}

/// Whether a site, building, storey or space still goes with its whole and its parts as the new entity.
fn fits_in_tree(place: Instance, entity: &Entity) -> bool {
    let schema = place.schema();
    let fits = |whole, part| spatial::wholes(schema, part).into_iter().any(|allowed| schema.is_a(whole, allowed));
    !spatial::is_structure(place)
        || (AGGREGATION.holders_of(place).all(|whole| fits(whole.entity.name, entity.name))
            && AGGREGATION.members_of(place).all(|part| fits(entity.name, part.entity.name)))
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

/// The attributes of profiles that mean the same: the whole size along X, and along Y.
const PROFILE_SIZES: [&[AttrName]; 2] = [&[XDim, OverallWidth, Width, FlangeWidth], &[YDim, OverallDepth, Depth]];

/// The values of a record, and the entity that they were written for.
struct Former<'a> {
    view: &'a View<'a>,
    entity: &'static Entity,
    text: &'a str,
    values: Vec<Span>,
}

impl<'a> Former<'a> {
    fn of(it: Instance<'a>) -> Former<'a> {
        let values = it.entity.attributes.iter().map(|attribute| it.get(attribute.name).span()).collect();
        Former { view: it.view, entity: it.entity, text: it.text(), values }
    }

    /// The position of the value for an attribute of the new entity, if one means the same and is valid there.
    fn kept(&self, entity: &Entity, attribute: &'static Attribute) -> Option<usize> {
        // The flanges of a Z point both ways.
        let has_sizes = |name| self.view.schema.is_a(name, IfcParameterizedProfileDef) && name != IfcZShapeProfileDef;
        let position = match PROFILE_SIZES.into_iter().find(|names| names.contains(&attribute.name)) {
            Some(names) if has_sizes(self.entity.name) && has_sizes(entity.name) => {
                names.iter().find_map(|&name| self.entity.position(name))
            }
            _ => self.entity.position(attribute.name),
        }?;
        let (old, value) = (&self.entity.attributes[position], self.values[position]);
        if matches!(&self.text[value], "$" | "*") || attribute.derived {
            return None;
        }
        let fits = old.ty == attribute.ty || !Fit::of(self.view, attribute, self.text, value.start).is_wrong;
        fits.then_some(position)
    }

    /// The edits of the values. It writes the records that the new entity requires.
    fn rewritten(&self, draft: &mut Draft, entity: &Entity) -> Vec<Edit> {
        let new_value = |attribute: &'static Attribute| {
            let usual = defaults::of(self.view.schema, entity.name, attribute.name);
            let is_new = self.entity.position(attribute.name).is_none();
            match self.kept(entity, attribute) {
                Some(position) => self.text[self.values[position]].to_owned(),
                None if attribute.derived => "*".to_owned(),
                None if attribute.optional && !(is_new && usual.is_some_and(Usual::is_always_given)) => "$".to_owned(),
                None => draft.writer().usual_value(entity.name, attribute),
            }
        };
        let (old, new) = (&self.values, Vec::from_iter(entity.attributes.iter().map(new_value)));
        let changed = old.iter().zip(&new).filter(|(span, value)| self.text[**span] != **value);
        let mut edits = Vec::from_iter(changed.map(|(&span, value)| Edit::new(span, value)));
        let end = old[old.len() - 1].end;
        if new.len() > old.len() {
            edits.push(Edit::new(Span::empty(end), format!(",{}", new[old.len()..].join(","))));
        } else if new.len() < old.len() {
            edits.push(rewrite::remove_values(self.text, Span::new(old[new.len() - 1].end, end)));
        }
        edits
    }
}

/// The attributes whose values the new entity has no place for.
pub fn dropped(object: Instance, entity: &Entity) -> Vec<AttrName> {
    let former = Former::of(object);
    let kept = Vec::from_iter(entity.attributes.iter().filter_map(|attribute| former.kept(entity, attribute)));
    let is_lost = |&position: &usize| {
        !matches!(&former.text[former.values[position]], "$" | "*" | ".NOTDEFINED.") && !kept.contains(&position)
    };
    (0..former.values.len()).filter(is_lost).map(|position| object.entity.attributes[position].name).collect()
}

/// The entity that the object's type must take, and the attributes whose values that has no place for.
pub fn change_of_type(object: Instance, entity: &Entity) -> Option<(TypeName, Vec<AttrName>)> {
    let wanted = type_entity(object, entity)?;
    let object_type = properties::type_of(object).filter(|object_type| !object_type.is(wanted.name))?;
    Some((wanted.name, dropped(object_type, wanted)))
}

/// The edits of the record's own text.
fn rewritten(draft: &mut Draft, it: Instance, entity: &Entity) -> Vec<Edit> {
    let mut edits = vec![Edit::new(it.keyword_span(), entity.name.keyword())];
    edits.extend(Former::of(it).rewritten(draft, entity));
    edits
}

/// For a record that names `entity`, and still has the values of the `former` one.
pub fn convert(draft: &mut Draft, place: Place, former: &'static Entity, entity: &Entity) {
    let (model, view) = (draft.model, draft.view());
    let record = model.record(&view, place);
    let former = Former { view: &view, entity: former, text: record.text, values: record.value_spans() };
    for edit in former.rewritten(draft, entity) {
        draft.edit(place, edit);
    }
    draft.insert_records_before(place);
}

pub fn change(draft: &mut Draft, objects: &[Instance], entity: &Entity) {
    let ids: HashSet<u64> = objects.iter().map(|object| object.id()).collect();
    let mut types = BTreeMap::new();
    for &object in objects {
        if let Some(user) = objecting_user(draft.model, object, entity, usize::MAX) {
            draft.refuse(format!("#{user} refers to {object}, and cannot take an {}", entity.name));
        }
        for edit in rewritten(draft, object, entity) {
            draft.edit(object.place, edit);
        }
        follow_with_shapes(draft, object, entity);
        types.extend(properties::type_of(object).map(|object_type| (object_type.id(), object_type)));
    }
    // The releases that lack a type entity for this one also lack the rule that asks for it.
    if let Some(wanted) = type_entity(objects[0], entity) {
        for object_type in types.into_values().filter(|object_type| !object_type.is(wanted.name)) {
            change_type(draft, object_type, wanted, &ids);
        }
    }
    draft.insert_records_before(objects[0].place);
}

/// A shape with no other item gets the RepresentationType of the new entity.
fn follow_with_shapes(draft: &mut Draft, item: Instance, entity: &Entity) {
    let row = TYPES_OF_ITEMS.iter().find(|row| item.schema().is_a(entity.name, row.1));
    let Some((word, _)) = row.filter(|_| item.is(IfcRepresentationItem) && !item.is(IfcCurve)) else { return };
    for shape in representations::listing(item).filter(|shape| shape.get(Items).len() == Some(1)) {
        draft.set(shape, RepresentationType, &format!("'{word}'"));
    }
}

/// A type that other objects have too is copied.
fn change_type(draft: &mut Draft, object_type: Instance, entity: &Entity, objects: &HashSet<u64>) {
    let mut edits = rewritten(draft, object_type, entity);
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
