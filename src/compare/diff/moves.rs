//! Which objects stand elsewhere in the world, and which of them only went along with another.

use super::change::FieldChange;
use super::describe::rounded;
use super::fields::Comparer;
use crate::compare::{Node, Tolerance};
use crate::ifc::fields::FieldValue;
use crate::ifc::{placement, spatial, units};
use crate::schema::names::*;
use foldhash::HashMap;
use glam::DAffine3;

/// In radians.
const ANGLE_TOLERANCE: f64 = 1e-6;
/// Longer chains of objects that follow each other are taken for circles.
const MAX_CHAIN: usize = 256;

/// The objects are those of the new version.
#[derive(Default)]
pub struct Moves<'a> {
    /// Where each object that has moved was, and where it is.
    moved: HashMap<Node<'a>, [DAffine3; 2]>,
    /// The object whose move explains that of another.
    leaders: HashMap<Node<'a>, Node<'a>>,
    followers: HashMap<Node<'a>, usize>,
}

impl<'a> Comparer<'a> {
    /// From a local placement's coordinates to those of the world, in metres.
    pub fn world(&self, placement: Node<'a>) -> Option<DAffine3> {
        let mut world = placement::world(self.instance(placement)?)?;
        world.translation *= self.likeness.metres(placement.version);
        Some(world)
    }

    pub fn is_same_place(&self, one: DAffine3, other: DAffine3) -> bool {
        one.translation.abs_diff_eq(other.translation, self.likeness.precision)
            && one.matrix3.abs_diff_eq(other.matrix3, ANGLE_TOLERANCE)
    }

    /// Such as `moved by 0.5 m`. The distance is in the unit of the new placement's file.
    pub fn motion(&self, old: Node<'a>, new: Node<'a>) -> Option<String> {
        let (before, after) = (self.world(old)?, self.world(new)?);
        let mut parts = Vec::new();
        if !before.translation.abs_diff_eq(after.translation, self.likeness.precision) {
            let distance = before.translation.distance(after.translation) / self.likeness.metres(new.version);
            let unit = units::of_project(self.instance(new)?.view, "LENGTHUNIT").and_then(units::symbol);
            parts.push(format!("moved by {} {}", rounded(distance), unit.as_deref().unwrap_or("m")));
        }
        if !before.matrix3.abs_diff_eq(after.matrix3, ANGLE_TOLERANCE) {
            let turn = glam::DQuat::from_mat3(&(after.matrix3 * before.matrix3.transpose()));
            let angle = 2.0 * turn.xyz().length().atan2(turn.w.abs());
            parts.push(format!("turned by {}°", rounded(angle.to_degrees())));
        }
        if parts.is_empty() { None } else { Some(parts.join(" and ")) }
    }
}

impl<'a> Moves<'a> {
    pub fn of(comparer: &Comparer<'a>, objects: impl Iterator<Item = (Node<'a>, Node<'a>)>) -> Moves<'a> {
        let placed = |(old, new): (Node<'a>, Node<'a>)| {
            Some((new, [old.target(ObjectPlacement)?, new.target(ObjectPlacement)?]))
        };
        let all = Vec::from_iter(objects.filter_map(placed));
        let mut moves = Moves::default();
        if all.iter().all(|(_, [old, new])| old.digest() == new.digest()) {
            return moves;
        }
        for (object, [old, new]) in all {
            let Some((before, after)) = comparer.world(old).zip(comparer.world(new)) else { continue };
            // Where only the unit has changed, its own entry says so.
            let as_written = [old, new].map(|node| comparer.instance(node).and_then(placement::world));
            if !comparer.is_same_place(before, after) && as_written[0] != as_written[1] {
                moves.moved.insert(object, [before, after]);
            }
        }
        for (&object, &[before, after]) in &moves.moved {
            let explains = |leader: &Node| {
                let Some([was, is]) = moves.moved.get(leader).filter(|_| *leader != object) else { return false };
                comparer.is_same_place(was.inverse() * before, is.inverse() * after)
            };
            if let Some(leader) = possible_leaders(comparer, object).into_iter().flatten().find(explains) {
                moves.leaders.insert(object, leader);
            }
        }
        let mut in_circles = Vec::new();
        for &object in moves.leaders.keys() {
            let mut chain = std::iter::successors(Some(object), |it| moves.leaders.get(it).copied()).take(MAX_CHAIN);
            match chain.find(|it| !moves.leaders.contains_key(it)) {
                Some(first) => *moves.followers.entry(first).or_default() += 1,
                None => in_circles.push(object),
            }
        }
        for object in in_circles {
            moves.leaders.remove(&object);
        }
        moves
    }

    pub fn followers(&self, object: Node<'a>) -> usize {
        self.followers.get(&object).copied().unwrap_or(0)
    }

    /// The change of an object's placement, unless it only follows.
    pub fn field(&self, comparer: &mut Comparer<'a>, old: Node<'a>, new: Node<'a>) -> Option<FieldChange> {
        let (before, after) = (old.target(ObjectPlacement), new.target(ObjectPlacement));
        let has_moved = self.moved.contains_key(&new);
        if self.leaders.contains_key(&new) || !has_moved && before.map(Node::digest) == after.map(Node::digest) {
            return None;
        }
        let detail = match (before, after) {
            (Some(before), Some(after)) if has_moved => comparer.motion(before, after),
            (Some(before), Some(after)) => {
                // One on a grid or along a curve is compared by its records.
                let are_local = comparer.world(before).and(comparer.world(after)).is_some();
                let says_more =
                    [before, after].into_iter().any(|placement| says_more_than_a_place(comparer, placement));
                if are_local && !says_more || comparer.likeness.records(before, after, Tolerance::Meaning) {
                    return None;
                }
                let detail = comparer.detail(before, after, Tolerance::Meaning);
                Some(format!("placement: {}", detail.as_deref().unwrap_or("changed")))
            }
            _ => None,
        };
        let [before, after] = [before, after].map(|it| it.map_or(FieldValue::Unset, |it| comparer.record_value(it)));
        Some(FieldChange { detail, ..FieldChange::new("placement", before, after) })
    }
}

/// In a user's own schema, its points and axes may have further attributes.
fn says_more_than_a_place<'a>(comparer: &Comparer<'a>, placement: Node<'a>) -> bool {
    let axes = placement.target(RelativePlacement);
    let parts = [placement].into_iter().chain(axes).chain(axes.into_iter().flat_map(Node::targets));
    parts.filter_map(|part| comparer.instance(part)).any(|it| it.schema().has_further_attributes(it.entity.name))
}

/// The object that its placement is relative to, and what holds it.
fn possible_leaders<'a>(comparer: &Comparer<'a>, object: Node<'a>) -> [Option<Node<'a>>; 2] {
    let chain = std::iter::successors(object.target(ObjectPlacement), |it| it.target(PlacementRelTo));
    let holder = comparer.instance(object).and_then(spatial::holder);
    [chain.take(MAX_CHAIN).skip(1).find_map(Node::owner), holder.and_then(|it| object.version.with_id(it.id()))]
}
