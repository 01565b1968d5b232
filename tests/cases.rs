//! Runs `tests/cases/*.cases`. A case is `== name | SCHEMA | expected`, then its records. `expected` lists every
//! error and warning, as often as it comes, as INSTANCE:CODE or INSTANCE:CODE=RULE, where `*` is any instance. Outside
//! IFC2X3 a case can use the records of `PRELUDE`.

use crate::common::{Folder, PRELUDE, file};

fn run(cases: &str) {
    let cases = cases.replace("\r\n", "\n");
    assert!(cases.contains("\n== "));
    let mut wrong = Vec::new();
    for (head, records) in cases.split("\n== ").skip(1).map(|case| case.split_once('\n').unwrap()) {
        let [name, schema, expected] = head.split('|').map(str::trim).collect::<Vec<_>>()[..] else { panic!("{head}") };
        let mut expected: Vec<String> = expected.split_whitespace().map(str::to_owned).collect();
        expected.sort();
        let text = file(schema, &format!("{}{records}", if schema == "IFC2X3" { "" } else { PRELUDE }));
        let findings = Folder::new().write("case.ifc", text).run("check --format json case.ifc").json();
        let spelt = |finding: &serde_json::Value| {
            let (code, rule) = (finding["code"].as_str().unwrap(), finding["rule"].as_str().unwrap_or_default());
            let plain = format!("{}:{code}", finding["instance"]);
            [format!("{plain}={rule}"), format!("*:{code}")]
                .into_iter()
                .find(|spelling| expected.contains(spelling))
                .unwrap_or(plain)
        };
        let mut found: Vec<String> = findings
            .iter()
            .filter(|finding| finding["severity"] == "error" || finding["severity"] == "warning")
            .map(spelt)
            .collect();
        found.sort();
        if found != expected {
            wrong.push(format!("{name}: {found:?} for {expected:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn core() {
    run(include_str!("cases/core.cases"));
}

#[test]
fn documents() {
    run(include_str!("cases/documents.cases"));
}
