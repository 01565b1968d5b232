//! Holds every rule of every release to a failing and a passing model. `cases.txt` explains its notation.

use super::examples::{cases_of, example, family_case, lines};
use super::{NEVER_FALSE, Wanted, find, global, types};
use crate::checks::RuleName;
use crate::checks::notation::Filling;
use crate::checks::testing;
use crate::schema::{SCHEMAS, Schema, Type, TypeName};
use std::collections::{BTreeMap, BTreeSet};

#[track_caller]
fn run(schema: &'static Schema, rule: RuleName, records: &str) -> Option<()> {
    let tester = testing::only(&[&super::WHERE_RULES]);
    for (side, text) in example(schema, records, Filling::Unset)?.files().iter().enumerate() {
        let found = tester.findings(text);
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

/// The failing and the passing model of each line of `cases.txt`, in the first release that it applies to.
pub fn example_models() -> Vec<[String; 2]> {
    let mut models = BTreeMap::new();
    for schema in SCHEMAS {
        for (line, records) in all_rules(schema).flat_map(|rule| cases_of(schema, rule)) {
            if !models.contains_key(line)
                && let Some(example) = example(schema, &records, Filling::Unset)
            {
                models.insert(line, example.files());
            }
        }
    }
    models.into_values().collect()
}

#[test]
fn every_rule_fails_and_passes() {
    let mut used = BTreeSet::new();
    for schema in SCHEMAS {
        let mut untested = Vec::new();
        for rule in all_rules(schema) {
            let mut cases = cases_of(schema, rule);
            cases.retain(|(_, records)| run(schema, rule, records).is_some());
            let of_family = || run(schema, rule, &family_case(schema, rule)?);
            if cases.is_empty() && of_family().is_none() {
                untested.push(rule.to_string());
            }
            used.extend(cases.into_iter().map(|(line, _)| line));
        }
        assert_eq!(untested, [""; 0], "{}", schema.name);
    }
    assert_eq!(Vec::from_iter(lines().filter(|line| !line.starts_with('&') && !used.contains(line))), [""; 0]);
}

#[test]
fn a_long_list_of_sets_is_compared_with_the_others() {
    let set = |id: u64, name: u64| format!("#{id}=IFCPROPERTYSET($,$,'Set {name}',$,$);");
    let ids = Vec::from_iter((1000..1060).map(|id| format!("#{id}"))).join(",");
    let clashes = |last_listed: u64, single: u64| {
        let records = (1000..1059).map(|id| set(id, id)).collect::<String>()
            + &set(1059, last_listed)
            + &set(4, single)
            + &format!(
                "#1=IFCWALL($,$,$,$,$,$,$,$,$);#2=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#1),IFCPROPERTYSETDEFINITIONSET(({ids})));"
            )
            + "#3=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#1),#4);";
        let findings = testing::only(&[&super::WHERE_RULES]).findings(&testing::file("IFC4", &records));
        Vec::from_iter(findings.iter().filter_map(|found| Some(found.finding.related?.0)))
    };
    assert_eq!([clashes(1, 2), clashes(1000, 2), clashes(1, 1000)], [vec![], vec![2], vec![3]]);
}

#[test]
fn faulty_values_and_cycles_cause_no_violation() {
    let records = "#1=IFCPOLYLINE((#2,#3,#404));#2=IFCCARTESIANPOINT((0.,0.,0.,0.));#3=IFCCARTESIANPOINT((0.,0.));
        #4=IFCTRIMMEDCURVE(#5,$,$,$,$);#5=IFCOFFSETCURVE3D(#5,1.,.F.,#3);#6=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#7);
        #7=IFCCOMPOSITECURVEONSURFACE((#8),.F.);#8=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#7);
        #9=IFCWALL($,$,$,$,12,$,$,$,.USERDEFINED.);#10=IFCAXIS2PLACEMENT3D(#3,#404,$,$);";
    let rules: Vec<_> = testing::only(&[&super::WHERE_RULES])
        .findings(&testing::file("IFC4", records))
        .iter()
        .filter_map(|found| found.finding.rule)
        .collect();
    assert_eq!(rules, []);
}

#[test]
fn the_message_names_the_cure_and_sits_on_the_attribute() {
    testing::only(&[&super::WHERE_RULES]).check(
        "IFC4",
        "#1=IFCWALL('0aaaaaaaaaaaaaaaaaaaaa',$,$,$,$,$,$,$,.USERDEFINED.);
                                                   ^ where-rule: PredefinedType is USERDEFINED, so ObjectType must name the kind of wall (IfcWall.CorrectPredefinedType)
         #2=IFCCIRCLEHOLLOWPROFILEDEF(.AREA.,$,$,0.1,0.2);
                                                     ^^^ where-rule: WallThickness is 0.2, but must be less than Radius (0.1)",
    );
}
