//! Diagnostics and their fixes.
//!
//! Each family lists its checks in its `CHECKS`. Families do not call each other.

mod building;
mod check;
mod checker;
mod circles;
mod codes;
mod dependencies;
mod documents;
mod finding;
pub mod fixes;
pub mod ids;
mod ignores;
mod notation;
mod phrases;
mod registry;
mod rules;
mod selection;
mod store;
pub mod structure;
mod suggestions;
mod updates;
mod wholes;

pub use building::Agreement;
pub use check::{Check, Plan, Report, Runs};
pub use checker::{Checker, Surroundings};
pub use codes::{Code, UNUSABLE_SETTINGS, nearest_name};
pub use finding::{Applicability, Finding, Fix, RuleName, Severity, Tag};
pub use notation::{Example, Filling};
pub use registry::{Levels, Profile, Registry};
pub use rules::example_of;
pub use selection::Selection;
pub use store::{Located, Overflow};

const FAMILIES: &[&[&Check]] =
    &[structure::CHECKS, rules::CHECKS, documents::CHECKS, building::CHECKS, ids::CHECKS, &[&ignores::CHECK]];

pub fn all() -> impl Iterator<Item = &'static Check> {
    FAMILIES.iter().copied().flatten().copied()
}

/// The bad and the good model of every case of every rule.
#[cfg(test)]
pub fn example_models() -> Vec<[String; 2]> {
    let agreed = Agreement::all().flat_map(Agreement::examples).map(|example| example.files());
    rules::example_models().into_iter().chain(agreed).collect()
}
