//! Breadth-first reachability with subsumption, after Daws and Tripakis (TACAS 1998).
//!
//! A state *subsumes* another if it has the same discrete part and its zone contains the other's. It
//! then has every run of the smaller one, which need not be explored. This is exact for what can be
//! reached. It is not for cycles.

use super::antichain::Antichain;
use super::system::TransitionSystem;
use crate::budget::Share;
use crate::classes::moves::Move;
use crate::classes::successors::Successors;
use crate::storage::Store;
use crate::{SetId, Stop};

/// In place of the number of a state.
const NONE: u32 = u32::MAX;

/// A search that can be stopped by its visitor, and taken up again.
pub(crate) struct Reach<S: TransitionSystem> {
    tree: Tree<S::Edge>,
    queue_head: u32,
    expanded: u64,
    /// The state whose successors are in `out` and not yet in the tree.
    visited: Option<u32>,
    out: Successors<S::Edge>,
    is_skipped: Vec<bool>,
    workspace: S::Workspace,
    image: Vec<u8>,
}

/// The states that a search has kept, numbered in the order of their discovery.
pub(crate) struct Tree<Edge> {
    states: Store,
    maximal: Option<Antichain>,
    nodes: Vec<Node<Edge>>,
    share: Share,
}

struct Node<Edge> {
    parent: u32,
    /// A larger state that was found later.
    subsumer: u32,
    edge: Option<Edge>,
}

/// What a visitor sees: one state, which is cached, and its successors.
pub(crate) struct Visit<'a, S: TransitionSystem> {
    pub(crate) system: &'a mut S,
    pub(crate) tree: &'a Tree<S::Edge>,
    pub(crate) id: u32,
    pub(crate) state: &'a [u8],
    pub(crate) successors: &'a Successors<S::Edge>,
    is_skipped: &'a mut Vec<bool>,
}

impl<S: TransitionSystem> Reach<S> {
    /// A search with no state to start from yet.
    pub(crate) fn new(system: &S) -> Self {
        let meter = system.meter();
        let tree = Tree {
            states: Store::new(meter),
            maximal: system.inclusion().map(|inclusion| Antichain::new(inclusion, meter)),
            nodes: Vec::new(),
            share: meter.share(),
        };
        Self {
            tree,
            queue_head: 0,
            expanded: 0,
            visited: None,
            out: Successors::new(meter),
            is_skipped: Vec::new(),
            workspace: system.workspace(),
            image: Vec::new(),
        }
    }

    pub(crate) fn from_initial(system: &mut S) -> Result<Self, Stop> {
        let mut search = Self::new(system);
        search.start_from(&system.initial_state()?)?;
        Ok(search)
    }

    /// The same search, which has not begun, with equality in place of subsumption.
    pub(crate) fn without_subsumption(mut self) -> Self {
        self.tree.maximal = None;
        self
    }

    /// Adds a state to start from, and returns its number unless a known state subsumes it.
    pub(crate) fn start_from(&mut self, state: &[u8]) -> Result<Option<u32>, Stop> {
        self.tree.offer(state, NONE, None)
    }

    pub(crate) fn tree(&self) -> &Tree<S::Edge> {
        &self.tree
    }

    /// Visits states until the visitor finds something, or until there is none left. Another call
    /// goes on from there. After a stop, only the tree may be read.
    pub(crate) fn run<T>(
        &mut self,
        system: &mut S,
        mut visitor: impl FnMut(&mut Visit<'_, S>) -> Result<Option<T>, Stop>,
    ) -> Result<Option<T>, Stop> {
        loop {
            self.queue_successors(system)?;
            let tree = &self.tree;
            let Some(id) = (self.queue_head..tree.len()).find(|&id| !tree.is_subsumed(id)) else {
                return Ok(None);
            };
            self.queue_head = id + 1;
            self.expanded += 1;
            system.meter().count(tree.len().into(), self.expanded)?;

            let state = tree.state(id);
            system.cache_and_expand(state, &mut self.workspace, &mut self.out)?;
            self.visited = Some(id);
            self.is_skipped.clear();
            let (successors, is_skipped) = (&self.out, &mut self.is_skipped);
            let found = visitor(&mut Visit { system, tree, id, state, successors, is_skipped })?;
            if found.is_some() {
                return Ok(found);
            }
        }
    }

    fn queue_successors(&mut self, system: &mut S) -> Result<(), Stop> {
        let Some(parent) = self.visited.take() else { return Ok(()) };
        for (index, (edge, state)) in self.out.iter().enumerate() {
            if self.is_skipped.get(index) == Some(&true) {
                continue;
            }
            if system.representative(state, &mut self.image)? {
                self.tree.offer(&self.image, parent, Some(edge))?;
            } else if !(system.symmetric_state(state, &mut self.image)
                && self.tree.has(&self.image))
            {
                self.tree.offer(state, parent, Some(edge))?;
            }
        }
        Ok(())
    }
}

impl<S: TransitionSystem> Visit<'_, S> {
    /// Keeps the search from following these edges of the state.
    pub(crate) fn skip(&mut self, is_skipped: impl Fn(S::Edge) -> bool) {
        self.is_skipped.clear();
        self.is_skipped.extend(self.successors.steps.iter().map(|&edge| is_skipped(edge)));
    }
}

impl<Edge: Copy> Tree<Edge> {
    pub(crate) fn len(&self) -> u32 {
        self.states.len()
    }

    pub(crate) fn state(&self, id: u32) -> &[u8] {
        self.states.get(id)
    }

    /// Whether a larger state was found after this one.
    pub(crate) fn is_subsumed(&self, id: u32) -> bool {
        self.nodes[id as usize].subsumer != NONE
    }

    /// A kept state that is this one or subsumes it, and that is not itself subsumed.
    pub(crate) fn subsumer(&self, state: &[u8]) -> Option<u32> {
        let any = || self.maximal.as_ref()?.subsumer(&self.states, state);
        let larger = |&id: &u32| Some(self.nodes[id as usize].subsumer).filter(|&id| id != NONE);
        std::iter::successors(self.states.find(state).or_else(any), larger).last()
    }

    /// The states from a start to this one.
    pub(crate) fn path(&self, id: u32) -> Vec<u32> {
        let parent = |&id: &u32| Some(self.nodes[id as usize].parent).filter(|&id| id != NONE);
        let mut path: Vec<u32> = std::iter::successors(Some(id), parent).collect();
        path.reverse();
        path
    }

    /// The state before this one on its path, and the edge between them. A start has none.
    pub(crate) fn parent(&self, id: u32) -> Option<(u32, Edge)> {
        let node = &self.nodes[id as usize];
        Some((node.parent, node.edge?))
    }

    /// The edges from a start to this state.
    pub(crate) fn edges(&self, id: u32) -> Vec<Edge> {
        self.path(id).into_iter().filter_map(|id| self.nodes[id as usize].edge).collect()
    }

    fn has(&self, state: &[u8]) -> bool {
        self.states.find(state).is_some()
            || self.maximal.as_ref().is_some_and(|maximal| maximal.subsumes(&self.states, state))
    }

    fn offer(
        &mut self,
        state: &[u8],
        parent: u32,
        edge: Option<Edge>,
    ) -> Result<Option<u32>, Stop> {
        if self.has(state) {
            return Ok(None);
        }
        self.share.reserve(size_of_val(&self.nodes[..]))?;
        let (id, _) = self.states.intern(state)?;
        self.nodes.push(Node { parent, subsumer: NONE, edge });
        if let Some(maximal) = &mut self.maximal {
            maximal
                .insert(&self.states, id, |smaller| self.nodes[smaller as usize].subsumer = id)?;
        }
        Ok(Some(id))
    }
}

impl Tree<Move> {
    /// The sets that fire from a start to this class.
    pub(crate) fn word(&self, id: u32) -> Vec<SetId> {
        self.edges(id).into_iter().map(|step| step.set).collect()
    }
}
