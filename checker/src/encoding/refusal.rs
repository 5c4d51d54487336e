//! Why a net cannot be encoded.

use crate::{ArcKind, Error, PlaceId, Reason, Stop, TransitionId};

/// Why a net cannot be encoded. It displays as a sentence that names the node at fault.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Refusal {
    /// What is in the way.
    pub cause: Cause,
    /// The place of the source that is at fault, if one is.
    pub place: Option<PlaceId>,
    /// The transition of the source that is at fault, if one is.
    pub transition: Option<TransitionId>,
    message: String,
}

/// What keeps a net from being encoded.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// A place can hold more than one token.
    Unsafe,
    /// An interval leaves out its finite upper bound.
    OpenOnTheRight,
    /// A transition has priority over another.
    Priority,
    /// A transition forbids or permits another.
    Relation,
    /// An arc is of a kind that the encoding cannot carry.
    Arc(ArcKind),
    /// The result would have too many arcs or relations, or too large a weight.
    TooLarge,
    /// No analysis takes the net.
    Invalid(Error),
    /// The search that would show the net to be safe did not finish.
    Undecided(Reason),
    /// A budget ran out while the result was built.
    Stopped(Stop),
}

impl Refusal {
    pub(super) fn new(cause: Cause, message: impl Into<String>) -> Self {
        Self { cause, place: None, transition: None, message: message.into() }
    }

    pub(super) fn at_place(self, place: PlaceId) -> Self {
        Self { place: Some(place), ..self }
    }

    pub(super) fn at_transition(self, transition: TransitionId) -> Self {
        Self { transition: Some(transition), ..self }
    }
}

impl From<Stop> for Refusal {
    fn from(stop: Stop) -> Self {
        Self::new(Cause::Stopped(stop), "a budget ran out before the net was encoded")
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let message = error.to_string();
        Self::new(Cause::Invalid(error), message)
    }
}
