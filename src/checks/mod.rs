//! Diagnostics and their fixes.
//!
//! The `engine` runs checks. Each family lists its own in its `CHECKS`, and calls no other family.

mod building;
mod catalogue;
mod circles;
#[cfg(any(test, fuzzing))]
pub mod defaults;
mod documents;
mod engine;
pub mod federation;
pub mod fixes;
pub mod ids;
mod ignores;
pub mod mended;
pub mod new_errors;
mod notation;
mod peers;
mod phrases;
mod rules;
pub mod structure;
mod suggestions;
#[cfg(test)]
pub mod testing;
mod unused;
mod updates;
mod wholes;

pub use building::Agreement;
pub use catalogue::{UNUSABLE_SETTINGS, nearest_name};
pub use engine::*;
pub use notation::{Example, Filling};
pub use peers::Peers;
pub use rules::example_of;

const FAMILIES: &[&[&Check]] = &[
    structure::CHECKS,
    rules::CHECKS,
    documents::CHECKS,
    building::CHECKS,
    ids::CHECKS,
    federation::CHECKS,
    &[&ignores::CHECK],
];

pub fn all() -> impl Iterator<Item = &'static Check> {
    FAMILIES.iter().copied().flatten().copied()
}

/// The bad and the good model of every case of every rule.
#[cfg(test)]
pub fn example_models() -> Vec<[String; 2]> {
    let agreed = Agreement::all().flat_map(Agreement::examples).map(|example| example.files());
    rules::example_models().into_iter().chain(agreed).collect()
}
