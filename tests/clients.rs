//! What the protocol promises to clients with more or fewer abilities.

use crate::common::editor::Editor;
use crate::common::{Folder, file};
use serde_json::{Value, json};

const CLEAN: &str = include_str!("../examples/clean.ifc");
const FAULTS: &str = include_str!("../examples/faults.ifc");

/// Answers the server's next request of a kind, and gives its parameters.
fn answer(editor: &mut Editor, method: &str, result: Value) -> Value {
    let mut request = editor.wait_for(|message| message["method"] == method);
    editor.send(&json!({"jsonrpc": "2.0", "id": request["id"], "result": result}).to_string());
    request["params"].take()
}

fn without_names() -> Value {
    json!({"inlayHints": {"attributeNames": false}})
}

fn shows_names(editor: &mut Editor) -> bool {
    editor.ask_all("inlayHint")[0]["label"] == "GlobalId:"
}

#[test]
fn fix_all_has_the_kind_that_was_asked_for() {
    let mut editor = Editor::with(FAULTS);
    for (asked, given) in [
        ("source", "source.fixAll"),
        ("source.fixAll", "source.fixAll"),
        ("source.fixAll.ifcls", "source.fixAll.ifcls"),
    ] {
        let mut params = editor.params(0);
        params["context"]["only"] = json!([asked]);
        assert_eq!(editor.request("textDocument/codeAction", params)[0]["kind"], given);
    }
}

#[test]
fn settings_are_pulled_at_the_start() {
    let mut editor = Editor::start(json!({"workspace": {"configuration": true}}));
    editor.open(FAULTS);
    let asked = answer(&mut editor, "workspace/configuration", json!([{"diagnostics": {"limit": 0}}]));
    assert_eq!(asked["items"][0]["section"], "ifcls");
    while !editor.codes().contains(&"more-findings".to_owned()) {}
}

#[test]
fn other_servers_settings_change_nothing_and_none_are_the_defaults() {
    let mut editor = Editor::with(CLEAN);
    for (settings, has_names) in [
        (json!({"ifcls": without_names()}), false),
        (json!({"python": {"analysis": {}}}), false),
        (json!({"ifcls": {}}), true),
        (without_names(), false),
        (json!({}), true),
    ] {
        editor.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
        assert_eq!(shows_names(&mut editor), has_names, "{settings}");
    }
}

#[test]
fn a_key_of_the_settings_file_becomes_no_link() {
    let (folder, mut editor) = (Folder::new(), Editor::start(json!({})));
    editor.uri = folder.write("ifcls.toml", "'[x](command:y)' = 1").uri("m.ifc");
    editor.open(CLEAN);
    let shown = editor.wait_for(|message| message["method"] == "window/showMessage");
    let text = shown["params"]["message"].as_str().unwrap();
    assert!(text.contains("command:y") && !text.contains("]("), "{text}");
}

#[test]
fn each_selection_lies_within_its_parent() {
    let mut editor = Editor::with(&file("IFC4", "#1=IFCMATERIAL('a,$,$);\n#2=IFCDIRECTION((1.,/* a */0.)\n#3=X(;/* b"));
    let positions = Vec::from_iter((0..=editor.text.len()).map(|offset| editor.position(offset)));
    let params = json!({"textDocument": {"uri": editor.uri}, "positions": positions});
    for mut selection in editor.request("textDocument/selectionRange", params).as_array().unwrap() {
        while let Some(parent) = selection.get("parent") {
            let edge = |of: &Value, side: &str| editor.offset(&of["range"][side]);
            assert!(edge(parent, "start") <= edge(selection, "start"), "{selection}");
            assert!(edge(selection, "end") <= edge(parent, "end"), "{selection}");
            selection = parent;
        }
    }
}

#[cfg(windows)]
#[test]
#[ignore = "needs a writable share, named in TEST_SHARE"]
fn a_model_on_a_share_gets_its_settings() {
    let folder = tempfile::tempdir_in(std::env::var("TEST_SHARE").unwrap()).unwrap();
    std::fs::write(folder.path().join("ifcls.toml"), "[codes]\ninvalid-date = 'off'").unwrap();
    let on_share = format!("file:{}", folder.path().to_string_lossy().replace('\\', "/"));
    let mut editor = Editor::start(json!({}));
    editor.uri = format!("{on_share}/m.ifc");
    let records = "#1=IFCDOCUMENTREFERENCE('a.pdf',$,'A',$,#9);\n#2=IFCCLASSIFICATION($,$,'31.01.2026','B',$,$,$);";
    editor.open(&file("IFC4", records));
    // The settings hide the date, and no file is looked for on a share.
    assert_eq!(editor.codes(), ["unresolved-reference"]);
    assert_eq!(editor.ask_all("documentLink")[0]["target"], format!("{on_share}/a.pdf"));
}

#[test]
fn the_server_ends_although_its_request_is_unanswered() {
    for says_goodbye in [true, false] {
        let mut editor = Editor::start(json!({"window": {"showDocument": {"support": true}}}));
        let location = json!({"uri": editor.uri, "range": editor.params(0)["range"]});
        let command = json!({"command": "ifcls.reveal", "arguments": [location]});
        editor.send(&json!({"id": "run", "method": "workspace/executeCommand", "params": command}).to_string());
        editor.wait_for(|message| message["method"] == "window/showDocument");
        if says_goodbye {
            editor.request("shutdown", Value::Null);
            editor.notify("exit", Value::Null);
        } else {
            drop(editor.server.stdin.take());
        }
        assert_eq!(editor.wait_for(|message| message["id"] == "run")["error"]["code"], -32800);
        assert_eq!(editor.server.wait().unwrap().code(), Some(0));
    }
}

#[test]
fn a_client_declares_what_it_needs_and_its_name_does_not_count() {
    let hover = |experimental: Value| {
        let mut capabilities = crate::common::editor::rich_capabilities();
        capabilities["experimental"] = experimental;
        let mut editor = Editor::spawn();
        editor.request("initialize", json!({"capabilities": capabilities, "clientInfo": {"name": "Neovim"}}));
        editor.uri = Folder::new().uri("m.ifc");
        editor.open(&file("IFC4", "#1=IFCMATERIAL('Oak',$,$);\n#2=IFCMATERIALLIST((#1));"));
        editor.ask("hover", "|#2")["contents"]["value"].as_str().unwrap().contains("](file:")
    };
    assert_eq!([json!({}), json!({"hoverWithoutLinks": true})].map(hover), [true, false]);
}
