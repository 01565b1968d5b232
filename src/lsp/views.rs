//! `ifcls/scene` and `ifcls/register`: what an editor draws and lists beside the text.

use super::open_file::Reading;
use super::work::refusal;
use crate::checks::{Checker, Located};
use crate::exchange::register::Register;
use crate::exchange::register::rows::{Lister, Row};
use crate::ide::scene::Scene;
use crate::model::{Stop, View};
use crate::text::Text;
use lsp_types::TextDocumentIdentifier;
use serde::{Deserialize, Serialize};
use tower_lsp_server::jsonrpc::{Error, Result};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ViewParams {
    pub text_document: TextDocumentIdentifier,
    /// For a scene: another version of the file, which stands in for its text.
    text: Option<String>,
}

/// The findings are those that the editor shows, without the limit on their number.
pub fn scene(reading: &Reading, params: ViewParams, stop: Stop) -> Result<Scene> {
    let other =
        params.text.map(|text| (Text::new(&text, crate::text::Unit::Utf16), reading.document.model.read_other(text)));
    let (text, model) = other.as_ref().map_or((&reading.document.text, &reading.document.model), |it| (&it.0, &it.1));
    let current = reading.shared.surroundings();
    let checker = Checker::around(model, model.all(), &current.project, stop).ok_or_else(Error::request_cancelled)?;
    let (Some(baseline), Some(path)) = (&current.settings.baseline, current.project.model_path()) else {
        return Ok(Scene::of(model, text, &checker.findings(model)));
    };
    let sifted = baseline.sift(path, model, &current.project.config.registry, checker.findings(model));
    Ok(Scene::of(model, text, &Vec::from_iter(sifted.new.iter().map(Located::borrowed))))
}

#[derive(Serialize)]
pub struct Listed {
    register: &'static str,
    rows: Vec<Row>,
    /// Says which records are left out.
    notice: Option<String>,
}

pub fn register(reading: &Reading, stop: Stop) -> Result<Vec<Listed>> {
    let view = View::stoppable(&reading.document.model, stop);
    if !view.has_schema() {
        return Err(refusal("FILE_SCHEMA names no IFC release"));
    }
    let current = reading.shared.surroundings();
    let lister = Lister::new(&view, current.project.model_path().map(|_| &current.project as _));
    let listed = |register: Register| {
        let (entries, notice) = register.entries(&view);
        Listed { register: register.name(), rows: entries.into_iter().map(|it| lister.row(it)).collect(), notice }
    };
    Ok([Register::Documents, Register::Libraries, Register::Classifications].map(listed).into())
}
