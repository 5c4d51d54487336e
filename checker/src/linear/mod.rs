//! Linear constraints on whole numbers that are not negative, joined by "and" and "or".
//!
//! A [`Program`] tells whether its constraints and a further [`Condition`] have a solution. The simplex
//! method of `microlp` does the searching, in floating point, and is trusted with nothing:
//!
//! - "No solution" rests on *certificates*, as in Farkas's lemma: a multiple of each constraint, such
//!   that their sum is absurd. From `x - y >= 1` and `y - 2x >= 0` follows `-x >= 1`, which no `x >= 0`
//!   satisfies. Each certificate is checked in whole numbers before it counts.
//! - An "or" is split into its cases, and each case needs a certificate. A variable with the value 2.5
//!   is split likewise, into `x <= 2` or `x >= 3`. So no large constant ever stands in for infinity.
//! - A solution is only a guess, which the caller must confirm.
//!
//! Where rounding defeats the solver, the outcome is unknown.

mod certificate;
mod condition;
mod relaxation;
mod search;
#[cfg(test)]
mod tests;

pub(crate) use self::certificate::whole_multiples;
pub(crate) use self::condition::{Condition, Constraint, Sum, TOLERANCE, Variable, WORK_OF_A_TERM};
pub(crate) use self::search::{Outcome, Program, no_cuts, whole_numbers};
