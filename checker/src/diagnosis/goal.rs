//! The infinite pairs that the post-fault SCC search can look for.

use super::twin_rules::TwinRules;
use crate::classes::divergence::Divergence;
use crate::classes::moves::{Move, Traits};
use crate::classes::space::Space;
use crate::search::Acceptance;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// Time diverges, and the faulty run fires for ever or has stopped: the fault is not diagnosable.
    Hidden,
    /// Time diverges: the delay is unbounded.
    Lasting,
    /// The paper's bare test.
    AnyCycle,
}

/// A goal as an acceptance condition.
#[derive(Clone, Copy)]
pub(super) struct PairAcceptance<'a> {
    twin: &'a TwinRules,
    pub(super) goal: Goal,
    pub(super) cycles: CyclesMet,
}

/// What a search has seen of cycles after the fault, accepted or not.
#[derive(Clone, Copy, Default)]
pub(super) struct CyclesMet {
    pub(super) any: bool,
    /// One on which the healthy copy fires and the faulty one does not.
    pub(super) of_healthy_copy: bool,
}

/// A summary of the edges of a closed walk of the twin.
#[derive(Clone, Default)]
pub(super) struct PairCycle {
    time: Divergence,
    is_after_fault: bool,
    /// The faulty copy fires or has stopped.
    faulty_is_done_waiting: bool,
    healthy_fires: bool,
}

impl<'a> PairAcceptance<'a> {
    pub(super) fn new(twin: &'a TwinRules, goal: Goal) -> Self {
        Self { twin, goal, cycles: CyclesMet::default() }
    }

    fn faulty_has_stopped(&self, traits: Traits) -> bool {
        !traits.enables_one_of_first(self.twin.plant().own_transitions)
    }
}

impl Acceptance<Space> for PairAcceptance<'_> {
    type Summary = PairCycle;

    fn add(&self, space: &Space, cycle: &mut PairCycle, source: &[u8], step: Move) {
        let (facts, [faulty, healthy]) = (space.facts(source), self.twin.sides(step.set));
        cycle.time.add(space, facts, step);
        cycle.is_after_fault |= facts.traits.is_latched;
        cycle.faulty_is_done_waiting |= faulty.is_some() || self.faulty_has_stopped(facts.traits);
        cycle.healthy_fires |= healthy.is_some();
    }

    fn merge(&self, cycle: &mut PairCycle, other: PairCycle) {
        cycle.time.merge(other.time);
        cycle.is_after_fault |= other.is_after_fault;
        cycle.faulty_is_done_waiting |= other.faulty_is_done_waiting;
        cycle.healthy_fires |= other.healthy_fires;
    }

    fn distance(&self, cycle: &PairCycle) -> usize {
        usize::from(!cycle.is_after_fault)
            + match self.goal {
                Goal::Hidden => {
                    cycle.time.missing_conditions() + usize::from(!cycle.faulty_is_done_waiting)
                }
                Goal::Lasting => cycle.time.missing_conditions(),
                Goal::AnyCycle => 0,
            }
    }

    fn accepts_rest(&self, space: &Space, class: &[u8]) -> bool {
        let traits = space.facts(class).traits;
        let can_rest = traits.is_latched && !traits.has_deadline;
        match self.goal {
            Goal::Hidden => can_rest && self.faulty_has_stopped(traits),
            Goal::Lasting => can_rest,
            Goal::AnyCycle => false,
        }
    }

    fn note_cycle(&mut self, cycle: &PairCycle) {
        self.cycles.any = true;
        self.cycles.of_healthy_copy |= cycle.healthy_fires && !cycle.faulty_is_done_waiting;
    }
}
