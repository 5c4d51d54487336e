//! The solver against a plain descent through every combination of alternatives.

use fastrand::Rng;

use super::constraints::{ALWAYS, Alternative, Constraints, FAULT, HORIZON, UNIT, Variable};
use super::search::Search;
use crate::Control;
use crate::budget::Meter;

/// No solution of the systems here needs an earlier date, in units.
const ABYSS: i64 = -400;

fn add_atom(constraints: &mut Constraints, random: &mut Rng) {
    let count = constraints.variables as Variable;
    let [a, b, c] = [(); 3].map(|()| random.u32(1..count));
    let offset = random.i64(0..7) * UNIT;
    match random.u32(..10) {
        0 => constraints.at_most(HORIZON, &[a, b], 5 * offset),
        1..5 => constraints.follows(a, b, offset / UNIT / 2 * UNIT),
        5..7 => constraints.at_most(a, &[b], offset),
        _ => constraints.at_most(a, &[b, c], offset),
    }
}

fn system(seed: u64) -> Constraints {
    let (mut constraints, random) = (Constraints::new(), &mut Rng::with_seed(seed));
    constraints.variables(random.usize(2..7));
    (0..random.u32(4..14)).for_each(|_| add_atom(&mut constraints, random));
    for _ in 0..random.u32(..5) {
        constraints.begin_choice(FAULT);
        for _ in 0..random.u32(1..4) {
            constraints.begin_alternative();
            (0..random.u32(1..4)).for_each(|_| add_atom(&mut constraints, random));
        }
        constraints.end_choice();
    }
    constraints
}

/// Lowers one date of those that must fall, and tells which.
fn lower_one(constraints: &Constraints, on: &[Alternative], dates: &mut [i64]) -> Option<Variable> {
    constraints.atoms.iter().filter(|atom| on.contains(&atom.alternative)).find_map(|atom| {
        let latest = constraints.sources(atom).iter().map(|&s| dates[s as usize]).max()?;
        let date = &mut dates[atom.target as usize];
        let is_broken = *date > latest + atom.offset && (latest < 0 || !atom.if_fired);
        is_broken.then(|| *date = latest + atom.offset).map(|()| atom.target)
    })
}

fn is_solvable(constraints: &Constraints, on: &mut Vec<Alternative>, fault: i64) -> bool {
    if let Some(choice) = constraints.choices.get(on.len() - 1) {
        return choice.alternatives.clone().any(|alternative| {
            on.push(alternative);
            let is_solved = is_solvable(constraints, on, fault);
            on.pop();
            is_solved
        });
    }
    let mut dates = vec![0; constraints.variables];
    dates[FAULT as usize] = fault;
    while let Some(lowered) = lower_one(constraints, on, &mut dates) {
        if lowered == HORIZON || dates[lowered as usize] < ABYSS * UNIT {
            return false;
        }
    }
    true
}

#[test]
fn jumps_and_backjumps_lose_no_solution() {
    let (meter, mut solved) = (Meter::new(&Control::default()), 0);
    for seed in 0..4000 {
        let (constraints, fault) = (system(seed), -UNIT * (1 + seed as i64 % 40));
        let found = Search::new(&constraints, &meter).any(FAULT, fault).unwrap();
        assert_eq!(found.is_some(), is_solvable(&constraints, &mut vec![ALWAYS], fault), "{seed}");
        if let Some(mut solution) = found {
            let on: Vec<_> = (0..).zip(solution.is_on).filter(|on| on.1).map(|on| on.0).collect();
            assert_eq!(on.len(), constraints.choices.len() + 1);
            assert_eq!(lower_one(&constraints, &on, &mut solution.dates), None, "{seed}");
            solved += 1;
        }
    }
    assert!((1000..3000).contains(&solved), "{solved}");
}

#[test]
fn a_cycle_that_loses_one_tick_a_lap_is_left_at_once() {
    let mut constraints = Constraints::new();
    let [one, other, far] = [(); 3].map(|()| constraints.variables(1));
    constraints.follows(FAULT, far, UNIT << 30);
    constraints.follows(FAULT, one, 0);
    constraints.follows(one, other, 1);
    constraints.at_most(one, &[other, far], 0);
    let meter = Meter::new(&Control::default()).with_effort(100_000);
    let solution = Search::new(&constraints, &meter).any(FAULT, -1).unwrap().unwrap();
    assert_eq!(solution.dates[one as usize], -(UNIT << 30) - 1);
}
