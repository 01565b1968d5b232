//! Which record of one version of a model is which of another, and what differs between them.
//!
//! Each record has a [`Role`]. Objects, entries, boundaries and parts get a key that holds in all versions. Every other
//! record is a value or a link, and is known by a hash of what it says, so ids, order and sharing do not count.

mod graph;
pub mod hash;
mod key;
mod layout;
mod likeness;
mod matching;
pub mod names;
mod node;
mod pairing;
mod readable;
mod signatures;
#[cfg(test)]
pub mod testing;
mod version;

pub use key::Keys;
pub use layout::{Role, Use};
pub use likeness::{Care, Likeness};
pub use matching::Reach;
pub use node::{Form, Node, Term, digest_of};
pub use pairing::{Pairing, purpose};
pub use readable::unreadable;
pub use version::{Version, versions};
