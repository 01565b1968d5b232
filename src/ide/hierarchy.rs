//! The tree of references, as a call hierarchy: who uses an instance, and what it uses.

use super::Document;
use super::cursor::Cursor;
use super::describe::{Symbol, symbol};
use crate::model::Place;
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
    grouped(document, document.model.references_to(id))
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
