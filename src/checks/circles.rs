//! Finds links that lead back to where they started.
//!
//! Each record looks at what it can reach, which in a sound model is a few records. Only where that is more is the
//! whole graph searched, once for all. So the cost is linear whatever the shape, and an edit is local in a sound model.

use super::{Code, Severity};
use crate::model::{Instance, Value, View};
use crate::schema::{AttrName, TypeName};
use foldhash::HashMap;
use petgraph::graphmap::DiGraphMap;
use petgraph::visit::NodeFiltered;
use std::collections::VecDeque;
use std::sync::Arc;

pub static REFERENCE_CYCLE: Code = Code {
    name: "reference-cycle",
    title: "Links that go round in a circle",
    severity: Severity::Warning,
    finds: "Links that lead back to where they started: among placements, wholes and their parts, shapes, documents, \
            or the entries of a classification.",
    why: "These links form a tree. A program that follows them never reaches the top, so it hangs or crashes.",
    fixes: "",
    bad: "#1=IFCCLASSIFICATIONREFERENCE($,'10',$,#2,$,$);\n#2=IFCCLASSIFICATIONREFERENCE($,'20',$,#1,$,$);",
    good: "#1=IFCCLASSIFICATIONREFERENCE($,'10',$,$,$,$);\n#2=IFCCLASSIFICATIONREFERENCE($,'20',$,#1,$,$);",
};

/// How many records one record looks at before it leaves the search to the whole graph.
const NEARBY: usize = 16;
/// The users of a record that has more are searched once, for all who ask.
const MANY_USERS: usize = 64;

/// The instances that a record leads to, each with the value of that record through which it does.
pub type Targets<'a> = Vec<(Value<'a>, Instance<'a>)>;

/// Links that should form a tree.
#[derive(Clone, Copy, Hash)]
pub enum Links {
    /// Instances of these entities lead to others of them.
    Direct(&'static [TypeName], fn(Instance) -> Targets),
    /// Each relationship leads from the instance in one attribute to those in another.
    Relationship { entity: TypeName, from: AttrName, to: AttrName },
}

/// The targets of an indexed attribute. A record that nothing refers to is on no circle, and most are such leaves.
pub fn unless_leaf(it: Instance, attribute: AttrName) -> Targets {
    if it.may_have_users() { it.get(attribute).targets().collect() } else { Vec::new() }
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
            Nearby::TooMany => it.view.memoise(all_circles, self).get(&it.id()).cloned(),
        };
        // The links come last first, so the list is walked once.
        let targets = if circles.is_some() { self.targets(it) } else { Vec::new() };
        let mut values = targets.into_iter().enumerate();
        circles.into_iter().flatten().rev().filter_map(move |Circle { link, path }| {
            let (_, (value, _)) = values.find(|(index, _)| *index == link)?;
            Some((value, path))
        })
    }

    fn targets(self, it: Instance) -> Targets {
        match self {
            Links::Direct(_, targets) => targets(it),
            Links::Relationship { to, .. } => it.get(to).targets().collect(),
        }
    }

    /// The holders that come next on any circle through this one. Parents are few, so it looks towards them.
    fn next<'a>(self, it: Instance<'a>) -> Vec<Instance<'a>> {
        match self {
            Links::Direct(entities, targets) => {
                let next = targets(it).into_iter().map(|(_, next)| next);
                next.filter(|next| next.is_any(entities)).take(NEARBY + 1).collect()
            }
            Links::Relationship { entity, from, to } => {
                let Some(start) = it.get(from).instance() else { return Vec::new() };
                // Other kinds of relationship share the attribute's name, and with it the index.
                if start.user_ids().nth(MANY_USERS).is_none() {
                    return start.each_user(entity, to).take(NEARBY + 1).collect();
                }
                let ids = it.view.memoise(first_users, (start.id(), entity, to));
                ids.into_iter().filter_map(|id| it.view.instance(id)).collect()
            }
        }
    }

    fn nearby(self, it: Instance) -> Nearby {
        let mut first_step = self.next(it);
        if first_step.is_empty() {
            return Nearby::NoCircle;
        }
        let (mut reached, mut is_on_circle) = (vec![it], false);
        let mut queue = VecDeque::from([it]);
        while let Some(holder) = queue.pop_front() {
            let step = if holder == it { std::mem::take(&mut first_step) } else { self.next(holder) };
            for next in step {
                is_on_circle |= next == it;
                if !reached.contains(&next) {
                    reached.push(next);
                    queue.push_back(next);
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
        match self {
            Links::Direct(..) => holders.sort_by_key(|holder| holder.id()),
            Links::Relationship { .. } => holders.sort_by_key(|holder| holder.file_order()),
        }
        let mut links = Vec::new();
        for holder in holders {
            let from = match self {
                Links::Direct(..) => Some(holder),
                Links::Relationship { from, .. } => holder.get(from).instance(),
            };
            let Some(from) = from else { continue };
            let targets = self.targets(holder).into_iter().enumerate();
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

fn first_users(view: &View, (id, entity, attribute): (u64, TypeName, AttrName)) -> Vec<u64> {
    let users = view.instance(id).map_or_else(Vec::new, |it| it.users(entity, attribute));
    users.into_iter().take(NEARBY + 1).map(Instance::id).collect()
}

enum Nearby<'a> {
    NoCircle,
    /// All that the record can reach, itself among them.
    All(Vec<Instance<'a>>),
    TooMany,
}

fn all_circles(view: &View, links: Links) -> Arc<HashMap<u64, Vec<Circle>>> {
    let entities = match &links {
        Links::Direct(entities, _) => entities,
        Links::Relationship { entity, .. } => std::slice::from_ref(entity),
    };
    Arc::new(links.find(entities.iter().flat_map(|&entity| view.all(entity))))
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
