//! Who read what.

use crate::model::{BlockId, FactId, Key};
use foldhash::HashMap;
use std::collections::BTreeSet;

/// What is worked out, kept, and worked out again as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Unit {
    Block(BlockId),
    /// One of the registry's checks of the file.
    File(usize),
    /// The checks that follow all others.
    Afterwards,
    /// The findings about the file's format, which come from no check.
    Format,
    /// Last in order, so that the stale ones are found without a walk over the rest.
    Fact(FactId),
}

#[derive(Default)]
pub struct Dependencies {
    reads: HashMap<Unit, Box<[Key]>>,
    /// `reads` turned round.
    readers: BTreeSet<(Key, Unit)>,
}

impl Dependencies {
    pub fn readers(&self, key: Key) -> impl Iterator<Item = Unit> {
        let from_key = self.readers.range((key, Unit::Block(BlockId::FIRST))..);
        from_key.take_while(move |reader| reader.0 == key).map(|reader| reader.1)
    }

    pub fn remove(&mut self, unit: Unit) {
        for key in self.reads.remove(&unit).unwrap_or_default() {
            self.readers.remove(&(key, unit));
        }
    }

    /// Replaces what each of these units read.
    pub fn update(&mut self, all: Vec<(Unit, Box<[Key]>)>) {
        if self.readers.is_empty() {
            // Built in one go, the tree is quicker to make and has no half-empty nodes.
            self.readers = all.iter().flat_map(|(unit, reads)| reads.iter().map(|&key| (key, *unit))).collect();
            self.reads.extend(all);
            return;
        }
        for (unit, reads) in all {
            if self.reads.get(&unit) != Some(&reads) {
                self.remove(unit);
                self.readers.extend(reads.iter().map(|&key| (key, unit)));
                self.reads.insert(unit, reads);
            }
        }
    }
}
