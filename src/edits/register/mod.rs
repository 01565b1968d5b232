//! Changes to the register of documents, libraries and classifications, in each release's own layout.

mod attaching;
mod codes;
mod converting;
mod copying;
mod counterparts;
pub mod documents;
mod enrolling;
pub mod relations;
pub mod relinking;
pub mod revisions;
mod types;
pub mod values;

pub use attaching::{attach, detach};
pub use codes::{code, copy_above, copy_code, has_code, new_code, system};
pub use copying::copy_of;
pub use types::{copy_type, stored_type};
