//! The delay of a twin up to its [symmetries](crate::classes::symmetry) (Bourdil, Berthomieu, Dal Zilio and
//! Vernadat, SCP 2016).
//!
//! Like parts that show the same labels can be permuted in each copy on its own, and those with labels of
//! their own in both copies at once. Both kinds are automorphisms of the twin, whose firing sets say all that
//! the labels do. They keep the latch, and so the fault and the timer.
//!
//! One reachability search measures the time since the fault, as in [`crate::diagnosis::delay`]. If no pair
//! comes up to the horizon, the longest is the delay. Pairs that last for ever are left to other methods.

use crate::Stop;
use crate::budget::Meter;
use crate::classes::clock::Clock;
use crate::classes::space::{Kind, Space};
use crate::classes::symmetry::{NO_LIKE_PARTS, Symmetry};
use crate::dbm::Width;
use crate::diagnosis::bounds::Bounds;
use crate::diagnosis::delay::lasts;
use crate::diagnosis::methods::{Diagnosis, Turn};
use crate::diagnosis::twin_rules::TwinRules;
use crate::effort::{SYMMETRIC_TWIN, WIDTHS_TO_OUTLAST};
use crate::portfolio::GaveUp;
use crate::search::Reach;

pub(in crate::diagnosis::methods) fn run<'a>(
    question: &Diagnosis<'a>,
    turn: &Turn<'_, 'a>,
) -> Result<(), GaveUp> {
    let (twin, meter) = (question.twin, &turn.meter.with_effort(SYMMETRIC_TWIN));
    let symmetry =
        Symmetry::of(&twin.rules, &|_| true, meter)?.ok_or(GaveUp::Because(NO_LIKE_PARTS))?;
    for width in Width::fitting(twin.rules.largest_constant()).and_wider().take(WIDTHS_TO_OUTLAST) {
        match longest_pair(twin, &symmetry, width.largest_constant(), meter) {
            Ok(None) => {}
            Ok(Some(bounds)) => {
                turn.post(bounds);
                return Ok(());
            }
            Err(_) if meter.is_spent() => return Err(GaveUp::Because("the twin stays too large")),
            Err(stop) => return Err(twin.plant_stop(stop).into()),
        }
    }
    Err(GaveUp::Because("a pair may last for ever"))
}

/// `None` if a pair reaches the horizon.
fn longest_pair(
    twin: &TwinRules,
    symmetry: &Symmetry,
    horizon: i64,
    meter: &Meter,
) -> Result<Option<Bounds>, Stop> {
    let rules = twin.rules.with_clock(twin.timer, Clock::at_least(horizon));
    let mut space = Space::new(rules, Kind::needed_by(&twin.rules), meter);
    space.reduce_orders();
    space.reduce_by(Some(symmetry));
    let (mut search, mut longest) = (Reach::from_initial(&mut space)?, None);
    let at_horizon = search.run(&mut space, |visit| {
        visit.skip(|step| twin.is_tick(step.set));
        if !visit.system.facts(visit.state).traits.is_latched {
            return Ok(None);
        }
        let time = lasts(visit.system, visit.state, twin.timer, horizon);
        if longest.is_none_or(|(known, _)| time > known) {
            longest = Some((time, visit.id));
        }
        Ok((time == horizon).then_some(()))
    })?;
    if at_horizon.is_some() {
        return Ok(None);
    }
    let mut bounds = Bounds { classes: search.tree().len().into(), ..Bounds::default() };
    match longest {
        None => bounds.never_fires = true,
        Some((time, id)) => {
            let time =
                (time as u64).checked_mul(twin.rules.scale as u64).ok_or(Stop::DateOverflow)?;
            bounds.longest = Some((time, space.unfold(search.tree().word(id))?));
            bounds.at_most = Some(time);
        }
    }
    Ok(Some(bounds))
}
