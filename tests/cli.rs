//! The command line: inputs, formats, settings and exit codes.

use crate::common::{BINARY, Folder, file};
use serde_json::{Value, json};
use std::process::{Command, Stdio};

const CLEAN: &str = include_str!("../examples/clean.ifc");
const FAULTS: &str = include_str!("../examples/faults.ifc");

#[test]
fn the_examples_and_the_exit_codes() {
    let folder = Folder::new();
    folder
        .write("clean.ifc", CLEAN)
        .write("faults.ifc", FAULTS)
        .write("warn.ifc", file("IFC4", "#1=IFCMATERIAL('é',$,$);"));
    let clean = folder.run("check clean.ifc");
    assert_eq!((clean.code, &*clean.out, &*clean.err), (0, "", "No findings in 1 file.\n"));
    let codes = [
        "invalid-date",
        "missing-required",
        "invalid-media-type",
        "where-rule",
        "wrong-type",
        "where-rule",
        "syntax-error",
    ];
    assert_eq!(folder.run("check --format json faults.ifc").field("code"), codes);
    let exits = ["faults.ifc", "warn.ifc", "--deny-warnings warn.ifc", "absent.ifc", "--format nonsense clean.ifc"];
    assert_eq!(exits.map(|arguments| folder.run(&format!("check {arguments}")).code), [1, 0, 1, 2, 2]);
}

#[test]
fn json_has_the_promised_fields() {
    let records =
        "#1=IFCDOCUMENTINFORMATION('D','M',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$); /* ifcls: ignore unused-resource */
/* é🏗 */#9=IFCDOCUMENTREFERENCE($,'1','Title',$,#1);";
    let expected = json!({"file": "-", "line": 9, "column": 39, "end_line": 9, "end_column": 46, "severity": "error", "code": "where-rule",
        "rule": "IfcDocumentReference.WR1", "instance": 9, "global_id": null, "attribute": "Name", "fixable": true, "help": "move the name to Description",
        "message": "a document reference has either a Name or a ReferencedDocument, not both (IfcDocumentReference.WR1)"});
    assert_eq!(Folder::new().pipe("check --format json -", file("IFC4", records).as_bytes()).json(), [expected]);
}

#[test]
fn text_has_excerpts_windows_and_summaries() {
    let long = format!(
        "#1=IFCCARTESIANPOINTLIST2D(({}(0.,'x'),{}(0.,0.)));\n",
        "(0.,0.),".repeat(5000),
        "(0.,0.),".repeat(5000)
    );
    let repeats: String = (2..27).map(|id| format!("#{id}=IFCMATERIAL($,$,$);\n")).collect();
    let out = Folder::new().write("a.ifc", file("IFC4", &(long + &repeats))).run("check a.ifc").out;
    assert!(out.contains("--> a.ifc:8:40033\n") && out.lines().all(|line| line.chars().count() < 200), "{out}");
    assert!(out.contains("9 | #2=IFCMATERIAL($,$,$);\n  |                ^\n") && !out.contains('\x1b'), "{out}");
    assert!(
        out.matches("error[missing-required]").count() == 10 && out.contains("15 more of missing-required"),
        "{out}"
    );
}

#[test]
fn colour_comes_only_when_it_is_wanted() {
    let has_colour = |variable: &str| {
        let mut command = Command::new(BINARY);
        command.args(["check", "-"]).env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE").env(variable, "1");
        crate::common::feed(&mut command, FAULTS.as_bytes()).out.contains('\x1b')
    };
    assert_eq!(["CLICOLOR_FORCE", "CLICOLOR", "NO_COLOR"].map(has_colour), [true, false, false]);
}

#[test]
fn the_other_formats() {
    let folder = Folder::new();
    folder.write("a,b.ifc", FAULTS);
    let first_line =
        |format: &str| folder.run(&format!("check {format} a,b.ifc")).out.lines().next().unwrap().to_owned();
    let message = "EditionDate '31.01.2026' is not a date of the form YYYY-MM-DD";
    assert_eq!(first_line("--format concise"), format!("a,b.ifc:9:26: error[invalid-date]: {message}"));
    let annotation = format!(
        "::error file=a%2Cb.ifc,line=9,endLine=9,col=26,endColumn=38,title=invalid-date::a,b.ifc:9:26: invalid-date: {message}%0Ahelp: write '2026-01-31'"
    );
    assert_eq!(first_line("--format github"), annotation);
    assert!(
        folder
            .run("check --statistics a,b.ifc")
            .out
            .contains("      1  error    where-rule  IfcWall.CorrectPredefinedType\n")
    );
    assert_eq!(folder.run("check --statistics --format json a,b.ifc").json().len(), 7);
    let sarif: Value = serde_json::from_str(&folder.run("check --format sarif a,b.ifc").out).unwrap();
    let (run, result) = (&sarif["runs"][0], &sarif["runs"][0]["results"][0]);
    assert_eq!(
        (&sarif["version"], &run["tool"]["driver"]["name"], &result["ruleId"]),
        (&json!("2.1.0"), &json!("ifcls"), &json!("invalid-date"))
    );
    let region = json!({"startLine": 9, "startColumn": 26, "endLine": 9, "endColumn": 38});
    assert_eq!(
        result["locations"][0]["physicalLocation"],
        json!({"artifactLocation": {"uri": "a%2Cb.ifc"}, "region": region})
    );
}

#[test]
fn text_from_the_file_stays_text() {
    let folder = Folder::new();
    folder.write(
        "a.ifc",
        file("IFC4", "#1=IfcClassification($,$,'\x1b[2J\u{9b}\\X\\0A::error::x%0A[a](1){0}','C',$,$,$);"),
    );
    for arguments in
        ["--format text", "--format concise", "--format github", "--format json", "--format sarif", "--diff"]
    {
        let out = folder.run(&format!("check {arguments} a.ifc")).out;
        assert!(!out.contains(['\x1b', '\u{9b}']) && !out.contains("\n::error::"), "{arguments}: {out}");
    }
    assert!(folder.run("check --format github a.ifc").out.contains("x%250A"));
    assert!(folder.run("check --format sarif a.ifc").out.contains(r"\\[a\\](1){{0}}"));
}

#[test]
fn a_closed_pipe_is_no_crash() {
    let folder = Folder::new();
    folder.write("a.ifc", file("IFC4", &"#1=IFCMATERIAL($,$,$);\n".repeat(5000)));
    let mut command = Command::new(BINARY);
    let mut child = command
        .args(["check", "--format", "json"])
        .arg(folder.path("a.ifc"))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(1), Vec::new()));
}

#[test]
fn stored_settings_and_comments_keep_their_meaning() {
    let output = Command::new(BINARY)
        .args(["check", "--format", "json", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/stored")])
        .output()
        .unwrap();
    let mut findings: Vec<Value> = serde_json::from_slice(&output.stdout).unwrap();
    // The samples do not speak of this hint for materials.
    findings.retain(|finding| finding["code"] != "unused-resource");
    findings.retain(|finding| !finding["file"].as_str().unwrap().contains("with-federation"));
    let found =
        findings.iter().map(|finding| format!("{} {}", finding["instance"], finding["severity"].as_str().unwrap()));
    let expected = ["1 warning", "2 error", "3 info", "4 hint", "6 warning", "null info", "21 warning", "24 error"];
    assert_eq!(Vec::from_iter(found), expected);
}

#[test]
fn the_nearest_settings_apply_and_wrong_ones_stop_the_check() {
    let folder = Folder::new();
    let model = file("IFC4", "#1=IFCMATERIAL($,$,$);");
    folder
        .write("ifcls.toml", "[codes]\nmissing-required = 'off'")
        .write("a/b/m.ifc", &model)
        .write("c/m.ifc", &model)
        .write("c/ifcls.toml", "");
    assert_eq!(
        ["a/b/m.ifc", "c/m.ifc", "c/../a/b/m.ifc", "--config ifcls.toml c"]
            .map(|path| folder.run(&format!("check {path}")).code),
        [0, 1, 0, 0]
    );
    assert_eq!(folder.pipe("check --stdin-filename c/new.ifc -", model.as_bytes()).code, 1);
    let run = folder.write("c/ifcls.toml", "[codes]\nmising-required = 'off'").run("check c");
    assert!(run.code == 2 && run.err.contains("`mising-required`; did you mean `missing-required`?"), "{}", run.err);
}

#[test]
fn a_location_is_looked_for_beside_the_model() {
    let folder = Folder::new();
    folder.write(
        "job/m.ifc",
        file("IFC4", "#1=IFCDOCUMENTREFERENCE('docs/a%20b.pdf',$,'A',$,$); /* ifcls: ignore unused-resource */"),
    );
    assert_eq!(folder.run("check --format json job/m.ifc").field("code"), ["missing-file"]);
    assert_eq!(folder.write("job/docs/a b.pdf", "").run("check --format json job/m.ifc").json(), [Value::Null; 0]);
}

#[test]
fn the_profile_turns_on_all_of_buildingsmarts_rules() {
    let folder = Folder::new();
    folder.write("m.ifc", file("IFC4", "#1=IFCWALLSTANDARDCASE('0',$,$,$,$,$,$,$,$); /* ifcls: ignore where-rule */"));
    let found = |arguments: &str| {
        let run = folder.run(&format!("check --format json {arguments}m.ifc"));
        Vec::from_iter(
            run.field("severity").iter().zip(run.field("rule")).map(|(level, rule)| format!("{level} {rule}")),
        )
    };
    let usual = ["warning SPS007", "hint IFC102", "error PJS003"];
    assert_eq!(found(""), usual);
    let strict = found("--profile buildingsmart ");
    let expected = ["error HeaderPolicy", "warning PJS101", "error IFC102", "error SPS005", "error SPS007"];
    assert!(expected.iter().all(|finding| strict.iter().any(|found| found == finding)), "{strict:?}");
    folder.write("ifcls.toml", "profile = 'buildingsmart'");
    assert_eq!((found(""), found("--profile default ")), (strict, usual.map(String::from).into()));
}

#[test]
fn explain_and_completions() {
    let folder = Folder::new();
    assert!(folder.run("explain invalid-date").out.contains("31.01.2024"));
    assert!(folder.run("explain IfcWall.CorrectPredefinedType").out.contains("ObjectType must name the kind of wall"));
    let agreement = folder.run("explain SPS007").out;
    assert!(agreement.starts_with("## SPS007") && agreement.contains("=IFCRELCONTAINEDINSPATIALSTRUCTURE("));
    let unknown = folder.run("explain invalid-dat");
    assert!(unknown.code == 2 && unknown.err.contains("did you mean `invalid-date`?"));
    assert!(folder.run("completions bash").out.contains("--deny-warnings"));
}

#[test]
fn unsafe_fixes_are_applied_only_when_asked_for() {
    let typed = file("IFC4", "#1=IFCMATERAIL('Oak',$,$);\n#2=IFCMATERIALLIST((#1,#9));\n#3=IFCMATERIALLIST((#9));");
    let folder = Folder::new();
    folder.write("m.ifc", &typed);
    assert_eq!(folder.run("check --fix m.ifc").code, 1);
    assert!(folder.run("check --diff --unsafe-fixes m.ifc").out.contains("+#1=IFCMATERIAL('Oak',$,$);"));
    folder.write("ifcls.toml", "[rules]\nIFC102 = 'off'");
    assert_eq!(folder.run("check --format json --unsafe-fixes m.ifc").field("fixable"), ["true", "false", "false"]);
    assert_eq!(folder.read("m.ifc"), typed.as_bytes());
    assert_eq!(folder.run("check --fix --unsafe-fixes m.ifc").code, 1, "nothing is invented for #9");
    assert_eq!(folder.read("m.ifc"), typed.replace("MATERAIL", "MATERIAL").as_bytes());
}
