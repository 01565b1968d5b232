//! The entity facet.

use super::Constraint;
use super::specification::{Failure, Outcome};
use crate::checks::phrases::what_is;
use crate::ifc::properties::{predefined_types, type_of};
use crate::model::Instance;
use crate::schema::{Entity, Release, Schema, TypeName, names::*};
use crate::text::words::{join, quoted};
use std::sync::LazyLock;

pub struct EntityFacet {
    /// In upper case. Subtypes do not match.
    pub name: Constraint,
    pub predefined_type: Option<Constraint>,
}

/// IFC2X3 tells many kinds of equipment only by their type. For such a type, the entity that IFC4 has for its
/// occurrences, which is what IDS calls them, and the one that they have in IFC2X3.
fn ifc2x3_occurrences(schema: &Schema, object_type: TypeName) -> Option<(TypeName, TypeName)> {
    let without_suffix = |name: TypeName| TypeName::parse(name.as_str().strip_suffix("Type")?);
    let modern = without_suffix(object_type).filter(|&name| schema.entity(name).is_none())?;
    Release::Ifc4.schema().entity(modern)?;
    if modern == IfcVibrationIsolator {
        return Some((modern, IfcEquipmentElement));
    }
    Some((modern, without_suffix(schema.entity(object_type)?.supertype?)?))
}

impl EntityFacet {
    pub(super) fn may_match(&self, schema: &Schema, entity: &Entity) -> bool {
        if self.name.matches_text(entity.name.keyword()) {
            return true;
        }
        if !schema.is_ifc2x3() || !schema.is_a(entity.name, IfcElement) {
            return false;
        }
        static PAIRS: LazyLock<Vec<(TypeName, TypeName)>> = LazyLock::new(|| {
            let schema = Release::Ifc2x3.schema();
            schema.family(IfcElementType).iter().filter_map(|it| ifc2x3_occurrences(schema, it.name)).collect()
        });
        PAIRS.iter().any(|&(modern, old)| old == entity.name && self.name.matches_text(modern.keyword()))
    }

    fn has_name(&self, it: Instance) -> bool {
        if self.name.matches_text(it.entity.name.keyword()) {
            return true;
        }
        let object_type = if it.schema().is_ifc2x3() { type_of(it) } else { None };
        let pair = object_type.and_then(|found| ifc2x3_occurrences(it.schema(), found.entity.name));
        pair.is_some_and(|(modern, old)| old == it.entity.name && self.name.matches_text(modern.keyword()))
    }

    pub(super) fn matches(&self, it: Instance) -> bool {
        let has_kind = |wanted: &Constraint| predefined_types(it).iter().any(|kind| wanted.matches_text(kind));
        self.has_name(it) && self.predefined_type.as_ref().is_none_or(has_kind)
    }

    pub(super) fn judge<'a>(&self, it: Instance<'a>) -> Outcome<'a> {
        if self.matches(it) {
            return Outcome::Met;
        }
        if it.has_doubtful_users(IfcRelDefinesByType) {
            return Outcome::Unknown;
        }
        let Some(wanted) = self.predefined_type.as_ref().filter(|_| self.has_name(it)) else {
            return Outcome::Failed(Failure::new(what_is(it)).with_value(it.entity.name));
        };
        let mut failure = match predefined_types(it).first() {
            Some(kind) => Failure::new(format!("{it} has {}", quoted(kind))).with_value(kind),
            None => Failure::new(format!("{it} has none")),
        };
        let value = it.get(PredefinedType);
        if let Some(object_type) = type_of(it) {
            failure.related = Some((object_type.id(), "its type"));
        } else if let Some(attribute) = value.attribute {
            let is_word = |word: &&String| attribute.ty.get().values().contains(&word.as_str());
            let words = wanted.values.iter().filter(is_word).map(|word| format!(".{word}."));
            (failure.place, failure.fixes) = (Some(value), super::fixes::replacements(value, words));
        }
        Outcome::Failed(failure)
    }

    pub(super) fn in_words(&self) -> String {
        let spelt = |name: &String| TypeName::parse(name).map_or_else(|| quoted(name), |known| known.to_string());
        let entity = if self.name.values.is_empty() {
            format!("an entity {}", self.name.in_words())
        } else {
            format!("an {}", join(self.name.values.iter().map(spelt), "or"))
        };
        match &self.predefined_type {
            Some(kind) => format!("{entity} of the predefined type {}", kind.in_words()),
            None => entity,
        }
    }
}
