//! Code actions. A client that can resolve them gets the edits of the one that is chosen, and any other all at once.

use super::open_file::Reading;
use super::outcome::{self, Outcome};
use super::pickers::{Content, Picker};
use super::to_protocol::Target;
use crate::edits::Refusal;
use crate::ide::action::{self, Action, ActionKind};
use crate::ide::menu::{self, Entry, Menu};
use crate::ide::{actions, authoring};
use crate::model::{Stop, View};
use crate::project::Current;
use crate::text::Span;
use lsp_types::*;
use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp_server::jsonrpc::{Error, Result};

const FIX_ALL: &str = "Apply all safe fixes";
/// What a client asks for when it wants no other server's fixes.
pub const OWN_FIX_ALL: CodeActionKind = CodeActionKind::new("source.fixAll.ifcls");

/// The lists that an action can come from.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Source {
    QuickFixes,
    Authoring,
    FixAll,
}

impl Source {
    fn of(action: &Action) -> Source {
        if action.kind == ActionKind::Authoring { Source::Authoring } else { Source::QuickFixes }
    }

    fn kind(self) -> CodeActionKind {
        match self {
            Source::QuickFixes => CodeActionKind::QUICKFIX,
            Source::Authoring => CodeActionKind::REFACTOR,
            Source::FixAll => CodeActionKind::SOURCE_FIX_ALL,
        }
    }

    pub fn is_wanted(self, context: &CodeActionContext) -> bool {
        let own = if let Source::FixAll = self { OWN_FIX_ALL } else { self.kind() };
        let covers = |asked: &CodeActionKind| {
            let (own, asked) = (own.as_str(), asked.as_str());
            asked.is_empty() || own == asked || own.starts_with(&format!("{asked}."))
        };
        context.only.as_ref().is_none_or(|kinds| kinds.iter().any(covers))
    }
}

/// Where actions were asked for. With its title that finds an action again, so the server keeps nothing in between.
#[derive(Clone, Serialize, Deserialize)]
pub struct Spot {
    pub uri: Uri,
    version: i32,
    pub range: Range,
}

impl Spot {
    pub fn ensure_current(&self, reading: &Reading) -> Result<()> {
        if reading.version == self.version { Ok(()) } else { Err(Error::content_modified()) }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Origin {
    #[serde(flatten)]
    pub spot: Spot,
    source: Source,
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

/// What the actions at a spot are made from.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub target: Target<'a>,
    pub view: &'a View<'a>,
    pub current: &'a Current,
    pub span: Span,
    pub stop: Stop<'a>,
}

impl<'a> Scene<'a> {
    pub fn actions(self, sources: &[Source]) -> Vec<Action<'a>> {
        let mut all = Vec::new();
        if sources.contains(&Source::QuickFixes) && !self.current.is_excluded {
            all.extend(actions::quick_fixes(self.target.document, self.span, &self.current.project, self.stop));
        }
        if sources.contains(&Source::Authoring) {
            all.extend(authoring::actions(self.target.document, self.view, self.span, &self.current.project));
        }
        all
    }

    fn resolves(self) -> bool {
        self.target.abilities.resolves_actions()
    }

    /// A code action without its edit.
    fn heading(self, spot: &Spot, title: &str, source: Source, is_safe: bool) -> CodeAction {
        let origin = self.resolves().then(|| Origin { spot: spot.clone(), source });
        CodeAction {
            title: title.to_owned(),
            kind: Some(source.kind()),
            is_preferred: Some(is_safe && source == Source::QuickFixes),
            diagnostics: Some(Vec::new()),
            data: Some(json!(Data { safe: is_safe, origin })),
            ..CodeAction::default()
        }
    }

    fn completed(self, heading: CodeAction, outcome: action::Outcome) -> CodeAction {
        let outcome = Outcome::new(self.target.snapshot(), outcome);
        let command = outcome.follow_up(self.target.uri, self.target.abilities.can_reveal());
        CodeAction { edit: Some(outcome.edit), command, ..heading }
    }

    fn listed(self, spot: &Spot, action: &Action) -> Result<CodeAction> {
        let is_safe = action.kind == ActionKind::Fix { is_safe: true };
        let mut heading = self.heading(spot, &action.title, Source::of(action), is_safe);
        heading.diagnostics =
            Some(Vec::from_iter(action.finding.iter().map(|it| self.target.diagnostic(&it.borrowed()))));
        if self.resolves() {
            return Ok(heading);
        }
        match action.carry_out(self.target.document, &[], self.stop) {
            Ok(outcome) => Ok(self.completed(heading, outcome)),
            Err(Refusal::Cancelled) => Err(Error::request_cancelled()),
            Err(why) if self.target.abilities.has("/textDocument/codeAction/disabledSupport") => {
                Ok(CodeAction { disabled: Some(CodeActionDisabled { reason: why.to_string() }), ..heading })
            }
            Err(why) => Ok(CodeAction { command: Some(outcome::telling(&why.to_string())), ..heading }),
        }
    }

    /// The number of fixes, and what they come to.
    fn fix_all(self) -> Result<(usize, action::Outcome)> {
        let fixed = match actions::fix_all(self.target.document, &self.current.project, self.stop) {
            Ok(fixed) => fixed,
            Err(Refusal::Cancelled) => return Err(Error::request_cancelled()),
            // Editors ask for this on saving, where they show no error.
            Err(why) => return Ok((0, action::Outcome { notice: Some(why.to_string()), ..Default::default() })),
        };
        let notice = actions::shortfall(&fixed.shortfalls);
        Ok((fixed.count, action::Outcome { edits: fixed.edits(), cursor: None, notice }))
    }

    fn fix_all_entry(self, spot: &Spot, context: &CodeActionContext, has_safe_fix: bool) -> Result<Option<CodeAction>> {
        // Unless it is asked for by name or costs nothing yet, this is not worth a check of the whole file.
        let is_at_hand = has_safe_fix && (self.resolves() || self.target.document.is_small());
        if self.current.is_excluded || !Source::FixAll.is_wanted(context) || context.only.is_none() && !is_at_hand {
            return Ok(None);
        }
        let mut heading = self.heading(spot, FIX_ALL, Source::FixAll, true);
        // Clients drop an action whose kind is wider than the one that they asked for.
        if context.only.as_ref().is_some_and(|kinds| kinds.contains(&OWN_FIX_ALL)) {
            heading.kind = Some(OWN_FIX_ALL);
        }
        if self.resolves() {
            return Ok(Some(heading));
        }
        let (count, outcome) = self.fix_all()?;
        if count == 0 && outcome.notice.is_none() {
            return Ok(None);
        }
        Ok(Some(self.completed(CodeAction { title: format!("{FIX_ALL} ({count})"), ..heading }, outcome)))
    }
}

pub fn list(reading: &Reading, params: &CodeActionParams, stop: Stop) -> Result<CodeActionResponse> {
    let (target, current) = (reading.target(), reading.shared.surroundings());
    let view = View::stoppable(&target.document.model, stop);
    let scene = Scene { target, view: &view, current: &current, span: target.span(params.range), stop };
    let spot = Spot { uri: target.uri.clone(), version: target.version, range: params.range };
    let mut sources = vec![Source::QuickFixes, Source::Authoring];
    sources.retain(|source| source.is_wanted(&params.context));

    let mut actions = scene.actions(&sources);
    actions.retain(|action| target.abilities.has_pickers() || !action.needs_answers);
    let has_safe_fix = actions.iter().any(|action| action.kind == ActionKind::Fix { is_safe: true });
    let fix_all = scene.fix_all_entry(&spot, &params.context, has_safe_fix)?;
    let room = menu::MAX_ENTRIES - usize::from(fix_all.is_some());
    let menu = if target.abilities.has_pickers() {
        menu::with_pickers(actions, room)
    } else {
        Menu { entries: menu::flat(actions).into_iter().map(Box::new).map(Entry::Action).collect(), rest: Vec::new() }
    };

    let picker = |content| Picker { spot: spot.clone(), content };
    let mut listed = Vec::new();
    for entry in &menu.entries {
        listed.push(match entry {
            Entry::Action(action) if target.abilities.has_pickers() && !action.prompts.is_empty() => {
                let source = Source::of(action);
                picker(Content::One { source, title: action.title.clone() }).entry(source.kind())
            }
            Entry::Action(action) => scene.listed(&spot, action)?,
            Entry::Picker(group) if group.is_of_fixes() => {
                picker(Content::Group(*group)).entry(CodeActionKind::QUICKFIX)
            }
            Entry::Picker(group) => picker(Content::Group(*group)).entry(Source::Authoring.kind()),
        });
    }
    let after_fixes = listed.partition_point(|action| action.kind == Some(CodeActionKind::QUICKFIX));
    listed.splice(after_fixes..after_fixes, fix_all);
    if let Some(last) = menu.rest.last() {
        listed.push(picker(Content::Rest { sources, room }).entry(Source::of(last).kind()));
    }
    Ok(listed.into_iter().map(Into::into).collect())
}

pub fn resolve(reading: &Reading, origin: &Origin, heading: CodeAction, stop: Stop) -> Result<CodeAction> {
    origin.spot.ensure_current(reading)?;
    let (target, current) = (reading.target(), reading.shared.surroundings());
    let view = View::stoppable(&target.document.model, stop);
    let scene = Scene { target, view: &view, current: &current, span: target.span(origin.spot.range), stop };
    let outcome = if origin.source == Source::FixAll {
        scene.fix_all()?.1
    } else {
        // The settings may have changed the list meanwhile.
        let chosen = scene.actions(&[origin.source]).into_iter().find(|again| again.title == heading.title);
        chosen.ok_or_else(Error::content_modified)?.carry_out(target.document, &[], stop).map_err(outcome::refused)?
    };
    Ok(scene.completed(heading, outcome))
}
