//! A relationship as a record of its own. Mostly it counts only by what it says of each subject, but it also has a name,
//! and some keep their subjects in order.

use super::layout::{Role, Use};
use super::node::Node;
use super::pairing::purpose;
use super::version::Version;
use foldhash::HashSet;

/// How many of a subject's links are tried for one that has changed. A project may have a link to each document.
const MAX_TRIES: usize = 256;

/// The link of another version that serves the same purpose for one of the same subjects.
pub fn counterpart<'a>(link: Node, version: &'a Version<'a>) -> Option<Node<'a>> {
    let mut subjects = link.subjects().filter_map(|subject| version.counterpart(subject));
    let is_like = |other: &Node| {
        other.entity_hash() == link.entity_hash()
            && other.targets().filter_map(Node::key).eq(link.targets().filter_map(Node::key))
            && purpose(*other) == purpose(link)
    };
    subjects.find_map(|subject| subject.link_like(link).or_else(|| subject.links().take(MAX_TRIES).find(is_like)))
}

/// Whether it is a link whose subjects are a list, as those that an object nests are.
pub fn is_ordered(node: Node) -> bool {
    node.role() == Role::Link
        && node.subjects().nth(1).is_some()
        && node.terms().any(|term| term.purpose() == Use::Subjects && !term.is_set())
}

/// Whether the subjects that both links have stand in another order.
pub fn is_reordered(one: Node, other: Node) -> bool {
    let common = |link: Node, other: Node| {
        let others = HashSet::from_iter(other.subjects().map(Node::reference));
        Vec::from_iter(link.subjects().map(Node::reference).filter(|subject| others.contains(subject)))
    };
    common(one, other) != common(other, one)
}
