//! Both ends of a latency and its deadline, by searches of all of one net.

use super::elapsed_time::ElapsedTime;
use super::question::{Extreme, Latency, Question};
use super::{greatest, least};
use crate::budget::Meter;
use crate::classes::rules::Rules;
use crate::effort::FIRST_LOOK_FOR_MISS;
use crate::{Answer, Stop};

pub(super) fn measure(rules: &Rules, question: &Question, meter: &Meter) -> Latency {
    let mut timed = ElapsedTime::new(rules, question, meter);
    let unknown = |stop: Stop| Extreme::Unknown(stop.into());

    // A net with infinitely many classes can use up the budget before any extreme is known.
    let early_miss = question.within.and_then(|within| {
        greatest::exceeding(&mut timed, within, &meter.with_effort(FIRST_LOOK_FOR_MISS)).ok()?
    });
    let greatest = greatest::measure(&mut timed).unwrap_or_else(unknown);
    let deadline = question.within.map(|within| match (greatest.is_at_most(within), early_miss) {
        (Answer::Unknown(_), Some(run)) => Answer::Refuted(run),
        (Answer::Unknown(_), None) => greatest::exceeding(&mut timed, within, meter).into(),
        (known, _) => known,
    });
    let least = match greatest {
        Extreme::Never => Extreme::Never,
        _ => least::measure(&mut timed).unwrap_or_else(unknown),
    };
    Latency { least, greatest, deadline, classes: timed.classes, decided_by: Vec::new() }
}
