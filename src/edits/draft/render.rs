//! Renders a draft as edits of the text.

use super::{Draft, Refusal, Subject};
use crate::edits::rewrite;
use crate::model::Place;
use crate::text::{Edit, Span, apply};
use foldhash::HashMap;
use std::collections::BTreeMap;

impl Draft<'_> {
    /// The edits, in the order of the file and apart from each other.
    pub fn finish(mut self) -> Result<Vec<Edit>, Refusal> {
        for notes in std::mem::take(&mut self.deferred) {
            notes.settle(&mut self);
        }
        self.append_records();
        self.refuse_if_out_of_ids();
        if self.is_stopped() {
            return Err(Refusal::Cancelled);
        }
        if !self.reasons.is_empty() {
            return Err(Refusal::Reasons(self.reasons));
        }
        let mut edits = std::mem::take(&mut self.splices);
        let mut edits_of_new: HashMap<u64, Vec<Edit>> = HashMap::default();
        for ((subject, _), change) in std::mem::take(&mut self.changes) {
            match (change.edits(self.text_of(subject)), subject) {
                (None, _) => _ = self.removed.insert(subject),
                (Some(own), Subject::Id(id)) => edits_of_new.entry(id).or_default().extend(own),
                (Some(own), Subject::Stored(place)) => {
                    let start = self.model.span(place).start;
                    edits.extend(own.into_iter().map(|edit| edit.shifted(start)));
                }
            }
        }
        self.remove_abandoned_usages();
        let mut edits = self.with_removals(edits);
        edits.sort_by_key(|edit| edit.span);
        if edits.windows(2).any(|pair| pair[0].span.end > pair[1].span.start) {
            return Err(Refusal::Overlap);
        }
        let insertions = self.insertions(&edits_of_new)?;
        Ok(with_insertions(edits, insertions))
    }

    /// Edits within a removed statement are void.
    fn with_removals(&self, mut edits: Vec<Edit>) -> Vec<Edit> {
        let mut gone: Vec<Span> = Vec::new();
        let mut removals = Vec::new();
        for &subject in &self.removed {
            if let Subject::Stored(place) = subject {
                gone.push(self.model.span(place));
                removals.extend(rewrite::remove_statement(self.model, place));
            }
        }
        gone.sort_unstable();
        edits.retain(|edit| {
            let last_before = gone[..gone.partition_point(|span| span.start <= edit.span.start)].last();
            let is_within = |span: &Span| {
                let is_at_an_end = edit.span.len() == 0 && [span.start, span.end].contains(&edit.span.start);
                edit.span.end <= span.end && !is_at_an_end
            };
            !last_before.is_some_and(is_within)
        });
        edits.extend(removals);
        edits
    }

    /// The text of the new records, by the offset where it goes.
    fn insertions(&self, edits_of_new: &HashMap<u64, Vec<Edit>>) -> Result<BTreeMap<usize, String>, Refusal> {
        let line_break = self.model.line_break();
        let mut offsets: HashMap<Option<Place>, Option<usize>> = HashMap::default();
        let mut insertions: BTreeMap<usize, String> = BTreeMap::new();
        for line in &self.new_lines {
            if line.id.is_some_and(|id| self.removed.contains(&Subject::Id(id))) {
                continue;
            }
            let offset = offsets.entry(line.before).or_insert_with(|| match line.before {
                Some(place) => Some(rewrite::offset_before(self.model, place)),
                None => rewrite::end_of_data(self.model).map(|end| self.model.span(end).start),
            });
            let Some(offset) = *offset else {
                let reason = "new records have no place, since no ENDSEC ends the file's DATA section";
                return Err(Refusal::Reasons(vec![reason.to_owned()]));
            };
            let text = insertions.entry(offset).or_default();
            match line.id.and_then(|id| edits_of_new.get(&id)) {
                Some(edits) => text.push_str(&apply(&line.text, edits)),
                None => text.push_str(&line.text),
            }
            text.push_str(line_break);
        }
        Ok(insertions)
    }
}

/// Records that were to go where other text is replaced go after it.
fn with_insertions(edits: Vec<Edit>, insertions: BTreeMap<usize, String>) -> Vec<Edit> {
    let mut all = Vec::with_capacity(edits.len() + insertions.len());
    let mut edits = edits.into_iter().peekable();
    let mut done = 0;
    for (offset, text) in insertions {
        while let Some(edit) = edits.next_if(|edit| edit.span.start < offset || edit.span.end == offset) {
            done = edit.span.end;
            all.push(edit);
        }
        all.push(Edit::new(Span::empty(offset.max(done)), text));
    }
    all.extend(edits);
    all
}
