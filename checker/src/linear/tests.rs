use fastrand::Rng;

use super::certificate::{sum_is_absurd, whole_multiples};
use super::*;
use crate::budget::Meter;
use crate::{Budget, Control, Stop};

fn sum(factors: &[i128]) -> Sum {
    let mut sum = Sum::default();
    factors.iter().enumerate().for_each(|(variable, &factor)| sum.add_term(variable, factor));
    sum
}

fn solve(variables: usize, shared: Vec<Constraint>, condition: &Condition) -> Outcome {
    let meter = Meter::new(&Control::default());
    let program = Program::new(variables, shared, &meter).unwrap();
    program.solve(condition, &|point| Ok(whole_numbers(point)), 50_000_000, &meter).unwrap()
}

#[test]
fn only_a_true_certificate_passes() {
    let (a, b) = (sum(&[1, -1]).at_least(1), sum(&[-2, 1]).at_least(0));
    assert_eq!(sum_is_absurd(2, [(&a, 1), (&b, 1)]), Some(true));
    assert_eq!(sum_is_absurd(2, [(&a, 3), (&b, 1)]), Some(false));
    assert_eq!(sum_is_absurd(2, [(&a, 0), (&b, 0)]), Some(false));
    assert_eq!(sum_is_absurd(2, [(&a, i128::MAX), (&b, i128::MAX)]), None);
    // An equation may be turned round, and an inequality may not.
    let (loose, tight) = (sum(&[1]).at_least(-1), sum(&[1]).equal_to(&Sum::constant(-1)));
    assert_eq!(sum_is_absurd(1, [(&loose, -1)]), Some(false));
    assert_eq!(sum_is_absurd(1, [(&tight, -1)]), Some(true));
}

#[test]
fn fractions_are_read_back_from_floats() {
    let values = [1.0 / 3.0, 1e-13, -2.0 / 7.0 + 1e-12, 5.0];
    assert_eq!(whole_multiples(&values), Some(vec![7.0, 0.0, -6.0, 105.0]));
    assert_eq!(whole_multiples(&[f64::NAN]), None);
}

/// A condition, and the points of the box at which it holds, worked out without it.
fn random_condition(random: &mut Rng, depth: u32, points: &[[i128; 3]]) -> (Condition, Vec<bool>) {
    if depth == 0 {
        let (factors, bound) = ([(); 3].map(|()| random.i128(-4..=4)), random.i128(-6..=6));
        let value = |point: &[i128; 3]| point.iter().zip(factors).map(|(a, b)| a * b).sum::<i128>();
        let (constraint, holds): (_, fn(&i128, &i128) -> bool) = match random.u32(..5) {
            0 => (sum(&factors).equal_to(&Sum::constant(bound)), i128::eq),
            1 | 2 => (sum(&factors).at_most(bound), i128::le),
            _ => (sum(&factors).at_least(bound), i128::ge),
        };
        return (constraint.into(), points.iter().map(|at| holds(&value(at), &bound)).collect());
    }
    let is_all = depth % 2 == 1;
    let count = if is_all { random.usize(2..=3) } else { random.usize(2..=4) };
    let (parts, truths): (Vec<_>, Vec<_>) =
        (0..count).map(|_| random_condition(random, depth - 1, points)).unzip();
    let holds = |at: usize| truths.iter().all(|truth| truth[at] == is_all) == is_all;
    let condition = if is_all { Condition::all(parts) } else { Condition::any(parts) };
    (condition, (0..points.len()).map(holds).collect())
}

#[test]
fn the_search_matches_trying_every_point_of_a_box() {
    let points: Vec<[i128; 3]> = (0..64).map(|n| [n % 4, n / 4 % 4, n / 16]).collect();
    let walls = || (0..3).map(|variable| Sum::of([variable]).at_most(3)).collect();
    let (random, mut refuted) = (&mut Rng::with_seed(1), 0);
    for _ in 0..1000 {
        let (condition, truths) = random_condition(random, 3, &points);
        match solve(3, walls(), &condition) {
            Outcome::NoSolution => {
                assert!(!truths.contains(&true), "{condition:?}");
                refuted += 1;
            }
            Outcome::Solution(at) => {
                assert!(
                    truths[(at[0] + 4.0 * at[1] + 16.0 * at[2]).round() as usize],
                    "{condition:?}"
                )
            }
            Outcome::Unknown => panic!("{condition:?}"),
        }
    }
    assert!((200..800).contains(&refuted), "{refuted}");
}

#[test]
fn splits_that_have_no_part_in_a_contradiction_are_not_tried_again() {
    let either = |a, b| Condition::any([Sum::of([a]).at_least(1), Sum::of([b]).at_least(1)]);
    let last = Condition::any((80..83).map(|variable| Sum::of([variable]).at_least(2)));
    let condition = Condition::all((0..40).map(|n| either(2 * n, 2 * n + 1))).and(last);
    let outcome = solve(83, vec![Sum::of(80..83).at_most(1)], &condition);
    assert!(matches!(outcome, Outcome::NoSolution), "{outcome:?}");
}

#[test]
fn what_cannot_be_settled_is_unknown() {
    // Splitting never ends on `2x - 2y = 1`.
    let odd = sum(&[2, -2]).equal_to(&Sum::constant(1));
    assert!(matches!(solve(2, vec![odd], &Condition::TRUE), Outcome::Unknown));
    // Floating point takes `x = y = 2^60` to violate this.
    let huge = vec![sum(&[1 << 60, 1 - (1 << 60)]).at_least(1), sum(&[-1, 1]).at_least(0)];
    assert!(matches!(solve(2, huge, &Condition::TRUE), Outcome::Unknown));
}

#[test]
fn the_solver_counts_against_the_memory_budget() {
    let budget = Budget { max_memory: Some(10_000), ..Budget::default() };
    let meter = Meter::new(&Control { budget, ..Control::default() });
    let program = Program::new(100, [Sum::of(0..100).at_least(1)], &meter);
    assert_eq!(program.err(), Some(Stop::Memory));
}
