//! Diagnosis by [abstraction refinement](crate::reduction) (Clarke, Grumberg, Jha, Lu and Veith, CAV
//! 2000), without the twin of the whole plant.
//!
//! The twin of an abstraction has every pair of the plant, so its delay is an upper bound. Pairs of
//! abstractions and subnets are played on the plant, and how long they last there is a lower bound. The
//! visible places grow until the bounds meet, or until a real pair stays alike for ever.
//!
//! Each fault transition gets visible places of its own, for the pairs in which it is the first fault.
//! The other faults are then silent transitions, which only adds pairs. So a plant whose every machine
//! can fail is still taken one machine at a time.

mod concretisation;
mod one_copy;

use std::collections::BTreeSet;
use std::sync::Arc;

use self::concretisation::Concretisation;
use super::{Diagnosis, Turn};
use crate::budget::Meter;
use crate::diagnosis::bounds::{Aim, Bounds};
use crate::diagnosis::exploration::explore;
use crate::diagnosis::plant::Plant;
use crate::diagnosis::replay::Replay;
use crate::diagnosis::twin_rules::TwinRules;
use crate::portfolio::{GaveUp, Knowledge};
use crate::reduction::approximations::{abstraction, round_robin, subnet};
use crate::reduction::{Focus, ObservationId, Projection, Recipe, Round, refine};
use crate::search::LOOK_WEIGHT;
use crate::{SetId, Stop, TransitionId};

/// Which parts of the method to use.
#[derive(Clone, Copy)]
struct Reductions {
    recipes: &'static [Recipe],
    /// Whether a projection is explored as a twin, and whether an abstraction is one copy at a time.
    as_twin: bool,
    as_one_copy: bool,
}

const ALL: Reductions =
    Reductions { recipes: &[abstraction, subnet, round_robin], as_twin: true, as_one_copy: true };
const TWINS: Reductions = Reductions { recipes: &[abstraction], as_one_copy: false, ..ALL };

struct Reducer<'a, 'q> {
    turn: &'a Turn<'a, 'q>,
    faults: &'a [TransitionId],
    plant: &'a Plant,
    aim: Aim,
    reductions: Reductions,
    observations: &'a [ObservationId],
    concretisation: Concretisation<'a>,
    meter: &'a Meter,
    /// For the fault transitions that are done with.
    done: Proof,
    /// The best proof so far for the fault transitions in hand.
    proof: Option<Proof>,
    /// The sets that are known never to fire, in order.
    dead: Vec<SetId>,
    /// The transitions that prove that, or the sojourns of counters.
    lemmas_rest_on: Vec<TransitionId>,
    has_tried_whole_plant: bool,
    bounds: Bounds,
}

/// A bound on the pairs whose first fault is one of the transitions that it rests on.
#[derive(Clone, Default)]
struct Proof {
    /// `None` if there is no such pair.
    at_most: Option<u64>,
    rests_on: BTreeSet<TransitionId>,
}

pub(super) fn run<'a>(question: &Diagnosis<'a>, turn: &Turn<'_, 'a>) -> Result<(), GaveUp> {
    reduce(question, turn, ALL)
}

pub(super) fn twins<'a>(question: &Diagnosis<'a>, turn: &Turn<'_, 'a>) -> Result<(), GaveUp> {
    reduce(question, turn, TWINS)
}

pub(super) fn one_copy<'a>(question: &Diagnosis<'a>, turn: &Turn<'_, 'a>) -> Result<(), GaveUp> {
    reduce(question, turn, Reductions { as_twin: false, as_one_copy: true, ..TWINS })
}

pub(super) fn subnets<'a>(question: &Diagnosis<'a>, turn: &Turn<'_, 'a>) -> Result<(), GaveUp> {
    reduce(question, turn, Reductions { recipes: &[subnet], ..TWINS })
}

pub(super) fn round_robins<'a>(
    question: &Diagnosis<'a>,
    turn: &Turn<'_, 'a>,
) -> Result<(), GaveUp> {
    reduce(question, turn, Reductions { recipes: &[round_robin], ..TWINS })
}

fn reduce<'a>(
    &Diagnosis { twin, aim }: &Diagnosis<'a>,
    turn: &Turn<'_, 'a>,
    reductions: Reductions,
) -> Result<(), GaveUp> {
    let (plant, meter) = (twin.plant(), turn.meter);
    let replay = &Replay::new(twin, aim, meter);
    let mut reducer = Reducer {
        turn,
        faults: &twin.twin.faults().collect::<Vec<_>>(),
        plant,
        aim,
        reductions,
        observations: &replay.observations,
        concretisation: Concretisation { replay, meter },
        meter,
        done: Proof::default(),
        proof: None,
        dead: Vec::new(),
        lemmas_rest_on: Vec::new(),
        has_tried_whole_plant: false,
        bounds: Bounds::default(),
    };
    let end = reducer.fault_by_fault();
    reducer.post();
    end?;
    if turn.known().decide(aim) { Ok(()) } else { Err(GaveUp::NO_PART_DECIDES) }
}

impl Reducer<'_, '_> {
    /// Posts the pairs so far, and the upper bound once every fault transition has a proof.
    fn post(&mut self) {
        let mut all = self.done.clone();
        self.proof.iter().for_each(|proof| all.add(proof));
        if self.faults.iter().all(|fault| all.rests_on.contains(fault)) {
            let Proof { at_most, mut rests_on } = all;
            rests_on.extend(&self.lemmas_rest_on);
            let is_part = rests_on.len() < self.plant.system.transitions.len();
            let rests_on = is_part.then(|| rests_on.into_iter().collect());
            let never_fires = at_most.is_none();
            self.bounds.join(&Bounds { at_most, never_fires, rests_on, ..Bounds::default() });
        }
        self.turn.post(self.bounds.news());
    }

    fn fault_by_fault(&mut self) -> Result<(), Stop> {
        for fault in self.faults {
            if !self.done.rests_on.contains(fault) && self.bounds.refuting.is_none() {
                self.refine(fault)?;
                self.proof.take().iter().for_each(|proof| self.done.add(proof));
            }
        }
        Ok(())
    }

    /// Starts again from the first visible parts whenever more sets turn out to be dead.
    fn refine(&mut self, fault: &TransitionId) -> Result<(), Stop> {
        loop {
            let dead = self.dead.clone();
            let focus = Focus {
                irregular: self.faults,
                dead: &dead,
                shows_all: false,
                ..Focus::new(std::slice::from_ref(fault), &[], self.observations)
            };
            let (system, recipes) = (&self.plant.system, self.reductions.recipes);
            refine(system, &focus, recipes, self.meter, |projection, limited| {
                let round = self.attempt(projection, limited);
                self.post();
                round
            })?;
            if self.dead == dead {
                return Ok(());
            }
        }
    }

    fn attempt(&mut self, projection: &Projection, limited: &Meter) -> Result<Round, Stop> {
        let (small, effort) = (Arc::new(self.plant.projected(projection)), limited.effort_left());
        let is_whole = projection.is_whole(&self.plant.system);
        let is_abstraction = projection.has_every_run();
        if is_whole && is_abstraction && std::mem::replace(&mut self.has_tried_whole_plant, true) {
            return Ok(Round::Refine(Vec::new()));
        }
        // The twin of the whole plant is being explored anyway.
        let as_twin = (self.reductions.as_twin && !is_whole).then(|| {
            let twin = TwinRules::of_plant(&small).map_err(|_| Stop::Memory)?;
            self.explore(projection, &twin, limited)
        });
        let outcome = match as_twin {
            Some(Ok(attempt)) => return Ok(attempt),
            Some(stop) => stop,
            None => Ok(Round::Refine(Vec::new())),
        };
        if self.reductions.as_one_copy && is_abstraction {
            if !is_whole && self.note_dead_sets(projection, &small, effort / 4)? {
                return Ok(Round::Decided);
            }
            for plant in one_copy::relaxed(&small).into_iter().chain([small]) {
                let limited = &self.meter.with_effort(effort);
                let twin = one_copy::twin(&plant, limited);
                match twin.and_then(|twin| {
                    twin.map(|twin| self.explore(projection, &twin, limited)).transpose()
                }) {
                    Ok(Some(Round::Decided)) => return Ok(Round::Decided),
                    _ => self.meter.poll()?,
                }
            }
        }
        outcome
    }

    /// What never fires in one copy of an abstraction never fires in the plant. Returns whether any such
    /// set was found.
    fn note_dead_sets(
        &mut self,
        projection: &Projection,
        small: &Plant,
        effort: u64,
    ) -> Result<bool, Stop> {
        let own = small.system.set_ids().filter(|&set| projection.is_own_image(set));
        let Ok(dead) = one_copy::never_fired(small, own.collect(), &self.meter.with_effort(effort))
        else {
            return self.meter.poll().map(|()| false);
        };
        if !dead.is_empty() {
            self.dead.extend(dead.iter().flat_map(|set| &projection.origins[set.index()]));
            self.dead.sort_unstable();
            self.lemmas_rest_on.extend(projection.own.iter().chain(&projection.timed));
        }
        Ok(!dead.is_empty())
    }

    /// Explores a twin of the projection, and concretises its worst pair.
    fn explore(
        &mut self,
        projection: &Projection,
        twin: &TwinRules,
        limited: &Meter,
    ) -> Result<Round, Stop> {
        let is_abstraction = projection.has_every_run();
        let aim = if is_abstraction { Aim::Bound } else { Aim::Delay(None) };
        let (small, end) = explore(twin, aim, LOOK_WEIGHT / 8, limited, &|_| {});
        self.bounds.classes += small.classes;
        end?;
        if is_abstraction && (small.never_fires || small.at_most.is_some()) {
            self.lemmas_rest_on.extend(&projection.timed);
            self.note_proof(small.at_most, &projection.own)?;
        }
        if self.is_settled() {
            return Ok(Round::Decided);
        }
        let at_most = self.proof.as_ref().and_then(|proof| proof.at_most);
        let candidates = self.concretisation.worst_pair(
            (projection, twin),
            &small,
            at_most,
            &mut self.bounds,
        )?;
        let is_over = self.is_settled() || self.bounds.refuting.is_some();
        Ok(if is_over { Round::Decided } else { Round::Refine(candidates) })
    }

    /// A better bound is at once tried against the simplest pair.
    fn note_proof(&mut self, at_most: Option<u64>, rests_on: &[TransitionId]) -> Result<(), Stop> {
        if self.proof.as_ref().is_some_and(|known| known.at_most <= at_most) {
            return Ok(());
        }
        self.proof = Some(Proof { at_most, rests_on: rests_on.iter().copied().collect() });
        match at_most.filter(|_| !self.is_settled()) {
            Some(time) => {
                self.concretisation.replay.note_hurried_pair(&[], rests_on, time, &mut self.bounds)
            }
            None => Ok(()),
        }
    }

    /// Whether the faults in hand can add nothing to what is known.
    fn is_settled(&self) -> bool {
        self.proof.as_ref().is_some_and(|proof| {
            self.aim == Aim::Verdict || proof.at_most <= self.bounds.at_least()
        })
    }
}

impl Proof {
    fn add(&mut self, other: &Self) {
        self.at_most = self.at_most.max(other.at_most);
        self.rests_on.extend(&other.rests_on);
    }
}
