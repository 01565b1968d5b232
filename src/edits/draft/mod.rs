//! A transaction on the records of a model.
//!
//! A draft holds new values, members that join and leave lists, removed records and new ones. Each step sees what the
//! earlier ones did, and [`Draft::finish`] renders all of it as the smallest edits of the text.

mod change;
mod deferred;
mod links;
mod render;
mod steps;
#[cfg(test)]
mod tests;

use super::{Supply, Writer, rewrite};
use crate::ifc::libraries::Libraries;
use crate::model::{Instance, Model, NEVER, Place, Stop, View};
use crate::schema::{AttrName, TypeName, names::*};
use crate::syntax::Lexer;
use crate::text::{Edit, Span};
use change::{Change, Membership, NewLine};
pub(super) use deferred::Deferred;
use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::{IndexMap, IndexSet};
use std::path::PathBuf;
use std::sync::Arc;
pub use steps::Refusal;
use steps::{Claims, Undo};

/// A record of the model, or one that the draft has written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    /// It goes by its place, since its id may be repeated.
    Stored(Place),
    Id(u64),
}

impl From<Instance<'_>> for Subject {
    fn from(it: Instance) -> Subject {
        Subject::Stored(it.place)
    }
}

impl From<u64> for Subject {
    fn from(id: u64) -> Subject {
        Subject::Id(id)
    }
}

pub struct Draft<'a> {
    pub model: &'a Model,
    /// Where codes and types that the model lacks are taken from.
    libraries: Arc<Libraries>,
    /// What paths are written from, if the model has a place on disk.
    pub model_folder: Option<PathBuf>,
    view: View<'a>,
    stop: Stop<'a>,
    /// New ids are above this, and above every id in the model.
    reserved_id: u64,
    supply: Supply,
    /// Made when first needed, since the highest id takes a walk over the whole file.
    writer: Option<Writer>,

    /// Edits of the text as such, for what is no sound record.
    splices: Vec<Edit>,
    changes: IndexMap<(Subject, AttrName), Change, RandomState>,
    removed: IndexSet<Subject, RandomState>,
    new_lines: Vec<NewLine>,
    /// The position in `new_lines` of each new record.
    new_ids: HashMap<u64, usize>,
    /// How many of `new_lines` have their place in the file.
    placed: usize,
    /// The records that steps have found or made, by their entity and what tells them apart.
    known: HashMap<(TypeName, String), u64>,
    /// The relationships that each member has been added to. It may have left them since.
    joined: HashMap<u64, Vec<u64>>,
    deferred: Vec<Box<dyn Deferred>>,

    claims: Claims,
    /// It is kept only within a step.
    journal: Option<Vec<Undo>>,
    reasons: Vec<String>,
}

impl<'a> Draft<'a> {
    pub fn new(model: &'a Model) -> Draft<'a> {
        Draft::above(model, 0)
    }

    pub fn above(model: &'a Model, reserved_id: u64) -> Draft<'a> {
        Draft {
            model,
            libraries: Arc::default(),
            model_folder: None,
            view: View::new(model),
            stop: NEVER,
            reserved_id,
            supply: Supply::default(),
            writer: None,
            splices: Vec::new(),
            changes: IndexMap::default(),
            removed: IndexSet::default(),
            new_lines: Vec::new(),
            new_ids: HashMap::default(),
            placed: 0,
            known: HashMap::default(),
            joined: HashMap::default(),
            deferred: Vec::new(),
            claims: Claims::default(),
            journal: None,
            reasons: Vec::new(),
        }
    }

    /// Takes the time and new GlobalIds from `supply`.
    #[cfg(test)]
    pub fn supplied(self, supply: Supply) -> Draft<'a> {
        Draft { supply, ..self }
    }

    /// An empty draft of the same model, which shares this one's indexes.
    pub fn fresh(&self) -> Draft<'a> {
        Draft { view: self.view(), ..Draft::above(self.model, self.reserved_id) }
    }

    /// Once `stop` holds, every step is refused and the draft does not finish.
    pub fn stopped_by(self, stop: Stop<'a>) -> Draft<'a> {
        Draft { stop, ..self }
    }

    pub fn take_from(&mut self, libraries: Arc<Libraries>) {
        self.libraries = libraries;
    }

    /// The draft is refused if one of them cannot be read for certain.
    pub fn libraries(&mut self) -> Arc<Libraries> {
        let libraries = self.libraries.clone();
        if let Some(cause) = libraries.refusal() {
            self.refuse(cause);
        }
        libraries
    }

    /// The model as it was before the draft. All these views share their facts, so an index is built once.
    pub fn view(&self) -> View<'a> {
        self.view.isolated()
    }

    /// An edit at offsets of the file.
    pub fn push(&mut self, edit: Edit) {
        self.claims.splice(edit.span);
        self.splices.push(edit);
    }

    /// An edit whose span counts from the start of a statement.
    pub fn edit(&mut self, place: Place, edit: Edit) {
        self.push(edit.shifted(self.model.span(place).start));
    }

    pub fn replace(&mut self, place: Place, span: Span, text: impl Into<String>) {
        self.edit(place, Edit::new(span, text));
    }

    /// Gives an attribute another value, written as in the file.
    pub fn set(&mut self, record: impl Into<Subject>, attribute: AttrName, text: &str) {
        let Some(index) = self.change_of(record.into(), attribute) else { return };
        let change = &mut self.changes[index];
        let old = std::mem::replace(change, change.with_text(text));
        self.log(Undo::Value(index, old));
    }

    /// An attribute's value as the draft would write it now.
    pub fn value(&mut self, record: impl Into<Subject>, attribute: AttrName) -> Option<String> {
        let subject = self.resolve(record.into())?;
        match self.changes.get(&(subject, attribute)) {
            Some(change) => change.value(self.text_of(subject)),
            None => self.untouched(subject, attribute)?.value(self.text_of(subject)),
        }
    }

    /// Adds references to a list, which may be unset. One that is there already is not doubled.
    pub fn add_members(&mut self, record: impl Into<Subject>, list: AttrName, ids: impl IntoIterator<Item = u64>) {
        self.set_memberships(record.into(), list, ids.into_iter().map(|id| (id, Membership::Added)));
    }

    /// Takes references out of a list. If it ends up empty it is unset, or where it is required its record goes.
    pub fn remove_members(&mut self, record: impl Into<Subject>, list: AttrName, ids: impl IntoIterator<Item = u64>) {
        let record = record.into();
        if !self.is_removed(record) {
            self.set_memberships(record, list, ids.into_iter().map(|id| (id, Membership::Removed)));
        }
    }

    /// Puts one reference in the place of another in a list.
    pub fn replace_member(&mut self, record: impl Into<Subject>, list: AttrName, old: u64, new: u64) {
        self.set_memberships(record.into(), list, [(old, Membership::ReplacedBy(new))]);
    }

    /// Removes a statement of the model, with its ignore comments, since they would pass to the next record.
    pub fn remove(&mut self, place: Place) {
        if self.removed.insert(Subject::Stored(place)) {
            for edit in rewrite::remove_statement(self.model, place) {
                self.claims.removal(edit.span);
            }
        }
    }

    pub fn is_removed(&self, record: impl Into<Subject>) -> bool {
        let stored = match record.into() {
            Subject::Id(id) => self.model.definition(id).map(Subject::Stored),
            stored => Some(stored),
        };
        stored.is_some_and(|stored| self.removed.contains(&stored))
    }

    /// What it writes goes where the next `insert_records_before` says, or else to the end of the data.
    pub fn writer(&mut self) -> &mut Writer {
        let (model, reserved_id, supply) = (self.model, self.reserved_id, &self.supply);
        self.writer.get_or_insert_with(|| Writer::for_model(model, model.highest_id().max(reserved_id), supply.clone()))
    }

    pub fn global_id(&mut self) -> String {
        // The writer takes the supply over when it is made.
        self.writer.as_mut().map_or(&mut self.supply, |writer| &mut writer.supply).global_id()
    }

    /// Writes a copy of a record as the model has it, with its own id, GlobalId and owner history and these edits, and gives its id.
    pub fn copy(&mut self, it: Instance, mut edits: Vec<Edit>) -> u64 {
        let id = self.writer().take_id();
        edits.push(Edit::new(Lexer::new(it.text(), 0).token().span(), format!("#{id}")));
        if it.is(IfcRoot) {
            edits.push(Edit::new(it.get(GlobalId).span(), format!("'{}'", self.global_id())));
            edits.push(Edit::new(it.get(OwnerHistory).span(), self.writer().owner_history()));
        }
        self.writer().add_line(crate::text::apply(it.text(), &edits));
        id
    }

    /// The record that an earlier step gave for this key, or else the one that `find_or_make` gives now.
    pub fn record_for(&mut self, entity: TypeName, key: &str, find_or_make: impl FnOnce(&mut Self) -> u64) -> u64 {
        if let Some(id) = self.known_record(entity, key) {
            return id;
        }
        let id = find_or_make(self);
        let key = (entity, key.to_owned());
        let old = self.known.insert(key.clone(), id);
        self.log(Undo::Known(key, old));
        id
    }

    /// What `record_for` gave for this key, unless it has been removed since.
    pub fn known_record(&self, entity: TypeName, key: &str) -> Option<u64> {
        let id = *self.known.get(&(entity, key.to_owned()))?;
        if self.is_removed(id) { None } else { Some(id) }
    }

    /// Writes a record, unless this draft has written the same one in this way.
    pub fn shared_record(&mut self, entity: TypeName, values: &[(AttrName, &str)]) -> u64 {
        let key = String::from_iter(values.iter().flat_map(|&(name, text)| [name.as_str(), "=", text, ","]));
        self.record_for(entity, &key, |draft| draft.writer().record(entity, values))
    }

    /// Puts the records that have no place yet before a statement and the comments that lead up to it.
    pub fn insert_records_before(&mut self, place: Place) {
        self.place_records(Some(place));
    }

    /// Puts the records that have no place yet at the end of the data.
    pub fn append_records(&mut self) {
        self.place_records(None);
    }

    fn place_records(&mut self, before: Option<Place>) {
        self.collect_lines();
        for line in &mut self.new_lines[self.placed..] {
            line.before = before;
        }
        self.placed = self.new_lines.len();
    }

    /// Takes over what the writer has written.
    fn collect_lines(&mut self) {
        let Some(writer) = &mut self.writer else { return };
        for text in writer.take_lines() {
            let line = NewLine::new(text);
            if let Some(id) = line.id {
                self.new_ids.insert(id, self.new_lines.len());
            }
            self.new_lines.push(line);
        }
    }

    /// Afterwards `Subject::Id` stands for a new record only.
    fn resolve(&mut self, subject: Subject) -> Option<Subject> {
        let Subject::Id(id) = subject else { return Some(subject) };
        self.collect_lines();
        if self.new_ids.contains_key(&id) {
            return Some(subject);
        }
        self.view.instance(id).map(Subject::from)
    }

    fn text_of(&self, subject: Subject) -> &str {
        match subject {
            Subject::Stored(place) => self.model.statement_text(place),
            Subject::Id(id) => &self.new_lines[self.new_ids[&id]].text,
        }
    }

    /// A change of an attribute that changes nothing yet.
    fn untouched(&self, subject: Subject, name: AttrName) -> Option<Change> {
        match subject {
            Subject::Stored(place) => {
                let value = self.view.at(place)?.get(name);
                Some(Change::new(value.span(), value.attribute?))
            }
            Subject::Id(id) => self.new_lines[self.new_ids[&id]].untouched(self.view.schema, name),
        }
    }

    /// The index in `changes` of an attribute's change. If there can be none, the draft is refused.
    fn change_of(&mut self, record: Subject, attribute: AttrName) -> Option<usize> {
        let Some(subject) = self.resolve(record) else {
            self.refuse(format!("{} is not defined, or more than once", self.name_of(record)));
            return None;
        };
        if self.removed.contains(&subject) {
            self.refuse(format!("{} cannot be changed, since it is removed", self.name_of(subject)));
            return None;
        }
        if let Some(index) = self.changes.get_index_of(&(subject, attribute)) {
            return Some(index);
        }
        let Some(change) = self.untouched(subject, attribute) else {
            self.refuse(format!("{} is damaged, or has no {attribute}", self.name_of(subject)));
            return None;
        };
        if let Subject::Stored(place) = subject {
            self.claims.value(change.span.shifted(self.model.span(place).start));
        }
        Some(self.changes.insert_full((subject, attribute), change).0)
    }

    fn set_memberships(&mut self, record: Subject, list: AttrName, ids: impl IntoIterator<Item = (u64, Membership)>) {
        let mut ids = ids.into_iter().peekable();
        if ids.peek().is_none() {
            return;
        }
        let Some(index) = self.change_of(record, list) else { return };
        let subject = self.changes.get_index(index).expect("it was just found").0.0;
        if !self.changes[index].is_list(self.text_of(subject)) {
            return self.refuse(format!("{list} of {} is no list", self.name_of(subject)));
        }
        for (id, membership) in ids {
            let old = self.changes[index].set_membership(id, Some(membership));
            self.log(Undo::Membership(index, id, old));
        }
    }

    fn name_of(&self, subject: Subject) -> String {
        match subject {
            Subject::Stored(place) => format!("#{}", self.model.statement(place).id),
            Subject::Id(id) => format!("#{id}"),
        }
    }
}
