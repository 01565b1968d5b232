//! The door through which checks read a model. It notes what they read, which is all that can change their verdict.

use super::facts::{FactId, Facts};
use super::postings::Tag;
use super::{Block, BlockId, EntitySet, Instance, Model, Place, Record};
use crate::schema::{Schema, TypeName};
use crate::syntax::Role;
use std::cell::RefCell;
use std::sync::Arc;

/// Something that a check can read and an edit can change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    /// Whether an id is defined, and as what entity.
    Target(u64),
    /// The text of the instance with this id.
    Values(u64),
    /// Who refers to an id through indexed attributes.
    Users(u64),
    /// How many refer to an id through any attribute, up to a few.
    UserCount(u64),
    /// Who has the identity with this hash.
    Identity(u64),
    /// Which instances have exactly this entity, and their order.
    Entity(TypeName),
    Fact(FactId),
    /// The text of a block.
    Block(BlockId),
    /// The statements without an id.
    Header,
    /// Every edit changes this.
    Anything,
}

/// What a reference leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Missing,
    /// An unknown entity or a repeated id. That fault is reported there, and users of the id get no blame.
    Unclear,
    Entity(TypeName),
}

/// Whether work should be given up.
pub type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

pub const NEVER: Stop = &|| false;

/// What a view unwinds with when it is stopped.
pub struct Stopped;

/// What the views of one run of the checker share.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub model: &'a Model,
    pub facts: &'a Arc<Facts>,
    pub notes_reads: bool,
    pub stop: Stop<'a>,
}

pub struct View<'a> {
    pub(super) model: &'a Model,
    /// The file's schema, or the one to write by where it names none.
    pub schema: &'static Schema,
    pub(super) facts: Arc<Facts>,
    /// Reads within this block go unnoted, since any change to its instances checks it again.
    home: Option<BlockId>,
    reads: Option<RefCell<Vec<Key>>>,
    stop: Stop<'a>,
}

impl<'a> View<'a> {
    /// A view that notes nothing, for one request.
    pub fn new(model: &'a Model) -> View<'a> {
        View { model, schema: model.schema_or_default(), facts: Arc::default(), home: None, reads: None, stop: NEVER }
    }

    /// As `new`, for a request that can be cancelled. Long walks then unwind with [`Stopped`].
    pub fn stoppable(model: &'a Model, stop: Stop<'a>) -> View<'a> {
        View { stop, ..View::new(model) }
    }

    /// The view of one block, or of the file as a whole.
    pub fn of_run(run: Run<'a>, home: Option<BlockId>) -> View<'a> {
        let Run { model, facts, notes_reads, stop } = run;
        let reads = notes_reads.then(RefCell::default);
        View { model, schema: model.schema_or_default(), facts: facts.clone(), home, reads, stop }
    }

    /// A view like this one, whose reads are its own.
    pub fn isolated(&self) -> View<'a> {
        let reads = self.reads.as_ref().map(|_| RefCell::default());
        View { facts: self.facts.clone(), home: None, reads, ..*self }
    }

    /// Reads values as another release lays them out. Who refers to whom is still known by the file's own release.
    pub fn in_schema<T>(&self, schema: &'static Schema, read: impl for<'b> FnOnce(&'b View<'b>) -> T) -> T {
        let other = View { schema, home: self.home, ..self.isolated() };
        let result = read(&other);
        if let (Some(own), Some(more)) = (&self.reads, other.reads) {
            own.borrow_mut().extend(more.into_inner());
        }
        result
    }

    /// What was read, sorted, if the view notes it.
    pub fn into_reads(self) -> Option<Box<[Key]>> {
        let mut reads = self.reads?.into_inner();
        reads.sort_unstable();
        reads.dedup();
        Some(reads.as_slice().into())
    }

    #[inline(always)]
    pub(super) fn note(&self, key: Key, block: Option<BlockId>) {
        if let Some(reads) = &self.reads
            && (block.is_none() || block != self.home)
        {
            push(reads, key);
        }
    }

    /// Unwinds to the checker, so that a long walk needs no way of its own to give up.
    pub fn stop_if_asked(&self) {
        if (self.stop)() {
            std::panic::resume_unwind(Box::new(Stopped));
        }
    }

    /// Whether the file names a release. An edit that changes the release checks everything again.
    #[inline]
    pub fn has_schema(&self) -> bool {
        self.model.schema.is_some()
    }

    /// The whole model, for a check that is cheap enough to run after every edit.
    pub fn whole_file(&self) -> &'a Model {
        self.note(Key::Anything, None);
        self.model
    }

    /// The block that is being checked.
    pub fn home(&self) -> Option<&'a Block> {
        self.home.map(|id| self.model.block(id))
    }

    /// The statements of the block that is being checked.
    pub fn home_records(&'a self) -> impl Iterator<Item = Record<'a>> {
        self.home.into_iter().flat_map(|id| self.model.places(id)).map(|place| Record::new(self, place))
    }

    /// The statements of any block, for a fact about that block. A block that is gone has none.
    pub fn records_of(&'a self, block: BlockId) -> impl Iterator<Item = Record<'a>> {
        self.note(Key::Block(block), None);
        let is_alive = self.model.blocks.get(block.index()).is_some_and(Option::is_some);
        is_alive.then(|| self.model.places(block)).into_iter().flatten().map(|place| Record::new(self, place))
    }

    /// Whether the file is cut off within a record. An edit that changes that checks everything again.
    pub fn is_cut_off(&self) -> bool {
        self.model.is_cut_off
    }

    /// The statements without an id, up to the end of the header.
    pub fn header(&'a self) -> impl Iterator<Item = Record<'a>> {
        self.note(Key::Header, None);
        let ends_header =
            |place| ["ENDSEC", "DATA"].iter().any(|end| self.model.keyword(place).eq_ignore_ascii_case(end));
        let places = self.model.frame().take_while(move |&place| !ends_header(place));
        places.map(|place| Record::new(self, place)).filter(|record| record.statement.role == Role::Keyword)
    }

    #[inline(always)]
    pub fn target(&self, id: u64) -> Target {
        let definition = self.model.ids.get(id);
        self.note(Key::Target(id), definition.map(|found| found.place().block));
        match definition.map(|found| found.entity) {
            None if self.model.is_cut_off => Target::Unclear,
            None => Target::Missing,
            Some(Some(entity)) if self.has_schema() && self.schema.position(entity).is_some() => Target::Entity(entity),
            Some(_) => Target::Unclear,
        }
    }

    /// The one instance with this id.
    #[inline(always)]
    pub fn instance(&'a self, id: u64) -> Option<Instance<'a>> {
        let definition = self.model.ids.get(id);
        self.note(Key::Target(id), definition.map(|found| found.place().block));
        Instance::new(self, definition.filter(|found| found.entity.is_some())?.place())
    }

    /// [`Instance::vector_length`] of the instance with this id, if it has exactly this entity.
    #[inline]
    pub fn vector_length(&self, id: u64, entity: TypeName) -> Option<usize> {
        let definition = self.model.ids.get(id);
        let block = definition.map(|found| found.place().block);
        self.note(Key::Target(id), block);
        let place = definition.filter(|found| found.entity == Some(entity))?.place();
        self.note(Key::Values(id), block);
        self.model.block(place.block).spellings[usize::from(place.index)].vector_length()
    }

    /// The one statement with this id, whether or not the schema knows its entity.
    pub fn record(&'a self, id: u64) -> Option<Record<'a>> {
        let place = self.model.definition(id);
        self.note(Key::Values(id), place.map(|place| place.block));
        if self.model.ids.is_repeated(id) {
            return None;
        }
        Some(Record::new(self, place?))
    }

    /// The instance at a place that the model gave, so only those who hold the model have a use for it.
    #[inline]
    pub fn at(&'a self, place: Place) -> Option<Instance<'a>> {
        Instance::new(self, place)
    }

    /// The instances of an entity and its subtypes, in the order of the file, without those whose id is repeated.
    pub fn all(&'a self, entity: TypeName) -> impl Iterator<Item = Instance<'a>> {
        self.all_exactly(self.schema.family(entity).iter().map(|member| member.name))
    }

    /// As `all`, for these entities without their subtypes.
    pub fn all_exactly<E: Iterator<Item = TypeName>>(
        &'a self,
        entities: E,
    ) -> impl Iterator<Item = Instance<'a>> + use<'a, E> {
        let set: EntitySet = entities.inspect(|&name| self.note(Key::Entity(name), None)).collect();
        let blocks = self.model.block_ids().iter().copied().inspect(|_| self.stop_if_asked());
        self.model.places_of(set, blocks).filter_map(|place| self.instance(self.model.statement(place).id))
    }

    /// The first of [`View::all`].
    pub fn first(&'a self, entity: TypeName) -> Option<Instance<'a>> {
        let first_id = |view: &View, entity| view.all(entity).next().map(Instance::id);
        self.instance(self.memoise(first_id, entity)?)
    }

    /// The instances whose identity has this hash, in no fixed order.
    pub fn with_identity(&'a self, key: u64) -> impl Iterator<Item = Instance<'a>> {
        self.note(Key::Identity(key), None);
        self.model.postings.get(key, Tag::IDENTITY).filter_map(|place| self.at(place))
    }

    /// The first instance in the file whose identity has this hash, if several have it. Only one of those asks, and
    /// an edit checks them all again, so the quick answers need no note.
    pub(super) fn first_with_identity(&self, key: u64) -> Option<u64> {
        const FEW: usize = 8;
        fn first(view: &View, key: u64) -> Option<u64> {
            let earliest = view.with_identity(key).min_by_key(|member| view.model.file_order(member.place));
            earliest.map(Instance::id)
        }
        if !self.model.postings.shared.contains(&key) {
            return None;
        }
        match self.model.postings.get(key, Tag::IDENTITY).take(FEW).count() {
            0 | 1 => None,
            FEW => self.memoise(first, key),
            _ => first(self, key),
        }
    }
}

/// It stands apart so that the accessors, which nearly all note something, stay small enough to be inlined.
#[inline(never)]
fn push(reads: &RefCell<Vec<Key>>, key: Key) {
    reads.borrow_mut().push(key);
}
