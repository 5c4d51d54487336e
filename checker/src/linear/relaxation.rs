//! The linear relaxation of some constraints: their least solution in fractions, kept up to date as more
//! are added.

use microlp::{ComparisonOp, Error, OptimizationDirection, Problem, Solution, SolveOutcome};

use super::condition::Constraint;
use crate::Stop;
use crate::budget::{Meter, Share};
use crate::effort::{LARGEST_PROGRAM, LARGEST_PROGRAM_BOUND, LARGEST_PROGRAM_FACTOR};

/// What the solver holds for each variable, constraint and term.
const BYTES_PER_ENTRY: usize = 250;
/// The work, for each of those, of a copy, of a solve and of each of its pivots.
const WORK_OF_A_COPY: usize = 30;
const WORK_OF_A_SOLVE: usize = 200;
const WORK_OF_A_PIVOT: usize = 6;
/// A small program takes as long as if it were so much larger.
const SIZE_OF_THE_OVERHEAD: usize = 100;

pub(super) struct Relaxation {
    solution: Solution,
    /// The number of variables, constraints and terms.
    size: usize,
    share: Share,
}

/// What the solver says, none of which is proved.
pub(super) enum Relaxed {
    Feasible(Box<Relaxation>),
    Infeasible,
    /// The program or its numbers are too large, or rounding has defeated the solver.
    Failed,
}

impl Relaxation {
    /// Minimises the sum of all variables.
    pub(super) fn solve(
        variables: usize,
        constraints: &[Constraint],
        meter: &Meter,
    ) -> Result<Relaxed, Stop> {
        let size = variables + constraints.iter().map(Constraint::size).sum::<usize>();
        if size > LARGEST_PROGRAM || !constraints.iter().all(has_small_numbers) {
            return Ok(Relaxed::Failed);
        }
        let share = share_for(size, meter)?;
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let columns: Vec<_> =
            (0..variables).map(|_| problem.add_var(1.0, (0.0, f64::INFINITY))).collect();
        for constraint in constraints {
            let (terms, comparison, bound) = row(constraint, &columns);
            problem.add_constraint(terms, comparison, bound);
        }
        Self::of(problem.solve(), size, 0, share)
    }

    /// Goes on from its solution, which takes few pivots.
    pub(super) fn with(mut self, constraint: &Constraint) -> Result<Relaxed, Stop> {
        let size = self.size + constraint.size();
        if size > LARGEST_PROGRAM || !has_small_numbers(constraint) {
            return Ok(Relaxed::Failed);
        }
        self.share.reserve(size * BYTES_PER_ENTRY)?;
        let columns: Vec<_> = self.solution.iter().map(|(column, _)| column).collect();
        let (terms, comparison, bound) = row(constraint, &columns);
        let pivots = self.solution.stats().lp_iterations;
        let outcome = self.solution.add_constraint(terms, comparison, bound);
        Self::of(outcome.map(|(outcome, _)| outcome), size, pivots, self.share)
    }

    pub(super) fn copy(&self, meter: &Meter) -> Result<Self, Stop> {
        let share = share_for(self.size, meter)?;
        meter.charge(self.size * WORK_OF_A_COPY)?;
        Ok(Self { solution: self.solution.clone(), size: self.size, share })
    }

    /// The value of each variable.
    pub(super) fn point(&self) -> Vec<f64> {
        self.solution.iter().map(|(_, value)| value).collect()
    }

    fn of(
        outcome: Result<SolveOutcome, Error>,
        size: usize,
        earlier_pivots: u64,
        share: Share,
    ) -> Result<Relaxed, Stop> {
        let pivots = outcome.as_ref().map_or(0, |outcome| outcome.stats().lp_iterations);
        share.meter().charge(work_of_a_solve(size, pivots.saturating_sub(earlier_pivots)))?;
        Ok(match outcome.map(SolveOutcome::into_solution) {
            Ok(Ok(solution)) => Relaxed::Feasible(Box::new(Self { solution, size, share })),
            Err(Error::Infeasible) => Relaxed::Infeasible,
            Ok(Err(_)) | Err(_) => Relaxed::Failed,
        })
    }
}

pub(super) fn work_of_a_solve(size: usize, pivots: u64) -> usize {
    let of_pivots = WORK_OF_A_PIVOT.saturating_mul(pivots as usize);
    (size + SIZE_OF_THE_OVERHEAD).saturating_mul(WORK_OF_A_SOLVE.saturating_add(of_pivots))
}

fn share_for(size: usize, meter: &Meter) -> Result<Share, Stop> {
    let mut share = meter.share();
    share.reserve(size * BYTES_PER_ENTRY)?;
    Ok(share)
}

fn has_small_numbers(constraint: &Constraint) -> bool {
    constraint.bound.abs() <= LARGEST_PROGRAM_BOUND
        && constraint.terms.iter().all(|(_, factor)| factor.abs() <= LARGEST_PROGRAM_FACTOR)
}

fn row(
    constraint: &Constraint,
    columns: &[microlp::Variable],
) -> (Vec<(microlp::Variable, f64)>, ComparisonOp, f64) {
    let terms =
        constraint.terms.iter().map(|&(variable, factor)| (columns[variable], factor as f64));
    let comparison = if constraint.is_equation { ComparisonOp::Eq } else { ComparisonOp::Ge };
    (terms.collect(), comparison, constraint.bound as f64)
}
