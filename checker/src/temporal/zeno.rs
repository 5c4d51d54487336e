//! Whether one cycle of classes can only be repeated within a bounded time.
//!
//! This is the argument of [`crate::classes::divergence`] for a single cycle, where the order of the
//! edges is known. That makes it exact under priorities and relations too: a rival, which must be too
//! young to fire, is one more upper bound on an age.

use super::kripke::{Kripke, StepId};
use crate::classes::cursor::variable;
use crate::{ClassId, Stop, TransitionId};

/// What one edge does to ages.
struct Ages {
    /// Whether the source enables a `[0,0]` transition.
    is_instant: bool,
    kept: Vec<TransitionId>,
    /// Those that have an upper bound, or are rivals of this edge.
    bounded: Vec<TransitionId>,
    /// The rivals that are ready at any age above 0.
    newborn: Vec<TransitionId>,
}

/// `cycle` leads from the class back to it, and fires something.
pub(super) fn is_zeno(
    kripke: &mut Kripke,
    mut class: ClassId,
    cycle: &[StepId],
) -> Result<bool, Stop> {
    let mut edges = Vec::new();
    for step in cycle.iter().map(|&step| kripke.step(step)).collect::<Vec<_>>() {
        kripke.prepare(class)?;
        let (space, facts) = (&kripke.space, kripke.space.facts(kripke.class(class)));
        class = step.target;
        let Some(&edge) = facts.moves.iter().find(|edge| Some(edge.set) == step.set()) else {
            continue;
        };
        let (shape, clocked) = (space.moves.shape(edge), facts.clocked.iter().copied());
        let rivals = shape.rivals.iter().map(|&rival| facts.clocked[rival as usize - 1]);
        let is_kept =
            |&t: &TransitionId| variable(facts.clocked, t).is_some_and(|v| shape.keeps(v));
        let urgent = clocked.clone().filter(|&t| space.rules.clock(t).has_deadline());
        edges.push(Ages {
            is_instant: facts.traits.is_instant,
            kept: clocked.filter(is_kept).collect(),
            bounded: urgent.chain(rivals.clone()).collect(),
            newborn: rivals.filter(|&t| space.rules.clock(t).down.value() == 0).collect(),
        });
    }

    let mut ageing = edges[0].kept.clone();
    edges.iter().for_each(|edge| ageing.retain(|t| edge.kept.contains(t)));
    if edges.iter().flat_map(|edge| &edge.bounded).any(|t| ageing.contains(t)) {
        return Ok(true);
    }
    // Going backwards, the first lap learns which ages must be 0, and the second one judges.
    let mut newborn: Vec<TransitionId> = Vec::new();
    let mut can_wait = edges.iter().chain(&edges).rev().map(|edge| {
        newborn.retain(|t| edge.kept.contains(t) && !edge.newborn.contains(t));
        newborn.extend(&edge.newborn);
        newborn.is_empty() && !edge.is_instant
    });
    can_wait.by_ref().take(edges.len()).for_each(drop);
    Ok(!can_wait.any(|can_wait| can_wait))
}
