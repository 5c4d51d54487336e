//! Writes the constraints on the dates of both copies, for some rounds around the first fault.

use std::ops::RangeInclusive;

use smallvec::SmallVec;

use super::constraints::{Alternative, Constraints, FAULT, HORIZON, START, UNIT, Variable};
use super::event_graph::{Distances, EventGraph, Feed};
use super::labels::Labels;
use super::step::{self, Age, Branch, Move};
use super::transits::Transit;
use crate::budget::Meter;
use crate::{Stop, TransitionId};

/// The work of writing the constraints of one move in both copies.
const MOVE_WORK: usize = 300;

pub(super) const FAULTY: usize = 0;
pub(super) const HEALTHY: usize = 1;

/// Which pairs are described.
pub(super) struct Window<'a> {
    /// The node and the round of the first fault. Rounds are numbered from 1.
    pub(super) site: usize,
    pub(super) round: i64,
    pub(super) rounds: i64,
    /// In all other rounds, both copies do the same at the same dates.
    pub(super) apart: RangeInclusive<i64>,
    /// If given, any number of rounds without a fault come first, of which only this is known.
    pub(super) past: Option<&'a [Transit]>,
    /// Whether the horizon comes before any later round must start. Otherwise those are left out.
    pub(super) is_closed: bool,
    /// For each step.
    pub(super) labels: &'a [Labels],
}

/// A firing that happens if its alternative is on and its date is before the horizon.
#[derive(Clone, Copy)]
pub(super) struct Firing {
    pub(super) alternative: Alternative,
    pub(super) date: Variable,
    /// It is greater than that of each execution that it waits for.
    pub(super) execution: usize,
    pub(super) copy: usize,
    pub(super) transition: TransitionId,
}

pub(super) struct Unfolding<'a> {
    graph: &'a EventGraph,
    window: &'a Window<'a>,
    pub(super) constraints: Constraints,
    /// Noted only in a window that is closed.
    pub(super) firings: Vec<Firing>,
    /// For each node of each round, in each copy.
    executions: Vec<[Dates; 2]>,
    to_site: Distances,
}

#[derive(Clone, Copy, PartialEq)]
struct Dates {
    completion: Variable,
    /// The others follow it.
    first_slot: Variable,
}

/// One execution in one copy, or in both if they do the same.
#[derive(Clone, Copy)]
struct Execution<'c> {
    node: usize,
    round: i64,
    copies: &'c [usize],
}

type Variables = SmallVec<[Variable; 6]>;

impl<'a> Unfolding<'a> {
    pub(super) fn new(
        graph: &'a EventGraph,
        window: &'a Window<'a>,
        meter: &Meter,
    ) -> Result<Self, Stop> {
        let mut unfolding = Self {
            graph,
            window,
            constraints: Constraints::new(),
            firings: Vec::new(),
            executions: Vec::new(),
            to_site: graph.distances_to_choice(window.site),
        };
        let all = || (1..=window.rounds).flat_map(|r| (0..graph.nodes.len()).map(move |n| (n, r)));
        for (node, round) in all() {
            if node == 0 {
                meter.charge(MOVE_WORK * graph.moves)?;
            }
            unfolding.add_dates(node, round);
            let groups: &[&[usize]] = match window.apart.contains(&round) {
                true => &[&[FAULTY], &[HEALTHY]],
                false => &[&[FAULTY, HEALTHY]],
            };
            groups.iter().for_each(|copies| unfolding.execute(Execution { node, round, copies }));
        }
        for (node, round) in all().filter(|(_, round)| window.apart.contains(round)) {
            [FAULTY, HEALTHY]
                .into_iter()
                .for_each(|copy| unfolding.match_labels(node, round, copy));
        }
        if window.is_closed {
            (0..graph.nodes.len()).for_each(|node| unfolding.close(node));
        }
        window.past.into_iter().flatten().for_each(|transit| unfolding.add_transit(transit));
        Ok(unfolding)
    }

    /// `None` if it is in the past of the window.
    pub(super) fn completion(&self, node: usize, round: i64, copy: usize) -> Option<Variable> {
        match round {
            ..1 => self.window.past.is_none().then_some(START),
            _ if round > self.window.rounds => Some(HORIZON),
            _ => Some(self.dates(node, round, copy).completion),
        }
    }

    fn dates(&self, node: usize, round: i64, copy: usize) -> Dates {
        self.executions[(round - 1) as usize * self.graph.nodes.len() + node][copy]
    }

    fn labels(&self, node: usize) -> &'a Labels {
        &self.window.labels[self.graph.nodes[node].step]
    }

    fn add_dates(&mut self, node: usize, round: i64) {
        let (labels, constraints) = (self.labels(node), &mut self.constraints);
        let mut dates = |slots: Option<Variable>| {
            let first_slot = slots.unwrap_or_else(|| constraints.variables(labels.slots.len()));
            let shown = labels.completion.map(|slot| first_slot + slot as Variable);
            Dates { completion: shown.unwrap_or_else(|| constraints.variables(1)), first_slot }
        };
        let faulty = dates(None);
        self.executions.push(match self.window.apart.contains(&round) {
            true => [faulty, dates((labels.drift == 0).then_some(faulty.first_slot))],
            false => [faulty; 2],
        });
    }

    fn execute(&mut self, execution: Execution<'_>) {
        let Execution { node, round, copies } = execution;
        let is_first_fault = self.is_first_fault(execution);
        let is_before = self.to_site[node].is_some_and(|d| round + d <= self.window.round);
        let may_fail = copies == [FAULTY] && !is_before;
        let branches = self.graph.step(node).branches.iter().enumerate();
        let branches = branches.filter(|(_, branch)| match branch.fault {
            Some(_) => may_fail,
            None => !is_first_fault,
        });
        if branches.clone().nth(1).is_none() {
            return branches.for_each(|(index, _)| self.follow(execution, index));
        }
        copies.iter().for_each(|&c| self.hull(execution, c, branches.clone().map(|(_, b)| b)));
        let token = self.fed(self.graph.nodes[node].feeds[0], round, copies[0]);
        self.constraints.begin_choice(token.unwrap_or(HORIZON));
        for (index, _) in branches {
            self.constraints.begin_alternative();
            self.follow(execution, index);
        }
        self.constraints.end_choice();
    }

    fn is_first_fault(&self, Execution { node, round, copies }: Execution<'_>) -> bool {
        (node, round) == (self.window.site, self.window.round) && copies == [FAULTY]
    }

    /// What holds whichever of the branches is taken.
    fn hull(
        &mut self,
        execution: Execution<'_>,
        copy: usize,
        branches: impl Iterator<Item = &'a Branch> + Clone,
    ) {
        let Execution { node, round, .. } = execution;
        let Dates { completion, .. } = self.dates(node, round, copy);
        let feeds = self.graph.nodes[node].feeds.iter();
        let feeds: SmallVec<[_; 6]> = feeds.map(|&feed| self.fed(feed, round, copy)).collect();
        let previous = self.fed(Some(self.graph.nodes[node].previous), round, copy);
        let least = step::least(branches.clone());
        for (index, feed) in feeds.iter().enumerate() {
            let gap = if index == 0 { least } else { 0 };
            feed.iter().for_each(|&feed| self.constraints.follows(completion, feed, gap));
        }
        if let Some(token) = feeds[0].filter(|_| self.is_first_fault(execution)) {
            self.constraints.follows(FAULT, token, 0);
        }
        let waits: Option<Variables> = feeds.into_iter().chain([previous]).collect();
        if let Some((waits, most)) = waits.zip(step::most(branches)) {
            self.constraints.at_most(completion, &waits, most);
        }
    }

    /// The execution takes this branch, as far as it gets before the horizon.
    fn follow(&mut self, execution: Execution<'_>, index: usize) {
        let Execution { node, round, copies } = execution;
        let (branch, labels) = (&self.graph.step(node).branches[index], self.labels(node));
        let Dates { completion, first_slot } = self.dates(node, round, copies[0]);
        let mut before = None;
        for (position, (one, slot)) in branch.moves.iter().zip(&labels.filled[index]).enumerate() {
            let date = match slot {
                _ if one.firing.is_none() => HORIZON,
                Some(slot) => first_slot + *slot as Variable,
                None if branch.completes && position + 1 == branch.moves.len() => completion,
                None => self.constraints.variables(1),
            };
            if branch.fault == Some(position) {
                self.constraints.at_most(FAULT, &[date], 0);
                if self.is_first_fault(execution) {
                    self.constraints.at_most(date, &[FAULT], 0);
                }
            }
            self.make(execution, one, before, date);
            before = Some(date);
        }
        match before.filter(|_| branch.completes) {
            Some(last) => self.constraints.equal(last, completion),
            None => self.constraints.never(completion),
        }
        for slot in (0..labels.slots.len()).filter(|&s| !labels.filled[index].contains(&Some(s))) {
            self.constraints.never(first_slot + slot as Variable);
        }
    }

    /// A move is made at `date`. The one `before` it on its branch has the same date in all the copies.
    fn make(&mut self, at: Execution<'_>, one: &Move, before: Option<Variable>, date: Variable) {
        let node = &self.graph.nodes[at.node];
        let waits = |this: &Self, age: &Age, copy| -> SmallVec<[Option<Variable>; 6]> {
            let before = before.or_else(|| this.fed(Some(node.previous), at.round, copy));
            let inputs =
                age.inputs.iter().map(|&input| this.fed(node.feeds[input], at.round, copy));
            inputs.chain([before]).collect()
        };
        let is_alike = |feed: Feed| !self.window.apart.contains(&(at.round - feed.rounds));
        let unlike = if node.waits().all(is_alike) { &at.copies[..1] } else { at.copies };
        for &copy in unlike {
            for age in &one.deadlines {
                if let Some(waits) =
                    waits(self, age, copy).into_iter().collect::<Option<Variables>>()
                {
                    self.constraints.at_most(date, &waits, age.ticks);
                }
            }
            if let Some((_, age)) = &one.firing {
                for wait in waits(self, age, copy).into_iter().flatten() {
                    self.constraints.follows(date, wait, age.ticks);
                }
            }
        }
        if let Some(&(transition, _)) = one.firing.as_ref().filter(|_| self.window.is_closed) {
            let (alternative, execution) = (self.constraints.current, self.executions.len());
            let firing = |&copy| Firing { alternative, date, execution, copy, transition };
            self.firings.extend(at.copies.iter().map(firing));
        }
    }

    fn fed(&self, feed: Option<Feed>, round: i64, copy: usize) -> Option<Variable> {
        self.completion(feed?.node, round - feed?.rounds, copy)
    }

    /// Where labels drift, each that a copy shows has the date of one that the other shows.
    fn match_labels(&mut self, node: usize, round: i64, copy: usize) {
        let (labels, window) = (self.labels(node), self.window);
        let is_cut_off = !window.is_closed && round + labels.drift > window.rounds
            || window.past.is_some() && round - labels.drift < 1;
        if labels.drift == 0 || is_cut_off {
            return;
        }
        let others = (1..=labels.drift).flat_map(|drift| [round - drift, round + drift]);
        let others = others.filter(|r| (1..=window.rounds).contains(r) && window.apart.contains(r));
        let token = self.fed(self.graph.nodes[node].feeds[0], round, copy);
        for (slot, label) in (0..).zip(&labels.slots) {
            let own = self.dates(node, round, copy).first_slot + slot;
            let alike = |round: i64| {
                let first = self.dates(node, round, 1 - copy).first_slot;
                (first..).zip(&labels.slots).filter(|(_, l)| *l == label).map(|(other, _)| other)
            };
            let partners: Vec<Variable> =
                alike(round).chain([HORIZON]).chain(others.clone().flat_map(alike)).collect();
            self.constraints.begin_choice(token.unwrap_or(HORIZON));
            for partner in partners {
                self.constraints.begin_alternative();
                self.constraints.equal(own, partner);
            }
            self.constraints.end_choice();
        }
    }

    /// The round after the last makes no move.
    fn close(&mut self, node: usize) {
        let deadlines = self.graph.step(node).branches[0].moves[0].deadlines.clone();
        let (stay, round) = (Move { firing: None, deadlines }, self.window.rounds + 1);
        self.make(Execution { node, round, copies: &[FAULTY, HEALTHY] }, &stay, None, HORIZON);
    }

    /// It is added for the rounds in which the node waits for the past, and so has no deadline. It holds of
    /// the faulty copy too, if no other step can have failed meanwhile.
    fn add_transit(&mut self, &Transit { entry, node, ahead, time }: &Transit) {
        let memory = self.graph.nodes[node].waits().map(|feed| feed.rounds).max().unwrap_or(0);
        let copies: &[usize] =
            if self.graph.has_one_site { &[FAULTY, HEALTHY] } else { &[HEALTHY] };
        for round in (1 + ahead..=memory.max(1 + ahead)).take_while(|&r| r < self.window.round) {
            for &copy in copies {
                let late = self.dates(node, round, copy).completion;
                let early = self.dates(entry, round - ahead, copy).completion;
                self.constraints.at_most(late, &[early], time * UNIT);
            }
        }
    }
}
