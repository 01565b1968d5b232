//! The merged model as a graph.

use super::twins::Twins;
use super::{Side, Versions};
use crate::compare::{Node, Term, Use};
use foldhash::HashMap;

/// A record of the merged model.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum MergedRecord<'a> {
    /// One of ours as it is, with all that lies below it and all its links.
    Ours(Node<'a>),
    /// The same of theirs.
    Theirs(Node<'a>),
    /// Whatever becomes of the object, entry, boundary or part with this key.
    Keyed(u64),
    /// An index into [`MergedGraph::new_records`].
    New(usize),
}

/// A record that neither side has in this form.
#[derive(Clone)]
pub struct NewRecord<'a> {
    /// The record whose text it starts from.
    pub template: Node<'a>,
    /// The records that it stems from. It takes the id and the place of ours, unless that is still needed as it is.
    pub ours: Option<Node<'a>>,
    pub theirs: Option<Node<'a>>,
    /// One for each value of the template.
    pub values: Vec<Value<'a>>,
    pub links: Vec<MergedRecord<'a>>,
}

#[derive(Clone)]
pub enum Value<'a> {
    Unset,
    /// The text of a value, with these records in the place of those that it refers to.
    Written(Term<'a>, Vec<MergedRecord<'a>>),
    Reference(MergedRecord<'a>),
    Members(Vec<MergedRecord<'a>>),
    /// The subjects of a link, which are known only when all else is merged.
    Subjects,
}

impl<'a> Value<'a> {
    pub fn records(&self) -> &[MergedRecord<'a>] {
        match self {
            Value::Unset | Value::Subjects => &[],
            Value::Written(_, records) | Value::Members(records) => records,
            Value::Reference(merged) => std::slice::from_ref(merged),
        }
    }
}

pub struct MergedGraph<'a> {
    pub versions: Versions<'a>,
    pub twins: Twins<'a>,
    pub new_records: Vec<NewRecord<'a>>,
    /// What each key stands for.
    pub by_key: HashMap<u64, MergedRecord<'a>>,
    /// What each of our records has become to say what one of theirs does, by the digest of that.
    pub adopted: HashMap<(Node<'a>, u64), MergedRecord<'a>>,
}

impl<'a> MergedGraph<'a> {
    pub fn new(versions: Versions<'a>, has_base: bool) -> MergedGraph<'a> {
        let (new_records, by_key, adopted) = Default::default();
        MergedGraph { versions, twins: Twins::new(versions, has_base), new_records, by_key, adopted }
    }

    pub fn clear(&mut self) {
        self.new_records.clear();
        self.by_key.clear();
        self.adopted.clear();
    }

    pub fn add(&mut self, new_record: NewRecord<'a>) -> MergedRecord<'a> {
        self.new_records.push(new_record);
        MergedRecord::New(self.new_records.len() - 1)
    }

    /// A reference to a record of either side, as it is.
    pub fn reference(&self, node: Node<'a>) -> MergedRecord<'a> {
        match (node.key(), self.versions.side_of(node)) {
            (Some(key), _) => MergedRecord::Keyed(key),
            (None, Side::Ours) => MergedRecord::Ours(node),
            (None, Side::Theirs) => self.twins.of(node).map_or(MergedRecord::Theirs(node), MergedRecord::Ours),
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
    pub fn content_as_is(&self, node: Node<'a>) -> MergedRecord<'a> {
        match self.versions.side_of(node) {
            Side::Ours => MergedRecord::Ours(node),
            Side::Theirs => MergedRecord::Theirs(node),
        }
    }

    /// A record with its values and links spelt out.
    pub fn opened(&self, merged: MergedRecord<'a>) -> Option<NewRecord<'a>> {
        let (node, ours, theirs) = match merged {
            MergedRecord::New(index) => return Some(self.new_records[index].clone()),
            MergedRecord::Keyed(key) => return self.opened(*self.by_key.get(&key)?),
            MergedRecord::Ours(node) => (node, Some(node), None),
            MergedRecord::Theirs(node) => (node, None, Some(node)),
        };
        let values = node.terms().map(|term| self.value_as_is(Some(term))).collect();
        Some(NewRecord {
            template: node,
            ours,
            theirs,
            values,
            links: node.links().map(|it| self.reference(it)).collect(),
        })
    }

    pub fn template(&self, merged: MergedRecord<'a>) -> Option<Node<'a>> {
        match merged {
            MergedRecord::Ours(node) | MergedRecord::Theirs(node) => Some(node),
            MergedRecord::New(index) => Some(self.new_records[index].template),
            MergedRecord::Keyed(key) => self.versions.with_key(key).all().into_iter().flatten().next(),
        }
    }

    /// Visits what a record refers to, also through its owner history.
    pub fn each_target(&self, merged: MergedRecord<'a>, mut visit: impl FnMut(MergedRecord<'a>)) {
        match merged {
            MergedRecord::Keyed(_) => {}
            MergedRecord::New(index) => {
                self.new_records[index].values.iter().flat_map(Value::records).copied().for_each(visit)
            }
            MergedRecord::Ours(node) | MergedRecord::Theirs(node) => {
                for edge in node.own_edges() {
                    visit(self.reference(node.version.node(edge.target)));
                }
            }
        }
    }

    pub fn each_link(&self, merged: MergedRecord<'a>, visit: impl FnMut(MergedRecord<'a>)) {
        match merged {
            MergedRecord::Keyed(_) => {}
            MergedRecord::New(index) => self.new_records[index].links.iter().copied().for_each(visit),
            MergedRecord::Ours(node) | MergedRecord::Theirs(node) => {
                node.links().map(|link| self.reference(link)).for_each(visit)
            }
        }
    }
}
