//! What a pair can go on firing for ever.
//!
//! A *repetitive vector* is a count for each set such that the firings together leave no place with fewer
//! tokens. Any multiple of one is another, so fractions do no harm here.

use std::cmp::Reverse;

use super::twin_equation::{FAULTY, HEALTHY, TwinEquation};
use crate::effort::ONE_PROGRAM;
use crate::linear::{
    Condition, Outcome, Program, Sum, TOLERANCE, Variable, WORK_OF_A_TERM, no_cuts, whole_multiples,
};
use crate::state_equation::StateEquation;
use crate::{Stop, TransitionId};

/// The repetitive vectors of the twin in which the faulty copy fires.
pub(super) struct Repetition<'a> {
    equation: &'a TwinEquation<'a>,
    vectors: Program,
    /// For each variable, the hardest test that has not kept its set from firing after the fault.
    passed: Vec<Option<Test>>,
    /// The variables whose sets are proved never to fire after the fault.
    dropped: Vec<Variable>,
}

/// Which solutions may show that a set can fire.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Test {
    /// Any, which is quick, and mostly enough.
    Fractions,
    /// Those in whole numbers that no siphon or trap refutes.
    Cuts,
}

impl<'a> Repetition<'a> {
    pub(super) fn new(equation: &'a TwinEquation<'a>) -> Result<Self, Stop> {
        let gains = equation.copies.iter().flat_map(StateEquation::gains);
        let constraints = (gains.map(|gain| gain.at_least(0)))
            .chain(equation.balance.iter().cloned())
            .chain([equation.copies[FAULTY].firings(|_| true).at_least(1)]);
        let vectors = Program::new(equation.variables(), constraints, equation.meter)?;
        let passed = vec![None; equation.variables()];
        Ok(Self { equation, vectors, passed, dropped: Vec::new() })
    }

    /// False if it is proved that in no pair the faulty copy fires for ever after the fault.
    ///
    /// Only the sets of one vector are tested at a time, so a plant that can go on is soon given up.
    pub(super) fn may_go_on(&mut self) -> Result<bool, Stop> {
        loop {
            let rest = self.without_dropped();
            match self.vectors.solve(&rest, &no_cuts, ONE_PROGRAM, self.equation.meter)? {
                Outcome::NoSolution => return Ok(false),
                Outcome::Solution(vector)
                    if self.drop_one(&vector, Test::Fractions)?
                        || self.drop_one(&vector, Test::Cuts)? => {}
                Outcome::Solution(_) | Outcome::Unknown => return Ok(true),
            }
        }
    }

    /// A short vector in whole numbers that changes no place, and leaves these variables at 0: a
    /// transition invariant of the twin.
    pub(super) fn invariant(&self, without: &[Variable]) -> Result<Option<Vec<f64>>, Stop> {
        let gains = self.equation.copies.iter().flat_map(StateEquation::gains);
        let condition = (self.without_dropped().and(Sum::total(gains).at_most(0)))
            .and(Sum::of(without.iter().copied()).at_most(0));
        let outcome = self.vectors.solve(&condition, &no_cuts, ONE_PROGRAM, self.equation.meter)?;
        let Outcome::Solution(vector) = outcome else { return Ok(None) };
        Ok(whole_multiples(&vector))
    }

    fn without_dropped(&self) -> Condition {
        Sum::of(self.dropped.iter().copied()).at_most(0).into()
    }

    /// Drops a set of the vector that cannot fire after the fault, if the test finds one.
    fn drop_one(&mut self, vector: &[f64], test: Test) -> Result<bool, Stop> {
        let (equation, mut untested) = (self.equation, Vec::new());
        for copy in [FAULTY, HEALTHY] {
            for (set, variable) in equation.copies[copy].sets() {
                if vector[variable] > TOLERANCE && self.passed[variable] < Some(test) {
                    let condition = equation.lets_fire(copy, set);
                    equation.meter.charge(WORK_OF_A_TERM * condition.size())?;
                    untested.push((variable, condition));
                }
            }
        }
        // The set that asks for most is the likeliest to be refused.
        untested.sort_by_cached_key(|(_, condition)| Reverse(condition.size()));
        for (position, (variable, condition)) in untested.iter().enumerate() {
            if self.passed[*variable] >= Some(test) {
                continue;
            }
            let outcome = match test {
                Test::Fractions => {
                    equation.pairs.solve(condition, &no_cuts, ONE_PROGRAM, equation.meter)?
                }
                Test::Cuts => equation.solve(condition)?,
            };
            self.passed[*variable] = Some(test);
            match outcome {
                Outcome::NoSolution => {
                    self.dropped.push(*variable);
                    return Ok(true);
                }
                Outcome::Solution(counts) => {
                    for (other, condition) in &untested[position..] {
                        equation.meter.charge(WORK_OF_A_TERM * condition.size())?;
                        if condition.holds_at(&counts) {
                            self.passed[*other] = Some(test);
                        }
                    }
                }
                Outcome::Unknown => {}
            }
        }
        Ok(false)
    }
}

/// What holds from some moment on if the healthy copy lets time diverge and shows nothing more.
pub(super) fn healthy_lets_time_pass(equation: &TwinEquation<'_>) -> Result<Condition, Stop> {
    let (rules, healthy) = (equation.rules, &equation.copies[HEALTHY]);
    if !rules.is_timed() {
        return Ok(Condition::TRUE);
    }
    let repeats = silently_repeated(equation)?;
    let (mut fires, mut is_moved) = (vec![false; rules.transitions()], vec![false; rules.places]);
    for (set, _) in healthy.sets().filter(|&(_, variable)| repeats[variable]) {
        rules.members[set.index()].iter().for_each(|member| fires[member.index()] = true);
        rules.effects[set.index()].iter().for_each(|effect| is_moved[effect.place.index()] = true);
    }
    let keeps_its_age = |t: TransitionId| {
        !fires[t.index()] && rules.tests[t.index()].iter().all(|arc| !is_moved[arc.place.index()])
    };
    Ok(equation.has_no_deadline(HEALTHY, keeps_its_age))
}

/// For each variable of the healthy copy, false if its set is proved to be in no repetitive vector of
/// silent sets.
fn silently_repeated(equation: &TwinEquation<'_>) -> Result<Vec<bool>, Stop> {
    let (healthy, meter) = (&equation.copies[HEALTHY], equation.meter);
    let observed = healthy.firings(|set| equation.observations[set.index()].is_some());
    let constraints = healthy.gains().map(|gain| gain.at_least(0)).chain([observed.at_most(0)]);
    let vectors = Program::new(healthy.variables().end, constraints, meter)?;
    let mut repeats = vec![false; healthy.variables().end];
    loop {
        let another = Sum::of(healthy.variables().filter(|&variable| !repeats[variable]));
        match vectors.solve(&another.at_least(1).into(), &no_cuts, ONE_PROGRAM, meter)? {
            Outcome::NoSolution => return Ok(repeats),
            Outcome::Solution(vector) => {
                repeats.iter_mut().zip(vector).for_each(|(is, count)| *is |= count > TOLERANCE);
            }
            Outcome::Unknown => return Ok(vec![true; repeats.len()]),
        }
    }
}
