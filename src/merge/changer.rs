//! The one question of a three-way merge.

use super::{Nodes, Side, Three};
use crate::compare::{Likeness, Node, Role, Tolerance};

/// Who has changed something.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Changer {
    /// This side's version has all that was changed.
    One(Side),
    Both,
}

impl Changer {
    pub fn by<T: Copy>(three: Three<T>, mut is_same: impl FnMut(T, T) -> bool) -> Changer {
        if is_same(three.base, three.theirs) || is_same(three.ours, three.theirs) {
            Changer::One(Side::Ours)
        } else if is_same(three.base, three.ours) {
            Changer::One(Side::Theirs)
        } else {
            Changer::Both
        }
    }

    pub fn of<T: Copy + PartialEq>(three: Three<T>) -> Changer {
        Changer::by(three, |one, other| one == other)
    }

    /// Who has changed a record by more than the tolerance.
    pub fn of_records<'a>(likeness: &mut Likeness<'a>, nodes: Nodes<'a>, tolerance: Tolerance) -> Changer {
        Changer::by(nodes, |one, other| match (one, other) {
            (Some(one), Some(other)) if one.role() == Role::Part => likeness.records(one, other, tolerance),
            (Some(one), Some(other)) => likeness.references(one, other, tolerance),
            _ => one.is_none() && other.is_none(),
        })
    }

    /// Who has changed a placement, map or axis.
    pub fn of_part<'a>(likeness: &mut Likeness<'a>, nodes: Nodes<'a>) -> Changer {
        match Changer::of(nodes.map(|node| node.map(Node::digest))) {
            Changer::One(Side::Ours) => Changer::One(Side::Ours),
            Changer::One(Side::Theirs) => Changer::of_records(likeness, nodes, Tolerance::Exact),
            Changer::Both => Changer::of_records(likeness, nodes, Tolerance::Meaning),
        }
    }
}
