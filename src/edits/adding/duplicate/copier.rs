//! Copies records so that the copies refer to each other.

use crate::edits::adding::sheet::{Id, Sheet};
use crate::ifc::dependents::{self, Kind};
use crate::ifc::properties;
use crate::model::Instance;
use crate::schema::{AttrName, names::*};
use crate::syntax::references;
use crate::text::{Edit, Span};
use foldhash::{HashMap, HashSet};

/// A shape of more records than this is not one that people change by hand, so its copy shares them.
const MAX_RECORDS_OF_ITEM: usize = 100;

pub struct Copier<'d, 'a> {
    pub sheet: Sheet<'d, 'a>,
    copies: HashMap<u64, Id>,
    /// The layers and associations that copies are to join, each with its list and the copy.
    memberships: Vec<(u64, AttrName, u64)>,
}

impl<'d, 'a> Copier<'d, 'a> {
    pub fn new(sheet: Sheet<'d, 'a>) -> Copier<'d, 'a> {
        Copier { sheet, copies: HashMap::default(), memberships: Vec::new() }
    }

    pub fn finish(self) -> (Sheet<'d, 'a>, Vec<(u64, AttrName, u64)>) {
        (self.sheet, self.memberships)
    }

    pub fn copy_of(&self, it: Instance) -> Option<Id> {
        self.copies.get(&it.id()).copied()
    }

    pub fn has_copied(&self, it: Instance) -> bool {
        self.copy_of(it).is_some()
    }

    /// Later copies refer to `new` where their originals refer to `old`.
    pub fn stand_in(&mut self, old: Instance, new: Id) {
        self.copies.insert(old.id(), new);
    }

    /// Copies a record once, for all later copies to refer to.
    pub fn copy(&mut self, it: Instance, changes: &[(AttrName, String)]) {
        if !self.has_copied(it) {
            let copy = self.write_copy(it, changes);
            self.stand_in(it, copy);
        }
    }

    /// As `copy`, for a record that is no object, with its style, its layer and what is associated with it.
    fn copy_with_dependents(&mut self, it: Instance, leads: bool) {
        if self.has_copied(it) {
            return;
        }
        let copy = self.write_copy(it, &[]);
        self.stand_in(it, copy);
        if leads {
            self.sheet.lead_with_last();
        }
        for (dependent, row) in dependents::of(it, &dependents::REMARKS) {
            if row.is_shared(it.schema()) {
                self.memberships.push((dependent.id(), row.subject, copy.0));
                continue;
            }
            for representation in dependent.get(ShapeRepresentations).instances() {
                self.representation(representation, false);
            }
            self.copy_with_dependents(dependent, false);
        }
    }

    /// Writes a copy with other values for some attributes. Names that the entity lacks are passed over.
    pub fn write_copy(&mut self, it: Instance, changes: &[(AttrName, String)]) -> Id {
        let changes = changes.iter().filter(|(name, _)| it.get(*name).attribute.is_some());
        let mut edits = Vec::from_iter(changes.map(|(name, text)| Edit::new(it.get(*name).span(), text)));
        let changed = Vec::from_iter(edits.iter().map(|edit| edit.span));
        let values = Span::new(it.keyword_span().end, it.text().len());
        for (id, span) in references(it.text(), values, true) {
            let is_changed = changed.iter().any(|value| value.start <= span.start && span.end <= value.end);
            if let Some(copy) = self.copies.get(&id).filter(|_| !is_changed) {
                edits.push(Edit::new(span, copy.to_string()));
            }
        }
        let id = self.sheet.draft.copy(it, edits);
        self.sheet.take_lines();
        Id(id)
    }

    pub fn property_set(&mut self, set: Instance) {
        for member in properties::member_list(set).instances() {
            self.copy_with_dependents(member, false);
        }
        self.copy_with_dependents(set, false);
    }

    /// Copies a product's shape. If it `leads`, the records with its sizes go to the top.
    pub fn shape(&mut self, shape: Instance, leads: bool) {
        if self.has_copied(shape) {
            return;
        }
        for representation in shape.get(Representations).instances() {
            self.representation(representation, leads);
        }
        self.copy_with_dependents(shape, false);
    }

    fn representation(&mut self, representation: Instance, leads: bool) {
        for item in representation.get(Items).instances() {
            for part in editable_parts(item) {
                let has_sizes = [IfcParameterizedProfileDef, IfcExtrudedAreaSolid];
                self.copy_with_dependents(part, leads && part.is_any(&has_sizes));
            }
        }
        self.copy_with_dependents(representation, false);
    }
}

/// The records of an item that its copy has for itself, each after those that it refers to.
fn editable_parts(item: Instance) -> Vec<Instance> {
    let mut parts = Vec::new();
    let is_parametric = item.is_any(&[IfcSweptAreaSolid, IfcBooleanResult, IfcCsgSolid, IfcCurve, IfcBoundingBox]);
    if !is_parametric || gather(item, &mut HashSet::default(), &mut parts).is_none() {
        return Vec::new();
    }
    parts
}

/// `None` if they are too many, or if one is damaged or is a mesh, whose colours and textures refer to it.
fn gather<'a>(it: Instance<'a>, seen: &mut HashSet<u64>, parts: &mut Vec<Instance<'a>>) -> Option<()> {
    // The profile of a material or a catalogue is the same one for all that have it.
    let is_standard = it.is(IfcProfileDef)
        && (it.each_user(IfcMaterialProfile, Profile).next().is_some()
            || !dependents::of(it, &[Kind::Properties]).is_empty());
    if is_standard || !seen.insert(it.id()) {
        return Some(());
    }
    if seen.len() > MAX_RECORDS_OF_ITEM || !it.is_well_formed() || it.is(IfcTessellatedItem) {
        return None;
    }
    for (id, _) in references(it.text(), Span::new(it.keyword_span().end, it.text().len()), true) {
        gather(it.view.instance(id)?, seen, parts)?;
    }
    parts.push(it);
    Some(())
}
