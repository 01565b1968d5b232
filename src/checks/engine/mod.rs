//! Runs checks and keeps their findings current. It knows no family of checks, and no code or rule by name.

mod check;
mod checker;
mod code;
mod dependencies;
mod finding;
mod ignored;
mod levels;
mod registry;
mod selection;
mod store;

pub use check::{Check, Plan, Report, Runs};
pub use checker::{Checker, Surroundings};
pub use code::Code;
pub use finding::{Applicability, Detail, Finding, Fix, RuleName, Severity, Tag};
pub use levels::{Levels, Profile};
pub use registry::Registry;
pub use selection::{Names, Selection};
pub use store::{Hidden, Located, Overflow, Waiver};
