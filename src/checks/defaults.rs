//! The surroundings of a model in tests and fuzzers.

use super::{Registry, Surroundings};

/// Some checks, and a disk on which every file is called `plan.pdf`.
#[derive(Default)]
pub struct Defaults(pub Registry);

impl Surroundings for Defaults {
    fn registry(&self) -> &Registry {
        &self.0
    }

    fn is_missing(&self, path: &str) -> bool {
        !path.ends_with("plan.pdf")
    }
}
