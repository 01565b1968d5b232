//! Progress reports.

use super::outbox::Outbox;
use lsp_types::request::WorkDoneProgressCreate;
use lsp_types::*;
use tokio::sync::oneshot;
use tower_lsp_server::Client;

/// A report that ends when it is dropped.
pub struct Progress {
    _running: oneshot::Sender<()>,
}

/// Begins reports from any thread.
#[derive(Clone)]
pub struct Announcer {
    pub client: Client,
    pub outbox: Outbox,
    pub runtime: tokio::runtime::Handle,
}

impl Announcer {
    pub fn begin(self, title: &str, message: String) -> Progress {
        let Announcer { client, outbox, runtime } = self;
        let (running, ended) = oneshot::channel();
        let token = ProgressToken::String(crate::syntax::guid::fresh());
        let begin = WorkDoneProgressBegin { title: title.to_owned(), message: Some(message), ..Default::default() };
        runtime.spawn(async move {
            // The token is of no use before the client has agreed to it.
            let creation = WorkDoneProgressCreateParams { token: token.clone() };
            if client.send_request::<WorkDoneProgressCreate>(creation).await.is_err() {
                return;
            }
            let report = |progress| {
                let value = ProgressParamsValue::WorkDone(progress);
                outbox.notify::<notification::Progress>(ProgressParams { token: token.clone(), value });
            };
            report(WorkDoneProgress::Begin(begin));
            _ = ended.await;
            report(WorkDoneProgress::End(WorkDoneProgressEnd::default()));
        });
        Progress { _running: running }
    }
}
