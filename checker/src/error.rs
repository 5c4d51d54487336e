//! Why a net cannot be analysed. Running out of budget is not one of these: see [`crate::Stop`].

use crate::{Malformed, Marking, Name, PlaceId, TransitionId};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("{feature} cannot be analysed")]
    Unsupported { feature: Feature, transition: TransitionId },
    #[error("the product has more than {limit} firing sets")]
    TooManySets { limit: usize },
    #[error("a transition has an empty interval, or a bound above {}", crate::MAX_BOUND)]
    BadInterval(TransitionId),
    #[error("priorities form a cycle")]
    PriorityCycle(TransitionId),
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Feature {
    #[error("a stopwatch arc")]
    Stopwatch,
    #[error("a reset arc")]
    Reset,
}

/// Why a net is not a pattern. Indices and markings are the pattern's.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PatternError {
    #[error("a pattern needs a place named `found`")]
    NoFoundPlace,
    #[error("a pattern must be untimed")]
    Timed(TransitionId),
    #[error("every transition of a pattern needs a label")]
    Unlabelled(TransitionId),
    #[error("a pattern cannot have priorities, stopwatch arcs or reset arcs")]
    NotPlain(TransitionId),
    #[error("the pattern cannot follow `{label}` from one of its states")]
    CannotFollow { state: Marking, label: Name },
    #[error("the pattern follows `{label}` in several ways from one of its states")]
    Ambiguous { state: Marking, label: Name, transitions: Vec<TransitionId> },
    #[error("the pattern has more than {limit} states")]
    TooLarge { limit: usize, growing: PlaceId },
}
