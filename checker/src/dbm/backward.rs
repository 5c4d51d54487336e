//! The operations that searches on unpacked zones need besides: those that go backwards in time,
//! and those that start from a concrete state.

use super::{Bound, Dbm};

impl Dbm {
    /// The zone that holds just the point with these values of variables 1, 2, and so on.
    pub(crate) fn point(values: &[i64]) -> Self {
        let all = || std::iter::once(0).chain(values.iter().copied());
        let bounds = all().flat_map(|row| all().map(move |column| Bound::at_most(row - column)));
        Self { size: values.len() + 1, bounds: bounds.collect() }
    }

    /// The zone with one more variable, which is 0.
    pub(crate) fn with_zero(&self) -> Self {
        let mut wider = Self::default();
        wider.select(self, &(0..self.size).chain([0]).collect::<Vec<_>>());
        wider
    }

    /// The zone with one more variable, which may have any value from 0 up.
    pub(crate) fn with_free_variable(&self) -> Self {
        let mut wider = self.with_zero();
        wider.free(self.size, Bound::ZERO);
        wider.assert_canonical();
        wider
    }

    /// Time predecessors: adds every point of `outer` from which waiting leads into the zone, which
    /// must lie within `outer`.
    pub(crate) fn extend_to_past(&mut self, outer: &Self) {
        debug_assert!(outer.includes(self), "not within the outer zone");
        for j in 1..self.size {
            let through = (1..self.size).map(|i| outer.at(0, i) + self.at(i, j));
            self.bounds[j] = through.min().unwrap_or(Bound::ZERO);
        }
        self.assert_canonical();
    }

    /// Whether the other zone, which has the same variables, lies within this one.
    pub(crate) fn includes(&self, other: &Self) -> bool {
        debug_assert_eq!(self.size, other.size);
        self.bounds.iter().zip(&other.bounds).all(|(outer, inner)| outer >= inner)
    }

    /// Measures the same zone in a unit that is `factor` times smaller.
    pub(crate) fn multiply(&mut self, factor: i64) {
        debug_assert!(factor > 0);
        self.bounds.iter_mut().for_each(|bound| *bound = bound.times(factor));
        self.assert_canonical();
    }
}

impl Bound {
    /// The same bound in a unit that is `factor` times smaller.
    pub(crate) fn times(self, factor: i64) -> Self {
        if self.is_finite() { Self::new(self.value() * factor, self.is_strict()) } else { self }
    }
}
