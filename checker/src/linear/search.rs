//! Branch and cut: the search through the cases of a condition.
//!
//! A constraint goes to the solver, and an "or" is split, only once the current point violates it. A
//! certificate tells which cases it needs, so the search jumps back over the splits that had no part in
//! a contradiction (Prosser, Computational Intelligence 1993).

use std::collections::BTreeSet;

use super::certificate::contradiction;
use super::condition::{Condition, Constraint, Sum, TOLERANCE, WORK_OF_A_TERM};
use super::relaxation::{Relaxation, Relaxed};
use crate::Stop;
use crate::budget::Meter;
use crate::effort::DEEPEST_SPLIT;

/// Constraints that many questions share.
pub(crate) struct Program {
    variables: usize,
    constraints: Vec<Constraint>,
    root: Relaxed,
}

#[derive(Debug)]
pub(crate) enum Outcome {
    /// This is proved.
    NoSolution,
    /// The value of each variable, with a small sum. It may be a fraction, unless a cut forbids that.
    Solution(Vec<f64>),
    Unknown,
}

/// Given a point, a condition that it violates and that every solution of interest satisfies, if any.
pub(crate) type Cuts<'a> = &'a dyn Fn(&[f64]) -> Result<Option<Condition>, Stop>;

struct Search<'a> {
    program: &'a Program,
    cuts: Cuts<'a>,
    meter: &'a Meter,
    /// What must hold in the current case, each with the depth of the split that it comes from, or 0.
    constraints: Vec<(Constraint, usize)>,
    choices: Vec<Choice>,
    /// The positions of the constraints that the solver has been given.
    given: Vec<usize>,
}

/// An "or" that must hold.
struct Choice {
    /// Taken out while one of them is being tried.
    cases: Option<Vec<Condition>>,
    depth: usize,
}

enum Found {
    /// The cases that were taken at these depths have no solution together.
    Conflict(BTreeSet<usize>),
    Solution(Vec<f64>),
    Unknown,
}

impl Program {
    pub(crate) fn new(
        variables: usize,
        constraints: impl IntoIterator<Item = Constraint>,
        meter: &Meter,
    ) -> Result<Self, Stop> {
        let constraints: Vec<Constraint> =
            constraints.into_iter().filter(|constraint| constraint.truth() != Some(true)).collect();
        let root = Relaxation::solve(variables, &constraints, meter)?;
        Ok(Self { variables, constraints, root })
    }

    /// Whether the solver can work on it at all.
    pub(crate) fn is_tractable(&self) -> bool {
        !matches!(self.root, Relaxed::Failed)
    }

    pub(crate) fn constraints(&self) -> usize {
        self.constraints.len()
    }

    /// Looks for a solution that satisfies the condition and has no cut. The outcome is unknown if
    /// that takes more than the effort.
    pub(crate) fn solve(
        &self,
        condition: &Condition,
        cuts: Cuts<'_>,
        effort: u64,
        meter: &Meter,
    ) -> Result<Outcome, Stop> {
        let limited = meter.with_effort(effort);
        let (constraints, choices, given) = Default::default();
        let mut search =
            Search { program: self, cuts, meter: &limited, constraints, choices, given };
        let found = match &self.root {
            Relaxed::Feasible(root) => search.case(root, condition, 0),
            Relaxed::Infeasible => search.conflict(),
            Relaxed::Failed => Ok(Found::Unknown),
        };
        match found {
            Ok(Found::Conflict(_)) => Ok(Outcome::NoSolution),
            Ok(Found::Solution(point)) => Ok(Outcome::Solution(point)),
            Ok(Found::Unknown) => Ok(Outcome::Unknown),
            Err(Stop::Classes) => meter.poll().map(|()| Outcome::Unknown),
            Err(stop) => Err(stop),
        }
    }
}

impl Outcome {
    /// The solution, rounded to whole numbers.
    pub(crate) fn counts(self) -> Option<Vec<f64>> {
        let Self::Solution(point) = self else { return None };
        Some(point.into_iter().map(f64::round).collect())
    }
}

/// The cuts that accept every point.
pub(crate) fn no_cuts(_: &[f64]) -> Result<Option<Condition>, Stop> {
    Ok(None)
}

/// The cut that keeps a variable from being the fraction that it is, if one is.
pub(crate) fn whole_numbers(point: &[f64]) -> Option<Condition> {
    let distance = |value: f64| (value - value.round()).abs();
    let fractions = point.iter().enumerate().filter(|&(_, &value)| distance(value) > TOLERANCE);
    let (variable, value) = fractions.max_by(|a, b| distance(*a.1).total_cmp(&distance(*b.1)))?;
    let (sum, below) = (Sum::of([variable]), i128::from(value.floor() as i64));
    Some(Condition::any([sum.at_most(below), sum.at_least(below + 1)]))
}

impl Search<'_> {
    /// Searches on with one more condition, which is forgotten afterwards.
    fn case(&mut self, from: &Relaxation, case: &Condition, depth: usize) -> Result<Found, Stop> {
        let before = (self.constraints.len(), self.choices.len(), self.given.len());
        self.assume(case, depth);
        let found = self.settle(Box::new(from.copy(self.meter)?), depth);
        self.constraints.truncate(before.0);
        self.choices.truncate(before.1);
        self.given.truncate(before.2);
        found
    }

    fn assume(&mut self, condition: &Condition, depth: usize) {
        match condition {
            Condition::Holds(constraint) => self.constraints.push((constraint.clone(), depth)),
            Condition::All(parts) => parts.iter().for_each(|part| self.assume(part, depth)),
            Condition::Any(cases) => {
                self.choices.push(Choice { cases: Some(cases.clone()), depth })
            }
        }
    }

    /// Mends what the point violates, until nothing is left or an "or" must be split.
    fn settle(&mut self, mut relaxation: Box<Relaxation>, depth: usize) -> Result<Found, Stop> {
        loop {
            let point = relaxation.point();
            self.meter.charge(self.work_of_a_look())?;
            let is_violated =
                |(constraint, _): &(Constraint, _)| constraint.violation(&point) > TOLERANCE;
            if let Some(position) = self.constraints.iter().rposition(is_violated) {
                self.given.push(position);
                relaxation = match relaxation.with(&self.constraints[position].0)? {
                    Relaxed::Feasible(next) => next,
                    Relaxed::Infeasible => return self.conflict(),
                    Relaxed::Failed => return Ok(Found::Unknown),
                };
            } else if let Some(position) = self.narrowest_violated_choice(&point) {
                let mut cases = self.choices[position].cases.take().unwrap_or_default();
                cases.sort_by(|a, b| a.violation(&point).total_cmp(&b.violation(&point)));
                let found =
                    self.split(&relaxation, &cases, self.choices[position].depth, depth + 1);
                self.choices[position].cases = Some(cases);
                return found;
            } else {
                match (self.cuts)(&point)? {
                    None => return Ok(Found::Solution(point)),
                    // Only rounding can make a cut miss its point.
                    Some(cut) if cut.holds_at(&point) => return Ok(Found::Unknown),
                    Some(cut) => self.assume(&cut, 0),
                }
            }
        }
    }

    fn narrowest_violated_choice(&self, point: &[f64]) -> Option<usize> {
        let width = |(position, choice): (usize, &Choice)| {
            let cases = choice.cases.as_ref()?;
            (!cases.iter().any(|case| case.holds_at(point))).then_some((cases.len(), position))
        };
        self.choices.iter().enumerate().filter_map(width).min().map(|(_, position)| position)
    }

    /// Tries each case of an "or" that comes from the depth `origin`.
    fn split(
        &mut self,
        from: &Relaxation,
        cases: &[Condition],
        origin: usize,
        depth: usize,
    ) -> Result<Found, Stop> {
        if depth > DEEPEST_SPLIT {
            return Ok(Found::Unknown);
        }
        let mut causes = BTreeSet::from([origin]);
        for case in cases {
            match self.case(from, case, depth)? {
                Found::Conflict(depths) if depths.contains(&depth) => causes.extend(depths),
                found => return Ok(found),
            }
        }
        causes.remove(&depth);
        Ok(Found::Conflict(causes))
    }

    /// Proves what the solver claims: that the constraints that it was given have no solution.
    fn conflict(&self) -> Result<Found, Stop> {
        let shared = self.program.constraints.iter().map(|constraint| (constraint, 0));
        let given = self.given.iter().map(|&position| &self.constraints[position]);
        let all: Vec<_> = shared.chain(given.map(|(row, depth)| (row, *depth))).collect();
        // A proof that needs few cases, and early ones, lets the search jump back furthest.
        let cost = |depth: usize| if depth == 0 { 1.0 } else { 100.0 + depth as f64 };
        let costs: Vec<_> =
            all.iter().map(|&(constraint, depth)| (constraint, cost(depth))).collect();
        Ok(match contradiction(self.program.variables, &costs, self.meter)? {
            Some(used) => {
                Found::Conflict(used.into_iter().map(|position| all[position].1).collect())
            }
            None => Found::Unknown,
        })
    }

    /// The work of testing a point against all that must hold.
    fn work_of_a_look(&self) -> usize {
        let terms = self.constraints.iter().map(|(constraint, _)| constraint.size());
        let cases = self.choices.iter().flat_map(|choice| choice.cases.iter().flatten());
        WORK_OF_A_TERM * terms.chain(cases.map(Condition::size)).sum::<usize>()
    }
}
