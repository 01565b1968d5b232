//! The ids of new records. Both outcomes share them, so that a record that both have is the same text.

use super::Versions;
use crate::compare::Node;
use foldhash::{HashMap, HashSet};

pub struct Ids<'a> {
    versions: Versions<'a>,
    /// Above all ids of theirs too, which each new record of theirs may wish to keep.
    last: Option<u64>,
    by_identity: HashMap<u64, u64>,
    kept: HashSet<u64>,
    /// How many records of theirs could not keep their ids.
    pub renumbered: usize,
}

impl<'a> Ids<'a> {
    pub fn new(versions: Versions<'a>) -> Ids<'a> {
        Ids { versions, last: None, by_identity: HashMap::default(), kept: HashSet::default(), renumbered: 0 }
    }

    /// The id for the record with this identity, which may stem from one of theirs.
    pub fn take(&mut self, identity: u64, theirs: Option<Node>) -> u64 {
        if let Some(&id) = self.by_identity.get(&identity) {
            return id;
        }
        let id = match theirs {
            Some(theirs) if self.is_free(theirs) && self.kept.insert(theirs.id()) => theirs.id(),
            _ => {
                self.renumbered += usize::from(theirs.is_some());
                self.unused()
            }
        };
        self.by_identity.insert(identity, id);
        id
    }

    /// An id that ours has given up comes back only with the record that had it.
    fn is_free(&self, theirs: Node) -> bool {
        let id = theirs.id();
        let is_the_same = |base: Node| base.entity_hash() == theirs.entity_hash() && base.key() == theirs.key();
        match self.versions.base.with_id(id) {
            Some(base) if !theirs.version.keeps_ids || !is_the_same(base) => false,
            _ => self.versions.ours.graph.is_unused(id),
        }
    }

    fn unused(&mut self) -> u64 {
        let highest = || self.versions.all().map(|version| version.graph.highest_id()).into_iter().max();
        let mut id = self.last.or_else(highest).unwrap_or(0).wrapping_add(1);
        // Only a file that has an id near the very last gets here.
        while id == 0 || self.versions.all().iter().any(|version| version.with_id(id).is_some()) {
            id = id.wrapping_add(1);
        }
        self.last = Some(id);
        id
    }
}
