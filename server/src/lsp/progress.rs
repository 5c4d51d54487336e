//! A progress bar in the client, which the user may cancel. It ends when it is dropped.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use serde_json::{Value, json};
use tinalens_checker::portfolio::{Range, Settings, Update};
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
use crate::analysis::bounds_so_far;
use crate::model::words::count;

const REPORT_EVERY: Duration = Duration::from_millis(250);

pub struct Progress {
    cancel: Arc<AtomicBool>,
    news: Arc<News>,
    _end: oneshot::Sender<()>,
}

/// The classes that the search holds, and the bounds that are proved.
#[derive(Default)]
struct News {
    classes: AtomicU64,
    range: Mutex<Range>,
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
        let progress = Self { cancel, news: Arc::default(), _end: end };
        if given.is_some() || server.state().capabilities.progress {
            let (cancel, news) = (Arc::clone(&progress.cancel), Arc::clone(&progress.news));
            tokio::spawn(show(server.clone(), inert(title), given, (cancel, news), ended));
        }
        progress
    }

    pub fn control(&self, budget: Budget) -> Control {
        let news = Arc::clone(&self.news);
        let report = move |progress: tinalens_checker::Progress| {
            news.classes.store(progress.found, Ordering::Relaxed)
        };
        Control { budget, cancel: Arc::clone(&self.cancel), progress: Some(Arc::new(report)) }
    }

    /// [`Self::control`], for work that tells of the bounds that it has proved.
    pub fn settings(&self, budget: Budget) -> Settings {
        let (mut settings, news) = (Settings::from(&self.control(budget)), Arc::clone(&self.news));
        settings.on_update = Some(Arc::new(move |Update { range, .. }| *news.range() = range));
        settings
    }
}

impl News {
    fn range(&self) -> MutexGuard<'_, Range> {
        self.range.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn message(&self) -> String {
        count(self.classes.load(Ordering::Relaxed), "class") + &bounds_so_far(*self.range())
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
    (cancel, news): (Arc<AtomicBool>, Arc<News>),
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
        send(json!({"kind": "report", "message": news.message()}));
    }
    // At an end without a message, Helix wipes its status line, and with it a command's result.
    send(json!({"kind": "end", "message": "done"}));
    server.state().progress.remove(&token);
}
