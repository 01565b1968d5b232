//! The requests that select objects, edit them, and list what has changed.

use crate::common::Folder;
use crate::common::editor::Editor;
use serde_json::{Value, json};

const BUILDING: &str = include_str!("data/building-ifc4.ifc");

fn call(editor: &mut Editor, method: &str, mut params: Value) -> Value {
    params["textDocument"] = json!({"uri": editor.uri});
    editor.call(method, params)
}

fn select(editor: &mut Editor, selector: &str) -> Value {
    call(editor, "ifcls/select", json!({"selector": selector, "limit": 1}))["result"].take()
}

fn edit(editor: &mut Editor, selector: &str, changes: Value) -> Value {
    call(editor, "ifcls/editObjects", json!({"selector": selector, "changes": changes}))
}

#[test]
fn a_selection_has_all_ids_and_the_first_objects() {
    let mut editor = Editor::with(BUILDING);
    let walls = BUILDING.matches("=IFCWALL(").count();
    let found = select(&mut editor, "IfcWall");
    assert!(walls > 1 && found["total"] == walls && found["ids"].as_array().unwrap().len() == walls);
    let [first] = &found["objects"].as_array().unwrap()[..] else { panic!("{found}") };
    assert_eq!(editor.slice(&first["range"]), format!("#{}", first["id"]));
    assert!(first["entity"] == "IfcWall" && first["storey"].is_string() && first["globalId"].is_string(), "{first}");
}

#[test]
fn a_mistake_in_a_selector_has_its_span() {
    let mut editor = Editor::with(BUILDING);
    let found = select(&mut editor, "Name=\"é🏗\" + IfcWal");
    let problem = &found["problems"][0];
    assert_eq!((&found["total"], &problem["start"], &problem["end"]), (&json!(0), &json!(13), &json!(19)));
    assert!(problem["severity"] == "error" && problem["message"].as_str().unwrap().contains("IfcWall"));
    assert_eq!(select(&mut editor, "IfcWall, Pset_None.A=1")["problems"][0]["severity"], "warning");
}

#[test]
fn a_selection_is_changed_by_one_edit_or_not_at_all() {
    let mut editor = Editor::with(BUILDING);
    let rating = json!({"op": "set", "field": "Pset_WallCommon.FireRating", "value": "EI120"});
    let wrong = |field: &str| json!({"op": "set", "field": field, "value": "tall"});
    let refusal = edit(&mut editor, "IfcWall", json!([rating, wrong("GlobalId"), wrong("PredefinedType")]));
    assert_eq!(refusal["error"]["code"], -32803);
    assert_eq!(refusal["error"]["message"].as_str().unwrap().lines().count(), 2, "{refusal}");

    let outcome = edit(&mut editor, "IfcWall", json!([rating]))["result"].take();
    editor.apply(&outcome["edit"]);
    let walls = select(&mut editor, "IfcWall")["ids"].take();
    assert_eq!(select(&mut editor, "Pset_WallCommon.FireRating=EI120")["ids"], walls);
    assert_eq!(outcome["notice"], format!("Changed {} objects", outcome["matched"]));
    assert_eq!(editor.codes(), [""; 0]);

    let outcome = edit(&mut editor, "IfcWall", json!([{"op": "delete"}]))["result"].take();
    editor.apply(&outcome["edit"]);
    assert!(!editor.text.contains("=IFCWALL("));
    let notice = edit(&mut editor, "IfcWall", json!([rating]))["result"]["notice"].take();
    assert!(notice.as_str().unwrap().contains("matches no object"));
}

#[test]
fn workspace_symbols_of_several_files_say_once_that_they_are_cut() {
    let groups: String = (1..=150).map(|id| format!("#{id}=IFCGROUP('{id:022}',$,'G',$,$);\n")).collect();
    let mut editor = Editor::with(&crate::common::file("IFC4", &groups));
    editor.uri = "untitled:other".into();
    editor.open(&crate::common::file("IFC4", &groups));
    for (query, count, notice) in [("IfcGroup, Name=G", 201, "first 200"), ("IfcGrop, Name=G", 1, "IfcGroup")] {
        let found = editor.request("workspace/symbol", json!({"query": query}));
        assert_eq!(found.as_array().unwrap().len(), count);
        assert!(found[count - 1]["kind"] == 21 && found[count - 1]["name"].as_str().unwrap().contains(notice));
    }
}

#[test]
fn changes_are_those_of_the_unsaved_text() {
    let folder = Folder::new();
    let mut editor = Editor::start(json!({}));
    editor.uri = folder.write("m.ifc", BUILDING).uri("m.ifc");
    editor.open(BUILDING);
    editor.change("'Upper floor'", "'Attic'");
    let bases = [json!({"text": BUILDING}), json!({"uri": editor.uri})];

    let refusal = call(&mut editor, "ifcls/changes", json!({}))["error"].take();
    assert!(refusal["code"] == -32803 && refusal["message"].as_str().unwrap().contains("HEAD"), "{refusal}");
    for base in bases {
        let answer = call(&mut editor, "ifcls/changes", json!({"base": base, "withOldText": true}))["result"].take();
        let [entry] = &answer["changes"].as_array().unwrap()[..] else { panic!("{}", answer["changes"]) };
        assert_eq!((&entry["change"], &entry["lines"][0]), (&json!("changed"), &json!("Name Upper floor → Attic")));
        assert_eq!(editor.slice(&entry["range"]), format!("#{}", entry["new_id"]));
        assert!(answer["oldText"].as_str().unwrap().contains("'Upper floor'"));
    }
}

#[test]
fn an_edit_of_objects_that_would_add_an_error_is_refused() {
    let mut editor = Editor::with(BUILDING);
    let changes = json!([{"op": "set", "field": "Name", "value": "IsExternal"}]);
    let refusal =
        call(&mut editor, "ifcls/editObjects", json!({"selector": "#121", "changes": changes}))["error"].take();
    assert!(refusal["message"].as_str().unwrap().contains("UniquePropertyNames"), "{refusal}");
}

#[test]
fn the_scene_and_the_register_are_those_of_the_unsaved_text() {
    let mut editor = Editor::with(BUILDING);
    editor.change("#60,#10,#13,2800.", "#60, /* where */ #10,#13,'2800'");
    editor.change("'Plan'", "'Section'");
    let scene = call(&mut editor, "ifcls/scene", json!({}))["result"].take();
    assert_eq!((&scene["faulty"], &scene["faults"][0]["place"]), (&json!([110]), &json!({"line": 49})));
    let record = r##"[61,"IFCEXTRUDEDAREASOLID",["#60","#10","#13","'2800'"],[60,10,13]]"##;
    assert!(scene["records"].as_str().unwrap().lines().any(|line| line == record), "{}", scene["records"]);
    assert_eq!(scene["layouts"]["IFCEXTRUDEDAREASOLID"][3], "Depth");
    let flight = scene["products"].as_array().unwrap().iter().find(|product| product["id"] == 117).unwrap();
    assert_eq!((&flight["storey"], &flight["assemblies"]), (&json!(23), &json!([116])));
    assert_eq!(call(&mut editor, "ifcls/scene", json!({"text": BUILDING}))["result"]["faults"], json!([]));
    assert_eq!(call(&mut editor, "ifcls/register", json!({}))["result"][0]["rows"][0]["name"], "Section");
}
