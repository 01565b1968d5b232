//! Writes fields of many objects into one draft. What depends on other objects is settled when all are written.

use super::links::Groups;
use super::moves::Moves;
use super::positions::{self, Positions};
use super::types::Retypings;
use super::{Cause, Operation, Remarks, Tally, attributes, links, materials, places, properties, several, types};
use super::{literal, why_read_only};
use crate::edits::Draft;
use crate::ifc::fields::{Field, Linked};
use crate::ifc::properties::type_of;
use crate::model::Instance;
use crate::schema::names::*;
use foldhash::{HashMap, HashSet};

/// The field of an object that cannot be as it was asked for.
pub type Refusal = (u64, Field, Cause);

pub struct Editor<'d, 'm> {
    pub(super) draft: &'d mut Draft<'m>,
    changed: HashSet<u64>,
    warnings: Remarks,
    /// What the written fields of types show now.
    pub(super) values_of_types: HashMap<(u64, Field), Vec<String>>,
    pub(super) retypings: Retypings,
    pub(super) moves: Moves,
    pub(super) positions: Positions,
    pub(super) groups: Groups,
    /// A record of each property from elsewhere in the model, which shows what kind it is.
    pub(super) guides: HashMap<Field, Option<u64>>,
}

impl<'d, 'm> Editor<'d, 'm> {
    pub fn new(draft: &'d mut Draft<'m>) -> Editor<'d, 'm> {
        Editor {
            draft,
            changed: HashSet::default(),
            warnings: Remarks::default(),
            values_of_types: HashMap::default(),
            retypings: Retypings::default(),
            moves: Moves::default(),
            positions: Positions::default(),
            groups: Groups::default(),
            guides: HashMap::default(),
        }
    }

    /// Does all the operations on one field of one object, in their order. Each field is written once, `type` before
    /// the others, and a type before its occurrences.
    pub fn write(&mut self, object: Instance, field: &Field, operations: &[Operation]) -> Result<(), Cause> {
        if !object.is_well_formed() || object.is_ambiguous() {
            return Err("its record is damaged or its id repeated; mend that first, with `ifcls check`".to_owned());
        }
        if let Some(path) = field.path(object.entity, object.view) {
            return Err(format!("it is the {} of another record, which is changed by selecting that", path.end));
        }
        self.retypings.spare(object, field);
        let has_changed = match field {
            Field::Attribute(_) => attributes::write(self, object, field, operations)?,
            Field::Location if field.attribute_in(object.entity).is_some() => {
                attributes::write(self, object, field, operations)?
            }
            Field::Property { set, name } => properties::write(self, object, field, (set, name), operations)?,
            Field::X | Field::Y | Field::Z | Field::Rotation => positions::write(self, object, field, operations)?,
            Field::Type => types::write(self, object, operations)?,
            Field::Storey | Field::Container => places::write(self, object, field, operations)?,
            Field::Material => materials::write(self, object, operations)?,
            Field::Classification(_) | Field::Document | Field::Library | Field::Group => {
                links::write(self, object, field, operations)?
            }
            _ => return Err(why_read_only(field).unwrap_or_default()),
        };
        if has_changed {
            self.changed.insert(object.id());
        }
        if has_changed && object.is(IfcTypeObject) {
            let after = several(literal::items(field.read(object)), operations, |_| None)?;
            self.values_of_types.entry((object.id(), field.clone())).or_insert(after);
        }
        Ok(())
    }

    /// Notes that a field is asked to stay as it is. A door then does not follow its wall.
    pub fn keep(&mut self, object: Instance, field: &Field) {
        if matches!(field, Field::Storey | Field::Container) {
            self.moves.keep(object);
        }
        self.positions.keep(object, field);
    }

    /// Holds an object to the rules that span its fields, once all of them are written.
    pub fn verify(&mut self, object: Instance) -> Result<(), Cause> {
        if self.changed.contains(&object.id()) { attributes::verify(self.draft, object) } else { Ok(()) }
    }

    pub(super) fn warn(&mut self, object: Instance, text: String) {
        self.warnings.add(object.id(), text);
    }

    /// The object's type, unless it gets another.
    pub(super) fn lasting_type<'a>(&self, object: Instance<'a>) -> Option<Instance<'a>> {
        if self.retypings.of(object).is_some() { None } else { type_of(object) }
    }

    /// What a field links the object to, without what it has from a type that it leaves.
    pub(super) fn lasting_links<'a>(&self, object: Instance<'a>, field: &Field) -> Vec<Linked<'a>> {
        let (mut links, keeps_type) = (field.linked(object), self.lasting_type(object).is_some());
        links.retain(|link| !link.is_inherited || keeps_type);
        links
    }

    /// The type that the object ends up with, if the model has it.
    pub(super) fn final_type<'a>(&self, object: Instance<'a>) -> Option<Instance<'a>> {
        match self.retypings.of(object) {
            Some(new) => object.view.instance(new?.id),
            None => type_of(object),
        }
    }

    /// The values that the object ends up being given by its type.
    pub(super) fn given_by_type(&self, object: Instance, field: &Field) -> Vec<String> {
        let Some(object_type) = self.final_type(object) else { return Vec::new() };
        let written = self.values_of_types.get(&(object_type.id(), field.clone())).cloned();
        written.unwrap_or_else(|| literal::items(field.read(object_type)))
    }

    /// For a field that is to be without a value. Taking an own value away shows, even if the type's takes its place.
    pub(super) fn refuse_if_type_gives(&mut self, object: Instance, field: &Field, had_own: bool) -> Result<(), Cause> {
        match self.given_by_type(object, field).first() {
            None => Ok(()),
            Some(value) if !had_own => Err(given_by_type(value)),
            Some(_) => {
                self.warn(object, format!("without a {field} of its own, it has that of its type"));
                Ok(())
            }
        }
    }

    pub fn finish(self) -> (Tally, Vec<Refusal>) {
        let mut refusals = self.retypings.settle(self.draft);
        let is_moving = self.positions.moves_any();
        if let Some(object) = self.moves.first_that_leaves(&self.draft.view()).filter(|_| is_moving) {
            let cause =
                "objects are moved and put into another storey or space in two steps; do one, and then the other";
            refusals.push((object, Field::Storey, cause.to_owned()));
        }
        refusals.extend(self.positions.settle(self.draft));
        refusals.extend(self.moves.settle(self.draft));
        self.groups.settle(self.draft);
        (Tally { changed: self.changed.len(), warnings: self.warnings.sentences() }, refusals)
    }
}

pub(super) fn given_by_type(value: &str) -> Cause {
    format!("it has {} from its type; select the type to change that", crate::text::words::quoted(value))
}
