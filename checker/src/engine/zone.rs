//! An unpacked difference matrix, and the operations on zones of ages.

use smallvec::SmallVec;

use super::bound::{Bound, INFINITE, Width, ZERO, add, negate};
use super::rules::{Clock, Rules};
use crate::TransitionId;

/// Entry `(i, j)` bounds `x_i - x_j`, and `x_0` is 0. Every operation keeps the matrix canonical.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Zone {
    size: usize,
    bounds: Vec<Bound>,
}

impl Zone {
    pub(super) fn load(&mut self, width: Width, packed: &[u8]) {
        width.unpack(packed, &mut self.bounds);
        self.size = self.bounds.len().isqrt();
    }

    pub(crate) fn size(&self) -> usize {
        self.size
    }

    pub(crate) fn bounds(&self) -> &[Bound] {
        &self.bounds
    }

    #[inline]
    pub(crate) fn at(&self, i: usize, j: usize) -> Bound {
        self.bounds[i * self.size + j]
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.size = other.size;
        self.bounds.clone_from(&other.bounds);
    }

    /// Becomes `other` with these variables, in this order. Naming 0 again adds one that is 0.
    pub(crate) fn select(&mut self, other: &Self, variables: &[usize]) {
        self.size = variables.len();
        self.bounds.clear();
        for &i in variables {
            self.bounds.extend(variables.iter().map(|&j| other.at(i, j)));
        }
    }

    /// Lets all ages grow together for as long as the upper bounds of the transitions allow.
    pub(crate) fn wait(&mut self, rules: &Rules, clocked: &[TransitionId]) {
        self.wait_within(clocked.iter().map(|&t| rules.clock(t).up));
    }

    /// As [`Self::wait`], with an upper bound for each variable. They must hold already.
    pub(crate) fn wait_within(&mut self, ups: impl Iterator<Item = Bound> + Clone) {
        for row in self.bounds.chunks_exact_mut(self.size).skip(1) {
            row[0] = row[1..]
                .iter()
                .zip(ups.clone())
                .map(|(&bound, up)| add(bound, up))
                .min()
                .unwrap_or(INFINITE);
        }
    }

    /// Keeps the ages at which the `fired` variables are old enough and the `rivals` are not.
    /// Returns whether any are left; if not, the zone is meaningless.
    pub(crate) fn guard(
        &mut self,
        rules: &Rules,
        clocked: &[TransitionId],
        fired: &[u32],
        rivals: &[u32],
    ) -> bool {
        let down = |variable: u32| rules.clock(clocked[variable as usize - 1]).down;
        fired.iter().all(|&variable| self.constrain(0, variable as usize, down(variable)))
            && rivals
                .iter()
                .all(|&variable| self.constrain(variable as usize, 0, negate(down(variable))))
    }

    /// Whether `x_i - x_j` can be within the bound.
    pub(crate) fn allows(&self, i: usize, j: usize, bound: Bound) -> bool {
        add(bound, self.at(j, i)) >= ZERO
    }

    /// Bounds `x_i - x_j`. Returns false, and changes nothing, if that would leave no solution.
    pub(crate) fn constrain(&mut self, i: usize, j: usize, bound: Bound) -> bool {
        if !self.allows(i, j, bound) {
            return false;
        }
        if bound < self.at(i, j) {
            for a in 0..self.size {
                let through = add(self.at(a, i), bound);
                if through < self.at(a, j) {
                    for b in 0..self.size {
                        self.bounds[a * self.size + b] =
                            self.at(a, b).min(add(through, self.at(j, b)));
                    }
                }
            }
        }
        true
    }

    /// Adds states that differ from one of the zone only in ages past their horizon, given the
    /// clock of each variable.
    ///
    /// A bound on `x_i - x_j` goes if it lets `x_i` pass its horizon whatever `x_j` is. Lowering the
    /// ages of a new state until such bounds hold again then leaves those ages past their horizon.
    pub(crate) fn normalise(&mut self, clocks: impl Iterator<Item = Clock> + Clone) {
        let unbounded = (1..).zip(clocks).filter(|(_, clock)| !clock.has_deadline());
        let horizons = unbounded.map(|(i, clock)| (i, clock.horizon));
        for (i, horizon) in horizons.clone() {
            if self.at(0, i) <= horizon {
                self.forget(i, horizon);
            }
        }
        let mut loosened = SmallVec::<[usize; 8]>::new();
        for (i, horizon) in horizons {
            for j in (0..self.size).filter(|&j| j != i) {
                if self.at(i, j) != INFINITE && self.at(0, j) <= add(self.at(i, j), horizon) {
                    self.bounds[i * self.size + j] = INFINITE;
                    loosened.extend((loosened.last() != Some(&i)).then_some(i));
                }
            }
        }
        // The other rows are still as tight as they can be.
        for k in 0..self.size {
            for &i in &loosened {
                let through = self.at(i, k);
                if through == INFINITE {
                    continue;
                }
                for j in 0..self.size {
                    self.bounds[i * self.size + j] = self.at(i, j).min(add(through, self.at(k, j)));
                }
            }
        }
    }

    /// Forgets all about a variable but that `-x_i` is within `down`.
    fn forget(&mut self, i: usize, down: Bound) {
        for j in (0..self.size).filter(|&j| j != i) {
            self.bounds[i * self.size + j] = INFINITE;
            self.bounds[j * self.size + i] = add(self.at(j, 0), down);
        }
    }
}
