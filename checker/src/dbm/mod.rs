//! Difference bound matrices (DBMs), after Dill (CAV 1989). Bengtsson and Yi (*Timed Automata:
//! Semantics, Algorithms and Tools*, 2004) describe the operations.
//!
//! A DBM holds one bound on each difference of two variables. Its solutions are a *zone*. It is in
//! *canonical form* if no bound can be tightened by adding two others; two zones are then equal, or
//! one within the other, exactly if their entries are. Every operation here needs a canonical DBM with
//! a solution and leaves one, and asserts so in debug builds.

mod backward;
mod bound;
mod subtraction;
mod width;

use smallvec::SmallVec;

pub(crate) use self::bound::Bound;
pub use self::bound::Limit;
pub(crate) use self::subtraction::{Constraint, Guard, negation};
pub(crate) use self::width::{Sketch, Width};
use crate::Stop;
use crate::budget::Meter;

/// The assertion of canonical form tries all triples of variables up to this size, and beyond it
/// only the triples with variable 0.
const LARGEST_FULLY_ASSERTED: usize = 10;
/// An operation on a larger DBM looks at the budget as it goes.
pub(crate) const LARGEST_UNMETERED: usize = 64;

/// Entry `(i, j)` bounds `x_i - x_j`, and `x_0` is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Dbm {
    size: usize,
    bounds: Vec<Bound>,
}

impl Dbm {
    /// Becomes the packed DBM.
    pub(crate) fn load(&mut self, width: Width, packed: &[u8]) {
        width.unpack(packed, &mut self.bounds);
        self.size = self.bounds.len().isqrt();
        debug_assert!(self.size > 0 && self.size.pow(2) == self.bounds.len(), "not square");
        self.assert_canonical();
    }

    /// The number of variables, with `x_0`.
    pub(crate) fn size(&self) -> usize {
        self.size
    }

    /// The entries, row by row.
    pub(crate) fn bounds(&self) -> &[Bound] {
        &self.bounds
    }

    #[inline]
    pub(crate) fn at(&self, i: usize, j: usize) -> Bound {
        self.bounds[i * self.size + j]
    }

    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.size = other.size;
        self.bounds.clone_from(&other.bounds);
    }

    /// Projection and reset: becomes `other` with these variables, in this order. The first must be
    /// 0, and naming 0 again adds a variable that is 0.
    pub(crate) fn select(&mut self, other: &Self, variables: &[usize]) {
        debug_assert!(variables.first() == Some(&0), "variable 0 must come first");
        debug_assert!(variables.iter().all(|&i| i < other.size), "no such variable");
        self.size = variables.len();
        self.bounds.clear();
        for &i in variables {
            self.bounds.extend(variables.iter().map(|&j| other.at(i, j)));
        }
        self.assert_canonical();
    }

    /// Time elapse: lets all variables grow together for as long as each stays within its upper
    /// bound. Those bounds must hold already.
    pub(crate) fn elapse(&mut self, ups: impl Iterator<Item = Bound> + Clone) {
        debug_assert!(ups.clone().count() + 1 == self.size, "not one bound for each variable");
        debug_assert!((1..).zip(ups.clone()).all(|(i, up)| self.at(i, 0) <= up), "past a bound");
        for row in self.bounds.chunks_exact_mut(self.size).skip(1) {
            let through = row[1..].iter().zip(ups.clone()).map(|(&bound, up)| bound + up);
            row[0] = through.min().unwrap_or(Bound::INFINITE);
        }
        self.assert_canonical();
    }

    /// Whether `x_i - x_j` can be within the bound.
    pub(crate) fn allows(&self, i: usize, j: usize, bound: Bound) -> bool {
        debug_assert!(i < self.size && j < self.size, "no such variable");
        bound + self.at(j, i) >= Bound::ZERO
    }

    /// Intersection with one constraint on `x_i - x_j`. Returns false, and changes nothing, if that
    /// would leave no solution.
    pub(crate) fn constrain(&mut self, i: usize, j: usize, bound: Bound) -> bool {
        if !self.allows(i, j, bound) {
            return false;
        }
        if bound < self.at(i, j) {
            for a in 0..self.size {
                let through = self.at(a, i) + bound;
                if through < self.at(a, j) {
                    self.tighten_row(a, through, j);
                }
            }
            self.assert_canonical();
        }
        true
    }

    /// Extrapolation, after Behrmann, Bouyer, Larsen and Pelánek (TACAS 2004): adds the points that
    /// differ from one of the zone only in variables past their horizon.
    ///
    /// `horizons` gives the variables that have no upper bound, each with the bound on `-x_i` from
    /// which its value no longer matters. A bound on `x_i - x_j` goes if it lets `x_i` pass its horizon
    /// whatever `x_j` is. Lowering the variables of a new point until such bounds hold again then
    /// leaves them past their horizon. After a stop the DBM is meaningless.
    pub(crate) fn extrapolate(
        &mut self,
        horizons: impl Iterator<Item = (usize, Bound)> + Clone,
        meter: &Meter,
    ) -> Result<(), Stop> {
        for (i, horizon) in horizons.clone() {
            if self.at(0, i) <= horizon {
                self.free(i, horizon);
            }
        }
        let mut loosened = SmallVec::<[usize; 8]>::new();
        for (i, horizon) in horizons {
            for j in (0..self.size).filter(|&j| j != i) {
                if self.at(i, j).is_finite() && self.at(0, j) <= self.at(i, j) + horizon {
                    self.bounds[i * self.size + j] = Bound::INFINITE;
                    loosened.extend((loosened.last() != Some(&i)).then_some(i));
                }
            }
        }
        // Floyd and Warshall's closure. The other rows are still as tight as they can be.
        for k in 0..self.size {
            if self.size > LARGEST_UNMETERED && !loosened.is_empty() {
                meter.poll()?;
            }
            for &i in &loosened {
                if self.at(i, k).is_finite() {
                    self.tighten_row(i, self.at(i, k), k);
                }
            }
        }
        self.assert_canonical();
        Ok(())
    }

    /// Adds to row `i` all that follows from `x_i - x_k` being within `bound`.
    #[inline]
    fn tighten_row(&mut self, i: usize, bound: Bound, k: usize) {
        for j in 0..self.size {
            self.bounds[i * self.size + j] = self.at(i, j).min(bound + self.at(k, j));
        }
    }

    /// Forgets all about a variable but that `-x_i` is within `down`.
    fn free(&mut self, i: usize, down: Bound) {
        debug_assert!((1..self.size).contains(&i) && down <= Bound::ZERO, "no age can be freed so");
        for j in (0..self.size).filter(|&j| j != i) {
            self.bounds[i * self.size + j] = Bound::INFINITE;
            self.bounds[j * self.size + i] = self.at(j, 0) + down;
        }
    }

    #[inline]
    fn assert_canonical(&self) {
        debug_assert!(is_canonical(&self.bounds), "not canonical: {self:?}");
    }
}

/// Whether the square matrix has a solution, and no entry that two others would tighten.
pub(crate) fn is_canonical(bounds: &[Bound]) -> bool {
    let size = bounds.len().isqrt();
    let at = |i: usize, j: usize| bounds[i * size + j];
    let is_tight = |i, k, j| at(i, j) <= at(i, k) + at(k, j);
    (0..size).all(|i| {
        at(i, i) == Bound::ZERO
            && (0..size).all(|j| match size <= LARGEST_FULLY_ASSERTED {
                true => (0..size).all(|k| is_tight(i, k, j)),
                false => is_tight(i, 0, j) && is_tight(0, i, j) && is_tight(i, j, 0),
            })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(debug_assertions)]
    fn a_broken_precondition_is_caught() {
        let misuses: [fn(&mut Dbm); 7] = [
            |zone| zone.select(&zone.clone(), &[1, 0]),
            |zone| zone.elapse([Bound::INFINITE].into_iter()),
            |zone| zone.elapse([Bound::at_most(0), Bound::INFINITE].into_iter()),
            |zone| _ = zone.implies((0, 3, Bound::ZERO)),
            |zone| _ = zone.includes(&Dbm::point(&[1])),
            |zone| zone.extend_to_past(&Dbm::point(&[0, 0])),
            |zone| zone.multiply(0),
        ];
        for (index, misuse) in misuses.into_iter().enumerate() {
            let result = std::panic::catch_unwind(|| misuse(&mut Dbm::point(&[1, 2])));
            assert!(result.is_err(), "misuse {index}");
        }
    }

    #[test]
    fn a_loose_or_an_empty_matrix_is_not_canonical() {
        let matrix = |values: [i64; 9]| values.map(Bound::at_most);
        assert!(is_canonical(&matrix([0, -1, -2, 3, 0, 1, 4, 3, 0])));
        assert!(!is_canonical(&matrix([0, -1, -2, 3, 0, 2, 4, 3, 0])));
        assert!(!is_canonical(&matrix([0, -4, -2, 3, 0, 1, 4, 0, 0])));
    }
}
