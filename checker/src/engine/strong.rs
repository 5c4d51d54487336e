//! The successor of a strong class: a marking with the ages that transitions have on entering it.
//!
//! After Berthomieu and Vernadat (TACAS 2003), with the priorities of Berthomieu, Peres and
//! Vernadat (FORMATS 2006). Once a transition without an upper bound is old enough to fire, its age
//! no longer matters. A class is split on that, and the age is forgotten on the old side. This keeps
//! the graph finite and its states exact, but one set may lead to several classes.

use super::bound::negate;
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
    let mut halves = Vec::new();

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

        let mut start = 1;
        loop {
            for i in (start..from.len()).filter(|&i| from[i] > 0) {
                let clock = rules.clock(facts.clocked[from[i] - 1]);
                if clock.has_deadline() || !next.allows(0, i, clock.horizon) {
                    continue;
                }
                if next.allows(i, 0, negate(clock.horizon)) {
                    let mut young = next.clone();
                    young.constrain(i, 0, negate(clock.horizon));
                    halves.push((young, i + 1));
                    next.constrain(0, i, clock.horizon);
                }
                next.forget(i, clock.horizon);
            }
            if next.size() > 64 {
                space.meter.poll()?;
            }
            let bytes =
                begin_class(classes, steps, step, next.bounds().len() * space.width.bytes())?;
            space.width.pack(next.bounds(), bytes);
            let Some(half) = halves.pop() else { break };
            (*next, start) = half;
        }
    }
    Ok(())
}
