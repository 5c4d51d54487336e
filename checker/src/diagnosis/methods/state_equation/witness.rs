//! Real pairs that last for ever, guided by solutions of the state equation.
//!
//! Nothing here needs to be right: each lasso is fired on the twin and tested like any other.

use fastrand::Rng;

use super::repetition::Repetition;
use super::twin_equation::{FAULTY, HEALTHY, TwinEquation};
use super::walk::Walk;
use crate::classes::space::Space;
use crate::diagnosis::goal::Goal;
use crate::diagnosis::minimise::{meets, minimise, tidy};
use crate::diagnosis::twin_rules::TwinRules;
use crate::effort::{
    LONGEST_WALK, ONE_PROGRAM, SOLUTIONS_WALKED, TIMED_WITNESS_PROGRAM, WALKS_OF_A_SOLUTION,
};
use crate::linear::{Condition, Sum};
use crate::search::Lasso;
use crate::{SetId, Stop};

pub(super) struct Witnesses<'a> {
    twin: &'a TwinRules,
    equation: &'a TwinEquation<'a>,
    /// Made for the first walk.
    space: Option<Space>,
    chance: Rng,
}

/// Where a walk has ended.
enum End {
    Found(Lasso<SetId>),
    /// These firings of the prefix were left.
    Stuck(Vec<f64>),
    /// The prefix fires, but what follows does not.
    AfterPrefix,
}

impl<'a> Witnesses<'a> {
    pub(super) fn new(twin: &'a TwinRules, equation: &'a TwinEquation<'a>) -> Self {
        Self { twin, equation, space: None, chance: Rng::with_seed(0) }
    }

    /// A pair that meets the goal by waiting for ever.
    pub(super) fn resting(&mut self, goal: Goal) -> Result<Option<Lasso<SetId>>, Stop> {
        let faulty = match goal {
            Goal::Hidden => self.equation.faulty_stops(),
            Goal::Lasting | Goal::AnyCycle => self.equation.has_no_deadline(FAULTY, |_| true),
        };
        let condition = faulty.and(self.equation.has_no_deadline(HEALTHY, |_| true));
        self.lasso(condition, &vec![0.0; self.equation.variables()], goal)
    }

    /// A pair that hides the fault by repeating a transition invariant of the twin.
    pub(super) fn repeating(
        &mut self,
        repetition: &Repetition<'_>,
    ) -> Result<Option<Lasso<SetId>>, Stop> {
        // Each further invariant does without one more set of the last that was tried.
        let (mut without, mut candidates) = (Vec::new(), Vec::new());
        for _ in 0..SOLUTIONS_WALKED {
            if let Some(lap) = repetition.invariant(&without)? {
                if let Some(lasso) = self.lasso(Condition::TRUE, &lap, Goal::Hidden)? {
                    return Ok(Some(lasso));
                }
                candidates = (0..lap.len()).filter(|&variable| lap[variable] > 0.0).collect();
                self.chance.shuffle(&mut candidates);
            } else {
                without.pop();
            }
            let Some(variable) = candidates.pop() else { break };
            without.push(variable);
        }
        Ok(None)
    }

    /// A lasso whose prefix satisfies the condition, and whose cycle has the counts of the lap.
    fn lasso(
        &mut self,
        mut condition: Condition,
        lap: &[f64],
        goal: Goal,
    ) -> Result<Option<Lasso<SetId>>, Stop> {
        let equation = self.equation;
        let cuts = |prefix: &[f64]| match tokens_for(equation, prefix, lap)? {
            None => equation.cut(prefix),
            cut => Ok(cut),
        };
        let longest = LONGEST_WALK.min(equation.meter.max_classes()) as f64;
        let effort = if equation.rules.is_timed() { TIMED_WITNESS_PROGRAM } else { ONE_PROGRAM };
        for _ in 0..SOLUTIONS_WALKED {
            let outcome = equation.pairs.solve(&condition, &cuts, effort, equation.meter)?;
            let is_short = |prefix: &Vec<f64>| prefix.iter().chain(lap).sum::<f64>() <= longest;
            let Some(prefix) = outcome.counts().filter(is_short) else { break };
            let mut end = self.walk(&prefix, lap, goal, false)?;
            for _ in 1..WALKS_OF_A_SOLUTION {
                if !matches!(end, End::Found(_)) {
                    end = self.walk(&prefix, lap, goal, true)?;
                }
            }
            match end {
                End::Found(lasso) => return Ok(Some(lasso)),
                End::Stuck(left) => condition = condition.and(way_round(equation, &prefix, &left)),
                End::AfterPrefix => break,
            }
        }
        Ok(None)
    }

    fn walk(
        &mut self,
        prefix: &[f64],
        lap: &[f64],
        goal: Goal,
        is_random: bool,
    ) -> Result<End, Stop> {
        let space = self.space.get_or_insert_with(|| self.twin.space(self.equation.meter));
        let mut chance = is_random.then_some(&mut self.chance);
        let mut walk = Walk::new(self.twin, self.equation, space)?;
        let Some(prefix) = walk.fire(prefix, space, chance.as_deref_mut())? else {
            return Ok(End::Stuck(walk.to_come));
        };
        let Some(cycle) = walk.fire(lap, space, chance)? else { return Ok(End::AfterPrefix) };
        let lasso = tidy(self.twin, Lasso { prefix, cycle });
        Ok(match meets(self.twin, space, goal, &lasso)? {
            true => End::Found(minimise(self.twin, space, goal, lasso)),
            false => End::AfterPrefix,
        })
    }
}

/// Asks for a token that the lap needs and the prefix does not leave, if there is one.
fn tokens_for(
    equation: &TwinEquation<'_>,
    prefix: &[f64],
    lap: &[f64],
) -> Result<Option<Condition>, Stop> {
    for copy in &equation.copies {
        if let Some(places) = copy.obstacle(prefix, lap, equation.meter)? {
            let tokens = places.iter().map(|&place| copy.tokens(place));
            return Ok(Some(Sum::total(tokens).at_least(1).into()));
        }
    }
    Ok(None)
}

/// Asks for other counts than those with which a walk got stuck, after Wimmel and Wolf (TACAS 2011): more
/// firings that change a place that the stuck sets test, or fewer of one of those sets.
fn way_round(equation: &TwinEquation<'_>, counts: &[f64], left: &[f64]) -> Condition {
    let (rules, mut helping, mut fewer) = (equation.rules, Vec::new(), Vec::new());
    let done: Vec<f64> = counts.iter().zip(left).map(|(all, left)| all - left).collect();
    for copy in &equation.copies {
        // For each place, whether more tokens are wanted or fewer.
        let mut wants_more = vec![None; rules.places];
        for (set, variable) in copy.sets().filter(|&(_, variable)| left[variable] > 0.0) {
            fewer.push(Sum::of([variable]).at_most(counts[variable] as i64 - 1));
            for arc in rules.members[set.index()].iter().flat_map(|t| &rules.tests[t.index()]) {
                if !arc.allows(copy.tokens(arc.place).value(&done) as u32) {
                    wants_more[arc.place.index()] = Some(!arc.allows(0));
                }
            }
        }
        let helps = |set: SetId| {
            let mut changes = rules.effects[set.index()].iter().filter(|e| e.give != e.take);
            changes
                .any(|effect| wants_more[effect.place.index()] == Some(effect.give > effect.take))
        };
        let others = copy.sets().filter(|&(set, variable)| left[variable] == 0.0 && helps(set));
        helping.extend(others.map(|(_, variable)| variable));
    }
    let helping = Sum::of(helping);
    Condition::any([helping.at_least(helping.value(counts) as i64 + 1)].into_iter().chain(fewer))
}
