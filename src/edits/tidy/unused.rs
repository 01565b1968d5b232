//! Finds the records that mean nothing alone and that nothing leads to.

use super::graph::Graph;
use crate::ifc::dependents::{self, Dependent, Kind};
use crate::ifc::leftovers::{FOLLOWERS, is_leftover};
use crate::model::View;
use crate::schema::names::AssignedItems;
use foldhash::{HashMap, HashSet};

#[derive(Clone, Copy, Default, PartialEq)]
enum Standing {
    #[default]
    ForItsOwnSake,
    Leftover,
    /// It is needed with its subject. Without one it is a leftover, or there for its own sake.
    Follower {
        is_leftover: bool,
    },
    Layer,
}

pub struct Liveness<'g> {
    graph: &'g Graph<'g>,
    standings: Vec<Standing>,
    /// The styles, aspects and layers of each record that has any.
    followers: HashMap<usize, Vec<usize>>,
}

impl<'g> Liveness<'g> {
    pub fn of(graph: &'g Graph<'g>) -> Liveness<'g> {
        let (view, schema) = (View::new(graph.model), graph.model.schema_or_default());
        let mut standings = graph.by_entity(|entity| match is_leftover(schema, entity) {
            is_leftover if Dependent::of_entity(schema, entity, &FOLLOWERS).is_some() => {
                Standing::Follower { is_leftover }
            }
            true => Standing::Leftover,
            false if Dependent::of_entity(schema, entity, &[Kind::Layer]).is_some() => Standing::Layer,
            false => Standing::ForItsOwnSake,
        });
        let mut followers: HashMap<usize, Vec<usize>> = HashMap::default();
        for (position, standing) in standings.iter_mut().enumerate() {
            let needs_subject = match *standing {
                Standing::Follower { is_leftover } => !is_leftover,
                Standing::Layer => true,
                _ => continue,
            };
            let subject = view.at(graph.places[position]).and_then(|it| dependents::subject(it, &dependents::REMARKS));
            let subjects = Vec::from_iter(
                subject.into_iter().flat_map(|it| it.all_targets()).map(|(_, it)| graph.position(it.place)),
            );
            if subjects.is_empty() && needs_subject {
                *standing = Standing::ForItsOwnSake;
            }
            subjects.into_iter().for_each(|subject| followers.entry(subject).or_default().push(position));
        }
        Liveness { graph, standings, followers }
    }

    /// By position.
    pub fn unused(&self) -> Vec<bool> {
        let roots = (0..self.standings.len()).filter(|&position| self.standings[position] == Standing::ForItsOwnSake);
        let mut is_reached = self.reached(roots);
        let mut holders = self.required_holders(&is_reached);
        while !holders.is_empty() {
            self.reach(holders.into_iter(), &mut is_reached);
            holders = self.required_holders(&is_reached);
        }
        is_reached.into_iter().map(|is_reached| !is_reached).collect()
    }

    /// The records outside `is_reached` that one within cannot be without, such as the curve of a segment.
    fn required_holders(&self, is_reached: &[bool]) -> Vec<usize> {
        let (graph, view) = (self.graph, View::new(self.graph.model));
        let dead = (0..is_reached.len()).filter(|&position| !is_reached[position]);
        let shared = HashSet::from_iter(dead.flat_map(|it| graph.targets(it)).filter(|&target| is_reached[target]));
        let mut holders = Vec::new();
        for it in shared.into_iter().filter_map(|position| view.at(graph.places[position])) {
            for inverse in it.entity.inverses.iter().filter(|inverse| inverse.min > 0) {
                let users = Vec::from_iter(it.each_in_inverse(inverse).map(|user| graph.position(user.place)));
                if !users.iter().any(|&user| is_reached[user]) {
                    holders.extend(users.into_iter().min());
                }
            }
        }
        holders
    }

    /// The unused records that only `top` leads to.
    pub fn unused_below(&self, top: usize) -> Vec<bool> {
        let (unused, below) = (self.unused(), self.reached([top].into_iter()));
        let others = (0..below.len()).filter(|&position| !(below[position] && unused[position]));
        self.reached(others).into_iter().map(|is_reached| !is_reached).collect()
    }

    fn is_layer(&self, position: usize) -> bool {
        self.standings[position] == Standing::Layer
    }

    fn reached(&self, roots: impl Iterator<Item = usize>) -> Vec<bool> {
        let mut is_reached = vec![false; self.standings.len()];
        self.reach(roots, &mut is_reached);
        is_reached
    }

    fn reach(&self, roots: impl Iterator<Item = usize>, is_reached: &mut [bool]) {
        let (graph, view) = (self.graph, View::new(self.graph.model));
        let mut pending = Vec::new();
        for root in roots {
            pending.push(root);
            while let Some(position) = pending.pop() {
                if std::mem::replace(&mut is_reached[position], true) {
                    continue;
                }
                pending.extend(self.followers.get(&position).into_iter().flatten());
                match self.is_layer(position).then(|| view.at(graph.places[position])).flatten() {
                    // A layer is no reason to keep its items, but is one to keep its styles.
                    Some(layer) => {
                        let others = layer.entity.attributes.iter().filter(|it| it.name != AssignedItems);
                        pending.extend(
                            others
                                .flat_map(|it| layer.get(it.name).all_targets())
                                .map(|(_, it)| graph.position(it.place)),
                        );
                    }
                    None => pending.extend(graph.targets(position).filter(|&target| !is_reached[target])),
                }
            }
        }
    }
}
