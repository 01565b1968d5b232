//! Finds links that lead back to where they started.
//!
//! Each record looks at what it can reach, which in a sound model is a few records. Only where that is more is the
//! whole graph searched, once for all. So the cost is linear whatever the shape, and an edit is local in a sound model.

use crate::model::{Instance, Value, View};
use crate::schema::{AttrName, TypeName};
use foldhash::HashMap;
use petgraph::graphmap::DiGraphMap;
use petgraph::visit::NodeFiltered;
use std::sync::Arc;

/// How many records one record looks at before it leaves the search to the whole graph.
const NEARBY: usize = 16;

/// Links that should form a tree, as the instances of one entity hold them.
#[derive(Clone, Copy, Hash)]
pub struct Links {
    pub holder: TypeName,
    /// The attribute that names where the links start, unless they start at the holder itself.
    pub from: Option<AttrName>,
    pub to: AttrName,
}

/// One circle of a tangle, reported on the link that closes it.
#[derive(Clone, PartialEq)]
pub struct Circle {
    /// Which of the holder's links that is.
    link: usize,
    /// It starts and ends with the same id.
    path: Vec<u64>,
}

struct Link<'a> {
    holder: Instance<'a>,
    index: usize,
    from: u64,
    to: u64,
}

impl Links {
    /// The circle that is reported on this holder, with the value that closes it.
    pub fn circles(self, it: Instance) -> impl Iterator<Item = (Value, Vec<u64>)> {
        let circles = match self.nearby(it) {
            Nearby::NoCircle => None,
            Nearby::All(holders) => self.find(holders.into_iter()).remove(&it.id()),
            Nearby::TooMany => it.view.recall(all_circles, self).get(&it.id()).cloned(),
        };
        // The links come last first, so the list is walked once.
        let mut values = it.get(self.to).targets().enumerate();
        circles.into_iter().flatten().rev().filter_map(move |Circle { link, path }| {
            let (_, (value, _)) = values.find(|(index, _)| *index == link)?;
            Some((value, path))
        })
    }

    /// The holders that come next on any circle through this one. Parents are few, so it looks towards them.
    fn next<'a>(self, it: Instance<'a>) -> Vec<Instance<'a>> {
        match self.from {
            Some(from) => {
                let users = it.get(from).instance().into_iter().flat_map(|start| start.each_user(self.holder, self.to));
                users.take(NEARBY + 1).collect()
            }
            None => it.get(self.to).instances().filter(|next| next.is(self.holder)).take(NEARBY + 1).collect(),
        }
    }

    fn nearby(self, it: Instance) -> Nearby {
        // Most records are leaves.
        if self.from.is_none() && !it.may_have_users() {
            return Nearby::NoCircle;
        }
        let (mut reached, mut is_on_circle) = (vec![it], false);
        let mut done = 0;
        while let Some(&holder) = reached.get(done) {
            done += 1;
            for next in self.next(holder) {
                is_on_circle |= next == it;
                if !reached.contains(&next) {
                    reached.push(next);
                }
            }
            if reached.len() > NEARBY {
                return Nearby::TooMany;
            }
        }
        if is_on_circle { Nearby::All(reached) } else { Nearby::NoCircle }
    }

    /// One circle for each tangle, by the id of the holder of its newest link.
    fn find<'a>(self, holders: impl Iterator<Item = Instance<'a>>) -> HashMap<u64, Vec<Circle>> {
        let mut holders = Vec::from_iter(holders.filter(|holder| !holder.is_ambiguous()));
        match self.from {
            Some(_) => holders.sort_by_key(|holder| holder.file_order()),
            None => holders.sort_by_key(|holder| holder.id()),
        }
        let mut links = Vec::new();
        for holder in holders {
            let Some(from) = self.from.map_or(Some(holder), |from| holder.get(from).instance()) else { continue };
            let targets = holder.get(self.to).targets().enumerate();
            links.extend(targets.map(|(index, (_, to))| Link { holder, index, from: from.id(), to: to.id() }));
        }
        let graph: DiGraphMap<u64, ()> = links.iter().map(|link| (link.from, link.to)).collect();
        let mut tangle_of = HashMap::default();
        let tangles = petgraph::algo::kosaraju_scc(&graph);
        for (tangle, ids) in tangles.iter().enumerate() {
            tangle_of.extend(ids.iter().map(|&id| (id, tangle)));
        }

        let mut circles: HashMap<u64, Vec<Circle>> = HashMap::default();
        let mut is_reported = vec![false; tangles.len()];
        for link in links.iter().rev() {
            let tangle = tangle_of[&link.from];
            if tangle != tangle_of[&link.to] || is_reported[tangle] {
                continue;
            }
            is_reported[tangle] = true;
            let inside = NodeFiltered::from_fn(&graph, |id| tangle_of[&id] == tangle);
            let way_back = petgraph::algo::astar(&inside, link.to, |id| id == link.from, |_| 1, |_| 0);
            let mut path = vec![link.from];
            path.extend(way_back.into_iter().flat_map(|(_, ids)| ids));
            circles.entry(link.holder.id()).or_default().push(Circle { link: link.index, path });
        }
        circles
    }
}

enum Nearby<'a> {
    NoCircle,
    /// All that the record can reach, itself among them.
    All(Vec<Instance<'a>>),
    TooMany,
}

fn all_circles(view: &View, links: Links) -> Arc<HashMap<u64, Vec<Circle>>> {
    Arc::new(links.find(view.all(links.holder)))
}

/// `#1 -> #2 -> #1`, with the middle of a long path left out.
pub fn spelt(path: &[u64]) -> String {
    let mut steps: Vec<String> = path.iter().map(|id| format!("#{id}")).collect();
    if steps.len() > 10 {
        let hidden = steps.len() - 8;
        steps.splice(6..6 + hidden, [format!("{hidden} more")]);
    }
    steps.join(" -> ")
}
