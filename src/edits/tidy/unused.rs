//! Finds the records that mean nothing alone and that nothing leads to.

use super::graph::Graph;
use crate::ifc::dependents::{self, Dependent, Kind};
use crate::ifc::leftovers::{FOLLOWERS, is_leftover};
use crate::model::View;
use crate::schema::names::AssignedItems;
use foldhash::HashMap;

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
        self.reached(roots).into_iter().map(|is_reached| !is_reached).collect()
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
        let (graph, view) = (self.graph, View::new(self.graph.model));
        let (mut is_reached, mut pending) = (vec![false; self.standings.len()], Vec::new());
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
        is_reached
    }
}
