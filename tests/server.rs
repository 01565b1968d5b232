//! The server's life cycle, synchronisation and diagnostics, over stdio.

mod common;

use common::editor::Editor;
use common::{Folder, file};
use serde_json::{Value, json};

#[test]
fn diagnostics_follow_edits_and_clear_on_close() {
    let mut editor = Editor::with(&file("IFC4", "/* é🏗 */#1=IFCMATERIAL($,$,$);").replace('\n', "\r\n"));
    let diagnostic = editor.diagnostics().remove(0);
    assert_eq!(
        (&diagnostic["code"], &diagnostic["range"]["start"]),
        (&json!("missing-required"), &json!({"line": 7, "character": 24}))
    );
    assert!(diagnostic["codeDescription"]["href"].as_str().unwrap().ends_with("ifcmaterial.htm"));
    editor.change("($", "('Oak'");
    assert_eq!(editor.codes(), [""; 0]);
    editor.change("IFC4", "IFC2X3");
    assert_eq!(editor.codes(), ["attribute-count"]);
    editor.notify("textDocument/didClose", json!({"textDocument": {"uri": editor.uri}}));
    assert_eq!(editor.codes(), [""; 0]);
}

#[test]
fn utf8_positions_and_whole_text_changes() {
    let mut editor = Editor::spawn();
    let offer =
        editor.request("initialize", json!({"capabilities": {"general": {"positionEncodings": ["utf-8", "utf-16"]}}}));
    assert_eq!(offer["capabilities"]["positionEncoding"], "utf-8");
    editor.open(&file("IFC4", "/* é🏗 */#1=IFCMATERIAL($,$,$);"));
    assert_eq!(editor.diagnostics()[0]["range"]["start"]["character"], 27);
    let changes = json!([{"text": file("IFC4", "#1=IFCMATERIAL('a',*,$);")}]);
    editor.notify(
        "textDocument/didChange",
        json!({"textDocument": {"uri": editor.uri, "version": 1}, "contentChanges": changes}),
    );
    assert_eq!(editor.codes(), ["derived-attribute"]);
}

#[test]
fn a_noisy_rule_hides_nothing_else() {
    let noise: String = (1..=130).map(|id| format!("#{id}=IFCDIRECTION((0.,0.));\n")).collect();
    let mut editor = Editor::with(&file("IFC4", &(noise + "#200=IFCCARTESIANPOINT((0.));")));
    let diagnostics = editor.diagnostics();
    assert_eq!(diagnostics.iter().filter(|diagnostic| diagnostic["code"] == "where-rule").count(), 101);
    assert!(diagnostics[101]["message"].as_str().unwrap().starts_with("30 more of IfcDirection.MagnitudeGreaterZero"));
    editor.notify("workspace/didChangeConfiguration", json!({"settings": {"ifcls": {"diagnostics": {"limit": 5}}}}));
    assert_eq!(editor.diagnostics().len(), 7);
}

#[test]
fn settings_and_files_on_disk_are_followed() {
    let (folder, mut editor) = (Folder::new(), Editor::start(json!({})));
    editor.uri =
        format!("file:///{}", folder.path("a%20b/m.ifc").to_string_lossy().replace('\\', "/").trim_start_matches('/'));
    folder.write("a b/m.ifc", "");
    editor.open(&file("IFC4", "#1=IFCDOCUMENTREFERENCE('a.pdf',$,'A',$,$);"));
    let diagnostics = editor.diagnostics();
    assert_eq!((&diagnostics[0]["tags"], &diagnostics[1]["code"]), (&json!([1]), &json!("missing-file")));

    folder.write("ifcls.toml", "[codes]\nunused-resource = 'off'");
    editor.notify("workspace/didChangeWatchedFiles", json!({"changes": []}));
    while editor.codes() != ["missing-file"] {}
    folder.write("a b/a.pdf", "");
    while !editor.codes().is_empty() {}
    folder.write("ifcls.toml", "[code]");
    editor.wait_for(|message| {
        message["params"]["message"].as_str().is_some_and(|text| text.contains("did you mean `codes`"))
    });
    assert_eq!(editor.codes(), ["unused-resource"]);
}

#[test]
fn a_large_file_reports_progress_and_status() {
    let mut editor =
        Editor::start(json!({"window": {"workDoneProgress": true}, "experimental": {"statusNotification": true}}));
    editor.open(&file("IFC4", &format!("#1=IFCMATERIAL('a',$,$);{}", " ".repeat(2 << 20))));
    editor.wait_for(|message| message["params"]["value"]["kind"] == "end");
    let methods: Vec<_> = editor.unread.iter().map(|message| message["method"].as_str().unwrap()).collect();
    assert_eq!(
        methods,
        ["window/workDoneProgress/create", "$/progress", "textDocument/publishDiagnostics", "ifcls/status"]
    );
    assert_eq!(editor.unread[3]["params"], json!({"uri": editor.uri, "schema": "IFC4", "instances": 1}));
}

#[test]
fn it_ends_cleanly() {
    let mut editor = Editor::spawn();
    assert_eq!(editor.call("shutdown", Value::Null)["error"]["code"], -32002);
    editor.request("initialize", json!({"capabilities": {}}));
    assert_eq!(editor.request("shutdown", Value::Null), Value::Null);
    assert_eq!(editor.call("workspace/symbol", json!({"query": ""}))["error"]["code"], -32600);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));

    let mut editor = Editor::with("");
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(1));

    let mut editor = Editor::with("");
    drop(editor.server.stdin.take());
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));
}

#[test]
fn it_survives_bad_messages() {
    let mut editor = Editor::with(&file("IFC4", "#1=IFCMATERIAL('Oak',$,$);"));
    for body in ["{", "[]", "12", "{}", ""] {
        editor.send(body);
        editor.wait_for(|message| message["id"].is_null() && message.get("error").is_some());
    }
    editor.send_bytes(b"Content-Length: many\r\n\r\nContent-Length: 2\r\n\r\n\xff\xfe leftovers");
    assert_eq!(editor.call("no/such", json!({}))["error"]["code"], -32601);
    assert_eq!(editor.call("textDocument/hover", json!({"textDocument": 1}))["error"]["code"], -32602);

    let far = json!({"line": 4_000_000_000u32, "character": 4_000_000_000u32});
    let change = |uri: &str| json!({"textDocument": {"uri": uri, "version": 1}, "contentChanges": [{"range": {"start": far, "end": far}, "text": "/* ? */"}]});
    editor.notify("textDocument/didChange", change("untitled:other"));
    editor.send(
        &json!({"method": "textDocument/didChange", "params": change(&editor.uri)}).to_string().replace('?', "\\ud800"),
    );
    assert_eq!(
        editor.request("textDocument/hover", json!({"textDocument": {"uri": "untitled:other"}, "position": far})),
        Value::Null
    );
    let selection =
        editor.request("textDocument/selectionRange", json!({"textDocument": {"uri": editor.uri}, "positions": [far]}));
    assert_eq!(
        selection[0]["range"]["end"],
        json!({"line": 10, "character": 7}),
        "the edit with half a surrogate pair was applied"
    );

    editor.send(&json!({"id": "late", "method": "textDocument/hover", "params": editor.params(0)}).to_string());
    editor.notify("$/cancelRequest", json!({"id": "late"}));
    editor.notify("$/cancelRequest", json!({"id": 999}));
    let response = editor.wait_for(|message| message["id"] == "late");
    assert!(response.get("result").is_some() || response["error"]["code"] == -32800);
    assert!(editor.ask("hover", "|#1")["contents"]["value"].as_str().unwrap().contains("Oak"));
}
