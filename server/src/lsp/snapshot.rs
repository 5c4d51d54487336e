//! A document as a request sees it, whatever happens next.

use std::sync::Arc;

use tower_lsp::lsp_types::{self, Url};

use super::buffers::{Buffer, Buffers};
use super::capabilities::ClientCapabilities;
use super::uri::Key;
use crate::analysis::{Outcome, Report, Trace};
use crate::ide::FormulaFile;
use crate::model::{Location, Model};

pub struct Snapshot {
    pub key: Key,
    pub buffer: Buffer,
    pub generation: u64,
    pub model: Arc<Model>,
    /// For a file of formulas, an open net that verifies it. The outcomes and reports are then
    /// that net's.
    pub verifier: Option<(Url, Arc<Model>)>,
    pub outcomes: Arc<Vec<Outcome>>,
    pub reports: Arc<Vec<Report>>,
    pub other_runs: Vec<Arc<Trace>>,
    pub buffers: Buffers,
    pub capabilities: ClientCapabilities,
}

impl Snapshot {
    /// `None` if the document is a net.
    pub fn formulas(&self) -> Option<FormulaFile<'_>> {
        let net = self.verifier.as_ref().map(|(_, net)| net);
        self.buffer.is_formulas().then(|| FormulaFile::new(&self.model.source, net))
    }

    /// The URI of the net that a command given in this document is about.
    pub fn net_uri(&self) -> &Url {
        self.verifier.as_ref().map_or(&self.buffer.uri, |(uri, _)| uri)
    }

    /// `None` once the net has changed.
    pub fn run(&self, id: &str) -> Option<Arc<Trace>> {
        let checked = self.outcomes.iter().flat_map(|outcome| outcome.runs(&self.model));
        let placed = self.reports.iter().filter(|r| !r.echo).filter_map(|r| r.run.as_ref());
        self.other_runs.iter().chain(placed).cloned().chain(checked).find(|run| run.id == id)
    }

    pub fn locate(&self, location: &Location) -> lsp_types::Location {
        self.buffers.locate(location, &self.buffer)
    }
}
