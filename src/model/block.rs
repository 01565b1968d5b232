//! A run of whole statements. Offsets in it are relative, so an edit elsewhere moves nothing.

use super::EntitySet;
use super::ignores::{self, Ignore, Scope};
use crate::schema::{Schema, TypeName};
use crate::syntax::{self, Reader, Role, Spelling, Statement};
use crate::text::Span;
use memchr::memmem;
use rayon::prelude::*;
use std::sync::{Arc, OnceLock};

/// Tests use tiny blocks, so that a few lines already cross many boundaries.
const BLOCK_SIZE: usize = if cfg!(any(test, fuzzing)) { 200 } else { 16 * 1024 };

/// A clone shares the text and the tables.
#[derive(Clone)]
pub struct Block {
    /// Shared between the blocks of a file that is only read.
    source: Arc<String>,
    range: Span,
    pub statements: Arc<[Statement]>,
    values: Arc<[u32]>,
    /// One for each statement, which has no room for it.
    pub(super) spellings: Arc<[Spelling]>,
    /// How far past the block's end an edit can change how the block reads.
    pub(super) overreach: usize,
    pub(super) has_unclosed_comment: bool,
    pub has_comment_end: bool,
    /// Some statement is a section keyword, a header entity or padding.
    pub has_frame: bool,
    pub ignores: Arc<[Ignore]>,
    pub has_file_ignore: bool,
    pub entities: Arc<EntitySet>,
    pub(super) instance_count: usize,
    highest_defined: u64,
    mentions: OnceLock<Arc<Mentions>>,
}

/// Which ids a block refers to, as a Bloom filter. Searches skip the blocks that it rules out.
struct Mentions {
    filter: [u64; 64],
    highest: u64,
}

fn filter_bits(id: u64) -> [(usize, u64); 2] {
    let hash = id.wrapping_mul(0x9E37_79B9_7F4A_7C15);
    [hash >> 52, hash >> 40 & 0xFFF].map(|bit| (bit as usize / 64, 1 << (bit % 64)))
}

/// What the reader had seen when it finished a statement.
#[derive(Clone, Copy)]
struct Cut {
    end: usize,
    reach: usize,
    has_unclosed_comment: bool,
}

/// What the reader has found for the next block.
#[derive(Default)]
struct Pending {
    statements: Vec<Statement>,
    spellings: Vec<Spelling>,
}

impl Block {
    /// It empties `pending`, which keeps its capacity.
    fn new(source: &Arc<String>, start: usize, cut: Cut, pending: &mut Pending, values: Arc<[u32]>) -> Block {
        for statement in &mut pending.statements {
            statement.start -= start as u32;
            statement.end -= start as u32;
        }
        let statements: Arc<[Statement]> = pending.statements.drain(..).collect();
        let text = &source[start..cut.end];
        let has_comment_end = memmem::find(text.as_bytes(), b"*/").is_some();
        let ignores = if has_comment_end { ignores::read(text, &statements) } else { Vec::new() };
        Block {
            source: source.clone(),
            range: Span::new(start, cut.end),
            overreach: cut.reach - cut.end,
            has_unclosed_comment: cut.has_unclosed_comment,
            has_comment_end,
            has_frame: statements.iter().any(|statement| matches!(statement.role, Role::Keyword | Role::Padding)),
            has_file_ignore: ignores.iter().any(|ignore| ignore.scope == Scope::File),
            ignores: ignores.into(),
            entities: Arc::new(statements.iter().filter_map(|statement| statement.entity).collect()),
            highest_defined: statements.iter().map(|statement| statement.id).max().unwrap_or(0),
            instance_count: statements.iter().filter(|statement| statement.defines_id()).count(),
            mentions: OnceLock::new(),
            statements,
            values,
            spellings: pending.spellings.drain(..).collect(),
        }
    }

    #[inline]
    pub fn text(&self) -> &str {
        &self.source[self.range.start..self.range.end]
    }

    pub fn len(&self) -> usize {
        self.range.len()
    }

    #[inline]
    pub fn statement_text(&self, statement: &Statement) -> &str {
        &self.source[self.range.start + statement.start as usize..self.range.start + statement.end as usize]
    }

    /// Where the attribute values of a statement start, counted from its start.
    #[inline]
    pub fn values(&self, index: usize) -> &[u32] {
        let end = self.statements.get(index + 1).map_or(self.values.len(), |next| next.first_value as usize);
        &self.values[self.statements[index].first_value as usize..end]
    }

    /// Whether the block bears on anything outside itself. Few do, and each keystroke looks at those few.
    pub(super) fn is_notable(&self) -> bool {
        self.has_frame || self.overreach > 0 || self.has_unclosed_comment || !self.ignores.is_empty()
    }

    /// Gives the block a text of its own, so that replacing it frees that text.
    pub(super) fn detach(&mut self) {
        self.source = Arc::new(self.text().to_owned());
        self.range = Span::new(0, self.source.len());
    }

    /// Makes each complex instance that spells out one entity and its supertypes look like a simple one.
    pub(super) fn simplify_complex_instances(&mut self, schema: &Schema) {
        for index in 0..self.statements.len() {
            let statement = self.statements[index];
            if statement.role == Role::Complex
                && statement.is_readable()
                && let Some((entity, values)) = as_simple_instance(self.statement_text(&statement), schema)
            {
                Arc::make_mut(&mut self.statements)[index].entity = Some(entity);
                Arc::make_mut(&mut self.values)[statement.first_value as usize..][..values.len()]
                    .copy_from_slice(&values);
                Arc::make_mut(&mut self.entities).insert(entity);
            }
        }
    }

    /// The references of one statement, with spans counted from its start.
    pub fn references<'a>(&'a self, statement: &Statement) -> impl Iterator<Item = (u64, Span)> + use<'a> {
        let text = if statement.role == Role::LineComment { "" } else { self.statement_text(statement) };
        syntax::references(text, Span::new(0, text.len()), statement.is_readable())
    }

    fn mentions(&self) -> &Mentions {
        self.mentions.get_or_init(|| {
            let mut mentions = Mentions { filter: [0; 64], highest: 0 };
            for (id, _) in self.statements.iter().flat_map(|statement| self.references(statement)) {
                filter_bits(id).into_iter().for_each(|(word, bit)| mentions.filter[word] |= bit);
                mentions.highest = mentions.highest.max(id);
            }
            Arc::new(mentions)
        })
    }

    pub fn may_refer_to(&self, id: u64) -> bool {
        filter_bits(id).into_iter().all(|(word, bit)| self.mentions().filter[word] & bit != 0)
    }

    pub fn highest_defined(&self) -> u64 {
        self.highest_defined
    }

    pub fn highest_referred_to(&self) -> u64 {
        self.mentions().highest
    }
}

fn as_simple_instance(text: &str, schema: &Schema) -> Option<(TypeName, Vec<u32>)> {
    let parts = syntax::complex_parts(text);
    let names: Vec<TypeName> = parts.iter().map(|part| TypeName::parse(&text[part.0])).collect::<Option<_>>()?;
    let leaf = names.iter().copied().find(|&name| schema.lineage(name).count() == names.len())?;
    let mut values = Vec::new();
    for entity in schema.lineage(leaf) {
        let (_, own) = &parts[names.iter().position(|&name| name == entity.name)?];
        if own.len() != entity.own_attributes().len() {
            return None;
        }
        values.splice(0..0, own.iter().map(|span| span.start as u32));
    }
    Some((leaf, values))
}

/// Reads statements from `start` until one ends at `stop` or beyond. Gives one block at least.
pub(super) fn read_run(source: &Arc<String>, mut start: usize, stop: usize) -> Vec<Block> {
    let mut reader = Reader::new(source, start);
    let mut blocks = Vec::new();
    let mut pending = Pending::default();
    let mut cut = Cut { end: start, reach: start, has_unclosed_comment: false };
    while cut.end < stop {
        let found = reader.statement();
        let is_huge = reader.at() - cut.end > BLOCK_SIZE;
        let is_full = cut.end - start >= BLOCK_SIZE && stop - cut.end >= BLOCK_SIZE / 2;
        // A huge statement gets a block to itself, so that an edit beside it does not read it again.
        let follows_huge = pending.statements.len() == 1 && cut.end - start > BLOCK_SIZE;
        if let Some((mut statement, spelling)) = found {
            if !pending.statements.is_empty() && (is_huge || is_full || follows_huge) {
                let values = reader.values().drain(..statement.first_value as usize).collect();
                blocks.push(Block::new(source, start, cut, &mut pending, values));
                (start, cut.has_unclosed_comment) = (cut.end, false);
                statement.first_value = 0;
            }
            pending.statements.push(statement);
            pending.spellings.push(spelling);
        }
        let has_unclosed_comment = cut.has_unclosed_comment | std::mem::take(&mut reader.met_unclosed_comment);
        cut = Cut { end: reader.at(), reach: reader.reach(), has_unclosed_comment };
    }
    blocks.push(Block::new(source, start, cut, &mut pending, reader.values().as_slice().into()));
    blocks
}

/// Reads a whole file on all cores. Each piece starts at a guessed statement, and a wrong guess is read again.
pub(super) fn read_all(source: &Arc<String>) -> Vec<Block> {
    let (bytes, length) = (source.as_bytes(), source.len());
    if length < 16 * BLOCK_SIZE {
        return read_run(source, 0, length);
    }
    // Many pieces keep all cores busy to the end, but each piece ends with a block that is not full.
    let count = (32 * rayon::current_num_threads()).min(length / BLOCK_SIZE);
    let guess = |piece: usize| {
        let (from, to) = (length / count * piece, length / count * (piece + 1));
        let mut hashes = memchr::memchr_iter(b'#', &bytes[from..to]).map(|offset| from + offset);
        hashes.find(|&at| matches!(bytes[at - 1], b'\n' | b'\r' | b';') && syntax::starts_statement(source, at))
    };
    let starts: Vec<usize> = [0].into_iter().chain((1..count).filter_map(guess)).chain([length]).collect();
    let runs: Vec<_> =
        starts.par_windows(2).with_max_len(1).map(|piece| read_run(source, piece[0], piece[1])).collect();
    let mut blocks: Vec<Block> = Vec::new();
    for (piece, run) in starts.windows(2).zip(runs) {
        match blocks.last().map_or(0, |last| last.range.end) {
            end if end == piece[0] => blocks.extend(run),
            end if end < piece[1] => blocks.extend(read_run(source, end, piece[1])),
            _ => {}
        }
    }
    blocks
}
