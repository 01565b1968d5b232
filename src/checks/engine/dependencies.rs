//! Who read what.

use crate::model::{BlockId, FactId, Key};
use foldhash::HashMap;
use foldhash::quality::FixedState;
use std::collections::BTreeSet;
use std::hash::BuildHasher;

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

/// Stands for a key in a quarter of its room. Where two keys share one, a unit is merely checked once too often.
type Fingerprint = u32;

fn fingerprint(key: Key) -> Fingerprint {
    FixedState::default().hash_one(key) as Fingerprint
}

/// What one unit read, sorted.
#[derive(PartialEq)]
pub struct Reads(Box<[Fingerprint]>);

impl Reads {
    pub fn of(keys: &[Key]) -> Reads {
        let mut all = Vec::from_iter(keys.iter().copied().map(fingerprint));
        all.sort_unstable();
        all.dedup();
        Reads(all.into())
    }
}

/// A position in `Dependencies::units`.
type Number = u32;

#[derive(Default)]
pub struct Dependencies {
    reads: HashMap<Unit, (Number, Reads)>,
    /// `reads` turned round.
    readers: BTreeSet<(Fingerprint, Number)>,
    units: Vec<Unit>,
    /// The numbers of units that were removed.
    vacant: Vec<Number>,
}

impl Dependencies {
    pub fn readers(&self, key: Key) -> impl Iterator<Item = Unit> {
        let key = fingerprint(key);
        self.readers.range((key, 0)..=(key, Number::MAX)).map(|&(_, number)| self.units[number as usize])
    }

    pub fn remove(&mut self, unit: Unit) {
        let Some((number, Reads(keys))) = self.reads.remove(&unit) else { return };
        for key in keys {
            self.readers.remove(&(key, number));
        }
        self.vacant.push(number);
    }

    /// Replaces what each of these units read.
    pub fn update(&mut self, all: Vec<(Unit, Reads)>) {
        if self.reads.is_empty() {
            for (unit, reads) in all {
                let number = self.number_for(unit);
                self.reads.insert(unit, (number, reads));
            }
            // Built in one go, the tree is quicker to make and has no half-empty nodes.
            let each_read = self.reads.values().flat_map(|(number, reads)| reads.0.iter().map(|&key| (key, *number)));
            self.readers = each_read.collect();
            return;
        }
        for (unit, reads) in all {
            let (number, old) = self.reads.remove(&unit).unwrap_or_else(|| (self.number_for(unit), Reads::of(&[])));
            if old != reads {
                for &key in old.0.iter().filter(|key| reads.0.binary_search(key).is_err()) {
                    self.readers.remove(&(key, number));
                }
                let added = reads.0.iter().filter(|key| old.0.binary_search(key).is_err());
                self.readers.extend(added.map(|&key| (key, number)));
            }
            self.reads.insert(unit, (number, reads));
        }
    }

    fn number_for(&mut self, unit: Unit) -> Number {
        if let Some(number) = self.vacant.pop() {
            self.units[number as usize] = unit;
            return number;
        }
        self.units.push(unit);
        self.units.len() as Number - 1
    }
}
