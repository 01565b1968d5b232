//! Changes that span records. They are the same for the editor and the command line.

pub mod attach;
pub mod conversion;
mod draft;
pub mod removal;
pub mod renumber;
pub mod rewrite;
mod writer;

pub use draft::Draft;
pub use writer::{Writer, header_lines, sample};
