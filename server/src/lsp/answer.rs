//! The ways in which a request gets at its document: on this thread or on another.

use std::sync::Arc;

use serde::Serialize;
use serde_json::Value;
use tower_lsp::jsonrpc::{ErrorCode, Result};
use tower_lsp::lsp_types::{TextDocumentPositionParams, Url};

use super::background::in_background;
use super::snapshot::Snapshot;
use super::state::Server;
use super::to_proto::failure;
use super::transport::{CancelOnDrop, Prepared, Room, error};
use super::uri::Key;
use crate::analysis::MEGABYTE;

/// Unless `lens.maxMemory` is more. It costs no memory here, but no other message passes meanwhile.
const LONGEST_RESULT: u64 = 1024 * MEGABYTE;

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

    /// For a result that grows with a run: makes it and its text on another thread. The handler
    /// must return what this returns.
    pub async fn at_length<T: Serialize + Send + 'static>(
        &self,
        make: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<Value> {
        let settings = self.state().settings;
        let kept = settings.check.memory.min(settings.lens.memory) / 8;
        let room = Room { kept, most: settings.lens.memory.max(LONGEST_RESULT) };
        let guard = CancelOnDrop(Arc::default());
        let cancel = Arc::clone(&guard.0);
        let prepared = slowly(move || make().map(|result| Prepared::new(result, room, &cancel)));
        prepared.await??.map(Prepared::answer).ok_or_else(|| {
            let most = room.most / MEGABYTE;
            failure(&format!("The answer is longer than {most} MB. Ask for a run in pages."))
        })
    }
}

/// Does the work on another thread. A panic there fails the request.
pub async fn slowly<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    in_background(work).await.map_err(|message| error(ErrorCode::InternalError, message))
}
