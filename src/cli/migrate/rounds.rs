//! Changes of a model that follow each other, each to the text that the one before has left.

use super::report::{self, Entry};
use crate::edits::migration::Notice;
use crate::model::Model;
use crate::project::loading::Loaded;
use crate::text::{Edit, apply, combine};
use std::sync::Arc;

pub struct Rounds<'a> {
    original: &'a Loaded,
    edits: Vec<Vec<Edit>>,
    /// What the last round started from, unless that is the original.
    latest: Option<(Arc<String>, Model)>,
    /// Their offsets are in that text.
    notices: Vec<Notice>,
    is_read: bool,
}

impl<'a> Rounds<'a> {
    pub fn new(original: &'a Loaded) -> Rounds<'a> {
        Rounds { original, edits: Vec::new(), latest: None, notices: Vec::new(), is_read: true }
    }

    fn start(&self) -> (&str, &Model) {
        self.latest.as_ref().map_or((&self.original.source.text, &self.original.model), |(text, model)| (text, model))
    }

    /// The model as the rounds so far have left it.
    pub fn model(&mut self) -> &Model {
        if let (false, Some(edits)) = (self.is_read, self.edits.last()) {
            let text = Arc::new(apply(self.start().0, edits));
            let model = self.original.model.read_other(text.clone());
            let offsets =
                Vec::from_iter(self.notices.iter().map(|notice| same_record(self.start().1, notice.offset, &model)));
            self.notices.iter_mut().zip(offsets).for_each(|(notice, offset)| notice.offset = offset.unwrap_or(0));
            (self.latest, self.is_read) = (Some((text, model)), true);
        }
        self.start().1
    }

    pub fn add(&mut self, edits: Vec<Edit>, notices: Vec<Notice>) {
        self.notices.extend(notices);
        if !edits.is_empty() {
            self.edits.push(edits);
            self.is_read = false;
        }
    }

    /// The edits of the original, and the report.
    pub fn finish(mut self) -> (Vec<Edit>, Vec<Entry>) {
        self.notices.sort_by_key(|notice| notice.offset);
        let (notices, unread) = (std::mem::take(&mut self.notices), self.edits.last().filter(|_| !self.is_read));
        let unread = unread.map_or(&[][..], Vec::as_slice);
        let mut entries = report::notice_entries(notices, unread);
        let Some((text, model)) = &self.latest else { return (self.edits.pop().unwrap_or_default(), entries) };
        for entry in &mut entries {
            entry.offsets.0 = entry.offsets.0.and_then(|offset| same_record(model, offset, &self.original.model));
        }
        (combine(&self.edits, &apply(text, unread)), entries)
    }
}

/// Where the record that starts at an offset of one model starts in another.
fn same_record(one: &Model, offset: usize, other: &Model) -> Option<usize> {
    let statement = one.statement(one.place_before(offset)?);
    if statement.defines_id() { Some(other.span(other.definition(statement.id)?).start) } else { Some(offset) }
}
