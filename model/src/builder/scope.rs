//! What each name stands for while a net is being read.

use super::part::Node;
use crate::SymbolId;

/// By key, the nodes of the top net and the symbols of all labels.
#[derive(Default)]
pub(crate) struct Scope {
    nodes: Vec<Option<Entry>>,
    /// The keys that have an entry, so that clearing costs no more than filling did.
    filled: Vec<u32>,
    labels: Vec<Option<SymbolId>>,
}

/// A node that a command has made has no symbol until a line names it.
pub(crate) type Entry = (Node, Option<SymbolId>);

impl Scope {
    #[inline]
    pub fn node(&self, key: u32) -> Option<Entry> {
        *self.nodes.get(key as usize)?
    }

    /// Tells whether the key was free.
    #[inline]
    pub fn set_node(&mut self, key: u32, entry: Entry) -> bool {
        self.filled.push(key);
        slot(&mut self.nodes, key).replace(entry).is_none()
    }

    pub fn clear_nodes(&mut self) {
        self.filled.drain(..).for_each(|key| self.nodes[key as usize] = None);
    }

    #[inline]
    pub fn label(&mut self, key: u32) -> &mut Option<SymbolId> {
        slot(&mut self.labels, key)
    }
}

#[inline]
fn slot<T: Clone>(slots: &mut Vec<Option<T>>, key: u32) -> &mut Option<T> {
    if slots.len() <= key as usize {
        slots.resize((key as usize + 1).next_multiple_of(1024), None);
    }
    &mut slots[key as usize]
}
