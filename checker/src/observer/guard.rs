//! Conditions on ages, and what is left of a zone without them.

use crate::Stop;
use crate::budget::Meter;
use crate::dbm::{Bound, Dbm};

/// Constraints `x_i - x_j` within a bound, all of which must hold.
pub(super) type Guard = Vec<(usize, usize, Bound)>;

/// Whether the zone has a point within `moment` at which none of the answers can fire.
pub(super) fn has_unanswered_moment(
    mut zone: Dbm,
    moment: Guard,
    answers: impl Iterator<Item = Guard>,
    meter: &Meter,
) -> Result<bool, Stop> {
    if !moment.into_iter().all(|(i, j, bound)| zone.constrain(i, j, bound)) {
        return Ok(false);
    }
    let mut unanswered = vec![zone];
    for guard in answers {
        meter.poll()?;
        unanswered = unanswered.into_iter().flat_map(|zone| subtract(zone, &guard)).collect();
    }
    Ok(!unanswered.is_empty())
}

/// The moments just before which the guard holds: its lower bounds open, and its upper ones close.
pub(super) fn just_before(guard: Guard) -> Guard {
    let shift = |(i, j, bound): (usize, usize, Bound)| {
        (i, j, if i == 0 { bound.opened() } else { bound.closed() })
    };
    guard.into_iter().map(shift).collect()
}

/// The parts of the zone where the guard fails.
fn subtract(mut zone: Dbm, guard: &Guard) -> Vec<Dbm> {
    let mut parts = Vec::new();
    for &(i, j, bound) in guard {
        let mut part = zone.clone();
        if part.constrain(j, i, bound.complement()) {
            parts.push(part);
        }
        if !zone.constrain(i, j, bound) {
            break;
        }
    }
    parts
}
