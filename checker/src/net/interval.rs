//! Firing intervals.

use std::fmt;

/// The largest bound that Tina accepts.
pub const MAX_BOUND: u32 = 1_073_741_822;

/// One end of an interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Endpoint {
    /// An age, up to [`MAX_BOUND`].
    pub value: u32,
    /// Whether `value` itself is left out.
    pub open: bool,
}

/// The ages at which a transition may fire. The default is `[0,w[`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Interval {
    /// The earliest age.
    pub lower: Endpoint,
    /// `None` is `w`: the transition may wait for ever.
    pub upper: Option<Endpoint>,
}

impl Endpoint {
    /// An end that includes `value`.
    pub const fn closed(value: u32) -> Self {
        Self { value, open: false }
    }

    /// An end that leaves `value` out.
    pub const fn open(value: u32) -> Self {
        Self { value, open: true }
    }
}

impl Interval {
    /// `[0,w[`.
    pub const ANY: Self = Self::at_least(0);

    /// `[lower,upper]`.
    pub const fn closed(lower: u32, upper: u32) -> Self {
        Self { lower: Endpoint::closed(lower), upper: Some(Endpoint::closed(upper)) }
    }

    /// `[lower,w[`.
    pub const fn at_least(lower: u32) -> Self {
        Self { lower: Endpoint::closed(lower), upper: None }
    }

    /// Whether no age lies in it.
    pub fn is_empty(self) -> bool {
        self.upper.is_some_and(|upper| {
            upper.value < self.lower.value
                || upper.value == self.lower.value && (upper.open || self.lower.open)
        })
    }

    /// The ages in both intervals, which may be none.
    pub fn intersect(self, other: Self) -> Self {
        let lower = std::cmp::max_by_key(self.lower, other.lower, |end| (end.value, end.open));
        let upper =
            self.upper.into_iter().chain(other.upper).min_by_key(|end| (end.value, !end.open));
        Self { lower, upper }
    }
}

impl Default for Interval {
    fn default() -> Self {
        Self::ANY
    }
}

/// Writes the interval as Tina does: `[2,5]`, `]2,w[`.
impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{},", if self.lower.open { ']' } else { '[' }, self.lower.value)?;
        match self.upper {
            Some(upper) => write!(f, "{}{}", upper.value, if upper.open { '[' } else { ']' }),
            None => f.write_str("w["),
        }
    }
}
