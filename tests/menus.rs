//! The menu of code actions, its pickers, and what follows an action.

use crate::common::editor::Editor;
use crate::common::file;
use serde_json::{Value, json};

const BUILDING: &str = include_str!("data/building-ifc4.ifc");

fn with_pickers(text: &str) -> Editor {
    let mut editor = Editor::start(json!({
        "experimental": {"pickers": true},
        "window": {"showDocument": {"support": true}},
        "textDocument": {"codeAction": {"resolveSupport": {"properties": ["edit"]}}},
    }));
    editor.open(text);
    editor
}

fn texts(list: &Value, field: &str) -> Vec<String> {
    list.as_array().unwrap().iter().map(|entry| entry[field].as_str().unwrap().to_owned()).collect()
}

#[track_caller]
fn entry(list: &Value, field: &str, start: &str) -> Value {
    let position = texts(list, field).iter().position(|text| text.starts_with(start));
    list[position.unwrap_or_else(|| panic!("no {start} in {:?}", texts(list, field)))].clone()
}

#[track_caller]
fn choices(editor: &mut Editor, marked: &str, title: &str) -> Value {
    let picker = entry(&editor.ask("codeAction", marked), "title", title);
    assert_eq!(picker["command"]["command"], "ifcls.pick");
    editor.request("ifcls/choices", picker["command"]["arguments"][0].clone())["choices"].take()
}

/// The whole response to a choice in a picker of the first door.
#[track_caller]
fn choose(editor: &mut Editor, title: &str, label: &str, values: &[&str]) -> Value {
    let choice = entry(&choices(editor, "|=IFCDOOR(", title), "label", label);
    assert_eq!(choice["input"]["prompts"].as_array().map_or(0, Vec::len), values.len());
    editor.call("ifcls/choose", json!({"data": choice["data"], "values": values}))
}

fn with_records(records: &str) -> String {
    let end = BUILDING.rfind("ENDSEC;").unwrap();
    format!("{}{records}{}", &BUILDING[..end], &BUILDING[end..])
}

#[test]
fn no_record_has_more_than_twelve_entries() {
    let mut editor = with_pickers(include_str!("../examples/house.ifc"));
    let starts = Vec::from_iter(editor.text.match_indices("=IFC").map(|(at, _)| at + 1));
    for start in starts {
        let titles = texts(&editor.request("textDocument/codeAction", editor.params(start)), "title");
        assert!(titles.len() <= 12, "{titles:?}");
    }
    let door = texts(&editor.ask("codeAction", "|=IFCDOOR("), "title");
    for wanted in ["Set property…", "Attach…", "Remove this door"] {
        assert!(door.iter().any(|title| title.starts_with(wanted)), "{door:?}");
    }
}

#[test]
fn what_finds_no_room_is_behind_one_entry() {
    let records: String = (1..=15).map(|id| format!("#{id}=IFCCARTESIANPOINT(({id},0.));\n")).collect();
    let mut editor = with_pickers(&file("IFC4", &records));
    let menu = editor.ask_all("codeAction");
    assert_eq!(texts(&menu, "title").len(), 12);
    let picker = entry(&menu, "title", "More actions…")["command"]["arguments"][0].take();
    let choice = entry(&editor.request("ifcls/choices", picker)["choices"], "label", "Write 15.");
    let outcome = editor.request("ifcls/choose", json!({"data": choice["data"], "values": []}));
    editor.apply(&outcome["edit"]);
    assert_eq!(editor.text, file("IFC4", &records.replace("(15,", "(15.,")));
}

#[test]
fn a_flat_list_has_no_repeats_and_every_kind_in_view() {
    let titles = texts(&Editor::with(BUILDING).ask("codeAction", "|=IFCDOOR("), "title");
    assert_eq!(std::collections::BTreeSet::from_iter(&titles).len(), titles.len(), "{titles:?}");
    assert!(titles.len() > 20);
    for wanted in ["Set property", "Attach", "Move to storey", "Remove"] {
        assert!(titles[..12].iter().any(|title| title.starts_with(wanted)), "{titles:?}");
    }
}

#[test]
fn a_picker_has_all_the_choices() {
    let library = |id| format!("#{id}=IFCLIBRARYINFORMATION('Library {id}',$,$,$,$,$);\n");
    let mut editor = with_pickers(&with_records(&String::from_iter((9000..9100).map(library))));
    let labels = texts(&choices(&mut editor, "|=IFCDOOR(", "Attach…"), "label");
    assert_eq!(labels.iter().filter(|label| label.starts_with("library #90")).count(), 100);
    let outcome = choose(&mut editor, "Attach…", "library #9099", &[]);
    editor.apply(&outcome["result"]["edit"]);
    assert!(editor.text.contains("),#9099);"));
}

#[test]
fn a_new_document_is_asked_for_and_shown() {
    let mut editor = with_pickers(BUILDING);
    let outcome = choose(&mut editor, "Attach…", "a new document", &["Z-9", "Façade"])["result"].take();
    editor.apply(&outcome["edit"]);
    assert!(editor.text[editor.offset(&outcome["reveal"]["start"])..].starts_with(r"Z-9','Fa\X2\00E7\X0\ade',"));
    assert_eq!(editor.codes(), [""; 0]);

    let again = choose(&mut editor, "Attach…", "a new document", &["Z-9", "Other"]);
    assert_eq!(again["error"]["code"], -32803);
    assert!(again["error"]["message"].as_str().unwrap().contains("Z-9"), "{again}");
}

#[test]
fn a_property_is_set_to_the_value_that_is_asked_for() {
    let mut editor = with_pickers(BUILDING);
    let all = choices(&mut editor, "|=IFCDOOR(", "Set property…");
    assert!(texts(&all, "label").len() > 50 && texts(&all, "label")[0].starts_with("Pset_DoorCommon."));
    let prompt = entry(&all, "label", "Pset_DoorCommon.SelfClosing")["input"]["prompts"][0].take();
    assert_eq!(prompt["options"], json!(["TRUE", "FALSE"]));

    let refused = choose(&mut editor, "Set property…", "Pset_DoorCommon.ThermalTransmittance", &["warm"]);
    assert!(refused["error"]["message"].as_str().unwrap().contains("warm"), "{refused}");
    for (label, values, written) in [
        ("Pset_DoorCommon.ThermalTransmittance", &["1.25"][..], "IFCTHERMALTRANSMITTANCEMEASURE(1.25)"),
        ("Pset_DoorCommon.ThermalTransmittance", &["1.5"], "IFCTHERMALTRANSMITTANCEMEASURE(1.5)"),
        ("of another name", &["Our set", "Key no.", "K7"], "'Key no.',$,IFCLABEL('K7')"),
    ] {
        let outcome = choose(&mut editor, "Set property…", label, values);
        editor.apply(&outcome["result"]["edit"]);
        assert!(editor.text.contains(written), "{outcome}");
    }
    let all = choices(&mut editor, "|=IFCDOOR(", "Set property…");
    assert_eq!(entry(&all, "label", "Pset_DoorCommon.ThermalTransmittance")["detail"], "now 1.5");
    assert_eq!(entry(&all, "label", "\"Our set\"")["input"]["prompts"][0]["value"], "K7");
}

#[test]
fn a_choice_does_not_outlive_the_text() {
    let mut editor = with_pickers(BUILDING);
    let choice = choices(&mut editor, "|=IFCDOOR(", "Move to storey…")[0].take();
    editor.change("DATA;", "DATA; ");
    assert_eq!(editor.call("ifcls/choose", json!({"data": choice["data"]}))["error"]["code"], -32801);
}

#[test]
fn the_server_moves_the_cursor_to_what_an_action_has_added() {
    let mut editor = Editor::start(json!({"window": {"showDocument": {"support": true}}}));
    editor.uri = "file:///my jobs/café [1].ifc".into();
    editor.open(BUILDING);
    let action = entry(&editor.ask("codeAction", "|=IFCDOOR("), "title", "Attach a new library");
    editor.apply(&action["edit"]);
    let run = json!({"jsonrpc": "2.0", "id": "run", "method": "workspace/executeCommand", "params": action["command"]});
    editor.send(&run.to_string());
    let shown = editor.wait_for(|message| message["method"] == "window/showDocument")["params"].take();
    assert_eq!(shown["uri"], editor.uri);
    assert!(editor.text[editor.offset(&shown["selection"]["start"])..].starts_with("New library'"));
}

#[test]
fn too_many_selected_objects_are_told_of() {
    let records: String = (1..=10_001).map(|id| format!("#{id}=IFCGROUP('{id:022}',$,$,$,$);\n")).collect();
    let mut editor = with_pickers(&file("IFC4", &records));
    let action = entry(&editor.ask_all("codeAction"), "title", "Too many objects for actions: 10001");
    let refusal = editor.call("codeAction/resolve", action)["error"].take();
    assert!(refusal["code"] == -32803 && refusal["message"].as_str().unwrap().contains("at most 10000"), "{refusal}");

    let mut editor = Editor::with(&file("IFC4", &records));
    let action = entry(&editor.ask_all("codeAction"), "title", "Too many objects");
    editor.request("workspace/executeCommand", action["command"].clone());
    let shown = editor.wait_for(|message| message["method"] == "window/showMessage");
    assert!(shown["params"]["message"].as_str().unwrap().contains("at most 10000"));
}
