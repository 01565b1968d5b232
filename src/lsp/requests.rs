//! Answers each request by calling a feature.

use super::from_protocol;
use super::server::Server;
use super::to_protocol::{self, Target};
use super::transport::{self, Error, Message};
use crate::ide::actions::{self, ActionKind};
use crate::ide::*;
use crate::project::Watcher;
use crate::schema::Schema;
use crate::text::Span;
use lsp_types::{DocumentHighlight, DocumentHighlightKind, Position, Range, error_codes};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Value, json};

type Answer = Result<Box<RawValue>, Error>;

pub fn reply(result: impl Serialize) -> Answer {
    serde_json::value::to_raw_value(&result).map_err(|error| Error::new(transport::INTERNAL_ERROR, error))
}

/// The parameters of all requests. Each uses a few.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Params {
    text_document: Option<from_protocol::TextDocument>,
    position: Option<Position>,
    positions: Vec<Position>,
    range: Option<Range>,
    context: Value,
    item: Value,
    new_name: String,
    query: String,
    schema: String,
}

/// A request about one open file.
struct Call<'a> {
    server: &'a Server,
    target: Target<'a>,
    params: &'a Params,
}

pub fn answer(server: &Server, method: &str, message: &Message) -> Answer {
    match method {
        "workspace/symbol" => return workspace_symbols(server, &message.payload::<Params>()?.query),
        "ifcls/newFile" => {
            return reply(
                Schema::nearest_to(&message.payload::<Params>()?.schema)
                    .map(|schema| templates::skeleton(schema, "\n")),
            );
        }
        _ => {}
    }
    let handler =
        handler(method).ok_or_else(|| Error::new(transport::METHOD_NOT_FOUND, format!("unknown method {method}")))?;
    let params: Params = message.payload()?;
    let uri = params.text_document.as_ref().map(|document| document.uri.as_str()).or(params.item["uri"].as_str());
    let Some(file) = server.file(uri.ok_or_else(|| missing("textDocument"))?) else { return reply(()) };
    let state = file.shared.read();
    handler(&Call { server, target: file.shared.target(&state), params: &params })
}

fn missing(name: &str) -> Error {
    Error::new(transport::INVALID_PARAMS, format!("{name} is missing"))
}

fn handler(method: &str) -> Option<fn(&Call) -> Answer> {
    Some(match method {
        "textDocument/hover" => |call| {
            let contents = |markup| call.target.markup(markup, "/textDocument/hover/contentFormat");
            reply(
                call.at(hover::hover)?
                    .as_ref()
                    .map(|(span, markup)| json!({"contents": contents(markup), "range": call.target.range(*span)})),
            )
        },
        "textDocument/definition" => |call| reply(call.at(navigation::definition)?.map(|spans| call.locations(spans))),
        "textDocument/references" => |call| {
            let is_wanted = |found: &navigation::Occurrence| {
                !found.is_definition || call.params.context["includeDeclaration"] == true
            };
            reply(
                call.at(navigation::references)?
                    .map(|all| call.locations(all.into_iter().filter(is_wanted).map(|found| found.span))),
            )
        },
        "textDocument/documentHighlight" => |call| {
            let kind = |is_definition| {
                Some(if is_definition { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ })
            };
            let highlight = |found: navigation::Occurrence| DocumentHighlight {
                range: call.target.range(found.span),
                kind: kind(found.is_definition),
            };
            reply(call.at(navigation::highlights)?.map(|all| Vec::from_iter(all.into_iter().map(highlight))))
        },
        "textDocument/completion" => |call| reply(call.target.completions(call.at(completion::completions)?)),
        "textDocument/signatureHelp" => {
            |call| reply(call.at(signature::signature)?.map(|found| call.target.signature(found)))
        }
        "textDocument/inlayHint" => |call| {
            let hints = inlay_hints::inlay_hints(call.target.document, call.span()?, call.server.settings.inlay_hints);
            reply(Vec::from_iter(hints.into_iter().map(|hint| call.target.inlay_hint(hint))))
        },
        "textDocument/prepareRename" => |call| reply(call.at(rename::prepare)?.map(|span| call.target.range(span))),
        "textDocument/rename" => |call| {
            let edits = call.at(|document, offset| rename::rename(document, offset, &call.params.new_name))?;
            reply(
                call.target.workspace_edit(edits.map_err(|problem| Error::new(error_codes::REQUEST_FAILED, problem))?),
            )
        },
        "textDocument/documentSymbol" => |call| reply(call.target.outline(&outline::outline(call.target.document), "")),
        "textDocument/prepareCallHierarchy" => {
            |call| reply(call.at(hierarchy::root)?.map(|node| [call.target.hierarchy_item(&node)]))
        }
        "callHierarchy/incomingCalls" => |call| call.calls("from", hierarchy::users),
        "callHierarchy/outgoingCalls" => |call| call.calls("to", hierarchy::used),
        "textDocument/semanticTokens/range" => |call| reply(call.semantic_tokens(call.span()?)),
        // For a large file the editor asks for the visible range instead, or keeps its own highlighting.
        "textDocument/semanticTokens/full" => |call| {
            let document = call.target.document;
            reply(document.is_small().then(|| call.semantic_tokens(document.model.all())))
        },
        "textDocument/foldingRange" => {
            |call| reply(Vec::from_iter(folding::folds(call.target.document).into_iter().map(to_protocol::fold)))
        }
        "textDocument/selectionRange" => |call| {
            let document = call.target.document;
            let around = |&position| {
                call.target.selection(selection::selections(document, from_protocol::offset(&document.text, position)))
            };
            reply(Vec::from_iter(call.params.positions.iter().filter_map(around)))
        },
        "textDocument/documentLink" => |call| {
            reply(Vec::from_iter(
                links::links(call.target.document).into_iter().filter_map(|(span, to)| call.target.link(span, to)),
            ))
        },
        "textDocument/codeAction" => code_actions,
        "ifcls/findInstances" => |call| {
            let found = search::search(call.target.document, &call.params.query);
            reply(Vec::from_iter(found.iter().map(|symbol| call.target.flat_symbol(symbol, &symbol.detail))))
        },
        _ => return None,
    })
}

impl Call<'_> {
    fn at<T>(&self, feature: impl Fn(&Document, usize) -> T) -> Result<T, Error> {
        let (document, position) = (self.target.document, self.params.position.ok_or_else(|| missing("position"))?);
        Ok(feature(document, from_protocol::offset(&document.text, position)))
    }

    fn span(&self) -> Result<Span, Error> {
        Ok(from_protocol::span(&self.target.document.text, self.params.range.ok_or_else(|| missing("range"))?))
    }

    fn locations(&self, spans: impl IntoIterator<Item = Span>) -> Vec<to_protocol::Location<'_>> {
        spans.into_iter().map(|span| self.target.location(span)).collect()
    }

    fn calls(&self, side: &str, links: fn(&Document, u64) -> Vec<hierarchy::Node>) -> Answer {
        let id =
            self.params.item["data"].as_str().and_then(|id| id.parse().ok()).ok_or_else(|| missing("item.data"))?;
        reply(Vec::from_iter(links(self.target.document, id).iter().map(|node| self.target.call(side, node))))
    }

    fn semantic_tokens(&self, span: Span) -> lsp_types::SemanticTokens {
        self.target.semantic_tokens(semantic_tokens::semantic_tokens(self.target.document, span))
    }
}

fn code_actions(call: &Call) -> Answer {
    let (document, span) = (call.target.document, call.span()?);
    let only = call.params.context["only"].as_array();
    let is_wanted = |kind: ActionKind| {
        let own = to_protocol::action_kind(kind);
        let covers = |asked: &str| {
            asked.is_empty() || own == asked || own.starts_with(&format!("{asked}.")) || asked == format!("{own}.ifcls")
        };
        only.is_none_or(|kinds| kinds.iter().filter_map(Value::as_str).any(covers))
    };
    let mut watcher = Watcher::new(from_protocol::path(call.target.uri));
    watcher.reload_config();
    let is_checked = !watcher.is_excluded();
    let mut found = Vec::new();
    if is_checked && is_wanted(ActionKind::Ignore) {
        found.extend(actions::quick_fixes(document, span, watcher.project()));
    }
    // Unless it is asked for by name, this is not worth a check of the whole file.
    let is_at_hand = document.is_small() && found.iter().any(|action| action.kind == ActionKind::Fix { is_safe: true });
    if is_checked && is_wanted(ActionKind::FixAll) && (only.is_some() || is_at_hand) {
        found.extend(actions::fix_all(document, watcher.project()));
    }
    if is_wanted(ActionKind::Authoring) {
        found.extend(actions::authoring(document, span.start));
    }
    reply(Vec::from_iter(found.into_iter().map(|action| call.target.code_action(action))))
}

fn workspace_symbols(server: &Server, query: &str) -> Answer {
    let in_file = |file: &super::open_file::OpenFile| {
        let state = file.shared.read();
        let target = file.shared.target(&state);
        Vec::from_iter(
            search::search(&state.document, query).iter().map(|symbol| target.flat_symbol(symbol, &symbol.detail)),
        )
    };
    reply(Vec::from_iter(server.files.values().flat_map(in_file).take(search::MAX_RESULTS)))
}
