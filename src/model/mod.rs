//! One file: its blocks, the id index, and who refers to whom.

mod block;
mod edit;
mod entity_set;
mod facts;
mod frame;
mod identity;
mod ids;
mod ignores;
mod instance;
mod postings;
mod record;
mod users;
mod value;
mod view;

pub use block::Block;
pub use edit::Change;
pub use entity_set::EntitySet;
pub use facts::{FactId, Facts};
pub use identity::{Convention, Identity};
pub use ignores::Scope;
pub use instance::Instance;
pub use record::Record;
pub use value::Value;
pub use view::{Key, NEVER, Run, Stop, Stopped, Target, View};

use crate::schema::{OwnSchemas, Release, Schema};
use crate::syntax::{Kind, Lexer, Role, Statement, strings};
use crate::text::{Span, is_line_break};
use identity::Conventions;
use ids::{Definition, Ids};
use postings::Postings;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

/// The longest text that a model holds, since offsets have 32 bits.
pub const MAX_TEXT: usize = 2 << 30;

/// Names a block for as long as it lives, wherever edits move it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockId(u32);

impl BlockId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Names a statement until the next edit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub block: BlockId,
    pub index: u16,
}

/// Whether the blocks share one text, which is quicker, or each have their own, which edits can free.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Reading,
    Editing,
}

/// A clone shares the blocks and copies the indexes.
#[derive(Clone)]
pub struct Model {
    pub schema: Option<&'static Schema>,
    pub own_schemas: OwnSchemas,
    /// The text ends within a record, so any id may be defined or used in the part that is lost.
    pub is_cut_off: bool,
    /// These two are indexed by `BlockId`.
    blocks: Vec<Option<Block>>,
    ranks: Vec<u32>,
    /// These two are in the order of the file; `starts` has one more entry, the length.
    order: Vec<BlockId>,
    starts: Vec<usize>,
    /// The blocks that are notable, in the order of the file.
    notable: Vec<BlockId>,
    ids: Ids,
    postings: Postings,
    conventions: Conventions,
    highest_id: OnceLock<u64>,
    /// Those that any statement has. It spares a search for the others.
    entities: OnceLock<EntitySet>,
    user_counts: OnceLock<users::UserCounts>,
    /// A check has read those counts, and not only a hover or an action.
    counts_are_checked: Arc<AtomicBool>,
}

impl Model {
    pub fn read(text: Arc<String>, purpose: Purpose, conventions: Conventions, own_schemas: OwnSchemas) -> Model {
        let mut blocks = block::read_all(&text);
        drop(text);
        let schema = declared_schema(blocks.iter(), &own_schemas);
        let lists: Vec<_> = (blocks.par_iter_mut().enumerate())
            .map(|(index, block)| {
                if purpose == Purpose::Editing {
                    block.detach();
                }
                if let Some(schema) = schema {
                    block.simplify_complex_instances(schema);
                }
                postings::of_block(BlockId(index as u32), block, schema, conventions)
            })
            .collect();
        let (ids, postings) = rayon::join(
            || index_ids(&blocks),
            || {
                let mut all = lists.concat();
                drop(lists);
                all.par_sort_unstable();
                all.dedup();
                Postings::new(all, blocks.iter().map(|block| block.statements.len()).sum())
            },
        );
        let all: Vec<BlockId> = (0..blocks.len() as u32).map(BlockId).collect();
        let mut model = Model {
            schema,
            own_schemas,
            is_cut_off: false,
            order: Vec::new(),
            blocks: blocks.into_iter().map(Some).collect(),
            ranks: Vec::new(),
            starts: vec![0],
            notable: Vec::new(),
            ids,
            postings,
            conventions,
            highest_id: OnceLock::new(),
            entities: OnceLock::new(),
            user_counts: OnceLock::new(),
            counts_are_checked: Arc::default(),
        };
        model.lay_out(0..0, &all);
        model.is_cut_off = model.ends_within_a_record();
        model
    }

    /// Reads another text, such as an edited one, as this one was read.
    pub fn read_other(&self, text: impl Into<Arc<String>>) -> Model {
        Model::read(text.into(), Purpose::Reading, self.conventions, self.own_schemas.clone())
    }

    /// Puts `added` where the blocks of `replaced` were. It touches no other block.
    fn lay_out(&mut self, replaced: Range<usize>, added: &[BlockId]) {
        let (old_end, mut new_end) = (self.starts[replaced.end], self.starts[replaced.start]);
        let end_of = |&id: &BlockId| {
            new_end += self.block(id).len();
            new_end
        };
        let ends: Vec<usize> = added.iter().map(end_of).collect();
        self.starts[replaced.end + 1..].iter_mut().for_each(|start| *start = *start - old_end + new_end);
        self.starts.splice(replaced.start + 1..=replaced.end, ends);

        let position = |rank: usize| self.notable.partition_point(|id| (self.ranks[id.index()] as usize) < rank);
        let notable: Vec<BlockId> = added.iter().copied().filter(|&id| self.block(id).is_notable()).collect();
        self.notable.splice(position(replaced.start)..position(replaced.end), notable);

        self.order.splice(replaced.clone(), added.iter().copied());
        self.ranks.resize(self.blocks.len(), 0);
        let moved_end = if added.len() == replaced.len() { replaced.end } else { self.order.len() };
        (replaced.start..moved_end).for_each(|rank| self.ranks[self.order[rank].index()] = rank as u32);
    }

    pub fn len(&self) -> usize {
        self.starts[self.order.len()]
    }

    pub fn all(&self) -> Span {
        Span::new(0, self.len())
    }

    /// The schema, or the one to write by where the file names none.
    pub fn schema_or_default(&self) -> &'static Schema {
        self.schema.unwrap_or(Release::Ifc4.schema())
    }

    pub fn block_ids(&self) -> &[BlockId] {
        &self.order
    }

    #[inline]
    pub fn block(&self, id: BlockId) -> &Block {
        self.blocks[id.index()].as_ref().expect("ids of removed blocks are not kept")
    }

    pub fn blocks(&self) -> impl DoubleEndedIterator<Item = (BlockId, &Block)> {
        self.order.iter().map(|&id| (id, self.block(id)))
    }

    /// At least the blocks that hold section keywords, header entities or ignore comments.
    pub fn notable_blocks(&self) -> impl DoubleEndedIterator<Item = (BlockId, &Block)> {
        self.notable.iter().map(|&id| (id, self.block(id)))
    }

    pub fn block_start(&self, id: BlockId) -> usize {
        self.starts[self.ranks[id.index()] as usize]
    }

    fn rank_at(&self, offset: usize) -> usize {
        self.starts[..self.order.len()].partition_point(|&start| start <= offset) - 1
    }

    pub fn blocks_in(&self, span: Span) -> &[BlockId] {
        &self.order[self.rank_at(span.start.saturating_sub(1))..=self.rank_at(span.end)]
    }

    pub fn text(&self, span: Span) -> String {
        let mut text = String::with_capacity(span.len());
        for &id in self.blocks_in(span) {
            let (block, start) = (self.block(id).text(), self.block_start(id));
            let within = |offset: usize| offset.saturating_sub(start).min(block.len());
            text.push_str(&block[within(span.start)..within(span.end)]);
        }
        text
    }

    pub fn byte(&self, offset: usize) -> Option<u8> {
        let rank = self.rank_at(offset);
        self.block(self.order[rank]).text().as_bytes().get(offset - self.starts[rank]).copied()
    }

    /// The line break that the file starts with, or nothing if it is all on one line.
    pub fn line_break(&self) -> &'static str {
        let Some(at) = (0..self.len().min(4096)).find(|&at| self.byte(at).is_some_and(is_line_break)) else {
            return if self.blocks().any(|(_, block)| block.statements.len() > 1) { "" } else { "\n" };
        };
        match (self.byte(at), self.byte(at + 1)) {
            (Some(b'\r'), Some(b'\n')) => "\r\n",
            (Some(b'\r'), _) => "\r",
            _ => "\n",
        }
    }

    #[inline]
    pub fn statement(&self, place: Place) -> &Statement {
        &self.block(place.block).statements[usize::from(place.index)]
    }

    /// Only those who hold the model can read any statement that they like.
    pub fn record<'a>(&self, view: &'a View<'a>, place: Place) -> Record<'a> {
        Record::new(view, place)
    }

    pub fn statement_text(&self, place: Place) -> &str {
        self.block(place.block).statement_text(self.statement(place))
    }

    pub fn span(&self, place: Place) -> Span {
        self.statement(place).span().shifted(self.block_start(place.block))
    }

    /// The `#12` that starts an instance.
    pub fn id_span(&self, place: Place) -> Span {
        Lexer::new(self.statement_text(place), 0).token().span().shifted(self.span(place).start)
    }

    /// Sorts places as the file does.
    pub fn file_order(&self, place: Place) -> (u32, u16) {
        (self.ranks[place.block.index()], place.index)
    }

    pub fn places(&self, block: BlockId) -> impl DoubleEndedIterator<Item = Place> + use<> {
        (0..self.block(block).statements.len() as u16).map(move |index| Place { block, index })
    }

    /// Every statement, in the order of the file.
    pub fn all_places(&self) -> impl Iterator<Item = Place> {
        self.block_ids().iter().flat_map(|&block| self.places(block))
    }

    pub fn places_in(&self, span: Span) -> impl Iterator<Item = Place> {
        let all = self.blocks_in(span).iter().flat_map(|&block| self.places(block));
        all.filter(move |&place| self.span(place).meets(span))
    }

    /// The last statement that starts at or before `offset`.
    pub fn place_before(&self, offset: usize) -> Option<Place> {
        let blocks = self.order[..=self.rank_at(offset)].iter().rev();
        blocks.flat_map(|&block| self.places(block).rev()).find(|&place| self.span(place).start <= offset)
    }

    /// The statement after `place`, or the first of the file.
    pub fn place_after(&self, place: Option<Place>) -> Option<Place> {
        let (rank, index) = place.map_or((0, 0), |place| (self.ranks[place.block.index()] as usize, place.index + 1));
        self.order[rank..].iter().flat_map(|&block| self.places(block)).nth(index.into())
    }

    /// The section keywords, header entities and padding.
    pub fn frame(&self) -> impl DoubleEndedIterator<Item = Place> {
        let places = self.notable_blocks().filter(|(_, block)| block.has_frame).flat_map(|(id, _)| self.places(id));
        places.filter(|&place| matches!(self.statement(place).role, Role::Keyword | Role::Padding))
    }

    /// The first token of a statement.
    pub fn keyword(&self, place: Place) -> &str {
        let text = self.statement_text(place);
        &text[Lexer::new(text, 0).token().span()]
    }

    /// The first definition of an id.
    pub fn definition(&self, id: u64) -> Option<Place> {
        self.ids.get(id).map(Definition::place)
    }

    /// The ids that have several definitions, in no fixed order.
    pub fn repeated_ids(&self) -> impl Iterator<Item = u64> {
        self.ids.repeated()
    }

    pub fn definitions(&self, id: u64) -> Vec<Place> {
        self.ids.all(id)
    }

    /// Every reference to an id, with the statement that holds it, in the order of the file.
    pub fn references_to(&self, id: u64) -> impl Iterator<Item = (Place, Span)> {
        self.references_within(self.all(), id)
    }

    /// As `references_to`, in the blocks that meet `span`.
    pub fn references_within(&self, span: Span, id: u64) -> impl Iterator<Item = (Place, Span)> {
        let blocks = self.blocks_in(span).iter().filter(move |&&block| self.block(block).may_refer_to(id));
        blocks.flat_map(|&block| self.places(block)).flat_map(move |place| {
            self.references(place).filter(move |found| found.0 == id).map(move |(_, span)| (place, span))
        })
    }

    /// The references that a statement holds.
    pub fn references(&self, place: Place) -> impl Iterator<Item = (u64, Span)> + use<'_> {
        let start = self.span(place).start;
        self.block(place.block).references(self.statement(place)).map(move |(id, span)| (id, span.shifted(start)))
    }

    /// The highest id that is defined or referred to. A new record must not capture a dangling reference.
    pub fn highest_id(&self) -> u64 {
        let highest = |(_, block): (_, &Block)| block.highest_defined().max(block.highest_referred_to());
        *self.highest_id.get_or_init(|| self.blocks().map(highest).max().unwrap_or(0))
    }

    /// Does on all cores what the first call of `highest_id` would do on one.
    pub fn prepare_highest_id(&self) {
        self.block_ids().par_iter().for_each(|&id| _ = self.block(id).highest_referred_to());
    }

    #[cfg(test)]
    fn of_records(schema: &str, records: &str) -> Model {
        Model::read(crate::text::testing::file(schema, records).into(), Purpose::Reading, &[], OwnSchemas::default())
    }

    pub fn instance_count(&self) -> usize {
        self.blocks().map(|(_, block)| block.instance_count).sum()
    }

    /// The statements of the given entities, from the given blocks.
    pub fn places_of(
        &self,
        set: EntitySet,
        blocks: impl DoubleEndedIterator<Item = BlockId>,
    ) -> impl DoubleEndedIterator<Item = Place> {
        let present = self.entities.get_or_init(|| EntitySet::union(self.blocks().map(|(_, block)| &*block.entities)));
        let blocks = present.meets(&set).then_some(blocks).into_iter().flatten();
        let wanted = set.clone();
        let places = blocks.filter(move |&id| self.block(id).entities.meets(&wanted)).flat_map(|id| self.places(id));
        places.filter(move |&place| self.statement(place).entity.is_some_and(|entity| set.contains(entity)))
    }

    /// The statements of the given entities, outwards from an offset: one before it, then one after, and so on.
    pub fn places_near(&self, set: EntitySet, offset: usize) -> impl Iterator<Item = Place> {
        let (rank, is_before) = (self.rank_at(offset), move |place: &Place| self.span(*place).start < offset);
        let mut before =
            self.places_of(set.clone(), self.order[..=rank].iter().copied()).rev().filter(is_before).fuse();
        let mut after =
            self.places_of(set, self.order[rank..].iter().copied()).filter(move |place| !is_before(place)).fuse();
        let mut was_before = false;
        std::iter::from_fn(move || {
            was_before = !was_before;
            if was_before { before.next().or_else(|| after.next()) } else { after.next().or_else(|| before.next()) }
        })
    }
}

fn index_ids(blocks: &[Block]) -> Ids {
    let highest = blocks.iter().map(Block::highest_defined).max().unwrap_or(0);
    // Beyond this the array would take most of a file's size, and be mostly empty.
    let affordable = blocks.iter().map(Block::len).sum::<usize>() / 12;
    let mut ids = Ids::with_dense_range(highest.min(affordable as u64) as usize + 1);
    for (block, found) in (0..).map(BlockId).zip(blocks) {
        for (index, statement) in (0..).zip(found.statements.iter()).filter(|(_, statement)| statement.defines_id()) {
            ids.add(statement.id, Definition::new(Place { block, index }, statement.entity));
        }
    }
    ids
}

/// The first name in a FILE_SCHEMA statement, however damaged the rest is, and its span without apostrophes.
pub fn schema_identifier(statement: &str) -> Option<(String, Span)> {
    let mut tokens = Lexer::new(statement, 0);
    if !statement[tokens.token().span()].eq_ignore_ascii_case("FILE_SCHEMA") {
        return None;
    }
    let token = tokens.find(|token| !matches!(token.kind, Kind::Open | Kind::Comment | Kind::Junk))?;
    let span = match token.kind {
        Kind::String => Span::new(token.start + 1, token.end - 1),
        Kind::UnclosedString => Span::new(token.start + 1, token.end),
        Kind::Keyword => token.span(),
        _ => return None,
    };
    Some((strings::decode(&statement[span]).into_owned(), span))
}

fn declared_schema<'a>(blocks: impl Iterator<Item = &'a Block>, own: &OwnSchemas) -> Option<&'static Schema> {
    let mut texts = blocks.filter(|block| block.has_frame).flat_map(|block| {
        let keywords = block.statements.iter().filter(|statement| statement.role == Role::Keyword);
        keywords.map(|statement| block.statement_text(statement))
    });
    own.choose(&texts.find_map(schema_identifier)?.0)
}
