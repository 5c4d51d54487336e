//! What all handlers share, and how it follows the client's edits.

use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use hashbrown::HashMap;
use tower_lsp::Client;
use tower_lsp::lsp_types::{self, NumberOrString, Url};

use super::abilities::Abilities;
use super::buffers::{Buffer, Buffers};
use super::checks::Queue;
use super::document::Document;
use super::graphs::Graphs;
use super::publish::Status;
use super::settings::{Settings, When};
use super::transport::Output;
use super::uri::Key;
use crate::analysis::{Outcome, Report};
use crate::model::{Location, Model};

#[derive(Clone)]
pub struct Server {
    pub client: Client,
    pub output: Output,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
pub struct State {
    pub abilities: Abilities,
    pub settings: Settings,
    pub roots: Vec<PathBuf>,
    pub documents: HashMap<Key, Document>,
    pub queue: Queue,
    pub graphs: Graphs,
    /// The cancel flag behind each progress token.
    pub progress: HashMap<NumberOrString, Arc<AtomicBool>>,
    /// What the client was last told.
    pub statuses: HashMap<Key, Status>,
}

/// A document as a request sees it, whatever happens next.
pub struct Snapshot {
    pub key: Key,
    pub buffer: Buffer,
    pub generation: u64,
    pub model: Arc<Model>,
    pub outcomes: Arc<Vec<Outcome>>,
    pub reports: Arc<Vec<Report>>,
    pub buffers: Buffers,
    pub abilities: Abilities,
}

impl Server {
    pub fn new(client: Client, output: Output) -> Self {
        Self { client, output, state: Arc::default() }
    }

    /// A panic in one handler must not take the state from the others.
    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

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
            lost_results |= had_results && document.results.generation != generation;
        }
        self.publish(&mut state, &dirty);
        if lost_results || dirty.len() > 1 {
            self.refresh_decorations(&state, dirty.len() > 1);
        }
        state
    }

    /// `None` if the document is not open.
    pub fn snapshot(&self, uri: &Url) -> Option<Snapshot> {
        self.fresh().snapshot(&Key::of_uri(uri))
    }

    /// Notes that a buffer or a file has changed. It is read once the messages that wait are in,
    /// so a burst of keystrokes costs one load.
    pub fn changed(&self, key: &Key) {
        let mut state = self.state();
        let when = state.settings.when;
        let mut to_check = Vec::new();
        for (other, document) in &mut state.documents {
            let is_dependent = document.depends_on(key);
            document.is_dirty |= other == key || is_dependent;
            document.results.computed.retain(|_, (_, file)| file.as_ref() != Some(key));
            if is_dependent && when != When::Manual || other == key && when == When::Idle {
                document.postponements += 1;
                to_check.push((other.clone(), document.postponements));
            }
        }
        for (key, postponements) in to_check {
            self.check_when_idle(key, postponements);
        }
        let server = self.clone();
        tokio::spawn(async move { drop(server.fresh()) });
    }
}

impl State {
    pub fn buffers(&self) -> Buffers {
        let open =
            self.documents.iter().map(|(key, document)| (key.clone(), document.buffer.clone()));
        Buffers::new(open.collect(), self.abilities.unit)
    }

    pub fn snapshot(&self, key: &Key) -> Option<Snapshot> {
        let document = self.documents.get(key)?;
        Some(Snapshot {
            key: key.clone(),
            buffer: document.buffer.clone(),
            generation: document.results.generation,
            model: Arc::clone(&document.model),
            outcomes: Arc::clone(&document.results.outcomes),
            reports: Arc::clone(&document.reports),
            buffers: self.buffers(),
            abilities: self.abilities,
        })
    }

    /// The document, unless it was closed or its net has changed since.
    pub fn current(&mut self, key: &Key, generation: u64) -> Option<&mut Document> {
        self.documents.get_mut(key).filter(|document| document.results.generation == generation)
    }
}

impl Snapshot {
    pub fn locate(&self, location: &Location) -> lsp_types::Location {
        self.buffers.locate(location, &self.buffer)
    }
}
