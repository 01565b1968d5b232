//! Applies an edit: reads again as few blocks as can have changed, and says what did change.

use super::ids::Definition;
use super::postings::{self, Posting, Tag};
use super::{Block, BlockId, EntitySet, Key, Model, Place, Purpose, block, declared_schema};
use crate::schema::TypeName;
use crate::syntax::Statement;
use crate::text::Span;
use foldhash::HashSet;
use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

pub enum Change {
    /// Any verdict may have changed.
    Everything,
    Part {
        removed: Vec<BlockId>,
        /// New blocks, and those whose own instances `keys` are about.
        stale: Vec<BlockId>,
        keys: Vec<Key>,
        /// Whether `keys` and `stale` cover the counts of users. They do not if a check first read the counts from
        /// an older copy of the model.
        follows_counts: bool,
    },
}

/// What reading some blocks again showed.
enum Reading {
    /// The new blocks end where an old one did.
    Complete(Vec<Block>),
    /// What was read depends on text beyond the part that was looked at.
    NeedsLookahead,
    /// The last statement runs this many bytes into the blocks that follow.
    RunsOn(usize),
}

impl Model {
    pub fn edit(&mut self, span: Span, text: &str) -> Change {
        let (ranks, mut new) = self.read_again(span, text);
        let old = self.order[ranks.clone()].iter().map(|&id| self.block(id));
        let touches_frame = old.chain(&new).any(|block| block.has_frame);
        if touches_frame {
            let before = self.order[..ranks.start].iter().map(|&id| self.block(id));
            let after = self.order[ranks.end..].iter().map(|&id| self.block(id));
            let blocks = before.chain(&new).chain(after);
            if declared_schema(blocks.clone(), &self.own_schemas) != self.schema {
                let text = Arc::new(blocks.map(Block::text).collect());
                *self = Model::read(text, Purpose::Editing, self.conventions, self.own_schemas.clone());
                return Change::Everything;
            }
        }
        for block in &mut new {
            block.detach();
            if let Some(schema) = self.schema {
                block.simplify_complex_instances(schema);
            }
        }
        let change = self.replace_blocks(ranks, new, touches_frame);
        if self.is_cut_off != self.ends_within_a_record() {
            self.is_cut_off = !self.is_cut_off;
            return Change::Everything;
        }
        change
    }

    /// The ranks of the blocks that the edit replaces, and the blocks that take their place.
    fn read_again(&self, span: Span, text: &str) -> (Range<usize>, Vec<Block>) {
        let mut ranks = self.first_affected(span, text)..self.rank_at(span.end) + 1;
        let mut lookahead = 256;
        loop {
            match self.read_blocks(ranks.clone(), span, text, lookahead) {
                Reading::Complete(blocks) => return (ranks, blocks),
                Reading::NeedsLookahead => lookahead *= 8,
                Reading::RunsOn(length) => {
                    let needed = self.rank_at(self.starts[ranks.end] + length - 1) + 1;
                    // Taking half as many again keeps a long chain of overruns from costing its square.
                    ranks.end = (needed + ranks.len() / 2).min(self.order.len());
                }
            }
        }
    }

    /// The rank of the first block whose reader looked as far as the edit.
    fn first_affected(&self, span: Span, text: &str) -> usize {
        let byte_before = span.start.checked_sub(1).and_then(|at| self.byte(at));
        let seam: Vec<u8> = byte_before.into_iter().chain(text.bytes()).chain(self.byte(span.end)).collect();
        let closes_comment = memchr::memmem::find(&seam, b"*/").is_some();
        let own = self.rank_at(span.start);
        for (id, block) in self.notable_blocks() {
            let reach = self.block_start(id) + block.len() + block.overreach;
            if reach > span.start || closes_comment && block.has_unclosed_comment {
                return own.min(self.ranks[id.index()] as usize);
            }
        }
        own
    }

    /// Reads the edited text of some blocks, with `lookahead` bytes of what follows them in sight.
    fn read_blocks(&self, ranks: Range<usize>, span: Span, text: &str, lookahead: usize) -> Reading {
        let (start, end) = (self.starts[ranks.start], self.starts[ranks.end]);
        let mut limit = (end + lookahead).min(self.len());
        let is_inside_character = |byte: u8| byte & 0xC0 == 0x80;
        while self.byte(limit).is_some_and(is_inside_character) {
            limit += 1;
        }
        let buffer = Arc::new(self.text(Span::new(start, span.start)) + text + &self.text(Span::new(span.end, limit)));
        let wanted = buffer.len() - (limit - end);
        let blocks = block::read_run(&buffer, 0, wanted);
        let read: usize = blocks.iter().map(Block::len).sum();

        if limit < self.len() {
            let seen = read + blocks.last().map_or(0, |last| last.overreach);
            if seen >= buffer.len() {
                return Reading::NeedsLookahead;
            }
            let unseen = &self.order[self.rank_at(limit.saturating_sub(1))..];
            let has_open_comment = blocks.iter().any(|block| block.has_unclosed_comment);
            if has_open_comment && unseen.iter().any(|&id| self.block(id).has_comment_end) {
                return Reading::NeedsLookahead;
            }
        }
        if read > wanted { Reading::RunsOn(read - wanted) } else { Reading::Complete(blocks) }
    }

    fn replace_blocks(&mut self, ranks: Range<usize>, new: Vec<Block>, touches_frame: bool) -> Change {
        let removed = self.order[ranks.clone()].to_vec();
        let vacant = (0..).map(BlockId).filter(|id| self.blocks.get(id.index()).is_none_or(Option::is_none));
        let added: Vec<BlockId> = removed.iter().copied().chain(vacant).take(new.len()).collect();
        let old_side = Side::new(self, removed.iter().map(|&id| (id, self.block(id))));
        let new_side = Side::new(self, added.iter().copied().zip(&new));
        let (mut keys, changed_ids) = differences(&old_side, &new_side);
        let [(old_ids, old_postings), (new_ids, new_postings)] = [old_side, new_side].map(Side::into_index_entries);
        let old_targets = self.targets(&changed_ids);

        let follows_counts = self.user_counts.get().is_some() && self.has_checked_counts();
        if let Some(mut counts) = self.user_counts.take() {
            let recounted = counts.replace(removed.iter().map(|&id| self.block(id)), &new);
            keys.extend(recounted.into_iter().map(Key::UserCount));
            self.user_counts = counts.into();
        }
        let gone: HashSet<BlockId> = removed.iter().copied().collect();
        old_ids.iter().for_each(|&id| self.ids.remove(id, |block| gone.contains(&block)));
        removed.iter().for_each(|id| self.blocks[id.index()] = None);
        for (&id, block) in added.iter().zip(new) {
            for (index, statement) in (0..).zip(block.statements.iter()).filter(|(_, statement)| statement.defines_id())
            {
                self.ids.add(statement.id, Definition::new(Place { block: id, index }, statement.entity));
            }
            self.blocks.resize_with(self.blocks.len().max(id.index() + 1), || None);
            self.blocks[id.index()] = Some(block);
        }
        self.lay_out(ranks, &added);
        new_ids.iter().for_each(|&id| self.ids.settle(id, |place| (self.ranks[place.block.index()], place.index)));
        self.postings.replace(&old_postings, &new_postings);
        self.highest_id.take();
        // An entity that has gone may stay in the set. That only costs a search.
        if let Some(known) = self.entities.take() {
            let new = added.iter().map(|&id| &*self.block(id).entities);
            self.entities = EntitySet::union(new.chain([&known])).into();
        }

        for ((&id, old), new) in changed_ids.iter().zip(old_targets).zip(self.targets(&changed_ids)) {
            keys.push(Key::Values(id));
            if old != new {
                keys.push(Key::Target(id));
            }
        }
        keys.push(Key::Anything);
        keys.extend(removed.iter().chain(&added).map(|&block| Key::Block(block)));
        if touches_frame {
            keys.push(Key::Header);
        }
        let mut stale = added;
        for key in &keys {
            match *key {
                Key::Values(id) | Key::Users(id) => stale.extend(self.ids.all(id).iter().map(|place| place.block)),
                Key::UserCount(id) if follows_counts => {
                    stale.extend(self.ids.all(id).iter().map(|place| place.block));
                }
                Key::Identity(key) => stale.extend(self.postings.get(key, Tag::IDENTITY).map(|place| place.block)),
                _ => {}
            }
        }
        Change::Part { removed, stale, keys, follows_counts }
    }

    /// What each id leads to: whether it is defined, and as what entity of any release.
    fn targets(&self, ids: &[u64]) -> Vec<Option<Option<TypeName>>> {
        ids.iter().map(|&id| self.ids.get(id).map(|definition| definition.entity)).collect()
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
            side.postings.extend(postings::of_block(id, block, model.schema, model.conventions));
        }
        side
    }

    fn statement(&self, at: usize) -> &'a Statement {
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

    let (old, new) = (Changed::new(old, head..old_count - tail), Changed::new(new, head..new_count - tail));
    let instances = || old.instances.iter().chain(&new.instances);

    let mut keys: HashSet<Key> = old.identities.iter().chain(&new.identities).map(|&key| Key::Identity(key)).collect();
    keys.extend(old.links.symmetric_difference(&new.links).map(|link| Key::Users(link.target)));
    if old.instances != new.instances {
        keys.extend(instances().filter_map(|&(_, entity)| entity).map(Key::Entity));
    }
    let ids: HashSet<u64> = instances().map(|&(id, _)| id).collect();
    (keys.into_iter().collect(), ids.into_iter().collect())
}

#[derive(PartialEq, Eq, Hash)]
struct Link {
    target: u64,
    tag: Tag,
    source: (u64, Option<TypeName>),
}

/// What the statements that differ on one side put into the indexes.
#[derive(Default)]
struct Changed {
    instances: Vec<(u64, Option<TypeName>)>,
    identities: Vec<u64>,
    links: HashSet<Link>,
}

impl Changed {
    fn new(side: &Side, range: Range<usize>) -> Changed {
        let mut changed = Changed::default();
        let mut sources = foldhash::HashMap::default();
        for at in range {
            let statement = side.statement(at);
            sources.insert(side.statements[at].0, (statement.id, statement.entity));
            if statement.defines_id() {
                changed.instances.push((statement.id, statement.entity));
            }
        }
        for posting in &side.postings {
            let Some(&source) = sources.get(&Place { block: posting.block, index: posting.index }) else { continue };
            if posting.tag == Tag::IDENTITY {
                changed.identities.push(posting.key);
            } else {
                changed.links.insert(Link { target: posting.key, tag: posting.tag, source });
            }
        }
        changed
    }
}
