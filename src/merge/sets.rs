//! Merges sets member by member.

use super::fields::FieldMerger;
use super::graph::MergedRecord;
use super::{Nodes, Three};
use crate::compare::{Node, Pairing, hash, names, purpose};
use crate::schema::names::*;
use foldhash::{HashMap, HashSet};

impl<'a> FieldMerger<'_, 'a> {
    /// Ours come first, in their order.
    pub fn set(&mut self, sets: Three<Vec<Node<'a>>>) -> Vec<MergedRecord<'a>> {
        let Three { base, ours, theirs } = sets;
        let mut with_ours = Pairing::of_members(base.iter().copied(), ours.iter().copied());
        let mut with_theirs = Pairing::of_members(base, theirs.iter().copied());
        let mut added = Pairing::new(with_ours.new, with_theirs.new);
        added.in_order_by(|node| Some(node.reference()));
        added.in_order_by(purpose);

        with_ours.pairs.extend(renamed(with_ours.old, added.old));
        with_theirs.pairs.extend(renamed(with_theirs.old, added.new));
        self.members(&ours, &theirs, [with_ours.pairs, with_theirs.pairs, added.pairs])
    }

    /// The pairs are those of the base with ours, of the base with theirs, and of ours with theirs.
    pub fn members(
        &mut self,
        ours: &[Node<'a>],
        theirs: &[Node<'a>],
        pairs: [Vec<(Node<'a>, Node<'a>)>; 3],
    ) -> Vec<MergedRecord<'a>> {
        let [with_ours, with_theirs, added] = pairs;
        let bases = HashMap::from_iter(with_ours.iter().chain(&with_theirs).map(|&(base, side)| (side, base)));
        let their_partners = HashMap::from_iter(with_theirs.into_iter().chain(added));
        let (mut records, mut done) = (Vec::new(), HashSet::default());
        for &ours in ours {
            let base = bases.get(&ours).copied();
            let theirs = their_partners.get(&base.unwrap_or(ours)).copied();
            done.extend(theirs);
            records.extend(self.member_of_set(Three { base, ours: Some(ours), theirs }));
        }
        for &theirs in theirs.iter().filter(|theirs| !done.contains(theirs)) {
            records.extend(self.member_of_set(Three {
                base: bases.get(&theirs).copied(),
                ours: None,
                theirs: Some(theirs),
            }));
        }
        let mut seen = HashSet::default();
        records.retain(|&merged| seen.insert(merged));
        records
    }

    fn member_of_set(&mut self, nodes: Nodes<'a>) -> Option<MergedRecord<'a>> {
        let first_clash = self.clashes.len();
        let merged = self.member(nodes);
        self.clashes[first_clash..].iter_mut().for_each(|clash| clash.lies_in_member(nodes));
        merged
    }
}

/// The members that have kept their id, and the sets, properties and quantities that have kept all but their name.
fn renamed<'a>(removed: Vec<Node<'a>>, added: Vec<Node<'a>>) -> Vec<(Node<'a>, Node<'a>)> {
    let named = |member: Node<'a>| {
        let named = member.target(RelatingPropertyDefinition).unwrap_or(member);
        named.is_any(&[IfcPropertySetDefinition, IfcProperty, IfcPhysicalQuantity]).then_some(named)
    };
    let mut pairing = Pairing::new(removed, added);
    pairing.unique_by(|member| {
        let record = named(member).unwrap_or(member);
        if !member.version.keeps_ids || member.key().is_some() {
            return None;
        }
        Some(hash::mix(record.id(), record.entity_hash()))
    });
    pairing.unique_by(|member| {
        let named = named(member)?;
        Some(hash::mix(names::apart_from(named, &[Name]), hash::of_set(named.targets().map(Node::reference))))
    });
    pairing.pairs
}
