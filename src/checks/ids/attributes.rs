//! The attribute facet.

use super::constraint::Datum;
use super::specification::{Cardinality, Failure, Outcome};
use super::{Constraint, fixes};
use crate::model::{Instance, Value};
use crate::schema::{AttrName, Entity};

pub struct AttributeFacet {
    pub name: Constraint,
    pub value: Option<Constraint>,
}

impl AttributeFacet {
    /// Derived and inverse attributes are not written, and never match.
    pub(super) fn names_in(&self, entity: &Entity) -> impl Iterator<Item = AttrName> {
        let written = entity.attributes.iter().filter(|attribute| !attribute.derived).map(|attribute| attribute.name);
        written.filter(|name| self.name.matches_text(name.as_str()))
    }

    /// The attributes with this name, each with its datum unless it is a fault of its own.
    fn data<'a>(&self, it: Instance<'a>) -> Vec<(Value<'a>, Option<Datum<'a>>)> {
        self.names_in(it.entity).map(|name| (it.get(name), Datum::of(it.get(name), it, None))).collect()
    }

    fn admits(&self, datum: &Datum) -> bool {
        datum.is_given() && self.value.as_ref().is_none_or(|wanted| wanted.matches(datum))
    }

    pub(super) fn matching<'a>(&self, it: Instance<'a>) -> Option<Failure<'a>> {
        self.data(it).into_iter().find_map(|(value, datum)| {
            let datum = datum.filter(|datum| self.admits(datum))?;
            let failure = Failure::new(format!("it is {}", datum.in_words(value)));
            Some(Failure { place: Some(value), value: datum.plain(value), ..failure })
        })
    }

    pub(super) fn judge<'a>(&self, it: Instance<'a>, cardinality: Cardinality) -> Outcome<'a> {
        let all = self.data(it);
        if all.iter().any(|(_, datum)| datum.as_ref().is_some_and(|datum| self.admits(datum))) {
            return Outcome::Met;
        }
        let Some(known): Option<Vec<_>> = all.into_iter().map(|(value, datum)| Some((value, datum?))).collect() else {
            return Outcome::Unknown;
        };
        let written = known.iter().find(|(_, datum)| *datum != Datum::Unset);
        if written.is_none() && cardinality == Cardinality::Optional {
            return Outcome::Met;
        }
        let Some((value, datum)) = written.or(known.first()) else {
            return Outcome::Failed(Failure::new(format!("an {} has no such attribute", it.entity.name)));
        };
        Outcome::Failed(Failure {
            place: Some(*value),
            value: datum.plain(*value),
            fixes: self.value.as_ref().map_or_else(Vec::new, |wanted| fixes::attribute_values(it, *value, wanted)),
            ..Failure::new(format!("it is {}", datum.in_words(*value)))
        })
    }

    pub(super) fn in_words(&self, verb: &str) -> String {
        let wanted = self.value.as_ref().map_or("set".to_owned(), Constraint::in_words);
        format!("{} {verb} {wanted}", self.name.as_name())
    }
}
