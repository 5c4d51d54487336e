//! Latencies up to the [symmetries](crate::classes::symmetry) that keep both events (Bourdil, Berthomieu,
//! Dal Zilio and Vernadat, SCP 2016).
//!
//! Only reachability searches are reduced. The greatest latency is finite if no measure comes up to the
//! horizon. An unbounded one is left to the other methods, so the least and the deadline are posted first.

use super::elapsed_time::ElapsedTime;
use super::question::{Extreme, Latency, Question};
use super::{greatest, least};
use crate::budget::Meter;
use crate::classes::rules::Rules;
use crate::classes::symmetry::NO_LIKE_PARTS;
use crate::dbm::Width;
use crate::effort::LONGEST_IN_BOUNDS;
use crate::portfolio::GaveUp;
use crate::{Answer, Reason, Stop};

pub(super) fn measure(
    rules: &Rules,
    question: &Question,
    meter: &Meter,
    post: impl Fn(Latency),
) -> Result<(), GaveUp> {
    let mut timed = ElapsedTime::new(rules, question, meter);
    if !timed.reduce_by_symmetry()? {
        return Err(GaveUp::Because(NO_LIKE_PARTS));
    }
    let mut known = Latency {
        least: least::measure(&mut timed)?,
        greatest: Extreme::Unknown(Reason::Effort),
        deadline: question.within.map(|_| Answer::Unknown(Reason::Effort)),
        classes: 0,
        decided_by: Vec::new(),
    };
    post(known.clone());
    if let Some(within) = question.within {
        known.deadline = Some(greatest::exceeding(&mut timed, within, meter).into());
        post(known.clone());
    }
    // An endless measure takes as many laps as fit below the horizon, so that stays near the net's bounds.
    let widest = Width::fitting(rules.largest_constant().saturating_mul(LONGEST_IN_BOUNDS));
    known.greatest = match greatest::finite(&mut timed, widest) {
        Err(Stop::DateOverflow) => return Err(GaveUp::Because("the latency may be unbounded")),
        greatest => greatest?,
    };
    post(Latency { classes: timed.classes, ..known });
    Ok(())
}
