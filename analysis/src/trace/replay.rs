//! A run as moves that a stepper can play again.

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};
use tinalens_checker::stepper::Stepper;
use tinalens_checker::{Date, SetId, Step, TransitionId};

use super::{RunKind, Trace, TraceStep};

/// One firing or one wait. It names things as the text does, so it outlives an edit.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Move {
    /// The names of the transitions that fire together. If there are none, time only passes.
    pub fire: Vec<String>,
    /// An integer or a fraction.
    pub date: String,
}

/// One run of a pair. Either stands for a single run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum RunCopy {
    #[default]
    Faulty,
    Healthy,
}

impl Move {
    pub fn new(fire: Vec<String>, date: Date) -> Self {
        Self { fire, date: date.to_string() }
    }
}

impl Trace {
    /// The run from the initial state of [`Trace::subject`], with one lap of its cycle. There are no
    /// moves if the run is not dated, or if its start is not kept.
    pub fn moves(&self, copy: RunCopy) -> Vec<Move> {
        if self.resumes_from.is_some() {
            return Vec::new();
        }
        let run = usize::from(self.kind == RunKind::Pair && copy == RunCopy::Healthy);
        let own = self.steps.iter().filter(|step| !step.fired[run].is_empty());
        let mut moves: Vec<Move> = own
            .map(|step| Move::new(std::mem::take(&mut self.names(step)[run]), step.date))
            .collect();
        let end = self.until.or(self.steps.last().map(|step| step.date)).unwrap_or_default();
        let wait = Move::new(Vec::new(), end);
        if wait.date != moves.last().map_or("0", |last| &last.date) {
            moves.push(wait);
        }
        moves
    }

    /// The time that each lap of the cycle takes, if its delays can be repeated as they are.
    ///
    /// Every clock that a lap resets has the same age after the first lap as after any later one,
    /// so it is enough to play the lap twice more.
    pub(super) fn period(&self) -> Option<Date> {
        *self.period.get_or_init(|| self.find_period())
    }

    fn find_period(&self) -> Option<Date> {
        let (prefix, cycle) = self.steps.split_at(self.cycle_start?);
        let (first, last) = (cycle.first()?.date, cycle.last()?.date);
        let sorted = |mut members: Vec<TransitionId>| {
            members.sort_unstable();
            members
        };
        let sets: HashMap<Vec<TransitionId>, SetId> = (self.system.set_ids())
            .map(|set| (sorted(self.system[set].members.to_vec()), set))
            .collect();
        let plays = |run: usize, period: Date| -> Option<()> {
            let mut stepper = Stepper::new(&self.system).ok()?;
            for (steps, laps) in [(prefix, 0), (cycle, 0), (cycle, 1), (cycle, 2)] {
                let shifted = |step: &TraceStep| {
                    let members = sorted(step.fired[run].iter().map(|&(t, _)| t).collect());
                    Some(Step { date: step.date + period * laps, set: *sets.get(&members)? })
                };
                stepper.replay(&steps.iter().filter_map(shifted).collect::<Vec<_>>()).ok()?;
            }
            stepper.wait_until(last + period * 2).ok()
        };
        // A lap starts where the prefix ends, unless the first lap waits longer or less than the rest.
        let start = prefix.last().map_or(Date::default(), |step| step.date);
        let longer = (0..=Self::PAUSES_TRIED).map(|pause| last - first + pause);
        let mut periods = std::iter::once(last - start).chain(longer);
        periods.find(|&period| (0..cycle[0].fired.len()).all(|run| plays(run, period).is_some()))
    }

    /// The longest pause between two laps that is tried when the first lap's own does not repeat.
    const PAUSES_TRIED: i128 = 16;
}
