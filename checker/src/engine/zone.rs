//! An unpacked difference matrix, and the operations on zones of ages.

use super::bound::{Bound, INFINITE, Width, ZERO, add, negate};
use super::rules::Rules;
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

    /// Forgets all about a variable but that `-x_i` is within `down`.
    pub(super) fn forget(&mut self, i: usize, down: Bound) {
        for j in (0..self.size).filter(|&j| j != i) {
            self.bounds[i * self.size + j] = INFINITE;
            self.bounds[j * self.size + i] = add(self.at(j, 0), down);
        }
    }
}
