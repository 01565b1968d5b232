//! Properties, quantities, tables, and the property sets of doors and windows.

use super::patterns::*;
use crate::model::View;
use foldhash::{HashMap, HashSet};
use std::sync::Arc;

pub(super) fn rule(wanted: Wanted) -> Option<Rule> {
    Some(match wanted.name() {
        (IfcComplexProperty, "WR21") => |it| not_itself(it, HasProperties),
        (IfcComplexProperty, "WR22") | (IfcPropertySet, "UniquePropertyNames" | "WR32") => {
            |it| distinct_names(it, HasProperties)
        }
        (IfcComplexPropertyTemplate, "NoSelfReference") => |it| not_itself(it, HasPropertyTemplates),
        (IfcComplexPropertyTemplate | IfcPropertySetTemplate, "UniquePropertyNames") => {
            |it| distinct_names(it, HasPropertyTemplates)
        }
        (IfcTypeObject, "UniquePropertySetNames") => |it| distinct_names(it, HasPropertySets),
        (IfcObject, "UniquePropertySetNames") => distinct_set_names,
        (IfcPropertyDependencyRelationship, "NoSelfReference" | "WR1") => {
            |it| not_both(it, DependingProperty, DependantProperty)
        }

        (IfcPropertyBoundedValue, "SameUnitUpperLower" | "WR21") => {
            |it| same_type(it, UpperBoundValue, LowerBoundValue)
        }
        (IfcPropertyBoundedValue, "SameUnitUpperSet") => |it| same_type(it, UpperBoundValue, SetPointValue),
        (IfcPropertyBoundedValue, "SameUnitLowerSet") => |it| same_type(it, LowerBoundValue, SetPointValue),
        (IfcPropertyBoundedValue, "WR22") => |it| any_of(it, &[UpperBoundValue, LowerBoundValue]),
        (IfcPropertyEnumeratedValue, "WR21" | "WR1") => values_are_listed,
        (IfcPropertyEnumeration, "WR01") => |it| uniform(it.get(EnumerationValues), "type", exact_type),
        (IfcPropertyListValue, "WR31") => |it| uniform(it.get(ListValues), "type", exact_type),
        (IfcPropertyTableValue, "WR21" | "WR1") => |it| same_length(it, DefinedValues, DefiningValues),
        (IfcPropertyTableValue, "WR22" | "WR2") => |it| uniform(it.get(DefiningValues), "type", exact_type),
        (IfcPropertyTableValue, "WR23" | "WR3") => |it| uniform(it.get(DefinedValues), "type", exact_type),

        (IfcTable, "WR1") => rows_are_even,
        (IfcTable, "WR2") if wanted.in_2x3() => rows_are_even,
        (IfcTable, "WR2" | "WR3") => |it| {
            let second = it.get(Rows).each().filter(|row| row.get(IsHeading).boolean() == Some(true)).nth(1)?;
            fault(second, format!("a table has one heading at most; set IsHeading of {} to .F.", shown(second)))
        },

        (IfcElementQuantity, "UniqueQuantityNames") => |it| distinct_names(it, Quantities),
        (IfcPhysicalComplexQuantity, "UniqueQuantityNames") => |it| distinct_names(it, HasQuantities),
        (IfcPhysicalComplexQuantity, "NoSelfReference" | "WR21") => |it| not_itself(it, HasQuantities),
        (IfcQuantityArea, "WR21") => |it| target_enum_is(it, Unit, UnitType, "AREAUNIT"),
        (IfcQuantityArea, "WR22") => |it| at_least(it.get(AreaValue), ZERO),
        (IfcQuantityCount, "WR21") => |it| at_least(it.get(CountValue), ZERO),
        (IfcQuantityLength, "WR21") => |it| target_enum_is(it, Unit, UnitType, "LENGTHUNIT"),
        (IfcQuantityLength, "WR22") => |it| at_least(it.get(LengthValue), ZERO),
        (IfcQuantityTime, "WR21") => |it| target_enum_is(it, Unit, UnitType, "TIMEUNIT"),
        (IfcQuantityTime, "WR22") => |it| at_least(it.get(TimeValue), ZERO),
        (IfcQuantityVolume, "WR21") => |it| target_enum_is(it, Unit, UnitType, "VOLUMEUNIT"),
        (IfcQuantityVolume, "WR22") => |it| at_least(it.get(VolumeValue), ZERO),
        (IfcQuantityWeight, "WR21") => |it| target_enum_is(it, Unit, UnitType, "MASSUNIT"),
        (IfcQuantityWeight, "WR22") => |it| at_least(it.get(WeightValue), ZERO),

        // IFC4 turned these round.
        (IfcDoorLiningProperties | IfcWindowLiningProperties, "WR31") if wanted.in_2x3() => {
            |it| implies(it, LiningThickness, LiningDepth)
        }
        (IfcDoorLiningProperties | IfcWindowLiningProperties, "WR31") => |it| implies(it, LiningDepth, LiningThickness),
        (IfcDoorLiningProperties, "WR32") if wanted.in_2x3() => |it| implies(it, ThresholdThickness, ThresholdDepth),
        (IfcDoorLiningProperties, "WR32") => |it| implies(it, ThresholdDepth, ThresholdThickness),
        (IfcDoorLiningProperties, "WR33") => |it| both_or_neither(it, TransomOffset, TransomThickness),
        (IfcDoorLiningProperties, "WR34") => |it| both_or_neither(it, CasingDepth, CasingThickness),
        (IfcDoorLiningProperties, "WR35") | (IfcDoorPanelProperties, "ApplicableToType" | "WR31") => {
            |it| defines_type(it, [IfcDoorType, IfcDoorStyle])
        }
        (IfcWindowLiningProperties, "WR32") => |it| implies(it, SecondTransomOffset, FirstTransomOffset),
        (IfcWindowLiningProperties, "WR33") => |it| implies(it, SecondMullionOffset, FirstMullionOffset),
        (IfcWindowLiningProperties, "WR34") | (IfcWindowPanelProperties, "ApplicableToType") => {
            |it| defines_type(it, [IfcWindowType, IfcWindowStyle])
        }
        (IfcServiceLifeFactor, "WR31") => |it| {
            Some(
                enum_is_not(it, PredefinedType, &["USERDEFINED"])?
                    .help("the rule asks for an ObjectType, which this entity does not have"),
            )
        },
        _ => return None,
    })
}

/// Of a type's sets only IfcPropertySet counts.
fn counted_name(member: Instance) -> Option<std::borrow::Cow<str>> {
    if !member.is(IfcPropertySet) && member.is(IfcPropertySetDefinition) {
        return None;
    }
    member.get(Name).text()
}

fn clash(first: u64, second: Instance) -> Option<String> {
    Some(format!("#{first} and {second} are both named {}", quoted(&second.get(Name).text()?)))
}

/// The first instance whose name an earlier one has, with that one.
fn repeated_name<'a, T>(members: impl Iterator<Item = (T, Instance<'a>)>) -> Option<(T, String)> {
    let mut seen = HashMap::with_capacity_and_hasher(28, Default::default());
    for (tag, member) in members {
        let Some(name) = counted_name(member) else { continue };
        let first = *seen.entry(name).or_insert(member.id());
        if first != member.id() {
            return Some((tag, clash(first, member)?));
        }
    }
    None
}

fn distinct_names(it: Instance, name: AttrName) -> Verdict {
    let (value, clash) = repeated_name(it.get(name).targets())?;
    fault(value, format!("{clash}, but the names in {name} must differ; rename or remove one"))
}

fn distinct_set_names(it: Instance) -> Verdict {
    // One relationship can give very many sets to very many objects. Such lists are read once for all of them.
    let gives_many = |by: &Instance| !by.is_short() && by.get(RelatingPropertyDefinition).each().nth(16).is_some();
    let (long, short): (Vec<_>, Vec<_>) = it.known_inverse(IsDefinedBy).into_iter().partition(gives_many);
    let (relationship, clash) = repeated_name(sets_of(&short)).or_else(|| clash_with_long_lists(&long, &short))?;
    let finding = fault_of(it, format!("its property sets {clash}; merge them or rename one"))?;
    Some(finding.related(relationship, "the second one is assigned here"))
}

/// Each set with the id of its relationship.
fn sets_of<'a>(relationships: &[Instance<'a>]) -> impl Iterator<Item = (u64, Instance<'a>)> {
    relationships.iter().flat_map(|by| by.get(RelatingPropertyDefinition).instances().map(|set| (by.id(), set)))
}

#[derive(PartialEq)]
struct SetNames {
    ids: HashMap<String, u64>,
    clash: Option<(u64, String)>,
}

fn set_names(view: &View, relationships: Vec<u64>) -> Arc<SetNames> {
    let relationships = Vec::from_iter(relationships.into_iter().filter_map(|id| view.instance(id)));
    let ids =
        sets_of(&relationships).filter_map(|(_, set)| Some((counted_name(set)?.into_owned(), set.id()))).collect();
    Arc::new(SetNames { ids, clash: repeated_name(sets_of(&relationships)) })
}

fn clash_with_long_lists(long: &[Instance], short: &[Instance]) -> Option<(u64, String)> {
    let names = long.first()?.view.memoise(set_names, Vec::from_iter(long.iter().map(|by| by.id())));
    names.clash.clone().or_else(|| {
        sets_of(short).find_map(|(relationship, set)| {
            let first = *names.ids.get(&*counted_name(set)?).filter(|&&first| first != set.id())?;
            Some((relationship, clash(first, set)?))
        })
    })
}

fn same_type(it: Instance, first: AttrName, second: AttrName) -> Verdict {
    let (a, b) = (it.get(first).typed()?, it.get(second).typed()?);
    if a == b {
        return None;
    }
    fault(it.get(second), format!("{first} is an {a}, so {second} must be one too, not an {b}"))
}

/// Values are equal whatever type they are wrapped in.
fn content(value: Value) -> Option<String> {
    value.exists()?;
    if let Some(text) = value.text() {
        return Some(format!("'{text}"));
    }
    if let Some(number) = value.number() {
        return Some((number + 0.0).to_string());
    }
    if let Some(numbers) = value.numbers() {
        return Some(format!("{numbers:?}"));
    }
    Some(value.enumeration().unwrap_or(value.source()).to_owned())
}

#[derive(PartialEq)]
struct Listed {
    contents: HashSet<String>,
    choices: String,
}

fn listed(enumeration: Instance) -> Option<Arc<Listed>> {
    let values = enumeration.get(EnumerationValues).items()?;
    let contents = values.clone().map(content).collect::<Option<_>>()?;
    Some(Arc::new(Listed { contents, choices: join(values.map(shown), "or") }))
}

fn values_are_listed(it: Instance) -> Verdict {
    let enumeration = it.get(EnumerationReference).instance()?;
    let listed = enumeration.memoise_if_long(listed)?;
    let is_stray = |value: &Value| content(*value).is_some_and(|found| !listed.contents.contains(&found));
    let stray = it.get(EnumerationValues).each().find(is_stray)?;
    fault(stray, format!("{} is not in the enumeration {enumeration}; use {}", shown(stray), listed.choices))
}

fn rows_are_even(it: Instance) -> Verdict {
    uniform(it.get(Rows), "number of cells", |row| row.instance()?.memoise_if_long(|row| row.get(RowCells).len()))
}

/// Each release has one or both of the two entities.
fn defines_type(it: Instance, allowed: [TypeName; 2]) -> Verdict {
    let actual = match it.inverse(DefinesType)?.first() {
        Some(owner) if owner.is_any(&allowed) => return None,
        Some(&owner) => what_is(owner),
        None => "no type lists it".to_owned(),
    };
    let kinds = alternatives(it, &allowed);
    fault_of(it, format!("an {} belongs in HasPropertySets of an {kinds}, but {actual}", it.entity.name))
}
