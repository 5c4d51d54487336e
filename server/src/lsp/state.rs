//! What all handlers share.

use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use hashbrown::HashMap;
use tower_lsp::Client;
use tower_lsp::lsp_types::NumberOrString;

use super::buffers::Buffers;
use super::capabilities::ClientCapabilities;
use super::document::Document;
use super::graphs::Graphs;
use super::protocol::Status;
use super::queue::Queue;
use super::settings::Settings;
use super::snapshot::Snapshot;
use super::transport::Output;
use super::uri::Key;

#[derive(Clone)]
pub struct Server {
    pub client: Client,
    pub output: Output,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
pub struct State {
    /// The name and version of the client, for the log.
    pub client: String,
    pub capabilities: ClientCapabilities,
    pub settings: Settings,
    pub roots: Vec<PathBuf>,
    pub documents: HashMap<Key, Document>,
    pub queue: Queue,
    pub graphs: Graphs,
    /// The cancel flag behind each progress token.
    pub progress: HashMap<NumberOrString, Arc<AtomicBool>>,
    /// What the client was last told.
    pub statuses: HashMap<Key, Status>,
    /// Counts the signs that the user is at work in a document.
    visits: u64,
}

impl Server {
    pub fn new(client: Client, output: Output) -> Self {
        Self { client, output, state: Arc::default() }
    }

    /// A panic in one handler must not take the state from the others.
    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    pub fn buffers(&self) -> Buffers {
        let open =
            self.documents.iter().map(|(key, document)| (key.clone(), document.buffer.clone()));
        Buffers::new(open.collect(), self.capabilities.counting)
    }

    pub fn snapshot(&self, key: &Key) -> Option<Snapshot> {
        let document = self.documents.get(key)?;
        let verifier = self.verifier(key, document);
        let known = verifier.unwrap_or(document);
        Some(Snapshot {
            key: key.clone(),
            buffer: document.buffer.clone(),
            generation: document.results.generation,
            model: Arc::clone(&document.model),
            verifier: verifier.map(|net| (net.buffer.uri.clone(), Arc::clone(&net.model))),
            outcomes: Arc::clone(&known.results.outcomes),
            reports: Arc::clone(&known.reports),
            other_runs: known.results.other_runs.clone(),
            buffers: self.buffers(),
            capabilities: self.capabilities,
        })
    }

    /// For a file of formulas, the open net that verifies it and that the user was last at work in.
    pub fn verifier(&self, key: &Key, formulas: &Document) -> Option<&Document> {
        let nets = self.documents.values().filter(|_| formulas.buffer.is_formulas());
        let verifies = |net: &&Document| !net.buffer.is_formulas() && net.reported_in.contains(key);
        nets.filter(verifies).max_by_key(|net| net.last_visit)
    }

    /// The document, unless it was closed or its net has changed since.
    pub fn current(&mut self, key: &Key, generation: u64) -> Option<&mut Document> {
        self.documents.get_mut(key).filter(|document| document.results.generation == generation)
    }

    /// Notes that the user is at work in the document. The protocol does not tell of the focus.
    pub fn visit(&mut self, key: &Key) {
        if let Some(document) = self.documents.get_mut(key) {
            self.visits += 1;
            document.last_visit = self.visits;
        }
    }

    /// The net that the user was last at work in.
    pub fn last_active(&self) -> Option<Snapshot> {
        let nets = self.documents.iter().filter(|(_, document)| !document.is_foreign());
        self.snapshot(nets.max_by_key(|(_, document)| document.last_visit)?.0)
    }
}
