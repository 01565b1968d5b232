//! The rules of the schemas: WHERE, UNIQUE, global rules, and the sizes of inverse attributes.
//!
//! To find a WHERE rule, search for its entity and label. Each subject's file matches those to a check; a rule
//! that IFC4 renamed is matched by both labels, and a guard tells releases apart where one label means two things.
//! A check gives `None` both for TRUE and for UNKNOWN, so `?` on a value is the schema's three-valued logic.

mod actors;
mod annotation;
#[cfg(test)]
mod cases;
mod curves;
mod dimension;
mod documents;
mod examples;
mod families;
mod global;
mod inverse;
mod materials;
mod objects;
mod patterns;
mod placement;
mod profiles;
mod properties;
mod relationships;
mod representation;
mod solids;
mod structural;
mod styles;
mod surfaces;
mod topology;
mod types;
mod unique;
mod units;

#[cfg(test)]
pub use cases::example_models;
pub use examples::example_of;

use super::structure::INVALID_DATE;
use super::{Check, Code, Finding, Plan, RuleName, Runs, Severity};
use crate::model::Instance;
use crate::schema::{Schema, Type, TypeName, names};

pub(super) const CHECKS: &[&Check] = &[&WHERE_RULES, &unique::CHECK, &inverse::CHECK];

static WHERE_RULES: Check = Check { codes: &[&WHERE_RULE, &INVALID_DATE], runs: Runs::Planned(plan) };

static WHERE_RULE: Code = Code {
    name: "where-rule",
    title: "A rule of the standard is broken",
    severity: Severity::Error,
    finds: "A broken WHERE rule of an entity or a defined type, or a broken global rule. The message ends with the \
            rule's name, which settings and ignore comments also take.",
    why: "These rules are part of the schema, and validators refuse a file that breaks one. A rule says nothing \
          while a value that it needs is unset, dangling or of the wrong type.",
    fixes: "Safe: moving a reference's name to an empty Description, and dropping a TrueNorth's third ratio of 0. \
            Unsafe: respelling a word, moving the name elsewhere, counting indices from 1, converting what is \
            written as in IFC2X3, and giving a storey or space its only likely whole. Editor only: replacing or removing a well-formed value.",
    bad: "#1=IFCWALL('0FZwrRsSj6dw5bS8PtA9KE',$,$,$,$,$,$,$,.USERDEFINED.);",
    good: "#1=IFCWALL('0FZwrRsSj6dw5bS8PtA9KE',$,$,$,'Gabion',$,$,$,.USERDEFINED.);",
};

type Verdict = Option<Finding>;
type Rule = fn(Instance) -> Verdict;

/// The rule to look up.
#[derive(Clone, Copy)]
struct Wanted {
    schema: &'static Schema,
    owner: TypeName,
    label: &'static str,
}

impl Wanted {
    fn name(self) -> (TypeName, &'static str) {
        (self.owner, self.label)
    }

    fn in_2x3(self) -> bool {
        self.schema.is_ifc2x3()
    }

    fn in_4x3(self) -> bool {
        self.schema.is_ifc4x3()
    }
}

/// The rules that no file can break, each with the reason.
#[cfg(test)]
const NEVER_FALSE: &[(&str, &str)] = &[
    ("IfcAppliedValue.WR1", "it asks whether an inverse set exists, and even an empty one does"),
    ("IfcBooleanResult.WR1", "every entity that can be an operand is three-dimensional"),
    ("IfcBooleanResult.SameDim", "every entity that can be an operand is three-dimensional"),
];

fn find(wanted: Wanted) -> Option<Rule> {
    const SUBJECTS: &[fn(Wanted) -> Option<Rule>] = &[
        actors::rule,
        annotation::rule,
        curves::rule,
        documents::rule,
        materials::rule,
        objects::rule,
        placement::rule,
        profiles::rule,
        properties::rule,
        relationships::rule,
        representation::rule,
        solids::rule,
        structural::rule,
        styles::rule,
        surfaces::rule,
        topology::rule,
        units::rule,
        families::rule,
    ];
    SUBJECTS.iter().find_map(|subject| subject(wanted))
}

fn plan(plan: &mut Plan) {
    let (schema, subject) = (plan.schema, plan.subject);
    if let Some(Type::Defined { rules, .. }) = schema.named_type(subject) {
        for &label in *rules {
            let name = RuleName { owner: Some(subject), label };
            if let Some(rule) = types::rule(subject, label).filter(|_| plan.is_on(code_of(name), Some(name))) {
                plan.on_values(move |value| Some(enforcing(rule(value)?, name)));
            }
        }
    }
    let mut rules = Vec::from_iter(global::rule_for(subject).filter(|(name, _)| name.is_in(schema)));
    for owner in schema.lineage(subject) {
        for &label in owner.rules {
            let rule = find(Wanted { schema, owner: owner.name, label });
            rules.extend(rule.map(|rule| (RuleName { owner: Some(owner.name), label }, rule)));
        }
    }
    rules.retain(|&(name, _)| plan.is_on(code_of(name), Some(name)));
    for (name, rule) in rules {
        plan.on_instances(move |it, report| {
            if let Some(finding) = rule(it) {
                report.add(enforcing(finding, name));
            }
        });
    }
}

/// The rules of IFC2X3's dates and times report what later releases report of a string.
fn code_of(rule: RuleName) -> &'static Code {
    use names::*;
    match rule.owner {
        Some(IfcCalendarDate | IfcDayInMonthNumber | IfcMonthInYearNumber) => &INVALID_DATE,
        Some(IfcLocalTime | IfcHourInDay | IfcMinuteInHour | IfcSecondInMinute) => &INVALID_DATE,
        _ => &WHERE_RULE,
    }
}

#[cold]
fn enforcing(finding: Finding, rule: RuleName) -> Finding {
    Finding { code: code_of(rule), ..finding }.enforcing(rule)
}
