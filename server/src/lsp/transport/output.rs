//! Writes messages, in the order in which they are given.

use std::io::{self, BufWriter, Write};
use std::sync::{Arc, Mutex, PoisonError};

use serde::Serialize;
use tokio::sync::Notify;
use tower_lsp::jsonrpc::Id;
use tower_lsp::lsp_types::notification::Notification;

use super::prepared::Prepared;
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
        self.frame(body.len() as u64, |out| out.write_all(body.as_bytes()));
    }

    pub(super) fn send_result(&self, id: &Id, result: Prepared) {
        let head = format!(r#"{{"jsonrpc":"2.0","id":{},"result":"#, serde_json::json!(id));
        self.frame(head.len() as u64 + result.length + 1, |out| {
            out.write_all(head.as_bytes())?;
            (result.write)(out)?;
            out.write_all(b"}")
        });
    }

    fn frame(&self, length: u64, body: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
        let mut stream = self.stream.lock().unwrap_or_else(PoisonError::into_inner);
        let mut out = BufWriter::with_capacity(1 << 16, &mut *stream);
        let written = write!(out, "Content-Length: {length}\r\n\r\n").and_then(|()| body(&mut out));
        if written.and_then(|()| out.flush()).is_err() {
            self.close();
        }
    }
}
