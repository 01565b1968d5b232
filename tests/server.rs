//! The server's life cycle, synchronisation and diagnostics, over stdio.

use crate::common::editor::Editor;
use crate::common::{Folder, file};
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
    editor.uri = folder.uri("a%20b/m.ifc");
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
    assert_eq!(editor.codes(), ["unusable-settings", "unused-resource"]);
}

#[test]
fn a_large_file_reports_progress_and_status() {
    let mut editor =
        Editor::start(json!({"window": {"workDoneProgress": true}, "experimental": {"statusNotification": true}}));
    editor.open(&file("IFC4", &format!("#1=IFCMATERIAL('a',$,$);{}", " ".repeat(2 << 20))));
    let status = editor.wait_for(|message| message["method"] == "ifcls/status");
    assert_eq!(status["params"], json!({"uri": editor.uri, "schema": "IFC4", "instances": 1}));
    let creation = editor.wait_for(|message| message["method"] == "window/workDoneProgress/create");
    assert!(!editor.unread.iter().any(|message| message["method"] == "$/progress"), "the token is not agreed yet");
    editor.send(&json!({"jsonrpc": "2.0", "id": creation["id"], "result": null}).to_string());
    for kind in ["begin", "end"] {
        let progress = editor.wait_for(|message| message["method"] == "$/progress");
        assert_eq!(
            (&progress["params"]["token"], &progress["params"]["value"]["kind"]),
            (&creation["params"]["token"], &json!(kind))
        );
    }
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
    assert_eq!(editor.call("workspace/symbol", json!({}))["error"]["code"], -32602, "the query is required");
    assert_eq!(
        editor.request("textDocument/hover", json!({"textDocument": {"uri": "untitled:other"}, "position": far})),
        Value::Null
    );

    editor.send(&json!({"id": "late", "method": "textDocument/hover", "params": editor.params(0)}).to_string());
    editor.notify("$/cancelRequest", json!({"id": "late"}));
    editor.notify("$/cancelRequest", json!({"id": 999}));
    editor.send(r#"{"jsonrpc":"2.0","method":"$/cancelRequest","params":{"id":1e999}}"#);
    editor.notify("$/cancelRequest", Value::Null);
    assert_eq!(editor.call("$/unknown", json!({}))["error"]["code"], -32601);
    editor.notify("textDocument/didChange", json!({"textDocument": {"uri": editor.uri}, "contentChanges": 1}));
    editor.wait_for(|message| {
        message["params"]["message"] == "textDocument/didChange was ignored: it is malformed or out of place"
    });
    let response = editor.wait_for(|message| message["id"] == "late");
    assert!(response.get("result").is_some() || response["error"]["code"] == -32800);
    assert!(editor.ask("hover", "|#1")["contents"]["value"].as_str().unwrap().contains("Oak"));
}

#[test]
fn after_a_change_that_cannot_be_read_the_file_gets_no_edits() {
    let text = file("IFC4", "#1=IFCMATERIAL('Oak',*,$);");
    let mut editor = Editor::with(&text);
    let change = json!({"range": editor.params(0)["range"], "text": "/* ? */\n"});
    let params = json!({"textDocument": {"uri": editor.uri, "version": 2}, "contentChanges": [change]});
    editor.send(&json!({"method": "textDocument/didChange", "params": params}).to_string().replace('?', "\\ud800"));
    editor.wait_for(|message| message["method"] == "window/showMessage");
    let at_fault = editor.params(editor.find("|*"));
    assert_eq!(editor.call("textDocument/codeAction", at_fault)["error"]["code"], -32803);
    editor.open(&text);
    assert_eq!(editor.ask("codeAction", "|*")[0]["title"], "Write $");
}

#[test]
fn a_slow_request_holds_up_nothing_and_can_be_cancelled() {
    // Fixing all this takes seconds, and the messages after the request are there from its start.
    let records: String = (1..300_000).map(|id| format!("#{id}=IFCCARTESIANPOINT((0,0,0));\n")).collect();
    let mut editor = Editor::with(&file("IFC4", &records));
    let mut params = editor.params(0);
    params["context"]["only"] = json!(["source.fixAll"]);
    let id = 1u64 << 40;
    editor
        .send(&json!({"jsonrpc": "2.0", "id": id, "method": "textDocument/codeAction", "params": params}).to_string());
    editor.change("(0,0,0)", "(7.,0.,0.)");
    assert!(editor.ask("hover", "|#1=")["contents"]["value"].as_str().unwrap().contains("(7., 0., 0.)"));
    editor.notify("$/cancelRequest", json!({"id": id}));
    assert_eq!(editor.wait_for(|message| message["id"] == id)["error"]["code"], -32800);
}

#[test]
fn a_loosely_written_uri_comes_back_as_it_was() {
    let mut editor = Editor::start(json!({"textDocument": {"hover": 1}, "workspace": []}));
    editor.uri = "file:///my jobs/café [1].ifc".into();
    editor.open(&file("IFC4", "#1=IFCMATERIAL('Oak',*,$);"));
    let published = editor.wait_for(|message| message["method"] == "textDocument/publishDiagnostics");
    assert_eq!(published["params"]["uri"], editor.uri);
    assert_eq!(editor.ask("definition", "|#1")[0]["uri"], editor.uri);
    let actions = editor.ask("codeAction", "|*");
    editor.apply(&actions[0]["edit"]);
    assert_eq!(editor.codes(), [""; 0]);
}

#[test]
fn actions_are_resolved_when_chosen() {
    let mut editor =
        Editor::start(json!({"textDocument": {"codeAction": {"resolveSupport": {"properties": ["edit"]}}}}));
    editor.open(&file("IFC4", "#1=IFCGROUP('0aaaaaaaaaaaaaaaaaaaaa',$,*,*,$);"));
    let actions = editor.ask("codeAction", ",|*,*");
    let actions = actions.as_array().unwrap();
    assert!(actions.iter().all(|action| action.get("edit").is_none()));
    let mut resolved = |title: &str| {
        let action = actions.iter().find(|action| action["title"] == title).unwrap();
        editor.request("codeAction/resolve", action.clone())["edit"].take()
    };
    assert!(resolved("Write $").to_string().contains(r#""newText":"$""#));
    assert!(resolved("Attach a new document").to_string().contains("IFCRELASSOCIATESDOCUMENT"));
    let all = resolved("Apply all safe fixes");
    editor.apply(&all);
    assert_eq!(editor.codes(), [""; 0]);
    assert_eq!(editor.call("codeAction/resolve", actions[0].clone())["error"]["code"], -32801, "the text has changed");
}

#[test]
fn the_log_goes_to_standard_error_at_the_level_asked_for() {
    let log = |level: &str| {
        let body = json!({"id": 1, "method": "initialize", "params": {"capabilities": {}}}).to_string();
        let mut command = std::process::Command::new(crate::common::BINARY);
        let run = crate::common::feed(
            command.arg("server").env("IFCLS_LOG", level),
            format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes(),
        );
        assert!(run.out.contains("serverInfo") && !run.out.contains("took"));
        run.err
    };
    assert_eq!(log(""), "");
    assert!(log("debug").contains("initialize took"));
    assert!(log("loud").contains("IFCLS_LOG takes"));
}

#[test]
fn fix_all_waits_until_the_editor_and_the_settings_agree_on_the_encoding() {
    let folder = Folder::new();
    // Cyrillic in Windows-1251, which Neovim shows as Latin-1.
    let [guessed, meant] =
        ["\u{c4}\u{f3}\u{e1}", "Дуб"].map(|name| file("IFC4", &format!("#1=IFCMATERIAL('{name}',*,$);")));
    folder.write("m.ifc", Vec::from_iter(guessed.chars().map(|c| c as u8)));
    let fix_all = |text: &str| {
        let mut editor = Editor::start(json!({}));
        editor.uri = folder.uri("m.ifc");
        editor.open(text);
        let mut params = editor.params(0);
        params["context"]["only"] = json!(["source.fixAll"]);
        let action = editor.request("textDocument/codeAction", params)[0].take();
        editor.apply(&action["edit"]);
        (editor.text.clone(), action["command"]["arguments"][0].to_string())
    };
    let (text, notice) = fix_all(&guessed);
    assert!(text == guessed && notice.contains("name its encoding in ifcls.toml"), "{notice}");
    folder.write("ifcls.toml", "encoding = 'windows-1251'");
    let (text, notice) = fix_all(&guessed);
    assert!(text == guessed && notice.contains("open it again as windows-1251"), "{notice}");
    assert_eq!(fix_all(&meant).0, file("IFC4", r"#1=IFCMATERIAL('\X2\041404430431\X0\',$,$);"));
}

#[test]
fn the_note_about_further_hints_is_a_hint() {
    let records: String = (1..=102).map(|id| format!("#{id}=IFCLIBRARYINFORMATION('L{id}',$,$,$,$,$);\n")).collect();
    let diagnostics = Editor::with(&file("IFC4", &records)).diagnostics();
    assert_eq!(diagnostics[100]["code"], "more-findings");
    assert!(diagnostics.iter().all(|diagnostic| diagnostic["severity"] == 4), "{:?}", diagnostics[100]);
}
