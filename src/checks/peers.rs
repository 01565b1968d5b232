//! Findings about several records alike, which stand on whichever of them comes later in the file.

use super::{Detail, Finding};
use std::any::Any;
use std::sync::Arc;

/// What those records have in common, and so what such a finding is known by when they are reordered.
#[derive(Debug, PartialEq)]
pub enum Peers {
    /// A repeated value, or the name of an entity of which the file has too many.
    Sharing(String),
    Circle(Vec<u64>),
}

impl Detail for Peers {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

impl Finding {
    pub(super) fn among(self, peers: Peers) -> Finding {
        Finding { detail: Some(Arc::new(peers)), ..self }
    }

    /// For the second of two records that have `shared` in common.
    pub(super) fn repeating(self, first: u64, why: &'static str, shared: impl ToString) -> Finding {
        self.related(first, why).among(Peers::Sharing(shared.to_string()))
    }

    pub fn peers(&self) -> Option<&Peers> {
        let detail: &dyn Any = self.detail.as_deref()?;
        detail.downcast_ref()
    }
}
