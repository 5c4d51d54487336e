//! Decides a question without exploring the twin of the whole plant.
//!
//! The twin of an abstraction has every pair of the plant, so its delay is an upper bound. Pairs of
//! abstractions and subnets are lifted to the plant, and how long they last there is a lower bound. The
//! cores grow until the bounds meet, or until a lifted pair stays alike for ever.
//!
//! Each fault transition gets cores of its own, for the pairs in which it is the first fault. So a plant
//! whose every machine can fail is still taken one machine at a time.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::exploration::explore;
use super::findings::{Aim, Clues, Conclusion, Findings};
use super::lifting::{Lifting, Outcome};
use super::plant::Plant;
use super::twin_rules::TwinRules;
use super::{one_copy, starvation};
use crate::budget::Meter;
use crate::reduction::{Attempt, Colour, Fidelity, Focus, Projection, refine};
use crate::search::{LOOK_WEIGHT, Lasso};
use crate::{SetId, Stop, TransitionId};

/// Which reductions to use.
#[derive(Clone, Copy)]
pub(super) struct Reductions {
    pub(super) starvation: bool,
    pub(super) fidelities: &'static [Fidelity],
    /// Whether a projection is explored as a twin, and whether an abstraction is one copy at a time.
    pub(super) as_twin: bool,
    pub(super) as_one_copy: bool,
}

impl Reductions {
    pub(super) const ALL: Self = Self {
        starvation: true,
        fidelities: &[Fidelity::Abstraction, Fidelity::Subnet, Fidelity::Rota],
        as_twin: true,
        as_one_copy: true,
    };
}

struct Reducer<'a> {
    plant: &'a Plant,
    aim: Aim,
    reductions: Reductions,
    colours: &'a [Colour],
    lifting: Lifting<'a>,
    meter: &'a Meter,
    hidden: Option<Lasso<SetId>>,
    /// The best proof so far for the fault transitions in hand.
    proof: Option<Proof>,
    /// The sets that are known never to fire, in order, and the transitions that prove it.
    dead: Vec<SetId>,
    dead_rests_on: Vec<TransitionId>,
    has_tried_whole_plant: bool,
    clues: Clues,
}

/// A bound on the pairs whose first fault is one of the transitions that it rests on.
#[derive(Default)]
struct Proof {
    /// `None` if there is no such pair.
    at_most: Option<u64>,
    rests_on: BTreeSet<TransitionId>,
}

/// Gives [`Conclusion::Unknown`] unless it has decided. The clues hold the bounds in any case.
pub(super) fn reduce(
    twin: &TwinRules,
    aim: Aim,
    reductions: Reductions,
    meter: &Meter,
) -> Findings {
    let (plant, colours) = (twin.plant(), &twin.plant().colours());
    let mut reducer = Reducer {
        plant,
        aim,
        reductions,
        colours,
        lifting: Lifting::new(twin, aim, colours, meter),
        meter,
        hidden: None,
        proof: None,
        dead: Vec::new(),
        dead_rests_on: Vec::new(),
        has_tried_whole_plant: false,
        clues: Clues::default(),
    };
    let is_settled =
        reductions.starvation && reducer.count_firings().is_ok() && reducer.is_settled();
    let mut proofs: Vec<Proof> = reducer.proof.take().into_iter().collect();
    if !is_settled {
        proofs.extend(reducer.fault_by_fault(&twin.twin.faults().collect::<Vec<_>>()));
    }

    let Reducer { hidden, mut clues, dead_rests_on, .. } = reducer;
    let best = proofs.into_iter().min_by_key(|proof| proof.at_most);
    let never_fires = best.as_ref().is_some_and(|proof| proof.at_most.is_none());
    if let Some(Proof { at_most, mut rests_on }) = best {
        rests_on.extend(dead_rests_on);
        clues.at_most = at_most;
        clues.rests_on = (rests_on.len() < plant.system.transitions.len())
            .then(|| rests_on.into_iter().collect());
    }
    let decided = hidden.map(Conclusion::Refuted).or(never_fires.then_some(Conclusion::NeverFires));
    let unknown = Conclusion::Unknown(meter.poll().err().unwrap_or(Stop::Classes));
    Findings { conclusion: decided.or_else(|| clues.conclusion(aim)).unwrap_or(unknown), clues }
}

impl Reducer<'_> {
    fn count_firings(&mut self) -> Result<(), Stop> {
        let Some(bound) = starvation::bound(self.plant, self.meter)? else { return Ok(()) };
        self.note_proof(Some(bound.at_most), &bound.rests_on)?;
        // The first token to reach the fault may have had a head start.
        match bound.route.split_last().filter(|_| !self.is_settled()) {
            Some((&fault, route)) => {
                self.lifting.hurried_pair(route, &[fault], bound.at_most, &mut self.clues)
            }
            None => Ok(()),
        }
    }

    /// A proof for all the faults, if each has one.
    fn fault_by_fault(&mut self, faults: &[TransitionId]) -> Option<Proof> {
        let mut all = Proof::default();
        for fault in faults {
            if all.rests_on.contains(fault) {
                continue;
            }
            let ended = self.refine(fault, faults);
            if let Some(proof) = self.proof.take() {
                all.at_most = all.at_most.max(proof.at_most);
                all.rests_on.extend(proof.rests_on);
            }
            if ended.is_err() || self.hidden.is_some() {
                break;
            }
        }
        faults.iter().all(|fault| all.rests_on.contains(fault)).then_some(all)
    }

    /// Starts again from the first cores whenever more sets turn out to be dead.
    fn refine(&mut self, fault: &TransitionId, faults: &[TransitionId]) -> Result<(), Stop> {
        loop {
            let dead = self.dead.clone();
            let focus = Focus {
                is_for_twin: true,
                transitions: std::slice::from_ref(fault),
                places: &[],
                faults,
                dead: &dead,
                colours: self.colours,
                fidelities: self.reductions.fidelities,
            };
            refine(&self.plant.system, &focus, self.meter, |projection, limited| {
                self.attempt(projection, limited)
            })?;
            if self.dead == dead {
                return Ok(());
            }
        }
    }

    fn attempt(&mut self, projection: &Projection, limited: &Meter) -> Result<Attempt, Stop> {
        let (small, effort) = (Arc::new(self.plant.projected(projection)), limited.effort_left());
        let is_whole = projection.is_whole(&self.plant.system);
        let is_abstraction = projection.fidelity == Fidelity::Abstraction;
        if is_whole && is_abstraction && std::mem::replace(&mut self.has_tried_whole_plant, true) {
            return Ok(Attempt::Suspects(Vec::new()));
        }
        // The twin of the whole plant is being explored anyway.
        let as_twin = (self.reductions.as_twin && !is_whole).then(|| {
            let twin = TwinRules::of_plant(&small).map_err(|_| Stop::Memory)?;
            self.explore(projection, &twin, limited)
        });
        let outcome = match as_twin {
            Some(Ok(attempt)) => return Ok(attempt),
            Some(stop) => stop,
            None => Ok(Attempt::Suspects(Vec::new())),
        };
        if self.reductions.as_one_copy && is_abstraction {
            if !is_whole && self.note_dead_sets(projection, &small, effort / 4)? {
                return Ok(Attempt::Decided);
            }
            for plant in one_copy::relaxed(&small).into_iter().chain([small]) {
                let limited = &self.meter.with_effort(effort);
                let twin = one_copy::twin(&plant, limited);
                match twin.and_then(|twin| {
                    twin.map(|twin| self.explore(projection, &twin, limited)).transpose()
                }) {
                    Ok(Some(Attempt::Decided)) => return Ok(Attempt::Decided),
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
            self.dead_rests_on.extend(&projection.own);
        }
        Ok(!dead.is_empty())
    }

    /// Explores a twin of the projection, and lifts its worst pair.
    fn explore(
        &mut self,
        projection: &Projection,
        twin: &TwinRules,
        limited: &Meter,
    ) -> Result<Attempt, Stop> {
        let is_abstraction = projection.fidelity == Fidelity::Abstraction;
        let aim = if is_abstraction { Aim::Bound } else { Aim::Delay(None) };
        let Findings { conclusion, clues } = explore(twin, aim, LOOK_WEIGHT / 8, limited);
        self.clues.classes += clues.classes;
        match conclusion {
            Conclusion::NeverFires if is_abstraction => self.note_proof(None, &projection.own)?,
            Conclusion::Bounded(delay) if is_abstraction => {
                self.note_proof(Some(delay), &projection.own)?
            }
            Conclusion::Unknown(stop) | Conclusion::DelayUnknown(stop) => return Err(stop),
            _ => {}
        }
        if self.is_settled() {
            return Ok(Attempt::Decided);
        }
        let at_most = self.proof.as_ref().and_then(|proof| proof.at_most);
        match self.lifting.worst_pair(
            (projection, twin),
            &conclusion,
            clues.longest,
            at_most,
            &mut self.clues,
        )? {
            Outcome::Suspects(suspects) if !self.is_settled() => {
                return Ok(Attempt::Suspects(suspects));
            }
            Outcome::Suspects(_) => {}
            Outcome::Hidden(lasso) => self.hidden = Some(lasso),
        }
        Ok(Attempt::Decided)
    }

    /// A better bound is at once tried against the simplest pair.
    fn note_proof(&mut self, at_most: Option<u64>, rests_on: &[TransitionId]) -> Result<(), Stop> {
        if self.proof.as_ref().is_some_and(|known| known.at_most <= at_most) {
            return Ok(());
        }
        self.proof = Some(Proof { at_most, rests_on: rests_on.iter().copied().collect() });
        match at_most.filter(|_| !self.is_settled()) {
            Some(time) => self.lifting.hurried_pair(&[], rests_on, time, &mut self.clues),
            None => Ok(()),
        }
    }

    /// Whether the faults in hand can add nothing to what is known.
    fn is_settled(&self) -> bool {
        self.proof
            .as_ref()
            .is_some_and(|proof| self.aim == Aim::Verdict || proof.at_most <= self.clues.at_least())
    }
}
