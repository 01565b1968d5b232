//! What the client can do and wants, and what the server offers.

use super::to_protocol::TOKEN_TYPES;
use crate::ide::inlay_hints;
use crate::text::Unit;
use serde::Deserialize;
use serde_json::{Value, json};

/// The client's capabilities, looked up by path so that one odd field cannot spoil the rest.
#[derive(Default)]
pub struct Abilities(pub Value);

impl Abilities {
    pub fn has(&self, path: &str) -> bool {
        self.0.pointer(path).is_some_and(|value| value.as_bool().unwrap_or(value.is_object()))
    }

    fn lists(&self, path: &str, item: &str) -> bool {
        self.0.pointer(path).and_then(Value::as_array).is_some_and(|items| items.iter().any(|other| other == item))
    }

    pub fn takes_markdown(&self, path: &str) -> bool {
        self.lists(path, "markdown")
    }

    pub fn unit(&self) -> Unit {
        if self.lists("/general/positionEncodings", "utf-8") { Unit::Utf8 } else { Unit::Utf16 }
    }

    pub fn offer(&self) -> Value {
        json!({
            "positionEncoding": if self.unit() == Unit::Utf8 { "utf-8" } else { "utf-16" },
            "textDocumentSync": {"openClose": true, "change": 2, "save": true},
            "hoverProvider": true,
            "definitionProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "completionProvider": {"triggerCharacters": ["#", "=", ".", "'"]},
            "signatureHelpProvider": {"triggerCharacters": ["(", ","], "retriggerCharacters": [")"]},
            "inlayHintProvider": true,
            "renameProvider": {"prepareProvider": true},
            "documentSymbolProvider": true,
            "workspaceSymbolProvider": true,
            "callHierarchyProvider": true,
            "semanticTokensProvider": {"legend": {"tokenTypes": TOKEN_TYPES, "tokenModifiers": ["declaration"]}, "full": true, "range": true},
            "foldingRangeProvider": true,
            "selectionRangeProvider": true,
            "documentLinkProvider": {},
            "codeActionProvider": {"codeActionKinds": ["quickfix", "refactor", "source.fixAll"]},
        })
    }
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Settings {
    pub inlay_hints: inlay_hints::Options,
    pub diagnostics: DiagnosticSettings,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(default)]
pub struct DiagnosticSettings {
    /// How many findings of one code or rule a file publishes.
    pub limit: usize,
}

impl Default for DiagnosticSettings {
    fn default() -> Self {
        DiagnosticSettings { limit: 100 }
    }
}

impl Settings {
    /// Clients send the settings bare or under `ifcls`.
    pub fn read(value: &Value) -> Option<Result<Settings, serde_json::Error>> {
        let own = value.get("ifcls").unwrap_or(value);
        own.as_object().filter(|settings| !settings.is_empty()).map(|_| Settings::deserialize(own))
    }
}
