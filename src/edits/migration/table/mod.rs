//! What later releases did with entities, attributes and values, where the same name does not tell.
//!
//! A row holds for any pair of releases in which the older has the name and the newer does not.

mod attributes;
mod entities;
#[cfg(test)]
mod tests;

pub use attributes::{Change, change, counterpart, property_name, respelt};
pub use entities::{Fate, fate, fate_in, implied_kind, standard_set};
