//! Searches that skip a class contained in another.
//!
//! The larger class has every run of the smaller one, so this is exact for what can be reached. It
//! is not for cycles.

use super::antichain::Antichain;
use super::meter::{Meter, Share};
use super::space::Space;
use super::store::Store;
use crate::{SetId, Stop};

/// A breadth-first search. The caller takes classes from [`Self::next`] and offers their successors.
pub(crate) struct CoverSearch<L> {
    pub(crate) classes: Store,
    largest: Antichain,
    nodes: Vec<Node<L>>,
    queue_head: u32,
    expanded: u64,
    share: Share,
}

struct Node<L> {
    parent: Option<u32>,
    link: L,
    is_covered: bool,
}

impl<L: Copy> CoverSearch<L> {
    pub(crate) fn new(space: &Space) -> Self {
        Self {
            classes: Store::new(&space.meter),
            largest: Antichain::new(space),
            nodes: Vec::new(),
            queue_head: 0,
            expanded: 0,
            share: space.meter.share(),
        }
    }

    pub(crate) fn covers(&self, class: &[u8]) -> bool {
        self.classes.find(class).is_some() || self.largest.covers(&self.classes, class)
    }

    /// Queues the class unless a known one contains it.
    pub(crate) fn offer(&mut self, class: &[u8], parent: Option<u32>, link: L) -> Result<(), Stop> {
        if self.covers(class) {
            return Ok(());
        }
        self.share.cover(size_of_val(&self.nodes[..]))?;
        let (id, _) = self.classes.intern(class)?;
        self.nodes.push(Node { parent, link, is_covered: false });
        self.largest
            .insert(&self.classes, id, |smaller| self.nodes[smaller as usize].is_covered = true)
    }

    /// The next class to expand, which is copied into `class`.
    pub(crate) fn next(&mut self, class: &mut Vec<u8>) -> Result<Option<u32>, Stop> {
        let Some(id) = (self.queue_head..self.classes.len()).find(|&id| !self.is_covered(id))
        else {
            return Ok(None);
        };
        self.queue_head = id + 1;
        self.expanded += 1;
        let meter: &Meter = self.share.meter();
        meter.count(self.classes.len().into(), self.expanded)?;
        if self.expanded.is_multiple_of(16) {
            meter.poll()?;
        }
        class.clear();
        class.extend(self.classes.get(id));
        Ok(Some(id))
    }

    /// Whether a larger class was found after this one.
    pub(crate) fn is_covered(&self, id: u32) -> bool {
        self.nodes[id as usize].is_covered
    }

    pub(crate) fn link(&self, id: u32) -> L {
        self.nodes[id as usize].link
    }

    /// The classes from a start to this one, each with the link that led to it.
    pub(crate) fn path(&self, id: u32) -> Vec<(u32, L)> {
        let ids = std::iter::successors(Some(id), |&id| self.nodes[id as usize].parent);
        let mut path: Vec<_> = ids.map(|id| (id, self.nodes[id as usize].link)).collect();
        path.reverse();
        path
    }
}

impl CoverSearch<SetId> {
    /// A search from the initial class.
    pub(crate) fn from_initial(space: &mut Space) -> Result<Self, Stop> {
        let mut search = Self::new(space);
        search.offer(&space.initial()?, None, SetId(0))?;
        Ok(search)
    }

    /// The sets that fire from the initial class to this one.
    pub(crate) fn word(&self, id: u32) -> Vec<SetId> {
        self.path(id)[1..].iter().map(|&(_, set)| set).collect()
    }
}
