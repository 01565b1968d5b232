//! Holds every rule of every release to a failing and a passing model. `cases.txt` explains its notation.

use super::{NEVER_FALSE, Wanted, find, global, types};
use crate::checks::RuleName;
use crate::schema::{Entity, SCHEMAS, Schema, Type, TypeName, names::*};
use crate::testing;
use std::collections::BTreeSet;

const CASES: &str = include_str!("cases.txt");

fn lines() -> impl Iterator<Item = &'static str> {
    CASES.lines().filter(|line| !line.is_empty() && !line.starts_with("//"))
}

/// The shared instances, which get the ids from #100 up.
fn fixtures() -> impl Iterator<Item = (usize, (&'static str, &'static str))> {
    (100..).zip(lines().filter(|line| line.starts_with('&')).map(|line| line.split_once(' ').unwrap()))
}

/// A record from `Entity Name=value ...`, unless the release lacks the entity.
fn record(schema: &Schema, id: usize, text: &str) -> Option<String> {
    let mut words = text.split_whitespace();
    let name = words.next().unwrap();
    let entity = schema.entity(TypeName::parse(&format!("Ifc{name}")).unwrap_or_else(|| panic!("no entity {name}")))?;
    let given: Vec<_> = words.map(|word| word.split_once('=').unwrap()).collect();
    let value = |attribute: &crate::schema::Attribute| match given.iter().find(|pair| pair.0 == attribute.name.as_str())
    {
        _ if attribute.derived => "*".to_owned(),
        found => found.map_or("$".to_owned(), |pair| pair.1.replace('~', " ")),
    };
    Some(format!(
        "#{id}={}({});\n",
        entity.name.keyword(),
        entity.attributes.iter().map(value).collect::<Vec<_>>().join(",")
    ))
}

/// The failing (0) or passing (1) side of a case.
fn model(schema: &Schema, records: &str, side: usize) -> Option<String> {
    let choose = |(index, part): (usize, &'_ str)| {
        if index % 2 == 0 { part.to_owned() } else { part.split('|').nth(side).unwrap().to_owned() }
    };
    let records: String = records.split(['<', '>']).enumerate().map(choose).collect();
    let mut text: String =
        (1..).zip(records.split(';')).map(|(id, text)| record(schema, id, text)).collect::<Option<_>>()?;
    for (id, (name, definition)) in fixtures().collect::<Vec<_>>().into_iter().rev() {
        if text.contains(name) {
            text = text.replace(name, &format!("#{id}")) + &record(schema, id, definition)?;
        }
    }
    Some(testing::file(schema.name, &text))
}

#[track_caller]
fn run(schema: &Schema, rule: RuleName, records: &str) -> Option<()> {
    for (side, text) in [model(schema, records, 0)?, model(schema, records, 1)?].iter().enumerate() {
        let found = testing::findings(text);
        let mistakes = [
            "syntax-error",
            "wrong-type",
            "invalid-enum",
            "unresolved-reference",
            "aggregate-bounds",
            "integer-for-real",
        ];
        let mistake = found.iter().find(|found| mistakes.contains(&found.finding.code.name));
        assert!(mistake.is_none(), "{rule} in {}: {:?}\n{text}", schema.name, mistake.unwrap().finding.message);
        let violation = found.iter().find(|found| found.finding.rule == Some(rule));
        assert_eq!(violation.is_some(), side == 0, "{rule} in {}\n{text}", schema.name);
        assert!(
            violation.is_none_or(
                |found| found.finding.message.ends_with(&format!("({rule})")) && found.finding.span.len() > 0
            )
        );
    }
    Some(())
}

fn labels(schema: &Schema, owner: TypeName) -> &'static [&'static str] {
    match (schema.entity(owner), schema.named_type(owner)) {
        (Some(entity), _) => entity.rules,
        (_, Some(Type::Defined { rules, .. })) => rules,
        _ => &[],
    }
}

fn all_rules(schema: &'static Schema) -> impl Iterator<Item = RuleName> {
    let owned = TypeName::all()
        .flat_map(|owner| labels(schema, owner).iter().map(move |&label| RuleName { owner: Some(owner), label }));
    let can_fail = owned.filter(|rule| !NEVER_FALSE.iter().any(|never| never.0 == rule.to_string()));
    can_fail.chain(schema.global_rules.iter().map(|&label| RuleName { owner: None, label }))
}

/// The case of a rule that belongs to a family.
fn family_case(schema: &Schema, entity: &Entity, label: &str) -> Option<String> {
    let has_user_defined =
        entity.attribute(PredefinedType).is_some_and(|attribute| attribute.ty.get().values().contains(&"USERDEFINED"));
    let is_numbered =
        schema.is_ifc2x3() && (schema.is_a(entity.name, IfcElementType) || schema.is_a(entity.name, IfcElement));
    Some(match label {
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
    })
}

#[test]
fn every_rule_has_an_implementation() {
    for schema in SCHEMAS {
        for rule in all_rules(schema) {
            let is_implemented = match rule.owner {
                Some(owner) if schema.entity(owner).is_some() => {
                    find(Wanted { schema, owner, label: rule.label }).is_some()
                }
                Some(owner) => types::rule(owner, rule.label).is_some(),
                None => [global::SINGLE_PROJECT, global::SAME_WCS].contains(&rule.label),
            };
            assert!(is_implemented, "{rule} in {}", schema.name);
        }
    }
    assert!(NEVER_FALSE.iter().all(|never| RuleName::parse(never.0).is_some()));
}

#[test]
fn every_rule_fails_and_passes() {
    let mut used = BTreeSet::new();
    for schema in SCHEMAS {
        let mut untested = Vec::new();
        for rule in all_rules(schema) {
            let entity = rule.owner.and_then(|owner| schema.entity(owner));
            let concrete =
                entity.and_then(|entity| schema.family(entity.name).iter().find(|entity| !entity.is_abstract));
            let own = |records: &str| {
                concrete.map_or(records.to_owned(), |entity| records.replacen('*', &entity.name.as_str()[3..], 1))
            };
            let applies = |line: &&str| {
                let head: Vec<&str> = line.split(" : ").next().unwrap().split(' ').collect();
                let has = |list: &str, word: &str| list.split(',').any(|item| item == word);
                has(head[0], rule.owner.map_or("global", |owner| &owner.as_str()[3..]))
                    && has(head[1], rule.label)
                    && head.get(2).is_none_or(|release| {
                        release.strip_prefix('!').map_or(*release == schema.name, |other| other != schema.name)
                    })
            };
            let ran: Vec<&str> = lines()
                .filter(applies)
                .filter(|line| run(schema, rule, &own(line.split_once(" : ").unwrap().1)).is_some())
                .collect();
            let of_family = || run(schema, rule, &own(&family_case(schema, entity?, rule.label)?));
            untested.extend((ran.is_empty() && of_family().is_none()).then(|| rule.to_string()));
            used.extend(ran);
        }
        assert_eq!(untested, [""; 0], "{}", schema.name);
    }
    assert_eq!(Vec::from_iter(lines().filter(|line| !line.starts_with('&') && !used.contains(line))), [""; 0]);
}

#[test]
fn faulty_values_and_cycles_cause_no_violation() {
    let records = "#1=IFCPOLYLINE((#2,#3,#404));#2=IFCCARTESIANPOINT((0.,0.,0.,0.));#3=IFCCARTESIANPOINT((0.,0.));
        #4=IFCTRIMMEDCURVE(#5,$,$,$,$);#5=IFCOFFSETCURVE3D(#5,1.,.F.,#3);#6=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#7);
        #7=IFCCOMPOSITECURVEONSURFACE((#8),.F.);#8=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#7);
        #9=IFCWALL($,$,$,$,12,$,$,$,.USERDEFINED.);#10=IFCAXIS2PLACEMENT3D(#3,#404,$,$);";
    let rules: Vec<_> =
        testing::findings(&testing::file("IFC4", records)).iter().filter_map(|found| found.finding.rule).collect();
    assert_eq!(rules, []);
}

#[test]
fn the_message_names_the_cure_and_sits_on_the_attribute() {
    testing::check(
        "IFC4",
        "#1=IFCWALL('0aaaaaaaaaaaaaaaaaaaaa',$,$,$,$,$,$,$,.USERDEFINED.);
                                                   ^ where-rule: PredefinedType is USERDEFINED, so ObjectType must name the kind of wall (IfcWall.CorrectPredefinedType)
         #2=IFCCIRCLEHOLLOWPROFILEDEF(.AREA.,$,$,0.1,0.2);
                                                     ^^^ where-rule: WallThickness is 0.2, but must be less than Radius (0.1)",
    );
}
