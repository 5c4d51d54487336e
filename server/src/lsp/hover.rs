//! Hovers. That of a place has its conservation laws, which are found in the background when they
//! are first wanted, and kept until the net changes.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use tinalens_checker::{Budget, Control};
use tower_lsp::lsp_types::{Hover, TextDocumentPositionParams};

use super::background::in_background;
use super::snapshot::Snapshot;
use super::state::Server;
use super::to_proto;
use crate::analysis::{Invariants, MEGABYTE};
use crate::ide;

/// How long the first hover waits for the laws.
const PATIENCE: Duration = Duration::from_millis(100);
/// What the search for them may take.
const ALLOWANCE: (Duration, u64) = (Duration::from_secs(2), 64 * MEGABYTE);

impl Server {
    pub async fn hover_at(&self, at: &TextDocumentPositionParams) -> Option<Hover> {
        let document = self.snapshot(&at.text_document.uri)?;
        self.state().visit(&document.key);
        let (model, offset) = (&document.model, document.buffer.text.offset(at.position));
        let mut hover = match document.formulas() {
            Some(formulas) => formulas.hover(&document.outcomes, offset),
            None => ide::hover(model, &document.outcomes, offset),
        }?;
        if let Some(place) = ide::hovered_place(model, offset).filter(|_| model.net_error.is_none())
            && let Some(invariants) = self.invariants(&document).await
        {
            hover
                .paragraphs
                .extend(invariants.get().and_then(|it| ide::conservation_laws(place, it)));
        }
        Some(to_proto::hover(&document, hover))
    }

    async fn invariants(&self, document: &Snapshot) -> Option<Arc<OnceLock<Invariants>>> {
        let (found, cancel) = {
            let mut state = self.state();
            let results = &mut state.current(&document.key, document.generation)?.results;
            if results.invariants.is_some() {
                return results.invariants.clone();
            }
            (Arc::clone(results.invariants.insert(Arc::default())), results.new_job())
        };
        let (deadline, max_memory) = (Some(Instant::now() + ALLOWANCE.0), Some(ALLOWANCE.1));
        let budget = Budget { deadline, max_memory, threads: Some(1), ..Budget::default() };
        let (model, slot) = (Arc::clone(&document.model), Arc::clone(&found));
        let search = in_background(move || {
            _ = slot
                .set(Invariants::of_places(&model, &Control { budget, cancel, progress: None }));
        });
        _ = tokio::time::timeout(PATIENCE, tokio::spawn(search)).await;
        Some(found)
    }
}
