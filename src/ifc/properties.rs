//! The types, property sets and quantities of objects.

use super::register::through;
use crate::model::{Instance, Model, Value};
use crate::schema::{StandardProperty, StandardSet, TypeName, names::*};
use std::borrow::Cow;

/// The type object of an occurrence.
pub fn type_of(object: Instance) -> Option<Instance> {
    object.users(IfcRelDefinesByType, RelatedObjects).first()?.get(RelatingType).instance()
}

pub fn occurrences<'a>(object_type: Instance<'a>) -> impl Iterator<Item = Instance<'a>> {
    through(object_type, IfcRelDefinesByType, RelatingType, RelatedObjects)
}

/// The sets that an object or type has itself.
pub fn own_sets(object: Instance) -> Vec<Instance> {
    let links = object.users(IfcRelDefinesByProperties, RelatedObjects);
    let assigned = links.into_iter().flat_map(|link| link.get(RelatingPropertyDefinition).instances());
    object.get(HasPropertySets).instances().chain(assigned).collect()
}

/// The objects and types that have a set themselves. One may come twice.
pub fn owners<'a>(set: Instance<'a>) -> impl Iterator<Item = Instance<'a>> {
    let objects = through(set, IfcRelDefinesByProperties, RelatingPropertyDefinition, RelatedObjects);
    set.each_user(IfcTypeObject, HasPropertySets).chain(objects)
}

/// The list of properties or quantities in a set or in a complex property.
pub fn member_list(set: Instance) -> Value {
    set.get_any(&[HasProperties, Quantities, HasQuantities, Properties, ExtendedProperties])
}

pub fn is_member(it: Instance) -> bool {
    it.is_any(&[IfcProperty, IfcPhysicalQuantity])
}

pub fn name<'a>(it: Instance<'a>) -> Cow<'a, str> {
    it.get(Name).text().unwrap_or_default()
}

pub fn member<'a>(set: Instance<'a>, wanted: &str) -> Option<Instance<'a>> {
    member_list(set).instances().find(|&member| name(member) == wanted)
}

/// The property that a type passes on to an occurrence.
pub fn inherited<'a>(object: Instance<'a>, set_name: &str, property_name: &str) -> Option<Instance<'a>> {
    let sets = own_sets(type_of(object)?).into_iter().filter(|&set| name(set) == set_name);
    sets.filter_map(|set| member(set, property_name)).next()
}

/// The value or list of values that a property or quantity holds. A range or table has none.
pub fn value(property: Instance) -> Value {
    property.get_any(&[
        NominalValue,
        EnumerationValues,
        ListValues,
        PropertyReference,
        LengthValue,
        AreaValue,
        VolumeValue,
        CountValue,
        WeightValue,
        TimeValue,
        NumberValue,
    ])
}

/// The first few sets that list a property, which may be half written.
pub fn sets_listing<'a>(model: &Model, view: &'a crate::model::View<'a>, property: u64) -> Vec<Instance<'a>> {
    const FEW: usize = 8;
    let users = model.users(property, FEW).into_iter().filter_map(|place| view.at(place));
    users.filter(|user| user.is_any(&[IfcPropertySet, IfcElementQuantity])).collect()
}

pub fn standard_set(set: Instance) -> Option<&'static StandardSet> {
    set.schema().standard_set(&name(set))
}

/// What the standard says of a property that stands in one of its sets.
pub fn standard_property(sets: &[Instance], name: &str) -> Option<(&'static StandardSet, &'static StandardProperty)> {
    sets.iter().filter_map(|&set| standard_set(set)).find_map(|set| Some((set, set.property(name)?)))
}

/// Whether the standard means a set for this object. A set for occurrences is also one for their types.
pub fn applies(set: &StandardSet, object: Instance) -> bool {
    let schema = object.schema();
    let name = object.entity.name.as_str();
    let occurrence = name.strip_suffix("Type").or(name.strip_suffix("Style")).and_then(TypeName::parse);
    let has_kind = |wanted: &str| {
        let kinds = [Some(object), type_of(object)].into_iter().flatten();
        kinds.filter_map(|it| it.get(PredefinedType).enumeration()).any(|kind| kind == wanted)
    };
    set.applies_to.iter().any(|&(entity, kind)| {
        let fits = object.is(entity) || occurrence.is_some_and(|occurrence| schema.is_a(occurrence, entity));
        fits && kind.is_none_or(has_kind)
    })
}
