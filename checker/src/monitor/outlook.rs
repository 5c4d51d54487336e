//! How far time can go from some states, if that is not far, and what can fire meanwhile.

use std::collections::BTreeSet;

use super::estimator::{Estimator, Faults, Hypothesis, MOST_TICKS, Role, Window};
use crate::budget::Meter;
use crate::classes::clock::horizons;
use crate::classes::cursor::Cursor;
use crate::classes::rules::Rules;
use crate::classes::strong;
use crate::dbm::{Bound, Dbm};
use crate::stepper::Moment;
use crate::{Date, SetId, Stop, TransitionId};

/// The whole future of some states in which time is bounded.
pub(crate) struct Outlook {
    /// The most time that can pass.
    pub(crate) time_left: Moment,
    /// A transition whose upper bound is then reached.
    pub(crate) urgent: TransitionId,
    /// All that can ever fire, in order.
    pub(crate) firing: Vec<SetId>,
}

/// The outlook from the ages of a packed marking, which are counted in `1 / ticks_per_unit` of the
/// net's own unit. `None` if `limit` can pass, which must be a multiple of that.
pub(crate) fn outlook(
    rules: &Rules,
    (marking, mut ages): (&[u8], Dbm),
    ticks_per_unit: i128,
    limit: Date,
    meter: &Meter,
) -> Result<Option<Outlook>, Stop> {
    let roles = vec![Role::default(); rules.members.len()];
    let mut estimator = Estimator::new(rules.clone(), roles, meter);
    estimator.refine_for(Date::new(1, ticks_per_unit))?;
    let ticks = i64::try_from(estimator.ticks(limit)).ok().filter(|&ticks| ticks <= MOST_TICKS);
    let window = Window { ticks: ticks.ok_or(Stop::DateOverflow)?, awaited: None };
    let mut cursor = Cursor::new(rules);
    cursor.load(rules, marking);
    let clocks = cursor.clocked().iter().map(|&t| estimator.space.rules.clock(t));
    ages.extrapolate(horizons(clocks), meter)?;
    let start = Hypothesis { marking: marking.into(), faults: Faults::new(), ages };
    let Some(sweep) = estimator.sweep([&start].into_iter(), window, u32::MAX)? else {
        return Ok(None);
    };

    let (mut zone, mut firing) = (Dbm::default(), BTreeSet::new());
    let (mut latest, mut urgent) = (Bound::LEAST, None);
    for (_, state) in sweep.states() {
        estimator.read(state, &mut zone);
        let (space, facts) = estimator.moves_of(state)?;
        meter.poll()?;
        let watch = zone.size() - 1;
        if zone.at(watch, 0) > latest {
            latest = zone.at(watch, 0);
            let stops =
                |&(x, &t): &(usize, _)| zone.at(watch, x) + space.rules.clock(t).up == latest;
            urgent = (1..).zip(facts.clocked).find(stops).map(|(_, &t)| t);
        }
        for &step in facts.moves {
            let shape = space.moves.shape(step);
            if strong::guard(&mut zone.clone(), &space.rules, facts.clocked, shape, meter)? {
                firing.insert(step.set);
            }
        }
    }
    Ok(urgent.filter(|_| latest < Bound::at_most(window.ticks)).map(|urgent| Outlook {
        time_left: Moment { date: estimator.date(latest.value().into()), open: latest.is_strict() },
        urgent,
        firing: firing.into_iter().collect(),
    }))
}
