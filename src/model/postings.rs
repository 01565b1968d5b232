//! The index from a key to the instances filed under it: who refers to an id, and who shares an identity.

use super::block::Block;
use super::identity::{Conventions, Identity};
use super::{BlockId, Place};
use crate::schema::{AttrName, Attribute, Schema, Type};
use crate::syntax::{Kind, Role, numbers, parse_id, value_end};
use crate::text::Span;
use std::collections::BTreeSet;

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

pub(super) fn of_block(id: BlockId, block: &Block, schema: Option<&Schema>, conventions: Conventions) -> Vec<Posting> {
    let mut postings = Vec::new();
    let Some(schema) = schema else { return postings };
    for (index, statement) in block.statements.iter().enumerate() {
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
            let is_misplaced = is_misplaced(text.as_bytes()[start as usize], attribute);
            if !attribute.is_indexed && !is_misplaced {
                continue;
            }
            for token in numbers(text, Span::new(start as usize, value_end(text, start as usize)), true) {
                let is_link = token.kind == Kind::Id && !is_misplaced;
                post(parse_id(&text[token.span()]), if is_link { Tag::link(attribute.name) } else { Tag::DOUBTFUL });
            }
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

#[derive(Default)]
pub(super) struct Postings {
    all: BTreeSet<Posting>,
    /// A bit for each id, modulo its size, that ever had a link. Most instances have none and skip the search.
    linked: Vec<u64>,
    /// The identities that ever had more than one instance. In a sound file there are none.
    pub shared: foldhash::HashSet<u64>,
}

impl Postings {
    pub fn new(sorted: Vec<Posting>, instance_count: usize) -> Postings {
        let mut postings =
            Postings { linked: vec![0; (instance_count / 8).next_power_of_two()], ..Postings::default() };
        let twins = sorted.windows(2).filter(|pair| pair[0].key == pair[1].key && pair[0].tag == Tag::IDENTITY);
        postings.shared.extend(twins.map(|pair| pair[0].key));
        sorted.iter().for_each(|posting| postings.mark(posting));
        postings.all = sorted.into_iter().collect();
        postings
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
        old.difference(new).for_each(|posting| _ = self.all.remove(posting));
        for posting in new.difference(old) {
            self.mark(posting);
            if posting.tag == Tag::IDENTITY && self.get(posting.key, Tag::IDENTITY).next().is_some() {
                self.shared.insert(posting.key);
            }
            self.all.insert(*posting);
        }
    }

    pub fn get(&self, key: u64, tag: Tag) -> impl Iterator<Item = Place> {
        self.between(key, tag, tag)
    }

    /// The indexed attributes through which anything refers to an id.
    pub fn tags(&self, key: u64) -> impl Iterator<Item = Tag> {
        let next = move |tag: Tag| {
            let found = self.all.range(Posting { key, tag, block: BlockId(0), index: 0 }..).next()?;
            (found.key == key && found.tag < Tag::DOUBTFUL).then_some(found.tag)
        };
        std::iter::successors(next(Tag(0)), move |tag| next(Tag(tag.0 + 1)))
    }

    /// Whoever refers to an id through any indexed attribute, or may do so.
    pub fn links(&self, id: u64) -> impl Iterator<Item = Place> {
        self.between(id, Tag(0), Tag::DOUBTFUL)
    }

    fn between(&self, key: u64, tag: Tag, last: Tag) -> impl Iterator<Item = Place> {
        let first = Posting { key, tag, block: BlockId(0), index: 0 };
        let range = (tag == Tag::IDENTITY || self.may_be_linked(key)).then(|| self.all.range(first..));
        let found = range.into_iter().flatten().take_while(move |posting| (posting.key, posting.tag) <= (key, last));
        found.map(|posting| Place { block: posting.block, index: posting.index })
    }
}
