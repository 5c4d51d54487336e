//! Why a net cannot be analysed. Running out of budget is not one of these: see [`crate::Stop`].

use super::system::Malformed;
use super::{Marking, Name, PlaceId, TransitionId};

/// Why a question cannot be put to a net.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// A transition has a kind of arc that no analysis takes.
    #[error("{feature} cannot be analysed")]
    Unsupported {
        /// What it has.
        feature: Feature,
        /// The first such transition.
        transition: TransitionId,
    },
    /// Too many transitions of a product or a twin share a label.
    #[error("the product has more than {limit} firing sets")]
    TooManySets {
        /// [`crate::MAX_SETS`].
        limit: usize,
    },
    /// The interval of the transition is empty, or has a bound above [`crate::MAX_BOUND`].
    ///
    /// Functions that take a bare net also give this if it is not well formed, with the transition
    /// concerned. [`crate::Net::validate`] then tells the exact cause.
    #[error(
        "a transition is malformed: it has a bad index or arc, an empty interval, or a bound above {}",
        crate::MAX_BOUND
    )]
    BadInterval(TransitionId),
    /// The transition has priority over itself, directly or through others.
    #[error("priorities form a cycle")]
    PriorityCycle(TransitionId),
    /// The net that was given as a pattern is none.
    #[error(transparent)]
    Pattern(#[from] PatternError),
}

/// `Error` cannot gain a case without breaking programs that match on it, so a malformed net counts
/// as a malformed transition. [`crate::Net::validate`] gives the exact cause.
impl From<Malformed> for Error {
    fn from(cause: Malformed) -> Self {
        Self::BadInterval(match cause {
            Malformed::UnknownPlace(transition, _)
            | Malformed::UnknownTransition(transition)
            | Malformed::RepeatedArc(transition, ..)
            | Malformed::BadWeight(transition, _)
            | Malformed::RepeatedMember(_, transition) => transition,
            Malformed::TooManyTokens(_) => TransitionId(0),
        })
    }
}

/// What a net can hold and be converted with, but not be analysed with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Feature {
    /// An arc that suspends the age of its transition.
    #[error("a stopwatch arc")]
    Stopwatch,
    /// An arc that empties its place.
    #[error("a reset arc")]
    Reset,
}

/// Why a net is not a pattern. Indices and markings are the pattern's.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PatternError {
    /// No place is named `found`.
    #[error("a pattern needs a place named `found`")]
    NoFoundPlace,
    /// The transition has an interval other than `[0,w[`.
    #[error("a pattern must be untimed")]
    Timed(TransitionId),
    /// The transition has no label.
    #[error("every transition of a pattern needs a label")]
    Unlabelled(TransitionId),
    /// The transition has a priority, a relation, a stopwatch arc or a reset arc.
    #[error("a pattern cannot have priorities, relations, stopwatch arcs or reset arcs")]
    NotPlain(TransitionId),
    /// The pattern would keep the net from firing a label.
    #[error("the pattern cannot follow `{label}` from one of its states")]
    CannotFollow {
        /// A reachable marking.
        state: Marking,
        /// A label that no enabled transition has there.
        label: Name,
    },
    /// The pattern has a choice.
    #[error("the pattern follows `{label}` in several ways from one of its states")]
    Ambiguous {
        /// A reachable marking.
        state: Marking,
        /// The label.
        label: Name,
        /// The transitions that have it and are enabled there.
        transitions: Vec<TransitionId>,
    },
    /// The pattern has too many states to check.
    #[error("the pattern has more than {limit} states")]
    TooLarge {
        /// The most states that a pattern may have.
        limit: usize,
        /// The place with the most tokens when that was reached.
        growing: PlaceId,
    },
}
