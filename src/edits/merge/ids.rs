//! The ids of new records. Both outcomes share them, so that a record that both have is the same text.

use super::Versions;
use foldhash::{HashMap, HashSet};

pub struct Ids {
    /// No id up to this is given out: ours has it, had it, or refers to it.
    floor: u64,
    /// Above all ids of theirs too, which each new record of theirs may wish to keep.
    last: u64,
    by_identity: HashMap<u64, u64>,
    granted: HashSet<u64>,
    /// How many records of theirs could not keep their ids.
    pub renumbered: usize,
}

impl Ids {
    pub fn new(versions: Versions) -> Ids {
        Ids {
            floor: versions.ours.graph.model.highest_id(),
            last: versions.theirs.graph.model.highest_id(),
            by_identity: HashMap::default(),
            granted: HashSet::default(),
            renumbered: 0,
        }
    }

    /// The id for the record with this identity. `wish` is the one that it has in theirs.
    pub fn take(&mut self, identity: u64, wish: Option<u64>) -> u64 {
        if let Some(&id) = self.by_identity.get(&identity) {
            return id;
        }
        let id = match wish {
            Some(wish) if wish > self.floor && self.granted.insert(wish) => wish,
            _ => {
                self.renumbered += usize::from(wish.is_some());
                self.last = self.last.max(self.floor) + 1;
                self.last
            }
        };
        self.by_identity.insert(identity, id);
        id
    }
}
