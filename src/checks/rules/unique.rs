//! UNIQUE rules.

use super::patterns::shown;
use crate::checks::{Check, Code, Finding, Fix, Plan, Report, RuleName, Runs, Severity};
use crate::model::{Identity, Instance};
use crate::schema::{Unique, names::GlobalId};
use crate::text::words;

pub static CHECK: Check = Check { codes: &[&UNIQUE_RULE], runs: Runs::Declared(plan) };

pub static UNIQUE_RULE: Code = Code {
    name: "unique-rule",
    title: "A value that must be unique is repeated",
    severity: Severity::Error,
    finds: "A value that must be unique in the file, above all a GlobalId, and that an earlier instance has.",
    why: "Programs take two objects with one GlobalId for the same object. It follows from copying a record.",
    fixes: "Unsafe: a new GlobalId, since other files may know either object by the old one.",
    bad: "#1=IFCGROUP('0FZwrRsSj6dw5bS8PtA9KE',$,'A',$,$);\n#2=IFCGROUP('0FZwrRsSj6dw5bS8PtA9KE',$,'B',$,$);",
    good: "#1=IFCGROUP('0FZwrRsSj6dw5bS8PtA9KE',$,'A',$,$);\n#2=IFCGROUP('2mW4hQ1kX5Pv9tYcB7nRuS',$,'B',$,$);",
};

fn name_of(rule: &Unique) -> RuleName {
    RuleName { owner: Some(rule.owner), label: rule.label }
}

fn plan(plan: &mut Plan) {
    for rule in plan.schema.entity(plan.subject).into_iter().flat_map(|entity| entity.uniques) {
        if plan.is_on(&UNIQUE_RULE, Some(name_of(rule))) {
            plan.on_instances(move |it, report| check(it, rule, report));
        }
    }
}

fn check(it: Instance, rule: &'static Unique, report: &mut Report) {
    let Some(first) = it.earlier_twin(Identity::Rule(rule)) else { return };
    let values = words::join(rule.attributes.iter().map(|&name| format!("{name} {}", shown(it.get(name)))), "with");
    let (name, span) = (rule.attributes[0], it.get(rule.attributes[0]).span());
    let finding = Finding::new(&UNIQUE_RULE, span, format!("#{first} has the {values} already, and it must be unique"))
        .on(name)
        .repeating(first, "first used here", &values)
        .fixes((name == GlobalId).then(|| Fix::new_global_id(span)));
    report.add(finding.enforcing(name_of(rule)));
}

#[test]
fn the_later_use_is_reported() {
    crate::checks::testing::only(&[&CHECK]).check(
        "IFC4",
        "#7=IFCGROUP('0aaaaaaaaaaaaaaaaaaaaa',$,$,$,$);
         #2=IFCZONE('0aaaaaaaaaaaaaaaaaaaaa',$,$,$,$,$);
                    ^^^^^^^^^^^^^^^^^^^^^^^^ unique-rule: #7 has the GlobalId
         #3=IFCORGANIZATION($,'O',$,$,$);
         #4=IFCAPPLICATION(#3,'1','App','a');
         #5=IFCAPPLICATION(#3,'2','App','b');
         #6=IFCAPPLICATION(#3,'1','\\X\\41pp','c');
                                  ^^^^^^^^^ unique-rule: (IfcApplication.UR2)",
    );
}
