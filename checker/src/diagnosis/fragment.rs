//! A small part of the pair's graph, with its edges, in which to find a short lasso.

use std::collections::VecDeque;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};
use petgraph::visit::EdgeRef;

use super::goal::{Goal, Lasso, PairLap};
use super::pair::Pair;
use super::shorten::tidy;
use crate::engine::meter::Share;
use crate::engine::moves::Move;
use crate::engine::space::{Space, Successors};
use crate::engine::store::Store;
use crate::{SetId, Stop};

/// The edges that choosing among cycles may visit, roughly.
const CHOICE_EFFORT: usize = 400_000;
/// What a node or an edge costs, with the tables of [`Fragment::lasso`].
const BYTES_PER_ITEM: usize = 48;

/// Node `i` is class `i`. They are numbered breadth first.
pub(super) struct Fragment {
    classes: Store,
    /// A node's weight is the edge that first reached it.
    graph: DiGraph<Option<EdgeIndex>, Move>,
    _share: Share,
}

impl Fragment {
    /// Takes every class until the successors computed weigh `free_weight` bytes, and from then on
    /// only those that are `wanted`.
    pub(super) fn explore(
        space: &mut Space,
        start: &[u8],
        free_weight: usize,
        wanted: impl Fn(&[u8]) -> bool,
    ) -> Result<Self, Stop> {
        let (mut classes, mut graph) = (Store::new(&space.meter), DiGraph::new());
        let (mut out, mut share) = (Successors::new(&space.meter), space.meter.share());
        classes.intern(start)?;
        graph.add_node(None);
        let (mut source, mut weight) = (0, 0);
        while source < classes.len() {
            // The last free classes are still expanded, as their edges may close a cycle.
            out.clear();
            if weight < 3 * free_weight || wanted(classes.get(source)) {
                space.successors(classes.get(source), &mut out)?;
                weight += out.classes.weight();
            }
            for (step, class) in out.iter() {
                let has_room =
                    weight < free_weight && u64::from(classes.len()) < space.meter.max_classes();
                let (target, is_new) = match classes.find(class) {
                    Some(known) => (known, false),
                    None if has_room || wanted(class) => classes.intern(class)?,
                    None => continue,
                };
                if is_new {
                    graph.add_node(Some(EdgeIndex::new(graph.edge_count())));
                }
                graph.add_edge(source.into(), target.into(), step);
            }
            share.cover((graph.node_count() + graph.edge_count()) * BYTES_PER_ITEM)?;
            source += 1;
        }
        Ok(Self { classes, graph, _share: share })
    }

    pub(super) fn len(&self) -> u32 {
        self.classes.len()
    }

    /// A short lasso from the start that meets the goal, if the fragment has one. `before` is the
    /// way to the start.
    pub(super) fn lasso(
        &self,
        pair: &Pair<'_>,
        space: &mut Space,
        goal: Goal,
        before: &[SetId],
    ) -> Result<Option<Lasso>, Stop> {
        let mut components = vec![usize::MAX; self.graph.node_count()];
        let mut is_accepting = Vec::new();
        for (component, nodes) in kosaraju_scc(&self.graph).into_iter().enumerate() {
            nodes.iter().for_each(|node| components[node.index()] = component);
            let mut lap = PairLap::default();
            for edge in nodes.iter().flat_map(|&node| self.graph.edges(node)) {
                if components[edge.target().index()] == component {
                    self.add_to_lap(pair, space, &mut lap, edge.id())?;
                }
            }
            is_accepting.push(goal.distance(&lap) == 0);
        }

        let mut best: Option<Lasso> = None;
        let mut tries = (CHOICE_EFFORT / (self.graph.edge_count() + 1)).clamp(1, 100);
        for node in self.graph.node_indices() {
            let traits = space.prepare(self.classes.get(node.index() as u32))?.traits;
            let rests = goal.accepts_rest(pair, traits);
            let cycle = if rests {
                Vec::new()
            } else if tries > 0 && traits.is_latched && is_accepting[components[node.index()]] {
                tries -= 1;
                self.cycle(pair, space, goal, node, &components)?
            } else {
                continue;
            };
            let mut way: Vec<_> =
                std::iter::successors(self.graph[node], |&edge| self.graph[self.ends(edge).0])
                    .collect();
            way.reverse();
            let sets = |edges: Vec<EdgeIndex>| edges.into_iter().map(|edge| self.graph[edge].set);
            let lasso = tidy(
                pair,
                Lasso {
                    prefix: before.iter().copied().chain(sets(way)).collect(),
                    cycle: sets(cycle).collect(),
                },
            );
            if best.as_ref().is_none_or(|best| lasso.len() < best.len()) {
                best = Some(lasso);
            }
            if rests {
                break;
            }
        }
        Ok(best)
    }

    /// A closed walk in an accepting component: to the nearest edge that helps, and so on, then back.
    fn cycle(
        &self,
        pair: &Pair<'_>,
        space: &mut Space,
        goal: Goal,
        start: NodeIndex,
        components: &[usize],
    ) -> Result<Vec<EdgeIndex>, Stop> {
        let (mut walk, mut lap, mut here) = (Vec::new(), PairLap::default(), start);
        while goal.distance(&lap) > 0 || here != start {
            space.meter.poll()?;
            let distance = goal.distance(&lap);
            let leg = self.nearest(here, components, |edge| {
                if distance == 0 {
                    return Ok(self.ends(edge).1 == start);
                }
                let mut longer = lap.clone();
                self.add_to_lap(pair, space, &mut longer, edge)?;
                Ok(goal.distance(&longer) < distance)
            })?;
            for edge in leg {
                self.add_to_lap(pair, space, &mut lap, edge)?;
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

    fn add_to_lap(
        &self,
        pair: &Pair<'_>,
        space: &mut Space,
        lap: &mut PairLap,
        edge: EdgeIndex,
    ) -> Result<(), Stop> {
        let source = self.classes.get(self.ends(edge).0.index() as u32);
        space.prepare(source)?;
        lap.add(pair, space, space.facts(source), self.graph[edge]);
        Ok(())
    }

    fn ends(&self, edge: EdgeIndex) -> (NodeIndex, NodeIndex) {
        let edge = &self.graph.raw_edges()[edge.index()];
        (edge.source(), edge.target())
    }
}
