//! Searches that skip a class contained in another.
//!
//! The larger class has every run of the smaller one, so this is exact for what can be reached. It
//! is not for cycles.

use super::bound::Width;
use super::meter::{Meter, Share};
use super::space::{HEADER, Space, marking_of};
use super::store::Store;
use crate::{SetId, Stop};

/// For each marking, classes of a store none of which contains another.
pub(crate) struct Antichain {
    width: Width,
    by_marking: Vec<Vec<Member>>,
    members: usize,
    share: Share,
}

#[derive(Clone, Copy)]
struct Member {
    sketch: [i16; 8],
    id: u32,
}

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

impl Antichain {
    pub(crate) fn new(space: &Space) -> Self {
        Self { width: space.width, by_marking: Vec::new(), members: 0, share: space.meter.share() }
    }

    pub(crate) fn covers(&self, store: &Store, class: &[u8]) -> bool {
        let Some(members) = self.by_marking.get(marking_of(class) as usize) else { return false };
        let (matrix, sketch) = (&class[HEADER..], self.width.sketch(&class[HEADER..]));
        (members.iter().rev()).any(|member| {
            at_least(member.sketch, sketch)
                && self.width.includes(&store.get(member.id)[HEADER..], matrix)
        })
    }

    /// Adds a class that is not covered, and takes out those that it covers.
    pub(crate) fn insert(
        &mut self,
        store: &Store,
        id: u32,
        mut removed: impl FnMut(u32),
    ) -> Result<(), Stop> {
        let class = store.get(id);
        let marking = marking_of(class) as usize;
        let lists = self.by_marking.len().max(marking + 1);
        self.share
            .cover(lists * (size_of::<Vec<Member>>() + 16) + self.members * size_of::<Member>())?;
        self.by_marking.resize_with(lists, Vec::new);
        let (matrix, sketch) = (&class[HEADER..], self.width.sketch(&class[HEADER..]));
        let members = &mut self.by_marking[marking];
        members.retain(|member| {
            let covered = at_least(sketch, member.sketch)
                && self.width.includes(matrix, &store.get(member.id)[HEADER..]);
            if covered {
                removed(member.id);
            }
            !covered
        });
        if members.len() == members.capacity() {
            let more = members.len() / 2 + 1;
            members.reserve_exact(more);
            self.members += more;
        }
        members.push(Member { sketch, id });
        Ok(())
    }
}

#[inline]
fn at_least(a: [i16; 8], b: [i16; 8]) -> bool {
    a.into_iter().zip(b).fold(true, |all, (a, b)| all & (a >= b))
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
