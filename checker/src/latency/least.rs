//! The least time from the start of the measure to the second event.
//!
//! Any one run gives a time `H` that the least cannot exceed. The timer then gets the interval `[0,H]`.
//! Its upper bound cuts off every slower run, and its variable tells the least time since the start.

use super::elapsed_time::ElapsedTime;
use super::question::Extreme;
use crate::classes::clock::Clock;
use crate::classes::space::{Kind, Space};
use crate::dbm::{Bound, Width};
use crate::search::Reach;
use crate::{SetId, Stop};

pub(super) fn measure(timed: &mut ElapsedTime) -> Result<Extreme, Stop> {
    let Some(word) = any_measure(timed)? else { return Ok(Extreme::Never) };
    let (word, minus_least) = fastest(timed, slowest_of_interest(timed, &word))?;
    let (time, is_attained) = (timed.time(minus_least)?, !minus_least.is_strict());
    let run = timed.dated(&word, true, |schedule, start, end| {
        schedule.at_least(end, start, -i128::from(time) - i128::from(!is_attained), !is_attained)
    });
    Ok(Extreme::Finite { time, is_attained, run })
}

/// A word that starts the measure and ends with the second event.
fn any_measure(timed: &mut ElapsedTime) -> Result<Option<Vec<SetId>>, Stop> {
    let mut space = timed.space(Clock::NONE, &timed.meter);
    let mut search = Reach::from_initial(&mut space)?;
    let found = search.run(&mut space, |visit| {
        let is_running = visit.system.facts(visit.state).traits.is_latched;
        let stop = visit.successors.steps.iter().find(|step| is_running && timed.stops(step.set));
        Ok(stop.map(|step| [visit.tree.word(visit.id), vec![step.set]].concat()))
    });
    timed.classes += u64::from(search.tree().len());
    found?.map(|path| space.unfold(path)).transpose()
}

/// A time, in the scaled unit, that is more than some run of the word takes. No step need wait longer
/// than the largest constant and a little more.
fn slowest_of_interest(timed: &ElapsedTime, word: &[SetId]) -> i64 {
    let steps = (word.len() - timed.start_in(word)) as i64;
    let most = steps.saturating_mul(timed.rules.largest_constant() + 1);
    most.min(Width::Eight.largest_constant())
}

/// The word of the fastest measure, which is below the horizon, and a bound on minus its time.
fn fastest(timed: &mut ElapsedTime, horizon: i64) -> Result<(Vec<SetId>, Bound), Stop> {
    let clock = Clock { up: Bound::at_most(horizon), ..Clock::NONE };
    let mut space = timed.space(clock, &timed.meter);
    let mut search = Reach::from_initial(&mut space)?;
    let mut best: Option<(Bound, u32, SetId)> = None;
    let searched = search.run(&mut space, |visit| {
        let Some(timer) = timed.variable(visit.system, visit.state)? else { return Ok(None) };
        let improves = |best: Option<(Bound, _, _)>, bound| best.is_none_or(|best| bound > best.0);
        if !improves(best, minus_elapsed(visit.system, visit.state, timer, horizon)) {
            visit.skip(|_| true);
            return Ok(None);
        }
        visit.skip(|step| timed.stops(step.set));
        for (step, class) in visit.successors.iter().filter(|(step, _)| timed.stops(step.set)) {
            let timer = timed.variable(visit.system, class)?.expect("the measure runs on");
            let bound = minus_elapsed(visit.system, class, timer, horizon);
            if improves(best, bound) {
                best = Some((bound, visit.id, step.set));
            }
        }
        Ok(best.filter(|best| best.0 == Bound::ZERO))
    });
    timed.classes += u64::from(search.tree().len());
    searched?;
    let (bound, id, last) = best.ok_or(Stop::DateOverflow)?;
    Ok((space.unfold([search.tree().word(id), vec![last]].concat())?, bound))
}

/// Bounds minus the time from the start to the firing that enters the class.
fn minus_elapsed(space: &Space, class: &[u8], timer: usize, horizon: i64) -> Bound {
    let zone = space.unpack(class);
    match space.kind {
        Kind::Linear => zone.at(timer, 0) + Bound::at_most(-horizon),
        Kind::Strong => zone.at(0, timer),
    }
}
