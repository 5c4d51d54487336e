//! Writes a run as a scenario that Tina can play.

use std::collections::BTreeSet;

use hashbrown::HashMap;
use tinalens_checker::{Date, Ending, Net, TimedRun};
use tinalens_grammar::quote;

use super::{EXACT, LOOP, WAIT, set_name};
use crate::date;
use crate::words::printable;

/// The run, with the delay before each step.
///
/// The format has decimals only. If a date such as 1/3 has none, all dates are rounded in a way
/// that keeps their whole parts and the order of their fractions. Since the bounds of a net are
/// whole numbers, the rounded run is as valid as the exact one (Alur and Dill's regions).
/// A comment keeps each exact date.
pub fn write(net: &Net, run: &TimedRun) -> String {
    let steps: Vec<_> = run.steps.iter().map(|step| (set_name(net, step.set), step.date)).collect();
    lines(&steps, run.ending)
}

/// As [`write()`], for a run that no net need allow. A move is the names of what fires, with its
/// date. If it has no name, time only passes.
pub fn write_moves(moves: &[(Vec<String>, Date)]) -> String {
    let firings = moves.iter().filter(|(names, _)| !names.is_empty());
    let steps: Vec<_> =
        firings.map(|(names, date)| (printable(&names.join("|")).into_owned(), *date)).collect();
    let wait = moves.last().filter(|(names, _)| names.is_empty());
    lines(&steps, wait.map_or(Ending::Ends, |&(_, date)| Ending::WaitsUntil(date)))
}

fn lines(steps: &[(String, Date)], ending: Ending) -> String {
    let until = if let Ending::WaitsUntil(date) = ending { Some(date) } else { None };
    let exact: Vec<Date> = steps.iter().map(|&(_, date)| date).chain(until).collect();
    let dates = as_decimals(&exact);
    let spell = |date: Date| date::decimal(date).unwrap_or_else(|| date.to_string());
    let remark = |index: usize| match exact[index] {
        date if date == dates[index] => String::new(),
        date => format!("{EXACT}{date}\n"),
    };

    let mut text = String::new();
    if dates != exact {
        text += "# The dates are rounded to decimals, which leaves the run valid.\n";
    }
    let mut now = Date::from(0);
    for (index, ((name, _), &date)) in steps.iter().zip(&dates).enumerate() {
        if ending == (Ending::Repeats { from: index }) {
            text += &format!("{LOOP}\n");
        }
        text += &format!("{}{}@{}\n", remark(index), quote(name), spell(date - now));
        now = date;
    }
    if let Some(&last) = dates.get(steps.len()).filter(|&&last| last > now) {
        text += &format!("{}{WAIT}{}\n", remark(steps.len()), spell(last));
    }
    text
}

pub(super) fn as_decimals(dates: &[Date]) -> Vec<Date> {
    if dates.iter().all(|&date| date::decimal(date).is_some()) {
        return dates.into();
    }
    let fractions: BTreeSet<Date> = dates.iter().map(Date::fract).chain([Date::from(0)]).collect();
    let cut = |fraction: &Date, digits| {
        let scale = 10i128.pow(digits);
        Some(Date::new(fraction.numer().checked_mul(scale)? / fraction.denom(), scale))
    };
    let rounded = (3..=15).find_map(|digits| {
        let rounded: Vec<Date> = fractions.iter().map(|f| cut(f, digits)).collect::<Option<_>>()?;
        rounded.is_sorted_by(|a, b| a < b).then_some(rounded)
    });
    // Any fractions in the same order will do.
    let spread = || {
        (0..fractions.len() as i128)
            .map(|n| Date::new(n, 10i128.pow(fractions.len().ilog10() + 1)))
            .collect()
    };
    let rounded: HashMap<Date, Date> =
        fractions.iter().copied().zip(rounded.unwrap_or_else(spread)).collect();
    dates.iter().map(|date| date.trunc() + rounded[&date.fract()]).collect()
}
