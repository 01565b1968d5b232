//! The entities of IFC2X3 whose attributes are properties in later releases.

use crate::edits::migration::{Converter, Row, derived_global_id, table, without_comments};
use crate::edits::rewrite;
use crate::ifc::properties;
use crate::model::Instance;
use crate::schema::{Attribute, Type, TypeName, names::*};
use crate::syntax::strings;
use foldhash::HashMap;

/// Makes a property of each of these attributes. Those of a supertype may belong in another set.
pub fn gather_properties(converter: &mut Converter, row: &mut Row, attributes: &[&'static Attribute]) {
    if row.get(ProfileDefinition) == "$" {
        return row.set_aside(format!("it names no profile, which {} requires", row.to.name));
    }
    let own_name = row.old.entity.name.as_str().trim_start_matches("Ifc");
    let mut sets: Vec<(&str, Vec<u64>)> = Vec::new();
    for attribute in attributes {
        let Some(property) = write_property(converter, row, attribute) else {
            row.lose_attribute(attribute.name);
            continue;
        };
        let name = table::standard_set(attribute.owner).unwrap_or(own_name);
        match sets.iter_mut().find(|set| set.0 == name) {
            Some(set) => set.1.push(property),
            None => sets.push((name, vec![property])),
        }
    }
    let Some((name, members)) = sets.pop() else {
        return row.set_aside(format!("it has no value for a property, and {} has no empty sets", row.to.name));
    };
    let list = if row.entity.name == IfcPropertySet { HasProperties } else { Properties };
    for (name, members) in sets {
        converter.write_like(row, &[(Name, &strings::quote(name)), (list, &rewrite::list(members))]);
    }
    row.set(list, rewrite::list(members));
    if row.get(Name) == "$" {
        row.set(Name, strings::quote(name));
    } else {
        row.note(format!("this was an {}", row.old.entity.name));
    }
}

fn write_property(converter: &mut Converter, row: &Row, attribute: &Attribute) -> Option<u64> {
    let (to, value) = (converter.to, row.old.get(attribute.name));
    if value.exists() != Some(true) || value.enumeration() == Some("NOTDEFINED") {
        return None;
    }
    let (name, text) = (strings::quote(table::property_name(attribute.name)), without_comments(value.source()));
    if let Some(target) = value.instance() {
        let reference = to.entity(IfcPropertyReferenceValue)?.attribute(PropertyReference)?;
        if !to.fits(target.entity.name, reference.ty.get()) {
            return None;
        }
        return Some(converter.writer.record(IfcPropertyReferenceValue, &[(Name, &name), (PropertyReference, &text)]));
    }
    let Type::Select { types: measures, .. } = to.named_type(IfcValue)? else { return None };
    let typed = |name: TypeName, text: &str| format!("{}({text})", name.keyword());
    let nominal = match (value.typed(), attribute.ty.get()) {
        (Some(IfcCountMeasure), _) if to.is_ifc4x3() && value.number()?.fract() == 0.0 => {
            typed(IfcCountMeasure, &value.number()?.to_string())
        }
        (Some(IfcCountMeasure), _) if to.is_ifc4x3() => return None,
        (Some(name), _) if measures.contains(&name) => text.into_owned(),
        (None, Type::Defined { name, .. }) if measures.contains(name) => typed(*name, &text),
        (None, Type::Enumeration { .. }) => typed(IfcLabel, &strings::quote(value.enumeration()?)),
        (None, Type::Boolean) => typed(IfcBoolean, &text),
        (None, Type::Integer) => typed(IfcInteger, &text),
        _ => return None,
    };
    Some(converter.writer.record(IfcPropertySingleValue, &[(Name, &name), (NominalValue, &nominal)]))
}

/// The name is the profile's own, as a rule.
pub(super) fn profile_name(_: &mut Converter, row: &mut Row) {
    if row.old.get(ProfileName).text() != row.old.get(ProfileDefinition).get(ProfileName).text() {
        row.lose_attribute(ProfileName);
    }
}

/// An object is associated with the profile, which has the properties.
pub(super) fn associated_profile(_: &mut Converter, row: &mut Row) {
    match row.old.get(RelatingProfileProperties).get(ProfileDefinition).instance() {
        Some(profile) => row.set(RelatingProfileDef, profile.to_string()),
        None => row.set_aside(format!("its properties name no profile, which {} requires", row.to.name)),
    }
}

/// The objects get a set of their own, with the overriding properties in the place of those of the same name.
pub(super) fn overrides(converter: &mut Converter, row: &mut Row) {
    let Some(set) = row.old.get(RelatingPropertyDefinition).instance().filter(|set| set.is(IfcPropertySet)) else {
        return row.lose_attribute(OverridingProperties);
    };
    let overriding = Vec::from_iter(row.old.get(OverridingProperties).instances());
    if Some(overriding.len()) != row.old.get(OverridingProperties).len() {
        return row.lose_attribute(OverridingProperties);
    }
    let by_name = HashMap::from_iter(overriding.iter().map(|&property| (properties::name(property), property)));
    let kept =
        set.get(HasProperties).instances().filter(|&property| !by_name.contains_key(&properties::name(property)));
    let members = rewrite::list(kept.chain(overriding.iter().copied()).map(Instance::id));
    let global_id = derived_global_id(row.old, "overridden set");
    let mut values = vec![(GlobalId, &*global_id), (HasProperties, &members)];
    values.extend([OwnerHistory, Name, Description].map(|name| (name, set.get(name).source())));
    let own = converter.writer.record(IfcPropertySet, &values);
    row.set(RelatingPropertyDefinition, format!("#{own}"));
    row.note(format!("#{own} is a new set that has the properties of {set} as they were overridden"));
}
