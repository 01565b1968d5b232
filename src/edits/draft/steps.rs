//! Steps that are done whole or not at all, and the reasons why one cannot be done.

use super::Draft;
use super::change::{Change, Membership};
use crate::edits::writer::WriterMark;
use crate::schema::TypeName;
use crate::text::Span;
use std::collections::BTreeSet;
use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    Cancelled,
    /// The step changes text that an earlier one has changed. It may succeed on the result.
    Overlap,
    /// Each is a sentence for the user, in lower case and without a full stop.
    Reasons(Vec<String>),
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const SHOWN: usize = 3;
        match self {
            Refusal::Cancelled => f.write_str("it was cancelled"),
            Refusal::Overlap => f.write_str("two of its changes are to the same text"),
            Refusal::Reasons(reasons) if reasons.len() > SHOWN => {
                write!(f, "{}; and {} more", reasons[..SHOWN].join("; "), reasons.len() - SHOWN)
            }
            Refusal::Reasons(reasons) => f.write_str(&reasons.join("; ")),
        }
    }
}

/// How to take back what cannot be taken back by cutting a list short. The index is that of a change.
pub enum Undo {
    Value(usize, Change),
    Membership(usize, u64, Option<Membership>),
    Known((TypeName, String), Option<u64>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Claim {
    /// The text is replaced as such, so nothing else can change there.
    Splice,
    /// Changes of values compose, and are void if their record goes.
    Value,
    Removal,
}

/// The stretches of the file that steps change.
#[derive(Default)]
pub struct Claims {
    rewritten: BTreeSet<Span>,
    values: BTreeSet<Span>,
    /// Those since the last step ended.
    recent: Vec<(Claim, Span)>,
}

impl Claims {
    pub fn splice(&mut self, span: Span) {
        self.recent.push((Claim::Splice, span));
    }

    pub fn value(&mut self, span: Span) {
        self.recent.push((Claim::Value, span));
    }

    pub fn removal(&mut self, span: Span) {
        self.recent.push((Claim::Removal, span));
    }

    fn has_overlap(&self) -> bool {
        let overlaps = |&(claim, span): &(Claim, Span)| {
            touches(&self.rewritten, span) || claim == Claim::Splice && touches(&self.values, span)
        };
        self.recent.iter().any(overlaps)
    }

    fn commit(&mut self) {
        for (claim, span) in self.recent.drain(..) {
            match claim {
                Claim::Value => self.values.insert(span),
                Claim::Splice | Claim::Removal => self.rewritten.insert(span),
            };
        }
    }
}

/// An insertion right beside another edit could go on either side of it, so it counts as touching.
fn touches(spans: &BTreeSet<Span>, span: Span) -> bool {
    let nearest = spans.range(..=Span::new(span.end, usize::MAX)).rev().take(2);
    nearest.copied().any(|other| match span.len() == 0 || other.len() == 0 {
        true => span.meets(other),
        false => span.start < other.end && other.start < span.end,
    })
}

/// How much a draft held when a step began.
#[derive(PartialEq)]
struct Mark {
    splices: usize,
    changes: usize,
    removed: usize,
    new_lines: usize,
    placed: usize,
    deferred: Vec<usize>,
}

impl Draft<'_> {
    /// Says why the current step, or else the whole draft, cannot be done. Later reasons are gathered too.
    pub fn refuse(&mut self, reason: impl Into<String>) {
        let reason = reason.into();
        if self.reasons.last() != Some(&reason) {
            self.reasons.push(reason);
        }
    }

    /// Why it is refused so far.
    pub fn reasons(&self) -> &[String] {
        &self.reasons
    }

    pub(super) fn refuse_if_out_of_ids(&mut self) {
        if self.writer.as_ref().is_some_and(|writer| writer.has_run_out()) {
            let highest = self.model.highest_id().max(self.reserved_id);
            self.refuse(format!("too few ids are left above #{highest} for the new records; give that one a lower id"));
        }
    }

    pub fn is_stopped(&self) -> bool {
        (self.stop)()
    }

    /// Whether an earlier step has rewritten or removed text here.
    pub fn has_rewritten(&self, span: Span) -> bool {
        touches(&self.claims.rewritten, span)
    }

    /// Does all that `build` does, and says whether that is anything. If it is refused, the draft is as it was.
    pub fn step(&mut self, build: impl FnOnce(&mut Self)) -> Result<bool, Refusal> {
        if self.is_stopped() {
            return Err(Refusal::Cancelled);
        }
        if self.journal.is_some() {
            // A step within a step stands or falls with the outer one.
            build(self);
            return Ok(true);
        }
        self.claims.commit();
        let (mark, writer_mark) = (self.mark(), self.writer.as_ref().map(|writer| writer.mark()));
        let earlier_reasons = std::mem::take(&mut self.reasons);
        self.journal = Some(Vec::new());
        build(self);
        self.refuse_if_out_of_ids();
        let journal = self.journal.take().unwrap_or_default();
        let reasons = std::mem::replace(&mut self.reasons, earlier_reasons);
        let has_changes = self.mark() != mark || journal.iter().any(|undo| !matches!(undo, Undo::Known(..)));

        let refusal = if self.claims.has_overlap() {
            Refusal::Overlap
        } else if !reasons.is_empty() {
            Refusal::Reasons(reasons)
        } else {
            self.claims.commit();
            return Ok(has_changes);
        };
        self.roll_back(mark, writer_mark, journal);
        Err(refusal)
    }

    pub(super) fn log(&mut self, undo: Undo) {
        if let Some(journal) = &mut self.journal {
            journal.push(undo);
        }
    }

    fn mark(&mut self) -> Mark {
        self.collect_lines();
        Mark {
            splices: self.splices.len(),
            changes: self.changes.len(),
            removed: self.removed.len(),
            new_lines: self.new_lines.len(),
            placed: self.placed,
            deferred: self.deferred.iter().map(|notes| notes.count()).collect(),
        }
    }

    fn roll_back(&mut self, mark: Mark, writer_mark: Option<WriterMark>, journal: Vec<Undo>) {
        for undo in journal.into_iter().rev() {
            match undo {
                Undo::Value(index, change) => self.changes[index] = change,
                Undo::Membership(index, id, membership) => _ = self.changes[index].set_membership(id, membership),
                Undo::Known(key, Some(id)) => _ = self.known.insert(key, id),
                Undo::Known(key, None) => _ = self.known.remove(&key),
            }
        }
        self.splices.truncate(mark.splices);
        self.changes.truncate(mark.changes);
        self.removed.truncate(mark.removed);
        for id in self.new_lines.drain(mark.new_lines..).filter_map(|line| line.id) {
            self.new_ids.remove(&id);
        }
        self.placed = mark.placed;
        self.deferred.truncate(mark.deferred.len());
        for (notes, count) in self.deferred.iter_mut().zip(mark.deferred) {
            notes.keep_first(count);
        }
        self.claims.recent.clear();
        if let Some(writer) = &mut self.writer {
            writer.rewind(writer_mark);
        }
    }
}
