//! Each editor feature once over stdio, a model typed from nothing, and every request on damaged files.

use crate::common::editor::Editor;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use serde_json::{Value, json};

const CLEAN: &str = include_str!("../examples/clean.ifc");
const FAULTS: &str = include_str!("../examples/faults.ifc");

fn titled<'a>(items: &'a Value, key: &str, start: &str) -> &'a Value {
    let items = items.as_array().unwrap();
    items
        .iter()
        .find(|item| item[key].as_str().unwrap().starts_with(start))
        .unwrap_or_else(|| panic!("no {start} in {items:?}"))
}

#[test]
fn navigation() {
    let mut editor = Editor::with(CLEAN);
    for from in ["(#1),#2|1", "#2|2=IFC"] {
        let target = editor.ask("definition", from);
        assert_eq!(editor.offset(&target[0]["range"]["start"]), editor.find("|#21=IFC"));
    }
    assert_eq!(editor.ask("references", "|#21=").as_array().unwrap().len(), 3);
    assert_eq!(editor.ask("documentHighlight", "|#21=")[0]["kind"], 3);
    assert_eq!(editor.ask_all("documentLink")[0]["target"], "https://example.org/a-101.pdf");
    assert_eq!(editor.request("workspace/symbol", json!({"query": "north"}))[0]["name"], "North wall");
    assert_eq!(
        editor.request("ifcls/findInstances", json!({"textDocument": {"uri": editor.uri}, "query": "#9"}))[0]["name"],
        "#9 IfcWall North wall"
    );

    let item = editor.ask("prepareCallHierarchy", "|#22=")[0].take();
    assert_eq!(editor.request("callHierarchy/incomingCalls", json!({"item": item}))[0]["from"]["name"], "North wall");
    assert_eq!(
        editor.request("callHierarchy/outgoingCalls", json!({"item": item}))[0]["to"]["name"],
        "A-101 Floor plan"
    );

    let job = if cfg!(windows) { "file:///C:/my%20job" } else { "file:///my%20job" };
    editor.uri = format!("{job}/sub/m.ifc");
    editor.open(&CLEAN.replace("https://example.org/a-101.pdf", "../a 101.pdf#page=3"));
    assert_eq!(editor.ask_all("documentLink")[0]["target"], format!("{job}/a%20101.pdf#page=3"));
}

#[test]
fn reading_aids() {
    let mut editor = Editor::with(CLEAN);
    assert!(editor.ask("hover", "(#1),#2|1")["contents"]["value"].as_str().unwrap().contains("- Revision: `B`"));
    let help = editor.ask("signatureHelp", "'Floor plan',$,|");
    assert_eq!(
        help["signatures"][0]["parameters"][help["activeParameter"].as_u64().unwrap() as usize]["label"],
        "Location?: IfcURIReference"
    );
    assert_eq!(editor.ask_all("documentSymbol")[1]["children"][0]["children"][0]["name"], "Ground floor");
    assert_eq!(editor.ask_all("foldingRange")[0], json!({"startLine": 1, "endLine": 5}));
    let selection = editor.ask("selectionRange", "(0.,|0.,0.)");
    assert_eq!(editor.slice(&selection[0]["parent"]["range"]), "(0.,0.,0.)");
    let tokens = editor.ask_all("semanticTokens/full");
    assert_eq!(tokens["data"].as_array().unwrap()[..10], [0, 0, 12, 3, 0, 1, 0, 6, 3, 0]);
    assert_eq!(editor.ask_all("semanticTokens/range"), tokens);

    assert_eq!(editor.ask_all("inlayHint")[0]["label"], "GlobalId:");
    editor.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"ifcls": {"inlayHints": {"attributeNames": false}}}}),
    );
    assert_eq!(editor.ask_all("inlayHint")[0]["label"], "Model");
}

#[test]
fn a_plain_client_gets_no_markdown_snippets_or_nesting() {
    let mut editor = Editor::start(json!({}));
    editor.open(
        &CLEAN.replace("#33=IFCRELASSOCIATESCLASSIFICATION", "#40=IFCMATERIA\n#33=IFCRELASSOCIATESCLASSIFICATION"),
    );
    let hover = editor.ask("hover", "|#20=");
    assert_eq!(
        hover["contents"],
        json!({"kind": "plaintext", "value": "#20 IfcOrganization\n\n- Name: Example Architects"})
    );
    assert_eq!(editor.ask("completion", "IFCMATERIA|")["items"][0]["textEdit"]["newText"], "IFCMATERIAL('Name',$,$);");
    assert_eq!(titled(&editor.ask_all("documentSymbol"), "name", "Studio")["containerName"], "Garden studio");
}

#[test]
fn rename_fixes_and_actions() {
    let mut editor = Editor::with(&FAULTS.replace("#5=", "/* é🏗 */#5="));
    assert_eq!(editor.ask("prepareRename", "(#1),#|4")["end"], editor.position(editor.find("(#1),#4|")));
    let renamed = editor.ask("rename", "(#1),#|4");
    editor.apply(&renamed);
    assert_eq!(editor.text.matches("#900").count(), 2);
    assert!(
        editor.call("textDocument/rename", editor.params(editor.find("|#1=")))["error"]["message"]
            .as_str()
            .unwrap()
            .contains("taken")
    );

    for (at, title) in [
        ("'31.01|", "Write '2026-01-31'"),
        ("|#7=", "Attach a new document"),
        ("(#7),#|2", "Ignore wrong-type in this record"),
    ] {
        let actions = editor.ask("codeAction", at);
        editor.apply(&titled(&actions, "title", title)["edit"]);
    }
    let mut params = editor.params(0);
    params["context"]["only"] = json!(["source.fixAll"]);
    let actions = editor.request("textDocument/codeAction", params);
    assert_eq!(actions.as_array().unwrap().len(), 1);
    editor.apply(&actions[0]["edit"]);
    assert_eq!(editor.codes(), ["missing-required", "where-rule"]);
}

/// Types some text, accepts a completion, and gives the span of each of its stops.
fn complete(
    editor: &mut Editor,
    at: std::ops::Range<usize>,
    typed: &str,
    label: &str,
) -> (usize, Vec<std::ops::Range<usize>>) {
    editor.replace(at.start, at.end, typed);
    let list = editor.request("textDocument/completion", editor.params(at.start + typed.len()));
    let item = titled(&list["items"], if typed.starts_with('#') { "detail" } else { "label" }, label);
    let [start, end] = ["start", "end"].map(|side| editor.offset(&item["textEdit"]["range"][side]));
    let mut pieces = item["textEdit"]["newText"].as_str().unwrap().split("${").map(|piece| piece.replace("\\$", "$"));
    let (mut text, mut stops) = (pieces.next().unwrap(), Vec::new());
    for piece in pieces {
        let (placeholder, rest) = piece.split_once(':').unwrap().1.split_once('}').unwrap();
        stops.push(start + text.len()..start + text.len() + placeholder.len());
        text += &format!("{placeholder}{rest}");
    }
    editor.replace(start, end, &text);
    (start + text.len(), stops)
}

#[test]
fn a_model_is_typed_from_an_empty_file() {
    for schema in ["IFC4", "IFC4X3_ADD2", "IFC2X3"] {
        let mut editor = Editor::with("");
        complete(&mut editor, 0..0, "", &format!("ISO-10303-21 {schema}"));
        let record = |editor: &mut Editor, typed: &str, keyword: &str| {
            let line = editor.text.rfind("ENDSEC").unwrap();
            editor.replace(line, line, "\n");
            let (end, _) = complete(editor, line..line, "", "#");
            complete(editor, end..end, typed, keyword).1
        };
        let stops = record(&mut editor, "docum", "IFCDOCUMENTINFORMATION");
        editor.replace(stops[1].start, stops[1].end, "Manual");
        editor.replace(stops[0].start, stops[0].end, "M-1");
        let stops = record(&mut editor, "IFCRELASSOCIATESD", "IFCRELASSOCIATESDOCUMENT");
        let answers = [("#man", "IfcDocumentInformation · M-1 Manual"), ("#", "IfcProject"), ("#", "IfcOwnerHistory")];
        for (stop, (typed, detail)) in stops.into_iter().rev().zip(answers) {
            complete(&mut editor, stop, typed, detail);
        }
        assert_eq!(editor.diagnostics(), [Value::Null; 0], "{}", editor.text);
        assert!(editor.text.contains(&format!("(('{schema}'))")) && editor.text.contains("'M-1','Manual'"));
    }
}

const AT_A_POSITION: [&str; 11] = [
    "hover",
    "definition",
    "references",
    "documentHighlight",
    "completion",
    "signatureHelp",
    "prepareRename",
    "prepareCallHierarchy",
    "selectionRange",
    "codeAction",
    "rename",
];
const ON_THE_FILE: [&str; 7] = [
    "inlayHint",
    "documentSymbol",
    "semanticTokens/full",
    "semanticTokens/range",
    "foldingRange",
    "documentLink",
    "codeAction",
];
const DAMAGE: &[&str] =
    &["", "'", "/*", "*/", "(", ")", ",", ";", "#", "#1", "=", ".", "$", "\n", "é🏗", "\\", "IFCW", "\"", "\0"];

fn config() -> ProptestConfig {
    let number = |name: &str, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let rng_seed = proptest::test_runner::RngSeed::Fixed(number("SEED", 1u32).into());
    ProptestConfig {
        cases: number("PROPTEST_CASES", 24),
        rng_seed,
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn no_request_fails_on_a_damaged_file(
        model in select(&[FAULTS, include_str!("data/rich-ifc4.ifc"), include_str!("data/rich-ifc2x3.ifc")][..]),
        steps in prop::collection::vec((any::<Index>(), 0..30usize, select(DAMAGE), any::<Index>()), 12),
    ) {
        let mut editor = Editor::with(&model.replace("\r\n", "\n"));
        for (at, length, damage, other) in steps {
            let start = editor.text.floor_char_boundary(at.index(editor.text.len()));
            editor.replace(start, editor.text.floor_char_boundary(start + length.saturating_sub(15)), damage);
            for offset in [start, start + damage.len(), editor.text.floor_char_boundary(other.index(editor.text.len()))] {
                for method in AT_A_POSITION {
                    let response = editor.call(&format!("textDocument/{method}"), editor.params(offset));
                    assert!(response.get("result").is_some() || response["error"]["code"] == -32803, "{method} at {offset}\n{}", editor.text);
                    if method == "prepareCallHierarchy" && response["result"].is_array() {
                        editor.request("callHierarchy/incomingCalls", json!({"item": response["result"][0]}));
                        editor.request("callHierarchy/outgoingCalls", json!({"item": response["result"][0]}));
                    }
                }
            }
            ON_THE_FILE.into_iter().for_each(|method| _ = editor.ask_all(method));
            editor.request("workspace/symbol", json!({"query": damage}));
            editor.diagnostics();
        }
    }
}
