use crate::checks::Severity;
use crate::checks::fixes::{Policy, fix_all};
use crate::checks::testing::{self, Defaults, SAFE};
use crate::model::NEVER;
use std::sync::Arc;

const UNSAFE: Policy = Policy { takes_unsafe: true };

const EVIDENCE: &str = "#91=IFCPROPERTYSINGLEVALUE('A',$,IFCREAL(0,25),$);
#92=IFCCIRCLEPROFILEDEF(.AREA.,$,$,0,125);
#93=IFCCARTESIANPOINT((2,5,3,5,0,25));";

fn fixed(text: &str, policy: Policy) -> String {
    fix_all(Arc::new(text.to_owned()), &Defaults::default(), policy, NEVER).unwrap().text.to_string()
}

fn messages(text: &str) -> Vec<String> {
    testing::structure().findings(text).into_iter().map(|found| found.finding.message).collect()
}

fn classifications(dates: &[&str]) -> String {
    let record = |(index, date)| format!("#{}=IFCCLASSIFICATION($,$,'{date}','C',$,$,$);\n", index + 1);
    testing::file("IFC4", &String::from_iter(dates.iter().enumerate().map(record)))
}

#[test]
fn a_habit_has_one_finding_and_what_is_unsettled_has_its_own() {
    let text = testing::file("IFC4", &format!("{EVIDENCE}\n#1=IFCDIRECTION((0,-1));\n#2=IFCCARTESIANPOINT((1,5,0));"));
    assert_eq!(
        messages(&text),
        [
            "this file has decimal commas, as in 0,25, but a real is written with a point",
            "1,5,0 can be read in several ways, since a comma may stand for a point"
        ]
    );
}

#[test]
fn the_context_settles_what_it_can() {
    for (typed, meant) in [
        ("#1=IFCCARTESIANPOINT((1,5,0));#2=IFCAXIS2PLACEMENT2D(#1,$);", "((1.5,0.))"),
        ("#1=IFCCARTESIANPOINT((1,5,0));#2=IFCAXIS2PLACEMENT3D(#1,$,$);", "((1.,5.,0.))"),
        ("#1=IFCCARTESIANPOINT((1,5,0));#2=IFCCARTESIANPOINT((0.,0.));#3=IFCPOLYLINE((#1,#2));", "((1.5,0.))"),
        ("#1=IFCCARTESIANPOINT((1,5,25));#2=IFCAXIS2PLACEMENT2D(#1,$);", "((1,5,25))"),
        ("#1=IFCCARTESIANPOINT((0,111769600000004,0));", "((0.111769600000004,0.))"),
        ("#1=IFCCARTESIANPOINT((0,0116,-3,08E-007,0,005));", "((0.0116,-3.08E-007,0.005))"),
        ("#1=IFCCARTESIANPOINT((0,,1,E-5,2,E+5));", "((0.,1.E-5,2.E+5))"),
        ("#1=IFCDIRECTION((6,12E-17,1.));", "((6.12E-17,1.))"),
        ("#1=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,1,5,2,5);", "$,1.5,2.5)"),
        ("#1=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,1,5,2);", "$,1,5,2)"),
        ("#1=IFCCARTESIANPOINTLIST2D(((1,5,2,5),(1,5,2),(1,2)));", "(((1.5,2.5),(1,5,2),(1.,2.)))"),
    ] {
        let text = fixed(&testing::file("IFC4", &format!("{EVIDENCE}\n{typed}")), UNSAFE);
        assert!(text.contains(meant) && text.contains("IFCREAL(0.25)"), "{typed} gives\n{text}");
    }
}

#[test]
fn no_rule_counts_a_decimal_comma_as_a_coordinate() {
    let findings =
        testing::findings(&testing::file("IFC4", "#1=IFCCARTESIANPOINT((1,5,0));#2=IFCAXIS2PLACEMENT2D(#1,$);"));
    let errors = findings.iter().filter(|found| found.severity == Severity::Error);
    assert_eq!(Vec::from_iter(errors.map(|found| found.instance)), [Some(1)]);
}

#[test]
fn mending_the_evidence_does_not_make_a_guess_safe() {
    for evidence in [EVIDENCE, EVIDENCE.lines().next().unwrap()] {
        let mut text = testing::file("IFC4", &format!("{evidence}\n#1=IFCCARTESIANPOINT((1,5,0));"));
        for policy in [SAFE, SAFE, UNSAFE, UNSAFE] {
            text = fixed(&text, policy);
            assert!(text.contains("((1,5,0))") && text.contains("IFCREAL(0.25)"), "{text}");
        }
    }
    assert_eq!(testing::structure().fixed("#1=IFCCARTESIANPOINT((1,5,0));"), "#1=IFCCARTESIANPOINT((1.,5.,0.));");
}

#[test]
fn one_record_can_speak_against_its_own_integers() {
    for doubtful in [
        "#1=IFCDIRECTION((6,12E-17,1.));",
        "#1=IFCDIRECTION((6,1E-17,1.));",
        "#1=IFCCARTESIANPOINT((0,111769600000004,0));",
        "#1=IFCCARTESIANPOINT((1,5,0));#2=IFCAXIS2PLACEMENT2D(#1,$);",
    ] {
        assert_eq!(testing::structure().fixed(doubtful), doubtful);
    }
}

#[test]
fn other_dates_settle_the_order_of_day_and_month() {
    for (evidence, meant) in [("31/01/2026", "2026-02-01"), ("01/31/2026", "2026-01-02")] {
        let text = classifications(&["01/02/2026", evidence]);
        assert_eq!(messages(&text).len(), 1);
        let safely = fixed(&text, SAFE);
        assert!(safely.contains("'01/02/2026'") && safely.contains("'2026-01-31'"), "{safely}");
        assert_eq!(fixed(&text, UNSAFE), classifications(&[meant, "2026-01-31"]));
        assert_eq!(fixed(&safely, UNSAFE), classifications(&[meant, "2026-01-31"]));
    }
    assert_eq!(
        fixed(&classifications(&["03.04.2026", "01.31.2026"]), UNSAFE),
        classifications(&["2026-03-04", "2026-01-31"])
    );
}

#[test]
fn a_date_stays_where_the_others_disagree_or_are_silent() {
    for dates in [
        &["01/02/2026"][..],
        &["01/02/2026", "31.01.2026"],
        &["01/02/2026", "31/01/2026", "01/31/2026"],
        &["01.02.2026", "31.01.2026", "01.31.2026"],
    ] {
        assert!(fixed(&classifications(dates), UNSAFE).contains(dates[0]), "{dates:?}");
    }
}
