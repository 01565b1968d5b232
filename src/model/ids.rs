//! Where each id is defined.

use super::{BlockId, Place};
use crate::schema::TypeName;
use foldhash::HashMap;

/// Eight bytes that answer the type check of a reference without touching the block that it leads to.
#[derive(Clone, Copy)]
pub(super) struct Definition {
    block: BlockId,
    index: u16,
    /// `None` if the entity is unknown or the id is defined twice.
    pub entity: Option<TypeName>,
}

const VACANT: Definition = Definition { block: BlockId(u32::MAX), index: 0, entity: None };

impl Definition {
    pub fn new(place: Place, entity: Option<TypeName>) -> Definition {
        Definition { block: place.block, index: place.index, entity }
    }

    pub fn place(self) -> Place {
        Place { block: self.block, index: self.index }
    }
}

#[derive(Clone, Default)]
pub(super) struct Ids {
    /// Most files number densely, and references stay near, so an array beats a hash table.
    dense: Vec<Definition>,
    sparse: HashMap<u64, Definition>,
    /// All definitions of the ids that have several, in the order of the file once settled.
    repeated: HashMap<u64, Vec<Definition>>,
}

impl Ids {
    pub fn with_dense_range(size: usize) -> Ids {
        Ids { dense: vec![VACANT; size], ..Ids::default() }
    }

    pub fn dense_range(&self) -> usize {
        self.dense.len()
    }

    #[inline(always)]
    pub fn get(&self, id: u64) -> Option<Definition> {
        match usize::try_from(id).ok().and_then(|id| self.dense.get(id)) {
            Some(found) => Some(*found).filter(|found| found.block != VACANT.block),
            None => self.sparse.get(&id).copied(),
        }
    }

    pub fn all(&self, id: u64) -> Vec<Place> {
        match self.repeated.get(&id) {
            Some(all) => all.iter().map(|definition| definition.place()).collect(),
            None => self.get(id).map(Definition::place).into_iter().collect(),
        }
    }

    #[inline]
    pub fn is_repeated(&self, id: u64) -> bool {
        !self.repeated.is_empty() && self.repeated.contains_key(&id)
    }

    pub fn repeated(&self) -> impl Iterator<Item = u64> {
        self.repeated.keys().copied()
    }

    #[inline]
    fn set(&mut self, id: u64, definition: Option<Definition>) {
        match (usize::try_from(id).ok().and_then(|id| self.dense.get_mut(id)), definition) {
            (Some(slot), _) => *slot = definition.unwrap_or(VACANT),
            (None, Some(definition)) => _ = self.sparse.insert(id, definition),
            (None, None) => _ = self.sparse.remove(&id),
        }
    }

    #[inline]
    pub fn add(&mut self, id: u64, definition: Definition) {
        match self.get(id) {
            None => self.set(id, Some(definition)),
            Some(first) => {
                self.repeated.entry(id).or_insert_with(|| vec![first]).push(definition);
                self.set(id, Some(Definition { entity: None, ..first }));
            }
        }
    }

    /// Forgets the definitions of `id` in the blocks that `is_gone` names.
    pub fn remove(&mut self, id: u64, is_gone: impl Fn(BlockId) -> bool) {
        let all = self.repeated.remove(&id).unwrap_or_default();
        self.set(id, None);
        all.into_iter().filter(|other| !is_gone(other.block)).for_each(|other| self.add(id, other));
    }

    /// Puts the definitions of a repeated id back in the order of the file.
    pub fn settle(&mut self, id: u64, order: impl Fn(Place) -> (u32, u16)) {
        if let Some(all) = self.repeated.get_mut(&id) {
            all.sort_by_key(|definition| order(definition.place()));
            let first = all[0];
            self.set(id, Some(Definition { entity: None, ..first }));
        }
    }
}
