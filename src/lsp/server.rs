//! The server's handlers: its life cycle and notifications, and the way of each request to its feature.

use super::capabilities::{Abilities, Settings};
use super::open_file::{OpenFile, Opening, Reading};
use super::other_models::Models;
use super::outbox::Outbox;
use super::outcome::{self, Order};
use super::progress::Announcer;
use super::publisher::Event;
use super::requests;
use super::side_files::{self, SideFiles};
use super::to_protocol::Target;
use super::work::{self, spawn_cancellable};
use super::{actions, declarations, extensions, from_protocol, transport};
use crate::ide::{Document, navigation};
use crate::model::{MAX_TEXT, Stop};
use crate::project::{CONFIG_FILE, Config, SharedSettings, Watcher, trust};
use futures_util::future::{Either, select};
use lsp_types::*;
use parking_lot::Mutex;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use tokio::sync::watch;
use tower_lsp_server::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp_server::{Client, ClientSocket, LanguageServer, LspService};

/// From this size on, loading shows progress.
const LARGE_FILE: usize = 2 << 20;

const OUT_OF_STEP: &str =
    "an edit could not be read, so ifcls no longer knows the text; close the file and open it again";

#[derive(Clone)]
pub struct Server(Arc<Inner>);

pub struct Inner {
    client: Client,
    outbox: Outbox,
    shared_settings: Arc<SharedSettings>,
    session: Mutex<Session>,
    pub is_shut_down: AtomicBool,
    /// It turns true when the client has left, and so will answer no more requests.
    pub has_lost_client: watch::Sender<bool>,
    /// How often a file was opened, changed or closed.
    pub synchronised: AtomicUsize,
}

impl std::ops::Deref for Server {
    type Target = Inner;

    fn deref(&self) -> &Inner {
        &self.0
    }
}

struct Session {
    abilities: Arc<Abilities>,
    settings: Settings,
    files: BTreeMap<String, OpenFile>,
    side_files: Arc<SideFiles>,
}

impl Session {
    fn new(outbox: &Outbox, abilities: Arc<Abilities>) -> Session {
        let side_files = SideFiles::new(outbox.clone(), abilities.clone());
        Session { abilities, settings: Settings::default(), files: BTreeMap::new(), side_files }
    }
}

pub fn defect() -> Error {
    transport::error(ErrorCode::InternalError, "an internal error; please report it")
}

impl Server {
    pub fn service(outbox: Outbox) -> (LspService<Server>, ClientSocket) {
        let new = |client| {
            let session = Mutex::new(Session::new(&outbox, Arc::default()));
            let (shared_settings, is_shut_down, has_lost_client, synchronised) = Default::default();
            Server(Arc::new(Inner {
                client,
                outbox,
                shared_settings,
                session,
                is_shut_down,
                has_lost_client,
                synchronised,
            }))
        };
        extensions::register(LspService::build(new)).finish()
    }

    fn abilities(&self) -> Arc<Abilities> {
        self.session.lock().abilities.clone()
    }

    fn side_files(&self) -> Arc<SideFiles> {
        self.session.lock().side_files.clone()
    }

    fn models(&self) -> Models {
        let session = self.session.lock();
        let in_step = session.files.values().filter(|file| !file.is_out_of_step);
        let open = in_step.map(|file| file.shared.read()).collect();
        Models { open, settings: self.shared_settings.clone(), abilities: session.abilities.clone() }
    }

    /// The file as it is now.
    pub(super) fn reading(&self, uri: &Uri) -> Option<Reading> {
        self.session.lock().files.get(&from_protocol::key(uri)).map(|file| file.shared.read())
    }

    /// As `reading`, for a request that builds an edit, which would land in the wrong place of another text.
    pub(super) fn reading_to_edit(&self, uri: &Uri) -> Result<Option<Reading>> {
        match self.session.lock().files.get(&from_protocol::key(uri)) {
            Some(file) if file.is_out_of_step => Err(work::refusal(OUT_OF_STEP)),
            file => Ok(file.map(|file| file.shared.read())),
        }
    }

    /// A change of the file could not be read, so the server's text is no longer the editor's.
    pub(super) fn lose_step(&self, uri: &str) {
        if let Some(file) = self.session.lock().files.get_mut(&from_protocol::common_spelling(uri))
            && !std::mem::replace(&mut file.is_out_of_step, true)
        {
            self.outbox.show_error(OUT_OF_STEP);
        }
    }

    /// Answers a request about one file, with null if it is not open.
    async fn ask<P: Send + 'static, T: Send + 'static>(
        &self,
        uri: Uri,
        params: P,
        feature: fn(Target, P) -> Option<T>,
    ) -> Result<Option<T>> {
        let Some(reading) = self.reading(&uri) else { return Ok(None) };
        spawn_cancellable(move |_| Ok(feature(reading.target(), params))).await
    }

    /// As `ask`, for a request that has only a position.
    async fn ask_at<T: Send + 'static>(
        &self,
        at: TextDocumentPositionParams,
        feature: fn(Target, Position) -> Option<T>,
    ) -> Result<Option<T>> {
        self.ask(at.text_document.uri, at.position, feature).await
    }

    async fn reveal(&self, Location { uri, range }: Location) -> Result<()> {
        let params = ShowDocumentParams { uri, external: None, take_focus: Some(true), selection: Some(range) };
        self.answer_of(self.client.show_document(params)).await.map(drop)
    }

    /// Who renames a record to an id that is taken may well mean that the two are one.
    async fn offer_replacement(self, params: RenameParams) -> Result<()> {
        let Some(reading) = self.reading(&params.text_document_position.text_document.uri) else { return Ok(()) };
        let (uri, version) = (params.text_document_position.text_document.uri.clone(), reading.version);
        drop(reading);
        let Some((title, edit)) = self.ask(uri.clone(), params, requests::replacement).await? else { return Ok(()) };
        let question = "That id is taken. Point every reference at its record, and remove this one?";
        let choices = Some(vec![MessageActionItem { title, properties: Default::default() }]);
        let choice = self.answer_of(self.client.show_message_request(MessageType::INFO, question, choices)).await?;
        if choice.is_some() && self.reading(&uri).is_some_and(|now| now.version == version) {
            self.answer_of(self.client.apply_edit(edit)).await?;
        } else if choice.is_some() {
            self.outbox.show_error("the text has changed meanwhile, so nothing was replaced");
        }
        Ok(())
    }

    /// Waits for the client's answer to a request of ours, but only while there is a client.
    async fn answer_of<T>(&self, request: impl Future<Output = Result<T>>) -> Result<T> {
        let mut has_lost_client = self.has_lost_client.subscribe();
        match select(pin!(request), pin!(has_lost_client.wait_for(|&is_lost| is_lost))).await {
            Either::Left((answer, _)) => answer,
            Either::Right(_) => Err(Error::request_cancelled()),
        }
    }

    fn broadcast(&self, event: impl Fn() -> Event) {
        self.session.lock().files.values().for_each(|file| file.send(event()));
    }

    /// It gives false if there are no settings in `value`.
    fn configure(&self, value: &Value) -> bool {
        let new = match Settings::read(value) {
            None => return false,
            Some(Ok(new)) => new,
            Some(Err(error)) => {
                self.outbox.show_error(&format!("the settings were ignored: {error}"));
                return true;
            }
        };
        let old = std::mem::replace(&mut self.session.lock().settings, new);
        if old.diagnostics != new.diagnostics {
            self.broadcast(|| Event::Limit(new.diagnostics.limit));
        }
        let has_files = !self.session.lock().files.is_empty();
        if has_files
            && old.inlay_hints != new.inlay_hints
            && self.abilities().has("/workspace/inlayHint/refreshSupport")
        {
            let client = self.client.clone();
            tokio::spawn(async move { client.inlay_hint_refresh().await });
        }
        true
    }

    fn can_pull_settings(&self) -> bool {
        self.abilities().has("/workspace/configuration")
    }

    /// At the start, an empty answer leaves `initializationOptions` in force.
    fn pull_settings(&self, is_start: bool) {
        if !self.can_pull_settings() {
            return;
        }
        let server = self.clone();
        tokio::spawn(async move {
            let item = ConfigurationItem { scope_uri: None, section: Some("ifcls".to_owned()) };
            if let Ok([settings, ..]) = server.client.configuration(vec![item]).await.as_deref()
                && !(is_start && *settings == json!({}))
            {
                server.configure(settings);
            }
        });
    }

    async fn open(&self, item: TextDocumentItem) -> std::result::Result<OpenFile, String> {
        let (name, abilities) = (from_protocol::key(&item.uri), self.abilities());
        if item.text.len() > MAX_TEXT {
            return Err(format!("{name} is larger than the limit of {} GiB", MAX_TEXT >> 30));
        }
        let announcer = abilities.has("/window/workDoneProgress").then(|| Announcer {
            client: self.client.clone(),
            outbox: self.outbox.clone(),
            runtime: tokio::runtime::Handle::current(),
        });
        let file_name = name.rsplit('/').next().unwrap_or_default().to_owned();
        let is_large = item.text.len() >= LARGE_FILE;
        let progress = announcer.clone().filter(|_| is_large).map(|it| it.begin("Checking", file_name));
        let (text, unit) = (item.text, abilities.unit());
        // A fault in the schemas is told with the first findings.
        let path = from_protocol::path(&item.uri);
        let schemas = move || path.and_then(|path| Config::schemas_for(&path).ok()).unwrap_or_default();
        let read = spawn_cancellable(move |_| Ok(Document::under(&schemas(), text, unit)));
        let mut document = read.await.map_err(|error| error.message)?;
        if abilities.prefers_line_feeds() {
            document.text.prefer_line_feeds();
        }
        OpenFile::open(Opening {
            watcher: Watcher::new(from_protocol::path(&item.uri), self.shared_settings.clone()),
            uri: item.uri,
            version: item.version,
            document,
            abilities,
            outbox: self.outbox.clone(),
            side_files: self.side_files(),
            limit: self.session.lock().settings.diagnostics.limit,
            progress,
            announcer,
        })
    }
}

impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let declared = params.capabilities.experimental.unwrap_or_default();
        let abilities = Arc::new(Abilities { declared });
        *self.session.lock() = Session::new(&self.outbox, abilities.clone());
        let options = params.initialization_options.unwrap_or_default();
        if options["isTrusted"] == false {
            let folders = params.workspace_folders.unwrap_or_default();
            trust::confine_to(folders.iter().filter_map(|folder| from_protocol::path(&folder.uri)).collect());
        }
        self.configure(&options);
        let version = Some(env!("CARGO_PKG_VERSION").to_owned());
        Ok(InitializeResult {
            capabilities: abilities.offer(),
            server_info: Some(ServerInfo { name: "ifcls".to_owned(), version }),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.pull_settings(true);
        if self.abilities().has("/workspace/didChangeWatchedFiles/dynamicRegistration") {
            let registration = Registration {
                id: "config".to_owned(),
                method: "workspace/didChangeWatchedFiles".to_owned(),
                register_options: Some(
                    json!({"watchers": [{"globPattern": format!("**/{CONFIG_FILE}")}, {"globPattern": "**/*.{ids,exp}"}]}),
                ),
            };
            let client = self.client.clone();
            tokio::spawn(async move { client.register_capability(vec![registration]).await });
        }
    }

    async fn shutdown(&self) -> Result<()> {
        self.is_shut_down.store(true, Ordering::Relaxed);
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.synchronised.fetch_add(1, Ordering::Relaxed);
        let key = from_protocol::key(&params.text_document.uri);
        if side_files::is_side_file(&key) {
            return self.side_files().open(params.text_document);
        }
        if let Some(old) = self.session.lock().files.remove(&key) {
            old.abandon();
        }
        match self.open(params.text_document).await {
            Ok(file) => _ = self.session.lock().files.insert(key, file),
            Err(problem) => self.outbox.show_error(&problem),
        }
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.synchronised.fetch_add(1, Ordering::Relaxed);
        let (key, version) = (from_protocol::key(&params.text_document.uri), params.text_document.version);
        let session = self.session.lock();
        if let Some(file) = session.files.get(&key) {
            file.change(version, params.content_changes);
        } else if !session.side_files.change(&key, version, params.content_changes) {
            self.outbox.log_ignored("textDocument/didChange", "the file is not open");
        }
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        if let Some(file) = self.session.lock().files.get(&from_protocol::key(&params.text_document.uri)) {
            file.saved();
        }
        self.broadcast(|| Event::LookAround);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.synchronised.fetch_add(1, Ordering::Relaxed);
        let (key, mut session) = (from_protocol::key(&params.text_document.uri), self.session.lock());
        if let Some(file) = session.files.remove(&key) {
            file.close();
        } else if !session.side_files.close(&key) {
            self.outbox.log_ignored("textDocument/didClose", "the file is not open");
        }
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.broadcast(|| Event::LookAround);
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        // From a client that can be asked, an empty object only says that something has changed.
        let is_prompt = params.settings == json!({}) && self.can_pull_settings();
        if is_prompt || !self.configure(&params.settings) {
            self.pull_settings(false);
        }
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.ask_at(params.text_document_position_params, requests::hover).await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        let found = |location: Option<Location>| location.map(|location| vec![location].into());
        if let Some(text) = self.side_files().open_schema(&from_protocol::key(&text_document.uri)) {
            let find = move |_: Stop| declarations::within(&text, text_document.uri, position).map(found);
            return spawn_cancellable(find).await;
        }
        let Some(reading) = self.reading(&text_document.uri) else { return Ok(None) };
        let (models, side_files) = (self.models(), self.side_files());
        spawn_cancellable(move |_| {
            if let Some(location) = models.linked_model(&reading, position) {
                return Ok(Some(vec![location].into()));
            }
            let current = reading.shared.surroundings();
            let mut locations = requests::definition(reading.target(), position, &current.project.config.registry);
            if let Some(name) = navigation::declared_name(&reading.document, reading.target().offset(position)) {
                locations.get_or_insert_default().extend(declarations::of_name(&reading, name, &side_files)?);
            }
            Ok(locations.map(Into::into))
        })
        .await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let Some(reading) = self.reading(&params.text_document_position.text_document.uri) else { return Ok(None) };
        let models = self.models();
        spawn_cancellable(move |stop| {
            Ok(models.references(&reading, &params, stop).or_else(|| requests::references(reading.target(), params)))
        })
        .await
    }

    async fn will_rename_files(&self, params: RenameFilesParams) -> Result<Option<WorkspaceEdit>> {
        let models = self.models();
        let (edit, problems) = work::spawn_long(move |_| Ok(models.follow_renames(&params))).await?;
        problems.iter().for_each(|problem| self.outbox.show_error(problem));
        Ok(edit)
    }

    async fn document_highlight(&self, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
        self.ask_at(params.text_document_position_params, requests::highlights).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        let Some(reading) = self.reading(&text_document.uri) else { return Ok(None) };
        spawn_cancellable(move |_| {
            let current = reading.shared.surroundings();
            Ok(Some(requests::completion(reading.target(), position, &current.project.config.registry)))
        })
        .await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.ask_at(params.text_document_position_params, requests::signature).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let options = self.session.lock().settings.inlay_hints;
        self.ask(params.text_document.uri, (params.range, options), requests::inlay_hints).await
    }

    async fn prepare_rename(&self, params: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        self.ask_at(params, requests::prepare_rename).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let uri = params.text_document_position.text_document.uri.clone();
        self.reading_to_edit(&uri)?;
        let rename = |target: Target, params| Some(requests::rename(target, &params));
        let outcome = self.ask(uri, params.clone(), rename).await?.transpose();
        if outcome.is_err()
            && self.abilities().has("/window/showMessage")
            && self.abilities().has("/workspace/applyEdit")
        {
            tokio::spawn(self.clone().offer_replacement(params));
        }
        outcome
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.reading_to_edit(&params.text_document.uri)?;
        self.ask(params.text_document.uri, None, requests::format).await
    }

    async fn range_formatting(&self, params: DocumentRangeFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.reading_to_edit(&params.text_document.uri)?;
        self.ask(params.text_document.uri, Some(params.range), requests::format).await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.ask(params.text_document.uri, (), |target, ()| Some(requests::outline(target))).await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<OneOf<Vec<SymbolInformation>, Vec<WorkspaceSymbol>>>> {
        let models = self.models();
        work::spawn_long(move |stop| Ok(Some(OneOf::Left(requests::search_all(&models, &params.query, stop))))).await
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        self.ask_at(params.text_document_position_params, requests::hierarchy_root).await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        let id = from_protocol::hierarchy_id(&params.item)?;
        self.ask(params.item.uri, id, requests::users).await
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        let id = from_protocol::hierarchy_id(&params.item)?;
        self.ask(params.item.uri, id, requests::used).await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.ask(params.text_document.uri, params.range, requests::tokens_in_range).await
    }

    async fn semantic_tokens_full(&self, params: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
        self.ask(params.text_document.uri, (), |target, ()| requests::all_tokens(target)).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.ask(params.text_document.uri, (), |target, ()| Some(requests::folds(target))).await
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        self.ask(params.text_document.uri, params.positions, requests::selections).await
    }

    async fn document_color(&self, params: DocumentColorParams) -> Result<Vec<ColorInformation>> {
        Ok(self
            .ask(params.text_document.uri, (), |target, ()| Some(requests::colours(target)))
            .await?
            .unwrap_or_default())
    }

    async fn color_presentation(&self, params: ColorPresentationParams) -> Result<Vec<ColorPresentation>> {
        self.reading_to_edit(&params.text_document.uri)?;
        let spelling = self.ask(params.text_document.uri, (params.range, params.color), requests::colour_spelling);
        Ok(Vec::from_iter(spelling.await?))
    }

    async fn document_link(&self, params: DocumentLinkParams) -> Result<Option<Vec<DocumentLink>>> {
        self.ask(params.text_document.uri, (), |target, ()| Some(requests::links(target))).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let Some(reading) = self.reading_to_edit(&params.text_document.uri)? else {
            if !actions::Source::QuickFixes.is_wanted(&params.context) {
                return Ok(None);
            }
            let fixes = self.side_files().quick_fixes(&from_protocol::key(&params.text_document.uri), params.range);
            return Ok(fixes.map(|fixes| fixes.into_iter().map(Into::into).collect()));
        };
        let builds_all_edits = !self.abilities().resolves_actions();
        let list = move |stop: Stop| actions::list(&reading, &params, stop).map(Some);
        if builds_all_edits { work::spawn_long(list).await } else { spawn_cancellable(list).await }
    }

    async fn code_action_resolve(&self, action: CodeAction) -> Result<CodeAction> {
        let Some(origin) = actions::Origin::of(&action) else { return Ok(action) };
        let reading = self.reading_to_edit(&origin.spot.uri)?.ok_or_else(Error::content_modified)?;
        work::spawn_edit(reading, move |reading, stop| actions::resolve(reading, &origin, action, stop)).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        match outcome::order(params)? {
            Order::Reveal(location) => self.reveal(location).await?,
            Order::Tell(notice) => self.outbox.show(MessageType::WARNING, &notice),
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn runtime() -> tokio::runtime::Runtime {
        tokio::runtime::Builder::new_current_thread().build().unwrap()
    }

    #[test]
    fn a_panic_in_a_request_is_an_error_and_loses_no_document() {
        runtime().block_on(async {
            let (service, _socket) = Server::service(Outbox::on(std::io::sink()).0);
            let (server, uri): (_, Uri) = (service.inner(), "untitled:a".parse().unwrap());
            let text_document = TextDocumentItem::new(uri.clone(), "ifc".into(), 1, "#1=A();".into());
            server.did_open(DidOpenTextDocumentParams { text_document }).await;
            let result = server.ask(uri.clone(), (), |_, ()| -> Option<()> { panic!("a defect") }).await;
            assert_eq!(result.unwrap_err().code, ErrorCode::InternalError);

            let change =
                TextDocumentContentChangeEvent { range: Some(Range::default()), range_length: None, text: " ".into() };
            let text_document = VersionedTextDocumentIdentifier::new(uri.clone(), 2);
            server.did_change(DidChangeTextDocumentParams { text_document, content_changes: vec![change] }).await;
            assert_eq!(server.reading(&uri).unwrap().document.text.contents(), " #1=A();");
        });
    }

    #[test]
    fn a_request_holds_up_no_edit_and_keeps_its_own_version() {
        runtime().block_on(async {
            let (service, _socket) = Server::service(Outbox::on(std::io::sink()).0);
            let (server, uri): (_, Uri) = (service.inner(), "untitled:a".parse().unwrap());
            let text_document = TextDocumentItem::new(uri.clone(), "ifc".into(), 1, "#1=A();".into());
            server.did_open(DidOpenTextDocumentParams { text_document }).await;
            let held = server.reading(&uri).unwrap();

            let change = TextDocumentContentChangeEvent { range: None, range_length: None, text: "#2=A();".into() };
            let text_document = VersionedTextDocumentIdentifier::new(uri.clone(), 2);
            server.did_change(DidChangeTextDocumentParams { text_document, content_changes: vec![change] }).await;
            let defined = |reading: &Reading| [1, 2].map(|id| reading.document.model.definition(id).is_some());
            assert_eq!(defined(&held), [true, false]);
            assert_eq!(defined(&server.reading(&uri).unwrap()), [false, true]);
            let late = work::spawn_edit(held, |_, _| Ok(())).await;
            assert_eq!(late.unwrap_err().code, ErrorCode::ContentModified);
        });
    }
}
