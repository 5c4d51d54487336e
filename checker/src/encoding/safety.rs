//! Shows that no place of a net ever holds more than one token.

use super::{Cause, Refusal};
use crate::budget::Meter;
use crate::classes::marking;
use crate::classes::rules::Rules;
use crate::classes::space::{Kind, Space};
use crate::invariants::place_bounds;
use crate::search::Reach;
use crate::{Control, PlaceId, Stop, System};

pub(super) fn require(system: &System, control: &Control) -> Result<(), Refusal> {
    let rules = Rules::new(system)?;
    if place_bounds(system, control).iter().all(|bound| bound.is_some_and(|most| most <= 1)) {
        return Ok(());
    }
    match crowded_place(rules, &Meter::new(control)) {
        Ok(None) => Ok(()),
        Ok(Some((place, tokens))) => {
            let name = &system[place].name;
            let message = format!("`{name}` can hold {tokens} tokens, so the net is not safe");
            Err(Refusal::new(Cause::Unsafe, message).at_place(place))
        }
        Err(stop) => {
            let message = "the search that would show the net to be safe did not finish";
            Err(Refusal::new(Cause::Undecided(stop.into()), message))
        }
    }
}

fn crowded_place(rules: Rules, meter: &Meter) -> Result<Option<(PlaceId, u32)>, Stop> {
    let kind = Kind::needed_by(&rules);
    let mut space = Space::new(rules, kind, meter);
    Reach::from_initial(&mut space)?.run(&mut space, |visit| {
        Ok(marking::unpack(visit.system.marking(visit.state)).find(|&(_, tokens)| tokens > 1))
    })
}
