//! Finds where a closed outline touches or crosses itself.

use super::outlines::Edge;
use glam::DVec2;
use std::cell::Cell;
use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::ops::{Bound, Range};

/// So few edges are compared pair by pair.
const LEAF: usize = 6;
/// How many pairs of boxes are compared for each edge before the search by boxes is given up.
const EFFORT: usize = 16;

/// A point near which two edges meet that should not, to within `tolerance`.
pub fn first(edges: &[Edge], tolerance: f64) -> Option<DVec2> {
    let mut edges = Vec::from_iter(edges.iter().copied().filter(|[from, to]| from.distance(*to) >= tolerance));
    // Long edges tend to be parallel, and along an axis their boxes are thin.
    let longest = edges.iter().map(|[from, to]| *to - *from).max_by(|a, b| a.length().total_cmp(&b.length()))?;
    let (origin, turn) = (edges[0][0], longest.try_normalize()?);
    let back = DVec2::new(turn.x, -turn.y);
    edges.iter_mut().flatten().for_each(|corner| *corner = back.rotate(*corner - origin));
    let search = Search { edges: &edges, tolerance, steps_left: Cell::new(EFFORT * edges.len() + 10_000) };
    let mut found = search.within(&Run::new(&edges, 0..edges.len()));
    if found.is_none() && search.steps_left.get() == 0 {
        found = search.sweep();
    }
    let found = found?;
    Some(origin + turn.rotate(found))
}

/// Edges that follow each other, with the box around them.
struct Run {
    range: Range<usize>,
    low: DVec2,
    high: DVec2,
    halves: Option<Box<[Run; 2]>>,
}

impl Run {
    fn new(edges: &[Edge], range: Range<usize>) -> Run {
        if range.len() <= LEAF {
            let corners = || edges[range.clone()].iter().flatten().copied();
            let low = corners().fold(DVec2::INFINITY, DVec2::min);
            let high = corners().fold(DVec2::NEG_INFINITY, DVec2::max);
            return Run { range, low, high, halves: None };
        }
        let middle = range.start.midpoint(range.end);
        let [a, b] = [Run::new(edges, range.start..middle), Run::new(edges, middle..range.end)];
        Run { range, low: a.low.min(b.low), high: a.high.max(b.high), halves: Some(Box::new([a, b])) }
    }
}

struct Search<'a> {
    edges: &'a [Edge],
    tolerance: f64,
    steps_left: Cell<usize>,
}

/// An edge from left to right. Those that one upright line meets are ordered from bottom to top.
#[derive(Clone, Copy)]
struct Swept {
    left: DVec2,
    right: DVec2,
    index: usize,
}

impl Ord for Swept {
    fn cmp(&self, other: &Swept) -> Ordering {
        if (self.left.x, self.left.y, self.index) < (other.left.x, other.left.y, other.index) {
            return other.cmp(self).reverse();
        }
        let side = |point: DVec2| (other.right - other.left).perp_dot(point - other.left).partial_cmp(&0.0);
        let sides = [side(self.left), side(self.right)].into_iter().flatten();
        sides.fold(Ordering::Equal, Ordering::then).then(self.index.cmp(&other.index))
    }
}

impl PartialOrd for Swept {
    fn partial_cmp(&self, other: &Swept) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Swept {
    fn eq(&self, other: &Swept) -> bool {
        self.index == other.index
    }
}

impl Eq for Swept {}

impl Search<'_> {
    /// For stars and combs, whose boxes all overlap. It moves a line across the outline and compares the edges that
    /// come to lie side by side on it, which finds any crossing but may miss corners that only come close.
    fn sweep(&self) -> Option<DVec2> {
        let mut events = Vec::new();
        for (index, &[from, to]) in self.edges.iter().enumerate() {
            let (left, right) = if (from.x, from.y) < (to.x, to.y) { (from, to) } else { (to, from) };
            let edge = Swept { left, right, index };
            events.extend([(left, true, edge), (right, false, edge)]);
        }
        events.sort_by(|a, b| a.0.x.total_cmp(&b.0.x).then(a.0.y.total_cmp(&b.0.y)).then(a.1.cmp(&b.1)));
        let meet = |one: Option<&Swept>, other: Option<&Swept>| {
            let (one, other) = (one?.index, other?.index);
            (one != other).then(|| self.meet(one.min(other), one.max(other)))?
        };
        let mut met = BTreeSet::new();
        for (_, starts, edge) in events {
            let below = met.range(..edge).next_back();
            let above = met.range((Bound::Excluded(edge), Bound::Unbounded)).next();
            let found = if starts { meet(below, Some(&edge)).or(meet(Some(&edge), above)) } else { meet(below, above) };
            if found.is_some() {
                return found;
            }
            if starts {
                met.insert(edge);
            } else {
                met.remove(&edge);
            }
        }
        None
    }
    fn within(&self, run: &Run) -> Option<DVec2> {
        match run.halves.as_deref() {
            Some([a, b]) => self.within(a).or_else(|| self.within(b)).or_else(|| self.between(a, b)),
            None => run.range.clone().find_map(|later| (run.range.start..later).find_map(|at| self.meet(at, later))),
        }
    }

    fn between(&self, early: &Run, late: &Run) -> Option<DVec2> {
        self.steps_left.set(self.steps_left.get().checked_sub(1)?);
        if (early.low - late.high).max(late.low - early.high).max_element() > self.tolerance {
            return None;
        }
        match (early.halves.as_deref(), late.halves.as_deref()) {
            (Some(halves), _) if early.range.len() >= late.range.len() => {
                halves.iter().find_map(|half| self.between(half, late))
            }
            (_, Some(halves)) => halves.iter().find_map(|half| self.between(early, half)),
            _ => early.range.clone().find_map(|at| late.range.clone().find_map(|later| self.meet(at, later))),
        }
    }

    fn meet(&self, earlier: usize, later: usize) -> Option<DVec2> {
        let (one, other) = (self.edges[earlier], self.edges[later]);
        if later == earlier + 1 {
            return self.fold(one, other);
        }
        if earlier == 0 && later == self.edges.len() - 1 {
            return self.fold(other, one);
        }
        if let Some(point) = crossing(one, other) {
            return Some(point);
        }
        let ends = [(one[0], other), (one[1], other), (other[0], one), (other[1], one)];
        ends.into_iter().find(|&(end, edge)| distance(end, edge) < self.tolerance).map(|(end, _)| end)
    }

    /// Neighbours share a corner, and are at fault only if the second runs back along the first.
    fn fold(&self, [start, corner]: Edge, [from, to]: Edge) -> Option<DVec2> {
        let (incoming, outgoing) = (corner - start, to - from);
        let shorter = incoming.length().min(outgoing.length());
        let opening = incoming.normalize().perp_dot(outgoing.normalize()).abs() * shorter;
        let runs_back = incoming.dot(outgoing) < 0.0 && opening < self.tolerance;
        let overlaps = distance(from, [start, corner]) < self.tolerance && shorter > 2.0 * self.tolerance;
        (runs_back && overlaps).then_some(corner)
    }
}

fn crossing([a, b]: Edge, [c, d]: Edge) -> Option<DVec2> {
    let (side_c, side_d) = ((b - a).perp_dot(c - a), (b - a).perp_dot(d - a));
    let (side_a, side_b) = ((d - c).perp_dot(a - c), (d - c).perp_dot(b - c));
    if side_c * side_d >= 0.0 || side_a * side_b >= 0.0 {
        return None;
    }
    // For edges on one line the sides are rounding noise, so the point must be seen to lie on both.
    let point = c.lerp(d, side_c / (side_c - side_d));
    (0.0..=(b - a).length_squared()).contains(&(point - a).dot(b - a)).then_some(point)
}

fn distance(point: DVec2, [from, to]: Edge) -> f64 {
    let along = (point - from).dot(to - from) / (to - from).length_squared();
    point.distance(from.lerp(to, along.clamp(0.0, 1.0)))
}

#[test]
fn one_moved_corner_among_many_is_found() {
    let corner = |index: u32| DVec2::from_angle(f64::from(index % 20_000) * std::f64::consts::TAU / 20_000.0) * 100.0;
    let mut edges = Vec::from_iter((0..20_000).map(|index| [corner(index), corner(index + 1)]));
    assert_eq!(first(&edges, 1e-5), None);
    (edges[9_999][1], edges[10_000][0]) = (DVec2::new(101.0, 0.5), DVec2::new(101.0, 0.5));
    assert!(first(&edges, 1e-5).is_some_and(|point| (point.x - 100.0).abs() < 0.1));
}

#[test]
fn so_is_one_bent_ray_of_a_star() {
    let corner = |index: u32| {
        DVec2::from_angle(f64::from(index % 8000) * std::f64::consts::TAU / 8000.0)
            * [100.0, 1000.0][index as usize % 2]
    };
    let mut edges = Vec::from_iter((0..8000).map(|index| [corner(index), corner(index + 1)]));
    assert_eq!(first(&edges, 1e-5), None);
    (edges[7000][1], edges[7001][0]) = (corner(7005) * 0.9, corner(7005) * 0.9);
    assert!(first(&edges, 1e-5).is_some());
}
