//! Chooses the placement of an object.
//!
//! A placement is relative to another, and either side may have said the same place in the world in another way. So the
//! records that a side changed do not settle it: an object that only one side has moved must end where that side has it.

use super::changer::Changer;
use super::{Side, Versions};
use crate::compare::Node;
use crate::compare::diff::Comparer;
use crate::schema::names::*;
use foldhash::HashMap;
use glam::DAffine3;

#[derive(Clone, Copy)]
struct Settled {
    changer: Changer,
    /// Where the merged model has it, if it is a local placement.
    world: Option<DAffine3>,
}

pub struct Placements<'a> {
    versions: Versions<'a>,
    favoured: Side,
    settled: HashMap<u64, Settled>,
}

impl<'a> Placements<'a> {
    pub fn new(versions: Versions<'a>, favoured: Side) -> Placements<'a> {
        Placements { versions, favoured, settled: HashMap::default() }
    }

    /// Whose placement an object gets.
    pub fn changer(&mut self, comparer: &mut Comparer<'a>, key: u64) -> Changer {
        self.placement(comparer, key).changer
    }

    fn placement(&mut self, comparer: &mut Comparer<'a>, key: u64) -> Settled {
        if let Some(&settled) = self.settled.get(&key) {
            return settled;
        }
        // A circle that leads back here is nowhere.
        self.settled.insert(key, Settled { changer: Changer::Both, world: None });
        let settled = self.settle_placement(comparer, key);
        self.settled.insert(key, settled);
        settled
    }

    fn settle_placement(&mut self, comparer: &mut Comparer<'a>, key: u64) -> Settled {
        let nodes = self.versions.of_part(key);
        let by_records = match (nodes.ours, nodes.theirs) {
            (Some(_), Some(_)) => Changer::of_part(&mut comparer.likeness, nodes),
            (Some(_), None) => Changer::One(Side::Ours),
            (None, _) => Changer::One(Side::Theirs),
        };
        let mut with = |changer| {
            let side = if let Changer::One(side) = changer { side } else { self.favoured };
            Settled { changer, world: nodes.of(side).and_then(|node| self.merged_world(comparer, node)) }
        };
        let [as_ours, as_theirs, in_conflict] =
            [Changer::One(Side::Ours), Changer::One(Side::Theirs), Changer::Both].map(&mut with);
        let candidates = match by_records {
            Changer::One(Side::Ours) | Changer::Both => [as_ours, as_theirs],
            Changer::One(Side::Theirs) => [as_theirs, as_ours],
        };
        let chosen = if by_records == Changer::Both { in_conflict } else { candidates[0] };
        let worlds = nodes.map(|node| comparer.world(node?));
        if worlds.all().contains(&None) {
            return chosen;
        }
        let is_same = |one: Option<DAffine3>, other: Option<DAffine3>| {
            one.zip(other).is_some_and(|(one, other)| comparer.is_same_place(one, other))
        };
        match Changer::by(worlds, is_same) {
            Changer::One(mover) => {
                candidates.into_iter().find(|it| is_same(it.world, worlds.of(mover))).unwrap_or(in_conflict)
            }
            // One side has moved the object and the other what it stands on, which the merged model must still know.
            Changer::Both => {
                let Changer::One(side) = by_records else { return in_conflict };
                let has_parent = |node: Option<Node>| node.is_some_and(|node| node.target(PlacementRelTo).is_some());
                let is_cut_loose = has_parent(nodes.base) && !has_parent(nodes.of(side));
                if is_cut_loose || chosen.world.is_none() { in_conflict } else { chosen }
            }
        }
    }

    /// Where a side's placement ends up below the merged placements of other objects.
    fn merged_world(&mut self, comparer: &mut Comparer<'a>, placement: Node<'a>) -> Option<DAffine3> {
        let world = comparer.world(placement)?;
        // With a place in the world, its chain is short and no circle.
        let mut chain = std::iter::successors(placement.target(PlacementRelTo), |it| it.target(PlacementRelTo));
        let Some((parent, key)) = chain.find_map(|it| Some((it, it.key()?))) else { return Some(world) };
        let (before, after) = (comparer.world(parent)?, self.placement(comparer, key).world?);
        Some(if before == after { world } else { after * before.inverse() * world })
    }
}
