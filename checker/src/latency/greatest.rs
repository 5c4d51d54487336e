//! The most time that can pass while the measure runs.
//!
//! The timer gets the interval `[H,w[`, which constrains nothing, and its variable tells the time since
//! the start up to the horizon `H`.

use super::elapsed_time::ElapsedTime;
use super::endless::{self, Outcome};
use super::question::{Extreme, Measured};
use crate::budget::Meter;
use crate::classes::clock::Clock;
use crate::classes::space::{Kind, Space};
use crate::classes::strong;
use crate::dbm::{Bound, Width};
use crate::search::Reach;
use crate::{SetId, Stop};

/// The longest measure that a search has seen.
struct Record {
    /// Bounds the time since the start.
    elapsed: Bound,
    /// Whether the last step is the second event.
    is_stopped: bool,
    word: Vec<SetId>,
}

pub(super) fn measure(timed: &mut ElapsedTime) -> Result<Extreme, Stop> {
    match endless::search(timed)? {
        Outcome::Found(run) => Ok(Extreme::Unbounded(run)),
        Outcome::NeverStarts => Ok(Extreme::Never),
        Outcome::Bounded => finite(timed, Width::Eight),
    }
}

/// Fails if a measure comes up to the horizon of bounds that are at least so wide.
pub(super) fn finite(timed: &mut ElapsedTime, widest: Width) -> Result<Extreme, Stop> {
    // A wider horizon costs only the room for its bounds.
    let meter = timed.meter.clone();
    for width in Width::fitting(timed.rules.largest_constant()).and_wider() {
        let horizon = width.largest_constant();
        let Some(record) = longest(timed, horizon, &meter)? else { return Ok(Extreme::Never) };
        if record.elapsed.value() < horizon {
            let (time, is_attained) = (timed.time(record.elapsed)?, !record.elapsed.is_strict());
            let run = timed.dated(&record.word, record.is_stopped, |schedule, start, end| {
                schedule.at_least(
                    start,
                    end,
                    i128::from(time) - i128::from(!is_attained),
                    !is_attained,
                )
            });
            return Ok(Extreme::Finite { time, is_attained, run });
        }
        if width.bytes() >= widest.bytes() {
            break;
        }
    }
    Err(Stop::DateOverflow)
}

/// A run in which more than `time` passes, if there is one.
pub(super) fn exceeding(
    timed: &mut ElapsedTime,
    time: u64,
    meter: &Meter,
) -> Result<Option<Measured>, Stop> {
    // Every bound is a multiple of the scale.
    let horizon = i64::try_from(time / timed.rules.scale as u64).unwrap_or(i64::MAX);
    let horizon = horizon.saturating_add(1);
    if horizon > Width::Eight.largest_constant() {
        return Err(Stop::DateOverflow);
    }
    let record = longest(timed, horizon, meter)?;
    Ok(record.filter(|record| record.elapsed.value() >= horizon).map(|record| {
        let is_stopped = record.is_stopped;
        timed.dated(&record.word, is_stopped, |schedule, start, end| {
            schedule.separate(start, end, time)
        })
    }))
}

/// The longest measure, or the first one that comes up to the horizon. `None` if there is none.
fn longest(timed: &mut ElapsedTime, horizon: i64, meter: &Meter) -> Result<Option<Record>, Stop> {
    let mut space = timed.space(Clock::at_least(horizon), meter);
    let mut search = Reach::from_initial(&mut space)?;
    // Of equal measures, one that ends with the second event is the better run to show.
    let mut best: Option<(Bound, Option<SetId>, u32)> = None;
    let searched = search.run(&mut space, |visit| {
        let Some(timer) = timed.variable(visit.system, visit.state)? else { return Ok(None) };
        visit.skip(|step| timed.stops(step.set));
        let elapsed = before_next_firing(visit.system, visit.state, timer, horizon);
        let is_record = best.is_none_or(|(most, ..)| elapsed > most);
        if is_record {
            best = Some((elapsed, None, visit.id));
        }
        if best.is_some_and(|(most, last, _)| most == elapsed && last.is_none()) {
            for (step, class) in visit.successors.iter().filter(|(step, _)| timed.stops(step.set)) {
                let timer = timed.variable(visit.system, class)?.expect("the measure runs on");
                if on_entry(visit.system, class, timer, horizon) == elapsed {
                    best = Some((elapsed, Some(step.set), visit.id));
                    break;
                }
            }
        }
        Ok((elapsed.value() >= horizon).then_some(()))
    });
    timed.classes += u64::from(search.tree().len());
    searched?;
    let Some((elapsed, last, id)) = best else { return Ok(None) };
    let word = space.unfold(search.tree().word(id).into_iter().chain(last).collect())?;
    Ok(Some(Record { elapsed, is_stopped: last.is_some(), word }))
}

/// Bounds the time from the start to the firing that enters the class, up to the horizon.
fn on_entry(space: &Space, class: &[u8], timer: usize, horizon: i64) -> Bound {
    let zone = space.unpack(class);
    let elapsed = match space.kind {
        Kind::Linear => Bound::at_most(horizon) + zone.at(0, timer),
        Kind::Strong => zone.at(timer, 0),
    };
    elapsed.min(Bound::new(horizon, true))
}

/// Bounds the time from the start to the last moment in the class, which was prepared last, up to
/// the horizon.
fn before_next_firing(space: &Space, class: &[u8], timer: usize, horizon: i64) -> Bound {
    let mut zone = space.unpack(class);
    let elapsed = match space.kind {
        Kind::Linear => {
            let others = (1..zone.size()).filter(|&other| other != timer);
            let first = others.map(|other| zone.at(other, timer)).min();
            Bound::at_most(horizon) + first.unwrap_or(Bound::INFINITE)
        }
        Kind::Strong => {
            strong::elapse(&mut zone, &space.rules, space.facts(class).clocked);
            zone.at(timer, 0)
        }
    };
    elapsed.min(Bound::new(horizon, true))
}
