//! Proofs that constraints have no solution: guessed in floating point, checked in whole numbers.

use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::condition::Constraint;
use super::relaxation::work_of_a_solve;
use crate::Stop;
use crate::budget::Meter;

/// The largest common denominator that is tried. Beyond it, a float no longer tells which fraction is meant.
const LARGEST_DENOMINATOR: f64 = 1e9;

/// The positions of some constraints that are proved to have no common solution, if a proof is found.
///
/// Each constraint comes with a positive cost, and cheap ones are preferred.
pub(super) fn contradiction(
    variables: usize,
    constraints: &[(&Constraint, f64)],
    meter: &Meter,
) -> Result<Option<Vec<usize>>, Stop> {
    let (guess, pivots) = guess_multipliers(variables, constraints);
    let size: usize = constraints.iter().map(|(constraint, _)| constraint.size()).sum();
    meter.charge(work_of_a_solve(variables + size, pivots))?;
    let Some(multipliers) = guess.as_deref().and_then(whole_multiples) else { return Ok(None) };
    let used: Vec<usize> = (0..multipliers.len()).filter(|&at| multipliers[at] != 0.0).collect();
    let multiples = used.iter().map(|&at| (constraints[at].0, multipliers[at] as i128));
    Ok((sum_is_absurd(variables, multiples) == Some(true)).then_some(used))
}

/// Whether the multiples add up to a constraint with a positive bound and no positive factor. `None` if
/// a number does not fit. All proofs rest on this function alone.
pub(super) fn sum_is_absurd<'a>(
    variables: usize,
    multiples: impl IntoIterator<Item = (&'a Constraint, i128)>,
) -> Option<bool> {
    let (mut factors, mut bound) = (vec![0i128; variables], 0i128);
    for (constraint, times) in multiples {
        if times < 0 && !constraint.is_equation {
            return Some(false);
        }
        bound = bound.checked_add(times.checked_mul(constraint.bound)?)?;
        for &(variable, factor) in &constraint.terms {
            factors[variable] = factors[variable].checked_add(times.checked_mul(factor)?)?;
        }
    }
    Some(bound > 0 && factors.iter().all(|&factor| factor <= 0))
}

/// Solves the dual program. Also returns its pivots, if the solver tells them.
fn guess_multipliers(
    variables: usize,
    constraints: &[(&Constraint, f64)],
) -> (Option<Vec<f64>>, u64) {
    let mut dual = Problem::new(OptimizationDirection::Minimize);
    let (mut columns, mut bounds) = (vec![Vec::new(); variables], Vec::new());
    let mut multipliers = Vec::new();
    for &(constraint, cost) in constraints {
        let multiplier = match constraint.is_equation {
            true => dual.add_var(0.0, (f64::NEG_INFINITY, f64::INFINITY)),
            false => dual.add_var(cost, (0.0, f64::INFINITY)),
        };
        for &(variable, factor) in &constraint.terms {
            columns[variable].push((multiplier, factor as f64));
        }
        bounds.extend((constraint.bound != 0).then_some((multiplier, constraint.bound as f64)));
        multipliers.push(multiplier);
    }
    for column in columns.into_iter().filter(|column| !column.is_empty()) {
        dual.add_constraint(column, ComparisonOp::Le, 0.0);
    }
    dual.add_constraint(bounds, ComparisonOp::Ge, 1.0);
    match dual.solve().ok().and_then(|outcome| outcome.into_solution().ok()) {
        Some(solution) => (
            Some(multipliers.iter().map(|&multiplier| solution.var_value(multiplier)).collect()),
            solution.stats().lp_iterations,
        ),
        None => (None, variables as u64),
    }
}

/// Small whole numbers in about the same proportions as the values.
pub(crate) fn whole_multiples(values: &[f64]) -> Option<Vec<f64>> {
    let mut scale = 1.0;
    for value in values {
        scale *= denominator(value * scale, LARGEST_DENOMINATOR / scale)?;
    }
    Some(values.iter().map(|value| (value * scale).round()).collect())
}

/// That of the first continued fraction that is very close to the value.
fn denominator(value: f64, largest: f64) -> Option<f64> {
    let (mut rest, mut previous, mut denominator) = (value.abs().fract(), 0.0, 1.0);
    while denominator <= largest {
        let multiple = value * denominator;
        if (multiple - multiple.round()).abs() <= 1e-9 * denominator + 1e-11 * multiple.abs() {
            return Some(denominator);
        }
        let inverse = rest.recip();
        (previous, denominator) = (denominator, inverse.floor() * denominator + previous);
        rest = inverse.fract();
    }
    None
}
