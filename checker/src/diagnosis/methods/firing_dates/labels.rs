//! Which observed firing of one copy goes with which of the other.
//!
//! A label that only one step shows is *private* to it. The labels of a branch are its *word*. The `k`-th
//! executions of a step show the same private word at the same dates in both copies, if the words can be
//! read back from what is shown: no completing word is the start of a longer one, and so none is empty.
//!
//! Otherwise a label can belong to different executions, as with a `rework` that is observed beside a
//! silent `make`. Take a node whose completion is observed, on a cycle of `n` rounds through the choice.
//! Both copies show everything in one order, so the executions differ by less than `n`. That is the *drift*.

use super::event_graph::EventGraph;
use super::roles::Roles;
use super::step::Step;
use crate::budget::Meter;
use crate::effort::{DRIFT_OF_A_PAIR, MOST_DRIFT};
use crate::{Stop, TransitionId};

/// What one execution of a step can show.
#[derive(Clone, Default)]
pub(super) struct Labels {
    /// Each start of a word is a *slot*, which has a date. These are their last labels.
    pub(super) slots: Vec<u32>,
    /// For each move of each branch, the slot that it fills.
    pub(super) filled: Vec<Vec<Option<usize>>>,
    /// The slot that is filled exactly when the execution completes, if there is one.
    pub(super) completion: Option<usize>,
    pub(super) drift: i64,
}

/// For each step, what every pair agrees on. Other labels are left out, which only adds solutions.
pub(super) fn of_every_pair(
    graph: &EventGraph,
    roles: &Roles<'_>,
    meter: &Meter,
) -> Result<Vec<Labels>, Stop> {
    let owners = owners(graph, roles);
    let mut all: Vec<Labels> = (graph.steps.iter().enumerate())
        .map(|(index, step)| {
            let is_private = |&label: &u32| owners[label as usize] == Some(index);
            Labels::of(step, |t| roles.observation(t).filter(is_private))
        })
        .collect();
    let is_legible: Vec<bool> =
        all.iter().zip(&graph.steps).map(|(l, s)| l.is_legible(s)).collect();
    let is_counted: Vec<bool> = (graph.nodes.iter())
        .map(|node| is_legible[node.step] && all[node.step].completion.is_some())
        .collect();
    for node in (0..graph.nodes.len()).filter(|&node| !is_legible[graph.nodes[node].step]) {
        meter.charge(60 * graph.nodes.len())?;
        let ways = graph.distances_from(node).into_iter().zip(graph.distances_to_choice(node));
        let cycles = ways.zip(&is_counted).filter(|(_, is_counted)| **is_counted);
        let drift = cycles.filter_map(|((on, back), _)| Some(on? + back? - 1)).min();
        let labels = &mut all[graph.nodes[node].step];
        match drift.filter(|&drift| drift <= MOST_DRIFT && graph.is_whole_step(node)) {
            Some(drift) => labels.drift = drift,
            None => *labels = Labels::of(graph.step(node), |_| None),
        }
    }
    Ok(all)
}

/// For each step, enough for both copies to show the same. Some pairs may be left out.
pub(super) fn of_some_pairs(
    graph: &EventGraph,
    roles: &Roles<'_>,
    of_all: &[Labels],
) -> Vec<Labels> {
    let mut all: Vec<Labels> =
        graph.steps.iter().map(|step| Labels::of(step, |t| roles.observation(t))).collect();
    for node in (0..graph.nodes.len()).filter(|&node| graph.is_whole_step(node)) {
        let step = graph.nodes[node].step;
        if !all[step].is_legible(&graph.steps[step]) {
            let known = (!of_all[step].slots.is_empty()).then_some(of_all[step].drift);
            all[step].drift = known.unwrap_or(i64::MAX).min(DRIFT_OF_A_PAIR);
        }
    }
    all
}

/// For each observation, the step that it is private to.
fn owners(graph: &EventGraph, roles: &Roles<'_>) -> Vec<Option<usize>> {
    let mut steps = vec![None; roles.system.transitions.len()];
    for (index, step) in graph.steps.iter().enumerate() {
        let transitions = step.branches.iter().flat_map(|branch| branch.transitions());
        transitions.for_each(|t| steps[t.index()] = Some(index));
    }
    let owner = |label: u32| {
        // A transition that is on no branch does not fire.
        let mut carriers = roles.carriers(label).filter_map(|t| Some((t, steps[t.index()]?)));
        let (first, step) = carriers.next()?;
        let is_alone = |t| roles.set(t).is_some();
        (is_alone(first) && carriers.all(|(t, other)| other == step && is_alone(t))).then_some(step)
    };
    (0..roles.system.sets.len() as u32).map(owner).collect()
}

impl Labels {
    fn of(step: &Step, label: impl Fn(TransitionId) -> Option<u32>) -> Self {
        let mut starts: Vec<(Option<usize>, u32)> = Vec::new();
        let mut filled: Vec<Vec<Option<usize>>> = Vec::new();
        for branch in &step.branches {
            let mut before = None;
            let slots = branch.moves.iter().map(|one| {
                let start = (before, label(one.firing.as_ref()?.0)?);
                before = starts.iter().position(|&known| known == start).or_else(|| {
                    starts.push(start);
                    Some(starts.len() - 1)
                });
                before
            });
            filled.push(slots.collect());
        }
        let branches = || step.branches.iter().zip(&filled);
        let completes_with = |slot: usize| {
            branches().all(|(branch, slots)| match branch.completes {
                true => slots.last() == Some(&Some(slot)),
                false => !slots.contains(&Some(slot)),
            })
        };
        let completion = (0..starts.len()).find(|&slot| completes_with(slot));
        Self {
            slots: starts.iter().map(|&(_, label)| label).collect(),
            filled,
            completion,
            drift: 0,
        }
    }

    /// Whether no completing word is the start of a longer word.
    fn is_legible(&self, step: &Step) -> bool {
        let word = |slots: &[Option<usize>]| slots.iter().flatten().copied().collect::<Vec<_>>();
        let words: Vec<Vec<usize>> = self.filled.iter().map(|slots| word(slots)).collect();
        let mut complete = step.branches.iter().zip(&words).filter(|(branch, _)| branch.completes);
        complete.all(|(_, own)| !words.iter().any(|w| w.len() > own.len() && w.starts_with(own)))
    }
}
