//! Writes messages, in the order in which they are given.

use std::io::Write;
use std::sync::{Arc, Mutex, PoisonError};

use serde::Serialize;
use tokio::sync::Notify;
use tower_lsp::lsp_types::notification::Notification;

use super::unnamed;

#[derive(Clone)]
pub struct Output {
    stream: Arc<Mutex<dyn Write + Send>>,
    closed: Arc<Notify>,
}

impl Output {
    pub fn new(stream: impl Write + Send + 'static) -> Self {
        Self { stream: Arc::new(Mutex::new(stream)), closed: Arc::default() }
    }

    /// Sends at once. Notifications that awaited their turn could overtake each other, and old
    /// diagnostics would then replace new ones.
    pub fn notify<N: Notification>(&self, params: N::Params) {
        #[derive(Serialize)]
        struct Message<P> {
            jsonrpc: &'static str,
            method: &'static str,
            params: P,
        }
        self.send(&Message { jsonrpc: "2.0", method: N::METHOD, params });
    }

    /// Ends the server, because the client is gone.
    pub fn close(&self) {
        self.closed.notify_one();
    }

    pub(super) async fn closed(&self) {
        self.closed.notified().await;
    }

    pub(super) fn send(&self, message: &impl Serialize) {
        let body =
            unnamed::restore(serde_json::to_string(message).expect("protocol types serialise"));
        let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        let mut stream = self.stream.lock().unwrap_or_else(PoisonError::into_inner);
        if stream.write_all(frame.as_bytes()).and_then(|()| stream.flush()).is_err() {
            self.close();
        }
    }
}
