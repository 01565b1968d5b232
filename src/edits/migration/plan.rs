//! What is to become of each record that cannot stay as it is.

use crate::edits::migration::table::Fate;
use crate::edits::migration::{Adoption, Converter, Row, ids_in};
use crate::model::{Instance, Model, Value, View};
use crate::schema::{Schema, names::*};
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
    /// Those of `set_aside` that say nothing but that there is no style. They end up among `removed`.
    pub empty: HashSet<u64>,
}

impl<'a> Plan<'a> {
    pub fn new(
        model: &'a Model,
        view: &'a View<'a>,
        records: impl IntoIterator<Item = Instance<'a>>,
        converter: &mut Converter,
    ) -> Plan<'a> {
        let (rows, set_aside, removed, empty) = Default::default();
        let mut plan = Plan { model, view, rows, set_aside, removed, empty };
        for it in records {
            plan.add(it, converter);
        }
        for adoption in std::mem::take(&mut converter.adoptions) {
            plan.adopt(&adoption, converter);
        }
        plan
    }

    fn add(&mut self, it: Instance<'a>, converter: &mut Converter) {
        let Some(row) = converter.convert(it) else {
            if converter.fate_of(it) == Fate::Ends {
                self.set_aside.insert(it.id(), format!("{} has nothing to take its place", converter.to.name));
            } else {
                self.removed.insert(it.id());
            }
            return;
        };
        if let Some(obstacle) = row.obstacle {
            if has_only_null_styles(it) {
                self.empty.insert(it.id());
            }
            self.set_aside.insert(it.id(), obstacle);
            return;
        }
        let is_complex = self.model.statement(it.place).role == Role::Complex;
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
        for &id in &self.empty {
            self.set_aside.remove(&id);
        }
        self.keep_what_would_be_lost(converter);
        self.removed.extend(&self.empty);
        self.remove_superseded(converter);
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

    /// A style assignment that nothing uses only lists styles, and they stay.
    fn is_idle_list(&self, id: u64) -> bool {
        let is_list = self.view.instance(id).is_some_and(|it| it.is(IfcPresentationStyleAssignment));
        is_list && self.model.user_count(id) == 0
    }

    fn remove_superseded(&mut self, converter: &Converter) {
        for &id in &converter.superseded {
            let has_let_go = |user: u64| {
                self.rows.get(&user).is_some_and(|row| !row.values().any(|(_, text)| ids_in(text).any(|it| it == id)))
            };
            if self.model.references_to(id).all(|(user, _)| has_let_go(self.model.statement(user).id)) {
                self.removed.insert(id);
            }
        }
    }

    /// A record that was to merge into others becomes a comment if none took it, or if a comment refers to it.
    fn keep_what_would_be_lost(&mut self, converter: &Converter) {
        let references = |id| self.model.definition(id).into_iter().flat_map(|place| self.model.references(place));
        let mut waiting = Vec::from_iter(self.rows.values().flat_map(|row| row.mentions.iter().copied()));
        waiting.extend(self.set_aside.keys().flat_map(|&id| references(id)).map(|(id, _)| id));
        waiting.extend(self.removed.iter().filter(|&&id| !converter.merged.contains(&id) && !self.is_idle_list(id)));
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

fn has_only_null_styles(styled: Instance) -> bool {
    let is_null = |style: Value| style.source().eq_ignore_ascii_case("IFCNULLSTYLE(.NULL.)");
    let lists_only_nulls = |assignment: Value| assignment.get(Styles).items().is_some_and(|mut all| all.all(is_null));
    let is_nameless = styled.entity.name == IfcStyledItem && styled.get(Name).is_unset();
    is_nameless && styled.get(Styles).items().is_some_and(|mut all| all.all(lists_only_nulls))
}

/// A complex instance has a part for each supertype, and those can change where the values do not.
fn has_same_parts(row: &Row) -> bool {
    let parts = |schema: &'static Schema| {
        schema.lineage(row.entity.name).map(|entity| (entity.name, entity.own_attributes().len()))
    };
    parts(row.old.schema()).eq(parts(row.to))
}
