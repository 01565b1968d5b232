//! Changes to the register of documents, libraries and classifications, in each release's own layout.

mod attaching;
mod codes;
pub mod documents;
pub mod relations;
#[cfg(test)]
mod tests;
pub mod values;

pub use attaching::{attach, detach};
pub use codes::{code, copy_code, new_code, system};
pub use documents::document;
