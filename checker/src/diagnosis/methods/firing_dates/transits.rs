//! Bounds that hold in every round of a run without a fault, and so at the start of any window.
//!
//! A window knows nothing of its past, so a buffer without a bound could hold any backlog there. But if
//! each step keeps up with some *entry*, then round `k + ahead` of a node completes at most its *transit*
//! after round `k` of the entry. This follows by induction on `k`: an age starts when the last thing that
//! it waits for has completed, and entries are at least a *gap* apart. The transits are the least numbers
//! for which the induction goes through, found by Bellman and Ford's method.

use super::constraints::UNIT;
use super::event_graph::{EventGraph, Feed};
use super::step;
use crate::Stop;
use crate::budget::Meter;
use crate::effort::PASSES_FOR_TRANSITS;

/// Longer times are of no use, and might overflow.
const LONGEST: i64 = 1 << 38;

pub(super) struct Transit {
    pub(super) entry: usize,
    pub(super) node: usize,
    pub(super) ahead: i64,
    /// In units, as are all times here. Open bounds count as closed.
    pub(super) time: i64,
}

struct Durations<'a> {
    graph: &'a EventGraph,
    /// For each node, the least time from its token to its completion.
    least: Vec<i64>,
    /// For each node, the most time from the last thing that it waits for.
    most: Vec<Option<i64>>,
    /// For each of the first rounds, the latest date of each node.
    latest: Vec<Vec<Option<i64>>>,
}

/// With no node more than `most_ahead` rounds ahead. The entries are the nodes that are observed, since
/// both copies agree on those, and one of the slowest, since it sets the pace.
pub(super) fn of(
    graph: &EventGraph,
    is_observed: impl Fn(usize) -> bool,
    most_ahead: i64,
    meter: &Meter,
) -> Result<Vec<Transit>, Stop> {
    let (durations, nodes) = (Durations::of(graph, most_ahead), 0..graph.nodes.len());
    let mut slowest = (0, 0);
    for node in nodes.clone() {
        meter.charge(20 * (nodes.len() + most_ahead as usize))?;
        slowest = slowest.max((durations.first_and_gap(node).1, node));
    }
    let entries = nodes.filter(|&node| is_observed(node) || node == slowest.1);
    let mut all = Vec::new();
    for entry in entries {
        meter.charge(graph.nodes.len() * (100 + 10 * most_ahead as usize))?;
        let distances = graph.distances_from(entry).into_iter();
        let ahead: Vec<i64> = distances.map(|d| d.unwrap_or(most_ahead).min(most_ahead)).collect();
        let times = durations.transits(entry, &ahead, meter)?.into_iter().enumerate();
        let transit = |node: usize, time| Transit { entry, node, ahead: ahead[node], time };
        all.extend(times.filter_map(|(node, time)| Some(transit(node, time?))));
    }
    Ok(all)
}

impl<'a> Durations<'a> {
    fn of(graph: &'a EventGraph, rounds: i64) -> Self {
        let nodes = 0..graph.nodes.len();
        let most = |node: usize| {
            let is_known = graph.nodes[node].feeds.iter().all(Option::is_some);
            let ticks = step::most(graph.step(node).healthy()).filter(|_| is_known)?;
            Some((ticks + UNIT - 1) / UNIT)
        };
        let least =
            nodes.clone().map(|node| step::least(graph.step(node).healthy()) / UNIT).collect();
        let mut durations =
            Self { graph, least, most: nodes.clone().map(most).collect(), latest: Vec::new() };
        for round in 1..=rounds {
            durations.latest.push(Vec::new());
            for node in nodes.clone() {
                let mut waits = graph.nodes[node].waits();
                let start = waits.try_fold(0, |start: i64, feed| {
                    Some(start.max(durations.latest(feed.node, round - feed.rounds)?))
                });
                let date = start.zip(durations.most[node]).map(|(start, most)| start + most);
                durations.latest[round as usize - 1].push(date.filter(|&date| date < LONGEST));
            }
        }
        durations
    }

    /// Rounds before the first stand for the start of the run.
    fn latest(&self, node: usize, round: i64) -> Option<i64> {
        if round < 1 { Some(0) } else { self.latest[round as usize - 1][node] }
    }

    /// What completes at least the node's least time before it does.
    fn leads(&self, node: usize) -> impl Iterator<Item = Feed> {
        let count = if self.graph.step(node).has_choice { 1 } else { usize::MAX };
        let node = &self.graph.nodes[node];
        node.feeds.iter().take(count).flatten().copied().chain([node.previous])
    }

    /// The earliest date of the entry's first round, and the least time between two of its rounds.
    fn first_and_gap(&self, entry: usize) -> (i64, i64) {
        let mut earliest = Vec::new();
        for node in 0..=entry {
            let leads = self.leads(node).filter(|feed| feed.rounds == 0);
            let start = leads.map(|feed| earliest[feed.node]).max().unwrap_or(0);
            earliest.push(start + self.least[node]);
        }
        // The least time from the entry to each node, in its own round and in the next.
        let mut since = [(); 2].map(|()| vec![None; self.least.len()]);
        since[0][entry] = Some(0);
        for (round, nodes) in [(0, entry + 1..self.least.len()), (1, 0..entry + 1)] {
            for node in nodes {
                let leads = self.leads(node).filter(|feed| feed.rounds <= round as i64);
                let start = leads.filter_map(|f| since[round - f.rounds as usize][f.node]).max();
                since[round][node] = start.map(|start: i64| start + self.least[node]);
            }
        }
        (earliest[entry], since[1][entry].unwrap_or(0))
    }

    fn transits(
        &self,
        entry: usize,
        ahead: &[i64],
        meter: &Meter,
    ) -> Result<Vec<Option<i64>>, Stop> {
        let (first, gap) = self.first_and_gap(entry);
        // How many entries earlier is the one that a feed is timed from.
        let lag = |node: usize, feed: Feed| feed.rounds + ahead[feed.node] - ahead[node];
        // A feed that is timed from no entry is timed from the start.
        let base = |node: usize| {
            let mut start = -first;
            for feed in self.graph.nodes[node].waits() {
                for round in 1..=ahead[feed.node] {
                    let entries = round + feed.rounds - ahead[node];
                    if entries >= 1 {
                        let date = first.saturating_add((entries - 1).saturating_mul(gap));
                        start = start.max(self.latest(feed.node, round)? - date);
                    }
                }
            }
            Some((start + self.most[node]?).max(0))
        };
        let mut transits: Vec<Option<i64>> = (0..ahead.len()).map(base).collect();
        transits[entry] = Some(0);
        for pass in 0.. {
            meter.charge(15 * ahead.len())?;
            let mut has_changed = false;
            for node in (0..ahead.len()).filter(|&node| node != entry) {
                let Some((known, most)) = transits[node].zip(self.most[node]) else { continue };
                let transit = self.graph.nodes[node].waits().try_fold(known, |transit, feed| {
                    let start = transits[feed.node]? - gap.saturating_mul(lag(node, feed));
                    Some(transit.max(start + most))
                });
                if transit != Some(known) {
                    // What still grows after so many passes is likely to fall behind for ever.
                    transits[node] = transit.filter(|&t| pass < PASSES_FOR_TRANSITS && t < LONGEST);
                    has_changed = true;
                }
            }
            if !has_changed {
                break;
            }
        }
        Ok(transits)
    }
}
