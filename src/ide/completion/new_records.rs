//! The items that write a new record for a reference, with the records that it requires.

use super::matching::holds;
use super::references::rules_allow;
use super::{Item, ItemKind, Request, with_records};
use crate::edits::{Draft, Need, needs};
use crate::ide::templates::Template;
use crate::ifc::usual;
use crate::model::View;
use crate::schema::{TypeName, names::*};
use crate::syntax::Kind;

const OFFERED: usize = 8;

/// A second one of these would be a fault, or of no use.
const ONE_IS_ENOUGH: [TypeName; 4] =
    [IfcProject, IfcGeometricRepresentationContext, IfcUnitAssignment, IfcOwnerHistory];

pub(super) fn items(request: &Request) -> Vec<Item> {
    let (Some(slot), Some(place)) = (request.cursor.slot(), request.cursor.place) else { return Vec::new() };
    let (Some(owner), Some(attribute), Some(ty)) = (slot.entity(), slot.attribute(), slot.ty) else {
        return Vec::new();
    };
    let kind = request.cursor.word.map(|(token, _)| token.kind);
    let is_open =
        matches!(kind, None | Some(Kind::Dollar | Kind::Keyword | Kind::Id)) || request.typed.starts_with('#');
    let (target, view) = (ty.element().unwrap_or(ty), View::new(&request.document.model));
    let typed = request.typed.trim_start_matches(['#', '$']).to_lowercase();
    if !is_open || attribute.derived || target.entities().is_empty() || typed.starts_with(|c: char| c.is_ascii_digit())
    {
        return Vec::new();
    }

    let wanted = if "new".starts_with(&typed) { "" } else { typed.strip_prefix("new").unwrap_or(&typed) };
    let mut entities = Vec::from_iter(usual::entities(view.schema, target));
    if !wanted.is_empty() {
        let others = Vec::from_iter(view.schema.concrete(target).map(|it| it.name).filter(|it| !entities.contains(it)));
        entities.extend(others.into_iter().filter(|_| typed.starts_with("new")));
        entities.retain(|entity| holds(entity.as_str(), wanted));
        entities.sort_by_key(|entity| super::closeness(entity.as_str(), wanted));
    }
    let is_allowed = |&name: &TypeName| {
        let is_second = ONE_IS_ENOUGH.contains(&name) && view.first(name).is_some();
        !is_second && view.schema.entity(name).is_some_and(|entity| rules_allow(view.schema, slot, entity, None))
    };

    let record = view.at(place).filter(|it| it.is_well_formed());
    let need =
        Need { owner: owner.name, attribute, position: 0, is_flat: record.is_some_and(needs::is_flat), id: None };
    let write = |draft: &mut Draft, entity| match (attribute.name, entity) {
        (ObjectPlacement, IfcLocalPlacement) => format!("#{}", needs::new_placement(draft, record, owner.name)),
        _ => draft.writer().value_for(need, ty, Some(entity)),
    };
    let base = request.document.draft();
    let item = |entity: TypeName| {
        let (text, additions) = with_records(&base, place, |draft| write(draft, entity))?;
        let item = Item::new(ItemKind::Entity, format!("new {entity}"), "with the records that it needs");
        let explanation = view.schema.explain_entity(entity);
        Some(Item { insert: Template::default().text(&text), additions, explanation, ..item })
    };
    entities.into_iter().filter(is_allowed).take(OFFERED).filter_map(item).collect()
}
