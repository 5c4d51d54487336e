//! Whether a fault has happened, and the exact dates at which that changes.
//!
//! Within a window, time is counted in half ticks: an even number is a whole tick, and an odd one
//! stands for all dates between two, which no zone tells apart.

use super::estimator::{Estimator, Faults, Sweep};
use crate::Date;
use crate::dbm::Dbm;
use crate::stepper::Moment;

/// What the log says of a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Presence {
    /// No run that fits the log has it.
    Absent,
    /// Some have it, and some do not.
    Possible,
    /// Every run that fits the log has it. That never changes again.
    Certain {
        /// The infimum of the dates at which it is certain.
        since: Date,
    },
}

/// A change in what the log says of one fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// Its position in the monitor's list of faults.
    pub fault: usize,
    /// From when the new presence holds.
    pub from: Moment,
    /// The new presence.
    pub presence: Presence,
}

/// The presences as time goes on, and their changes so far.
pub(super) struct Timeline {
    pub(super) presences: Vec<Presence>,
    pub(super) changes: Vec<Change>,
}

impl Timeline {
    /// Adds a window that starts at this tick. If it ends with an observation, its last date is
    /// left for [`Self::add_instant`].
    pub(super) fn add_window(&mut self, estimator: &Estimator, sweep: &Sweep, start: i128) {
        if self.presences.iter().all(|presence| matches!(presence, Presence::Certain { .. })) {
            return;
        }
        let (mut zone, mut spans) = (Dbm::default(), Vec::new());
        for (_, state) in sweep.states() {
            let situation = estimator.read(state, &mut zone);
            let (down, up) = (zone.at(0, zone.size() - 1), zone.at(zone.size() - 1, 0));
            let first = -2 * down.value() + i64::from(down.is_strict());
            let last = 2 * up.value() - i64::from(up.is_strict());
            spans.extend((!situation.has_shown).then_some((first, last, &situation.faults)));
        }
        spans.sort_unstable_by_key(|&(first, ..)| first);

        let end = 2 * sweep.window.ticks - i64::from(sweep.window.awaited.is_some());
        let moment = |time: i64| Moment {
            date: estimator.date(start + i128::from(time / 2)),
            open: time % 2 == 1,
        };
        let known = self.changes.len();
        for fault in 0..self.presences.len() {
            let has_it = |faults: &Faults| faults.contains(&(fault as u32));
            let healthy = spans.iter().filter(|span| !has_it(span.2));
            // A healthy run was healthy all along, so these spans leave no gap.
            let last_healthy = healthy.map(|span| span.1).max().unwrap_or(-1);
            let mut set = |time: i64, is_possible: bool| {
                if time <= end {
                    self.set(fault, is_possible, time <= last_healthy, || moment(time));
                }
            };
            let mut next = 0;
            for &(first, last, _) in spans.iter().filter(|span| has_it(span.2)) {
                if first > next {
                    set(next, false);
                }
                if last >= next {
                    set(first.max(next), true);
                    set(last.min(last_healthy + 1).max(first), true);
                    next = last + 1;
                }
            }
            set(next, false);
        }
        self.changes[known..].sort_by_key(|change| change.from.as_start());
    }

    /// Adds a date, given the faults of every hypothesis at it.
    pub(super) fn add_instant<'a>(
        &mut self,
        date: Date,
        all: impl Iterator<Item = &'a Faults> + Clone,
    ) {
        for fault in 0..self.presences.len() {
            let any = |has_it| all.clone().any(|faults| faults.contains(&(fault as u32)) == has_it);
            self.set(fault, any(true), any(false), || Moment::closed(date));
        }
    }

    fn set(&mut self, fault: usize, may_have: bool, may_lack: bool, from: impl Fn() -> Moment) {
        let presence = match (self.presences[fault], may_have, may_lack) {
            (Presence::Certain { .. }, ..) => return,
            (_, false, _) => Presence::Absent,
            (_, true, true) => Presence::Possible,
            (_, true, false) => Presence::Certain { since: from().date },
        };
        if std::mem::replace(&mut self.presences[fault], presence) != presence {
            self.changes.push(Change { fault, from: from(), presence });
        }
    }
}
