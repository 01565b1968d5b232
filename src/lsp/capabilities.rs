//! What the client can do and wants, and what the server offers.

use super::actions::OWN_FIX_ALL;
use super::outcome::{REVEAL_COMMAND, TELL_COMMAND};
use super::to_protocol::TOKEN_TYPES;
use crate::ide::inlay_hints;
use crate::text::{Text, Unit};
use lsp_types::*;
use serde::Deserialize;
use serde_json::Value;

#[derive(Default)]
pub struct Abilities {
    /// The client's capabilities, looked up by path so that one odd field cannot spoil the rest.
    pub declared: Value,
}

impl Abilities {
    pub fn has(&self, path: &str) -> bool {
        self.declared.pointer(path).is_some_and(|value| value.as_bool().unwrap_or(value.is_object()))
    }

    pub fn lists(&self, path: &str, item: &str) -> bool {
        self.declared
            .pointer(path)
            .and_then(Value::as_array)
            .is_some_and(|items| items.iter().any(|other| other == item))
    }

    pub fn takes_markdown(&self, path: &str) -> bool {
        self.lists(path, "markdown")
    }

    /// Some editors show a link's whole address in a hover, and cannot go there.
    pub fn follows_links(&self) -> bool {
        !self.has("/experimental/hoverWithoutLinks")
    }

    /// Against the protocol, some editors do not end a line at a lone CR.
    pub fn prefers_line_feeds(&self) -> bool {
        self.has("/experimental/linesEndAtLineFeeds")
    }

    pub fn resolves_actions(&self) -> bool {
        self.lists("/textDocument/codeAction/resolveSupport/properties", "edit")
    }

    pub fn has_pickers(&self) -> bool {
        self.has("/experimental/pickers")
    }

    /// The client's own command that opens signature help.
    pub fn signature_command(&self) -> Option<&str> {
        self.declared.pointer("/experimental/signatureCommand")?.as_str()
    }

    pub fn can_reveal(&self) -> bool {
        self.has("/window/showDocument/support")
    }

    fn commands(&self) -> Vec<String> {
        let all = [(REVEAL_COMMAND, self.can_reveal()), (TELL_COMMAND, true)];
        all.into_iter().filter(|&(_, is_offered)| is_offered).map(|(command, _)| command.to_owned()).collect()
    }

    pub fn unit(&self) -> Unit {
        if self.lists("/general/positionEncodings", "utf-8") { Unit::Utf8 } else { Unit::Utf16 }
    }

    /// A text with positions as this client counts them.
    pub fn text(&self, contents: &str) -> Text {
        let mut text = Text::new(contents, self.unit());
        if self.prefers_line_feeds() {
            text.prefer_line_feeds();
        }
        text
    }

    pub fn offer(&self) -> ServerCapabilities {
        let characters = |all: &str| Some(all.chars().map(String::from).collect());
        let synchronisation = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(true.into()),
            ..Default::default()
        };
        let tokens = SemanticTokensOptions {
            legend: SemanticTokensLegend {
                token_types: TOKEN_TYPES.into(),
                token_modifiers: vec![SemanticTokenModifier::DECLARATION],
            },
            full: Some(SemanticTokensFullOptions::Bool(true)),
            range: Some(true),
            ..Default::default()
        };
        let actions = CodeActionOptions {
            code_action_kinds: Some(vec![
                CodeActionKind::QUICKFIX,
                CodeActionKind::REFACTOR,
                CodeActionKind::SOURCE_FIX_ALL,
                OWN_FIX_ALL,
            ]),
            resolve_provider: Some(true),
            ..Default::default()
        };
        let any_file = FileOperationFilter {
            scheme: Some("file".to_owned()),
            pattern: FileOperationPattern { glob: "**/*".into(), ..Default::default() },
        };
        let work_done_progress_options = WorkDoneProgressOptions::default();
        ServerCapabilities {
            position_encoding: Some(match self.unit() {
                Unit::Utf8 => PositionEncodingKind::UTF8,
                Unit::Utf16 => PositionEncodingKind::UTF16,
            }),
            text_document_sync: Some(synchronisation.into()),
            hover_provider: Some(true.into()),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            completion_provider: Some(CompletionOptions {
                trigger_characters: characters("#=.'"),
                ..Default::default()
            }),
            signature_help_provider: Some(SignatureHelpOptions {
                trigger_characters: characters("(,"),
                retrigger_characters: characters(")"),
                work_done_progress_options,
            }),
            inlay_hint_provider: Some(OneOf::Left(true)),
            rename_provider: Some(OneOf::Right(RenameOptions {
                prepare_provider: Some(true),
                work_done_progress_options,
            })),
            document_formatting_provider: Some(OneOf::Left(true)),
            document_range_formatting_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            workspace_symbol_provider: Some(OneOf::Left(true)),
            workspace: Some(WorkspaceServerCapabilities {
                workspace_folders: None,
                file_operations: Some(WorkspaceFileOperationsServerCapabilities {
                    will_rename: Some(FileOperationRegistrationOptions { filters: vec![any_file] }),
                    ..Default::default()
                }),
            }),
            color_provider: Some(ColorProviderCapability::Simple(true)),
            call_hierarchy_provider: Some(true.into()),
            semantic_tokens_provider: Some(tokens.into()),
            folding_range_provider: Some(true.into()),
            selection_range_provider: Some(true.into()),
            document_link_provider: Some(DocumentLinkOptions { resolve_provider: None, work_done_progress_options }),
            code_action_provider: Some(actions.into()),
            execute_command_provider: Some(ExecuteCommandOptions {
                commands: self.commands(),
                work_done_progress_options,
            }),
            ..Default::default()
        }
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
    /// Clients send the settings bare or under `ifcls`, and some send those of other servers. These give `None`.
    pub fn read(value: &Value) -> Option<Result<Settings, serde_json::Error>> {
        if let Some(section) = value.get("ifcls") {
            return section.is_object().then(|| Settings::deserialize(section));
        }
        let keys = value.as_object()?;
        let is_own = keys.is_empty() || keys.contains_key("inlayHints") || keys.contains_key("diagnostics");
        is_own.then(|| Settings::deserialize(value))
    }
}
