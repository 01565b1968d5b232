//! Pickers: a menu entry that stands for many actions, the choices behind it, and the one that is chosen.

use super::actions::{Scene, Source, Spot};
use super::open_file::Reading;
use super::outcome::{self, Outcome};
use crate::ide::action::{Action, Prompt};
use crate::ide::authoring;
use crate::ide::menu::{self, Group};
use crate::model::{Stop, View};
use lsp_types::{CodeAction, CodeActionKind, Command};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::{Error, Result};

/// The client's command that opens a picker.
const PICK_COMMAND: &str = "ifcls.pick";

#[derive(Clone, Serialize, Deserialize)]
pub enum Content {
    Group(Group),
    /// An action that asks for values.
    One {
        source: Source,
        title: String,
    },
    /// What found no room in the menu of these sources.
    Rest {
        sources: Vec<Source>,
        room: usize,
    },
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Picker {
    #[serde(flatten)]
    pub spot: Spot,
    pub content: Content,
}

#[derive(Serialize, Deserialize)]
pub struct ChoiceData {
    pub picker: Picker,
    title: String,
}

#[derive(Deserialize)]
pub struct ChooseParams {
    pub data: ChoiceData,
    #[serde(default)]
    values: Vec<String>,
}

impl Picker {
    fn title(&self) -> String {
        match &self.content {
            Content::Group(group) => group.title().to_owned(),
            Content::One { title, .. } => format!("{title}…"),
            Content::Rest { .. } => "More actions…".to_owned(),
        }
    }

    pub fn entry(&self, kind: CodeActionKind) -> CodeAction {
        let title = self.title();
        let command = Command::new(title.clone(), PICK_COMMAND.to_owned(), Some(vec![json!(self)]));
        CodeAction { title, kind: Some(kind), command: Some(command), ..CodeAction::default() }
    }

    fn with_actions<T>(&self, reading: &Reading, stop: Stop, work: impl FnOnce(Vec<Action>) -> Result<T>) -> Result<T> {
        self.spot.ensure_current(reading)?;
        let (target, current) = (reading.target(), reading.shared.surroundings());
        let view = View::stoppable(&target.document.model, stop);
        let scene = Scene { target, view: &view, current: &current, span: target.span(self.spot.range), stop };
        work(match &self.content {
            Content::Group(group) if group.is_of_fixes() => {
                scene.actions(&[Source::QuickFixes]).into_iter().filter(|action| action.group == Some(*group)).collect()
            }
            Content::Group(group) => {
                menu::without_repeats(authoring::choices(target.document, &view, scene.span, &current.project, *group))
            }
            Content::One { source, title } => {
                Vec::from_iter(scene.actions(&[*source]).into_iter().find(|action| action.title == *title))
            }
            Content::Rest { sources, room } => menu::with_pickers(scene.actions(sources), *room).rest,
        })
    }
}

pub fn choices(reading: &Reading, picker: &Picker, stop: Stop) -> Result<Value> {
    let prompt = |it: &Prompt| json!({"prompt": it.question, "value": it.value, "options": it.options});
    let choice = |action: &Action| {
        let label = match picker.content {
            Content::Group(group) => group.label(&action.title),
            Content::One { .. } | Content::Rest { .. } => &action.title,
        };
        let prompts = Vec::from_iter(action.prompts.iter().map(prompt));
        let input = if prompts.is_empty() { Value::Null } else { json!({"prompts": prompts}) };
        let data = ChoiceData { picker: picker.clone(), title: action.title.clone() };
        json!({"label": label, "detail": action.detail, "input": input, "data": data})
    };
    picker.with_actions(reading, stop, |actions| {
        Ok(json!({"title": picker.title(), "isChosen": matches!(picker.content, Content::One { .. }), "choices": Vec::from_iter(actions.iter().map(choice))}))
    })
}

pub fn choose(reading: &Reading, ChooseParams { data, values }: &ChooseParams, stop: Stop) -> Result<Outcome> {
    data.picker.with_actions(reading, stop, |actions| {
        let chosen = actions.iter().find(|action| action.title == data.title).ok_or_else(Error::content_modified)?;
        let outcome = chosen.carry_out(&reading.document, values, stop).map_err(outcome::refused)?;
        Ok(Outcome::new(reading.target().snapshot(), outcome))
    })
}
