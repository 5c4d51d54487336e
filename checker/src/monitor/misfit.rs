//! What could have come in place of a line that no run fits.

use super::crossing::{Crossing, Estimate, Position, Silence};
use super::estimator::{Estimator, Sweep};
use crate::classes::strong;
use crate::dbm::{Bound, Dbm};
use crate::effort::{EFFORT_AHEAD, EFFORT_ONCE_FOUND};
use crate::stepper::{Dates, Moment};
use crate::{Date, Name, Stop};

/// The ranges of one label that are kept: the last that start by the line's date, and the first
/// that start after it.
const RANGES_BEFORE: usize = 4;
const RANGES_AFTER: usize = 2;
/// The ticks of that look. Long before their end, the silence ends or repeats, or the effort is spent.
const TICKS_AHEAD: i128 = 1 << 100;

/// Why no run fits the log any more.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Misfit {
    /// If no run stays silent until the date, how long one can.
    pub silence_ends: Option<Moment>,
    /// What could have been observed next, in the order of the labels.
    pub expected: Vec<Expected>,
    searched_until: Option<Box<Date>>,
}

impl Misfit {
    /// Given if the search for [`Self::expected`] gave up at this date. After it, more labels and
    /// dates may be possible than are listed.
    pub fn searched_until(&self) -> Option<Date> {
        self.searched_until.as_deref().copied()
    }
}

/// A label that could have been the next observation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expected {
    /// The label.
    pub label: Name,
    /// Dates at which it could have come, in order: the few ranges nearest to the rejected date.
    pub dates: Vec<Dates>,
    /// Whether it could also have come at dates that are left out.
    pub has_other_dates: bool,
}

struct Survey {
    date: Date,
    /// For each observed label.
    labels: Vec<Ranges>,
    /// How far the last window got.
    reached: Option<Moment>,
}

/// The dates at which one label can come.
#[derive(Clone, Default)]
struct Ranges {
    kept: Vec<Dates>,
    has_others: bool,
    /// No later window can change those that are kept.
    is_full: bool,
}

/// Crosses the silence again, and goes further, noting when each label can come.
pub(super) fn explain(
    crossing: &mut Crossing,
    estimate: &Estimate,
    silence: Silence,
    labels: &[Name],
) -> Result<Misfit, Stop> {
    let date = crossing.estimator.date(silence.to);
    let mut survey = Survey { date, labels: vec![Ranges::default(); labels.len()], reached: None };
    let silence = Silence { awaited: None, ..silence };
    let silent = crossing.cross(estimate, silence, |estimator, sweep, at| {
        if survey.repeat(estimator, at) {
            // These would pass for the dates just before those of the next window.
            survey.labels.iter_mut().for_each(|ranges| ranges.forget_if_recurring(estimator, at));
        }
        survey.add(estimator, sweep, at.start).map(|()| false)
    })?;
    let (silence_ends, searched_until) = match silent.is_empty() {
        true => (survey.reached, None),
        false => (None, survey.look_ahead(crossing, &silent, silence.to).map(Box::new)),
    };

    let found = labels.iter().zip(survey.labels).filter(|(_, ranges)| !ranges.kept.is_empty());
    let expected = found.map(|(label, mut ranges)| {
        ranges.keep(ranges.begun_by(date) + RANGES_AFTER);
        Expected { label: label.clone(), dates: ranges.kept, has_other_dates: ranges.has_others }
    });
    Ok(Misfit { silence_ends, expected: expected.collect(), searched_until })
}

impl Survey {
    /// Goes on until the silence ends or repeats. If it gives up before, it returns how far it came.
    fn look_ahead(
        &mut self,
        crossing: &mut Crossing,
        silent: &Estimate,
        from: i128,
    ) -> Option<Date> {
        let near = from + 2 * i128::from(crossing.estimator.space.rules.largest_constant());
        let budget = crossing.estimator.meter.clone();
        let brief = budget.with_effort(EFFORT_ONCE_FOUND);
        crossing.estimator.meter = budget.with_effort(EFFORT_AHEAD);

        let (mut searched, mut repeats) = (from, false);
        let beyond = Silence { from, to: from + TICKS_AHEAD, awaited: None };
        let ended = crossing.cross(silent, beyond, |estimator, sweep, at| {
            repeats = self.repeat(estimator, at);
            let has_found = self.labels.iter().any(|ranges| !ranges.kept.is_empty());
            if repeats || has_found && at.start >= near && brief.is_spent() {
                return Err(Stop::Cancelled);
            }
            self.add(estimator, sweep, at.start)?;
            searched = at.start + i128::from(sweep.window.ticks);
            Ok(false)
        });
        crossing.estimator.meter = budget;
        // The misfit stands however this has ended, and each range that was found is right.
        let is_complete = repeats || ended.is_ok_and(|silent| silent.is_empty());
        (!is_complete).then(|| crossing.estimator.date(searched))
    }

    /// If a stretch repeats for ever, so do its dates. Returns whether one does.
    fn repeat(&mut self, estimator: &Estimator, at: Position) -> bool {
        let Some((first, last)) = at.repeated else { return false };
        let (first, last) = (estimator.date(first), estimator.date(last));
        for ranges in &mut self.labels {
            let covers = |range: &Dates| range.contains(first) && range.contains(last);
            if let Some(index) = ranges.kept.iter().position(covers) {
                ranges.kept.truncate(index + 1);
                ranges.kept[index].to = None;
            } else {
                ranges.has_others |= ranges.recur_from(first);
            }
        }
        true
    }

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
            let label = estimator.roles[set.index()].shows;
            if let Some(ranges) = label.map(|label| &mut self.labels[label]).filter(|r| !r.is_full)
            {
                let to = up.is_finite().then(|| moment(up.value(), up));
                ranges.kept.extend(Dates::between(moment(-down.value(), down), to));
            }
        }
        let end = estimator.date(start + i128::from(sweep.window.ticks));
        self.labels.iter_mut().for_each(|ranges| ranges.trim(self.date, end));
        Ok(())
    }
}

impl Ranges {
    fn begun_by(&self, date: Date) -> usize {
        self.kept.partition_point(|range| range.from.date <= date)
    }

    fn keep(&mut self, count: usize) {
        self.has_others |= self.kept.len() > count;
        self.kept.truncate(count);
    }

    /// Leaves out ranges that are far from `date`, once no date from `now` on can join them to others.
    fn trim(&mut self, date: Date, now: Date) {
        Dates::merge(&mut self.kept);
        let over = self.kept.partition_point(|range| range.to.is_some_and(|to| to.date < now));
        let begun = self.begun_by(date);
        if over > begun + RANGES_AFTER {
            self.keep(begun + RANGES_AFTER);
            self.is_full = true;
        }
        let early = begun.saturating_sub(RANGES_BEFORE).min(over);
        self.has_others |= early > 0;
        self.kept.drain(..early);
    }

    /// Whether the label can come from this date on, though not at every date from some point on.
    fn recur_from(&self, date: Date) -> bool {
        self.kept.last().and_then(|range| range.to).is_some_and(|to| !to.has_ended(date))
    }

    fn forget_if_recurring(&mut self, estimator: &Estimator, at: Position) {
        if at.repeated.is_some_and(|(first, _)| self.recur_from(estimator.date(first))) {
            self.kept.clear();
        }
    }
}
