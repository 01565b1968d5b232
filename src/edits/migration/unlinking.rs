//! Takes out the references to records that have become comments. What cannot stand without them follows.

use super::plan::Plan;
use crate::edits::migration::{Converter, Row, ids_in};
use crate::edits::rewrite;
use crate::schema::{Attribute, Type, names::*};
use crate::syntax::Elements;
use crate::text::{Span, apply};
use rayon::prelude::*;
use std::collections::BTreeSet;

pub(super) fn unlink(plan: &mut Plan, converter: &mut Converter) {
    let mut newly_gone = Vec::from_iter(plan.set_aside.keys().copied());
    if newly_gone.is_empty() {
        return;
    }
    let links = links(plan);
    let users_of =
        |id: u64| links[links.partition_point(|link| link.0 < id)..].iter().take_while(move |link| link.0 == id);
    while !newly_gone.is_empty() {
        let users = BTreeSet::from_iter(newly_gone.drain(..).flat_map(users_of).map(|link| link.1));
        for user in users {
            if plan.row(user, converter).is_none() {
                continue;
            }
            let Some(row) = plan.rows.get_mut(&user) else { continue };
            let is_no_loss = |id: u64| !plan.set_aside.contains_key(&id) || plan.empty.contains(&id);
            let loses_nothing = row.values().flat_map(|(_, text)| ids_in(text)).all(is_no_loss);
            let (remark_count, mention_count) = (row.remarks.len(), row.mentions.len());
            for attribute in row.entity.attributes {
                unlink_attribute(row, attribute, |id| plan.set_aside.contains_key(&id));
            }
            if loses_nothing {
                row.remarks.truncate(remark_count);
                row.mentions.truncate(mention_count);
            }
            if let Some(obstacle) = row.obstacle.take() {
                if loses_nothing && row.old.is_any(&[IfcStyledRepresentation, IfcMaterialDefinitionRepresentation]) {
                    plan.empty.insert(user);
                }
                plan.rows.remove(&user);
                plan.set_aside.insert(user, obstacle);
                newly_gone.push(user);
            }
        }
    }
}

/// Each id with each record that refers to it, before or after the conversion, sorted.
fn links(plan: &Plan) -> Vec<(u64, u64)> {
    let model = plan.model;
    let records = model.block_ids().par_iter().flat_map_iter(|&block| model.places(block));
    let mut links: Vec<(u64, u64)> = records
        .filter(|&place| model.statement(place).defines_id())
        .flat_map_iter(|place| model.references(place).map(move |(id, _)| (id, model.statement(place).id)))
        .collect();
    for (&user, row) in &plan.rows {
        links.extend(row.values().flat_map(|(_, text)| ids_in(text)).map(|id| (id, user)));
    }
    links.par_sort_unstable();
    links
}

fn unlink_attribute(row: &mut Row, attribute: &Attribute, is_gone: impl Fn(u64) -> bool) {
    let (name, text) = (attribute.name, row.get(attribute.name).to_owned());
    let gone = Vec::from_iter(ids_in(&text).filter(|&id| is_gone(id)));
    let Some(first) = gone.first() else { return };
    let why = format!("refers to what has no place in {}", row.to.name);
    // With a part left out, a shape or a placement would be another one.
    let is_geometry = [IfcRepresentationItem, IfcObjectPlacement, IfcProfileDef]
        .iter()
        .any(|&entity| row.to.is_a(row.entity.name, entity));
    if let Type::Aggregate(list) = attribute.ty.get().base()
        && (!is_geometry || name == Styles)
        && let Some(rest) = without_members(&text, &is_gone)
        && Elements::new(&rest, 0).count() >= list.min as usize
    {
        row.set(name, rest);
        row.lose_because(name, &rewrite::joined(gone), &why);
    } else if (attribute.optional && !is_geometry) || row.is_object() {
        row.set(name, "$");
        row.lose_because(name, &text, &why);
    } else {
        row.set_aside(format!("it cannot do without #{first}"));
    }
}

/// `None` if that leaves nothing, or if they are not all plain members.
fn without_members(list: &str, is_gone: impl Fn(u64) -> bool) -> Option<String> {
    if !list.starts_with('(') {
        return None;
    }
    let rest = apply(list, &rewrite::remove_members(list, Span::new(0, list.len()), &is_gone)?);
    let is_clear = !ids_in(&rest).any(is_gone);
    is_clear.then_some(rest)
}
