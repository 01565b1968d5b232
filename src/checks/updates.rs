//! The fix that converts a record from the manner of IFC2X3, for the findings of several families.

use super::{Finding, Fix};
use crate::edits::migration;
use crate::model::Instance;

/// Adds the fix that converts `outdated`, if there is one.
pub fn with_update(finding: Finding, outdated: Instance) -> Finding {
    let Some(update) = migration::possible_update(outdated) else { return finding };
    let id = outdated.id();
    finding.fix(Fix::built(update.title, move |draft, _| migration::update(draft, id)).safe_if(update.is_certain))
}
