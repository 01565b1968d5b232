//! Layers, which take fewer kinds of member from IFC4 on, and each item only once.

use crate::edits::migration::{Converter, Row};
use crate::edits::rewrite;
use crate::model::Instance;
use crate::schema::names::*;
use crate::text::words;
use foldhash::HashSet;

/// What becomes of the members of one layer.
#[derive(Default)]
struct Members {
    kept: Vec<u64>,
    seen: HashSet<u64>,
    /// Those that have given way to their items.
    replaced: Vec<u64>,
    refused: Vec<u64>,
    /// Those that stay in another layer.
    taken: Vec<u64>,
}

pub(super) fn assigned_items(converter: &mut Converter, row: &mut Row) {
    let (layer, list) = (row.old, row.old.get(AssignedItems));
    // A damaged list is for a person to mend.
    if list.len() != Some(list.instances().count()) {
        return;
    }
    let mut members = Members::default();
    for member in list.instances() {
        if takes(converter, layer, member) {
            members.add(converter, layer, member);
            continue;
        }
        let items = drawn_items(member);
        if items.is_empty() {
            members.refused.push(member.id());
            continue;
        }
        members.replaced.push(member.id());
        for item in items {
            if !takes(converter, layer, item) {
                members.refused.push(item.id());
            } else if first_layer(item).is_none() {
                // An item's own layer counts before that of its representation.
                members.add(converter, layer, item);
            }
        }
    }
    members.write(row);
}

fn takes(converter: &Converter, layer: Instance, member: Instance) -> bool {
    // A record without a successor is taken out of every list later.
    let Some(entity) = converter.fate_of(member).successor() else { return true };
    let is = |supertype| converter.to.is_a(entity, supertype);
    let takes_shapes = !layer.is(IfcPresentationLayerWithStyle);
    is(IfcGeometricRepresentationItem) || is(IfcMappedItem) || (takes_shapes && is(IfcShapeRepresentation))
}

/// The geometry that a representation or a styled item stands for.
fn drawn_items(member: Instance) -> Vec<Instance> {
    let items = if member.is(IfcRepresentation) { member.get(Items).instances().collect() } else { vec![member] };
    let geometry = |item| if Instance::is(item, IfcStyledItem) { item.get(Item).instance() } else { Some(item) };
    items.into_iter().filter_map(geometry).filter(|&item| item != member).collect()
}

fn first_layer(item: Instance) -> Option<u64> {
    item.each_user(IfcPresentationLayerAssignment, AssignedItems).map(Instance::id).min()
}

impl Members {
    fn add(&mut self, converter: &mut Converter, layer: Instance, member: Instance) {
        if !self.seen.insert(member.id()) {
            return;
        }
        let owner = match first_layer(member) {
            _ if member.is(IfcRepresentation) => layer.id(),
            Some(owner) => owner,
            None => *converter.layer_of_item.entry(member.id()).or_insert(layer.id()),
        };
        if owner == layer.id() { self.kept.push(member.id()) } else { self.taken.push(member.id()) }
    }

    fn write(self, row: &mut Row) {
        let release = row.to.name;
        if self.replaced.is_empty() && self.refused.is_empty() && self.taken.is_empty() {
            return;
        }
        if self.kept.is_empty() {
            return row.set_aside(format!("{release} lets it keep none of its members"));
        }
        row.set(AssignedItems, rewrite::list(self.kept));
        if !self.replaced.is_empty() {
            let replaced = words::join(self.replaced.iter().map(|id| format!("#{id}")), "and");
            row.note(format!("it lists the geometry of {replaced}, since this layer takes only that in {release}"));
        }
        if !self.refused.is_empty() {
            row.lose(AssignedItems, &rewrite::joined(self.refused));
        }
        if !self.taken.is_empty() {
            let why = format!("is in another layer too, and an item has only one in {release}");
            row.lose_because(AssignedItems, &rewrite::joined(self.taken), &why);
        }
    }
}
