//! What a document hands over to the one that supersedes it, as the editor's action has it.

use super::Import;
use super::attachments::Attached;
use crate::edits::register::{attach, revisions};
use crate::exchange::register::columns::Heading;
use crate::ifc::libraries::trimmed;
use crate::ifc::register;
use crate::schema::names::*;
use crate::syntax::strings;
use foldhash::HashMap;

#[derive(Clone, Copy)]
pub struct Succession {
    pub old: u64,
    pub new: u64,
    pub heading: Heading,
    pub row: usize,
}

impl Import<'_, '_> {
    pub(super) fn hand_over(&mut self, mut attached: Attached) {
        // A register that `list` has printed says all that there is to say of the documents that it brings.
        let is_listing =
            [Heading::Supersedes, Heading::SupersededBy].iter().all(|&it| self.columns.get(it.into()).is_some());
        let mut successions = std::mem::take(&mut self.successions);
        successions.retain(|it| !is_listing || self.stored(it.old).is_some());
        for succession @ Succession { old, new, .. } in oldest_first(successions) {
            revisions::end_validity(self.draft, old);
            if let Some(old) = self.stored(old).filter(|_| self.stored(new).is_none()) {
                let number = trimmed(register::identification(old)).map(|number| strings::quote(&number));
                if number == self.draft.value(new, Identification).or_else(|| self.draft.value(new, DocumentId)) {
                    revisions::inherit(self.draft, new, old);
                    self.nameless.retain(|(id, _)| *id != new);
                }
            }
            self.pass_on_attachments(succession, &mut attached);
        }
    }

    fn pass_on_attachments(&mut self, Succession { old, new, heading, row }: Succession, attached: &mut Attached) {
        let mut targets = Vec::from_iter(attached.of(self.view, old).iter().copied());
        targets.sort_unstable();
        for target in targets.into_iter().filter_map(|id| self.view.instance(id)).filter(|it| it.is(IfcRoot)) {
            if attached.of(self.view, new).insert(target.id())
                && let Err(cause) = attach(self.draft, IfcDocumentInformation, new, target)
            {
                return self.refuse(heading, row, cause);
            }
        }
    }
}

/// So that the third revision gets what the second had from the first. Those in a circle are refused elsewhere.
fn oldest_first(successions: Vec<Succession>) -> Vec<Succession> {
    let graph = petgraph::graphmap::DiGraphMap::<u64, ()>::from_edges(successions.iter().map(|it| (it.old, it.new)));
    let order: HashMap<u64, usize> =
        petgraph::algo::toposort(&graph, None).unwrap_or_default().into_iter().zip(0..).collect();
    let mut sorted = successions;
    sorted.sort_by_key(|it| order.get(&it.old));
    sorted
}
