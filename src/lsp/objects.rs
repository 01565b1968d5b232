//! `ifcls/select` and `ifcls/editObjects`: the objects of a selector, and the same changes to all of them.

use super::open_file::Reading;
use super::outcome::Outcome;
use super::to_protocol::Target;
use super::work::refusal;
use crate::checks::Surroundings;
use crate::edits::Refusal;
use crate::edits::fields::{self, Change, Tally, Verb};
use crate::ide::action;
use crate::ifc::fields::Field;
use crate::model::{Instance, Stop, View};
use crate::query::{Intent, Problem, Selector};
use crate::schema::names::*;
use crate::text::{Edit, Unit, words};
use lsp_types::TextDocumentIdentifier;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::{Error, Result};

const DEFAULT_LIMIT: usize = 1000;
/// How many causes or warnings a message has room for.
const MAX_LINES: usize = 20;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct SelectParams {
    pub text_document: TextDocumentIdentifier,
    selector: String,
    limit: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct EditParams {
    pub text_document: TextDocumentIdentifier,
    selector: String,
    changes: Vec<Step>,
}

#[derive(Deserialize)]
#[serde(tag = "op", rename_all = "lowercase")]
enum Step {
    Set { field: String, value: String },
    Add { field: String, value: String },
    Drop { field: String, value: String },
    Unset { field: String },
    Delete,
}

#[derive(Serialize)]
pub struct Edited {
    #[serde(flatten)]
    outcome: Outcome,
    matched: usize,
    changed: usize,
}

pub fn select(target: Target, params: &SelectParams, stop: Stop) -> Value {
    let offset = |bytes: usize| match target.abilities.unit() {
        Unit::Utf8 => bytes,
        Unit::Utf16 => params.selector[..params.selector.floor_char_boundary(bytes)].encode_utf16().count(),
    };
    let problem = |severity: &str, Problem { span, message }| json!({"severity": severity, "message": message, "start": offset(span.start), "end": offset(span.end)});
    let view = View::stoppable(&target.document.model, stop);
    let (found, problems) = match Selector::parse(&params.selector) {
        Ok(selector) => {
            let warnings = selector.warnings(&view).into_iter().map(|warning| problem("warning", warning));
            (selector.select(&view), warnings.collect())
        }
        Err(mistake) => (Vec::new(), vec![problem("error", mistake)]),
    };
    let listed = found.iter().take(params.limit.unwrap_or(DEFAULT_LIMIT));
    json!({
        "total": found.len(),
        "ids": Vec::from_iter(found.iter().map(|it| it.id())),
        "objects": Vec::from_iter(listed.map(|&it| described(target, it))),
        "problems": problems,
    })
}

fn described(target: Target, it: Instance) -> Value {
    json!({
        "id": it.id(),
        "entity": it.entity.name.as_str(),
        "globalId": it.get(GlobalId).text(),
        "name": it.get(Name).text(),
        "storey": Field::Storey.read(it),
        "range": target.range(target.document.model.id_span(it.place)),
    })
}

fn lines(mut all: Vec<String>) -> String {
    if all.len() > MAX_LINES {
        let rest = format!("and {} more", all.len() - MAX_LINES);
        all.truncate(MAX_LINES);
        all.push(rest);
    }
    all.join("\n")
}

fn changes(steps: &[Step]) -> Result<Vec<Change>> {
    let (mut changes, mut causes) = (Vec::new(), Vec::new());
    for step in steps {
        let change = match step {
            Step::Set { field, value } => Change::new(Verb::Set, field, value),
            Step::Add { field, value } => Change::new(Verb::Add, field, value),
            Step::Drop { field, value } => Change::new(Verb::Drop, field, value),
            Step::Unset { field } => Change::new(Verb::Unset, field, ""),
            Step::Delete => Err("objects are either deleted or changed".to_owned()),
        };
        match change {
            Ok(change) => changes.push(change),
            Err(cause) => causes.push(cause),
        }
    }
    if causes.is_empty() { Ok(changes) } else { Err(refusal(lines(causes))) }
}

pub fn edit(reading: &Reading, params: &EditParams, stop: Stop) -> Result<Edited> {
    let selector = Selector::parse(&params.selector).map_err(|mistake| refusal(mistake.message))?;
    let view = View::stoppable(&reading.document.model, stop);
    let intent = if let [Step::Delete] = params.changes[..] { Intent::Delete } else { Intent::Write };
    selector.vet(&view, intent).map_err(|causes| refusal(lines(causes)))?;
    let objects = selector.select(&view);
    let mut draft = reading.document.draft().stopped_by(stop);
    let current = reading.shared.surroundings();
    if let Some(cause) = current.project.misreading(&reading.document.model) {
        return Err(refusal(cause));
    }
    current.project.equip(&mut draft);
    let (verb, Tally { changed, warnings }) = match params.changes[..] {
        [Step::Delete] => ("Deleted", fields::delete(&mut draft, &objects)),
        _ => ("Changed", fields::edit(&mut draft, &objects, &changes(&params.changes)?)),
    };
    let sound = |edits: Vec<Edit>| reading.document.refuse_new_errors(&edits, stop).map(|()| edits);
    let edits = draft.finish().and_then(sound).map_err(|why| match why {
        Refusal::Cancelled => Error::request_cancelled(),
        Refusal::Reasons(causes) => refusal(lines(causes)),
        Refusal::Overlap => refusal(why.to_string()),
    })?;

    let selected = words::count(objects.len(), "object");
    let mut notice = vec![match changed {
        _ if objects.is_empty() => "The selector matches no object, so nothing changed".to_owned(),
        0 => format!("Nothing changed, since it was so already in the {selected}"),
        all if all == objects.len() => format!("{verb} {selected}"),
        some => format!("{verb} {some} of {selected}"),
    }];
    notice.extend(warnings);
    let outcome = action::Outcome { edits, cursor: None, notice: Some(lines(notice)) };
    Ok(Edited { outcome: Outcome::new(reading.target().snapshot(), outcome), matched: objects.len(), changed })
}
