//! Turns paths and lassos of a class graph into the evidence of an answer.

use super::rules::Rules;
use super::schedule::{Schedule, earliest_run};
use crate::budget::Meter;
use crate::effort::{LAPS_DATED, MOST_LAPS_SKIPPED};
use crate::{Date, Ending, Evidence, Outline, SetId, Step, TimedRun};

/// The earliest run of a path, or its outline if it is too long to date.
pub(crate) fn of_path(rules: &Rules, word: &[SetId], ending: Ending, meter: &Meter) -> Evidence {
    match meter.can_date(word.len()) {
        true => Evidence::Run(TimedRun::new(earliest_run(rules, word), ending)),
        false => Evidence::Outline(Outline::new(word, &[])),
    }
}

/// A run that repeats `cycle` for ever after `prefix`, or that waits for ever if the cycle is empty.
/// The lap that is shown takes some time, if one of the first few can.
pub(crate) fn of_lasso(
    rules: &Rules,
    prefix: &[SetId],
    cycle: &[SetId],
    meter: &Meter,
) -> Evidence {
    with_lap_shown(rules, prefix, cycle, MOST_LAPS_SKIPPED + 1, meter)
}

/// As [`of_lasso`], for a cycle whose laps all fit in a bounded time. They take as little as they can.
pub(crate) fn of_zeno_lasso(
    rules: &Rules,
    prefix: &[SetId],
    cycle: &[SetId],
    meter: &Meter,
) -> Evidence {
    with_lap_shown(rules, prefix, cycle, 0, meter)
}

/// Shows the first of `candidates` laps that can take time, or else the very first lap.
fn with_lap_shown(
    rules: &Rules,
    prefix: &[SetId],
    cycle: &[SetId],
    candidates: usize,
    meter: &Meter,
) -> Evidence {
    let lap = cycle.len();
    if lap == 0 {
        return of_path(rules, prefix, Ending::WaitsForEver, meter);
    }
    if !meter.can_date(prefix.len() + LAPS_DATED * lap) {
        return Evidence::Outline(Outline::new(prefix, cycle));
    }
    let word = [prefix, &cycle.repeat(LAPS_DATED)].concat();
    let schedule = Schedule::new(rules, &word);
    let (from, dates) = (0..candidates)
        .map(|skipped| prefix.len() + skipped * lap)
        .find_map(|from| Some((from, schedule.clone().separate(from, from + lap, 0).solve()?)))
        .or_else(|| Some((prefix.len(), schedule.solve()?)))
        .expect("every path of a class graph has a run");
    Evidence::Run(TimedRun::new(steps(&word[..from + lap], &dates), Ending::Repeats { from }))
}

/// A run of the word that goes on for more than `time` after its step at `position`, if it has one.
pub(crate) fn outlasting(
    rules: &Rules,
    word: &[SetId],
    position: usize,
    time: u64,
) -> Option<TimedRun> {
    let dates = Schedule::new(rules, word).separate(position + 1, word.len() + 1, time).solve()?;
    Some(TimedRun::new(steps(word, &dates), Ending::WaitsUntil(*dates.last()?)))
}

/// `dates` are those of a [`Schedule`], whose event 0 is the start.
pub(crate) fn steps(word: &[SetId], dates: &[Date]) -> Vec<Step> {
    word.iter().zip(&dates[1..]).map(|(&set, &date)| Step { date, set }).collect()
}
