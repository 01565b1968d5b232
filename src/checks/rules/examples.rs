//! The failing and the passing model of each rule, from `cases.txt`. `explain` shows them, and the tests run them.

use crate::checks::RuleName;
use crate::checks::notation::{Example, Filling};
use crate::schema::{SCHEMAS, Schema, TypeName, names::*};

const CASES: &str = include_str!("cases.txt");

pub(super) fn lines() -> impl Iterator<Item = &'static str> {
    CASES.lines().filter(|line| !line.is_empty() && !line.starts_with("//"))
}

pub(super) fn example(schema: &'static Schema, records: &str, filling: Filling) -> Option<Example> {
    Example::new(schema, records, CASES, filling)
}

/// An example in the newest release that has the rule.
pub fn example_of(rule: RuleName, filling: Filling) -> Option<Example> {
    let has_rule = |schema: &&Schema| rule.is_in(schema);
    SCHEMAS.iter().rev().filter(has_rule).find_map(|schema| {
        let listed = cases_of(schema, rule).into_iter().map(|(_, records)| records);
        listed.chain(family_case(schema, rule)).find_map(|records| example(schema, &records, filling))
    })
}

/// The lines of `cases.txt` for a rule, with their records.
pub(super) fn cases_of(schema: &Schema, rule: RuleName) -> Vec<(&'static str, String)> {
    let applies = |line: &&str| {
        let head: Vec<&str> = line.split(" : ").next().unwrap().split(' ').collect();
        let has = |list: &str, word: &str| list.split(',').any(|item| item == word);
        has(head[0], rule.owner.map_or("global", |owner| &owner.as_str()[3..]))
            && has(head[1], rule.label)
            && head.get(2).is_none_or(|release| {
                release.strip_prefix('!').map_or(*release == schema.name, |other| other != schema.name)
            })
    };
    lines().filter(applies).map(|line| (line, own(schema, rule, line.split_once(" : ").unwrap().1))).collect()
}

/// Puts the rule's own entity in the place of `*`.
fn own(schema: &Schema, rule: RuleName, records: &str) -> String {
    let concrete = rule.owner.and_then(|owner| schema.family(owner).iter().find(|entity| !entity.is_abstract));
    concrete.map_or(records.to_owned(), |entity| records.replacen('*', &entity.name.as_str()[3..], 1))
}

/// The case of a rule that belongs to a family.
pub(super) fn family_case(schema: &Schema, rule: RuleName) -> Option<String> {
    let (entity, label) = (schema.entity(rule.owner?)?, rule.label);
    let has_user_defined =
        entity.attribute(PredefinedType).is_some_and(|attribute| attribute.ty.get().values().contains(&"USERDEFINED"));
    let is_numbered =
        schema.is_ifc2x3() && (schema.is_a(entity.name, IfcElementType) || schema.is_a(entity.name, IfcElement));
    let records = match label {
        "CorrectTypeAssigned" | "CorrectStyleAssigned" => {
            let own_type = &schema.family(TypeName::parse(&format!("{}Type", entity.name))?)[0];
            format!(
                "*; RelDefinesByType RelatedObjects=(#1) RelatingType=#3; <TypeObject|{}>",
                &own_type.name.as_str()[3..]
            )
        }
        _ if has_user_defined && (is_numbered || label.ends_with("Type")) => {
            "* PredefinedType=.USERDEFINED. <|ObjectType='a' ElementType='a' ProcessType='a' ResourceType='a'>"
                .to_owned()
        }
        _ => return None,
    };
    Some(own(schema, rule, &records))
}
