//! Tells the client what is known: diagnostics, the status, and that lenses and hints have changed.

use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::notification::{Notification, PublishDiagnostics, ShowMessage};
use tower_lsp::lsp_types::request::{
    CodeLensRefresh, InlayHintRefreshRequest, SemanticTokensRefresh,
};
use tower_lsp::lsp_types::{
    Diagnostic, MessageType, PublishDiagnosticsParams, ShowMessageParams, Url,
};

use super::buffers::Buffers;
use super::document::Document;
use super::state::{Server, State};
use super::to_proto;
use super::transport::ask;
use super::uri::Key;
use crate::analysis::{Outcome, Standing};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Status {
    uri: Url,
    state: String,
    text: String,
    generation: u64,
}

impl Notification for Status {
    type Params = Self;
    const METHOD: &'static str = "tinalens/status";
}

impl Server {
    /// Sends the diagnostics of the documents, and of the components that they have findings in.
    pub fn publish(&self, state: &mut State, keys: &[Key]) {
        let mut files = keys.to_vec();
        for key in keys {
            files.extend(
                state.documents.get_mut(key).map(Document::place_reports).unwrap_or_default(),
            );
        }
        files.sort_unstable();
        files.dedup();
        let buffers = state.buffers();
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
            (None, Key::File(path)) => buffers.uri(path),
        };
        let mut diagnostics: Vec<Diagnostic> = Vec::new();
        if let Some(own) = own {
            let reports =
                own.reports.iter().filter(|r| r.finding.location.is_in(&own.model.source));
            diagnostics.extend(
                reports.map(|r| to_proto::diagnostic(r, |l| buffers.locate(l, &own.buffer))),
            );
        }
        for script in state.documents.values().filter(|other| other.reported_in.contains(file)) {
            for report in script.reports.iter() {
                if report.finding.location.file.path.as_deref().map(Key::of_path).as_ref()
                    != Some(file)
                {
                    continue;
                }
                let mut diagnostic =
                    to_proto::diagnostic(report, |l| buffers.locate(l, &script.buffer));
                // Its run belongs to the script, not to this file.
                diagnostic.data = None;
                if !diagnostics
                    .iter()
                    .any(|d| (d.range, &d.message) == (diagnostic.range, &diagnostic.message))
                {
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
        let Some(document) = state.documents.get(key).filter(|_| state.abilities.draws) else {
            return;
        };
        let results = &document.results;
        let answers: Vec<String> = results.outcomes.iter().filter_map(Outcome::answer).collect();
        let answers = Some(answers.join("; ")).filter(|answers| !answers.is_empty());
        let standing = results.outcomes.iter().map(Outcome::standing).max();
        let (name, text) = match (state.queue.activity(key, results.generation), standing) {
            _ if document.model.net_error.is_some() => ("broken", "has errors".into()),
            (Some((title, is_asked)), _) if is_asked || answers.is_none() => ("running", title),
            (_, None) => ("unchecked", "not checked".into()),
            (_, Some(standing)) => (
                match standing {
                    Standing::Passed => "passed",
                    Standing::Failed => "failed",
                    Standing::Inconclusive | Standing::Refused => "inconclusive",
                },
                answers.unwrap_or_else(|| results.outcomes[0].headline()),
            ),
        };
        let (uri, text) = (document.buffer.uri.clone(), to_proto::inert(&text));
        let status = Status { uri, state: name.into(), text, generation: results.generation };
        if state.statuses.insert(key.clone(), status.clone()).as_ref() != Some(&status) {
            self.output.notify::<Status>(status);
        }
    }

    /// Clients ask again by themselves after an edit, but only for the document that was edited.
    pub fn refresh_decorations(&self, state: &State, colours_too: bool) {
        if state.abilities.refreshes_lenses {
            drop(ask::<CodeLensRefresh>(&self.client, ()));
        }
        if state.abilities.refreshes_hints {
            drop(ask::<InlayHintRefreshRequest>(&self.client, ()));
        }
        if state.abilities.refreshes_tokens && colours_too {
            drop(ask::<SemanticTokensRefresh>(&self.client, ()));
        }
    }

    pub fn show(&self, typ: MessageType, message: &str) {
        self.output
            .notify::<ShowMessage>(ShowMessageParams { typ, message: to_proto::inert(message) });
    }
}
