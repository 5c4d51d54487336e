//! What a question gets in return.

use crate::{Reason, Stop};

/// The answer to a question that is either true or false of a net.
///
/// `P` is what comes with a proof, and `R` what comes with a refutation, usually a run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use = "an answer may be unknown, which must not pass for either of the others"]
pub enum Answer<P, R> {
    /// It is true of every run.
    Proved(P),
    /// It is false of some run.
    Refuted(R),
    /// The checker could not tell.
    Unknown(Reason),
}

impl<P, R> Answer<P, R> {
    /// Whether it is true, if that is known.
    pub fn holds(&self) -> Option<bool> {
        match self {
            Self::Proved(_) => Some(true),
            Self::Refuted(_) => Some(false),
            Self::Unknown(_) => None,
        }
    }

    /// What refutes it, if it is false.
    pub fn refutation(&self) -> Option<&R> {
        match self {
            Self::Refuted(refutation) => Some(refutation),
            Self::Proved(_) | Self::Unknown(_) => None,
        }
    }

    /// Why it is not known, if it is not.
    pub fn reason(&self) -> Option<Reason> {
        match self {
            Self::Unknown(reason) => Some(*reason),
            Self::Proved(_) | Self::Refuted(_) => None,
        }
    }
}

/// The outcome of a search for a counter-example.
impl<R> From<Result<Option<R>, Stop>> for Answer<(), R> {
    fn from(search: Result<Option<R>, Stop>) -> Self {
        match search {
            Ok(None) => Self::Proved(()),
            Ok(Some(counter_example)) => Self::Refuted(counter_example),
            Err(stop) => Self::Unknown(stop.into()),
        }
    }
}
