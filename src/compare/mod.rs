//! Which record of one version of a model is which of another, and what differs between them.
//!
//! Each record has a [`Role`]. Objects, entries, boundaries and parts get a key that holds in all versions. Every other
//! record is a value or a link, and is known by a hash of what it says, so ids, order and sharing do not count.

pub mod diff;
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
pub mod relationships;
mod signatures;
#[cfg(test)]
pub mod testing;
mod version;

pub use diff::{Change, ChangeKind, diff};
pub use graph::Index;
pub use key::Keys;
pub use layout::{Role, Use};
pub use likeness::{Likeness, Tolerance};
pub use matching::Reach;
pub use node::{Form, Node, Term, digest_of};
pub use pairing::{Pairing, purpose};
pub use readable::unreadable;
pub use version::{Version, versions};

/// Runs work that recurses as deep as the records of a version go.
pub fn with_deep_stack<T: Send>(work: impl FnOnce() -> Result<T, String> + Send) -> Result<T, String> {
    // Only the pages that are touched take memory.
    const STACK_SIZE: usize = 512 << 20;
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, work);
        let thread = thread.map_err(|error| format!("cannot start a thread: {error}"))?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
