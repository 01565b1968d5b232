//! `ifcls/changes`: what the unsaved text has changed in the building, against another version.

use super::from_protocol;
use super::to_protocol::Target;
use super::work::refusal;
use crate::checks::structure::foreign_format;
use crate::compare::{self, Change};
use crate::model::{MAX_TEXT, Model, Purpose, Stop};
use crate::project::{Sources, git};
use crate::text::decode;
use lsp_types::{Range, TextDocumentIdentifier, Uri};
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use tower_lsp_server::jsonrpc::Result;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ChangesParams {
    pub text_document: TextDocumentIdentifier,
    base: Option<Base>,
    #[serde(default)]
    with_old_text: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Base {
    Revision(String),
    Uri(Uri),
    Text(String),
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Changes {
    changes: Vec<Entry>,
    old_text: Option<String>,
}

#[derive(Serialize)]
struct Entry {
    #[serde(flatten)]
    change: Change,
    title: String,
    lines: Vec<String>,
    /// What was removed has none.
    range: Option<Range>,
}

impl Base {
    fn name(&self) -> String {
        match self {
            Base::Revision(revision) => format!("the version in {revision}"),
            Base::Uri(uri) => {
                from_protocol::path(uri).map_or(from_protocol::key(uri), |path| path.display().to_string())
            }
            Base::Text(_) => "the old version".to_owned(),
        }
    }

    fn text(self, model: &Uri) -> std::result::Result<String, String> {
        let bytes = match self {
            Base::Text(text) => return Ok(text),
            Base::Revision(revision) => {
                let path = from_protocol::path(model).ok_or("the model is no file on this computer")?;
                git::read_revision(&path, &revision)?
            }
            Base::Uri(uri) => {
                let path = from_protocol::path(&uri).ok_or("it is no file on this computer")?;
                Sources::default().read_large(&path, MAX_TEXT as u64)?
            }
        };
        Ok(decode(bytes).text)
    }
}

fn readable(text: Arc<String>) -> std::result::Result<Model, String> {
    if let Some(format) = foreign_format(text.chars()) {
        return Err(format.0.to_string());
    }
    let model = crate::ifc::read(text, Purpose::Reading);
    compare::unreadable(&model).map_or(Ok(model), Err)
}

pub fn changes(target: Target, params: ChangesParams, stop: Stop) -> Result<Changes> {
    let new = &target.document.model;
    if let Some(problem) = compare::unreadable(new) {
        return Err(refusal(format!("this model cannot be compared: {problem}")));
    }
    let base = params.base.unwrap_or_else(|| Base::Revision("HEAD".to_owned()));
    let name = base.name();
    let unreadable = |problem| refusal(format!("{name} cannot be read: {problem}"));
    let old_text = Arc::new(base.text(target.uri).map_err(unreadable)?);
    let old = readable(old_text.clone()).map_err(unreadable)?;
    let entry = |change: Change| {
        let place = change.new_id.and_then(|id| new.definition(id));
        let range = place.map(|place| target.range(new.id_span(place)));
        Entry { title: change.title(), lines: change.lines(), range, change }
    };
    let changes = compare::diff(&old, new, stop).map_err(refusal)?.into_iter().map(entry).collect();
    drop(old);
    Ok(Changes { changes, old_text: params.with_old_text.then(|| Arc::unwrap_or_clone(old_text)) })
}
