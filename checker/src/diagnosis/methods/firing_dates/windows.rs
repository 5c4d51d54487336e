//! The three questions that are put to a window of rounds.

use super::constraints::UNIT;
use super::event_graph::EventGraph;
use super::labels::{self, Labels};
use super::roles::Roles;
use super::schedule::Schedule;
use super::search::Search;
use super::transits::{self, Transit};
use super::unfolding::{FAULTY, HEALTHY, Unfolding, Window};
use crate::Stop;
use crate::budget::{Meter, Share};
use crate::classes::concrete::Ticks;
use crate::effort::{MOST_EXECUTIONS, ROUNDS_TO_REJOIN};
use crate::portfolio::GaveUp;

/// About the memory that one move takes in both copies, with its constraints and their solver.
const MOVE_BYTES: usize = 600;

pub(super) struct Windows<'a> {
    graph: &'a EventGraph,
    of_every_pair: Vec<Labels>,
    of_some_pairs: Vec<Labels>,
    /// The most dates that a window has had.
    pub(super) largest: usize,
    meter: &'a Meter,
    share: Share,
}

/// The first fault is in this round of this node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Onset {
    pub(super) site: usize,
    pub(super) round: i64,
}

impl<'a> Windows<'a> {
    pub(super) fn new(
        graph: &'a EventGraph,
        roles: &Roles<'_>,
        meter: &'a Meter,
    ) -> Result<Self, Stop> {
        let of_every_pair = labels::of_every_pair(graph, roles, meter)?;
        let of_some_pairs = labels::of_some_pairs(graph, roles, &of_every_pair);
        Ok(Self { graph, of_every_pair, of_some_pairs, largest: 0, meter, share: meter.share() })
    }

    /// What is known of the past of a window of this width.
    pub(super) fn past(&self, width: i64) -> Result<Vec<Transit>, Stop> {
        let is_observed =
            |node: usize| self.of_every_pair[self.graph.nodes[node].step].completion.is_some();
        transits::of(self.graph, is_observed, width - 1, self.meter)
    }

    /// A number of units, no less than `floor`, that no pair with this onset outlasts. With a past, it
    /// holds for the later rounds of the site too.
    pub(super) fn bound(
        &mut self,
        Onset { site, round }: Onset,
        past: Option<&[Transit]>,
        width: i64,
        floor: i64,
    ) -> Result<i64, GaveUp> {
        let rounds = round + width;
        self.reserve(rounds)?;
        let (apart, labels) = (1..=rounds, &self.of_every_pair);
        let window = Window { site, round, rounds, apart, past, is_closed: false, labels };
        let constraints = Unfolding::new(self.graph, &window, self.meter)?.constraints;
        self.largest = self.largest.max(within_grid(constraints.variables)?);
        Ok(Search::new(&constraints, self.meter).longest(floor)?.0)
    }

    /// The longest pair that is found with this onset, if it outlasts `floor`.
    pub(super) fn longest_pair(
        &mut self,
        Onset { site, round }: Onset,
        width: i64,
        floor: i64,
    ) -> Result<Option<Schedule>, GaveUp> {
        let rounds = round + 2 * width;
        self.reserve(rounds)?;
        let (apart, labels) = (round - 2 * width..=rounds, &self.of_some_pairs);
        let window = Window { site, round, rounds, apart, past: None, is_closed: true, labels };
        let Unfolding { constraints, firings, .. } =
            Unfolding::new(self.graph, &window, self.meter)?;
        self.largest = self.largest.max(within_grid(constraints.variables)?);
        let (_, solution) = Search::new(&constraints, self.meter).longest(floor)?;
        Ok(solution.map(|solution| Schedule::of(&firings, &solution)))
    }

    /// A pair whose copies end in the same state: they have done the same for some rounds, and nothing
    /// that is enabled dates from before those.
    pub(super) fn rejoining_pair(
        &mut self,
        Onset { site, round }: Onset,
        width: i64,
    ) -> Result<Option<Schedule>, GaveUp> {
        let waits = self.graph.nodes.iter().flat_map(|node| node.waits());
        let memory = waits.map(|feed| feed.rounds).max().unwrap_or(0).min(ROUNDS_TO_REJOIN);
        let last = round + width + memory;
        let rounds = last + 2 * width;
        self.reserve(rounds)?;
        let (apart, labels) = (round - width..=round + width, &self.of_some_pairs);
        let window = Window { site, round, rounds, apart, past: None, is_closed: true, labels };
        let mut unfolding = Unfolding::new(self.graph, &window, self.meter)?;
        let rejoined = unfolding.constraints.variables(1);
        for (node, copy) in (0..self.graph.nodes.len()).flat_map(|n| [(n, FAULTY), (n, HEALTHY)]) {
            if let Some(completion) = unfolding.completion(node, last, copy) {
                unfolding.constraints.follows(rejoined, completion, 0);
            }
        }
        self.largest = self.largest.max(within_grid(unfolding.constraints.variables)?);
        let solution = Search::new(&unfolding.constraints, self.meter).any(rejoined, -UNIT)?;
        Ok(solution.map(|solution| Schedule::of(&unfolding.firings, &solution)))
    }

    pub(super) fn can_hold(&self, rounds: i64) -> bool {
        rounds as usize * self.graph.nodes.len() <= MOST_EXECUTIONS
    }

    fn reserve(&mut self, rounds: i64) -> Result<(), GaveUp> {
        if !self.can_hold(rounds) {
            return Err(TOO_WIDE);
        }
        Ok(self.share.reserve(MOVE_BYTES * rounds as usize * self.graph.moves)?)
    }
}

const TOO_WIDE: GaveUp = GaveUp::Because("no window that it can hold decides");

/// With more variables, strict bounds could add up to a whole unit.
fn within_grid(variables: usize) -> Result<usize, GaveUp> {
    if (variables as Ticks) < UNIT { Ok(variables) } else { Err(TOO_WIDE) }
}
