//! What ignore comments silence.

use super::store::Kind;
use crate::model::{BlockId, Model, Scope};
use foldhash::{HashMap, HashSet};

/// The names that are silenced, by the offset of their statement, or without one for the whole file.
pub(super) struct Ignored(HashMap<Option<usize>, HashSet<String>>);

impl Ignored {
    pub fn in_blocks(model: &Model, blocks: impl Iterator<Item = BlockId>) -> Ignored {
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
        Ignored(ignored)
    }

    /// At least the comments that hold for the whole file.
    pub fn in_file(model: &Model) -> Ignored {
        Ignored::in_blocks(model, model.notable_blocks().filter(|(_, block)| block.has_file_ignore).map(|(id, _)| id))
    }

    pub fn covers(&self, statement: Option<usize>, (code, rule): Kind) -> bool {
        let Some(names) = self.0.get(&statement) else { return false };
        names.contains(code) || rule.is_some_and(|rule| names.contains(&rule.to_string()))
    }
}
