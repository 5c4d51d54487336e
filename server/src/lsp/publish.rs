//! Tells the client what is known: diagnostics, the status, and that lenses and hints have changed.

use std::sync::MutexGuard;

use hashbrown::HashSet;
use tower_lsp::lsp_types::notification::{PublishDiagnostics, ShowMessage};
use tower_lsp::lsp_types::request::{
    CodeLensRefresh, InlayHintRefreshRequest, SemanticTokensRefresh,
};
use tower_lsp::lsp_types::{
    Diagnostic, MessageType, PublishDiagnosticsParams, ShowMessageParams, Url,
};

use super::buffers::Buffers;
use super::protocol::{CheckState, Status};
use super::state::{Server, State};
use super::to_proto;
use super::transport::ask;
use super::uri::Key;
use crate::analysis::{Outcome, Standing, unasked_faults};
use crate::ide;
use crate::model::Finding;

impl Server {
    /// The state, with every edit so far read and its diagnostics sent.
    pub fn fresh(&self) -> MutexGuard<'_, State> {
        let mut state = self.state();
        let dirty = state.documents.iter().filter(|(_, document)| document.is_dirty);
        let dirty: Vec<Key> = dirty.map(|(key, _)| key.clone()).collect();
        if dirty.is_empty() {
            return state;
        }
        let buffers = state.buffers();
        let (mut old_models, mut lost_results) = (Vec::new(), false);
        for key in &dirty {
            let Some(document) = state.documents.get_mut(key) else { continue };
            let results = &document.results;
            let (generation, had_results) =
                (results.generation, !results.outcomes.is_empty() || !results.computed.is_empty());
            old_models.push(document.reload(&buffers));
            let is_new = document.results.generation != generation;
            tracing::debug!(file = %key, version = document.buffer.version, is_new, "read");
            lost_results |= had_results && is_new;
        }
        self.publish(&mut state, &dirty);
        let has_open_formulas = |key| {
            let others = state.documents.get(key).into_iter().flat_map(|net| &net.reported_in);
            others.filter_map(|other| state.documents.get(other)).any(|it| it.buffer.is_formulas())
        };
        let reaches_others = dirty.len() > 1 || dirty.iter().any(has_open_formulas);
        if lost_results || reaches_others {
            self.refresh_decorations(&state, reaches_others);
        }
        state
    }

    /// Sends the diagnostics of the documents, and of the components that they have findings in.
    pub fn publish(&self, state: &mut State, keys: &[Key]) {
        let (mut files, buffers) = (keys.to_vec(), state.buffers());
        for key in keys {
            let document = state.documents.get_mut(key);
            files.extend(document.map(|it| it.place_reports(&buffers)).unwrap_or_default());
        }
        files.sort_unstable();
        files.dedup();
        files.iter().for_each(|file| self.send_diagnostics(state, &buffers, file, None));
        keys.iter().for_each(|key| self.send_status(state, key));
    }

    /// `closed` is how the client spelt a file that is no longer open.
    pub fn send_diagnostics(
        &self,
        state: &State,
        buffers: &Buffers,
        file: &Key,
        closed: Option<&Url>,
    ) {
        let own = state.documents.get(file);
        let uri = match (own.map(|own| &own.buffer.uri).or(closed), file) {
            (Some(uri), _) | (None, Key::Other(uri)) => Some(uri.clone()),
            (None, Key::File(path)) => buffers.uri(&path.spelt),
        };
        let mut diagnostics: Vec<Diagnostic> = Vec::new();
        if let Some(own) = own.filter(|own| state.verifier(file, own).is_none()) {
            let reports =
                own.reports.iter().filter(|r| r.finding.location.is_in(&own.model.source));
            diagnostics.extend(
                reports.map(|r| to_proto::diagnostic(r, |l| buffers.locate(l, &own.buffer))),
            );
        }
        let mut said: HashSet<_> = diagnostics.iter().map(identity).collect();
        for script in state.documents.values().filter(|other| other.reported_in.contains(file)) {
            for report in script.reports.iter() {
                let path = report.finding.location.file.path.as_deref();
                if path.is_none_or(|path| buffers.key(path) != *file) {
                    continue;
                }
                let mut diagnostic =
                    to_proto::diagnostic(report, |l| buffers.locate(l, &script.buffer));
                // Its run belongs to the script or the net, not to this file.
                diagnostic.data = None;
                if said.insert(identity(&diagnostic)) {
                    diagnostics.push(diagnostic);
                }
            }
        }
        if let Some(uri) = uri {
            let version = own.map(|own| own.buffer.version);
            self.output.notify::<PublishDiagnostics>(PublishDiagnosticsParams {
                uri,
                diagnostics,
                version,
            });
        }
    }

    pub fn send_status(&self, state: &mut State, key: &Key) {
        let Some(document) = state.documents.get(key).filter(|_| state.capabilities.draws) else {
            return;
        };
        let results = &document.results;
        let hazards = ide::hazards(&document.reports).map(|(name, _)| name.to_owned());
        let hazards: Vec<String> =
            if results.outcomes.is_empty() { Vec::new() } else { hazards.collect() };
        let mut answers: Vec<String> =
            results.outcomes.iter().filter_map(Outcome::answer).collect();
        let mut standing = results.outcomes.iter().map(Outcome::standing).max();
        let unasked = if standing.is_some() { unasked_faults(&document.model) } else { Vec::new() };
        if !unasked.is_empty() {
            answers.extend(unasked);
            standing = standing.max(Some(Standing::Inconclusive));
        }
        let (name, text) = match (state.queue.activity(key, results.generation), standing) {
            _ if document.is_foreign() => (CheckState::Unchecked, "not a net".into()),
            _ if document.model.net_error.is_some() => (CheckState::Broken, "has errors".into()),
            (Some((title, is_asked)), _) if is_asked || answers.is_empty() => {
                (CheckState::Running, title)
            }
            (_, None) => (CheckState::Unchecked, "not checked".into()),
            // The line with the error may be the one whose check would fail.
            (_, Some(Standing::Passed))
                if document.model.findings.iter().any(Finding::is_error) =>
            {
                (CheckState::Broken, [&["has errors".into()], &answers[..]].concat().join("; "))
            }
            (_, Some(standing)) => {
                let name = match standing {
                    Standing::Passed => CheckState::Passed,
                    Standing::Failed => CheckState::Failed,
                    Standing::Inconclusive | Standing::Refused => CheckState::Inconclusive,
                };
                let shown = if name == CheckState::Passed { &hazards[..] } else { &[] };
                let text = [&answers[..], shown].concat().join("; ");
                (name, if text.is_empty() { results.outcomes[0].headline() } else { text })
            }
        };
        let status = Status {
            uri: document.buffer.uri.clone(),
            state: name,
            text: to_proto::inert(&text),
            generation: results.generation,
            warning: name == CheckState::Passed && !hazards.is_empty(),
            foreign: document.is_foreign(),
        };
        if state.statuses.insert(key.clone(), status.clone()).as_ref() != Some(&status) {
            self.output.notify::<Status>(status);
        }
    }

    /// Clients ask again by themselves after an edit, but only for the document that was edited.
    pub fn refresh_decorations(&self, state: &State, colours_too: bool) {
        if state.capabilities.refreshes_lenses {
            drop(ask::<CodeLensRefresh>(&self.client, ()));
        }
        if state.capabilities.refreshes_hints {
            drop(ask::<InlayHintRefreshRequest>(&self.client, ()));
        }
        if state.capabilities.refreshes_tokens && colours_too {
            drop(ask::<SemanticTokensRefresh>(&self.client, ()));
        }
    }

    pub fn show(&self, typ: MessageType, message: &str) {
        self.output
            .notify::<ShowMessage>(ShowMessageParams { typ, message: to_proto::inert(message) });
    }
}

/// What two diagnostics share if one only repeats the other.
fn identity(Diagnostic { range, message, .. }: &Diagnostic) -> ([u32; 4], String) {
    (
        [range.start.line, range.start.character, range.end.line, range.end.character],
        message.clone(),
    )
}
