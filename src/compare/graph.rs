//! A model as records and references, read once, with a hash of what each record says apart from its references.

use super::hash::{self, mix};
use super::layout::{self, Layout, Slot, Use};
use crate::model::{Model, Place};
use crate::schema::{Entity, Schema, Type, TypeName};
use crate::syntax::{Kind, Lexer, Token, parse_id};
use rayon::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering};

/// Counts the statements of a model, in the order of the file.
pub type Index = u32;

#[derive(Clone, Copy)]
pub struct Edge {
    pub target: Index,
    /// Where in the record the reference stands. The members of a set have the same salt. The lowest two bits say
    /// what the reference is for.
    salt: u32,
}

impl Edge {
    fn new(target: Index, salt: u32, purpose: Use) -> Edge {
        let bits = match purpose {
            Use::Subjects => 1,
            Use::History => 2,
            _ => 0,
        };
        Edge { target, salt: salt << 2 | bits }
    }

    pub fn purpose(self) -> Use {
        match self.salt & 3 {
            1 => Use::Subjects,
            2 => Use::History,
            _ => Use::Content,
        }
    }

    /// What the reference adds to its record's hash, given the hash that stands for its target.
    pub fn share(self, target: u64) -> u64 {
        mix(self.salt.into(), target)
    }
}

/// The records of one block.
#[derive(Default)]
struct Piece {
    first: Index,
    own_hashes: Vec<u64>,
    edge_ends: Vec<u32>,
    edges: Vec<Edge>,
}

pub struct Graph<'m> {
    pub model: &'m Model,
    pub schema: &'static Schema,
    layouts: Vec<Layout>,
    places: Vec<Place>,
    /// Indexed by `BlockId`.
    pieces: Vec<Piece>,
    /// Some reference leads to no record.
    has_dangling: AtomicBool,
}

impl<'m> Graph<'m> {
    pub fn of(model: &'m Model) -> Graph<'m> {
        let schema = model.schema_or_default();
        let layouts = schema.entities.iter().map(|entity| Layout::of(schema, entity)).collect();
        let count = model.blocks().map(|(_, block)| block.statements.len()).sum();
        let mut graph = Graph {
            model,
            schema,
            layouts,
            places: Vec::with_capacity(count),
            pieces: Vec::new(),
            has_dangling: AtomicBool::new(false),
        };
        let highest = model.block_ids().iter().map(|id| id.index()).max().unwrap_or(0);
        graph.pieces.resize_with(highest + 1, Piece::default);
        for &block in model.block_ids() {
            graph.pieces[block.index()].first = graph.places.len() as Index;
            graph.places.extend(model.places(block));
        }
        let read = |&block| {
            let mut piece = Piece::default();
            model.places(block).for_each(|place| graph.read(place, &mut piece));
            piece.edges.shrink_to_fit();
            piece.edge_ends.shrink_to_fit();
            piece.own_hashes.shrink_to_fit();
            piece
        };
        let pieces: Vec<Piece> = model.block_ids().par_iter().map(read).collect();
        for (block, piece) in model.block_ids().iter().zip(pieces) {
            let slot = &mut graph.pieces[block.index()];
            *slot = Piece { first: slot.first, ..piece };
        }
        graph
    }

    /// As [`Model::highest_id`]. It reads no text again if every reference is sound.
    pub fn highest_id(&self) -> u64 {
        if self.has_dangling.load(Ordering::Relaxed) {
            return self.model.highest_id();
        }
        self.model.blocks().map(|(_, block)| block.highest_defined()).max().unwrap_or(0)
    }

    /// Whether no record has an id, and none refers to it.
    pub fn is_unused(&self, id: u64) -> bool {
        let may_be_used = self.has_dangling.load(Ordering::Relaxed);
        self.model.definition(id).is_none() && (!may_be_used || self.model.user_count(id) == 0)
    }

    pub fn indices(&self) -> std::ops::Range<Index> {
        0..self.places.len() as Index
    }

    #[inline]
    pub fn place(&self, index: Index) -> Place {
        self.places[index as usize]
    }

    #[inline]
    pub fn index_of(&self, id: u64) -> Option<Index> {
        let place = self.model.definition(id)?;
        Some(self.pieces[place.block.index()].first + Index::from(place.index))
    }

    #[inline]
    pub fn entity(&self, place: Place) -> Option<(&'static Entity, &Layout)> {
        let position = self.schema.position(self.model.statement(place).entity?)?;
        Some((&self.schema.entities[position], &self.layouts[position]))
    }

    /// The hash of the entity and of the content that is no reference.
    #[inline]
    pub fn own_hash(&self, index: Index) -> u64 {
        let place = self.place(index);
        self.pieces[place.block.index()].own_hashes[usize::from(place.index)]
    }

    #[inline]
    pub fn edges(&self, index: Index) -> &[Edge] {
        let place = self.place(index);
        let (piece, within) = (&self.pieces[place.block.index()], usize::from(place.index));
        let start = within.checked_sub(1).map_or(0, |previous| piece.edge_ends[previous]);
        &piece.edges[start as usize..piece.edge_ends[within] as usize]
    }

    fn read(&self, place: Place, piece: &mut Piece) {
        let own_hash = if self.model.statement(place).defines_id() { self.read_values(place, piece) } else { 0 };
        piece.own_hashes.push(own_hash);
        piece.edge_ends.push(piece.edges.len() as u32);
    }

    fn read_values(&self, place: Place, piece: &mut Piece) -> u64 {
        let (text, known) = (self.model.statement_text(place), self.entity(place));
        let mut sum = known.map_or_else(|| keywords_hash(text), |(_, layout)| layout.name_hash);
        for (position, &start) in self.model.block(place.block).values(place.index.into()).iter().enumerate() {
            let slot = known.and_then(|(_, layout)| layout.slots.get(position).copied());
            let slot = slot.unwrap_or_else(|| Slot::at(position));
            if matches!(slot.purpose, Use::Identity | Use::Wording) {
                continue;
            }
            let on_reference = |target, salt| {
                piece.edges.push(Edge::new(target, salt, slot.purpose));
                0
            };
            let hash = self.value_hash(text, start as usize, slot, on_reference);
            if slot.purpose == Use::Content {
                sum = sum.wrapping_add(hash);
            }
        }
        sum
    }

    /// A hash of the value at `start`. It is a sum, to which `on_reference` gives the share of each reference.
    #[inline]
    pub fn value_hash(&self, text: &str, start: usize, slot: Slot, on_reference: impl FnMut(Index, u32) -> u64) -> u64 {
        let mut walk = Walk { graph: self, lexer: Lexer::new(text, start), on_reference };
        let first = walk.lexer.token();
        walk.value(first, slot.salt, slot.is_set)
    }

    /// The type that the keyword of a typed value names.
    pub fn named_type(&self, keyword: &str) -> Option<&'static Type> {
        self.schema.named_type(TypeName::parse(keyword)?)
    }
}

/// Stands for the entity of a record that the schema lacks.
pub fn keywords_hash(text: &str) -> u64 {
    let mut lexer = Lexer::new(text, 0);
    let is_complex = lexer.nth(2).is_some_and(|token| token.kind == Kind::Open);
    let keywords = Lexer::new(text, 0).filter(|token| token.kind == Kind::Keyword);
    hash::of_all(keywords.take(if is_complex { usize::MAX } else { 1 }).map(|token| hash::of_token(text, token)))
}

struct Walk<'a, F> {
    graph: &'a Graph<'a>,
    lexer: Lexer<'a>,
    on_reference: F,
}

impl<F: FnMut(Index, u32) -> u64> Walk<'_, F> {
    #[inline]
    fn value(&mut self, first: Token, salt: u32, is_set: bool) -> u64 {
        const DANGLING: u64 = 0xDA9;
        match first.kind {
            Kind::Dollar | Kind::Star => 0,
            Kind::Id => match self.graph.index_of(parse_id(&self.lexer.text[first.span()])) {
                Some(target) => (self.on_reference)(target, salt),
                None => {
                    self.graph.has_dangling.store(true, Ordering::Relaxed);
                    mix(salt.into(), DANGLING)
                }
            },
            Kind::Open => self.list(salt, is_set),
            Kind::Keyword => self.typed(first, salt),
            _ => mix(salt.into(), hash::of_token(self.lexer.text, first)),
        }
    }

    fn typed(&mut self, keyword: Token, salt: u32) -> u64 {
        let name = &self.lexer.text[keyword.span()];
        self.lexer.token();
        let inner = self.lexer.token();
        let is_set = inner.kind == Kind::Open && self.graph.named_type(name).is_some_and(layout::is_set);
        let hash = self.value(inner, salt.rotate_left(7), is_set);
        self.lexer.token();
        hash.wrapping_add(mix(salt.into(), hash::of_word(name)))
    }

    fn list(&mut self, salt: u32, is_set: bool) -> u64 {
        let first_salt = (mix(salt.into(), 0) >> 32) as u32;
        let (mut sum, mut count) = (0u64, 0u32);
        loop {
            self.lexer.eat(b',');
            let token = self.lexer.token();
            match token.kind {
                Kind::Close | Kind::End => return sum.wrapping_add(mix(first_salt.into(), !u64::from(count))),
                Kind::Comma => {}
                _ => {
                    let salt = if is_set { first_salt } else { first_salt.wrapping_add(count) };
                    sum = sum.wrapping_add(self.value(token, salt, false));
                    count += 1;
                }
            }
        }
    }
}
