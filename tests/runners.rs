//! The output as CI services read it.

use crate::common::{Folder, file};
use serde_json::Value;

const FAULTS: &str = include_str!("../examples/faults.ifc");

fn sarif_run(folder: &Folder, arguments: &str) -> Value {
    let mut log: Value = serde_json::from_str(&folder.run(&format!("check --format sarif {arguments}")).out).unwrap();
    log["runs"][0].take()
}

#[test]
fn githubs_log_gets_the_place_the_code_and_the_summary() {
    let run = Folder::new().write("a.ifc", FAULTS).run("check --format github a.ifc");
    assert!(run.out.contains("::a.ifc:9:26: invalid-date: EditionDate"), "{}", run.out);
    assert!(run.err.starts_with("6 errors and 1 warning"), "{}", run.err);
}

#[test]
fn a_model_cannot_command_the_runner() {
    let (folder, command) = (Folder::new(), "##[error]x");
    let name = format!("{command}.ifc");
    folder.write(&name, file("IFC4", &format!("#1=IFCCLASSIFICATION($,$,'{command}','{command}',$,$,$);")));
    let checks = ["text", "concise", "json", "sarif", "github"].map(|format| format!("check --format {format}"));
    let lists = ["text", "json"].map(|format| format!("list classifications --format {format}"));
    for arguments in checks.iter().chain(&lists) {
        let run = folder.run(&format!("{arguments} {name}"));
        let log = run.out + &run.err;
        assert!(log.contains("##") && !log.contains("##["), "{arguments}: {log}");
    }
    assert!(!folder.run(&format!("check absent{name}")).err.contains("##["));
    assert_eq!(folder.run(&format!("check --format json {name}")).field("file")[0], name, "JSON keeps its values");
}

#[test]
fn a_diff_is_exact_unless_it_is_for_githubs_log() {
    let (folder, commands) = (Folder::new(), "::error::##[error]");
    folder.write("a.ifc", file("IFC4", &format!("/*\n{commands}*/\n#1=IfcMaterial('a',$,$);")));
    assert!(folder.run("check --diff a.ifc").out.contains(commands));
    let log = folder.run("check --diff --format github a.ifc").out;
    assert!(log.contains("+#1=IFCMATERIAL") && !log.contains("::") && !log.contains("##["), "{log}");
}

#[test]
fn sarif_keeps_the_errors_when_there_are_too_many_results() {
    let warnings = String::from_iter((1..=25_000).map(|id| format!("#{id}=IFCPERSON('é',$,$,$,$,$,$,$);\n")));
    let folder = Folder::new();
    folder.write("a.ifc", file("IFC4", &warnings)).write("b.ifc", FAULTS);
    let run = sarif_run(&folder, "a.ifc b.ifc");
    let results = run["results"].as_array().unwrap();
    assert_eq!(results.len(), 25_000);
    assert!(results[..6].iter().all(|result| result["level"] == "error"));
    let invocation = &run["invocations"][0];
    assert_eq!(invocation["executionSuccessful"], true);
    assert!(invocation["toolExecutionNotifications"].to_string().contains("25000 of 25007 findings"), "{invocation}");
}

#[test]
fn sarif_tells_of_a_failed_run() {
    let folder = Folder::new();
    folder.write("a.ifc", FAULTS);
    for (arguments, is_successful) in [("a.ifc", true), ("a.ifc absent.ifc", false), ("--config absent.toml .", false)]
    {
        let invocation = sarif_run(&folder, arguments)["invocations"][0].take();
        assert_eq!(invocation["executionSuccessful"], is_successful, "{arguments}");
        assert_eq!(invocation.to_string().contains("absent."), !is_successful, "{invocation}");
    }
}

#[test]
fn sarif_uris_have_no_parent_segments() {
    let (folder, other) = (Folder::new(), Folder::new());
    folder.write("job/a.ifc", FAULTS);
    other.write("b.ifc", FAULTS);
    let uri = |path: &str| {
        let run = sarif_run(&folder, path);
        run["results"][0]["locations"][0]["physicalLocation"]["artifactLocation"]["uri"].as_str().unwrap().to_owned()
    };
    assert_eq!(uri("job/../job/a.ifc"), "job/a.ifc");
    let others_name = other.path("").file_name().unwrap().to_string_lossy().into_owned();
    let outside = uri(&format!("../{others_name}/b.ifc"));
    assert!(outside.starts_with("file:///") && outside.ends_with("/b.ifc") && !outside.contains("/../"), "{outside}");
}
