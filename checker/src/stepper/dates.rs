//! Ranges of exact dates.
//!
//! If nothing else fires first, the dates at which a set can fire form one range. It starts when
//! the last of its members, and of the enabled transitions that permit them, is ready. It ends at
//! the first deadline, or just before a transition that has priority or forbids it is ready.

use std::fmt;

use crate::{Date, Endpoint};

/// One end of a range of dates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Moment {
    /// Where the range ends.
    pub date: Date,
    /// Whether `date` itself is left out.
    pub open: bool,
}

/// A range that holds at least one date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dates {
    /// The lower end.
    pub from: Moment,
    /// The upper end, unless the range goes on for ever.
    pub to: Option<Moment>,
}

impl Moment {
    /// An end that belongs to its range.
    pub const fn closed(date: Date) -> Self {
        Self { date, open: false }
    }

    /// An end that is left out of its range.
    pub const fn open(date: Date) -> Self {
        Self { date, open: true }
    }

    /// When a transition that was enabled at `birth` reaches an end of its interval.
    pub(crate) fn after(birth: Date, age: Endpoint) -> Self {
        Self { date: birth + i128::from(age.value), open: age.open }
    }

    /// The end of the range on the other side of this one.
    pub(crate) fn complement(self) -> Self {
        Self { open: !self.open, ..self }
    }

    /// Orders lower ends.
    pub(crate) fn as_start(self) -> (Date, bool) {
        (self.date, self.open)
    }

    /// Orders upper ends.
    pub(crate) fn as_end(self) -> (Date, bool) {
        (self.date, !self.open)
    }

    /// Whether a range that starts here has started by `date`.
    pub(crate) fn has_started(self, date: Date) -> bool {
        self.as_start() <= (date, false)
    }

    /// Whether a range that ends here has ended before `date`.
    pub(crate) fn has_ended(self, date: Date) -> bool {
        self.as_end() < (date, true)
    }
}

impl Dates {
    /// The range between two ends, if it holds a date.
    pub fn between(from: Moment, to: Option<Moment>) -> Option<Self> {
        to.is_none_or(|to| from.as_start() < to.as_end()).then_some(Self { from, to })
    }

    /// Whether the date is in the range.
    pub fn contains(&self, date: Date) -> bool {
        self.from.has_started(date) && !self.to.is_some_and(|to| to.has_ended(date))
    }

    /// The date, if the range holds just one.
    pub fn only(&self) -> Option<Date> {
        self.to.map(|to| to.date).filter(|&date| date == self.from.date)
    }

    /// The earliest date. A range that is open on the left has none, and gives its first whole
    /// number, or else its first half, quarter, and so on.
    pub fn first(&self) -> Date {
        if !self.from.open {
            return self.from.date;
        }
        let next = |grid: i128| Date::new((self.from.date * grid).floor().to_integer() + 1, grid);
        let mut grid = 1;
        while !self.contains(next(grid)) && grid <= super::FINEST_DIVISION {
            grid *= 2;
        }
        next(grid)
    }

    /// The same dates as ranges that are in order, and that neither overlap nor touch.
    pub(crate) fn merge(ranges: &mut Vec<Self>) {
        ranges.sort_unstable_by_key(|range| range.from.as_start());
        ranges.dedup_by(|next, kept| {
            let touches = kept.to.is_none_or(|to| next.from.as_start() <= to.as_end());
            if touches {
                let ends = kept.to.zip(next.to);
                kept.to = ends.map(|(a, b)| std::cmp::max_by_key(a, b, |end| end.as_end()));
            }
            touches
        });
    }
}

/// Writes the range as Tina writes an interval: `[1,7/2[`, `]0,w[`.
impl fmt::Display for Dates {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{},", if self.from.open { ']' } else { '[' }, self.from.date)?;
        match self.to {
            Some(to) => write!(f, "{}{}", to.date, if to.open { '[' } else { ']' }),
            None => f.write_str("w["),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn range(from: (i128, bool), to: (i128, bool)) -> Option<Dates> {
        let end = |(halves, open)| Moment { date: Date::new(halves, 2), open };
        Dates::between(end(from), Some(end(to)))
    }

    #[test]
    fn a_single_date_is_a_range_only_if_both_ends_are_closed() {
        assert_eq!(range((3, false), (3, false)).unwrap().only(), Some(Date::new(3, 2)));
        assert_eq!(range((3, true), (3, false)), None);
        assert_eq!(range((3, false), (3, true)), None);
    }

    #[test]
    fn an_open_range_starts_at_its_simplest_date() {
        assert_eq!(range((1, true), (6, true)).unwrap().first(), 1.into());
        assert_eq!(range((1, true), (2, true)).unwrap().first(), Date::new(3, 4));
    }

    #[test]
    fn ranges_merge_unless_a_date_lies_between_them() {
        let ends = [((4, true), (6, true)), ((0, false), (2, true)), ((2, false), (4, true))];
        let mut ranges = ends.map(|(from, to)| range(from, to).unwrap()).to_vec();
        Dates::merge(&mut ranges);
        assert_eq!(ranges.iter().map(Dates::to_string).collect::<Vec<_>>(), ["[0,2[", "]2,3["]);
    }
}
