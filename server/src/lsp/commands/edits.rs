//! The commands that change the file.

use serde_json::{Value, json};
use tinalens_grammar::Edit;
use tower_lsp::jsonrpc;
use tower_lsp::lsp_types::request::ApplyWorkspaceEdit;
use tower_lsp::lsp_types::{ApplyWorkspaceEditParams, MessageType};

use super::Call;
use crate::analysis::Faults;
use crate::lsp::edits::edit_of;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::to_proto::{failure, inert};
use crate::lsp::transport::ask;
use crate::model::{Disk, Files, Source, rewrite};

impl Call {
    pub(super) async fn sensors(&self) -> jsonrpc::Result<Value> {
        let action = self.action.clone();
        let found = self.work("Finding sensors", move |model, control| {
            action.questions(model)?[0].sensors(model, control)
        });
        let outcome = found.await?;
        // The layout may have changed meanwhile.
        let document = self.announce(|_| ())?;
        self.server.show(MessageType::INFO, &outcome.sentence(&document.model));
        if let Some(fix) = outcome.fix(&document.model) {
            self.apply(&document, fix.title, fix.edits).await?;
        }
        Ok(json!(Faults { faults: vec![outcome.json(&document.model)] }))
    }

    /// No edit can change the encoding, so the file is written again as it is on the disk.
    pub(super) fn save_as_utf8(&self) -> jsonrpc::Result<Value> {
        let path = self
            .document
            .model
            .source
            .path
            .as_deref()
            .ok_or_else(|| failure("The buffer has no file."))?;
        let cannot = |why: &dyn std::fmt::Display| {
            failure(&format!("Cannot rewrite {}: {why}.", path.display()))
        };
        // This refuses what is too large, or no ordinary file.
        Disk.read(path).map_err(|why| cannot(&why))?;
        let bytes = std::fs::read(path).map_err(|why| cannot(&why))?;
        let saved = Source::decode(None, &bytes).map_err(|why| cannot(&why))?;
        rewrite(path, &bytes, saved.text.as_bytes()).map_err(|why| cannot(&why))?;
        self.server.saved(&self.document.buffer.uri);
        Ok(Value::Null)
    }

    pub(super) async fn apply(
        &self,
        document: &Snapshot,
        label: String,
        edits: Vec<Edit>,
    ) -> jsonrpc::Result<()> {
        let edit = edit_of(document, edits).map_err(|why| failure(&why))?;
        let answer = ask::<ApplyWorkspaceEdit>(
            &self.server.client,
            ApplyWorkspaceEditParams { label: Some(inert(&label)), edit },
        );
        match answer.await {
            Some(answer) if answer.applied => Ok(()),
            _ => Err(failure("The editor did not apply the edit.")),
        }
    }
}
