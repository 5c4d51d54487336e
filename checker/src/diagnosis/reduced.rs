//! Decides a question without exploring the twin of the whole plant.
//!
//! The twin of an abstraction has every pair of the plant, so its delay is an upper bound. Pairs of
//! abstractions and subnets are lifted to the plant, and how long they last there is a lower bound. The
//! cores grow until the bounds meet, or until a lifted pair stays alike for ever.

use std::sync::Arc;

use super::exploration::explore;
use super::findings::{Aim, Clues, Conclusion, Findings};
use super::lifting::{Lifting, Outcome};
use super::plant::Plant;
use super::twin_rules::TwinRules;
use super::{one_copy, starvation};
use crate::budget::Meter;
use crate::reduction::{Attempt, Fidelity, Focus, Projection, refine};
use crate::search::LOOK_WEIGHT;
use crate::{Stop, TransitionId};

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
        fidelities: &[Fidelity::Abstraction, Fidelity::Subnet],
        as_twin: true,
        as_one_copy: true,
    };
}

struct Reducer<'a> {
    plant: &'a Plant,
    aim: Aim,
    reductions: Reductions,
    lifting: Lifting<'a>,
    meter: &'a Meter,
    conclusion: Option<Conclusion>,
    clues: Clues,
}

/// Gives [`Conclusion::Unknown`] unless it has decided. The clues hold the bounds in any case.
pub(super) fn reduce(
    twin: &TwinRules,
    aim: Aim,
    reductions: Reductions,
    meter: &Meter,
) -> Findings {
    let (plant, colours) = (twin.plant(), &twin.plant().colours());
    let lifting = Lifting::new(twin, aim, colours, meter);
    let mut reducer = Reducer {
        plant,
        aim,
        reductions,
        lifting,
        meter,
        conclusion: None,
        clues: Clues::default(),
    };
    let faults: Vec<TransitionId> = twin.twin.faults().collect();
    let focus =
        Focus { transitions: &faults, places: &[], colours, fidelities: reductions.fidelities };
    let ended = reducer.count_firings().and_then(|attempt| match attempt {
        Attempt::Decided => Ok(()),
        Attempt::Suspects(_) => refine(&plant.system, &focus, meter, |projection, limited| {
            reducer.attempt(projection, limited)
        }),
    });
    let unknown = Conclusion::Unknown(ended.err().unwrap_or(Stop::Classes));
    Findings { conclusion: reducer.conclusion.unwrap_or(unknown), clues: reducer.clues }
}

impl Reducer<'_> {
    fn count_firings(&mut self) -> Result<Attempt, Stop> {
        let bound = self
            .reductions
            .starvation
            .then(|| starvation::bound(self.plant, self.meter))
            .transpose()?;
        let Some(bound) = bound.flatten() else { return Ok(Attempt::Suspects(Vec::new())) };
        self.note_bound(bound.at_most, &bound.rests_on)?;
        Ok(self.judge(Outcome::Suspects(Vec::new())))
    }

    fn attempt(&mut self, projection: &Projection, limited: &Meter) -> Result<Attempt, Stop> {
        let (small, effort) = (Arc::new(self.plant.projected(projection)), limited.effort_left());
        // The twin of the whole plant is being explored anyway.
        let as_twin =
            (self.reductions.as_twin && !projection.is_whole(&self.plant.system)).then(|| {
                let twin = TwinRules::of_plant(&small).map_err(|_| Stop::Memory)?;
                self.explore(projection, &twin, limited)
            });
        let outcome = match as_twin {
            Some(Ok(attempt)) => return Ok(attempt),
            Some(stop) => stop,
            None => Ok(Attempt::Suspects(Vec::new())),
        };
        if self.reductions.as_one_copy && projection.fidelity == Fidelity::Abstraction {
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
            Conclusion::NeverFires if is_abstraction => {
                self.note_proof(&projection.own);
                self.conclusion = Some(Conclusion::NeverFires);
            }
            Conclusion::Bounded(delay) if is_abstraction => {
                self.note_bound(delay, &projection.own)?
            }
            Conclusion::Unknown(stop) | Conclusion::DelayUnknown(stop) => return Err(stop),
            _ => {}
        }
        let outcome = self.lifting.worst_pair(
            (projection, twin),
            &conclusion,
            clues.longest,
            &mut self.clues,
        )?;
        Ok(self.judge(outcome))
    }

    /// A better bound is at once tried against the simplest pair.
    fn note_bound(&mut self, at_most: u64, rests_on: &[TransitionId]) -> Result<(), Stop> {
        if self.clues.at_most.is_none_or(|known| at_most < known) {
            self.clues.at_most = Some(at_most);
            self.note_proof(rests_on);
            self.lifting.hurried_pair(at_most, &mut self.clues)?;
        }
        Ok(())
    }

    fn note_proof(&mut self, rests_on: &[TransitionId]) {
        let is_part = rests_on.len() < self.plant.system.transitions.len();
        self.clues.rests_on = is_part.then(|| rests_on.to_vec());
    }

    fn judge(&mut self, outcome: Outcome) -> Attempt {
        let (found, suspects) = match outcome {
            Outcome::Hidden(lasso) => (Some(Conclusion::Refuted(lasso)), Vec::new()),
            Outcome::Suspects(suspects) => (self.clues.conclusion(self.aim), suspects),
        };
        self.conclusion = self.conclusion.take().or(found);
        if self.conclusion.is_some() { Attempt::Decided } else { Attempt::Suspects(suspects) }
    }
}
