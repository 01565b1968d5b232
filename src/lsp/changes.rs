//! `ifcls/changes`: what the unsaved text has changed in the building, against another version.

use super::from_protocol;
use super::to_protocol::Target;
use super::work::refusal;
use crate::compare::{self, Change};
use crate::model::{MAX_TEXT, Stop};
use crate::project::Config;
use crate::project::ensure_plain_file;
use crate::project::loading::{LoadError, Loaded, Origin, Source, load};
use lsp_types::{Range, TextDocumentIdentifier, Uri};
use serde::{Deserialize, Serialize};
use std::path::Path;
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

    /// `model` is the open file, whose settings name the encoding of its versions in Git.
    fn load(self, model: &Uri) -> std::result::Result<Loaded, String> {
        let loaded = match self {
            Base::Text(text) => {
                let schemas = from_protocol::path(model).map(|path| Config::schemas_for(&path)).transpose()?;
                let source = Source::of_text(Origin::of_path(Path::new("-")), text, schemas.unwrap_or_default());
                source.model().map(|model| Loaded { source, model })
            }
            Base::Revision(revision) => {
                let path = from_protocol::path(model).ok_or("the model is no file on this computer")?;
                load(Origin::in_git(&revision, &path), None)
            }
            Base::Uri(uri) => {
                let path = from_protocol::path(&uri).ok_or("it is no file on this computer")?;
                ensure_plain_file(&path, MAX_TEXT as u64)?;
                load(Origin::of_path(&path), None)
            }
        };
        loaded.and_then(Loaded::whole).map_err(|LoadError { cause, .. }| cause.to_string())
    }
}

pub fn changes(target: Target, params: ChangesParams, stop: Stop) -> Result<Changes> {
    let new = &target.document.model;
    if let Some(problem) = compare::unreadable(new) {
        return Err(refusal(format!("this model cannot be compared: {problem}")));
    }
    let base = params.base.unwrap_or_else(|| Base::Revision("HEAD".to_owned()));
    let name = base.name();
    let unreadable = |problem| refusal(format!("{name} cannot be read: {problem}"));
    let Loaded { source, model: old } = base.load(target.uri).map_err(unreadable)?;
    let entry = |change: Change| {
        let place = change.new_id.and_then(|id| new.definition(id));
        let range = place.map(|place| target.range(new.id_span(place)));
        Entry { title: change.title(), lines: change.lines(), range, change }
    };
    let changes = compare::diff(&old, new, stop).map_err(refusal)?.into_iter().map(entry).collect();
    drop(old);
    Ok(Changes { changes, old_text: params.with_old_text.then(|| Arc::unwrap_or_clone(source.text)) })
}
