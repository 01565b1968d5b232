//! The types, property sets and quantities of objects.

mod held;

pub use held::{HOLDERS_OF_VALUES, Held, Property, descent, find, in_force, is_predefined, member, members};
pub use held::{own_sets_named, set_name, sets};

use super::register::through;
use crate::model::{Instance, Model, Value};
use crate::schema::{StandardProperty, StandardSet, TypeName, names::*};
use std::borrow::Cow;

/// The type object of an occurrence.
pub fn type_of(object: Instance) -> Option<Instance> {
    if object.has_many_users() {
        return object.view.instance(object.memoise(|it| Some(search_type(it)?.id()))?);
    }
    search_type(object)
}

fn search_type(object: Instance) -> Option<Instance> {
    object.users(IfcRelDefinesByType, RelatedObjects).first()?.get(RelatingType).instance()
}

pub fn occurrences<'a>(object_type: Instance<'a>) -> impl Iterator<Item = Instance<'a>> {
    through(object_type, IfcRelDefinesByType, RelatingType, RelatedObjects)
}

/// The sets that an object, type, material or profile has itself.
pub fn own_sets(object: Instance) -> Vec<Instance> {
    if !object.is(IfcObjectDefinition) {
        let of_material = object.users(IfcMaterialProperties, Material);
        return [of_material, object.users(IfcProfileProperties, ProfileDefinition)].concat();
    }
    let links = object.users(IfcRelDefinesByProperties, RelatedObjects);
    let assigned = links.into_iter().flat_map(|link| link.get(RelatingPropertyDefinition).instances());
    object.get(HasPropertySets).instances().chain(assigned).collect()
}

/// The objects, types, material or profile that have a set themselves. One may come twice.
pub fn owners<'a>(set: Instance<'a>) -> impl Iterator<Item = Instance<'a>> {
    let objects = through(set, IfcRelDefinesByProperties, RelatingPropertyDefinition, RelatedObjects);
    set.each_user(IfcTypeObject, HasPropertySets)
        .chain(objects)
        .chain(set.get_any(&[Material, ProfileDefinition]).instance())
}

/// The list of properties or quantities in a set or in a complex property.
pub fn member_list(set: Instance) -> Value {
    set.get_any(&[HasProperties, Quantities, HasQuantities, Properties, ExtendedProperties])
}

pub fn is_complex(it: Instance) -> bool {
    it.is_any(&[IfcComplexProperty, IfcPhysicalComplexQuantity])
}

pub fn is_member(it: Instance) -> bool {
    it.is_any(&[IfcProperty, IfcPhysicalQuantity])
}

pub fn name<'a>(it: Instance<'a>) -> Cow<'a, str> {
    it.get(Name).text().unwrap_or_default()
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

/// The unit that a property or quantity names for that value.
pub fn unit(property: Instance) -> Value {
    if property.is(IfcPropertyEnumeratedValue) {
        property.get(EnumerationReference).get(Unit)
    } else {
        property.get(Unit)
    }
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

/// The attribute in which an object or type names a USERDEFINED kind.
pub fn own_kind(it: Instance) -> Value {
    it.get_any(&[ObjectType, ElementType, ProcessType, ResourceType])
}

/// The predefined type as IDS reads it: the name of a user-defined one, and the word of the enumeration. Those of the
/// object's type count, unless it gives none.
pub fn predefined_types<'a>(it: Instance<'a>) -> Vec<Cow<'a, str>> {
    let own = |holder: Instance<'a>| {
        let word = holder.get(PredefinedType).enumeration();
        let name = if matches!(word, None | Some("USERDEFINED")) { own_kind(holder).text() } else { None };
        Vec::from_iter(name.into_iter().chain(word.map(Cow::from)))
    };
    let inherited = type_of(it).map(own).unwrap_or_default();
    if inherited.is_empty() || inherited == ["NOTDEFINED"] { own(it) } else { inherited }
}

/// The words for an object's kind: the predefined types of itself and of its type, and the names of user-defined ones.
pub fn kinds<'a>(object: Instance<'a>) -> impl Iterator<Item = Cow<'a, str>> {
    let holders = [Some(object), type_of(object)].into_iter().flatten();
    holders.flat_map(|it| [it.get(PredefinedType).enumeration().map(Cow::from), own_kind(it).text()]).flatten()
}

/// The predefined types that a set asks of this object's entity; `None` among them stands for any. A set for
/// occurrences is also one for their types, and in IFC2X3 one for a type is also one for its occurrences.
pub fn wanted_kinds(set: &StandardSet, object: Instance) -> Vec<Option<&'static str>> {
    let fits = |entity| {
        if object.is(entity) {
            return true;
        }
        if object.is(IfcTypeObject) {
            return occurrence_entity(object).is_some_and(|occurrence| object.schema().is_a(occurrence, entity));
        }
        object.schema().is_ifc2x3() && type_of(object).is_some_and(|object_type| object_type.is(entity))
    };
    set.applies_to.iter().filter(|(entity, _)| fits(*entity)).map(|&(_, kind)| kind).collect()
}

/// IfcWall for an IfcWallType. IFC2X3 has types whose occurrences are of a more general entity.
pub fn occurrence_entity(object_type: Instance) -> Option<TypeName> {
    let schema = object_type.schema();
    schema.lineage(object_type.entity.name).find_map(|entity| {
        let name = entity.name.as_str();
        let occurrence = TypeName::parse(name.strip_suffix("Type").or(name.strip_suffix("Style"))?)?;
        schema.entity(occurrence).map(|found| found.name)
    })
}

/// Whether the standard means a set for this object.
pub fn applies(set: &StandardSet, object: Instance) -> bool {
    let has_kind = |wanted: &str| kinds(object).any(|kind| kind.eq_ignore_ascii_case(wanted));
    let is_barred = set.is_for_occurrences && object.is(IfcTypeObject);
    !is_barred && wanted_kinds(set, object).into_iter().any(|kind| kind.is_none_or(has_kind))
}

/// In IFC2X3 a general object such as a flow terminal has a special type.
pub fn can_type(object_type: Instance, object: Instance) -> bool {
    let schema = object.schema();
    let Some(occurrence) = occurrence_entity(object_type) else { return schema.is_ifc2x3() };
    let own_type = TypeName::parse(&format!("{}Type", object.entity.name)).and_then(|name| schema.entity(name));
    let is_too_general = !schema.is_ifc2x3() && own_type.is_some_and(|own| !object_type.is(own.name));
    let is_style = object_type.is_any(&[IfcDoorStyle, IfcWindowStyle]);
    (object.is(occurrence) || schema.is_a(occurrence, object.entity.name)) && (!is_too_general || is_style)
}
