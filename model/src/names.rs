//! A number for each name, given when its line is parsed. A load after an edit then finds the node
//! behind every unchanged name without hashing or comparing text, which would be most of its work.

use hashbrown::HashMap;
use tinalens_checker::Name;

use crate::SymbolId;
use crate::part::Node;

/// It outlives a load, for as long as the parsed lines that hold its numbers do.
#[derive(Debug, Default)]
pub(crate) struct Keys(HashMap<Name, u32>);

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

impl Keys {
    pub fn key(&mut self, name: &str) -> u32 {
        let next = self.0.len() as u32;
        self.0.get(name).copied().unwrap_or_else(|| *self.0.entry(name.into()).or_insert(next))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}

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
