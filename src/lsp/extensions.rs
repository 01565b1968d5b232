//! The requests that ifcls adds to the protocol.

use super::changes::{self, Changes, ChangesParams};
use super::objects::{self, EditParams, Edited, SelectParams};
use super::outcome::Outcome;
use super::pickers::{self, ChooseParams, Picker};
use super::requests::{self, FindInstancesParams, NewFileParams};
use super::server::Server;
use super::views::{self, Listed, ViewParams};
use super::work::{self, spawn_cancellable};
use crate::ide::scene::Scene;
use crate::ide::tree::Line;
use lsp_types::{SymbolInformation, TextDocumentPositionParams};
use serde_json::Value;
use tower_lsp_server::LspServiceBuilder;
use tower_lsp_server::jsonrpc::{Error, Result};

pub fn register(service: LspServiceBuilder<Server>) -> LspServiceBuilder<Server> {
    service
        .custom_method("ifcls/findInstances", Server::find_instances)
        .custom_method("ifcls/newFile", Server::new_file)
        .custom_method("ifcls/choices", Server::choices)
        .custom_method("ifcls/choose", Server::choose)
        .custom_method("ifcls/select", Server::select)
        .custom_method("ifcls/editObjects", Server::edit_objects)
        .custom_method("ifcls/changes", Server::changes)
        .custom_method("ifcls/tree", Server::tree)
        .custom_method("ifcls/scene", Server::scene)
        .custom_method("ifcls/register", Server::register)
}

impl Server {
    async fn find_instances(&self, params: FindInstancesParams) -> Result<Option<Vec<SymbolInformation>>> {
        let Some(reading) = self.reading(&params.text_document.uri) else { return Ok(None) };
        work::spawn_long(move |_| Ok(Some(requests::search(reading.target(), &params.query)))).await
    }

    async fn new_file(&self, params: NewFileParams) -> Result<Option<String>> {
        Ok(requests::new_file(&params))
    }

    async fn select(&self, params: SelectParams) -> Result<Option<Value>> {
        let Some(reading) = self.reading(&params.text_document.uri) else { return Ok(None) };
        work::spawn_long(move |stop| Ok(Some(objects::select(reading.target(), &params, stop)))).await
    }

    async fn edit_objects(&self, params: EditParams) -> Result<Option<Edited>> {
        let Some(reading) = self.reading_to_edit(&params.text_document.uri)? else { return Ok(None) };
        work::spawn_edit(reading, move |reading, stop| objects::edit(reading, &params, stop).map(Some)).await
    }

    async fn changes(&self, params: ChangesParams) -> Result<Option<Changes>> {
        let Some(reading) = self.reading(&params.text_document.uri) else { return Ok(None) };
        work::spawn_long(move |stop| changes::changes(reading.target(), params, stop).map(Some)).await
    }

    async fn tree(&self, params: TextDocumentPositionParams) -> Result<Option<Vec<Line>>> {
        let Some(reading) = self.reading(&params.text_document.uri) else { return Ok(None) };
        spawn_cancellable(move |_| requests::tree(reading.target(), params.position).map(Some)).await
    }

    async fn scene(&self, params: ViewParams) -> Result<Option<Scene>> {
        let Some(reading) = self.reading(&params.text_document.uri) else { return Ok(None) };
        work::spawn_long(move |stop| views::scene(&reading, params, stop).map(Some)).await
    }

    async fn register(&self, params: ViewParams) -> Result<Option<Vec<Listed>>> {
        let Some(reading) = self.reading(&params.text_document.uri) else { return Ok(None) };
        work::spawn_long(move |stop| views::register(&reading, stop).map(Some)).await
    }

    async fn choices(&self, picker: Picker) -> Result<Value> {
        let reading = self.reading(&picker.spot.uri).ok_or_else(Error::content_modified)?;
        spawn_cancellable(move |stop| pickers::choices(&reading, &picker, stop)).await
    }

    async fn choose(&self, params: ChooseParams) -> Result<Outcome> {
        let reading = self.reading_to_edit(&params.data.picker.spot.uri)?.ok_or_else(Error::content_modified)?;
        work::spawn_edit(reading, move |reading, stop| pickers::choose(reading, &params, stop)).await
    }
}
