//! Schemas of a user's own, declarations, colours and signatures.

use crate::common::editor::Editor;
use crate::common::{Folder, file};
use serde_json::{Value, json};

const DRAFT: &str = include_str!("data/stored/with-federation/draft.exp");
const GREEN_WALL: &str = "#1=IFCGREENWALL('0FZwrRsSj6dw5bS8PtA9KE',$,'North',$,$,$,$,$,$,('Ivy'));";
const SHEDS: &str = "SCHEMA sheds;
ENTITY Tool; Size : INTEGER; UNIQUE Sized : Size; END_ENTITY;
ENTITY Shed; Holds : SET OF Tool; END_ENTITY;
END_SCHEMA;";

fn folder_with(express: &str, schema: &str, records: &str) -> Folder {
    let folder = Folder::new();
    folder.write("ifcls.toml", "schemas = ['own.exp']").write("own.exp", express).write("m.ifc", file(schema, records));
    folder
}

#[test]
fn the_stored_settings_keep_their_meaning() {
    let stored = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/stored/with-federation");
    let arguments = ["check", stored, "--select", "models-disagree,unchecked-rules,unknown-entity", "--format", "json"];
    assert_eq!(
        Folder::new().run_with(&arguments.map(str::to_owned)).field("code"),
        ["unchecked-rules", "models-disagree"]
    );
}

#[test]
fn a_release_under_another_name_has_the_same_findings() {
    for (release, model) in
        [("IFC4", include_str!("../examples/faults.ifc")), ("IFC2X3", include_str!("data/rich-ifc2x3.ifc"))]
    {
        let folder = folder_with(&format!("SCHEMA MINE; USE FROM {release}; END_SCHEMA;"), "", "");
        let findings = |name: &str| {
            folder.write("m.ifc", model.replace(&format!("(('{release}'))"), &format!("(('{name}'))")));
            folder.run("check m.ifc --format concise").out.replace(name, "")
        };
        assert_eq!(findings("MINE"), findings(release));
    }
}

#[test]
fn a_new_entity_inherits_rules_and_commands() {
    let folder = folder_with(DRAFT, "IFC4X4_DRAFT", &GREEN_WALL.replace("$,('Ivy')", ".USERDEFINED.,('Ivy')"));
    let run = folder.run("check m.ifc --select where-rule,unchecked-rules --format json");
    assert_eq!(run.field("rule"), ["null", "IfcWall.CorrectPredefinedType"]);
    assert!(run.field("message")[0].ends_with("not checked: IfcGreenWall.FewPlants"));

    let run = folder.run("edit IfcGreenWall m.ifc --set ObjectType=Hedge --set Handover.Checked=TRUE --in-place");
    assert_eq!(run.code, 0, "{}", run.err);
    let run = folder.run("query IfcWall m.ifc --columns entity,Plants,Handover.Checked --format csv");
    assert!(run.out.contains(r#""IfcGreenWall","Ivy","TRUE""#), "{}{}", run.out, run.err);
    assert!(folder.run("migrate --to IFC4X3_ADD2 m.ifc").err.contains("a schema of your own"));
    assert!(folder.run("edit IfcWall m.ifc --set Name=A --output own.exp").err.contains("a schema"));
}

#[test]
fn a_schema_that_is_not_ifc_gets_its_structure_checked_and_no_more() {
    let folder = folder_with(SHEDS, "SHEDS { 1 0 }", "#1=TOOL(7);\n#2=TOOL(7);\n#3=SHED((#1,#3));\n#4=IFCWALL();");
    let run = folder.run("check m.ifc --profile buildingsmart --format json");
    assert_eq!(run.field("code"), ["unique-rule", "wrong-type", "unknown-entity"]);
    assert!(run.field("message")[1].contains("a Tool"), "{}", run.out);
    assert!(folder.run("query Tool m.ifc --columns Size --format csv").out.contains('7'));
    let run = folder.run("diff m.ifc m.ifc");
    assert!(run.code == 2 && run.err.contains("does not extend IFC"), "{}", run.err);
}

#[test]
fn a_schema_that_was_merely_found_cannot_declare_requirements_away() {
    let door = "#1=IFCDOOR('0FZwrRsSj6dw5bS8PtA9KE',$,'D',$,$,$,$,$,$,$,$,$,$);";
    let folder = folder_with(&SHEDS.replace("sheds", "IFC4"), "IFC4", door);
    folder.write("client.ids", include_str!("../examples/fire-doors.ids"));
    assert!(
        folder
            .run("check m.ifc --ids client.ids --select ids --format json")
            .field("instance")
            .contains(&"1".to_owned())
    );
}

#[test]
fn a_schema_past_the_limit_is_refused() {
    let run = folder_with(&format!("{SHEDS}{}", " ".repeat(4 << 20)), "SHEDS", "").run("check m.ifc");
    assert!(run.code == 2 && run.err.contains("own.exp: it is larger than the limit of 4 MB"), "{}", run.err);
}

/// The name of the file that a definition is in, and its line there.
fn declaration(locations: &Value) -> (String, String) {
    let uri = locations[0]["uri"].as_str().unwrap();
    let path = percent_encoding::percent_decode_str(&uri[if cfg!(windows) { 8 } else { 7 }..]).decode_utf8_lossy();
    let (text, line) =
        (std::fs::read_to_string(&*path).unwrap(), locations[0]["range"]["start"]["line"].as_u64().unwrap());
    (uri.rsplit('/').next().unwrap().to_owned(), text.lines().nth(line as usize).unwrap().to_owned())
}

#[test]
fn the_editor_follows_the_schema_and_leads_to_its_declarations() {
    let records = format!("{GREEN_WALL}\n#2=IFCMATERIAL('Oak',$,$);");
    let folder = folder_with(DRAFT, "IFC4X4_DRAFT", &records);
    let mut editor = Editor::start(json!({}));
    editor.uri = folder.uri("m.ifc");
    editor.open(&file("IFC4X4_DRAFT", &records));
    assert!(editor.ask("hover", "IFCGREEN|WALL").to_string().contains("10 Plants"));
    assert!(editor.ask("completion", "IFCGREEN|WALL").to_string().contains("IfcGreenWall"));
    let (name, line) = declaration(&editor.ask("definition", "IFCGREEN|WALL"));
    assert!(name == "own.exp" && line.starts_with("ENTITY IfcGreenWall"));
    let (name, line) = declaration(&editor.ask("definition", "IFCMAT|ERIAL"));
    assert!(name == "IFC4X3_ADD2.exp" && line.starts_with("ENTITY IfcMaterial "));

    folder.write("own.exp", DRAFT.replace("  Plants", "  Height : REAL;\n  Plants"));
    editor.notify("workspace/didChangeWatchedFiles", json!({"changes": []}));
    while !editor.codes().contains(&"attribute-count".to_owned()) {}

    editor.uri = folder.uri("own.exp");
    editor.open(&DRAFT.replace("IfcLabel", "IfcLable"));
    let fault = editor.wait_for(|message| message["params"]["uri"] == folder.uri("own.exp"));
    assert!(fault.to_string().contains("no entity or type is named IfcLable"), "{fault}");
    assert!(declaration(&editor.ask("definition", "(IfcWa|ll)")).1.starts_with("ENTITY IfcWall "));
}

#[test]
fn a_colour_takes_the_picker() {
    let mut editor = Editor::with(&file("IFC4", "#1=IFCCOLOURRGB($,0.8,0.4,0.2);"));
    let mut colour = editor.ask_all("documentColor")[0].take();
    assert_eq!(editor.slice(&colour["range"]), "0.8,0.4,0.2");
    (colour["color"]["blue"], colour["textDocument"]) = (json!(1), json!({"uri": editor.uri}));
    assert_eq!(editor.request("textDocument/colorPresentation", colour)[0]["textEdit"]["newText"], "0.8,0.4,1.");
}

#[test]
fn a_signed_file_gets_a_note_and_a_change_a_warning() {
    let folder = Folder::new();
    folder.write("m.ifc", format!("{}/*SIGNA\nTURE;\nMIIG\nENDSEC;*/\n", include_str!("../examples/house.ifc")));
    let run = folder.run("check m.ifc --deny-warnings --format json");
    assert_eq!((run.code, run.field("code")), (0, vec!["signed-file".to_owned()]));
    assert!(folder.run("edit IfcDoor m.ifc --set Name=A --in-place").err.contains("its signature does not hold"));
}

#[test]
fn a_new_kind_of_point_has_a_dimension_and_its_values_are_compared() {
    let draft = "SCHEMA D; USE FROM IFC4; ENTITY IfcSurveyPoint SUBTYPE OF (IfcCartesianPoint); Code : IfcLabel; END_ENTITY; END_SCHEMA;";
    let records = "#1=IFCSURVEYPOINT((0.,0.,0.),'A');\n#2=IFCAXIS2PLACEMENT3D(#1,$,$);\n#3=IFCLOCALPLACEMENT($,#2);\n\
                   #4=IFCWALL('0FZwrRsSj6dw5bS8PtA9KE',$,'W',$,$,#3,$,$,$);";
    let folder = folder_with(draft, "D", records);
    folder.write("flat.ifc", file("D", &records.replace("0.,0.,0.", "0.,0.")));
    folder.write("other.ifc", file("D", &records.replace("'A'", "'B'")));
    let run = folder.run("check m.ifc flat.ifc --select where-rule --format json");
    assert_eq!((run.field("file"), run.field("instance")), (vec!["flat.ifc".to_owned()], vec!["2".to_owned()]));
    assert_eq!(folder.run("diff m.ifc other.ifc").code, 1);
    assert!(folder.run("explain IfcSurveyPoint").out.contains("2. Code"));
}
