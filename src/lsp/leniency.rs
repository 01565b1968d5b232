//! Makes what clients really send fit the protocol's strict types.

use lsp_types::Uri;
use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};
use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, Ordering};

/// Editors do not all escape a URI as strictly as [`Uri`] demands. Such a one travels escaped under this scheme.
const ALIAS: &str = "ifcls-alias:";

static HAS_ALIASES: AtomicBool = AtomicBool::new(false);

/// Stands for the version of a change that names none.
pub const NO_VERSION: i32 = i32::MIN;

/// The parameters with usable URIs, and with the fields that the server has no need of filled in.
pub fn mended(method: &str, mut params: Value) -> Value {
    let defaults = match method {
        // One odd capability must not spoil the rest, so they all pass as they are. See `Abilities`.
        "initialize" => {
            let part = |name: &str| params.get(name).cloned().unwrap_or_default();
            let name = part("clientInfo")["name"].as_str().unwrap_or_default().to_owned();
            return json!({"capabilities": {"experimental": part("capabilities")}, "clientInfo": {"name": name}, "initializationOptions": part("initializationOptions")});
        }
        "shutdown" | "exit" => return Value::Null,
        "initialized" => return json!({}),
        "workspace/didChangeWatchedFiles" => return json!({"changes": []}),
        "workspace/didChangeConfiguration" => json!({"settings": null}),
        "workspace/symbol" | "ifcls/findInstances" => json!({"query": ""}),
        "ifcls/newFile" => json!({"schema": ""}),
        "textDocument/didOpen" => json!({"textDocument": {"languageId": "ifc", "version": 0, "text": ""}}),
        "textDocument/didChange" => json!({"textDocument": {"version": NO_VERSION}, "contentChanges": []}),
        "textDocument/references" => json!({"context": {"includeDeclaration": false}}),
        "textDocument/selectionRange" => json!({"positions": []}),
        "textDocument/completion" | "textDocument/signatureHelp" => {
            remove(&mut params, "", "context");
            json!({})
        }
        "textDocument/codeAction" => {
            // They may be another server's, in any form.
            remove(&mut params, "/context", "diagnostics");
            json!({"context": {"diagnostics": []}})
        }
        "callHierarchy/incomingCalls" | "callHierarchy/outgoingCalls" => {
            let range = lsp_types::Range::default();
            json!({"item": {"name": "", "kind": 1, "range": range, "selectionRange": range}})
        }
        _ => json!({}),
    };
    fill(&mut params, defaults);
    respell(&mut params, &alias);
    params
}

fn remove(params: &mut Value, parent: &str, name: &str) {
    if let Some(Value::Object(fields)) = params.pointer_mut(parent) {
        fields.remove(name);
    }
}

fn fill(value: &mut Value, defaults: Value) {
    match (value, defaults) {
        (value @ Value::Null, defaults) => *value = defaults,
        (Value::Object(fields), Value::Object(defaults)) => {
            for (name, default) in defaults {
                fill(fields.entry(name).or_insert(Value::Null), default);
            }
        }
        _ => {}
    }
}

/// Rewrites each URI: the `uri` fields, and the keys of an edit's `changes`.
fn respell(value: &mut Value, spelling: &dyn Fn(&str) -> String) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| respell(item, spelling)),
        Value::Object(fields) => {
            for (name, field) in fields {
                match (name.as_str(), field) {
                    ("uri", Value::String(uri)) => *uri = spelling(uri),
                    ("changes", Value::Object(files)) => {
                        *files =
                            std::mem::take(files).into_iter().map(|(uri, edits)| (spelling(&uri), edits)).collect();
                    }
                    (_, field) => respell(field, spelling),
                }
            }
        }
        _ => {}
    }
}

fn alias(uri: &str) -> String {
    if uri.parse::<Uri>().is_ok() && !uri.starts_with(ALIAS) {
        return uri.to_owned();
    }
    HAS_ALIASES.store(true, Ordering::Relaxed);
    format!("{ALIAS}{}", utf8_percent_encode(uri, NON_ALPHANUMERIC))
}

pub fn has_aliases() -> bool {
    HAS_ALIASES.load(Ordering::Relaxed)
}

/// A URI as the client wrote it.
pub fn own_spelling(uri: &str) -> Cow<'_, str> {
    uri.strip_prefix(ALIAS).map_or(uri.into(), |escaped| percent_decode_str(escaped).decode_utf8_lossy())
}

pub fn with_own_spellings(mut value: Value) -> Value {
    if has_aliases() {
        respell(&mut value, &|uri| own_spelling(uri).into_owned());
    }
    value
}
