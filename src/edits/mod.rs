//! Changes that span records. They are the same for the editor and the command line.

pub mod adding;
pub mod anonymous;
pub mod attach;
pub mod colouring;
pub mod defaults;
mod draft;
pub mod extract;
pub mod fields;
pub mod format;
mod history;
pub mod lengths;
mod materials;
pub mod migration;
pub mod needs;
pub mod origin;
mod placement;
pub mod properties;
pub mod register;
pub mod relocate;
pub mod removal;
pub mod renaming;
pub mod renumber;
pub mod replacing;
pub mod retype;
pub mod rewrite;
mod supply;
pub mod tidy;
pub mod typing;
pub mod unsharing;
mod writer;

pub use draft::{Draft, Refusal};
pub use supply::Supply;
pub use writer::{Need, Writer, header_lines, sample, sample_in};
