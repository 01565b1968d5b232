//! What ignore comments silence.

use super::Names;
use super::store::Kind;
use crate::model::{BlockId, Model, Scope};
use foldhash::{HashMap, HashSet};

pub(super) struct Ignored<'a> {
    /// By the offset of their statement, or without one for the whole file.
    names: HashMap<Option<usize>, HashSet<String>>,
    /// No comment silences these.
    demanded: &'a Names,
}

impl<'a> Ignored<'a> {
    pub fn in_blocks(model: &Model, blocks: impl Iterator<Item = BlockId>, demanded: &'a Names) -> Ignored<'a> {
        let blocks: HashSet<BlockId> = blocks.filter(|&id| !model.block(id).ignores.is_empty()).collect();
        let mut ignored: HashMap<_, HashSet<String>> = HashMap::default();
        for id in blocks {
            let block = model.block(id);
            for ignore in block.ignores.iter() {
                let statement = match ignore.scope {
                    Scope::Statement(start) => Some(model.block_start(id) + start),
                    Scope::File => None,
                    Scope::Nothing => continue,
                };
                let names = ignore.names.iter().map(|&name| block.text()[name].to_owned());
                ignored.entry(statement).or_default().extend(names);
            }
        }
        Ignored { names: ignored, demanded }
    }

    /// At least the comments that hold for the whole file.
    pub fn in_file(model: &Model, demanded: &'a Names) -> Ignored<'a> {
        let blocks = model.notable_blocks().filter(|(_, block)| block.has_file_ignore).map(|(id, _)| id);
        Ignored::in_blocks(model, blocks, demanded)
    }

    pub fn covers(&self, statement: Option<usize>, (code, rule): Kind) -> bool {
        let Some(names) = self.names.get(&statement) else { return false };
        let is_named = names.contains(code) || rule.is_some_and(|rule| names.contains(&rule.to_string()));
        is_named && !self.demanded.has((code, rule))
    }
}
