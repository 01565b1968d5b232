//! What is to become of each record that cannot stay as it is.

use super::source::records;
use crate::edits::conversion::table::Fate;
use crate::edits::conversion::{Adoption, Converter, Row, ids_in};
use crate::model::{Instance, Model, View};
use crate::schema::Schema;
use crate::syntax::Role;
use crate::text::words;
use foldhash::{HashMap, HashSet};

pub(super) struct Plan<'a> {
    pub model: &'a Model,
    view: &'a View<'a>,
    pub rows: HashMap<u64, Row<'a>>,
    /// The records that become comments, each with the reason.
    pub set_aside: HashMap<u64, String>,
    /// The records whose content is in others, and which leave no trace.
    pub removed: HashSet<u64>,
}

impl<'a> Plan<'a> {
    pub fn new(model: &'a Model, view: &'a View<'a>, converter: &mut Converter) -> Plan<'a> {
        let (rows, set_aside, removed) = Default::default();
        let mut plan = Plan { model, view, rows, set_aside, removed };
        let left_alone = Vec::from_iter(view.schema.entities.iter().map(|entity| converter.leaves_alone(entity)));
        for place in records(model) {
            let statement = model.statement(place);
            let Some(position) = statement.entity.and_then(|entity| view.schema.position(entity)) else { continue };
            let is_complex = statement.role == Role::Complex;
            if left_alone[position] && !is_complex {
                continue;
            }
            if let Some(it) = view.at(place).filter(|it| it.is_well_formed()) {
                plan.add(it, is_complex, converter);
            }
        }
        for adoption in std::mem::take(&mut converter.adoptions) {
            plan.adopt(&adoption, converter);
        }
        plan
    }

    fn add(&mut self, it: Instance<'a>, is_complex: bool, converter: &mut Converter) {
        let Some(row) = converter.convert(it) else {
            if converter.fate_of(it) == Fate::Ends {
                self.set_aside.insert(it.id(), format!("{} has nothing to take its place", converter.to.name));
            } else {
                self.removed.insert(it.id());
            }
            return;
        };
        if let Some(obstacle) = row.obstacle {
            self.set_aside.insert(it.id(), obstacle);
            return;
        }
        let is_the_same = row.is_unchanged() && (!is_complex || has_same_parts(&row));
        if !is_the_same || !row.remarks.is_empty() || !row.surplus.is_empty() {
            self.rows.insert(it.id(), row);
        }
    }

    fn adopt(&mut self, &Adoption { reference, attribute, owner }: &Adoption, converter: &mut Converter) {
        let Some(row) = self.row(reference, converter) else { return };
        if row.get(attribute) == "$" {
            row.set(attribute, format!("#{owner}"));
        } else {
            row.doubt(format!("#{owner} listed it too, but it can name only one"));
        }
    }

    /// The row of a record that stays, whether it has changed so far or not.
    pub fn row(&mut self, id: u64, converter: &mut Converter) -> Option<&mut Row<'a>> {
        if self.set_aside.contains_key(&id) || self.removed.contains(&id) {
            return None;
        }
        if !self.rows.contains_key(&id) {
            let it = self.view.instance(id).filter(|it| it.is_well_formed())?;
            self.rows.insert(id, converter.convert(it)?);
        }
        self.rows.get_mut(&id)
    }

    pub fn finish(&mut self, converter: &mut Converter) {
        self.keep_what_would_be_lost(converter);
        let mut crowded = Vec::from_iter(self.rows.values_mut().filter(|row| !row.surplus.is_empty()));
        crowded.sort_by_key(|row| row.old.id());
        for row in crowded {
            let mut copies = Vec::new();
            for (attribute, value) in std::mem::take(&mut row.surplus) {
                if ids_in(&value).any(|id| self.set_aside.contains_key(&id)) {
                    row.lose(attribute, &value);
                } else {
                    copies.push(format!("#{} for {value}", converter.write_like(row, &[(attribute, &value)])));
                }
            }
            if !copies.is_empty() {
                row.note(format!("it takes only one, so there is also the new {}", words::join(copies, "and")));
            }
        }
    }

    /// A record that was to merge into others becomes a comment if none took it, or if a comment refers to it.
    fn keep_what_would_be_lost(&mut self, converter: &Converter) {
        let references = |id| self.model.definition(id).into_iter().flat_map(|place| self.model.references(place));
        let mut waiting = Vec::from_iter(self.rows.values().flat_map(|row| row.mentions.iter().copied()));
        waiting.extend(self.set_aside.keys().flat_map(|&id| references(id)).map(|(id, _)| id));
        waiting.extend(self.removed.iter().filter(|id| !converter.merged.contains(id)));
        while let Some(id) = waiting.pop() {
            if self.removed.remove(&id) {
                let why =
                    format!("{} has it only within the records that use it, and none takes it in", converter.to.name);
                self.set_aside.insert(id, why);
                waiting.extend(references(id).map(|(id, _)| id));
            }
        }
    }
}

/// A complex instance has a part for each supertype, and those can change where the values do not.
fn has_same_parts(row: &Row) -> bool {
    let parts = |schema: &'static Schema| {
        schema.lineage(row.entity.name).map(|entity| (entity.name, entity.own_attributes().len()))
    };
    parts(row.old.schema()).eq(parts(row.to))
}
