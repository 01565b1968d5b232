//! Answers each request by calling a feature.

use super::other_models::Models;
use super::to_protocol::{self, Target};
use super::work::refusal;
use crate::checks::{Registry, structure};
use crate::edits::format;
use crate::ide::search::MAX_RESULTS;
use crate::ide::tree::{Line, MAX_DEPTH, Trees};
use crate::ide::{self, hierarchy, navigation, templates};
use crate::model::{Stop, View};
use crate::schema::Schema;
use crate::text::Span;
use lsp_types::*;
use serde::Deserialize;
use tower_lsp_server::jsonrpc::Result;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct FindInstancesParams {
    pub text_document: TextDocumentIdentifier,
    pub query: String,
}

#[derive(Deserialize)]
pub struct NewFileParams {
    schema: String,
    name: Option<String>,
}

pub fn new_file(params: &NewFileParams) -> Option<String> {
    let name = params.name.as_deref().unwrap_or(templates::NEW_FILE);
    Some(templates::skeleton(Schema::nearest_to(&params.schema)?, name, "\n"))
}

pub fn hover(target: Target, at: Position) -> Option<Hover> {
    let (span, markup) = ide::hover::hover(target.document, target.offset(at))?;
    let contents = HoverContents::Markup(target.markup(&markup, "/textDocument/hover/contentFormat"));
    Some(Hover { contents, range: Some(target.range(span)) })
}

pub fn definition(target: Target, at: Position, registry: &Registry) -> Option<Vec<Location>> {
    if let Some((library, span)) = navigation::in_library(target.document, target.offset(at), &registry.libraries) {
        let uri = to_protocol::file_uri_of(&library.path)?;
        let text = target.document.text.of_other(&library.model.text(Span::new(0, span.end)));
        return Some(vec![Location::new(uri, super::to_protocol::range(&text, span))]);
    }
    let spans = navigation::definition(target.document, target.offset(at))?;
    Some(spans.into_iter().map(|span| target.location(span)).collect())
}

pub fn references(target: Target, params: ReferenceParams) -> Option<Vec<Location>> {
    let mut all = navigation::references(target.document, target.offset(params.text_document_position.position))?;
    if !params.context.include_declaration {
        all.retain(|found| !found.is_definition);
    }
    Some(all.into_iter().map(|found| target.location(found.span)).collect())
}

pub fn highlights(target: Target, at: Position) -> Option<Vec<DocumentHighlight>> {
    let highlight = |found: navigation::Occurrence| {
        let kind = if found.is_definition { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ };
        DocumentHighlight { range: target.range(found.span), kind: Some(kind) }
    };
    Some(navigation::highlights(target.document, target.offset(at))?.into_iter().map(highlight).collect())
}

pub fn completion(target: Target, at: Position, registry: &Registry) -> CompletionResponse {
    let completions = ide::completion::completions(target.document, target.offset(at), registry);
    target.completions(completions).into()
}

pub fn signature(target: Target, at: Position) -> Option<SignatureHelp> {
    Some(target.signature(ide::signature::signature(target.document, target.offset(at))?))
}

pub fn inlay_hints(target: Target, (range, options): (Range, ide::inlay_hints::Options)) -> Option<Vec<InlayHint>> {
    let hints = ide::inlay_hints::inlay_hints(target.document, target.span(range), options);
    Some(hints.into_iter().map(|hint| target.inlay_hint(hint)).collect())
}

pub fn prepare_rename(target: Target, at: Position) -> Option<PrepareRenameResponse> {
    let (span, placeholder) = ide::rename::prepare(target.document, target.offset(at))?;
    let range = target.range(span);
    if target.document.model.text(span) == placeholder {
        return Some(PrepareRenameResponse::Range(range));
    }
    Some(PrepareRenameResponse::RangeWithPlaceholder { range, placeholder })
}

/// What to offer for a rename that was refused.
pub fn replacement(target: Target, params: RenameParams) -> Option<(String, WorkspaceEdit)> {
    let offset = target.offset(params.text_document_position.position);
    let (title, edits) = ide::rename::replacement(target.document, offset, &params.new_name)?;
    Some((title, target.snapshot().workspace_edit(edits)))
}

/// Of the statements that meet a range, or of all.
pub fn format(target: Target, range: Option<Range>) -> Option<Vec<TextEdit>> {
    let model = &target.document.model;
    if structure::foreign_format(model.blocks().flat_map(|(_, block)| block.text().chars())).is_some() {
        return None;
    }
    let (mut span, line_break) = (range.map_or(model.all(), |range| target.span(range)), format::line_break(model));
    // A selection of whole lines ends where the next record starts.
    if range.is_some_and(|range| range.end.character == 0) && span.len() > 0 {
        span.end -= 1;
    }
    let edits = model.blocks_in(span).iter().flat_map(|&block| format::block(model, block, span, line_break));
    Some(edits.map(|edit| TextEdit::new(target.range(edit.span), edit.text)).collect())
}

pub fn rename(target: Target, params: &RenameParams) -> Result<WorkspaceEdit> {
    let offset = target.offset(params.text_document_position.position);
    match ide::rename::rename(target.document, offset, &params.new_name) {
        Ok(edits) => Ok(target.snapshot().workspace_edit(edits)),
        Err(problem) => Err(refusal(problem)),
    }
}

pub fn outline(target: Target) -> DocumentSymbolResponse {
    let symbols = ide::outline::outline(target.document);
    if target.abilities.has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport") {
        DocumentSymbolResponse::Nested(target.nested_symbols(&symbols))
    } else {
        DocumentSymbolResponse::Flat(target.flat_symbols(&symbols, ""))
    }
}

pub fn search(target: Target, query: &str) -> Vec<SymbolInformation> {
    let found = ide::search::search(target.document, query);
    found.iter().map(|symbol| target.flat_symbol(symbol, &symbol.detail)).collect()
}

/// One notice ends the list: that it is cut, or else what a file's search had to say.
pub fn search_all(models: &Models, query: &str, stop: Stop) -> Vec<SymbolInformation> {
    let mut all = Vec::from_iter(models.open.iter().flat_map(|file| search(file.target(), query)));
    for path in models.unopened_of_federations(&[]) {
        if all.len() > MAX_RESULTS || stop() {
            break;
        }
        all.extend(models.visit(&path, |target| search(target, query)).unwrap_or_default());
    }
    let (notices, mut found): (Vec<_>, Vec<_>) = all.into_iter().partition(|symbol| symbol.kind == SymbolKind::NULL);
    let mut notice = notices.into_iter().next();
    if let Some(first_left_out) = found.get(MAX_RESULTS) {
        let name = format!("… only the first {MAX_RESULTS} are listed ({query})");
        notice =
            Some(SymbolInformation { name, kind: SymbolKind::NULL, container_name: None, ..first_left_out.clone() });
    }
    found.truncate(MAX_RESULTS);
    found.extend(notice);
    found
}

pub fn hierarchy_root(target: Target, at: Position) -> Option<Vec<CallHierarchyItem>> {
    Some(vec![target.hierarchy_item(&hierarchy::root(target.document, target.offset(at))?)])
}

pub fn tree(target: Target, at: Position) -> Result<Vec<Line>> {
    let view = View::new(&target.document.model);
    let it = hierarchy::root(target.document, target.offset(at)).and_then(|root| view.instance(root.id));
    Ok(Trees::new(MAX_DEPTH).of(it.ok_or_else(|| refusal("the cursor is on no record of a known entity"))?).lines())
}

pub fn users(target: Target, id: u64) -> Option<Vec<CallHierarchyIncomingCall>> {
    let call =
        |node| CallHierarchyIncomingCall { from: target.hierarchy_item(node), from_ranges: target.links_of(node) };
    Some(hierarchy::users(target.document, id).iter().map(call).collect())
}

pub fn used(target: Target, id: u64) -> Option<Vec<CallHierarchyOutgoingCall>> {
    let call = |node| CallHierarchyOutgoingCall { to: target.hierarchy_item(node), from_ranges: target.links_of(node) };
    Some(hierarchy::used(target.document, id).iter().map(call).collect())
}

pub fn tokens_in_range(target: Target, range: Range) -> Option<SemanticTokensRangeResult> {
    Some(target.semantic_tokens(ide::semantic_tokens::semantic_tokens(target.document, target.span(range))).into())
}

/// For a large file the editor asks for the visible range instead, or keeps its own highlighting.
pub fn all_tokens(target: Target) -> Option<SemanticTokensResult> {
    let document = target.document;
    if !document.is_small() {
        return None;
    }
    Some(target.semantic_tokens(ide::semantic_tokens::semantic_tokens(document, document.model.all())).into())
}

pub fn folds(target: Target) -> Vec<FoldingRange> {
    ide::folding::folds(target.document).into_iter().map(to_protocol::fold).collect()
}

pub fn selections(target: Target, positions: Vec<Position>) -> Option<Vec<SelectionRange>> {
    let around = |at| target.selection(ide::selection::selections(target.document, target.offset(at)));
    Some(positions.into_iter().filter_map(around).collect())
}

pub fn links(target: Target) -> Vec<DocumentLink> {
    ide::links::links(target.document).into_iter().filter_map(|link| target.link(link)).collect()
}

pub fn colours(target: Target) -> Vec<ColorInformation> {
    let information = |(span, parts): (Span, [f64; 3])| {
        let [red, green, blue] = parts.map(|part| part as f32);
        ColorInformation { range: target.range(span), color: Color { red, green, blue, alpha: 1.0 } }
    };
    ide::colours::colours(target.document).into_iter().map(information).collect()
}

pub fn colour_spelling(target: Target, (range, colour): (Range, Color)) -> Option<ColorPresentation> {
    let parts = [colour.red, colour.green, colour.blue].map(f64::from);
    let label = ide::colours::respelt(&target.document.model.text(target.span(range)), parts)?;
    Some(ColorPresentation { text_edit: Some(TextEdit::new(range, label.clone())), label, additional_text_edits: None })
}
