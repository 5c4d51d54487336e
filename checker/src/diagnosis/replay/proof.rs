//! What a pair that has been played proves.

use super::Replay;
use crate::diagnosis::bounds::{Aim, Bounds};
use crate::diagnosis::minimise::tidy;
use crate::net::product::Sides;
use crate::reduction::ConcreteRun;
use crate::search::Lasso;
use crate::{Date, SetId};

impl Replay<'_> {
    /// A pair that was played is a real one, however far it got.
    pub(in crate::diagnosis) fn note_run(&self, concrete: &ConcreteRun, bounds: &mut Bounds) {
        let Some(fault) = concrete.steps.iter().position(|(_, sides)| self.is_fault(sides)) else {
            return;
        };
        if let Some(cycle) = concrete.cycle.as_ref().filter(|cycle| fault < cycle.steps.end) {
            let (once, laps) = concrete.steps[..cycle.steps.end].split_at(cycle.steps.start);
            let prefix = self.word(if fault < once.len() {
                once
            } else {
                &concrete.steps[..cycle.steps.end]
            });
            let lasso = tidy(self.twin, Lasso { prefix, cycle: self.word(laps) });
            let has_stopped =
                cycle.first_enabled.is_none_or(|t| t.index() >= self.twin.plant().own_transitions);
            if has_stopped || laps.iter().any(|(_, sides)| sides[0].is_some()) {
                bounds.unlike_steps = Some(unlike_steps(&concrete.steps[..cycle.steps.end]));
                bounds.refuting = Some(lasso);
            } else {
                bounds.lasting.get_or_insert(lasso);
            }
            return;
        }
        let (fault_date, scale) = (concrete.steps[fault].0, i128::from(self.rules.scale));
        // The least upper bound of the time that a word lasts is a multiple of the scale.
        let time = ((concrete.end - fault_date) / scale).ceil().to_integer() * scale;
        let time = u64::try_from(time).unwrap_or(u64::MAX);
        if bounds.at_least() < Some(time) {
            bounds.longest = Some((time, self.word(&concrete.steps)));
        }
        if let Aim::Delay(Some(within)) = self.aim
            && time > within
            && bounds.too_long.is_none()
        {
            let in_time = concrete
                .steps
                .partition_point(|&(date, _)| date - fault_date <= i128::from(within).into());
            bounds.too_long = Some(self.word(&concrete.steps[..in_time]));
        }
    }

    /// The sets of the twin that fire the steps.
    fn word(&self, steps: &[(Date, Sides)]) -> Vec<SetId> {
        let mut word = Vec::new();
        for &(_, sides) in steps {
            match self.twin_sets.get(&sides) {
                Some(&set) => word.push(set),
                None => word
                    .extend([[sides[0], None], [None, sides[1]]].map(|side| self.twin_sets[&side])),
            }
        }
        word
    }
}

/// The steps, without those in which both copies fire the same set at one date, one after the other.
fn unlike_steps(steps: &[(Date, Sides)]) -> Vec<Sides> {
    let mut unlike: Vec<Sides> = Vec::new();
    let mut steps = steps.iter().peekable();
    while let Some(&(date, [faulty, healthy])) = steps.next() {
        let is_alone = faulty.is_none() || healthy.is_none();
        if faulty != healthy
            && steps.next_if(|&&next| is_alone && next == (date, [healthy, faulty])).is_none()
        {
            unlike.push([faulty, healthy]);
        }
    }
    unlike
}
