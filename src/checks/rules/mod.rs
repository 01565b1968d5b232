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

pub(super) use global::{same_world_coordinates, single_project};
pub(super) use types::check_type;

use super::structure::INVALID_DATE;
use super::{Code, Finding, Report, RuleName, Severity};
use crate::model::Instance;
use crate::schema::{NAME_COUNT, SCHEMAS, Schema, TypeName, names};
use std::sync::OnceLock;

pub(super) const CODES: &[&Code] = &[&WHERE_RULE, &unique::UNIQUE_RULE, &inverse::INVERSE_CARDINALITY];

static WHERE_RULE: Code = Code {
    name: "where-rule",
    severity: Severity::Error,
    finds: "A broken WHERE rule of an entity or a defined type, or a broken global rule. The message ends with the \
            rule's name, which settings and ignore comments also take.",
    why: "These rules are part of the schema, and validators refuse a file that breaks one. A rule says nothing \
          while a value that it needs is unset, dangling or of the wrong type.",
    bad: "#1=IFCWALL('0FZwrRsSj6dw5bS8PtA9KE',$,$,$,$,$,$,$,.USERDEFINED.);",
    good: "#1=IFCWALL('0FZwrRsSj6dw5bS8PtA9KE',$,$,$,'Gabion',$,$,$,.USERDEFINED.);",
};

type Verdict = Option<Finding>;
type Check = fn(Instance) -> Verdict;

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

fn find(wanted: Wanted) -> Option<Check> {
    const SUBJECTS: &[fn(Wanted) -> Option<Check>] = &[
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

/// All that applies to one entity of one release, worked out when its first instance is met.
struct Plan {
    rules: Vec<(RuleName, Check)>,
    requires_users: bool,
}

fn plan(instance: Instance) -> &'static Plan {
    type Plans = [OnceLock<Box<Plan>>; NAME_COUNT];
    static PLANS: [Plans; SCHEMAS.len()] = [const { [const { OnceLock::new() }; NAME_COUNT] }; SCHEMAS.len()];
    let (schema, entity) = (instance.schema(), instance.entity);
    PLANS[schema.release as usize][entity.name.index()].get_or_init(|| {
        let wanted = schema
            .lineage(entity.name)
            .flat_map(|owner| owner.rules.iter().map(move |&label| Wanted { schema, owner: owner.name, label }));
        let named = |wanted: Wanted| Some((RuleName { owner: Some(wanted.owner), label: wanted.label }, find(wanted)?));
        let requires_users = entity.inverses.iter().any(|inverse| inverse.min > 0);
        Box::new(Plan { rules: wanted.filter_map(named).collect(), requires_users })
    })
}

#[inline]
pub(super) fn check(instance: Instance, report: &mut Report) {
    let plan = plan(instance);
    for &(name, check) in &plan.rules {
        if let Some(finding) = check(instance) {
            report.on(instance, enforcing(finding, name));
        }
    }
    if instance.may_have_users() || plan.requires_users {
        inverse::check(instance, report);
    }
    for rule in instance.entity.uniques {
        unique::check(instance, rule, report);
    }
}

#[cold]
fn enforcing(mut finding: Finding, rule: RuleName) -> Finding {
    use names::*;
    let dates =
        [IfcCalendarDate, IfcLocalTime, IfcDayInMonthNumber, IfcMonthInYearNumber, IfcHourInDay, IfcMinuteInHour];
    if rule.owner.is_some_and(|owner| dates.contains(&owner) || owner == IfcSecondInMinute) {
        finding.code = &INVALID_DATE;
    }
    finding.enforcing(rule)
}
