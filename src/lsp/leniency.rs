//! Makes sound messages fit the strict types of `lsp-types`, which refuse more than the protocol does.

use lsp_types::Uri;
use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};
use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, Ordering};

/// Editors do not all escape a URI as strictly as [`Uri`] demands. Such a one travels escaped under this scheme.
const ALIAS: &str = "ifcls-alias:";

static HAS_ALIASES: AtomicBool = AtomicBool::new(false);

/// The parameters with usable URIs, and without the parts that the server has no need of.
pub fn fitted(method: &str, mut params: Value) -> Value {
    match method {
        // One odd capability must not spoil the rest, so they all pass as they are. See `Abilities`.
        "initialize" if params["capabilities"].is_object() => {
            let (capabilities, options) = (params["capabilities"].take(), params["initializationOptions"].take());
            let folders = params["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
            let folders = folders.chain([&params["rootUri"]]).filter_map(Value::as_str);
            let folders = Vec::from_iter(folders.map(|uri| json!({"uri": alias(uri), "name": ""})));
            let capabilities = json!({"experimental": capabilities});
            return json!({"capabilities": capabilities, "initializationOptions": options, "workspaceFolders": folders});
        }
        "shutdown" | "exit" => return Value::Null,
        "textDocument/completion" | "textDocument/signatureHelp" => {
            if let Value::Object(fields) = &mut params {
                fields.remove("context");
            }
        }
        "textDocument/codeAction" => {
            // They may be another server's, in any form.
            if let Some(Value::Array(diagnostics)) = params.pointer_mut("/context/diagnostics") {
                diagnostics.clear();
            }
        }
        _ => {}
    }
    respell(&mut params, &alias);
    params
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
