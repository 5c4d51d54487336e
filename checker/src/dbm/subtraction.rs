//! What is left of a zone without some others. That is seldom convex, so it comes in pieces.

use super::{Bound, Dbm, LARGEST_UNMETERED};
use crate::Stop;
use crate::budget::{Meter, Share};

/// `x_i - x_j` is within the bound.
pub(crate) type Constraint = (usize, usize, Bound);

/// Constraints that must all hold. Each bound is finite.
pub(crate) type Guard = Vec<Constraint>;

/// The points of a zone at which none of some guards holds, as disjoint zones.
///
/// There can be exponentially many, so they are made depth first, one at a time: memory stays in
/// proportion to the number of constraints.
pub(crate) struct Difference<'a> {
    guards: &'a [Guard],
    /// Each piece, with the number of guards that were taken from it.
    pending: Vec<(Dbm, usize)>,
    share: Share,
}

/// The constraint that holds exactly where this one does not.
pub(crate) fn negation((i, j, bound): Constraint) -> Constraint {
    (j, i, bound.complement())
}

impl Dbm {
    /// Intersection. Returns whether a solution is left; if not, the DBM is meaningless.
    pub(crate) fn intersect(
        &mut self,
        constraints: impl IntoIterator<Item = Constraint>,
        meter: &Meter,
    ) -> Result<bool, Stop> {
        for (i, j, bound) in constraints {
            if self.size > LARGEST_UNMETERED {
                meter.poll()?;
            }
            if !self.constrain(i, j, bound) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The finite entries.
    pub(crate) fn constraints(&self) -> impl Iterator<Item = Constraint> + '_ {
        let entries = (0..self.size).flat_map(|i| (0..self.size).map(move |j| (i, j)));
        let entries = entries.map(|(i, j)| (i, j, self.at(i, j)));
        entries.filter(|&(i, j, bound)| i != j && bound.is_finite())
    }

    /// Whether the constraint holds at every point of the zone.
    pub(crate) fn implies(&self, (i, j, bound): Constraint) -> bool {
        debug_assert!(i < self.size && j < self.size, "no such variable");
        self.at(i, j) <= bound
    }

    /// The pieces of the zone outside all of the guards.
    pub(crate) fn without<'a>(self, guards: &'a [Guard], meter: &Meter) -> Difference<'a> {
        debug_assert!(guards.iter().flatten().all(|(.., bound)| bound.is_finite()));
        Difference { guards, pending: vec![(self, 0)], share: meter.share() }
    }
}

impl Difference<'_> {
    /// Another piece, if one is left.
    pub(crate) fn next_piece(&mut self) -> Result<Option<Dbm>, Stop> {
        while let Some((zone, taken)) = self.pending.pop() {
            let rest = &self.guards[taken..];
            let Some(guard) = rest.first() else { return Ok(Some(zone)) };
            self.share.meter().charge(zone.bounds.len() + rest.len())?;
            if !rest.iter().any(|guard| guard.iter().all(|&constraint| zone.implies(constraint))) {
                self.split(zone, guard, taken + 1)?;
            }
        }
        Ok(None)
    }

    fn split(&mut self, zone: Dbm, guard: &Guard, taken: usize) -> Result<(), Stop> {
        let (mut inside, before) = (zone.clone(), self.pending.len());
        for &constraint in guard {
            if inside.implies(constraint) {
                continue;
            }
            self.share.reserve((self.pending.len() + 3) * size_of_val(zone.bounds()))?;
            let mut outside = inside.clone();
            if !inside.intersect([constraint], self.share.meter())? {
                // The guard misses the zone, which stays whole.
                self.pending.truncate(before);
                self.pending.push((zone, taken));
                return Ok(());
            }
            outside.intersect([negation(constraint)], self.share.meter())?;
            self.pending.push((outside, taken));
        }
        self.pending[before..].reverse();
        Ok(())
    }
}
