//! A document as a request sees it, whatever happens next.

use std::sync::Arc;

use tower_lsp::lsp_types;

use super::abilities::Abilities;
use super::buffers::{Buffer, Buffers};
use super::uri::Key;
use crate::analysis::{Outcome, Report};
use crate::model::{Location, Model};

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

impl Snapshot {
    pub fn locate(&self, location: &Location) -> lsp_types::Location {
        self.buffers.locate(location, &self.buffer)
    }
}
