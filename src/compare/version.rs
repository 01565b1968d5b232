//! One version of a model, made ready to be compared with the others that it was matched with.

use super::graph::{Edge, Graph, Index};
use super::hash::{self, mix};
use super::layout::{Role, Use};
use super::matching::{self, Matched, Reach};
use super::node::Node;
use crate::model::Model;
use crate::schema::names::GlobalId;
use foldhash::HashMap;
use rayon::prelude::*;

/// How many records may lie below each other. What compares and merges them recurses that deep.
pub const MAX_HEIGHT: u16 = 20_000;

pub struct Version<'m> {
    pub graph: Graph<'m>,
    /// Its position among the versions.
    pub(super) number: u8,
    roles: Vec<Role>,
    /// How many references lead to each record, up to 255. To be a link's subject does not count.
    user_counts: Vec<u8>,
    /// Subjects and their links, sorted by subject and then by the link's digest.
    links: Vec<(Index, Index)>,
    is_subject: Vec<bool>,
    keys: HashMap<Index, u64>,
    by_key: HashMap<u64, Index>,
    /// The object that each part belongs to.
    owners: HashMap<Index, Index>,
    /// Whether its objects have the ids that they have in the first version, so that an id is evidence.
    pub keeps_ids: bool,
    digests: Vec<u64>,
}

/// Matches the later versions with the first, and two later ones with each other. The models must be
/// [readable](super::unreadable).
pub fn versions<'m>(models: &[&'m Model], reach: Reach) -> Result<Vec<Version<'m>>, String> {
    let read = |(number, model): (usize, &&'m Model)| Version::new(Graph::of(model), number as u8);
    let mut all: Vec<Version> = models.par_iter().enumerate().map(read).collect();
    let matched = matching::run(&all, reach);
    all.par_iter_mut().zip(matched).try_for_each(|(version, matched)| version.complete(matched))?;
    Ok(all)
}

impl<'m> Version<'m> {
    fn new(graph: Graph<'m>, number: u8) -> Version<'m> {
        let count = graph.indices().len();
        let mut user_counts = vec![0u8; count];
        let mut add_user = |edge: &Edge| {
            let users = &mut user_counts[edge.target as usize];
            *users = users.saturating_add(1);
        };
        let (mut roles, mut candidates) = (Vec::with_capacity(count), Vec::new());
        for index in graph.indices() {
            let is_instance = graph.model.statement(graph.place(index)).defines_id();
            roles.push(if is_instance { Role::Value } else { Role::Frame });
            for edge in graph.edges(index) {
                if edge.purpose() != Use::Subjects {
                    add_user(edge);
                } else if candidates.last() != Some(&index) {
                    candidates.push(index);
                }
            }
        }
        let (mut links, mut is_subject) = (Vec::new(), vec![false; count]);
        for index in candidates {
            let is_link = user_counts[index as usize] == 0;
            for edge in graph.edges(index).iter().filter(|edge| edge.purpose() == Use::Subjects) {
                let subject = edge.target as usize;
                if is_link {
                    roles[index as usize] = Role::Link;
                    links.push((edge.target, index));
                    is_subject[subject] = true;
                } else {
                    user_counts[subject] = user_counts[subject].saturating_add(1);
                }
            }
        }
        links.sort_unstable();
        links.dedup();
        let (keys, by_key, owners) = Default::default();
        let digests = Vec::new();
        Version { graph, number, roles, user_counts, links, is_subject, keys, by_key, owners, keeps_ids: true, digests }
    }

    fn complete(&mut self, matched: Matched) -> Result<(), String> {
        for (&index, &(role, key)) in &matched.keys {
            self.roles[index as usize] = role;
            self.keys.insert(index, key);
            self.by_key.insert(key, index);
        }
        (self.owners, self.keeps_ids) = (matched.owners, matched.keeps_ids);
        self.digests = self.all_digests()?;
        self.links.sort_unstable_by_key(|&(subject, link)| (subject, self.digests[link as usize], link));
        Ok(())
    }

    /// Each record is hashed after those below it. A reference that closes a circle counts as nothing.
    fn all_digests(&self) -> Result<Vec<u64>, String> {
        const UNSEEN: u16 = 0;
        const OPEN: u16 = u16::MAX;
        let count = self.roles.len();
        let (mut digests, mut heights) = (vec![0u64; count], vec![UNSEEN; count]);
        let mut waiting = Vec::new();
        for root in self.graph.indices() {
            waiting.push((root, false));
            while let Some((index, is_ready)) = waiting.pop() {
                if !is_ready && heights[index as usize] != UNSEEN {
                    continue;
                }
                heights[index as usize] = OPEN;
                waiting.push((index, true));
                let (depth, mut height) = (waiting.len(), 0);
                let mut below = |target: Index| {
                    match heights[target as usize] {
                        UNSEEN => waiting.push((target, false)),
                        OPEN => {}
                        known => height = height.max(known),
                    }
                    digests[target as usize]
                };
                let mut sum = self.graph.own_hash(index);
                for &edge in self.graph.edges(index).iter().filter(|&&edge| self.is_content(index, edge)) {
                    sum = sum.wrapping_add(edge.share(self.key(edge.target).unwrap_or_else(|| below(edge.target))));
                }
                sum = sum.wrapping_add(hash::of_set(self.links(index).map(below)));
                if waiting.len() > depth {
                    continue;
                }
                if height >= MAX_HEIGHT {
                    let id = self.node(index).id();
                    return Err(format!("#{id} rests on a chain of more than {MAX_HEIGHT} records"));
                }
                waiting.pop();
                heights[index as usize] = height + 1;
                digests[index as usize] = mix(sum, self.global_id_hash(index));
            }
        }
        Ok(digests)
    }

    /// Only that of an object is a part of what it says.
    fn global_id_hash(&self, index: Index) -> u64 {
        if self.role(index) != Role::Object {
            return 0;
        }
        self.node(index).string(&[GlobalId]).map_or(0, |text| hash::of_text(&text))
    }

    #[inline]
    pub(super) fn is_content(&self, index: Index, edge: Edge) -> bool {
        match edge.purpose() {
            Use::Subjects => self.role(index) != Role::Link,
            purpose => purpose == Use::Content,
        }
    }

    #[inline]
    pub(super) fn role(&self, index: Index) -> Role {
        self.roles[index as usize]
    }

    #[inline]
    pub(super) fn key(&self, index: Index) -> Option<u64> {
        match self.role(index) {
            Role::Frame | Role::Value | Role::Link => None,
            _ => self.keys.get(&index).copied(),
        }
    }

    pub(super) fn digest(&self, index: Index) -> u64 {
        self.digests[index as usize]
    }

    #[inline]
    pub(super) fn links(&self, subject: Index) -> impl Iterator<Item = Index> {
        let first = if self.is_subject[subject as usize] {
            self.links.partition_point(|link| link.0 < subject)
        } else {
            self.links.len()
        };
        self.links[first..].iter().take_while(move |link| link.0 == subject).map(|link| link.1)
    }

    pub fn node(&self, index: Index) -> Node<'_> {
        Node { version: self, index }
    }

    /// All instances, in the order of the file.
    pub fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        self.graph.indices().map(|index| self.node(index)).filter(|node| node.role() != Role::Frame)
    }

    pub fn with_id(&self, id: u64) -> Option<Node<'_>> {
        Some(self.node(self.graph.index_of(id)?))
    }

    pub fn with_key(&self, key: u64) -> Option<Node<'_>> {
        Some(self.node(*self.by_key.get(&key)?))
    }

    /// This version's record for one that has a key in another.
    pub fn counterpart(&self, other: Node) -> Option<Node<'_>> {
        self.with_key(other.key()?)
    }

    /// The values that nothing refers to.
    pub fn loose_values(&self) -> impl Iterator<Item = Node<'_>> {
        self.nodes().filter(|node| node.role() == Role::Value && node.user_count() == 0)
    }
}

impl<'a> Node<'a> {
    /// How many references lead here, up to 255.
    pub fn user_count(self) -> u8 {
        self.version.user_counts[self.index as usize]
    }

    /// Its link that says the same as one of any version.
    pub fn link_like(self, other: Node) -> Option<Node<'a>> {
        let Version { links, digests, .. } = self.version;
        let found = links.binary_search_by_key(&(self.index, other.digest()), |it| (it.0, digests[it.1 as usize]));
        Some(self.version.node(links[found.ok()?].1))
    }

    /// The object that a part belongs to.
    pub fn owner(self) -> Option<Node<'a>> {
        Some(self.version.node(*self.version.owners.get(&self.index)?))
    }
}
