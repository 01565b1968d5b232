//! Changes that are only noted, and carried out together when the draft is finished.

use super::Draft;
use std::any::Any;

/// A list of notes that steps add to.
pub trait Deferred: Any {
    fn count(&self) -> usize;

    /// Takes back the notes of a step that was refused.
    fn keep_first(&mut self, count: usize);

    fn settle(self: Box<Self>, draft: &mut Draft);
}

impl Draft<'_> {
    pub(in crate::edits) fn deferred<T: Deferred + Default>(&mut self) -> &mut T {
        let known = self.deferred.iter().position(|notes| (notes.as_ref() as &dyn Any).is::<T>());
        let position = known.unwrap_or_else(|| {
            self.deferred.push(Box::new(T::default()));
            self.deferred.len() - 1
        });
        let notes: &mut dyn Any = self.deferred[position].as_mut();
        notes.downcast_mut().expect("it was found by its type")
    }
}
