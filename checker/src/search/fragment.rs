//! A small part of a graph, with its edges, in which to find a short lasso.
//!
//! The cycle is built as by Clarke, Grumberg, McMillan and Zhao (DAC 1995): go to the nearest edge
//! that helps, and so on, then back to the start.

use std::collections::VecDeque;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};
use petgraph::visit::EdgeRef;

use super::system::{Acceptance, TransitionSystem};
use crate::Stop;
use crate::budget::Share;
use crate::classes::successors::Successors;
use crate::effort::EDGES_TO_CHOOSE_A_CYCLE;
use crate::storage::Store;

/// The bytes of successors that a breadth-first look for a short lasso usually computes.
pub(crate) const LOOK_WEIGHT: usize = 4 << 20;

/// What a node or an edge costs, with the tables of [`Fragment::lasso`].
const BYTES_PER_ITEM: usize = 48;

/// An infinite path: a prefix, then a cycle for ever. With an empty cycle it rests after the prefix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lasso<Edge> {
    pub(crate) prefix: Vec<Edge>,
    pub(crate) cycle: Vec<Edge>,
}

/// Node `i` is state `i`. They are numbered breadth first.
pub(crate) struct Fragment<S: TransitionSystem> {
    states: Store,
    /// A node's weight is the edge that first reached it.
    graph: DiGraph<Option<EdgeIndex>, S::Edge>,
    _share: Share,
}

impl<Edge> Lasso<Edge> {
    pub(crate) fn len(&self) -> usize {
        self.prefix.len() + self.cycle.len()
    }

    pub(crate) fn map<T>(self, convert: impl Fn(Edge) -> T) -> Lasso<T> {
        let all = |edges: Vec<Edge>| edges.into_iter().map(&convert).collect();
        Lasso { prefix: all(self.prefix), cycle: all(self.cycle) }
    }
}

impl<S: TransitionSystem> Fragment<S> {
    /// A bounded breadth-first search, which ends once its successors weigh `weight` bytes. `None` if
    /// it meets an obstacle that a search with subsumption may never meet.
    pub(crate) fn look(system: &mut S, start: &[u8], weight: usize) -> Result<Option<Self>, Stop> {
        match Self::explore(system, start, weight, |_| false) {
            Err(Stop::Memory | Stop::TokenOverflow(_)) => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    /// Takes every state until the successors computed weigh `free_weight` bytes, and from then on
    /// only those that are `wanted`.
    pub(super) fn explore(
        system: &mut S,
        start: &[u8],
        free_weight: usize,
        wanted: impl Fn(&[u8]) -> bool,
    ) -> Result<Self, Stop> {
        let meter = system.meter().clone();
        let (mut states, mut graph) = (Store::new(&meter), DiGraph::new());
        let (mut out, mut share) = (Successors::new(&meter), meter.share());
        let mut workspace = system.workspace();
        states.intern(start)?;
        graph.add_node(None);
        let (mut source, mut weight) = (0, 0);
        while source < states.len() {
            // The last free states are still expanded, as their edges may close a cycle.
            out.clear();
            if weight < 3 * free_weight || wanted(states.get(source)) {
                system.cache_and_expand(states.get(source), &mut workspace, &mut out)?;
                weight += out.classes.weight();
            }
            for (edge, state) in out.iter() {
                let has_room =
                    weight < free_weight && u64::from(states.len()) < meter.max_classes();
                let (target, is_new) = match states.find(state) {
                    Some(known) => (known, false),
                    None if has_room || wanted(state) => states.intern(state)?,
                    None => continue,
                };
                if is_new {
                    graph.add_node(Some(EdgeIndex::new(graph.edge_count())));
                }
                graph.add_edge(source.into(), target.into(), edge);
            }
            share.reserve((graph.node_count() + graph.edge_count()) * BYTES_PER_ITEM)?;
            source += 1;
            meter.note_classes(states.len().into());
            if source.is_multiple_of(256) {
                meter.poll()?;
            }
        }
        Ok(Self { states, graph, _share: share })
    }

    pub(crate) fn len(&self) -> u32 {
        self.states.len()
    }

    /// An accepting lasso from the start, if the fragment has one: of several, the one that `rewrite`
    /// makes shortest.
    pub(crate) fn lasso<A: Acceptance<S>, T>(
        &self,
        system: &mut S,
        acceptance: &A,
        rewrite: impl Fn(Lasso<S::Edge>) -> Lasso<T>,
    ) -> Result<Option<Lasso<T>>, Stop> {
        let mut components = vec![usize::MAX; self.graph.node_count()];
        let mut is_accepting = Vec::new();
        for (component, nodes) in kosaraju_scc(&self.graph).into_iter().enumerate() {
            nodes.iter().for_each(|node| components[node.index()] = component);
            let mut summary = A::Summary::default();
            for edge in nodes.iter().flat_map(|&node| self.graph.edges(node)) {
                if components[edge.target().index()] == component {
                    self.add(system, acceptance, &mut summary, edge.id())?;
                }
            }
            is_accepting.push(acceptance.distance(&summary) == 0);
        }

        let mut best: Option<Lasso<T>> = None;
        let mut tries = (EDGES_TO_CHOOSE_A_CYCLE / (self.graph.edge_count() + 1)).clamp(1, 100);
        for node in self.graph.node_indices() {
            let state = self.states.get(node.index() as u32);
            system.cache(state)?;
            let rests = acceptance.accepts_rest(system, state);
            let cycle = if rests {
                Vec::new()
            } else if tries > 0 && is_accepting[components[node.index()]] {
                tries -= 1;
                self.cycle(system, acceptance, node, &components)?
            } else {
                continue;
            };
            let mut prefix: Vec<_> =
                std::iter::successors(self.graph[node], |&edge| self.graph[self.ends(edge).0])
                    .collect();
            prefix.reverse();
            let lasso = rewrite(Lasso { prefix, cycle }.map(|edge| self.graph[edge]));
            if best.as_ref().is_none_or(|best| lasso.len() < best.len()) {
                best = Some(lasso);
            }
            if rests {
                break;
            }
        }
        Ok(best)
    }

    /// An accepting closed walk, in a component that has one.
    fn cycle<A: Acceptance<S>>(
        &self,
        system: &mut S,
        acceptance: &A,
        start: NodeIndex,
        components: &[usize],
    ) -> Result<Vec<EdgeIndex>, Stop> {
        let (mut walk, mut summary, mut here) = (Vec::new(), A::Summary::default(), start);
        while acceptance.distance(&summary) > 0 || here != start {
            system.meter().poll()?;
            let distance = acceptance.distance(&summary);
            let leg = self.nearest(here, components, |edge| {
                if distance == 0 {
                    return Ok(self.ends(edge).1 == start);
                }
                let mut longer = summary.clone();
                self.add(system, acceptance, &mut longer, edge)?;
                Ok(acceptance.distance(&longer) < distance)
            })?;
            for edge in leg {
                self.add(system, acceptance, &mut summary, edge)?;
                here = self.ends(edge).1;
                walk.push(edge);
            }
        }
        Ok(walk)
    }

    /// A shortest path within the component that ends with a wanted edge. There must be one.
    fn nearest(
        &self,
        from: NodeIndex,
        components: &[usize],
        mut wanted: impl FnMut(EdgeIndex) -> Result<bool, Stop>,
    ) -> Result<Vec<EdgeIndex>, Stop> {
        let mut arrivals = hashbrown::HashMap::<NodeIndex, Option<EdgeIndex>>::from([(from, None)]);
        let mut queue = VecDeque::from([from]);
        while let Some(node) = queue.pop_front() {
            for edge in self
                .graph
                .edges(node)
                .filter(|edge| components[edge.target().index()] == components[from.index()])
            {
                if wanted(edge.id())? {
                    let mut path: Vec<_> = std::iter::successors(Some(edge.id()), |&edge| {
                        arrivals[&self.ends(edge).0]
                    })
                    .collect();
                    path.reverse();
                    return Ok(path);
                }
                if arrivals.try_insert(edge.target(), Some(edge.id())).is_ok() {
                    queue.push_back(edge.target());
                }
            }
        }
        unreachable!("an accepting component has an edge for all that a walk lacks")
    }

    fn add<A: Acceptance<S>>(
        &self,
        system: &mut S,
        acceptance: &A,
        summary: &mut A::Summary,
        edge: EdgeIndex,
    ) -> Result<(), Stop> {
        let source = self.states.get(self.ends(edge).0.index() as u32);
        system.cache(source)?;
        acceptance.add(system, summary, source, self.graph[edge]);
        Ok(())
    }

    fn ends(&self, edge: EdgeIndex) -> (NodeIndex, NodeIndex) {
        let edge = &self.graph.raw_edges()[edge.index()];
        (edge.source(), edge.target())
    }
}
