//! Conditions on the ages at which a plant and its observer act.

use crate::Stop;
use crate::budget::Meter;
use crate::dbm::{Constraint, Dbm, Guard};

/// Whether the zone has a point within `moment` at which none of the answers can fire.
pub(super) fn has_unanswered_moment(
    mut zone: Dbm,
    moment: Guard,
    answers: impl Iterator<Item = Guard>,
    meter: &Meter,
) -> Result<bool, Stop> {
    Ok(zone.intersect(moment, meter)?
        && zone.without(&answers.collect::<Vec<_>>(), meter).next_piece()?.is_some())
}

/// The moments just before which the guard holds: its lower bounds open, and its upper ones close.
pub(super) fn just_before(guard: Guard) -> Guard {
    let shift =
        |(i, j, bound): Constraint| (i, j, if i == 0 { bound.opened() } else { bound.closed() });
    guard.into_iter().map(shift).collect()
}
