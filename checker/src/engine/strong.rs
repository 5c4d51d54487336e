//! The successor of a strong class: a marking with the ages that transitions have on entering it.
//!
//! After Berthomieu and Vernadat (TACAS 2003), with the priorities of Berthomieu, Peres and
//! Vernadat (FORMATS 2006). Once a transition without an upper bound is old enough to fire, its age
//! no longer matters. A class takes in the states that differ from its own only in such ages, as far
//! as it stays convex. This keeps the graph finite, and adds no behaviour.

use super::moves::Facts;
use super::shape::Source;
use super::space::{Scratch, Space, Successors, begin_class};
use crate::Stop;

pub(super) fn expand(
    space: &Space,
    packed: &[u8],
    facts: Facts<'_>,
    out: &mut Successors,
) -> Result<(), Stop> {
    let Successors {
        classes,
        steps,
        scratch: Scratch { from, zones: [waited, firing, next], .. },
        ..
    } = out;
    let rules = &space.rules;
    waited.load(space.width, packed);
    waited.wait(rules, facts.clocked);

    for &step in facts.moves {
        let shape = space.moves.shape(step);
        firing.copy_from(waited);
        if !firing.guard(rules, facts.clocked, shape.fired, shape.rivals) {
            continue;
        }
        from.clear();
        from.push(0);
        from.extend(
            shape
                .sources()
                .map(|source| if let Source::Kept(variable) = source { variable } else { 0 }),
        );
        next.select(firing, from);

        next.normalise(shape.sources().map(|source| match source {
            Source::Kept(variable) => rules.clock(facts.clocked[variable - 1]),
            Source::Fresh(clock) => rules.clocks[clock],
        }));

        if next.size() > 64 {
            space.meter.poll()?;
        }
        let bytes = begin_class(classes, steps, step, next.bounds().len() * space.width.bytes())?;
        space.width.pack(next.bounds(), bytes);
    }
    Ok(())
}
