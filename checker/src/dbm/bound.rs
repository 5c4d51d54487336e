//! The right-hand side of a difference constraint: `< c`, `<= c`, or no limit.

use std::fmt;
use std::ops::Add;

/// Ordered so that a tighter bound is smaller: `< 3`, then `<= 3`, then `< 4`.
///
/// `<= c` is stored as `2c + 1` and `< c` as `2c`. Only this folder knows that, and the vector kernel,
/// which computes on packed bounds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Bound(pub(super) i64);

/// `< value` or `<= value`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Limit {
    /// In the net's own time unit.
    pub value: i64,
    /// Whether `value` itself is left out.
    pub strict: bool,
}

impl Bound {
    /// No limit.
    pub(crate) const INFINITE: Self = Self(i64::MAX);
    /// `<= 0`.
    pub(crate) const ZERO: Self = Self::at_most(0);
    /// Tighter than every other bound: the start of a maximum. It must not be added to.
    pub(crate) const LEAST: Self = Self(i64::MIN);

    #[inline]
    pub(crate) const fn new(value: i64, strict: bool) -> Self {
        Self(2 * value + !strict as i64)
    }

    /// `<= value`.
    #[inline]
    pub(crate) const fn at_most(value: i64) -> Self {
        Self::new(value, false)
    }

    /// The constant. That of [`Self::INFINITE`] is larger than any other.
    #[inline]
    pub(crate) const fn value(self) -> i64 {
        self.0 >> 1
    }

    #[inline]
    pub(crate) const fn is_strict(self) -> bool {
        self.0 & 1 == 0
    }

    #[inline]
    pub(crate) const fn is_finite(self) -> bool {
        self.0 != Self::INFINITE.0
    }

    /// `<= c` for `< c`.
    pub(crate) const fn closed(self) -> Self {
        Self(self.0 | 1)
    }

    /// `< c` for `<= c`. No limit stays none.
    pub(crate) const fn opened(self) -> Self {
        if self.is_finite() { Self(self.0 & !1) } else { self }
    }

    /// Turns a finite bound on `x - y` into the bound on `y - x` that holds exactly where it does not.
    pub(crate) const fn complement(self) -> Self {
        debug_assert!(self.is_finite());
        Self(1 - self.0)
    }

    /// The bound in the net's own time unit, given the factor that its constants were divided by.
    pub(crate) fn limit(self, scale: i64) -> Option<Limit> {
        self.is_finite().then(|| Limit { value: self.value() * scale, strict: self.is_strict() })
    }
}

/// The bound on `x - z` that follows from those on `x - y` and `y - z`.
impl Add for Bound {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        if self.is_finite() && other.is_finite() {
            Self(self.0 + other.0 - ((self.0 | other.0) & 1))
        } else {
            Self::INFINITE
        }
    }
}

impl fmt::Debug for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.limit(1) {
            Some(Limit { value, strict }) => {
                write!(f, "{}{value}", if strict { "<" } else { "<=" })
            }
            None => f.write_str("<w"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sum_is_strict_if_either_term_is() {
        let bound = Bound::new;
        assert_eq!(bound(2, false) + bound(-3, false), bound(-1, false));
        assert_eq!(bound(2, true) + bound(-3, false), bound(-1, true));
        assert_eq!(bound(2, true) + bound(-3, true), bound(-1, true));
        assert_eq!(bound(-3, false).complement(), bound(3, true));
    }
}
