//! Which types have only values that the other release takes as they are written.

use super::Converter;
use super::table::{self, Fate};
use crate::schema::{Type, names::*};
use foldhash::HashMap;

/// The answers so far, by the addresses of the two types.
pub(super) type Known = HashMap<[*const Type; 2], bool>;

impl Converter<'_> {
    /// A reference to a record without a successor counts as taken, since it goes when that record does.
    pub(super) fn is_verbatim(&mut self, old: &'static Type, new: &'static Type) -> bool {
        let key = [old, new].map(std::ptr::from_ref);
        if let Some(&known) = self.verbatim.get(&key) {
            return known;
        }
        let answer = match (old.base(), new.base()) {
            (Type::Aggregate(old), Type::Aggregate(new)) => self.is_verbatim(old.element.get(), new.element.get()),
            (Type::Entity(_) | Type::Select { .. }, Type::Entity(_) | Type::Select { .. }) => {
                self.takes_all_entities(old.base(), new.base()) && self.takes_all_typed_values(old.base(), new.base())
            }
            (Type::Enumeration { .. } | Type::Boolean | Type::Logical, _) => {
                old.values().iter().all(|value| new.values().contains(value))
            }
            (Type::String { .. }, Type::String { .. })
            | (Type::Binary, Type::Binary)
            | (Type::Real, Type::Real | Type::Number)
            | (Type::Integer, Type::Integer | Type::Number)
            | (Type::Number, Type::Number) => true,
            _ => false,
        };
        self.verbatim.insert(key, answer);
        answer
    }

    fn takes_all_entities(&self, old: &'static Type, new: &'static Type) -> bool {
        self.from.concrete(old).all(|entity| match table::fate_in(self.to, entity.name) {
            // Most facets merge into their items.
            _ if entity.name == IfcClassificationNotationFacet => false,
            Fate::Ends => !new.entities().is_empty(),
            fate => fate.successor().is_some_and(|successor| self.to.fits(successor, new)),
        })
    }

    fn takes_all_typed_values(&mut self, old: &'static Type, new: &'static Type) -> bool {
        let members = |ty: &'static Type| if let Type::Select { types, .. } = ty { *types } else { &[] };
        members(old).iter().all(|&name| match (self.from.named_type(name), self.to.select_member(members(new), name)) {
            (Some(old), Some(new)) => self.is_verbatim(old, new),
            _ => false,
        })
    }
}
