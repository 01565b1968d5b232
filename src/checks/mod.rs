//! Diagnostics and their fixes.

mod checker;
mod codes;
pub mod documents;
mod finding;
pub mod fixes;
mod rules;
mod silence;
pub mod structure;
pub mod words;

pub use checker::{Checker, Located};
pub use codes::{Code, nearest_name};
pub use finding::{Finding, Fix, Replacement, RuleName, Severity};
pub use silence::{Levels, Surroundings};

use crate::model::{BlockId, Instance, Place, View};

/// The statement that a finding's spans count from.
#[derive(Clone, Copy)]
enum Anchor {
    Place(Place),
    /// An instance in another block, whose place an edit can change without changing the finding.
    Id(u64),
    /// The start of a block, for comments between statements.
    Block(BlockId),
    /// The start of the file.
    File,
}

/// Collects the findings of one block, or of one pass over the model.
struct Report {
    home: Option<BlockId>,
    findings: Vec<(Anchor, Finding)>,
}

impl Report {
    #[cold]
    fn at(&mut self, place: Place, finding: Finding) {
        self.findings.push((Anchor::Place(place), finding));
    }

    #[cold]
    fn on(&mut self, instance: Instance, finding: Finding) {
        let is_home = self.home == Some(instance.place.block);
        self.findings.push((if is_home { Anchor::Place(instance.place) } else { Anchor::Id(instance.id()) }, finding));
    }
}

/// The checks that must see many instances at once. Each runs again only when something that it read changes.
const PASSES: &[fn(&View, &mut Report)] = &[
    rules::single_project,
    rules::same_world_coordinates,
    documents::relationship_cycles,
    documents::repeated_items,
    documents::unused_resources,
];

fn check_block(view: &View, block: BlockId, report: &mut Report) {
    for place in view.model.places(block) {
        if let Some(instance) = structure::check(view, place, report) {
            rules::check(instance, report);
            documents::check(instance, report);
        }
    }
    structure::check_comments(view.model, block, report);
    silence::check_ignores(view.model, block, report);
}
