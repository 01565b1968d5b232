//! Code actions. A client that can resolve them gets the edits of the one that is chosen, and any other all at once.

use super::open_file::Reading;
use super::to_protocol::{Snapshot, Target};
use crate::ide::actions::{self, Action, ActionKind};
use crate::ide::authoring;
use crate::model::{Stop, View};
use crate::project::Current;
use lsp_types::*;
use serde::{Deserialize, Serialize};
use tower_lsp_server::jsonrpc::{Error, Result};

const FIX_ALL: &str = "Apply all safe fixes";
/// What a client asks for when it wants no other server's fixes.
pub const OWN_FIX_ALL: CodeActionKind = CodeActionKind::new("source.fixAll.ifcls");
/// Its one argument is the edit to apply.
pub const APPLY_COMMAND: &str = "ifcls.applyEdit";

/// The lists that an action can come from.
#[derive(Clone, Copy, Serialize, Deserialize)]
enum Source {
    QuickFixes,
    Authoring,
    FixAll,
}

impl Source {
    fn kind(self) -> CodeActionKind {
        match self {
            Source::QuickFixes => CodeActionKind::QUICKFIX,
            Source::Authoring => CodeActionKind::REFACTOR,
            Source::FixAll => CodeActionKind::SOURCE_FIX_ALL,
        }
    }

    fn is_wanted(self, context: &CodeActionContext) -> bool {
        let own = if let Source::FixAll = self { OWN_FIX_ALL } else { self.kind() };
        let covers = |asked: &CodeActionKind| {
            let (own, asked) = (own.as_str(), asked.as_str());
            asked.is_empty() || own == asked || own.starts_with(&format!("{asked}."))
        };
        context.only.as_ref().is_none_or(|kinds| kinds.iter().any(covers))
    }
}

/// All that it takes to find an action again, so that the server keeps nothing between the two requests.
#[derive(Serialize, Deserialize)]
pub struct Origin {
    pub uri: Uri,
    version: i32,
    range: Range,
    source: Source,
    index: usize,
}

/// The `data` of an action.
#[derive(Serialize, Deserialize)]
struct Data {
    safe: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    origin: Option<Origin>,
}

impl Origin {
    /// `None` for an action that needs no resolving.
    pub fn of(action: &CodeAction) -> Option<Origin> {
        Data::deserialize(action.data.as_ref()?).ok()?.origin
    }
}

fn offered<'a>(
    target: Target<'a>,
    view: &'a View<'a>,
    current: &'a Current,
    source: Source,
    range: Range,
    stop: Stop<'a>,
) -> Vec<Action<'a>> {
    let (document, span) = (target.document, target.span(range));
    match source {
        Source::QuickFixes if !current.is_excluded => actions::quick_fixes(document, span, &current.project, stop),
        Source::Authoring => authoring::actions(document, view, span),
        _ => Vec::new(),
    }
}

fn code_action(title: String, source: Source, is_safe: bool, origin: Option<Origin>) -> CodeAction {
    CodeAction {
        title,
        kind: Some(source.kind()),
        is_preferred: Some(is_safe && matches!(source, Source::QuickFixes)),
        diagnostics: Some(Vec::new()),
        data: serde_json::to_value(Data { safe: is_safe, origin }).ok(),
        ..CodeAction::default()
    }
}

pub fn list(reading: Reading, params: &CodeActionParams, stop: Stop) -> Result<CodeActionResponse> {
    let (target, current) = (reading.target(), reading.shared.surroundings());
    let needs_commands = target.abilities.needs_commands();
    let resolves = target.abilities.lists("/textDocument/codeAction/resolveSupport/properties", "edit");
    let origin = |source, index| {
        resolves.then(|| Origin {
            uri: target.uri.clone(),
            version: target.version,
            range: params.range,
            source,
            index,
        })
    };
    let view = View::stoppable(&target.document.model, stop);
    let (mut listed, mut has_safe_fix) = (Vec::new(), false);
    let mut fix_all_position = 0;
    for source in [Source::QuickFixes, Source::Authoring].into_iter().filter(|source| source.is_wanted(&params.context))
    {
        for (index, action) in offered(target, &view, &current, source, params.range, stop).into_iter().enumerate() {
            let is_safe = action.kind == ActionKind::Fix { is_safe: true };
            has_safe_fix |= is_safe;
            fix_all_position += usize::from(action.kind != ActionKind::Authoring);
            let edits = if resolves { None } else { Some(action.carry_out(target.document, stop)) };
            let Ok(edits) = edits.transpose() else { continue };
            listed.push(CodeAction {
                diagnostics: Some(Vec::from_iter(
                    action.finding.as_ref().map(|found| target.diagnostic(&found.borrowed())),
                )),
                edit: edits.map(|edits| target.snapshot().workspace_edit(edits)),
                ..code_action(action.title, source, is_safe, origin(source, index))
            });
        }
    }

    // Unless it is asked for by name or costs nothing yet, this is not worth a check of the whole file.
    let is_at_hand = has_safe_fix && (resolves || target.document.is_small());
    if !current.is_excluded
        && Source::FixAll.is_wanted(&params.context)
        && (params.context.only.is_some() || is_at_hand)
    {
        let mut action = code_action(FIX_ALL.to_owned(), Source::FixAll, true, origin(Source::FixAll, 0));
        // Clients drop an action whose kind is wider than the one that they asked for.
        if params.context.only.as_ref().is_some_and(|kinds| kinds.contains(&OWN_FIX_ALL)) {
            action.kind = Some(OWN_FIX_ALL);
        }
        if resolves {
            listed.insert(fix_all_position, action);
        } else {
            drop(view);
            let (count, edit) = fix_all(reading.into_snapshot(), &current, stop)?;
            if count > 0 {
                listed.insert(
                    fix_all_position,
                    CodeAction { title: format!("{FIX_ALL} ({count})"), edit: Some(edit), ..action },
                );
            }
        }
    }
    let convert = if needs_commands { as_command } else { CodeActionOrCommand::CodeAction };
    Ok(listed.into_iter().map(convert).collect())
}

fn as_command(action: CodeAction) -> CodeActionOrCommand {
    let edit = serde_json::to_value(action.edit).unwrap_or_default();
    CodeActionOrCommand::Command(Command::new(action.title, APPLY_COMMAND.to_owned(), Some(vec![edit])))
}

/// The edit of a command that `list` gave.
pub fn edit_of(params: ExecuteCommandParams) -> Result<WorkspaceEdit> {
    let argument = params.arguments.into_iter().next().filter(|_| params.command == APPLY_COMMAND);
    let edit = argument.and_then(|edit| serde_json::from_value(edit).ok());
    edit.ok_or_else(|| Error::invalid_params(format!("the only command is {APPLY_COMMAND}, with an edit")))
}

pub fn resolve(reading: &Reading, origin: &Origin, action: CodeAction, stop: Stop) -> Result<CodeAction> {
    let (target, current) = (reading.target(), reading.shared.surroundings());
    if target.version != origin.version {
        return Err(Error::content_modified());
    }
    let edit = if let Source::FixAll = origin.source {
        fix_all(target.snapshot(), &current, stop)?.1
    } else {
        let view = View::stoppable(&target.document.model, stop);
        let offered = offered(target, &view, &current, origin.source, origin.range, stop);
        // The settings may have changed the list meanwhile.
        let chosen = offered.get(origin.index).filter(|again| again.title == action.title);
        let edits = chosen.ok_or_else(Error::content_modified)?.carry_out(target.document, stop);
        target.snapshot().workspace_edit(edits.map_err(|refusal| Error::invalid_params(refusal.to_string()))?)
    };
    Ok(CodeAction { edit: Some(edit), ..action })
}

/// The number of fixes and their edit. It works on a snapshot, so that typing goes on meanwhile.
fn fix_all(snapshot: Snapshot, current: &Current, stop: Stop) -> Result<(usize, WorkspaceEdit)> {
    let fixed = actions::fix_all(&snapshot.text, &current.project, stop).ok_or_else(Error::request_cancelled)?;
    Ok((fixed.count, snapshot.workspace_edit(fixed.edits())))
}
