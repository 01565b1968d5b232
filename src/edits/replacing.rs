//! Points every reference to one record at another, and removes the first.

use super::Draft;
use crate::ifc::dependents::{self, Kind};
use crate::model::{Instance, Model};
use crate::schema::{Attribute, Type, names::*};
use crate::syntax::{Kind as TokenKind, Lexer, parse_id, references, strings};

/// The attributes through which sound records refer to it. It fails for a damaged one.
fn uses<'a>(model: &Model, it: Instance<'a>, limit: usize) -> Result<Vec<(Instance<'a>, &'static Attribute)>, String> {
    let mut uses = Vec::new();
    for place in model.users(it.id(), limit) {
        let user = it.view.at(place).filter(|user| user.is_well_formed() && !user.is_ambiguous());
        let user = user
            .ok_or_else(|| format!("#{} refers to {it}, but is damaged; mend that first", model.statement(place).id))?;
        let refers = |attribute: &&Attribute| {
            references(user.text(), user.get(attribute.name).span(), true).any(|(id, _)| id == it.id())
        };
        uses.extend(user.entity.attributes.iter().filter(refers).map(|attribute| (user, attribute)));
    }
    Ok(uses)
}

/// Tells which records can stand for `old`, going by its first users.
pub fn fitting<'a>(model: &Model, old: Instance<'a>) -> impl Fn(Instance) -> bool + use<'a> {
    const SAMPLED: usize = 50;
    let uses = uses(model, old, SAMPLED).unwrap_or_default();
    move |new| {
        let fits = |(user, attribute): &(Instance, &Attribute)| {
            *user != new
                && !is_far_side(*user, attribute, new)
                && new.schema().can_hold(attribute.ty.get(), new.entity.name)
        };
        new != old
            && new.is_well_formed()
            && if uses.is_empty() { new.entity.name == old.entity.name } else { uses.iter().all(fits) }
    }
}

/// Whether `user` is a relationship that would come to tie `new` to itself.
fn is_far_side(user: Instance, near: &Attribute, new: Instance) -> bool {
    let mut others = user.entity.attributes.iter().filter(|other| other.name != near.name);
    user.is_any(&[IfcRelationship, IfcResourceLevelRelationship, IfcDocumentInformationRelationship])
        && others.any(|other| user.get(other.name).instances().any(|member| member == new))
}

pub fn replace(draft: &mut Draft, old: Instance, new: Instance) {
    let uses = match uses(draft.model, old, usize::MAX) {
        Ok(uses) => uses,
        Err(cause) => return draft.refuse(cause),
    };
    for (user, attribute) in uses {
        let (value, ty) = (user.get(attribute.name), attribute.ty.get());
        if user == new || !old.schema().can_hold(ty, new.entity.name) {
            return draft.refuse(format!("{new} cannot stand in {} of {user}", attribute.name));
        }
        let is_set = matches!(ty.base(), Type::Aggregate(list) if list.unique || list.kind == "set");
        let is_member = is_set && value.instances().any(|member| member == new);
        match rival(user, attribute, new) {
            _ if draft.is_removed(user) => {}
            rival if is_member || rival.is_some() && ty.element().is_some() => {
                draft.remove_members(user, attribute.name, [old.id()])
            }
            Some(rival) => {
                for list in [RelatedObjects, RelatedElements] {
                    draft.add_members(rival, list, user.get(list).instances().map(Instance::id));
                }
                draft.remove(user.place);
            }
            None => {
                for (_, span) in references(user.text(), value.span(), true).filter(|&(id, _)| id == old.id()) {
                    draft.replace(user.place, span, new.to_string());
                }
            }
        }
    }
    // IFC2X3 lists references in their document or library, and they must not be left without one.
    for list in [DocumentReferences, LibraryReference].into_iter().filter(|&list| new.get(list).attribute.is_some()) {
        draft.add_members(new, list, old.get(list).instances().map(Instance::id));
    }
    draft.remove(old.place);
}

/// The record that says of `new` already what `user` says of the old one, where there can be only one such.
fn rival<'a>(user: Instance, attribute: &Attribute, new: Instance<'a>) -> Option<Instance<'a>> {
    let mut inverses =
        new.entity.inverses.iter().filter(|inverse| inverse.attribute == attribute.name && user.is(inverse.source));
    let is_single = inverses.any(|inverse| inverse.max == 1)
        || user.is(IfcRelAssociatesMaterial) && attribute.name == RelatedObjects;
    let is_set_of_properties = dependents::subject(user, &[Kind::Properties]).is_some();
    if !is_single && !is_set_of_properties {
        return None;
    }
    new.each_user(user.entity.name, attribute.name)
        .find(|other| is_single || other.get(Name).text() == user.get(Name).text())
}

/// Whether two records differ only in their ids, GlobalIds and history, and so do those that they refer to.
pub fn say_the_same(one: Instance, other: Instance) -> bool {
    const DEPTH: usize = 6;
    // Shapes can be of any size, and editors ask at each move of the cursor.
    let mut budget = 2000;
    are_alike(one, other, DEPTH, &mut budget)
}

fn are_alike(one: Instance, other: Instance, depth: usize, budget: &mut usize) -> bool {
    if one == other {
        return true;
    }
    if one.entity.name != other.entity.name
        || depth == 0
        || *budget == 0
        || !one.is_well_formed()
        || !other.is_well_formed()
    {
        return false;
    }
    *budget -= 1;
    let names = one.entity.attributes.iter().map(|it| it.name).filter(|name| ![GlobalId, OwnerHistory].contains(name));
    names.into_iter().all(|name| {
        let [left, right] = [one, other].map(|it| {
            let text = it.get(name).source();
            Vec::from_iter(
                Lexer::new(text, 0)
                    .filter(|token| token.kind != TokenKind::Comment)
                    .map(|token| (token.kind, &text[token.span()])),
            )
        });
        let is_alike = |(&(kind, left), &(other_kind, right)): (&(TokenKind, &str), &(TokenKind, &str))| match kind {
            _ if kind != other_kind => false,
            TokenKind::Id => match [left, right].map(|id| one.view.instance(parse_id(id))) {
                [Some(left), Some(right)] => are_alike(left, right, depth - 1, budget),
                _ => left == right,
            },
            TokenKind::Real => left.parse::<f64>().ok() == right.parse().ok(),
            TokenKind::String => {
                strings::decode(&left[1..left.len() - 1]) == strings::decode(&right[1..right.len() - 1])
            }
            _ => left.eq_ignore_ascii_case(right),
        };
        left.len() == right.len() && left.iter().zip(&right).all(is_alike)
    })
}
