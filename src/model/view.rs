//! The door through which checks read a model. It notes what they read, which is all that can change their verdict.

use super::postings::Tag;
use super::{BlockId, EntitySet, Instance, Model, Place};
use crate::schema::{Schema, TypeName};
use std::cell::RefCell;

/// Something that a check can read and an edit can change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    /// Whether an id is defined, and as what entity.
    Target(u64),
    /// The text of the instance with this id.
    Values(u64),
    /// Who refers to an id through indexed attributes.
    Users(u64),
    /// Who has the identity with this hash. Only those who have it ask, so an edit checks them again unnoted.
    Identity(u64),
    /// The instances of exactly this entity, and their text.
    Entity(TypeName),
}

/// What a reference leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Missing,
    /// An unknown entity or a repeated id. That fault is reported there, and users of the id get no blame.
    Unclear,
    Entity(TypeName),
}

pub struct View<'a> {
    pub model: &'a Model,
    pub schema: &'static Schema,
    /// Reads within this block go unnoted, since any change to its instances checks it again.
    home: Option<BlockId>,
    reads: Option<RefCell<Vec<Key>>>,
}

impl<'a> View<'a> {
    pub fn new(model: &'a Model) -> View<'a> {
        View { model, schema: model.schema_or_default(), home: None, reads: None }
    }

    pub fn noting_reads(model: &'a Model, home: Option<BlockId>) -> View<'a> {
        View { home, reads: Some(RefCell::default()), ..View::new(model) }
    }

    /// What was read, sorted.
    pub fn into_reads(self) -> Box<[Key]> {
        let mut reads = self.reads.unwrap_or_default().into_inner();
        reads.sort_unstable();
        reads.dedup();
        reads.as_slice().into()
    }

    #[inline]
    pub(super) fn note(&self, key: Key, block: Option<BlockId>) {
        if let Some(reads) = &self.reads
            && (block.is_none() || block != self.home)
        {
            reads.borrow_mut().push(key);
        }
    }

    #[inline]
    pub fn target(&self, id: u64) -> Target {
        let definition = self.model.ids.get(id);
        self.note(Key::Target(id), definition.map(|found| found.place().block));
        match definition.map(|found| found.entity) {
            None => Target::Missing,
            Some(Some(entity)) if self.model.schema.is_some_and(|s| s.position(entity).is_some()) => {
                Target::Entity(entity)
            }
            Some(_) => Target::Unclear,
        }
    }

    /// The one instance with this id.
    #[inline]
    pub fn instance(&'a self, id: u64) -> Option<Instance<'a>> {
        let definition = self.model.ids.get(id);
        self.note(Key::Target(id), definition.map(|found| found.place().block));
        Instance::new(self, definition.filter(|found| found.entity.is_some())?.place())
    }

    /// The one statement with this id, for a check that reads it whether or not the schema knows its entity.
    pub fn place_of(&self, id: u64) -> Option<Place> {
        self.note(Key::Values(id), None);
        self.model.definition(id).filter(|_| !self.model.ids.is_repeated(id))
    }

    #[inline]
    pub fn at(&'a self, place: Place) -> Option<Instance<'a>> {
        Instance::new(self, place)
    }

    /// Whether the statement at `place` defines an id that an earlier one has taken.
    #[inline]
    pub fn is_redefinition(&self, place: Place) -> bool {
        let id = self.model.statement(place).id;
        self.model.ids.is_repeated(id) && self.model.definition(id) != Some(place)
    }

    /// The instances of an entity and its subtypes, in the order of the file, without those whose id is repeated.
    pub fn all(&'a self, entity: TypeName) -> impl Iterator<Item = Instance<'a>> {
        let family = self.schema.family(entity).iter().map(|member| member.name);
        let set: EntitySet = family.inspect(|&name| self.note(Key::Entity(name), None)).collect();
        let places = self.model.places_of(set, self.model.block_ids().iter().copied());
        places.filter_map(|place| self.instance(self.model.statement(place).id))
    }

    /// The first instance in the file whose identity has this hash.
    pub(super) fn first_with_identity(&self, key: u64) -> Option<u64> {
        const SMALL: usize = 8;
        self.model.postings.shared.get(&key)?;
        let members = || self.model.postings.get(key, Tag::IDENTITY);
        let first = || members().min_by_key(|&place| self.model.file_order(place));
        let place = match members().take(SMALL).count() {
            0 | 1 => return None,
            SMALL => {
                let mut known = self.model.first_of_group.lock().ok()?;
                let place = known.get(&key).copied().or_else(first)?;
                *known.entry(key).or_insert(place)
            }
            _ => first()?,
        };
        Some(self.model.statement(place).id)
    }
}
