//! What checking a formula gives.

use super::formula::Term;
use crate::portfolio::WHOLE_GRAPH;
use crate::{Answer, Evidence, Stop};

/// The outcome of checking one formula.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// Whether every run satisfies the formula.
    pub answer: Answer<Proof, Counterexample>,
    /// The states that the search needed: classes, or pairs of a class and a state of the automaton.
    /// It is 0 if the structure of the net decides the formula.
    pub classes: u64,
    /// Which limit was reached, if the answer is unknown for [`crate::Reason::Effort`].
    pub obstacle: Option<Obstacle>,
    /// The methods that the answer rests on.
    pub decided_by: Vec<&'static str>,
}

/// What is worth knowing of a formula that holds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proof {
    /// The implications whose left side never holds, so that they say nothing. These are terms of
    /// the builder that made the formula. The list may be incomplete, as its searches are bounded.
    pub vacuous: Vec<Term>,
}

/// A run of which the formula is false.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// The run.
    pub evidence: Evidence,
    /// How it goes on after its last step.
    pub sequel: Sequel,
    /// For each step in which the run idles, the number of firings before it. Those that follow the
    /// first firing of a loop repeat with it.
    ///
    /// Idling in a class that could wait for ever counts as a step in which nothing fires. That can
    /// matter to a formula with events or with the next operator. The list is empty unless every
    /// counter-example that was found needs such a step.
    pub pauses: Vec<usize>,
}

/// How a counter-example goes on after its last step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sequel {
    /// The formula is false whatever follows.
    Irrelevant,
    /// The run stops, as nothing is enabled.
    Deadlock,
    /// The run stops, as nothing can fire and an upper bound keeps time from going on.
    Timelock,
    /// The run waits for ever, although transitions are enabled.
    WaitsForEver,
    /// The last steps repeat for ever, and time can grow without bound while they do.
    Repeats,
    /// The last steps repeat for ever, but only within a bounded time: the run is Zeno.
    RepeatsInNoTime,
}

/// A limit of the checker that a formula has reached. It displays as a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Obstacle {
    /// The automaton of the formula has too many states or edges.
    #[error("the formula's automaton is too large")]
    Automaton,
    /// A sum or a product does not fit in 64 bits.
    #[error("a number in the formula does not fit in 64 bits")]
    Arithmetic,
}

/// Why a search for a counter-example ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Halt {
    Stopped(Stop),
    Obstacle(Obstacle),
}

/// The states that a search for a counter-example has needed, and how many it may take.
pub(super) struct Count {
    pub(super) needed: u64,
    /// A limit of the checker's own, beside that of the budget.
    pub(super) most: u64,
    pub(super) decided_by: Vec<&'static str>,
}

impl Count {
    pub(super) fn up_to(most: u64) -> Self {
        Self { needed: 0, most, decided_by: vec![WHOLE_GRAPH] }
    }
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}
