//! Diagnostics and their fixes.
//!
//! Each family lists its checks in its `CHECKS`. Families do not call each other.

mod check;
mod checker;
mod circles;
mod codes;
mod dependencies;
mod documents;
mod finding;
pub mod fixes;
mod ignores;
mod registry;
mod rules;
mod store;
pub mod structure;

pub use check::{Check, Plan, Report, Runs};
pub use checker::{Checker, Surroundings};
pub use codes::{Code, nearest_name};
pub use finding::{Finding, Fix, RuleName, Severity, Tag};
pub use registry::{Levels, Registry};
pub use store::Located;

const FAMILIES: &[&[&Check]] = &[structure::CHECKS, rules::CHECKS, documents::CHECKS, &[&ignores::CHECK]];

pub fn all() -> impl Iterator<Item = &'static Check> {
    FAMILIES.iter().copied().flatten().copied()
}

#[cfg(test)]
pub use rules::example_models;
