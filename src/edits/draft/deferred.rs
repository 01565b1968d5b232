//! Changes that are only noted, and carried out together when the draft is finished.

use super::Draft;
use std::any::Any;

/// A list of notes that steps add to. A draft holds one kind of them.
pub trait Deferred: Any {
    fn count(&self) -> usize;

    /// Takes back the notes of a step that was refused.
    fn keep_first(&mut self, count: usize);

    fn settle(self: Box<Self>, draft: &mut Draft);
}

impl Draft<'_> {
    pub(in crate::edits) fn deferred<T: Deferred + Default>(&mut self) -> &mut T {
        let notes: &mut dyn Any = self.deferred.get_or_insert_with(|| Box::new(T::default())).as_mut();
        notes.downcast_mut().expect("a draft holds one kind of notes")
    }
}
