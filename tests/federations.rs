//! The models of one project, on the command line and in the server.

use crate::common::editor::Editor;
use crate::common::{Folder, file};
use proptest::prelude::*;
use serde_json::{Value, json};
use std::collections::BTreeMap;

const HOUSE: &str = include_str!("../examples/house.ifc");
const DISAGREEMENTS: &str = "check . --select models-disagree --format json";

/// Each line has two readings, between `<`, `|` and `>`. `@` is the number of the model.
const LINES: [&str; 17] = [
    "<|/* A line\nmore */>",
    "#1=IFCPROJECT('0000000000000000000001',$,'P',$,$,$,$,(#13),#2);",
    "#2=IFCUNITASSIGNMENT((#3));",
    "#3=IFCSIUNIT(*,.LENGTHUNIT.,<$|.MILLI.>,.METRE.);",
    "#4=IFCCARTESIANPOINT((0.,0.,<3.|3000.>));",
    "#5=IFCAXIS2PLACEMENT3D(#4,$,$);",
    "#6=IFCLOCALPLACEMENT($,#5);",
    "#7=IFCBUILDINGSTOREY('@000000000000000000007',$,'<Upper|Attic>',$,$,#6,$,$,$,$);",
    "#8=IFCWALL('<@|0>000000000000000000008',$,'Wall @',$,$,$,$,'W@',$);",
    "#9=IFCDOCUMENTINFORMATION('A-101','Plan',$,'plans/a.pdf',$,$,$,'<B|C>',$,$,$,$,$,$,$,$,$);",
    "#10=IFCCLASSIFICATION($,'<2025|2026>',$,'Codes',$,$,$);",
    "#11=IFCCLASSIFICATIONREFERENCE($,'21','<Walls|Outer walls>',#10,$,$);",
    "#12=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,#15);",
    "#13=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#5,$);",
    "#14=IFCMAPCONVERSION(#13,#12,<500000.|500010.>,5500000.,0.,$,$,$);",
    "#15=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);",
    "#16=IFCRELASSOCIATESDOCUMENT('@000000000000000000016',$,$,$,(#8),#9);",
];

fn line(model: usize, index: usize, is_other: bool) -> String {
    let line = LINES[index].replace('@', &model.to_string());
    let Some((before, rest)) = line.split_once('<') else { return line };
    let (choices, after) = rest.split_once('>').unwrap();
    format!("{before}{}{after}", choices.split('|').nth(is_other.into()).unwrap())
}

/// With the second reading of some lines.
fn model(number: usize, others: &[usize]) -> String {
    file("IFC4", &Vec::from_iter((0..LINES.len()).map(|index| line(number, index, others.contains(&index)))).join("\n"))
}

fn project(first: &[usize], second: &[usize]) -> Folder {
    let folder = Folder::new();
    folder
        .write("ifcls.toml", "federation = ['*.ifc']")
        .write("1.ifc", model(1, first))
        .write("2.ifc", model(2, second));
    folder
}

fn text_of(folder: &Folder, name: &str) -> String {
    String::from_utf8(folder.read(name)).unwrap()
}

#[test]
fn each_rule_names_the_other_file_and_both_values_in_both_models() {
    assert_eq!(project(&[], &[]).run(DISAGREEMENTS).field("rule"), [""; 0]);
    assert_eq!(project(&[], &[3, 4]).run(DISAGREEMENTS).field("rule"), [""; 0], "3000 mm are 3 m");
    for (first, second, rule, message) in [
        (&[8][..], 8, "SameElement", "and so has #8 in 2.ifc"),
        (&[], 4, "StoreyHeight", "is 3 m here, but 3000 m in 2.ifc #7"),
        (&[], 14, "MapPosition", "(500000, 5500000, 0) m here, but (500010, 5500000, 0) m in 2.ifc"),
        (&[], 9, "DocumentVersion", "A-101 is 'B' here, but 'C' in 2.ifc #9"),
        (&[], 10, "ClassificationEdition", "'2025' here, but '2026' in 2.ifc"),
        (&[], 11, "CodeName", "'Walls' here, but 'Outer walls' in 2.ifc"),
    ] {
        let folder = project(first, &[second]);
        let run = folder.run(DISAGREEMENTS);
        assert_eq!(run.field("rule"), [rule; 2]);
        assert!(run.field("message")[0].contains(message), "{}", run.out);
        assert_eq!(folder.run("check 1.ifc --select models-disagree --format json").field("rule"), [rule]);
    }
}

#[test]
fn levels_comments_and_baselines_hold() {
    let folder = project(&[], &[9, 10]);
    folder.write("ifcls.toml", "federation = ['*.ifc']\n[rules]\nClassificationEdition = 'off'");
    folder.write("1.ifc", model(1, &[]).replace("#9=", "/* ifcls: ignore DocumentVersion */ #9="));
    let run = folder.run(DISAGREEMENTS);
    assert_eq!((run.field("rule"), run.field("instance")), (vec!["DocumentVersion".into()], vec!["9".into()]));
    assert_eq!(folder.run("check . --write-baseline known.json").code, 0);
    assert_eq!(folder.run("check . --baseline known.json --deny-warnings").code, 0);
}

#[test]
fn a_model_that_cannot_be_read_is_not_passed_over_in_silence() {
    let folder = project(&[], &[]);
    folder.write("2.ifc", "%PDF-1.4");
    assert!(folder.run("check 1.ifc --format json").field("rule").contains(&"UnreadModel".to_owned()));
    assert_eq!(folder.run("check --federation 1.ifc").code, 2);
}

#[test]
fn a_model_split_with_extract_has_no_disagreement() {
    for model in [HOUSE, include_str!("data/building-ifc2x3.ifc"), include_str!("data/building-ifc4x3.ifc")] {
        let folder = Folder::new();
        folder.write("whole.ifc", model).write("parts/ifcls.toml", "federation = ['*.ifc']");
        let selectors = ["IfcWall,IfcDoor,IfcWindow", "IfcElement,!IfcWall,!IfcDoor,!IfcWindow,!IfcOpeningElement"];
        for (number, selector) in selectors.iter().enumerate() {
            let run = folder.run(&format!("extract {selector} whole.ifc --output parts/{number}.ifc"));
            assert_eq!(run.code, 0, "{}", run.err);
        }
        assert_eq!(folder.run("check parts --select models-disagree --format json").field("message"), [""; 0]);
    }
}

#[test]
fn a_register_of_several_says_which_models_hold_each_entry() {
    let folder = project(&[], &[]);
    folder.write("3.ifc", model(3, &[9]));
    let rows = folder.run("list documents 1.ifc 2.ifc 3.ifc --columns Revision,Models --format csv").out;
    assert_eq!(Vec::from_iter(rows.lines().skip(1)), [r#""B","1.ifc; 2.ifc""#, r#""C","3.ifc""#]);
    let counts = folder.run("query IfcWall . --count-by entity --total --format csv").out;
    assert!(counts.replace('"', "").trim_end().ends_with("\nIfcWall,3"), "{counts}");
}

#[test]
fn several_models_change_all_or_none() {
    let folder = project(&[], &[]);
    let descriptions = || folder.run("query IfcWall . --columns Description --format json").field("Description");
    assert_eq!(folder.run("edit IfcWall . --set Description=New").code, 2, "it needs --in-place or --diff");
    assert_eq!(folder.run("edit Tag=W2 . --set Description=New --in-place").code, 0);
    assert_eq!(descriptions(), ["null", "New"]);

    folder.write("2.ifc", model(2, &[7]));
    let run = folder.run("edit IfcWall . --set Description=Moved --set storey=Upper --in-place");
    assert_eq!((run.code, descriptions()), (2, vec!["null".to_owned(); 2]), "{}", run.err);

    let rows = "GlobalId,Description\n1000000000000000000008,One\n2000000000000000000008,Two\n";
    folder.write("walls.csv", format!("{rows}3000000000000000000008,Three\n"));
    assert_eq!(
        (folder.run("import objects walls.csv . --in-place").code, descriptions()),
        (2, vec!["null".to_owned(); 2])
    );
    assert_eq!(folder.write("walls.csv", rows).run("import objects walls.csv . --in-place").code, 0);
    assert_eq!(descriptions(), ["One", "Two"]);

    folder.write("documents.csv", "Number,Revision\nA-101,D\n");
    assert_eq!(folder.run("import documents documents.csv . --in-place").code, 0);
    assert!(["1.ifc", "2.ifc"].iter().all(|name| text_of(&folder, name).contains("'D'")));
}

fn editor_in(folder: &Folder, name: &str) -> Editor {
    let mut editor = Editor::start(json!({}));
    editor.uri = folder.uri(name);
    editor.open(&text_of(folder, name));
    editor
}

fn file_names(locations: &Value) -> Vec<&str> {
    let uris = locations.as_array().unwrap().iter().map(|it| it.get("location").unwrap_or(it)["uri"].as_str().unwrap());
    uris.map(|uri| uri.rsplit('/').next().unwrap()).collect()
}

#[test]
fn requests_reach_the_models_that_are_not_open() {
    let folder = project(&[], &[0]);
    let link = "#20=IFCDOCUMENTREFERENCE('2.ifc','2000000000000000000008','Their wall',$,$);\n#16=";
    folder.write("1.ifc", model(1, &[]).replace("#16=", link)).write("plans/a.pdf", "");
    let mut editor = editor_in(&folder, "1.ifc");
    assert_eq!(file_names(&editor.request("workspace/symbol", json!({"query": "IfcWall"}))), ["1.ifc", "2.ifc"]);
    assert_eq!(file_names(&editor.ask("references", "#|9=")), ["1.ifc", "1.ifc", "2.ifc", "2.ifc"]);
    let wall = editor.ask("definition", "'2.i|fc'");
    assert_eq!((file_names(&wall), &wall[0]["range"]["start"]["line"]), (vec!["2.ifc"], &json!(16)));

    let mut renamed = |old: &str, new: &str| {
        let files = json!([{"oldUri": folder.uri(old), "newUri": folder.uri(new)}]);
        editor.request("workspace/willRenameFiles", json!({"files": files}))["changes"].clone()
    };
    let changes = renamed("plans", "issued");
    assert!(changes.as_object().unwrap().values().map(|it| it.to_string().contains("issued/a.pdf")).eq([true; 2]));
    let changes = renamed("2.ifc", "old/2.ifc").to_string();
    assert!(changes.contains("../plans/a.pdf") && changes.contains("old/2.ifc"), "{changes}");
}

/// The line and message of each disagreement, by the name of the file.
type Disagreements = BTreeMap<String, Vec<(u64, String)>>;

fn of_a_fresh_start(texts: &[String; 3]) -> Disagreements {
    let folder = project(&[], &[]);
    let mut found = Disagreements::from_iter(["1.ifc", "2.ifc"].map(|name| (name.to_owned(), Vec::new())));
    for (number, text) in (1..).zip(texts) {
        folder.write(&format!("{number}.ifc"), text);
    }
    for it in folder.run("check 1.ifc 2.ifc --select models-disagree --format json").json() {
        let entry = (it["line"].as_u64().unwrap() - 1, it["message"].as_str().unwrap().to_owned());
        found.get_mut(it["file"].as_str().unwrap()).unwrap().push(entry);
    }
    found.values_mut().for_each(|entries| entries.sort());
    found
}

fn take_in_next_publication(editor: &mut Editor, shown: &mut Disagreements) {
    let params = editor.wait_for(|message| message["method"] == "textDocument/publishDiagnostics")["params"].take();
    let all = params["diagnostics"].as_array().unwrap().iter().filter(|it| it["code"] == "models-disagree");
    let first_line = |it: &Value| it["message"].as_str().unwrap().lines().next().unwrap().to_owned();
    let mut entries = Vec::from_iter(all.map(|it| (it["range"]["start"]["line"].as_u64().unwrap(), first_line(it))));
    entries.sort();
    shown.insert(params["uri"].as_str().unwrap().rsplit('/').next().unwrap().to_owned(), entries);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 4, max_shrink_iters: 0, failure_persistence: None, ..ProptestConfig::default() })]

    /// Two models are open and the third changes on disk. A server that never arrives there falls silent.
    #[test]
    fn findings_after_edits_in_several_files_are_those_of_a_fresh_start(
        rounds in prop::collection::vec(prop::collection::vec((0..3usize, prop::sample::select(vec![0, 3, 4, 7, 8, 9, 10, 11, 14])), 1..4), 5)
    ) {
        let (folder, mut others) = (project(&[], &[]), [vec![], vec![], vec![]]);
        let mut texts = [1, 2, 3].map(|number| model(number, &[]));
        folder.write("3.ifc", &texts[2]);
        let (mut editor, mut shown) = (editor_in(&folder, "1.ifc"), Disagreements::new());
        editor.uri = folder.uri("2.ifc");
        editor.open(&texts[1]);
        for edits in rounds {
            for (which, index) in edits {
                let was_other = others[which].contains(&index);
                others[which].retain(|&other| other != index);
                others[which].extend((!was_other).then_some(index));
                let old = std::mem::replace(&mut texts[which], model(which + 1, &others[which]));
                if which == 2 {
                    folder.write("3.ifc", &texts[2]);
                    continue;
                }
                let start = old.bytes().zip(texts[which].bytes()).take_while(|(a, b)| a == b).count();
                let common = old[start..].bytes().rev().zip(texts[which][start..].bytes().rev()).take_while(|(a, b)| a == b).count();
                (editor.uri, editor.text) = (folder.uri(&format!("{}.ifc", which + 1)), old);
                editor.replace(start, editor.text.len() - common, &texts[which][start..texts[which].len() - common]);
            }
            let expected = of_a_fresh_start(&texts);
            while shown != expected {
                println!("{shown:?}\nis to become\n{expected:?}");
                take_in_next_publication(&mut editor, &mut shown);
            }
        }
    }
}

#[test]
fn a_register_of_models_in_several_folders_comes_back_unchanged() {
    let folder = project(&[], &[]);
    folder.write("plans/a.pdf", "").write("sub/1.ifc", model(3, &[11]).replace("plans/", "../plans/"));
    for register in ["documents", "classifications"] {
        assert_eq!(folder.run(&format!("list {register} . --output table.csv")).code, 0);
        let run = folder.run(&format!("import {register} table.csv . --diff"));
        assert_eq!((run.code, run.out.as_str()), (0, ""), "{}", run.err);
    }
    folder.run("list documents . --output table.csv");
    let refusal = folder.run("import documents table.csv sub/1.ifc --diff").err;
    assert!(refusal.contains("no object has the GlobalId 1000000000000000000008"), "{refusal}");
    folder.write("table.csv", "Number,Name,File\nN-1,New,plans/n.pdf\n");
    let diff = folder.run("import documents table.csv . --diff").out;
    assert_eq!((diff.contains("'plans/n.pdf'"), diff.contains("'../plans/n.pdf'")), (true, true), "{diff}");
    folder.write("table.csv", "Number,Name,Models\nN-1,New,1.ifc\n");
    assert_eq!(folder.run("import documents table.csv . --diff").out.matches("+++").count(), 1);
    assert!(folder.run("import documents table.csv 2.ifc --diff").err.contains("no row is about 2.ifc"));
}

#[test]
fn what_would_mean_another_thing_in_each_model_is_refused() {
    let folder = project(&[], &[3, 4]);
    folder.write("2.ifc", model(2, &[3, 4, 8]).replace("A-101", "A-102")).write("1.ifc", model(1, &[8]));
    folder.write("table.csv", "GlobalId,Qto_WallBaseQuantities.Length\n0000000000000000000008,5\n");
    for (command, cause) in [
        ("edit IfcBuildingStorey . --set Elevation=3.5 --diff", "different units"),
        ("edit IfcWall . --set Qto_WallBaseQuantities.Length=5 --diff", "different units"),
        ("import objects table.csv . --diff", "different units"),
        ("query IfcBuildingStorey . --count-by z --total", "different units"),
        ("edit IfcWall . --add document=A-101 --diff", "2.ifc has not"),
    ] {
        let run = folder.run(command);
        assert!(run.code == 2 && run.err.contains(cause), "{command}: {}", run.err);
    }
}
