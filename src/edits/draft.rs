//! The edits of one fix or action, while they are being built.

use super::{Writer, rewrite};
use crate::model::{Model, Place};
use crate::text::{Edit, Span};

pub struct Draft<'a> {
    pub model: &'a Model,
    /// New ids are above this, and above every id in the model.
    reserved_id: u64,
    /// Made when first needed, since the highest id takes a walk over the whole file.
    writer: Option<Writer>,
    edits: Vec<Edit>,
    claimed_ids: foldhash::HashSet<u64>,
}

impl<'a> Draft<'a> {
    pub fn new(model: &'a Model) -> Draft<'a> {
        Draft::above(model, 0)
    }

    pub fn above(model: &'a Model, reserved_id: u64) -> Draft<'a> {
        Draft { model, reserved_id, writer: None, edits: Vec::new(), claimed_ids: Default::default() }
    }

    /// An edit at offsets of the file.
    pub fn push(&mut self, edit: Edit) {
        self.edits.push(edit);
    }

    /// An edit whose span counts from the start of a statement.
    pub fn edit(&mut self, place: Place, edit: Edit) {
        self.push(edit.shifted(self.model.span(place).start));
    }

    pub fn replace(&mut self, place: Place, span: Span, text: impl Into<String>) {
        self.edit(place, Edit::new(span, text));
    }

    /// Its ignore comments go with it, since they would pass to the next record.
    pub fn remove(&mut self, place: Place) {
        self.edits.extend(rewrite::remove_statement(self.model, place));
    }

    /// It gives false if an earlier fix of this draft has made a record with this undefined id.
    pub fn claim(&mut self, id: u64) -> bool {
        self.claimed_ids.insert(id)
    }

    /// What it writes enters the file with `insert_records_before` or `append_records`.
    pub fn writer(&mut self) -> &mut Writer {
        let (model, reserved_id) = (self.model, self.reserved_id);
        self.writer.get_or_insert_with(|| Writer::for_model(model, model.highest_id().max(reserved_id)))
    }

    pub fn insert_records_before(&mut self, place: Place) {
        let lines = self.writer().take_lines();
        self.edits.extend(rewrite::insert_before(self.model, place, &lines));
    }

    pub fn append_records(&mut self) {
        let lines = self.writer().take_lines();
        self.edits.extend(rewrite::append(self.model, &lines));
    }

    /// The edits so far, in the order of the file. Later edits of this draft take other new ids.
    pub fn take_edits(&mut self) -> Vec<Edit> {
        self.edits.sort_by_key(|edit| edit.span);
        std::mem::take(&mut self.edits)
    }
}
