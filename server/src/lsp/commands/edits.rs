//! The commands that change the file.

use std::sync::Arc;

use serde_json::{Value, json};
use tinalens_grammar::{Edit, in_backticks};
use tower_lsp::jsonrpc;
use tower_lsp::lsp_types::request::ApplyWorkspaceEdit;
use tower_lsp::lsp_types::{ApplyWorkspaceEditParams, MessageType};

use super::Call;
use crate::analysis::Faults;
use crate::lsp::answer::slowly;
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

    pub(super) async fn apply_fix(&self) -> jsonrpc::Result<()> {
        let fix = self.argument.fix.clone();
        let fix = fix.ok_or_else(|| failure("This command needs the `fix` of a code action."))?;
        let (server, document) = (self.server.clone(), Arc::clone(&self.document));
        let title = fix.title.clone();
        let edits = slowly(move || server.edits_of_fix(&document, &fix)).await?;
        let is_unchanged = |now: Snapshot| now.buffer.version == self.document.buffer.version;
        match edits
            .filter(|_| self.server.snapshot(&self.document.buffer.uri).is_some_and(is_unchanged))
        {
            Some(edits) => self.apply(&self.document, title, edits).await,
            None => Err(failure("The text has changed. Ask for the code actions again.")),
        }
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
        if !document.capabilities.applies_edits {
            let edits = in_words(&document.model.source, &edits);
            return Err(failure(&format!(
                "This editor takes no edits, so make them yourself: {edits}."
            )));
        }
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

/// From the last to the first, so that no edit moves the place of the next.
fn in_words(file: &Source, edits: &[Edit]) -> String {
    let mut edits: Vec<&Edit> = edits.iter().collect();
    edits.sort_by_key(|edit| edit.span);
    let told = edits.iter().rev().map(|Edit { span, text, .. }| {
        let (line, column) = file.line_and_column(span.start);
        let (old, new) = (file.slice(*span).trim(), format!("`{}`", text.trim()));
        match (old.is_empty(), text.trim().is_empty()) {
            (true, _) if text.starts_with(['\r', '\n']) => format!("add {new} after line {line}"),
            (true, _) if text.ends_with('\n') => format!("add {new} before line {line}"),
            (true, _) => format!("insert {new} at line {line}, column {column}"),
            (false, true) => format!("delete {} on line {line}", in_backticks(old)),
            (false, false) => format!("replace {} by {new} on line {line}", in_backticks(old)),
        }
    });
    told.collect::<Vec<_>>().join("; ")
}
