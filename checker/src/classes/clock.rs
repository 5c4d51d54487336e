//! Intervals as bounds on ages.

use crate::Interval;
use crate::dbm::Bound;

/// An interval as bounds on the age `x` of its transition, in scaled time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Clock {
    /// Bounds `x`.
    pub(crate) up: Bound,
    /// Bounds `-x`.
    pub(crate) down: Bound,
    /// Bounds `-x`. Extrapolation forgets an age beyond it, if `up` is infinite.
    pub(crate) horizon: Bound,
}

impl Clock {
    /// `[0,w[`, which needs no variable.
    pub(crate) const NONE: Self = Self::at_least(0);

    pub(crate) const fn at_least(age: i64) -> Self {
        Self { up: Bound::INFINITE, down: Bound::at_most(-age), horizon: Bound::at_most(-age) }
    }

    pub(super) fn new(interval: Interval, scale: i64) -> Self {
        let down = Bound::new(-i64::from(interval.lower.value) / scale, interval.lower.open);
        let up = interval.upper.map(|end| Bound::new(i64::from(end.value) / scale, end.open));
        Self { up: up.unwrap_or(Bound::INFINITE), down, horizon: down }
    }

    /// The first age at which it is ready, with so many ticks in one unit of time.
    pub(crate) fn first_age(self, unit: i64) -> i64 {
        -self.down.value() * unit + i64::from(self.down.is_strict())
    }

    /// The last age that its upper bound allows, in the same ticks.
    pub(crate) fn last_age(self, unit: i64) -> Option<i64> {
        self.has_deadline().then(|| self.up.value() * unit - i64::from(self.up.is_strict()))
    }

    pub(crate) fn has_deadline(self) -> bool {
        self.up.is_finite()
    }

    /// Whether the transition is ready as soon as it is enabled.
    pub(crate) fn is_ready_at_once(self) -> bool {
        self.down == Bound::ZERO
    }
}

/// The horizons for [`crate::dbm::Dbm::extrapolate`], given the clocks of variables 1, 2, and so on.
pub(crate) fn horizons(
    clocks: impl Iterator<Item = Clock> + Clone,
) -> impl Iterator<Item = (usize, Bound)> + Clone {
    (1..).zip(clocks).filter(|(_, clock)| !clock.has_deadline()).map(|(i, c)| (i, c.horizon))
}
