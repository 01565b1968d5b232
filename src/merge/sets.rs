//! Merges sets member by member.

use super::outs::{Merger, Out};
use super::{Nodes, Three};
use crate::compare::{Node, Pairing, purpose};
use foldhash::{HashMap, HashSet};

impl<'a> Merger<'a> {
    /// Ours come first, in their order.
    pub fn set(&mut self, sets: Three<Vec<Node<'a>>>) -> Vec<Out<'a>> {
        let Three { base, ours, theirs } = sets;
        let with_ours = Pairing::of_members(base.iter().copied(), ours.iter().copied());
        let with_theirs = Pairing::of_members(base, theirs.iter().copied());
        let mut added = Pairing::new(with_ours.new, with_theirs.new);
        added.in_order_by(|node| Some(node.reference()));
        added.in_order_by(purpose);
        self.members(&ours, &theirs, [with_ours.pairs, with_theirs.pairs, added.pairs])
    }

    /// The pairs are those of the base with ours, of the base with theirs, and of ours with theirs.
    pub fn members(
        &mut self,
        ours: &[Node<'a>],
        theirs: &[Node<'a>],
        pairs: [Vec<(Node<'a>, Node<'a>)>; 3],
    ) -> Vec<Out<'a>> {
        let [with_ours, with_theirs, added] = pairs;
        let bases = HashMap::from_iter(with_ours.iter().chain(&with_theirs).map(|&(base, side)| (side, base)));
        let their_partners = HashMap::from_iter(with_theirs.into_iter().chain(added));
        let (mut outs, mut done) = (Vec::new(), HashSet::default());
        for &ours in ours {
            let base = bases.get(&ours).copied();
            let theirs = their_partners.get(&base.unwrap_or(ours)).copied();
            done.extend(theirs);
            outs.extend(self.member_of_set(Three { base, ours: Some(ours), theirs }));
        }
        for &theirs in theirs.iter().filter(|theirs| !done.contains(theirs)) {
            outs.extend(self.member_of_set(Three {
                base: bases.get(&theirs).copied(),
                ours: None,
                theirs: Some(theirs),
            }));
        }
        let mut seen = HashSet::default();
        outs.retain(|&out| seen.insert(out));
        outs
    }

    fn member_of_set(&mut self, nodes: Nodes<'a>) -> Option<Out<'a>> {
        let first_clash = self.clashes.len();
        let out = self.member(nodes);
        self.clashes[first_clash..].iter_mut().for_each(|clash| clash.lies_in_member(nodes));
        out
    }
}
