//! The successor of a strong class: a marking with the ages that transitions have on entering it.
//!
//! After Berthomieu and Vernadat (TACAS 2003), with the priorities of Berthomieu, Peres and
//! Vernadat (FORMATS 2006). Once a transition without an upper bound is old enough to fire, its age
//! no longer matters. Extrapolation adds the states that differ only in such ages, as far as the class
//! stays convex. This keeps the graph finite, and adds no behaviour.

use super::clock::horizons;
use super::moves::Facts;
use super::rules::Rules;
use super::shape::{Shape, Source};
use super::successors::{Context, Scratch, Successors, begin_class};
use crate::budget::Meter;
use crate::dbm::{Bound, Dbm, LARGEST_UNMETERED};
use crate::{Stop, TransitionId};

/// Lets the ages grow for as long as the upper bounds of their transitions allow.
pub(crate) fn elapse(ages: &mut Dbm, rules: &Rules, clocked: &[TransitionId]) {
    ages.elapse(clocked.iter().map(|&t| rules.clock(t).up));
}

/// Keeps the ages at which a move of this shape can fire. Returns whether any are left; if not, the
/// DBM is meaningless.
pub(crate) fn guard(
    ages: &mut Dbm,
    rules: &Rules,
    clocked: &[TransitionId],
    shape: Shape<'_>,
    meter: &Meter,
) -> Result<bool, Stop> {
    let down = |variable: u32| rules.clock(clocked[variable as usize - 1]).down;
    let old_enough = shape.ready.iter().map(|&x| (0, x as usize, down(x)));
    let too_young = shape.rivals.iter().map(|&x| (x as usize, 0, down(x).complement()));
    for (i, j, bound) in old_enough.chain(too_young) {
        if ages.size() > LARGEST_UNMETERED {
            meter.poll()?;
        }
        if !ages.constrain(i, j, bound) {
            return Ok(false);
        }
    }
    Ok(true)
}

pub(super) fn expand(
    Context { rules, moves, width, meter }: Context<'_>,
    packed: &[u8],
    facts: Facts<'_>,
    out: &mut Successors,
) -> Result<(), Stop> {
    let Successors {
        classes,
        steps,
        share,
        scratch: Scratch { from, zones: [waited, firing, next], .. },
        ..
    } = out;
    waited.load(width, packed);
    elapse(waited, rules, facts.clocked);

    for &step in facts.moves {
        let shape = moves.shape(step);
        firing.copy_from(waited);
        if !guard(firing, rules, facts.clocked, shape, meter)? {
            continue;
        }
        from.clear();
        from.push(0);
        from.extend(shape.sources().map(|source| match source {
            Source::Kept(variable) => variable,
            Source::Fresh(_) => 0,
        }));
        share.reserve(3 * from.len().pow(2) * size_of::<Bound>())?;
        next.select(firing, from);

        let clocks = shape.sources().map(|source| match source {
            Source::Kept(variable) => rules.clock(facts.clocked[variable - 1]),
            Source::Fresh(clock) => rules.clocks[clock],
        });
        next.extrapolate(horizons(clocks), meter)?;

        if next.size() > LARGEST_UNMETERED {
            meter.poll()?;
        }
        let bytes = begin_class(classes, steps, step, next.bounds().len() * width.bytes())?;
        width.pack(next.bounds(), bytes);
    }
    Ok(())
}
