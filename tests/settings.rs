//! Settings in editors: the diagnostics of `ifcls.toml` and IDS files, unusable settings, and baselines.

use crate::common::editor::Editor;
use crate::common::{Folder, file};
use serde_json::{Value, json};

const CLEAN: &str = include_str!("../examples/clean.ifc");
const DOORS: &str = include_str!("../examples/fire-doors.ids");

/// The next diagnostics of another file than the editor's own.
fn published(editor: &mut Editor, name: &str) -> Vec<Value> {
    let is_wanted = |message: &Value| {
        let uri = message["params"]["uri"].as_str().unwrap_or_default();
        message["method"] == "textDocument/publishDiagnostics" && uri.ends_with(name)
    };
    editor.wait_for(is_wanted)["params"]["diagnostics"].as_array().unwrap().clone()
}

fn opened(folder: &Folder, name: &str, text: &str) -> Editor {
    let mut editor = Editor::start(json!({}));
    editor.uri = folder.uri(name);
    editor.open(text);
    editor
}

fn look_around(editor: &mut Editor) {
    editor.notify("workspace/didChangeWatchedFiles", json!({"changes": []}));
}

#[test]
fn a_model_carries_a_problem_while_its_settings_cannot_be_used() {
    let folder = Folder::new();
    folder.write("ifcls.toml", "profil = 'default'\n[codes]\nwrong-type = 'of'");
    let mut editor = opened(&folder, "m.ifc", CLEAN);
    let faults = published(&mut editor, "/ifcls.toml");
    let starts = Vec::from_iter(faults.iter().map(|fault| fault["range"]["start"].clone()));
    assert_eq!(starts, [json!({"line": 0, "character": 0}), json!({"line": 2, "character": 13})]);

    let [problem] = &editor.diagnostics()[..] else { panic!() };
    assert!(problem["severity"] == 1 && problem["message"].as_str().unwrap().contains("did you mean `profile`"));
    assert_eq!(problem["relatedInformation"][1]["location"]["range"], faults[1]["range"]);
    editor.change("DATA;", "DATA; ");
    assert_eq!(editor.codes(), ["unusable-settings"]);

    folder.write("ifcls.toml", "profile = 'default'");
    look_around(&mut editor);
    while !editor.codes().is_empty() {}
    assert!(published(&mut editor, "/ifcls.toml").is_empty());
}

#[test]
fn an_ids_file_has_its_findings_while_a_model_uses_it() {
    let folder = Folder::new();
    folder.write("ifcls.toml", "ids = ['my doors.ids']").write("my doors.ids", DOORS.replace("IFCDOOR", "IFCDOR"));
    let mut editor = opened(&folder, "m.ifc", CLEAN);
    let warning = published(&mut editor, "/my%20doors.ids").remove(0);
    assert!(warning["severity"] == 2 && warning["message"].as_str().unwrap().contains("IFCDOOR"), "{warning}");

    folder.write("my doors.ids", DOORS.replace("</ids>", ""));
    look_around(&mut editor);
    while published(&mut editor, "doors.ids").first().is_none_or(|found| found["severity"] != 1) {}
    while editor.codes() != ["unusable-settings"] {}

    editor.notify("textDocument/didClose", json!({"textDocument": {"uri": editor.uri}}));
    while !published(&mut editor, "doors.ids").is_empty() {}
}

#[test]
fn an_open_ids_file_is_checked_and_fixed_as_it_is_typed() {
    let mut editor = opened(&Folder::new(), "doors.IDS", DOORS);
    assert_eq!(editor.codes(), [""; 0]);
    editor.change(">IFCDOOR<", "><!-- é🏗 -->IFCDOR<");
    assert_eq!(editor.codes(), ["ids-file"]);
    editor.change("<!-- é🏗 -->", "");
    let warning = editor.diagnostics().remove(0);
    assert_eq!(editor.slice(&warning["range"]), "IFCDOR");
    assert_eq!(editor.ask("hover", "IFC|DOR"), Value::Null);
    let actions = editor.ask("codeAction", "IFC|DOR");
    editor.apply(&actions[0]["edit"]);
    assert_eq!(editor.text, DOORS);
    assert_eq!(editor.codes(), [""; 0]);
}

#[test]
fn open_settings_are_checked_as_they_are_typed_and_follow_their_files() {
    let folder = Folder::new();
    let mut editor = opened(&folder, "ifcls.toml", "# é🏗\nids = [] # é🏗\n");
    assert_eq!(editor.codes(), [""; 0]);
    editor.change("[]", "['é.ids']");
    let fault = editor.diagnostics().remove(0);
    assert_eq!(editor.slice(&fault["range"]), "'é.ids'");
    folder.write("é.ids", DOORS);
    while !editor.codes().is_empty() {}
}

#[test]
fn a_baseline_hides_old_findings_and_is_followed() {
    let folder = Folder::new();
    let text = file("IFC4", "#1=IFCMATERIAL('Oak',*,$);\n#2=IFCMATERIAL('Ash',$,$);");
    folder.write("m.ifc", &text).write("ifcls.toml", "baseline = 'known.json'\n[codes]\nunused-resource = 'off'");
    let mut editor = opened(&folder, "m.ifc", &text);
    assert_eq!(editor.codes(), ["unusable-settings", "derived-attribute"]);

    folder.run("check m.ifc --write-baseline known.json");
    while !editor.codes().is_empty() {}
    editor.change("'Ash',$", "'Ash',*");
    let [new] = &editor.diagnostics()[..] else { panic!() };
    assert_eq!(editor.offset(&new["range"]["start"]), editor.find("'Ash',|*"));
}

#[test]
fn the_stored_encoding_keeps_its_meaning() {
    let model = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/stored/with-encoding/model.ifc");
    let arguments = ["query", "IfcMaterial", model, "--format", "json"].map(str::to_owned);
    assert_eq!(Folder::new().run_with(&arguments).field("Name"), ["Świerk"]);
}

#[test]
fn an_untrusted_workspace_has_its_own_settings_and_no_file_outside() {
    let folder = Folder::new();
    folder.write("job/ifcls.toml", "[codes]\nderived-attribute = 'hint'").write("codes.ifc", file("IFC4", ""));
    let mut editor = Editor::spawn();
    let folders = json!([{"uri": folder.uri("job"), "name": "job"}]);
    let options = json!({"isTrusted": false});
    editor.request(
        "initialize",
        json!({"capabilities": {}, "initializationOptions": options, "workspaceFolders": folders}),
    );
    editor.uri = folder.uri("job/m.ifc");
    editor.open(&file("IFC4", "#1=IFCMATERIAL('Oak',*,$);"));
    let found = editor.diagnostics();
    assert_eq!((found.len(), &found[0]["code"], &found[0]["severity"]), (1, &json!("derived-attribute"), &json!(4)));

    folder.write("job/ifcls.toml", "libraries = ['../codes.ifc']");
    editor.change("Oak", "Ash");
    assert!(editor.diagnostics()[0]["message"].as_str().unwrap().contains("it lies outside the workspace"));
}
