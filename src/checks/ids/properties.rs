//! The property facet, which is about quantities too.

use super::constraint::Datum;
use super::specification::{Cardinality, Failure, Outcome};
use super::{Constraint, Handle, fixes};
use crate::ifc::properties::{self as sets, Property, member_list, name};
use crate::model::{Instance, Value, View};
use crate::schema::{TypeName, names::*};
use crate::text::words::{join, quoted};
use std::sync::Arc;

pub struct PropertyFacet {
    pub set: Constraint,
    pub name: Arc<Constraint>,
    pub data_type: Option<TypeName>,
    pub value: Option<Constraint>,
}

/// The values of a property that are given. `None` if one is a fault of its own.
fn data<'a>(property: Property<'a>) -> Option<Vec<(Value<'a>, Datum<'a>)>> {
    let mut data = Vec::new();
    for (slot, unit) in property.slots() {
        let is_list = property.attribute.is_none() && slot.first_byte() == Some(b'(');
        for value in if is_list { slot.items()?.collect() } else { vec![slot] } {
            let datum = Datum::of(value, property.record, unit.instance())?;
            if datum.is_given() {
                data.push((value, datum));
            }
        }
    }
    Some(data)
}

/// The properties with a matching name in the sets of one name, those of the object's type included.
struct Group<'a> {
    set: Instance<'a>,
    properties: Vec<Property<'a>>,
}

/// The properties of a set that have such a name.
fn members<'a>(set: Instance<'a>, wanted: &Arc<Constraint>) -> Vec<Property<'a>> {
    if sets::is_predefined(set) {
        return sets::members(set).into_iter().filter(|property| wanted.matches_text(&property.name())).collect();
    }
    // Many objects may share a long set.
    let argument = (set.id(), Handle(wanted.clone()));
    let ids = if set.is_short() { member_ids(set.view, argument) } else { set.view.memoise(member_ids, argument) };
    ids.into_iter().filter_map(|id| set.view.instance(id)).map(Property::of).collect()
}

fn member_ids(view: &View, (set, Handle(wanted)): (u64, Handle<Constraint>)) -> Vec<u64> {
    let all = view.instance(set).into_iter().flat_map(|set| member_list(set).instances());
    all.filter(|&member| wanted.matches_text(&name(member))).map(Instance::id).collect()
}

/// Whether a damaged record may hold a property that the object seems to lack.
fn has_damaged_sets(it: Instance) -> bool {
    let damage = |set: Instance| {
        if !set.is_well_formed() {
            return Some(());
        }
        let is_unreadable = |member: &Value| member.instance().is_none_or(|member| !member.is_well_formed());
        member_list(set).each().find(is_unreadable).map(drop)
    };
    let is_doubtful = [IfcRelDefinesByProperties, IfcRelDefinesByType].iter().any(|&link| it.has_doubtful_users(link));
    is_doubtful || sets::sets(it).any(|(set, _)| set.memoise_if_long(damage).is_some())
}

impl PropertyFacet {
    /// A property's values for a report, each with its type if that is not the one asked for.
    pub(super) fn plain_values(&self, property: Property) -> String {
        let plain = |(value, datum): (Value, Datum)| match (self.data_type, value.ty().and_then(|ty| ty.name())) {
            (Some(wanted), Some(own)) if own != wanted => format!("{} (an {own})", datum.plain(value)),
            _ => datum.plain(value),
        };
        Vec::from_iter(data(property).into_iter().flatten().map(plain)).join("; ")
    }

    fn groups<'a>(&self, it: Instance<'a>) -> Vec<Group<'a>> {
        let mut groups: Vec<Group> = Vec::new();
        let all = sets::sets(it).map(|(set, _)| set);
        for set in all.filter(|&set| self.set.matches_text(&name(set))) {
            let mut properties = members(set, &self.name);
            match groups.iter_mut().find(|group| name(group.set) == name(set)) {
                Some(group) => {
                    // The object's own property overrides that of its type.
                    properties.retain(|new| group.properties.iter().all(|known| known.name() != new.name()));
                    group.properties.extend(properties);
                }
                None => groups.push(Group { set, properties }),
            }
        }
        groups
    }

    /// The value that is wrong, and what is wrong with it. A property without any value is not wrong, but missing.
    fn wrong_value<'a>(&self, property: Property<'a>) -> Option<(Value<'a>, String)> {
        let mut data = data(property)?;
        let first = data.first()?.0;
        if let Some(wanted) = self.data_type {
            let type_of = |value: Value| value.ty().and_then(|ty| ty.name());
            data.retain(|&(value, _)| type_of(value) == Some(wanted));
            if data.is_empty() {
                return Some((first, format!("it is an {}", type_of(first)?)));
            }
        }
        let wanted = self.value.as_ref()?;
        if !wanted.is_range() {
            let is_met = data.iter().any(|(_, datum)| wanted.matches(datum));
            let found = || join(data.iter().map(|(value, datum)| datum.in_words(*value)), "and");
            return (!is_met).then(|| (data[0].0, format!("it is {}", found())));
        }
        if let Some((value, datum)) = data.iter().find(|(_, datum)| !wanted.matches(datum)) {
            return Some((*value, format!("it is {}", datum.in_words(*value))));
        }
        // A range that is open at one end goes beyond any bound there.
        let ends = [(&wanted.lower, LowerBoundValue), (&wanted.upper, UpperBoundValue)];
        let is_open = |name| property.record.is(IfcPropertyBoundedValue) && property.record.get(name).is_unset();
        let (_, end) = ends.into_iter().find(|&(bound, name)| bound.is_some() && is_open(name))?;
        Some((property.record.get(end), format!("it has no {end}")))
    }

    /// What is wrong with a property record, if it is one that this facet judges.
    pub(super) fn fault<'a>(&self, record: Instance<'a>, cardinality: Cardinality) -> Option<(Value<'a>, String)> {
        let property = Property::of(record);
        if cardinality == Cardinality::Required && data(property)?.is_empty() {
            return Some((property.slots().first()?.0, "it has no value".to_owned()));
        }
        self.wrong_value(property)
    }

    /// The properties of a group that count: those with a value, or if none has one, all.
    fn telling<'a>(group: &Group<'a>) -> Vec<Property<'a>> {
        let has_value = |property: &Property| data(*property).is_none_or(|data| !data.is_empty());
        let given = Vec::from_iter(group.properties.iter().copied().filter(has_value));
        if given.is_empty() { group.properties.clone() } else { given }
    }

    /// The records through whose values the object fails.
    pub(super) fn wrong_properties<'a>(&self, it: Instance<'a>, cardinality: Cardinality) -> Vec<Instance<'a>> {
        let all = self.groups(it).iter().flat_map(PropertyFacet::telling).collect::<Vec<_>>();
        let records = all.into_iter().filter(|property| property.attribute.is_none()).map(|property| property.record);
        records.filter(|&record| self.fault(record, cardinality).is_some()).collect()
    }

    /// The objects, types and their occurrences that have a property in any set, sorted by id. `None` if none of
    /// those sets has a matching name.
    pub(super) fn objects_with<'a>(&self, property: Instance<'a>) -> Option<Vec<Instance<'a>>> {
        let listing = Vec::from_iter(property.user_ids().filter_map(|id| property.view.instance(id)));
        listing.iter().find(|&&set| self.set.matches_text(&name(set)))?;
        let mut objects = Vec::new();
        for set in listing {
            for owner in sets::owners(set) {
                objects.push(owner);
                objects.extend(sets::occurrences(owner));
            }
        }
        objects.sort_by_key(|object| object.id());
        objects.dedup();
        Some(objects)
    }

    /// One property with such a value is enough, whatever other sets and properties the names match.
    pub(super) fn matching<'a>(&self, it: Instance<'a>) -> Option<Failure<'a>> {
        self.groups(it).into_iter().flat_map(|group| group.properties).find_map(|property| {
            let (value, datum) = data(property)?.into_iter().next()?;
            if self.wrong_value(property).is_some() {
                return None;
            }
            let failure = Failure::new(format!("it is {} for {it}", datum.in_words(value)));
            Some(Failure {
                related: Some((property.record.id(), "the property")),
                value: self.plain_values(property),
                ..failure
            })
        })
    }

    /// Where no value is named, the property must not be there at all, not even empty.
    pub(super) fn forbidden<'a>(&self, it: Instance<'a>) -> Option<Failure<'a>> {
        let found = self.matching(it);
        if found.is_some() || self.value.is_some() {
            return found;
        }
        // An unset attribute of a predefined set is how such a set lacks a property.
        let mut records =
            self.groups(it).into_iter().flat_map(|group| group.properties).filter(|it| it.attribute.is_none());
        let empty = records.find(|&property| data(property).is_some_and(|data| data.is_empty()))?;
        let failure = Failure::new(format!("{it} has it, though without a plain value"));
        Some(Failure { related: Some((empty.record.id(), "the property")), ..failure })
    }

    pub(super) fn judge<'a>(&self, it: Instance<'a>, cardinality: Cardinality) -> Outcome<'a> {
        let (groups, is_required) = (self.groups(it), cardinality == Cardinality::Required);
        let missing = |found: String, set: Option<Instance>| {
            if has_damaged_sets(it) {
                return Outcome::Unknown;
            }
            let related = set.map(|set| (set.id(), "the set"));
            Outcome::Failed(Failure { related, fixes: fixes::add_property(self, it), ..Failure::new(found) })
        };
        if groups.is_empty() && is_required {
            return missing(format!("{it} lacks this property"), None);
        }
        let mut outcome = Outcome::Met;
        for group in &groups {
            if group.properties.is_empty() && is_required {
                return missing(format!("the set {} of {it} lacks it", quoted(&name(group.set))), Some(group.set));
            }
            for property in PropertyFacet::telling(group) {
                let Some(data) = data(property) else { return Outcome::Unknown };
                if property.attribute.is_none() && self.fault(property.record, cardinality).is_some() {
                    outcome = Outcome::FailedElsewhere;
                    continue;
                }
                let problem = match self.wrong_value(property) {
                    Some((_, problem)) => problem,
                    None if data.is_empty() && is_required => format!("{} gives no plain value", property.record),
                    None => continue,
                };
                let related = Some((property.record.id(), "the property"));
                return Outcome::Failed(Failure {
                    related,
                    value: self.plain_values(property),
                    ..Failure::new(problem)
                });
            }
        }
        outcome
    }

    pub(super) fn in_words(&self, verb: &str) -> String {
        let path = format!("{}.{}", self.set.as_name(), self.name.as_name());
        match (&self.value, self.data_type) {
            // Most values are labels, and there the type goes without saying.
            (Some(value), None | Some(IfcLabel)) => format!("{path} {verb} {}", value.in_words()),
            (Some(value), Some(data_type)) => format!("{path} {verb} {} as an {data_type}", value.in_words()),
            (None, Some(data_type)) => format!("{path} {verb} an {data_type}"),
            (None, None) => path,
        }
    }
}
