//! The graphs that clients are looking at, and the memory that they share with running commands.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::snapshot::Snapshot;
use crate::analysis::Graph;

const MAX_OPEN: usize = 16;

#[derive(Default)]
pub struct Graphs {
    /// Oldest first.
    open: BTreeMap<u64, OpenGraph>,
    opened: u64,
    reserved: Arc<AtomicU64>,
}

#[derive(Clone)]
pub struct OpenGraph {
    pub graph: Arc<Graph>,
    /// The document as it was when the graph was asked for.
    pub origin: Arc<Snapshot>,
    bytes: u64,
}

/// Memory that a command may use, until this is dropped.
pub struct Reservation {
    pub bytes: u64,
    reserved: Arc<AtomicU64>,
}

impl Graphs {
    pub fn open(&mut self, graph: Graph, origin: Arc<Snapshot>) -> u64 {
        if self.open.len() == MAX_OPEN {
            self.open.pop_first();
        }
        self.opened += 1;
        self.open.insert(
            self.opened,
            OpenGraph { bytes: graph.memory(), graph: Arc::new(graph), origin },
        );
        self.opened
    }

    pub fn get(&self, id: u64) -> Option<OpenGraph> {
        self.open.get(&id).cloned()
    }

    pub fn close(&mut self, id: u64) {
        self.open.remove(&id);
    }

    /// Open graphs may keep a quarter of the total; the largest make way. The command gets most of
    /// the rest, which leaves enough for a small one to run beside it.
    pub fn reserve(&mut self, total: u64) -> Reservation {
        while self.held() > total / 4 {
            let largest = self.open.values().map(|graph| graph.bytes).max();
            self.open.retain(|_, graph| Some(graph.bytes) != largest);
        }
        let bytes = total.saturating_sub(self.committed()) / 8 * 7;
        self.reserved.fetch_add(bytes, Ordering::Relaxed);
        Reservation { bytes, reserved: Arc::clone(&self.reserved) }
    }

    /// What open graphs hold and running commands may take.
    pub fn committed(&self) -> u64 {
        self.held() + self.reserved.load(Ordering::Relaxed)
    }

    fn held(&self) -> u64 {
        self.open.values().map(|graph| graph.bytes).sum()
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.reserved.fetch_sub(self.bytes, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn commands_together_stay_within_the_total() {
        let mut graphs = super::Graphs::default();
        let running: Vec<_> = (0..3).map(|_| graphs.reserve(512)).collect();
        assert_eq!(running.iter().map(|r| r.bytes).collect::<Vec<_>>(), [448, 56, 7]);
        drop(running);
        assert_eq!(graphs.reserve(512).bytes, 448);
    }
}
