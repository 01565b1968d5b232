//! The edits of one fix or action, while they are being built.

use super::{Writer, rewrite};
use crate::model::{Instance, Model, Place};
use crate::schema::{AttrName, TypeName, names::*};
use crate::syntax::{Lexer, guid};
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

    /// Writes another value for an attribute, unless it stands there already.
    pub fn set(&mut self, it: Instance, attribute: AttrName, text: &str) {
        let value = it.get(attribute);
        if value.source() != text {
            self.replace(it.place, value.span(), text);
        }
    }

    pub fn add_members(&mut self, it: Instance, list: AttrName, ids: impl IntoIterator<Item = u64>) {
        if let Some(edit) = rewrite::add_members(it.text(), it.get(list).span(), ids) {
            self.edit(it.place, edit);
        }
    }

    /// Takes members out of a relationship's list. The relationship goes if none is left.
    pub fn remove_members(&mut self, link: Instance, list: AttrName, is_removed: impl Fn(u64) -> bool) {
        match rewrite::remove_members(link.text(), link.get(list).span(), is_removed) {
            Some(edits) => edits.into_iter().for_each(|edit| self.edit(link.place, edit)),
            None => self.remove(link.place),
        }
    }

    /// Writes a copy of a record with a new id, a new GlobalId and these edits, and gives its id.
    pub fn copy(&mut self, it: Instance, mut edits: Vec<Edit>) -> u64 {
        let id = self.writer().take_id();
        edits.push(Edit::new(Lexer::new(it.text(), 0).token().span(), format!("#{id}")));
        if it.is(IfcRoot) {
            edits.push(Edit::new(it.get(GlobalId).span(), format!("'{}'", guid::fresh())));
        }
        self.writer().add_line(crate::text::apply(it.text(), &edits));
        id
    }

    /// Writes a relationship or set that belongs to `object`. IFC2X3 requires an owner history, and it takes the
    /// object's.
    pub fn rooted_record(&mut self, object: Instance, entity: TypeName, values: &[(AttrName, &str)]) -> u64 {
        let history = object.get(OwnerHistory).instance().map(|history| history.to_string());
        let mut values = values.to_vec();
        if let Some(history) = history.as_deref().filter(|_| object.schema().is_ifc2x3()) {
            values.push((OwnerHistory, history));
        }
        self.writer().record(entity, &values)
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
