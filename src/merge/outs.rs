//! The merged model as a graph.

use super::adoption::Twins;
use super::conflict::{Clash, Conflict};
use super::placements::Settled;
use super::removals::Removals;
use super::{Side, Versions};
use crate::compare::diff::Comparer;
use crate::compare::{Node, Role, Term, Use};
use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

/// A record of the merged model.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Out<'a> {
    /// One of ours as it is, with all that lies below it and all its links.
    Ours(Node<'a>),
    /// The same of theirs.
    Theirs(Node<'a>),
    /// Whatever becomes of the object, entry, boundary or part with this key.
    Keyed(u64),
    /// An index into [`Merger::made`].
    Made(usize),
}

/// A record that neither side has in this form.
#[derive(Clone)]
pub struct Made<'a> {
    /// The record whose text it starts from.
    pub template: Node<'a>,
    /// The records that it stems from. It takes the id and the place of ours, unless that is still needed as it is.
    pub ours: Option<Node<'a>>,
    pub theirs: Option<Node<'a>>,
    /// One for each value of the template.
    pub values: Vec<Value<'a>>,
    pub links: Vec<Out<'a>>,
}

#[derive(Clone)]
pub enum Value<'a> {
    Unset,
    /// The text of a value, with these records in the place of those that it refers to.
    Written(Term<'a>, Vec<Out<'a>>),
    Reference(Out<'a>),
    Members(Vec<Out<'a>>),
    /// The subjects of a link, which are known only when all else is merged.
    Subjects,
}

impl<'a> Value<'a> {
    pub fn outs(&self) -> &[Out<'a>] {
        match self {
            Value::Unset | Value::Subjects => &[],
            Value::Written(_, outs) | Value::Members(outs) => outs,
            Value::Reference(out) => std::slice::from_ref(out),
        }
    }
}

/// What three records were merged to.
pub type Merged<'a> = (Option<Out<'a>>, Vec<Clash<'a>>);

pub struct Merger<'a> {
    pub versions: Versions<'a>,
    pub comparer: Comparer<'a>,
    pub has_base: bool,
    /// The side that wins each conflict.
    pub favoured: Side,
    pub made: Vec<Made<'a>>,
    /// What each key stands for.
    pub keyed: HashMap<u64, Out<'a>>,
    /// By our record and the digests of the other two. All that share a record and its change go on sharing.
    pub known: HashMap<(Option<Node<'a>>, [Option<u64>; 2]), Merged<'a>>,
    /// Those of the field that is being merged.
    pub clashes: Vec<Clash<'a>>,
    /// By what is in conflict, and its field. They gather over both outcomes.
    pub conflicts: IndexMap<(u64, String), Conflict>,
    pub twins: Twins,
    pub removals: Removals<'a>,
    pub placements: HashMap<u64, Settled>,
    /// The keys of the objects that would hold themselves.
    pub in_circles: HashSet<u64>,
}

impl<'a> Merger<'a> {
    pub fn new(versions: Versions<'a>, comparer: Comparer<'a>, has_base: bool) -> Merger<'a> {
        Merger {
            versions,
            comparer,
            has_base,
            favoured: Side::Ours,
            made: Vec::new(),
            keyed: HashMap::default(),
            known: HashMap::default(),
            clashes: Vec::new(),
            conflicts: IndexMap::new(),
            twins: Twins::default(),
            removals: Removals::default(),
            placements: HashMap::default(),
            in_circles: HashSet::default(),
        }
    }

    pub fn side_of(&self, node: Node) -> Side {
        if std::ptr::addr_eq(node.version, self.versions.ours) { Side::Ours } else { Side::Theirs }
    }

    pub fn add(&mut self, made: Made<'a>) -> Out<'a> {
        self.made.push(made);
        Out::Made(self.made.len() - 1)
    }

    /// A reference to a record of either side, as it is.
    pub fn reference(&self, node: Node<'a>) -> Out<'a> {
        match (node.key(), self.side_of(node)) {
            (Some(key), _) => Out::Keyed(key),
            (None, Side::Ours) => Out::Ours(node),
            (None, Side::Theirs) => self.twin(node).map_or(Out::Theirs(node), Out::Ours),
        }
    }

    /// A value of either side, as it is.
    pub fn value_as_is(&self, term: Option<Term<'a>>) -> Value<'a> {
        match term {
            None => Value::Unset,
            Some(term) if term.purpose() == Use::Subjects => Value::Subjects,
            Some(term) => Value::Written(term, term.targets().into_iter().map(|it| self.reference(it)).collect()),
        }
    }

    /// A record that has a key, as its side has it.
    pub fn content_as_is(&self, node: Node<'a>) -> Out<'a> {
        match self.side_of(node) {
            Side::Ours => Out::Ours(node),
            Side::Theirs => Out::Theirs(node),
        }
    }

    /// A record with its values and links spelt out.
    pub fn opened(&self, out: Out<'a>) -> Option<Made<'a>> {
        let (node, ours, theirs) = match out {
            Out::Made(index) => return Some(self.made[index].clone()),
            Out::Keyed(key) => return self.opened(*self.keyed.get(&key)?),
            Out::Ours(node) => (node, Some(node), None),
            Out::Theirs(node) => (node, None, Some(node)),
        };
        let values = node.terms().map(|term| self.value_as_is(Some(term))).collect();
        Some(Made { template: node, ours, theirs, values, links: node.links().map(|it| self.reference(it)).collect() })
    }

    pub fn template(&self, out: Out<'a>) -> Option<Node<'a>> {
        match out {
            Out::Ours(node) | Out::Theirs(node) => Some(node),
            Out::Made(index) => Some(self.made[index].template),
            Out::Keyed(key) => self.nodes_with_key(key).all().into_iter().flatten().next(),
        }
    }

    pub fn nodes_with_key(&self, key: u64) -> super::Nodes<'a> {
        self.versions.map(|version| version.with_key(key))
    }

    /// Visits what a record refers to, also through its owner history.
    pub fn each_target(&self, out: Out<'a>, mut visit: impl FnMut(Out<'a>)) {
        match out {
            Out::Keyed(_) => {}
            Out::Made(index) => self.made[index].values.iter().flat_map(Value::outs).copied().for_each(visit),
            Out::Ours(node) | Out::Theirs(node) => {
                let is_link = node.role() == Role::Link;
                for edge in node.edges().iter().filter(|edge| !is_link || edge.purpose() != Use::Subjects) {
                    visit(self.reference(node.version.node(edge.target)));
                }
            }
        }
    }

    pub fn each_link(&self, out: Out<'a>, visit: impl FnMut(Out<'a>)) {
        match out {
            Out::Keyed(_) => {}
            Out::Made(index) => self.made[index].links.iter().copied().for_each(visit),
            Out::Ours(node) | Out::Theirs(node) => node.links().map(|link| self.reference(link)).for_each(visit),
        }
    }
}
