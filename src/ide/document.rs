//! An open file: its rope, its model, and the trees of the blocks in use.

use crate::checks::new_errors::{Unchecked, described, new_errors};
use crate::edits::{Draft, Refusal};
use crate::ifc;
use crate::model::{BlockId, Change, Model, Place, Purpose, Stop};
use crate::schema::OwnSchemas;
use crate::syntax::{Health, Lexer, Token, tree};
use crate::text::{Edit, Span, Text, Unit, apply};
use parking_lot::Mutex;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use tree_sitter::Tree;

/// A tree takes some forty times the memory of its text, so a block with a huge statement gets none.
const MAX_TREE_TEXT: usize = 64 * 1024;
/// Features that need the trees of a whole file work up to this size, and keep them all.
const MAX_WHOLE_FILE: usize = 512 * 1024;
const KEPT_TREES: usize = 4;

/// A block's tree, with the text that it was parsed from.
type KeptTree = (BlockId, String, Tree);

/// A clone shares the text, the blocks and the trees, and copies the indexes.
#[derive(Clone)]
pub struct Document {
    pub text: Text,
    pub model: Model,
    /// The most recently used last.
    trees: Arc<Mutex<Vec<KeptTree>>>,
    /// The highest id in the file as it was opened or last saved. Others may know ids up to there, even of
    /// records that were deleted since.
    highest_saved_id: Arc<AtomicU64>,
    /// How often a defect broke the model, so that it was read afresh.
    pub recoveries: usize,
}

impl Document {
    #[cfg(any(test, fuzzing))]
    pub fn new(text: String, unit: Unit) -> Document {
        Document::under(&OwnSchemas::default(), text, unit)
    }

    pub fn under(schemas: &OwnSchemas, text: String, unit: Unit) -> Document {
        let text = Arc::new(text);
        let (rope, model) = (Text::new(&text, unit), ifc::read_under(schemas, text, Purpose::Editing));
        let document =
            Document { text: rope, model, trees: Arc::default(), highest_saved_id: Arc::default(), recoveries: 0 };
        document.mark_saved();
        document
    }

    pub fn edit(&mut self, span: Span, text: &str) -> Change {
        self.text.replace(span, text);
        // Past some size, a fresh read on all cores beats mending the indexes.
        let is_small = span.len() + text.len() <= self.model.len() / 8 + MAX_TREE_TEXT;
        if is_small {
            if let Ok(change) = catch_unwind(AssertUnwindSafe(|| self.model.edit(span, text))) {
                return change;
            }
            // The rope is the truth, so reading it afresh loses nothing.
            self.recoveries += 1;
        }
        self.read_afresh(&self.model.own_schemas.clone())
    }

    pub fn read_afresh(&mut self, schemas: &OwnSchemas) -> Change {
        self.model = ifc::read_under(schemas, self.text.contents(), Purpose::Editing);
        Change::Everything
    }

    /// For clients that send the whole text: only the part that differs is read again.
    pub fn replace(&mut self, new: &str) -> Change {
        let old = self.text.contents();
        let (span, text) = crate::text::difference(&old, new);
        self.edit(span, text)
    }

    pub fn mark_saved(&self) {
        let highest = self.model.blocks().map(|(_, block)| block.highest_defined()).max();
        self.highest_saved_id.fetch_max(highest.unwrap_or(0), Ordering::Relaxed);
    }

    pub fn draft(&self) -> Draft<'_> {
        Draft::above(&self.model, self.highest_saved_id.load(Ordering::Relaxed))
    }

    /// It fails if the edits would give the model an error that it has not.
    pub fn refuse_new_errors(&self, edits: &[Edit], stop: Stop) -> Result<(), Refusal> {
        if edits.is_empty() {
            return Ok(());
        }
        let result = self.model.read_other(apply(&self.text.contents(), edits));
        let cause = |found| format!("the result would have a new error: {}", described(found));
        match new_errors(&result, &self.model, None, stop).map(|verdict| verdict.new) {
            Ok(errors) if errors.is_empty() => Ok(()),
            Ok(errors) => Err(Refusal::Reasons(errors.iter().map(cause).collect())),
            Err(Unchecked::Stopped) => Err(Refusal::Cancelled),
            Err(defect) => Err(Refusal::Reasons(vec![defect.to_string()])),
        }
    }

    pub fn next_id(&self) -> u64 {
        self.draft().writer().take_id()
    }

    pub fn is_small(&self) -> bool {
        self.model.len() <= MAX_WHOLE_FILE
    }

    /// A block's tree, parsed when first needed and brought up to date incrementally.
    pub fn tree(&self, block: BlockId) -> Option<Tree> {
        let text = Some(self.model.block(block).text()).filter(|text| text.len() <= MAX_TREE_TEXT)?;
        let mut trees = self.trees.lock();
        let tree = match trees.iter().position(|kept| kept.0 == block).map(|index| trees.remove(index)) {
            Some((_, old, tree)) if old == text => tree,
            Some((_, old, tree)) => tree::reparse(tree, &old, text)?,
            None => tree::parse(text)?,
        };
        trees.push((block, text.to_owned(), tree.clone()));
        let surplus =
            trees.len().saturating_sub(if self.is_small() { self.model.block_ids().len() } else { KEPT_TREES });
        trees.drain(..surplus);
        Some(tree)
    }

    /// The tokens and comments of a statement, at their offsets in the file. They come from the tree, unless the
    /// statement is damaged or huge: tree-sitter's recovery can skip or misread what is being typed.
    pub fn tokens(&self, place: Place) -> Box<dyn Iterator<Item = Token> + '_> {
        let (statement, start) = (self.model.statement(place), self.model.block_start(place.block));
        let shift = move |token: Token| token.shifted(start);
        let tree = (statement.health == Health::Whole).then(|| self.tree(place.block)).flatten();
        let span = statement.span();
        match tree.and_then(|tree| tree::tokens(&tree, span)) {
            Some(tokens) => Box::new(tokens.into_iter().map(shift)),
            None => Box::new(Lexer::new(&self.model.block(place.block).text()[..span.end], span.start).map(shift)),
        }
    }

    /// The text of a span that lies within one block.
    pub fn slice(&self, block: BlockId, span: Span) -> &str {
        let start = self.model.block_start(block);
        &self.model.block(block).text()[span.start - start..span.end - start]
    }
}
