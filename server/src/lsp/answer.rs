//! The ways in which a request gets at its document: on this thread or on another.

use tower_lsp::jsonrpc::{ErrorCode, Result};
use tower_lsp::lsp_types::{TextDocumentPositionParams, Url};

use super::background::in_background;
use super::snapshot::Snapshot;
use super::state::Server;
use super::transport::error;
use super::uri::Key;

impl Server {
    /// `None` if the document is not open.
    pub fn snapshot(&self, uri: &Url) -> Option<Snapshot> {
        self.fresh().snapshot(&Key::of_uri(uri))
    }

    /// Answers at once, with the offset of the position. An unopened document gets null.
    pub fn at<T>(
        &self,
        at: &TextDocumentPositionParams,
        answer: impl FnOnce(&Snapshot, u32) -> Option<T>,
    ) -> Result<Option<T>> {
        let Some(document) = self.snapshot(&at.text_document.uri) else { return Ok(None) };
        self.state().visit(&document.key);
        Ok(answer(&document, document.buffer.text.offset(at.position)))
    }

    /// Answers from another thread, for work that grows with the file.
    pub async fn slow<T: Send + 'static>(
        &self,
        uri: &Url,
        answer: impl FnOnce(&Snapshot) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(document) = self.snapshot(uri) else { return Ok(None) };
        slowly(move || answer(&document)).await
    }
}

/// Does the work on another thread. A panic there fails the request.
pub async fn slowly<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    in_background(work).await.map_err(|message| error(ErrorCode::InternalError, message))
}
