//! What could have come in place of a line that no run fits.

use super::crossing::{Crossing, Estimate, Silence};
use super::estimator::{Estimator, Sweep};
use crate::classes::strong;
use crate::dbm::{Bound, Dbm};
use crate::stepper::{Dates, Moment};
use crate::{Date, Name, Stop};

/// The ranges of one label that are kept: the last that start by the line's date, and the first
/// that start after it.
const RANGES_BEFORE: usize = 4;
const RANGES_AFTER: usize = 2;
/// The most work for the look past the line's date: some tens of milliseconds.
const EFFORT_AHEAD: u64 = 32 << 20;

/// Why no run fits the log any more.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Misfit {
    /// If no run stays silent until the date, how long one can.
    pub silence_ends: Option<Moment>,
    /// What could have been observed next, in the order of the labels.
    pub expected: Vec<Expected>,
}

/// A label that could have been the next observation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expected {
    /// The label.
    pub label: Name,
    /// Dates at which it could have come, in order. Only the few ranges nearest to the rejected
    /// date are given, and the last may go on for longer than it says.
    pub dates: Vec<Dates>,
}

struct Survey {
    date: Date,
    /// For each observed label.
    ranges: Vec<Vec<Dates>>,
    /// How far the last window got.
    reached: Option<Moment>,
}

/// Crosses the silence again, and goes a little further, noting when each label can come.
pub(super) fn explain(
    crossing: &mut Crossing,
    estimate: &Estimate,
    silence: Silence,
    labels: &[Name],
) -> Result<Misfit, Stop> {
    let date = crossing.estimator.date(silence.to);
    let mut survey = Survey { date, ranges: vec![Vec::new(); labels.len()], reached: None };
    let silence = Silence { awaited: None, ..silence };
    let silent = crossing.cross(estimate, silence, |estimator, sweep, start| {
        survey.add(estimator, sweep, start).map(|()| false)
    })?;
    let silence_ends = survey.reached.filter(|_| silent.is_empty());

    if !silent.is_empty() {
        let ahead = 2 * i128::from(crossing.estimator.space.rules.largest_constant());
        let beyond = Silence { from: silence.to, to: silence.to + ahead, ..silence };
        let budget = crossing.estimator.meter.clone();
        crossing.estimator.meter = budget.with_effort(EFFORT_AHEAD);
        // The misfit stands however this ends, and each range that was found is right.
        let _ = crossing.cross(&silent, beyond, |estimator, sweep, start| {
            survey.add(estimator, sweep, start).map(|()| true)
        });
        crossing.estimator.meter = budget;
    }
    let expected = labels.iter().zip(survey.ranges).filter(|(_, dates)| !dates.is_empty());
    let expected = expected.map(|(label, dates)| Expected { label: label.clone(), dates });
    Ok(Misfit { silence_ends, expected: expected.collect() })
}

impl Survey {
    fn add(&mut self, estimator: &mut Estimator, sweep: &Sweep, start: i128) -> Result<(), Stop> {
        let (mut zone, mut latest, mut found) = (Dbm::default(), Bound::LEAST, Vec::new());
        for (_, state) in sweep.states() {
            estimator.read(state, &mut zone);
            let watch = zone.size() - 1;
            latest = latest.max(zone.at(watch, 0));
            let (space, facts) = estimator.moves_of(state)?;
            space.meter.poll()?;
            let ups = facts.clocked.iter().map(|&t| space.rules.clock(t).up);
            zone.elapse(ups.chain([Bound::INFINITE]));
            for &step in facts.moves {
                let (mut firing, shape) = (zone.clone(), space.moves.shape(step));
                if strong::guard(&mut firing, &space.rules, facts.clocked, shape, &space.meter)? {
                    found.push((step.set, firing.at(0, watch), firing.at(watch, 0)));
                }
            }
        }

        let moment = |ticks: i64, bound: Bound| Moment {
            date: estimator.date(start + i128::from(ticks)),
            open: bound.is_strict(),
        };
        self.reached = Some(moment(latest.value(), latest));
        for (set, down, up) in found {
            if let Some(label) = estimator.roles[set.index()].shows {
                let to = up.is_finite().then(|| moment(up.value(), up));
                self.ranges[label].extend(Dates::between(moment(-down.value(), down), to));
            }
        }
        for ranges in &mut self.ranges {
            Dates::merge(ranges);
            let begun = ranges.partition_point(|range| range.from.date <= self.date);
            ranges.truncate(begun + RANGES_AFTER);
            ranges.drain(..begun.saturating_sub(RANGES_BEFORE));
        }
        Ok(())
    }
}
