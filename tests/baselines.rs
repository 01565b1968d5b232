//! `--write-baseline`, `--baseline`, and `baseline` in the settings.

use crate::common::{BINARY, Folder, feed, file};
use std::process::Command;

const FIRE_DOORS: &str = include_str!("../examples/fire-doors.ids");

/// Doors that share a wrong rating. Each has a placement whose point has an integer for a real.
fn doors(numbers: &[usize], first_id: usize) -> String {
    let mut records = "#1=IFCPROJECT('0000000000000000000900',$,'P',$,$,$,$,$,$);\n".to_owned();
    let ids = Vec::from_iter((0..numbers.len()).map(|index| first_id + 10 * index));
    for (number, id) in numbers.iter().zip(&ids) {
        let (placement, axes, point) = (id + 1, id + 2, id + 3);
        records += &format!(
            "#{id}=IFCDOOR('{number:022}',$,'D{number}',$,$,#{placement},$,$,$,$,$,$,$);\n\
             #{placement}=IFCLOCALPLACEMENT($,#{axes});\n#{axes}=IFCAXIS2PLACEMENT3D(#{point},$,$);\n\
             #{point}=IFCCARTESIANPOINT((0,0.,0.));\n"
        );
    }
    let members = Vec::from_iter(ids.iter().map(|id| format!("#{id}"))).join(",");
    records += &format!(
        "#2=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('T30'),$);\n\
         #3=IFCPROPERTYSET('{:022}',$,'Pset_DoorCommon',$,(#2));\n\
         #4=IFCRELDEFINESBYPROPERTIES('{:022}',$,$,$,({members}),#3);",
        first_id + 5000,
        first_id + 6000
    );
    file("IFC4", &records)
}

fn recorded() -> Folder {
    let folder = Folder::new();
    folder.write("ifcls.toml", "ids = ['a.ids']\nbaseline = 'ci/known.json'\n[rules]\nSPS007 = 'off'");
    folder.write("a.ids", FIRE_DOORS).write("m.ifc", doors(&[1, 2], 100)).write("ci/other", "");
    let run = folder.run("check m.ifc");
    assert!(run.code == 2 && run.err.contains("--write-baseline"), "{}", run.err);
    let run = folder.run("check --write-baseline ci/known.json m.ifc");
    assert_eq!((run.code, run.out.as_str()), (0, ""), "{}", run.err);
    folder
}

#[test]
fn a_fresh_export_gives_the_same_file_and_nothing_new_under_any_name() {
    let folder = recorded();
    let before = folder.read("ci/known.json");
    folder.write("m.ifc", doors(&[2, 1], 700)).write("v2.ifc", doors(&[2, 1], 300));
    for model in ["m.ifc", "v2.ifc"] {
        let run = folder.run(&format!("check {model}"));
        assert!(run.code == 0 && run.out.is_empty() && run.err.contains(", 0 mended"), "{}{}", run.out, run.err);
    }
    assert_eq!(folder.run("check --no-baseline m.ifc").code, 1);
    folder.run("check --write-baseline ci/known.json m.ifc");
    assert_eq!(folder.read("ci/known.json"), before);
}

#[test]
fn the_same_fault_on_another_object_is_new() {
    let folder = recorded();
    let run = folder.write("m.ifc", doors(&[2, 3], 100)).run("check --select ids,integer-for-real --format json m.ifc");
    assert_eq!(run.field("global_id"), ["0000000000000000000003", "null"]);
    assert!(run.field("message")[1].ends_with("it is 'T30' for #110 'D3'"), "{}", run.out);
    assert!(run.code == 1 && run.err.contains("2 hidden by the baseline, 2 mended since"), "{}", run.err);

    let page = folder.run("check --format html m.ifc").out;
    assert!(page.contains("0 of 2") && page.contains("D3") && !page.contains("D2"), "rates count hidden failures");
}

#[test]
fn one_more_of_a_known_fault_is_new() {
    let folder = recorded();
    folder.write("m.ifc", doors(&[1, 2], 100).replacen("(0,0.,0.)", "(0,0.,0.),1", 1));
    assert_eq!(folder.run("check --format json m.ifc").field("code"), ["attribute-count"]);
    let twice = doors(&[1, 2], 100)
        .replace("3D(#103,$,$);", "3D(#103,#7,#8);\n#7=IFCDIRECTION((0,0.,1.));\n#8=IFCDIRECTION((1.,0.,0.));");
    folder.write("m.ifc", &twice).run("check --write-baseline ci/known.json m.ifc");
    folder.write("m.ifc", twice.replace("((1.,0.,0.))", "((1,0.,0.))"));
    assert_eq!(folder.run("check --format json m.ifc").field("code"), ["integer-for-real"]);
}

#[test]
fn writing_keeps_what_the_run_did_not_look_at() {
    let folder = recorded();
    folder.write("n.ifc", doors(&[5], 100)).run("check --write-baseline ci/known.json n.ifc");
    folder.run("check --select ids --write-baseline ci/known.json m.ifc");
    assert_eq!(folder.run("check m.ifc n.ifc").code, 0);

    let before = folder.read("ci/known.json");
    assert_eq!(folder.run("check --select ids --write-baseline ci/known.json m.ifc absent.ifc").code, 2);
    assert_eq!(folder.read("ci/known.json"), before);
    std::fs::remove_file(folder.path("n.ifc")).unwrap();
    folder.run("check --write-baseline ci/known.json m.ifc");
    let text = String::from_utf8(folder.read("ci/known.json")).unwrap();
    assert!(text.contains("\"../m.ifc\"") && !text.contains("n.ifc"), "{text}");
}

#[test]
fn an_unusable_baseline_stops_the_check() {
    let folder = recorded();
    let text = String::from_utf8(folder.read("ci/known.json")).unwrap();
    for (text, problem) in [
        (text.replacen("\n    {", "\n<<<<<<< HEAD\n    {", 1), "line 3: the baseline is damaged"),
        ("{\"ifcls_baseline\": 3}".to_owned(), "has version 3"),
        ("[]".to_owned(), "this is no baseline"),
    ] {
        let run = folder.write("ci/known.json", text).run("check m.ifc");
        assert!(run.code == 2 && run.err.contains(problem), "{}", run.err);
    }
}

#[test]
fn the_stored_baseline_keeps_its_meaning() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/stored/with-baseline");
    let codes = "ids,integer-for-real,invalid-date,missing-required,IfcWall.CorrectPredefinedType";
    let run = feed(Command::new(BINARY).args(["check", "--select", codes, folder]), b"");
    assert_eq!(run.err, "No new findings in 1 file; 7 hidden by the baseline, 0 mended since.\n", "{}", run.out);
}

#[test]
fn an_entry_without_a_finding_gets_a_warning() {
    let folder = recorded();
    let run = folder.write("m.ifc", doors(&[1], 100)).run("check m.ifc");
    assert!(run.code == 0 && run.err.contains("FS-1 on 0000000000000000000002"), "{}", run.err);
    assert_eq!(folder.run("check --deny-warnings m.ifc").code, 1);
}

#[test]
fn no_entry_hides_that_a_model_is_not_checked() {
    let folder = recorded();
    let entry = r#"{"code":"unknown-schema","record":"FILE_SCHEMA"}"#;
    let known = format!(r#"{{"ifcls_baseline": 1, "models": [{{"path": "../m.ifc", "findings": [{entry}]}}]}}"#);
    folder.write("ci/known.json", known).write("m.ifc", file("OTHER", ""));
    assert_eq!(folder.run("check --format json m.ifc").field("code"), ["unknown-schema"]);
}

#[test]
fn the_stored_library_and_baseline_of_version_2_keep_their_meaning() {
    let model = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/stored/with-library/model.ifc");
    let codes = "ids,unique-rule,unknown-code";
    let run = feed(Command::new(BINARY).args(["check", "--select", codes, model]), b"");
    assert_eq!(run.err, "No new findings in 1 file; 4 hidden by the baseline, 0 mended since.\n", "{}", run.out);
}
