//! Merges two versions of a model that have a common base, field by field.
//!
//! The merged model is first worked out as a graph of [`Out`](outs::Out)s, in which nothing is changed in place, so a
//! change never spills over to what merely shares a record. `writing` then gives the records ids and text, and keeps
//! ours wherever it can. With conflicts all this is done twice, once in favour of each side, and markers go round the
//! records in which the two outcomes differ. So either choice gives a whole model.

mod adoption;
mod circles;
mod comments;
mod conflict;
mod header;
mod ids;
mod keep_both;
mod keyed;
mod links;
pub mod marked;
mod markers;
mod outs;
mod placements;
mod reach;
mod removals;
mod sets;
mod spelling;
mod three_way;
mod units;
mod writing;

pub use conflict::Conflict;
pub use keep_both::{KeptBoth, keep_both};
pub use marked::marker;

use crate::compare::diff::Comparer;
use crate::compare::{self, Node, Reach, Version};
use crate::model::{Model, View};
use crate::text::Edit;
use comments::Comments;
use ids::Ids;
use outs::Merger;
use writing::Outcome;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Side {
    Ours,
    Theirs,
}

/// Something of the base, of ours and of theirs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Three<T> {
    base: T,
    ours: T,
    theirs: T,
}

impl<T> Three<T> {
    fn map<U>(self, mut convert: impl FnMut(T) -> U) -> Three<U> {
        Three { base: convert(self.base), ours: convert(self.ours), theirs: convert(self.theirs) }
    }

    fn of(self, side: Side) -> T {
        match side {
            Side::Ours => self.ours,
            Side::Theirs => self.theirs,
        }
    }

    fn all(self) -> [T; 3] {
        [self.base, self.ours, self.theirs]
    }
}

type Nodes<'a> = Three<Option<Node<'a>>>;
type Versions<'a> = Three<&'a Version<'a>>;

pub struct Options {
    /// How long Git's markers are.
    pub marker_size: usize,
    /// The two sides differ in their encoding, so strings of theirs are written with escapes.
    pub escapes_strings: bool,
    /// Otherwise the base is an empty model that stands in for one that is not known.
    pub has_base: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { marker_size: 7, escapes_strings: false, has_base: true }
    }
}

pub struct Merge {
    /// They turn our text into the result.
    pub edits: Vec<Edit>,
    pub conflicts: Vec<Conflict>,
    /// How many of their records got another id.
    pub renumbered: usize,
}

/// The models must be [readable](compare::unreadable).
pub fn merge(base: &Model, ours: &Model, theirs: &Model, options: &Options) -> Result<Merge, String> {
    let models = [base, ours, theirs];
    let [of_base, of_ours, of_theirs] = models.map(|model| model.schema_or_default().name);
    if of_base != of_ours || of_base != of_theirs {
        return Err(format!(
            "the releases differ: the base is {of_base}, ours is {of_ours} and theirs is {of_theirs}; \
             bring them to one with `ifcls migrate`"
        ));
    }
    compare::with_deep_stack(|| {
        let all = compare::versions(&models, Reach::AllNamed)?;
        let versions = Three { base: &all[0], ours: &all[1], theirs: &all[2] };
        let views = models.map(View::new);
        let mut merger = Merger::new(versions, Comparer::new(&all, &views), options.has_base);
        merger.comparer.likeness.ignore_units();
        units::check(&mut merger)?;

        let comments = Comments::new(versions);
        let mut ids = Ids::new(versions);
        let for_ours = Outcome::of(&mut merger, Side::Ours, &mut ids, &comments, options);
        let for_theirs = if merger.conflicts.is_empty() {
            None
        } else {
            Some(Outcome::of(&mut merger, Side::Theirs, &mut ids, &comments, options))
        };
        let (mut edits, has_markers) = markers::edits(ours, &for_ours, for_theirs.as_ref(), options.marker_size);
        edits.extend(header::edits(Three { base, ours, theirs }));
        // If both choices give the same text, there is nothing to choose.
        let conflicts = if has_markers { merger.conflicts.into_values().collect() } else { Vec::new() };
        Ok(Merge { edits, conflicts, renumbered: ids.renumbered })
    })
}
