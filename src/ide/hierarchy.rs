//! The tree of references, as a call hierarchy: who uses an instance, and what it uses.

use super::Document;
use super::cursor::Cursor;
use super::describe::{Symbol, label, symbol};
use crate::model::{Instance, Place, View};
use crate::schema::names::{IfcRelationship, IfcResourceLevelRelationship};
use crate::text::Span;
use foldhash::HashMap;

const MAX_LINKS: usize = 2000;

pub struct Node {
    pub id: u64,
    pub symbol: Symbol,
    /// The references that make the link.
    pub spans: Vec<Span>,
}

fn node(document: &Document, place: Place) -> Node {
    Node { id: document.model.statement(place).id, symbol: symbol(&document.model, place), spans: Vec::new() }
}

/// The instance whose id is under the cursor, or else the one that the cursor is in.
pub fn root(document: &Document, offset: usize) -> Option<Node> {
    let (cursor, model) = (Cursor::at(document, offset), &document.model);
    let place = cursor.id().map_or(cursor.place, |(id, _)| model.definition(id))?;
    model.statement(place).defines_id().then(|| node(document, place))
}

fn grouped(document: &Document, links: impl Iterator<Item = (Place, Span)>) -> Vec<Node> {
    let (mut nodes, mut positions) = (Vec::new(), HashMap::default());
    for (place, span) in links.filter(|link| document.model.statement(link.0).defines_id()).take(MAX_LINKS) {
        let position = *positions.entry(place).or_insert(nodes.len());
        if position == nodes.len() {
            nodes.push(node(document, place));
        }
        nodes[position].spans.push(span);
    }
    nodes
}

pub fn users(document: &Document, id: u64) -> Vec<Node> {
    let (mut nodes, view) = (grouped(document, document.model.references_to(id)), View::new(&document.model));
    for node in &mut nodes {
        let Some(link) =
            view.instance(node.id).filter(|it| it.is_any(&[IfcRelationship, IfcResourceLevelRelationship]))
        else {
            continue;
        };
        if let Some(ends) = far_ends(link, id) {
            (node.symbol.name, node.symbol.detail) = (ends, format!("{link} {}", link.entity.name));
        }
    }
    nodes
}

/// What a relationship leads to from one of its ends.
fn far_ends(link: Instance, near: u64) -> Option<String> {
    const NAMED: usize = 3;
    let sides =
        link.entity.attributes.iter().filter(|it| it.name.as_str().starts_with("Relat")).map(|it| link.get(it.name));
    let mut ends = sides.filter(|side| side.instances().all(|end| end.id() != near)).flat_map(|side| side.instances());
    let name = |end: Instance| label(end).unwrap_or_else(|| format!("{end} {}", end.entity.name));
    let names = Vec::from_iter(ends.by_ref().take(NAMED).map(name)).join(", ");
    match ends.count() {
        _ if names.is_empty() => None,
        0 => Some(names),
        more => Some(format!("{names} and {more} more")),
    }
}

pub fn used(document: &Document, id: u64) -> Vec<Node> {
    let model = &document.model;
    let references = model.definition(id).into_iter().flat_map(|place| model.references(place));
    grouped(document, references.filter_map(|(target, span)| Some((model.definition(target)?, span))))
}

#[test]
fn links_go_both_ways() {
    let (document, offset) = super::testing::at_cursor("IFC4", "#1=A();#2=B(#1,#9,(#1));#3=C(|#2);#4=D(#2,");
    let summary = |nodes: Vec<Node>| nodes.iter().map(|node| (node.id, node.spans.len())).collect::<Vec<_>>();
    assert_eq!(root(&document, offset).unwrap().symbol.name, "#2 B");
    assert_eq!(summary(users(&document, 2)), [(3, 1), (4, 1)]);
    assert_eq!(summary(used(&document, 2)), [(1, 2)]);
}

#[test]
fn a_relationship_is_named_by_what_it_leads_to() {
    let (document, _) = super::testing::at_cursor("IFC4", super::testing::IFC4_REGISTER);
    let symbol = &users(&document, 1)[0].symbol;
    assert_eq!([&symbol.name, &symbol.detail], ["S1", "#14 IfcRelAssociatesDocument"]);
}
