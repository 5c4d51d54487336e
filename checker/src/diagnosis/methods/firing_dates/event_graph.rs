//! The plant as an event graph, in which each *node* executes a step once in each round.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cover::{self, Cover};
use super::roles::Roles;
use super::step::{Branch, Step};
use crate::PlaceId;
use crate::budget::Meter;
use crate::classes::concrete::Ticks;
use crate::effort::{MOST_NODES, MOST_REPETITIONS};
use crate::portfolio::GaveUp;

pub(super) struct EventGraph {
    pub(super) steps: Vec<Step>,
    /// Each comes after those that it waits for in the same round.
    pub(super) nodes: Vec<Node>,
    /// For each node, the nodes that wait for it.
    fed: Vec<Vec<Feed>>,
    /// Of all branches of all nodes.
    pub(super) moves: usize,
    /// Whether the steps describe every arc of theirs.
    pub(super) is_complete: bool,
    /// Whether all faults are in one step.
    pub(super) has_one_site: bool,
    /// See [`Cover`].
    pub(super) holds_for: Ticks,
}

pub(super) struct Node {
    pub(super) step: usize,
    /// For each input of the step, what gives the last token that it needs, if that is known.
    pub(super) feeds: Vec<Option<Feed>>,
    /// The execution of the same step before this one.
    pub(super) previous: Feed,
}

/// A node, so many rounds earlier.
#[derive(Clone, Copy)]
pub(super) struct Feed {
    pub(super) node: usize,
    pub(super) rounds: i64,
}

/// For each node, the fewest rounds on a path, if there is one.
pub(super) type Distances = Vec<Option<i64>>;

impl Node {
    /// All that is known to complete before it does.
    pub(super) fn waits(&self) -> impl Iterator<Item = Feed> {
        self.feeds.iter().flatten().copied().chain([self.previous])
    }
}

impl EventGraph {
    /// A choice that two tokens might be in at once is taken apart again.
    pub(super) fn of(roles: &Roles<'_>, meter: &Meter) -> Result<Self, GaveUp> {
        const NO_STEP: GaveUp = GaveUp::Because("a fault is not a branch of a step with one token");
        let size = roles.system.transitions.len();
        if size > MOST_NODES {
            return Err(GaveUp::Because("the net has too many transitions"));
        }
        let mut choices = cover::choices(roles, meter)?;
        loop {
            meter.charge(1000 * size + 5000 * choices.len())?;
            let graph = Self::expanding(Cover::of(&choices, roles).ok_or(NO_STEP)?, roles)?;
            let mut crowded: Vec<PlaceId> = Vec::new();
            for node in (0..graph.nodes.len()).filter(|&node| graph.step(node).has_choice) {
                meter.charge(30 * graph.nodes.len())?;
                crowded
                    .extend((!graph.is_entered_alone(node)).then(|| graph.step(node).inputs[0].0));
            }
            if crowded.is_empty() {
                let is_all_cut = graph.sites().next().is_none() && graph.holds_for < Ticks::MAX;
                return if is_all_cut { Err(NO_STEP) } else { Ok(graph) };
            }
            choices.retain(|(place, _)| !crowded.contains(place));
        }
    }

    pub(super) fn step(&self, node: usize) -> &Step {
        &self.steps[self.nodes[node].step]
    }

    /// Whether the node is the only one of its step.
    pub(super) fn is_whole_step(&self, node: usize) -> bool {
        self.nodes[node].previous.node == node
    }

    /// The nodes in which a fault can fire.
    pub(super) fn sites(&self) -> impl Iterator<Item = usize> {
        (0..self.nodes.len()).filter(|&node| self.step(node).can_fail())
    }

    /// The most rounds that it takes a fault to hold up another node, or another node to hold up a fault.
    pub(super) fn reach(&self) -> i64 {
        let around =
            |site| self.distances_from(site).into_iter().chain(self.distances_to_choice(site));
        self.sites().flat_map(around).flatten().max().unwrap_or(0)
    }

    /// Round `k` of this node completes before round `k + distance` of each other does.
    pub(super) fn distances_from(&self, node: usize) -> Distances {
        self.distances(Feed { node, rounds: 0 }, |node| self.fed[node].iter().copied())
    }

    /// Round `k - distance` of each node completes before the token of round `k` comes to this choice.
    pub(super) fn distances_to_choice(&self, node: usize) -> Distances {
        match self.nodes[node].feeds[0] {
            Some(feed) => self.distances(feed, |node| self.nodes[node].waits()),
            None => vec![None; self.nodes.len()],
        }
    }

    /// Whether the token comes to a choice only once the execution before has completed.
    fn is_entered_alone(&self, node: usize) -> bool {
        let previous = self.nodes[node].previous;
        self.distances_to_choice(node)[previous.node]
            .is_some_and(|rounds| rounds <= previous.rounds)
    }

    fn distances<I: Iterator<Item = Feed>>(
        &self,
        first: Feed,
        next: impl Fn(usize) -> I,
    ) -> Distances {
        let mut distances = vec![None; self.nodes.len()];
        let mut heap = BinaryHeap::from([Reverse((first.rounds, first.node))]);
        while let Some(Reverse((rounds, node))) = heap.pop() {
            if distances[node].is_none() {
                distances[node] = Some(rounds);
                heap.extend(next(node).map(|feed| Reverse((rounds + feed.rounds, feed.node))));
            }
        }
        distances
    }

    /// Gives each step one node for each of its executions in a round.
    fn expanding(cover: Cover, roles: &Roles<'_>) -> Result<Self, GaveUp> {
        let counts = (cover.repetitions(MOST_REPETITIONS))
            .filter(|counts| counts.iter().sum::<u64>() <= MOST_NODES as u64)
            .ok_or(GaveUp::Because("the weights allow no short round"))?;
        let mut firsts = vec![0];
        counts.iter().for_each(|&count| firsts.push(firsts[firsts.len() - 1] + count as usize));
        // Executions are numbered from 0, which is the first of the round in hand.
        let execution = |step: usize, number: i64| {
            let count = counts[step] as i64;
            let node = firsts[step] + number.rem_euclid(count) as usize;
            Feed { node, rounds: -number.div_euclid(count) }
        };
        let mut nodes = Vec::new();
        for (index, step) in cover.steps.iter().enumerate() {
            for number in 0..counts[index] as i64 {
                let inputs = step.inputs.iter().zip(&cover.suppliers[index]);
                let feeds = inputs.map(|(&(place, taken), &supplier)| {
                    let (giver, given) = supplier?;
                    let lack =
                        (number + 1) * i64::from(taken) - i64::from(roles.system[place].tokens);
                    Some(execution(giver, (lack - 1).div_euclid(given.into())))
                });
                let previous = execution(index, number - 1);
                nodes.push(Node { step: index, feeds: feeds.collect(), previous });
            }
        }
        let nodes =
            sorted(nodes).ok_or(GaveUp::Because("some steps wait for each other for ever"))?;
        let Cover { steps, holds_for, .. } = cover;
        let has_one_site = steps.iter().filter(|step| step.can_fail()).count() == 1;
        let transitions = || steps.iter().flat_map(|s| &s.branches).flat_map(Branch::transitions);
        let is_complete = nodes.iter().all(|node| node.feeds.iter().all(Option::is_some))
            && transitions().all(|t| !roles.has_side_condition(t) && roles.set(t).is_some());
        let branches = nodes.iter().flat_map(|node| &steps[node.step].branches);
        let moves = branches.map(|branch| branch.moves.len()).sum();
        Ok(Self { steps, fed: fed(&nodes), nodes, moves, is_complete, has_one_site, holds_for })
    }
}

fn fed(nodes: &[Node]) -> Vec<Vec<Feed>> {
    let mut fed = vec![Vec::new(); nodes.len()];
    for (node, waiting) in nodes.iter().enumerate() {
        waiting.waits().for_each(|feed| fed[feed.node].push(Feed { node, ..feed }));
    }
    fed
}

/// In an order in which a round can execute, if there is one.
fn sorted(nodes: Vec<Node>) -> Option<Vec<Node>> {
    let fed = fed(&nodes);
    let awaited = |node: &Node| node.waits().filter(|feed| feed.rounds == 0).count();
    let mut awaited: Vec<usize> = nodes.iter().map(awaited).collect();
    let mut ready: Vec<usize> = (0..nodes.len()).filter(|&node| awaited[node] == 0).collect();
    let (mut positions, mut count) = (vec![0; nodes.len()], 0);
    while let Some(node) = ready.pop() {
        (positions[node], count) = (count, count + 1);
        for next in fed[node].iter().filter(|next| next.rounds == 0) {
            awaited[next.node] -= 1;
            ready.extend((awaited[next.node] == 0).then_some(next.node));
        }
    }
    let mut placed: Vec<(usize, Node)> = positions.iter().copied().zip(nodes).collect();
    placed.sort_by_key(|&(position, _)| position);
    let renumbered = |(_, mut node): (usize, Node)| {
        let feeds = node.feeds.iter_mut().flatten().chain([&mut node.previous]);
        feeds.for_each(|feed| feed.node = positions[feed.node]);
        node
    };
    (count == positions.len()).then(|| placed.into_iter().map(renumbered).collect())
}
