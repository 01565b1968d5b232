//! Applies an edit: reads again as few blocks as can have changed, and says what did change.

use super::ids::Definition;
use super::postings::{self, Posting, Tag};
use super::{Block, BlockId, Key, Model, Place, Purpose, View, block, declared_schema};
use crate::text::Span;
use foldhash::HashSet;
use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

pub enum Change {
    /// The model was read afresh.
    Everything,
    Part {
        removed: Vec<BlockId>,
        /// New blocks, and those whose own instances `keys` are about.
        stale: Vec<BlockId>,
        keys: Vec<Key>,
    },
}

impl Model {
    pub fn edit(&mut self, span: Span, text: &str) -> Change {
        let (ranks, mut new) = self.read_again(span, text);
        let old = self.order[ranks.clone()].iter().map(|&id| self.block(id));
        if old.chain(&new).any(|block| block.has_frame) {
            let untouched = |ids: &'_ [BlockId]| ids.iter().map(|&id| self.block(id)).collect::<Vec<_>>();
            let (before, after) = (untouched(&self.order[..ranks.start]), untouched(&self.order[ranks.end..]));
            let blocks = || before.iter().copied().chain(&new).chain(after.iter().copied());
            if declared_schema(blocks()).map(|schema| schema.release) != self.schema.map(|schema| schema.release) {
                *self = Model::read(blocks().map(Block::text).collect::<String>(), Purpose::Editing);
                return Change::Everything;
            }
        }
        for block in &mut new {
            block.detach();
            self.schema.inspect(|schema| block.simplify_complex_instances(schema));
        }
        self.replace_blocks(ranks, new)
    }

    /// The ranks of the blocks that the edit replaces, and the blocks that take their place.
    fn read_again(&self, span: Span, text: &str) -> (Range<usize>, Vec<Block>) {
        let before = span.start.checked_sub(1).and_then(|at| self.byte(at));
        let seam: Vec<u8> = before.into_iter().chain(text.bytes()).chain(self.byte(span.end)).collect();
        let closes_comment = memchr::memmem::find(&seam, b"*/").is_some();
        let own = self.rank_at(span.start);
        let affected = self.notable_blocks().find(|&(id, block)| {
            self.block_start(id) + block.len() + block.overreach > span.start
                || closes_comment && block.has_unclosed_comment
        });
        let first = affected.map_or(own, |(id, _)| own.min(self.ranks[id.index()] as usize));
        let mut end = self.rank_at(span.end) + 1;
        let mut lookahead = 256;
        loop {
            let mut limit = (self.starts[end] + lookahead).min(self.len());
            while self.byte(limit).is_some_and(|byte| byte & 0xC0 == 0x80) {
                limit += 1;
            }
            let head = self.text(Span::new(self.starts[first], span.start));
            let buffer = Arc::new(head + text + &self.text(Span::new(span.end, limit)));
            let stop = buffer.len() - (limit - self.starts[end]);
            let blocks = block::read_run(&buffer, 0, stop);

            let read: usize = blocks.iter().map(Block::len).sum();
            let saw_the_end = read + blocks.last().map_or(0, |last| last.overreach) >= buffer.len();
            let may_close_later = blocks.iter().any(|block| block.has_unclosed_comment)
                && self.order[self.rank_at(limit.saturating_sub(1))..].iter().any(|&id| self.block(id).has_comment_end);
            if limit < self.len() && (saw_the_end || may_close_later) {
                lookahead *= 8;
            } else if read > stop {
                let needed = self.rank_at(self.starts[end] + read - stop - 1) + 1;
                end = (needed + (end - first) / 2).min(self.order.len());
            } else {
                return (first..end, blocks);
            }
        }
    }

    fn replace_blocks(&mut self, ranks: Range<usize>, new: Vec<Block>) -> Change {
        let removed = self.order[ranks.clone()].to_vec();
        let vacant = (0..).map(BlockId).filter(|id| self.blocks.get(id.index()).is_none_or(Option::is_none));
        let added: Vec<BlockId> = removed.iter().copied().chain(vacant).take(new.len()).collect();
        let old_side = Side::new(self, removed.iter().map(|&id| (id, self.block(id))));
        let new_side = Side::new(self, added.iter().copied().zip(&new));
        let (mut keys, changed_ids) = differences(&old_side, &new_side);
        let [(old_ids, old_postings), (new_ids, new_postings)] = [old_side, new_side].map(Side::into_index_entries);
        let targets: Vec<_> = changed_ids.iter().map(|&id| View::new(self).target(id)).collect();

        let gone: HashSet<BlockId> = removed.iter().copied().collect();
        old_ids.iter().for_each(|&id| self.ids.remove(id, |block| gone.contains(&block)));
        removed.iter().for_each(|id| self.blocks[id.index()] = None);
        for (&id, block) in added.iter().zip(new) {
            for (index, statement) in (0..).zip(&block.statements).filter(|(_, statement)| statement.defines_id()) {
                self.ids.add(statement.id, Definition::new(Place { block: id, index }, statement.entity));
            }
            self.blocks.resize_with(self.blocks.len().max(id.index() + 1), || None);
            self.blocks[id.index()] = Some(block);
        }
        self.lay_out(ranks, &added);
        new_ids.iter().for_each(|&id| self.ids.settle(id, |place| (self.ranks[place.block.index()], place.index)));
        self.postings.replace(&old_postings, &new_postings);
        self.first_of_group = Default::default();

        for (&id, before) in changed_ids.iter().zip(targets) {
            keys.push(Key::Values(id));
            keys.extend((View::new(self).target(id) != before).then_some(Key::Target(id)));
        }
        let mut stale = added;
        for key in &keys {
            match *key {
                Key::Values(id) | Key::Users(id) => stale.extend(self.ids.all(id).iter().map(|place| place.block)),
                Key::Identity(key) => stale.extend(self.postings.get(key, Tag::IDENTITY).map(|place| place.block)),
                Key::Target(_) | Key::Entity(_) => {}
            }
        }
        Change::Part { removed, stale, keys }
    }
}

/// The replaced blocks, or their replacements.
struct Side<'a> {
    statements: Vec<(Place, &'a Block)>,
    postings: Vec<Posting>,
}

impl<'a> Side<'a> {
    fn new(model: &Model, blocks: impl Iterator<Item = (BlockId, &'a Block)>) -> Self {
        let mut side = Side { statements: Vec::new(), postings: Vec::new() };
        for (id, block) in blocks {
            side.statements.extend((0..block.statements.len() as u16).map(|index| (Place { block: id, index }, block)));
            side.postings.extend(postings::of_block(id, block, model.schema));
        }
        side
    }

    fn statement(&self, at: usize) -> &'a crate::syntax::Statement {
        let (place, block) = self.statements[at];
        &block.statements[usize::from(place.index)]
    }

    fn content(&self, at: usize) -> impl PartialEq + use<'a> {
        let statement = self.statement(at);
        (self.statements[at].1.statement_text(statement), statement.health, statement.role, statement.entity)
    }

    fn into_index_entries(self) -> (HashSet<u64>, BTreeSet<Posting>) {
        let defining = (0..self.statements.len()).map(|at| self.statement(at)).filter(|s| s.defines_id());
        (defining.map(|statement| statement.id).collect(), self.postings.into_iter().collect())
    }
}

/// The keys and the ids of the statements between the longest common start and end of two sides.
fn differences(old: &Side, new: &Side) -> (Vec<Key>, Vec<u64>) {
    let (old_count, new_count) = (old.statements.len(), new.statements.len());
    let common = old_count.min(new_count);
    let head = (0..common).take_while(|&at| old.content(at) == new.content(at)).count();
    let tail = (1..=common - head).take_while(|&n| old.content(old_count - n) == new.content(new_count - n)).count();

    let (mut keys, mut ids) = (HashSet::default(), HashSet::default());
    let [old_links, new_links] = [old, new].map(|side| {
        let changed: foldhash::HashMap<Place, _> =
            (head..side.statements.len() - tail).map(|at| (side.statements[at].0, side.statement(at))).collect();
        ids.extend(changed.values().filter(|statement| statement.defines_id()).map(|statement| statement.id));
        keys.extend(changed.values().filter_map(|statement| statement.entity.map(Key::Entity)));
        let mut links = HashSet::default();
        for posting in &side.postings {
            match changed.get(&Place { block: posting.block, index: posting.index }) {
                Some(_) if posting.tag == Tag::IDENTITY => _ = keys.insert(Key::Identity(posting.key)),
                Some(source) => _ = links.insert((posting.key, posting.tag, source.id, source.entity)),
                None => {}
            }
        }
        links
    });
    keys.extend(old_links.symmetric_difference(&new_links).map(|link| Key::Users(link.0)));
    (keys.into_iter().collect(), ids.into_iter().collect())
}
