//! Conversions to the protocol's types.

use super::capabilities::Abilities;
use super::from_protocol;
use crate::checks::{Finding, Located, Severity, Tag};
use crate::ide::completion::{Completions, ItemKind};
use crate::ide::links::Link;
use crate::ide::{
    self, Document,
    folding::Fold,
    hierarchy::Node,
    inlay_hints::Hint,
    markup::{Format, Markup},
    semantic_tokens::Class,
};
use crate::ifc::locations::Destination;
use crate::project::absolute;
use crate::text::uri::file_uri;
use crate::text::{Edit, Span, Text};
use lsp_types::*;

pub const TOKEN_TYPES: [SemanticTokenType; 9] = [
    SemanticTokenType::VARIABLE,
    SemanticTokenType::CLASS,
    SemanticTokenType::TYPE,
    SemanticTokenType::KEYWORD,
    SemanticTokenType::STRING,
    SemanticTokenType::NUMBER,
    SemanticTokenType::ENUM_MEMBER,
    SemanticTokenType::OPERATOR,
    SemanticTokenType::COMMENT,
];

pub fn file_uri_of(path: &std::path::Path) -> Option<Uri> {
    file_uri(&path.to_string_lossy()).parse().ok()
}

/// One version of a file's text, which later edits leave as it is.
pub struct Snapshot {
    pub text: Text,
    uri: Uri,
    version: i32,
    takes_versions: bool,
}

impl Snapshot {
    pub fn new(text: &Text, uri: &Uri, version: i32, abilities: &Abilities) -> Snapshot {
        let takes_versions = abilities.has("/workspace/workspaceEdit/documentChanges");
        Snapshot { text: text.clone(), uri: uri.clone(), version, takes_versions }
    }

    pub fn workspace_edit(self, edits: Vec<Edit>) -> WorkspaceEdit {
        let edits = edits.into_iter().map(|edit| TextEdit::new(range(&self.text, edit.span), edit.text));
        if !self.takes_versions {
            return WorkspaceEdit::new([(self.uri.clone(), edits.collect())].into());
        }
        let text_document = OptionalVersionedTextDocumentIdentifier::new(self.uri.clone(), self.version);
        let change = TextDocumentEdit { text_document, edits: edits.map(OneOf::Left).collect() };
        WorkspaceEdit { document_changes: Some(DocumentChanges::Edits(vec![change])), ..WorkspaceEdit::default() }
    }
}

/// An open file, as one client sees it.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub document: &'a Document,
    pub uri: &'a Uri,
    pub version: i32,
    pub abilities: &'a Abilities,
}

impl Target<'_> {
    pub fn offset(self, position: Position) -> usize {
        from_protocol::offset(&self.document.text, position)
    }

    pub fn span(self, range: Range) -> Span {
        from_protocol::span(&self.document.text, range)
    }
    pub fn position(self, offset: usize) -> Position {
        position(self.document.text.position(offset))
    }

    pub fn range(self, span: Span) -> Range {
        range(&self.document.text, span)
    }

    pub fn location(self, span: Span) -> Location {
        Location::new(self.uri.clone(), self.range(span))
    }

    /// `formats` is the path of the capability that lists the formats.
    pub fn markup(self, markup: &Markup, formats: &str) -> MarkupContent {
        let as_markdown = self.abilities.takes_markdown(formats);
        let address = |id| self.address_of(id);
        MarkupContent {
            kind: if as_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText },
            value: markup.render(if as_markdown { Format::Markdown(&address) } else { Format::Plain }),
        }
    }

    /// A link to the line of an instance. Editors open only files by such links.
    fn address_of(self, id: u64) -> Option<String> {
        let (model, uri) = (&self.document.model, self.uri.as_str());
        if !self.abilities.follows_links() || !uri.starts_with("file:") {
            return None;
        }
        let line = self.document.text.line_of(model.span(model.definition(id)?).start) + 1;
        Some(format!("{}#L{line}", uri.replace('(', "%28").replace(')', "%29")))
    }

    pub fn snapshot(self) -> Snapshot {
        Snapshot::new(&self.document.text, self.uri, self.version, self.abilities)
    }

    /// Where what is said of the whole file stands. The first line can be the whole file.
    pub fn first_statement(self) -> Range {
        let model = &self.document.model;
        self.range(model.place_after(None).map_or(Span::default(), |place| model.span(place)))
    }

    pub fn diagnostic(self, found: &Located<&Finding>) -> Diagnostic {
        let (finding, model) = (found.finding, &self.document.model);
        let related = finding.related.and_then(|(id, why)| {
            let location = self.location(model.id_span(model.definition(id)?));
            Some(vec![DiagnosticRelatedInformation { location, message: why.to_owned() }])
        });
        let page = |entity| model.schema?.page(entity);
        let page =
            finding.rule.and_then(|rule| page(rule.owner?)).or_else(|| page(model.statement(found.place?).entity?));
        let tag = finding.tag.map(|tag| match tag {
            Tag::Unnecessary => DiagnosticTag::UNNECESSARY,
            Tag::Deprecated => DiagnosticTag::DEPRECATED,
        });
        Diagnostic {
            code_description: page.and_then(|page| page.parse().ok()).map(|href| CodeDescription { href }),
            related_information: related,
            tags: tag.map(|tag| vec![tag]),
            ..diagnostic(self.range(found.span()), found.severity, finding.code.name, finding.message_with_advice())
        }
    }

    /// The note that stands for `count` findings, where the first of them is.
    pub fn overflow(self, first: &Located<&Finding>, count: usize) -> Diagnostic {
        let kind = first.finding.name();
        let message = format!("{count} more of {kind} not shown; `ifcls check --format concise` lists them all");
        // Editors list no hints among their problems, so they must not list a note about hints either.
        let severity = first.severity.max(Severity::Info);
        diagnostic(self.range(first.span()), severity, "more-findings", message)
    }

    pub fn completions(self, completions: Completions) -> CompletionList {
        let takes_snippets = self.abilities.has("/textDocument/completion/completionItem/snippetSupport");
        let takes_details = self.abilities.has("/textDocument/completion/completionItem/labelDetailsSupport");
        let range = self.range(completions.span);
        let item = |(index, item): (usize, ide::completion::Item)| {
            // Of plain text, Neovim inserts only the first line.
            let is_snippet = takes_snippets && (item.insert.has_stops() || item.insert.plain.contains('\n'));
            // Editors score the filter text against what was typed. With the same start for all, our order stands.
            let filter_text = format!("{} {}", completions.typed, item.label).trim_start().to_owned();
            let opens_record = item.kind == ItemKind::Entity && is_snippet;
            let show_signature = |name: &str| Command::new("Show the attributes".to_owned(), name.to_owned(), None);
            CompletionItem {
                command: self.abilities.signature_command().filter(|_| opens_record).map(show_signature),
                label: item.label,
                label_details: takes_details
                    .then(|| CompletionItemLabelDetails { detail: None, description: Some(item.detail.clone()) }),
                detail: Some(item.detail),
                documentation: item.explanation.map(lsp_types::Documentation::String),
                kind: Some(match item.kind {
                    ItemKind::Id => CompletionItemKind::VARIABLE,
                    ItemKind::Entity => CompletionItemKind::CLASS,
                    ItemKind::Reference => CompletionItemKind::REFERENCE,
                    ItemKind::Enumeration => CompletionItemKind::ENUM_MEMBER,
                    ItemKind::Value => CompletionItemKind::VALUE,
                    ItemKind::File => CompletionItemKind::SNIPPET,
                }),
                sort_text: Some(format!("{index:03}")),
                filter_text: Some(filter_text),
                additional_text_edits: (!item.additions.is_empty()).then(|| {
                    item.additions.into_iter().map(|edit| TextEdit::new(self.range(edit.span), edit.text)).collect()
                }),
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
        CompletionList { is_incomplete: true, items: completions.items.into_iter().enumerate().map(item).collect() }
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

    #[expect(deprecated, reason = "the protocol's type has a field of that name")]
    pub fn nested_symbols(self, symbols: &[ide::Symbol]) -> Vec<DocumentSymbol> {
        let convert = |symbol: &ide::Symbol| DocumentSymbol {
            name: symbol.name.clone(),
            detail: Some(symbol.detail.clone()),
            kind: symbol_kind(symbol.kind),
            range: self.range(symbol.span),
            selection_range: self.range(symbol.focus),
            children: Some(self.nested_symbols(&symbol.children)),
            tags: None,
            deprecated: None,
        };
        symbols.iter().map(convert).collect()
    }

    #[expect(deprecated, reason = "the protocol's type has a field of that name")]
    pub fn flat_symbol(self, symbol: &ide::Symbol, container: &str) -> SymbolInformation {
        SymbolInformation {
            name: symbol.name.clone(),
            kind: symbol_kind(symbol.kind),
            location: self.location(symbol.focus),
            container_name: Some(container.to_owned()),
            tags: None,
            deprecated: None,
        }
    }

    pub fn flat_symbols(self, symbols: &[ide::Symbol], container: &str) -> Vec<SymbolInformation> {
        let mut flat = Vec::new();
        for symbol in symbols {
            flat.push(self.flat_symbol(symbol, container));
            flat.extend(self.flat_symbols(&symbol.children, &symbol.name));
        }
        flat
    }

    pub fn hierarchy_item(self, Node { id, symbol, .. }: &Node) -> CallHierarchyItem {
        CallHierarchyItem {
            name: symbol.name.clone(),
            detail: Some(symbol.detail.clone()),
            kind: symbol_kind(symbol.kind),
            uri: self.uri.clone(),
            range: self.range(symbol.span),
            selection_range: self.range(symbol.focus),
            // The id travels as a string, since JavaScript rounds numbers above 2^53.
            data: Some(id.to_string().into()),
            tags: None,
        }
    }

    pub fn links_of(self, node: &Node) -> Vec<Range> {
        node.spans.iter().map(|&span| self.range(span)).collect()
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

    pub fn link(self, Link { span, destination, fragment }: Link) -> Option<DocumentLink> {
        let fragment = fragment.map_or(String::new(), |fragment| format!("#{fragment}"));
        let target = match destination {
            Destination::Web(url) => url,
            Destination::Absolute(path) => file_uri(&path) + &fragment,
            Destination::Relative(path) => {
                let beside = absolute(&from_protocol::path(self.uri)?.with_file_name(path));
                file_uri(beside.to_str()?) + &fragment
            }
        };
        Some(DocumentLink { range: self.range(span), target: Some(target.parse().ok()?), tooltip: None, data: None })
    }
}

fn position(position: crate::text::Position) -> Position {
    Position::new(position.line as u32, position.column as u32)
}

pub fn range(text: &Text, span: Span) -> Range {
    let [start, end] = text.range(span).map(position);
    Range { start, end }
}

pub fn diagnostic(range: Range, severity: Severity, code: &str, message: String) -> Diagnostic {
    let severity = match severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Info => DiagnosticSeverity::INFORMATION,
        Severity::Hint => DiagnosticSeverity::HINT,
    };
    let code = NumberOrString::String(code.to_owned());
    Diagnostic::new(range, Some(severity), Some(code), Some("ifcls".to_owned()), message, None, None)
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
        ide::SymbolKind::Notice => SymbolKind::NULL,
    }
}
