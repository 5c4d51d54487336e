//! The constraints that the counts of every pair satisfy once the fault has fired.

use crate::budget::Meter;
use crate::classes::rules::Rules;
use crate::diagnosis::plant::Plant;
use crate::effort::ONE_PROGRAM;
use crate::linear::{Condition, Constraint, Outcome, Program, Sum, whole_numbers};
use crate::reduction::ObservationId;
use crate::state_equation::StateEquation;
use crate::{SetId, Stop, TransitionId};

pub(super) const FAULTY: usize = 0;
pub(super) const HEALTHY: usize = 1;

/// A variable counts the firings of one set of the plant in one copy. The twin has a set for every two
/// sets with one label, which would be far more.
pub(super) struct TwinEquation<'a> {
    plant: &'a Plant,
    pub(super) rules: &'a Rules,
    pub(super) meter: &'a Meter,
    /// The faulty and the healthy one. The variables of the healthy one come first.
    pub(super) copies: [StateEquation<'a>; 2],
    /// For each set of the plant.
    pub(super) observations: Vec<ObservationId>,
    /// Each observation is made equally often in both copies.
    pub(super) balance: Vec<Constraint>,
    pub(super) pairs: Program,
}

impl<'a> TwinEquation<'a> {
    /// `rules` are those of the plant.
    pub(super) fn new(plant: &'a Plant, rules: &'a Rules, meter: &'a Meter) -> Result<Self, Stop> {
        let healthy = StateEquation::new(rules, 0, |set| !plant.is_fault_set(set), meter);
        let copies = [StateEquation::new(rules, healthy.variables().end, |_| true, meter), healthy];
        let observations = plant.observation_ids();
        let balance = balance(&copies, &observations);
        let has_fault = copies[FAULTY].firings(|set| plant.is_fault_set(set)).at_least(1);
        let constraints = copies.iter().flat_map(StateEquation::constraints);
        let constraints = constraints.chain(balance.iter().cloned()).chain([has_fault]);
        let pairs = Program::new(copies[FAULTY].variables().end, constraints, meter)?;
        Ok(Self { plant, rules, meter, copies, observations, balance, pairs })
    }

    pub(super) fn variables(&self) -> usize {
        self.copies[FAULTY].variables().end
    }

    /// Whether that is proved. The first fault would fire at the end of a healthy run.
    pub(super) fn never_fires(&self) -> Result<bool, Stop> {
        let (plant, healthy) = (self.plant, &self.copies[HEALTHY]);
        let faults: Vec<_> =
            plant.system.transition_ids().filter(|t| plant.is_fault[t.index()]).collect();
        healthy.excludes(&healthy.lets_fire_one_of(&faults), self.meter)
    }

    /// Looks for the counts of a pair that satisfies the condition.
    pub(super) fn solve(&self, condition: &Condition) -> Result<Outcome, Stop> {
        self.pairs.solve(condition, &|counts| self.cut(counts), ONE_PROGRAM, self.meter)
    }

    /// A condition that every pair satisfies and these counts do not, if one is found.
    pub(super) fn cut(&self, counts: &[f64]) -> Result<Option<Condition>, Stop> {
        for copy in &self.copies {
            if let Some(cut) = copy.cut(counts, self.meter)? {
                return Ok(Some(cut));
            }
        }
        Ok(whole_numbers(counts))
    }

    /// What must hold for one copy to fire the set next.
    pub(super) fn lets_fire(&self, copy: usize, set: SetId) -> Condition {
        let (own, other) = (self.copies[copy].lets_fire(set), &self.copies[1 - copy]);
        let observation = self.observations[set.index()];
        if observation.is_none() {
            return own;
        }
        let partners =
            other.sets().filter(|(set, _)| self.observations[set.index()] == observation);
        own.and(Condition::any(partners.map(|(set, _)| other.lets_fire(set))))
    }

    /// The faulty copy has nothing enabled, leaving aside a pattern, which is always willing.
    pub(super) fn faulty_stops(&self) -> Condition {
        let own = self.plant.system.transition_ids().take(self.plant.own_transitions);
        Condition::all(own.map(|t| self.copies[FAULTY].disables(t)))
    }

    /// The copy enables none of the wanted transitions that have an upper bound.
    pub(super) fn has_no_deadline(
        &self,
        copy: usize,
        is_wanted: impl Fn(TransitionId) -> bool,
    ) -> Condition {
        let net = &self.plant.system;
        let bounded = net.transition_ids().filter(|&t| net[t].interval.upper.is_some());
        Condition::all(bounded.filter(|&t| is_wanted(t)).map(|t| self.copies[copy].disables(t)))
    }
}

fn balance(copies: &[StateEquation<'_>; 2], observations: &[ObservationId]) -> Vec<Constraint> {
    let count = observations.iter().flatten().max().map_or(0, |&last| last as usize + 1);
    let mut shown = vec![[Sum::default(), Sum::default()]; count];
    for (copy, equation) in copies.iter().enumerate() {
        for (set, variable) in equation.sets() {
            if let Some(observation) = observations[set.index()] {
                shown[observation as usize][copy].add_term(variable, 1);
            }
        }
    }
    shown.iter().map(|[faulty, healthy]| faulty.equal_to(healthy)).collect()
}
