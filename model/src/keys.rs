//! A number for each name, given when its line is parsed. A load after an edit then finds the node
//! behind every unchanged name without hashing or comparing text, which would be most of its work.

use hashbrown::HashMap;
use tinalens_checker::Name;

/// It outlives a load, for as long as the parsed lines that hold its numbers do.
#[derive(Debug, Default)]
pub(crate) struct Keys(HashMap<Name, u32>);

impl Keys {
    pub fn key(&mut self, name: &str) -> u32 {
        let next = self.0.len() as u32;
        self.0.get(name).copied().unwrap_or_else(|| *self.0.entry(name.into()).or_insert(next))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}
