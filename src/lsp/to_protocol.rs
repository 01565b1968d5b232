//! Conversions to the protocol's types.

use super::capabilities::Abilities;
use crate::checks::documents::locations::Destination;
use crate::checks::{Finding, Located, Severity};
use crate::ide::actions::{Action, ActionKind};
use crate::ide::completion::{Completions, ItemKind};
use crate::ide::{
    self, Document, folding::Fold, hierarchy::Node, inlay_hints::Hint, markup::Markup, semantic_tokens::Class,
};
use crate::project::{absolute, file_uri};
use crate::text::{Edit, Span};
use lsp_types::*;
use serde::Serialize;
use serde_json::{Value, json};

pub const TOKEN_TYPES: [&str; 9] =
    ["variable", "class", "type", "keyword", "string", "number", "enumMember", "operator", "comment"];

/// Every keystroke sends hundreds of these, so unlike the protocol's own type it parses no addresses.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Diagnostic {
    range: Range,
    severity: u8,
    code: &'static str,
    source: &'static str,
    message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    code_description: Option<CodeDescription>,
    #[serde(skip_serializing_if = "Option::is_none")]
    related_information: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tags: Option<[DiagnosticTag; 1]>,
}

#[derive(Serialize)]
struct CodeDescription {
    href: String,
}

impl Diagnostic {
    fn new(range: Range, severity: Severity, code: &'static str, message: String) -> Diagnostic {
        let (code_description, related_information, tags) = Default::default();
        Diagnostic {
            range,
            severity: severity as u8 + 1,
            code,
            source: "ifcls",
            message,
            code_description,
            related_information,
            tags,
        }
    }
}

#[derive(Serialize)]
pub struct Publication<'a> {
    pub uri: &'a str,
    pub diagnostics: Vec<Diagnostic>,
    pub version: i32,
}

#[derive(Serialize)]
pub struct Location<'a> {
    uri: &'a str,
    range: Range,
}

/// An open file, as one client sees it.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub document: &'a Document,
    pub uri: &'a str,
    pub version: i32,
    pub abilities: &'a Abilities,
}

impl<'a> Target<'a> {
    pub fn position(self, offset: usize) -> Position {
        position(self.document.text.position(offset))
    }

    pub fn range(self, span: Span) -> Range {
        let [start, end] = self.document.text.range(span).map(position);
        Range { start, end }
    }

    pub fn location(self, span: Span) -> Location<'a> {
        Location { uri: self.uri, range: self.range(span) }
    }

    /// `formats` is the path of the capability that lists the formats.
    pub fn markup(self, markup: &Markup, formats: &str) -> MarkupContent {
        let as_markdown = self.abilities.takes_markdown(formats);
        MarkupContent {
            kind: if as_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText },
            value: markup.render(as_markdown),
        }
    }

    pub fn workspace_edit(self, edits: Vec<Edit>) -> Value {
        let edits: Vec<_> = edits.into_iter().map(|edit| TextEdit::new(self.range(edit.span), edit.text)).collect();
        match self.abilities.has("/workspace/workspaceEdit/documentChanges") {
            true => {
                json!({"documentChanges": [{"textDocument": {"uri": self.uri, "version": self.version}, "edits": edits}]})
            }
            false => json!({"changes": {self.uri: edits}}),
        }
    }

    pub fn diagnostic(self, found: &Located<&Finding>) -> Diagnostic {
        let (finding, model) = (found.finding, &self.document.model);
        let related = finding.related.and_then(|(id, why)| {
            Some(json!([{"location": self.location(model.id_span(model.definition(id)?)), "message": why}]))
        });
        let page = |entity| model.schema?.page(entity);
        let page =
            finding.rule.and_then(|rule| page(rule.owner?)).or_else(|| page(model.statement(found.place?).entity?));
        let message = finding.message_with_advice();
        Diagnostic {
            code_description: page.map(|href| CodeDescription { href }),
            related_information: related,
            tags: (finding.code.name == "unused-resource").then_some([DiagnosticTag::UNNECESSARY]),
            ..Diagnostic::new(self.range(found.span()), found.severity, finding.code.name, message)
        }
    }

    /// The note that stands for `count` findings, where the first of them is.
    pub fn overflow(self, first: &Located<&Finding>, count: usize) -> Diagnostic {
        let kind = first.finding.name();
        let message = format!("{count} more of {kind} not shown; `ifcls check --format concise` lists them all");
        Diagnostic::new(self.range(first.span()), Severity::Info, "more-findings", message)
    }

    pub fn code_action(self, action: Action) -> Value {
        let is_safe = action.kind == ActionKind::Fix { is_safe: true };
        let diagnostic = action.finding.as_ref().map(|found| self.diagnostic(&found.borrowed()));
        json!({
            "title": action.title,
            "kind": action_kind(action.kind),
            "isPreferred": is_safe,
            "diagnostics": Vec::from_iter(diagnostic),
            "edit": self.workspace_edit(action.edits),
            "data": {"safe": is_safe || action.kind == ActionKind::FixAll},
        })
    }

    pub fn completions(self, completions: Completions) -> CompletionList {
        let takes_snippets = self.abilities.has("/textDocument/completion/completionItem/snippetSupport");
        let takes_details = self.abilities.has("/textDocument/completion/completionItem/labelDetailsSupport");
        let range = self.range(completions.span);
        let item = |(index, item): (usize, ide::completion::Item)| {
            let is_snippet = takes_snippets && item.insert.has_stops();
            CompletionItem {
                label: item.label,
                label_details: takes_details
                    .then(|| CompletionItemLabelDetails { detail: None, description: Some(item.detail.clone()) }),
                detail: Some(item.detail),
                kind: Some(match item.kind {
                    ItemKind::Id => CompletionItemKind::VARIABLE,
                    ItemKind::Entity => CompletionItemKind::CLASS,
                    ItemKind::Reference => CompletionItemKind::REFERENCE,
                    ItemKind::Enumeration => CompletionItemKind::ENUM_MEMBER,
                    ItemKind::Value => CompletionItemKind::VALUE,
                    ItemKind::File => CompletionItemKind::SNIPPET,
                }),
                sort_text: Some(format!("{index:03}")),
                filter_text: Some(item.filter),
                insert_text_format: Some(if is_snippet {
                    InsertTextFormat::SNIPPET
                } else {
                    InsertTextFormat::PLAIN_TEXT
                }),
                text_edit: Some(
                    TextEdit::new(range, if is_snippet { item.insert.snippet } else { item.insert.plain }).into(),
                ),
                ..CompletionItem::default()
            }
        };
        CompletionList {
            is_incomplete: completions.is_incomplete,
            items: completions.items.into_iter().enumerate().map(item).collect(),
        }
    }

    pub fn signature(self, signature: ide::signature::Signature) -> SignatureHelp {
        const INFORMATION: &str = "/textDocument/signatureHelp/signatureInformation";
        let takes_offsets = self.abilities.has(&format!("{INFORMATION}/parameterInformation/labelOffsetSupport"));
        let (mut label, mut parameters) = (format!("{}(", signature.name), Vec::new());
        for (text, about) in signature.parameters {
            label += if parameters.is_empty() { "" } else { ", " };
            let offsets = [label.len(), label.len() + text.len()].map(|offset| offset as u32);
            label += &text;
            parameters.push(ParameterInformation {
                label: if takes_offsets { ParameterLabel::LabelOffsets(offsets) } else { ParameterLabel::Simple(text) },
                documentation: (!about.is_empty()).then(|| {
                    Documentation::MarkupContent(self.markup(&about, &format!("{INFORMATION}/documentationFormat")))
                }),
            });
        }
        let active_parameter = Some(signature.active as u32);
        let only = SignatureInformation {
            label: label + ")",
            documentation: None,
            parameters: Some(parameters),
            active_parameter,
        };
        SignatureHelp { signatures: vec![only], active_signature: Some(0), active_parameter }
    }

    pub fn inlay_hint(self, hint: Hint) -> InlayHint {
        InlayHint {
            position: self.position(hint.offset),
            label: hint.label.into(),
            kind: Some(if hint.is_attribute { InlayHintKind::PARAMETER } else { InlayHintKind::TYPE }),
            padding_left: Some(!hint.is_attribute),
            padding_right: Some(hint.is_attribute),
            text_edits: None,
            tooltip: None,
            data: None,
        }
    }

    /// The fields that an outline entry and a call hierarchy item share.
    fn symbol(self, symbol: &ide::Symbol) -> Value {
        let (range, focus) = (self.range(symbol.span), self.range(symbol.focus));
        json!({"name": symbol.name, "detail": symbol.detail, "kind": symbol_kind(symbol.kind), "range": range, "selectionRange": focus})
    }

    pub fn flat_symbol(self, symbol: &ide::Symbol, container: &str) -> Value {
        json!({"name": symbol.name, "kind": symbol_kind(symbol.kind), "location": self.location(symbol.focus), "containerName": container})
    }

    pub fn outline(self, symbols: &[ide::Symbol], container: &str) -> Vec<Value> {
        let is_nested = self.abilities.has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport");
        let convert = |symbol: &ide::Symbol| {
            let children = self.outline(&symbol.children, &symbol.name);
            if !is_nested {
                return [vec![self.flat_symbol(symbol, container)], children].concat();
            }
            let mut nested = self.symbol(symbol);
            nested["children"] = children.into();
            vec![nested]
        };
        symbols.iter().flat_map(convert).collect()
    }

    /// The id travels as a string, since JavaScript rounds numbers above 2^53.
    pub fn hierarchy_item(self, node: &Node) -> Value {
        let mut item = self.symbol(&node.symbol);
        (item["uri"], item["data"]) = (self.uri.into(), node.id.to_string().into());
        item
    }

    /// `side` is `from` for an incoming call and `to` for an outgoing one.
    pub fn call(self, side: &str, node: &Node) -> Value {
        json!({side: self.hierarchy_item(node), "fromRanges": Vec::from_iter(node.spans.iter().map(|&span| self.range(span)))})
    }

    pub fn semantic_tokens(self, tokens: Vec<(Span, Class)>) -> SemanticTokens {
        let mut previous = Position::default();
        let encode = |(span, class): (Span, Class)| {
            let Range { start, end } = self.range(span);
            let Position { line, character } = std::mem::replace(&mut previous, start);
            SemanticToken {
                delta_line: start.line - line,
                delta_start: start.character - if start.line == line { character } else { 0 },
                length: end.character - start.character,
                // `Class` lists its variants in the order of TOKEN_TYPES, with definitions as an extra first one.
                token_type: (class as u32).saturating_sub(1),
                token_modifiers_bitset: u32::from(class == Class::Definition),
            }
        };
        SemanticTokens { result_id: None, data: tokens.into_iter().map(encode).collect() }
    }

    pub fn selection(self, spans: Vec<Span>) -> Option<SelectionRange> {
        spans
            .into_iter()
            .rev()
            .fold(None, |parent, span| Some(SelectionRange { range: self.range(span), parent: parent.map(Box::new) }))
    }

    pub fn link(self, span: Span, destination: Destination) -> Option<DocumentLink> {
        let target = match destination {
            Destination::Web(url) => url,
            Destination::Absolute(path) => file_uri(&path),
            Destination::Relative(path) => {
                let beside = absolute(&super::from_protocol::path(self.uri)?.with_file_name(path));
                file_uri(beside.to_str()?)
            }
        };
        Some(DocumentLink { range: self.range(span), target: Some(target.parse().ok()?), tooltip: None, data: None })
    }
}

fn position(position: crate::text::Position) -> Position {
    Position::new(position.line as u32, position.column as u32)
}

pub fn action_kind(kind: ActionKind) -> &'static str {
    match kind {
        ActionKind::Fix { .. } | ActionKind::Ignore => "quickfix",
        ActionKind::Authoring => "refactor",
        ActionKind::FixAll => "source.fixAll",
    }
}

pub fn fold(fold: Fold) -> FoldingRange {
    let kind = fold.is_comment.then_some(FoldingRangeKind::Comment);
    FoldingRange {
        start_line: fold.first_line as u32,
        end_line: fold.last_line as u32,
        kind,
        ..FoldingRange::default()
    }
}

fn symbol_kind(kind: ide::SymbolKind) -> SymbolKind {
    match kind {
        ide::SymbolKind::Group => SymbolKind::NAMESPACE,
        ide::SymbolKind::Header => SymbolKind::PROPERTY,
        ide::SymbolKind::Spatial => SymbolKind::PACKAGE,
        ide::SymbolKind::Document => SymbolKind::FILE,
        ide::SymbolKind::Code => SymbolKind::ENUM,
        ide::SymbolKind::Instance => SymbolKind::CLASS,
    }
}
