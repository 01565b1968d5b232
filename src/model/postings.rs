//! The index from a key to the instances filed under it: who refers to an id, and who shares an identity.

use super::identity::{Conventions, Identity};
use super::{Block, EntitySet};
use super::{BlockId, Place};
use crate::schema::{AttrName, Attribute, Schema, Type};
use crate::syntax::{Kind, Role, id_at, numbers, parse_id, value_end};
use crate::text::Span;
use std::collections::BTreeSet;
use std::collections::btree_set::Range;
use std::sync::Arc;

/// Why an instance is filed under a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tag(u16);

impl Tag {
    /// The key is an id that a record of unknown layout refers to, through who knows which attribute.
    pub const DOUBTFUL: Tag = Tag(u16::MAX - 1);
    /// The key is the hash of an [`Identity`].
    pub const IDENTITY: Tag = Tag(u16::MAX);

    /// The key is an id that this attribute refers to.
    pub fn link(attribute: AttrName) -> Tag {
        Tag(attribute.index())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Posting {
    pub key: u64,
    pub tag: Tag,
    pub block: BlockId,
    pub index: u16,
}

impl Posting {
    fn place(self) -> Place {
        Place { block: self.block, index: self.index }
    }
}

pub(super) fn of_block(id: BlockId, block: &Block, schema: Option<&Schema>, conventions: Conventions) -> Vec<Posting> {
    let mut postings = Vec::new();
    let Some(schema) = schema else { return postings };
    let conventional: EntitySet = conventions.iter().map(|convention| convention.entity).collect();
    for (index, statement) in block.statements.iter().enumerate() {
        // A point refers to nothing.
        if block.spellings[index].vector_length().is_some() {
            continue;
        }
        let mut post = |key, tag| postings.push(Posting { key, tag, block: id, index: index as u16 });
        let (text, values) = (block.statement_text(statement), block.values(index));
        let entity = statement.entity.and_then(|name| schema.entity(name));
        let Some(entity) = entity.filter(|entity| statement.is_readable() && entity.attributes.len() == values.len())
        else {
            if statement.role != Role::LineComment {
                for token in numbers(text, Span::new(0, text.len()), statement.is_readable()) {
                    post(parse_id(&text[token.span()]), Tag::DOUBTFUL);
                }
            }
            continue;
        };
        for (attribute, &start) in entity.attributes.iter().zip(values) {
            let first_byte = text.as_bytes()[start as usize];
            let is_misplaced = is_misplaced(first_byte, attribute);
            if first_byte == b'$' || !attribute.is_indexed && !is_misplaced {
                continue;
            }
            let link = if is_misplaced { Tag::DOUBTFUL } else { Tag::link(attribute.name) };
            if let Some((id, _)) = id_at(text.as_bytes(), start as usize) {
                post(id, link);
                continue;
            }
            for token in numbers(text, Span::new(start as usize, value_end(text, start as usize)), true) {
                post(parse_id(&text[token.span()]), if token.kind == Kind::Id { link } else { Tag::DOUBTFUL });
            }
        }
        if entity.uniques.is_empty() && !conventional.contains(entity.name) {
            continue;
        }
        for identity in Identity::all(entity, conventions) {
            if let Some(key) = identity.key(entity, text, values) {
                post(key, Tag::IDENTITY);
            }
        }
    }
    postings
}

/// Whether a reference or a list stands where none belongs, and so may be meant for another attribute.
#[inline]
fn is_misplaced(first_byte: u8, attribute: &Attribute) -> bool {
    match first_byte {
        b'#' => attribute.derived || !matches!(attribute.ty.get(), Type::Entity(_) | Type::Select { .. }),
        b'(' => attribute.derived || attribute.ty.get().element().is_none(),
        _ => false,
    }
}

/// What the file had when it was read is a sorted array, which is quick to make and to search. What edits add is a tree.
#[derive(Clone, Default)]
pub(super) struct Postings {
    original: Arc<Vec<Posting>>,
    /// A bit for each of the original postings that an edit has taken out.
    removed: Vec<u64>,
    /// Where the original postings of each run of `1 << shift` keys start. The last run has all higher keys.
    starts: Vec<u32>,
    shift: u32,
    added: BTreeSet<Posting>,
    /// A bit for each id, modulo its size, that ever had a link. Most instances have none and skip the search.
    linked: Vec<u64>,
    /// The identities that ever had more than one instance. In a sound file there are none.
    pub shared: foldhash::HashSet<u64>,
}

impl Postings {
    pub fn new(sorted: Vec<Posting>, instance_count: usize) -> Postings {
        let mut postings = Postings {
            removed: vec![0; sorted.len().div_ceil(64)],
            linked: vec![0; (instance_count / 8).next_power_of_two()],
            ..Postings::default()
        };
        let twins = sorted.windows(2).filter(|pair| pair[0].key == pair[1].key && pair[0].tag == Tag::IDENTITY);
        postings.shared.extend(twins.map(|pair| pair[0].key));
        sorted.iter().for_each(|posting| postings.mark(posting));
        postings.original = Arc::new(sorted);
        postings.divide_into_runs();
        postings
    }

    /// There are about as many runs as links. The few highest ids are left to the last, as they may be far off.
    fn divide_into_runs(&mut self) {
        let links = self.original.iter().filter(|posting| posting.tag != Tag::IDENTITY).count();
        let highest = self.original.get(links - links.div_ceil(100)).map_or(0, |posting| posting.key);
        self.shift = (highest / (links as u64 + 1)).checked_ilog2().map_or(0, |log| log + 1).min(63);
        let runs = if links == 0 { 0 } else { (highest >> self.shift) + 1 };
        let mut position = 0;
        for run in 0..=runs {
            position += self.original[position..].iter().take_while(|posting| posting.key >> self.shift < run).count();
            self.starts.push(position as u32);
        }
        self.starts.push(self.original.len() as u32);
    }

    /// The position of the first original posting that is not below this one.
    #[inline]
    fn position(&self, first: &Posting) -> usize {
        let run = (first.key >> self.shift).min(self.starts.len() as u64 - 2) as usize;
        let (start, end) = (self.starts[run] as usize, self.starts[run + 1] as usize);
        start + self.original[start..end].partition_point(|posting| posting < first)
    }

    #[inline]
    fn is_removed(&self, position: usize) -> bool {
        self.removed[position / 64] >> (position % 64) & 1 == 1
    }

    /// It gives false if the posting is none of the original ones.
    fn set_removed(&mut self, posting: &Posting, is_removed: bool) -> bool {
        let position = self.position(posting);
        if self.original.get(position) != Some(posting) {
            return false;
        }
        let (word, bit) = (&mut self.removed[position / 64], 1 << (position % 64));
        *word = if is_removed { *word | bit } else { *word & !bit };
        true
    }

    fn word(&self, id: u64) -> usize {
        (id / 64) as usize & (self.linked.len() - 1)
    }

    fn mark(&mut self, posting: &Posting) {
        let word = self.word(posting.key);
        self.linked[word] |= u64::from(posting.tag != Tag::IDENTITY) << (posting.key % 64);
    }

    #[inline]
    pub fn may_be_linked(&self, id: u64) -> bool {
        self.linked[self.word(id)] >> (id % 64) & 1 == 1
    }

    pub fn replace(&mut self, old: &BTreeSet<Posting>, new: &BTreeSet<Posting>) {
        for posting in old.difference(new) {
            if !self.set_removed(posting, true) {
                self.added.remove(posting);
            }
        }
        for posting in new.difference(old) {
            self.mark(posting);
            if posting.tag == Tag::IDENTITY && self.get(posting.key, Tag::IDENTITY).next().is_some() {
                self.shared.insert(posting.key);
            }
            if !self.set_removed(posting, false) {
                self.added.insert(*posting);
            }
        }
    }

    #[inline]
    pub fn get(&self, key: u64, tag: Tag) -> impl Iterator<Item = Place> {
        self.between(key, tag, tag).map(Posting::place)
    }

    /// The indexed attributes through which anything refers to an id.
    pub fn tags(&self, key: u64) -> impl Iterator<Item = Tag> {
        let next = move |tag: Tag| {
            let mut search = self.between(key, tag, Tag::DOUBTFUL);
            let firsts = [search.next_original(), search.next_added()];
            firsts.into_iter().flatten().map(|posting| posting.tag).min().filter(|&tag| tag < Tag::DOUBTFUL)
        };
        std::iter::successors(next(Tag(0)), move |tag| next(Tag(tag.0 + 1)))
    }

    /// Whoever refers to an id through any indexed attribute, or may do so.
    #[inline]
    pub fn links(&self, id: u64) -> impl Iterator<Item = Place> {
        self.between(id, Tag(0), Tag::DOUBTFUL).map(Posting::place)
    }

    #[inline]
    fn between(&self, key: u64, tag: Tag, last: Tag) -> Search<'_> {
        let mut search = Search { postings: self, position: self.original.len(), added: None, last: (key, last) };
        if tag == Tag::IDENTITY || self.may_be_linked(key) {
            let first = Posting { key, tag, block: BlockId(0), index: 0 };
            search.position = self.position(&first);
            search.added = (!self.added.is_empty()).then(|| self.added.range(first..));
        }
        search
    }
}

/// The postings up to a key and tag: first the original ones, then the added ones.
struct Search<'a> {
    postings: &'a Postings,
    position: usize,
    added: Option<Range<'a, Posting>>,
    last: (u64, Tag),
}

impl Search<'_> {
    #[inline]
    fn next_original(&mut self) -> Option<Posting> {
        loop {
            let posting = *self.postings.original.get(self.position)?;
            if (posting.key, posting.tag) > self.last {
                return None;
            }
            self.position += 1;
            if !self.postings.is_removed(self.position - 1) {
                return Some(posting);
            }
        }
    }

    fn next_added(&mut self) -> Option<Posting> {
        self.added.as_mut()?.next().copied().filter(|posting| (posting.key, posting.tag) <= self.last)
    }
}

impl Iterator for Search<'_> {
    type Item = Posting;

    #[inline]
    fn next(&mut self) -> Option<Posting> {
        self.next_original().or_else(|| self.next_added())
    }
}
