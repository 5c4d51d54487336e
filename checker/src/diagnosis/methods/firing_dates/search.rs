//! Makes the choices, and finds how long before the horizon the fault can be.
//!
//! The search is depth first, with conflict-directed backjumping (Prosser, 1993). Most choices are far
//! from the fault and have no part in a conflict, so they are made once.

use std::collections::BTreeSet;

use super::constraints::{Alternative, Constraints, FAULT, UNIT, Variable};
use super::descent::Descent;
use super::trail::Mark;
use crate::budget::Meter;
use crate::classes::concrete::Ticks;
use crate::effort::CONFLICTS_IN_A_WINDOW;
use crate::portfolio::GaveUp;

/// A solution that lasts for this many units is taken to last for ever.
pub(super) const FOR_EVER: i64 = 1 << 38;

pub(super) struct Solution {
    /// For each variable.
    pub(super) dates: Vec<Ticks>,
    /// For each alternative.
    pub(super) is_on: Vec<bool>,
    /// The units from the fault to the horizon, rounded up.
    pub(super) lasts: i64,
}

pub(super) struct Search<'a> {
    constraints: &'a Constraints,
    descent: Descent<'a>,
    /// For each choice, the alternative that it had last, which is tried first.
    favourites: Vec<Alternative>,
    /// The choices, those that are made first.
    order: Vec<usize>,
    /// One for each choice that is made.
    levels: Vec<Level>,
    conflicts: usize,
    meter: &'a Meter,
}

struct Level {
    mark: Mark,
    alternative: Alternative,
    attempt: Attempt,
}

/// What has failed for one choice.
#[derive(Default)]
struct Attempt {
    tried: u32,
    /// The other choices that are to blame.
    blamed: BTreeSet<usize>,
}

#[derive(PartialEq)]
enum Found {
    Solution,
    Nothing,
    TooManyConflicts,
}

impl<'a> Search<'a> {
    pub(super) fn new(constraints: &'a Constraints, meter: &'a Meter) -> Self {
        Self {
            constraints,
            descent: Descent::new(constraints, meter),
            favourites: constraints.choices.iter().map(|c| c.alternatives.start).collect(),
            order: (0..constraints.choices.len()).collect(),
            levels: Vec::new(),
            conflicts: 0,
            meter,
        }
    }

    /// Any solution in which the variable is at this date or before.
    pub(super) fn any(
        mut self,
        variable: Variable,
        date: Ticks,
    ) -> Result<Option<Solution>, GaveUp> {
        Ok((self.solve(variable, date)? == Found::Solution).then(|| self.solution()))
    }

    /// A number of units, no less than `floor`, that no solution outlasts. Also the longest solution that
    /// was found, if it outlasts `floor`.
    pub(super) fn longest(mut self, mut floor: i64) -> Result<(i64, Option<Solution>), GaveUp> {
        let mut best = None;
        while floor < FOR_EVER {
            match self.solve(FAULT, -floor * UNIT - 1)? {
                Found::Nothing => break,
                Found::TooManyConflicts => return Ok((self.stretch()?, best)),
                Found::Solution => (floor, best) = (self.stretch()?, Some(self.solution())),
            }
            if self.order.is_empty() {
                break;
            }
            self.unmake(0);
        }
        Ok((floor, best))
    }

    fn solution(&self) -> Solution {
        let (dates, is_on) = (self.descent.trail.dates.clone(), self.descent.is_on.clone());
        Solution { dates, is_on, lasts: self.lasts() }
    }

    fn lasts(&self) -> i64 {
        (-self.descent.date(FAULT).div_euclid(UNIT)).min(FOR_EVER)
    }

    /// Moves the fault as far back as the choices that are made allow, by bisection.
    fn stretch(&mut self) -> Result<i64, GaveUp> {
        let (mut most, mut stride) = (FOR_EVER, 0);
        let mut outlasted = FOR_EVER - 1;
        while self.lasts() < most {
            let mark = self.descent.trail.mark();
            if self.descent.put(FAULT, -outlasted * UNIT - 1)?.is_ok() {
                self.descent.trail.keep(mark);
                stride = (4 * stride + 3).min(FOR_EVER);
            } else {
                self.descent.trail.undo(mark);
                most = outlasted;
            }
            outlasted = self.lasts() + stride.min((most - self.lasts()) / 2);
        }
        Ok(self.lasts())
    }

    /// Leaves all choices made if it finds a solution, and none otherwise.
    fn solve(&mut self, variable: Variable, date: Ticks) -> Result<Found, GaveUp> {
        if self.descent.put(variable, date)?.is_err() {
            return Ok(Found::Nothing);
        }
        // The latest choices bear most on the outcome, and those that are not reached bear least.
        let near = |choice: usize| self.descent.date(self.constraints.choices[choice].near);
        self.order.sort_by_cached_key(|&choice| (near(choice) == 0, -near(choice)));
        self.meter.charge(50 * self.order.len())?;

        let mut attempt = Attempt::default();
        while let Some(&choice) = self.order.get(self.levels.len()) {
            if self.conflicts > CONFLICTS_IN_A_WINDOW + 2 * self.order.len() {
                self.unmake(0);
                return Ok(Found::TooManyConflicts);
            }
            if let Some(alternative) = self.alternative(choice, attempt.tried) {
                attempt = self.make(choice, alternative, attempt)?;
                continue;
            }
            let depth = self.levels.len();
            let last = self.order[..depth].iter().rposition(|made| attempt.blamed.contains(made));
            let Some(last) = last else {
                self.unmake(0);
                return Ok(Found::Nothing);
            };
            // The choice that has failed is made again as soon as possible.
            self.order[last + 1..=depth].rotate_right(1);
            attempt.blamed.remove(&self.order[last]);
            let earlier = self.unmake(last);
            attempt.tried = earlier.tried;
            attempt.blamed.extend(earlier.blamed);
        }
        for (level, &choice) in self.levels.iter().zip(&self.order) {
            self.favourites[choice] = level.alternative;
        }
        Ok(Found::Solution)
    }

    /// The one to try after so many others.
    fn alternative(&self, choice: usize, tried: u32) -> Option<Alternative> {
        let favourite = self.favourites[choice];
        let all = self.constraints.choices[choice].alternatives.clone();
        let first = all.contains(&favourite).then_some(favourite);
        first.into_iter().chain(all.filter(|&other| other != favourite)).nth(tried as usize)
    }

    /// Returns the attempt to go on with: this one if the alternative fails, or else a new one.
    fn make(
        &mut self,
        choice: usize,
        alternative: Alternative,
        mut attempt: Attempt,
    ) -> Result<Attempt, GaveUp> {
        attempt.tried += 1;
        let mark = self.descent.trail.mark();
        let settled = self.descent.turn_on(alternative)?;
        self.levels.push(Level { mark, alternative, attempt });
        let Err(conflict) = settled else { return Ok(Attempt::default()) };
        self.conflicts += 1;
        self.meter.charge(500 + 4 * self.descent.trail.len() + self.constraints.variables / 16)?;
        let blamed = self.descent.trail.blame(conflict, self.constraints);
        let mut attempt = self.unmake(self.levels.len() - 1);
        attempt.blamed.extend(blamed.into_iter().filter(|&other| other != choice));
        Ok(attempt)
    }

    /// Undoes the choices from this depth on, and returns the attempt of the first.
    fn unmake(&mut self, depth: usize) -> Attempt {
        let mut attempt = Attempt::default();
        for level in self.levels.drain(depth..).rev() {
            self.descent.is_on[level.alternative as usize] = false;
            self.descent.trail.undo(level.mark);
            attempt = level.attempt;
        }
        attempt
    }
}
