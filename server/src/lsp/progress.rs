//! A progress bar in the client, which the user may cancel. It ends when it is dropped.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;

use serde_json::{Value, json};
use tinalens_checker::{Budget, Control};
use tokio::sync::oneshot;
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::{
    NumberOrString, WorkDoneProgressCancelParams, WorkDoneProgressCreateParams,
};

use super::state::Server;
use super::to_proto::inert;
use super::transport::ask;
use crate::model::words::count;

const REPORT_EVERY: Duration = Duration::from_millis(250);

pub struct Progress {
    cancel: Arc<AtomicBool>,
    classes: Arc<AtomicU64>,
    _end: oneshot::Sender<()>,
}

enum Step {}

impl Notification for Step {
    type Params = Value;
    const METHOD: &'static str = "$/progress";
}

impl Progress {
    /// `given` is the token of the request, if it has one. The work need not wait for the client.
    pub fn begin(
        server: &Server,
        title: &str,
        given: Option<NumberOrString>,
        cancel: Arc<AtomicBool>,
    ) -> Self {
        let (end, ended) = oneshot::channel();
        let progress = Self { cancel, classes: Arc::default(), _end: end };
        if given.is_some() || server.state().abilities.progress {
            let (cancel, classes) = (Arc::clone(&progress.cancel), Arc::clone(&progress.classes));
            tokio::spawn(show(server.clone(), inert(title), given, (cancel, classes), ended));
        }
        progress
    }

    pub fn control(&self, budget: Budget) -> Control {
        let classes = Arc::clone(&self.classes);
        let report = move |progress: tinalens_checker::Progress| {
            classes.store(progress.found, Ordering::Relaxed)
        };
        Control { budget, cancel: Arc::clone(&self.cancel), progress: Some(Arc::new(report)) }
    }
}

impl Server {
    pub async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        if let Some(cancel) = self.state().progress.get(&params.token) {
            cancel.store(true, Ordering::Relaxed);
        }
    }
}

async fn show(
    server: Server,
    title: String,
    given: Option<NumberOrString>,
    (cancel, classes): (Arc<AtomicBool>, Arc<AtomicU64>),
    mut ended: oneshot::Receiver<()>,
) {
    static TOKENS: AtomicU64 = AtomicU64::new(0);
    let is_given = given.is_some();
    let token = given.unwrap_or_else(|| {
        NumberOrString::String(format!("tinalens/{}", TOKENS.fetch_add(1, Ordering::Relaxed)))
    });
    let create = WorkDoneProgressCreateParams { token: token.clone() };
    if !is_given && ask::<WorkDoneProgressCreate>(&server.client, create).await.is_none() {
        return;
    }
    let send = |value: Value| server.output.notify::<Step>(json!({"token": token, "value": value}));
    server.state().progress.insert(token.clone(), cancel);
    send(json!({"kind": "begin", "title": title, "cancellable": true}));
    while tokio::time::timeout(REPORT_EVERY, &mut ended).await.is_err() {
        send(json!({"kind": "report", "message": count(classes.load(Ordering::Relaxed), "class")}));
    }
    send(json!({"kind": "end"}));
    server.state().progress.remove(&token);
}
