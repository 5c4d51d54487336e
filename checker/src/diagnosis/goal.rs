//! The endless pairs that a search can look for after the fault.

use super::pair::Pair;
use crate::SetId;
use crate::engine::lap::Lap;
use crate::engine::moves::{Facts, Move, Traits};
use crate::engine::space::Space;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// Time grows, and the faulty run fires for ever or has stopped: the fault is not diagnosable.
    Hidden,
    /// Time grows: the delay is unbounded.
    Lasting,
    /// The paper's bare test.
    AnyCycle,
}

/// An endless sequence of the pair's sets. With an empty cycle, both copies wait after the prefix.
#[derive(Clone, Default)]
pub(super) struct Lasso {
    pub(super) prefix: Vec<SetId>,
    pub(super) cycle: Vec<SetId>,
}

/// A summary of the edges of a closed walk of the pair.
#[derive(Clone, Default)]
pub(super) struct PairLap {
    time: Lap,
    /// The faulty copy fires or has stopped.
    faulty_is_done_waiting: bool,
    healthy_fires: bool,
}

impl Goal {
    /// Whether staying in a class for ever meets the goal.
    pub(super) fn accepts_rest(self, pair: &Pair<'_>, traits: Traits) -> bool {
        let can_rest = traits.is_latched && !traits.has_deadline;
        match self {
            Self::Hidden => can_rest && has_stopped(pair, traits),
            Self::Lasting => can_rest,
            Self::AnyCycle => false,
        }
    }

    /// How far a walk after the fault is from the goal; 0 if it meets it.
    pub(super) fn distance(self, lap: &PairLap) -> usize {
        match self {
            Self::Hidden => lap.time.obstacles() + usize::from(!lap.faulty_is_done_waiting),
            Self::Lasting => lap.time.obstacles(),
            Self::AnyCycle => usize::from(!lap.time.has_edge()),
        }
    }
}

impl Lasso {
    pub(super) fn len(&self) -> usize {
        self.prefix.len() + self.cycle.len()
    }
}

impl PairLap {
    pub(super) fn add(&mut self, pair: &Pair<'_>, space: &Space, facts: Facts<'_>, step: Move) {
        self.time.add(space, facts, step);
        self.faulty_is_done_waiting |=
            pair.sides[step.set.index()].faulty.is_some() || has_stopped(pair, facts.traits);
        self.healthy_fires |= pair.sides[step.set.index()].healthy.is_some();
    }

    pub(super) fn merge(&mut self, other: Self) {
        self.time.merge(other.time);
        self.faulty_is_done_waiting |= other.faulty_is_done_waiting;
        self.healthy_fires |= other.healthy_fires;
    }

    pub(super) fn moves_healthy_copy_only(&self) -> bool {
        self.healthy_fires && !self.faulty_is_done_waiting
    }
}

fn has_stopped(pair: &Pair<'_>, traits: Traits) -> bool {
    !traits.enables_one_of_first(pair.plant.own_transitions)
}
