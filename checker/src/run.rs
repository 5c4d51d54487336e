//! Dated runs, as analyses return them.

use crate::{Name, SetId, TransitionId};

/// An exact, absolute date.
pub type Date = num_rational::Ratio<i128>;

/// A run of one net from its initial marking.
pub type Run = Vec<Step>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub date: Date,
    pub set: SetId,
}

/// A run with the fault and a run without it that show the same labels at the same dates.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    pub prefix: Vec<PairStep>,
    /// One lap of what repeats for ever, not always with the same delays. Empty where both copies
    /// just wait, and in a witness of a missed deadline.
    pub cycle: Vec<PairStep>,
    /// The position in `prefix` of the step that is the first fault, or that completes the pattern.
    pub fault_step: Option<usize>,
    /// For a missed deadline, a date past the deadline until which both copies can wait.
    pub until: Option<Date>,
}

/// What each copy fires at one instant. Indices are those of the diagnosed net.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PairStep {
    pub date: Date,
    /// What is observed, if anything.
    pub label: Option<Name>,
    pub faulty: Vec<TransitionId>,
    pub healthy: Vec<TransitionId>,
}
