//! What an action comes to in the protocol: its edit, and what follows once the editor has applied that.

use super::to_protocol::{self, Snapshot};
use super::work::refusal;
use crate::edits::Refusal;
use crate::ide::action;
use crate::text::Span;
use lsp_types::{Command, ExecuteCommandParams, Location, Range, Uri, WorkspaceEdit};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::{Error, Result};

/// Its argument is the location that the cursor goes to.
pub const REVEAL_COMMAND: &str = "ifcls.reveal";
/// Its argument is the warning to show.
pub const TELL_COMMAND: &str = "ifcls.tell";

#[derive(Serialize)]
pub struct Outcome {
    pub edit: WorkspaceEdit,
    /// In the text after the edit.
    reveal: Option<Range>,
    notice: Option<String>,
}

impl Outcome {
    pub fn new(snapshot: Snapshot, action::Outcome { edits, cursor, notice }: action::Outcome) -> Outcome {
        let reveal = cursor.map(|offset| {
            let mut text = snapshot.text.clone();
            for edit in edits.iter().rev() {
                text.replace(edit.span, &edit.text);
            }
            to_protocol::range(&text, Span::empty(offset))
        });
        Outcome { edit: snapshot.workspace_edit(edits), reveal, notice }
    }

    /// The command of a code action, which editors run after its edit.
    pub fn follow_up(&self, uri: &Uri, can_reveal: bool) -> Option<Command> {
        if let Some(notice) = &self.notice {
            return Some(telling(notice));
        }
        if !can_reveal {
            return None;
        }
        let location = Location::new(uri.clone(), self.reveal?);
        Some(Command::new("Go to the new records".to_owned(), REVEAL_COMMAND.to_owned(), Some(vec![json!(location)])))
    }
}

pub fn telling(notice: &str) -> Command {
    Command::new("Say why".to_owned(), TELL_COMMAND.to_owned(), Some(vec![json!(notice)]))
}

pub fn refused(why: Refusal) -> Error {
    match why {
        Refusal::Cancelled => Error::request_cancelled(),
        why => refusal(why.to_string()),
    }
}

/// One of the server's commands, as the client sends it back.
pub enum Order {
    Reveal(Location),
    Tell(String),
}

pub fn order(ExecuteCommandParams { command, arguments, .. }: ExecuteCommandParams) -> Result<Order> {
    match command.as_str() {
        REVEAL_COMMAND => argument(&arguments).map(Order::Reveal),
        TELL_COMMAND => argument(&arguments).map(Order::Tell),
        _ => Err(Error::invalid_params(format!("the commands are {REVEAL_COMMAND} and {TELL_COMMAND}"))),
    }
}

fn argument<T: DeserializeOwned>(arguments: &[Value]) -> Result<T> {
    let value = arguments.first().ok_or_else(|| Error::invalid_params("the command lacks its argument"))?;
    T::deserialize(value).map_err(|error| Error::invalid_params(format!("the command's argument is wrong: {error}")))
}
