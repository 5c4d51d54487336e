//! Reachability up to the [symmetries](crate::classes::symmetry) that keep the goal (Bourdil, Berthomieu,
//! Dal Zilio and Vernadat, SCP 2016).

use crate::classes::space::{Kind, Space};
use crate::classes::symmetry::{NO_LIKE_PARTS, Symmetry};
use crate::portfolio::{GaveUp, Turn};
use crate::reachability::Reachability;
use crate::reduction::Projection;

pub(super) fn run<'a>(
    &Reachability { rules, goal }: &Reachability<'a>,
    turn: &Turn<'_, Reachability<'a>>,
) -> Result<(), GaveUp> {
    let meter = &turn.meter.with_effort(goal.effort());
    let symmetry = Symmetry::of(rules, &|swap| goal.is_kept_by(swap), meter)?;
    let mut space = Space::new(rules.clone(), Kind::needed_by(rules), meter);
    space.reduce_by(Some(&symmetry.ok_or(GaveUp::Because(NO_LIKE_PARTS))?));
    let path = goal.search_in(&Projection::identity(&rules.system), &mut space)?;
    let word = path.map(|path| space.unfold(path)).transpose()?;
    if word.as_ref().is_some_and(|word| !goal.is_reached_by(word)) {
        return Err(GaveUp::Because("the goal cannot be evaluated"));
    }
    turn.post(Some(word));
    Ok(())
}
