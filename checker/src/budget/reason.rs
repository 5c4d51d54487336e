//! Why an answer is not known.

use super::Stop;
use crate::PlaceId;

/// Why something is not known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// The caller's budget ran out, the work was cancelled, or a number outgrew its limit.
    Stopped(Stop),
    /// The checker reached a limit that it sets itself, so a larger budget would not help.
    Effort,
    /// This place can hold any number of tokens, so the net has infinitely many classes.
    Unbounded(PlaceId),
}

impl Reason {
    /// The stop, if that is the reason.
    pub fn stop(self) -> Option<Stop> {
        match self {
            Self::Stopped(stop) => Some(stop),
            Self::Effort | Self::Unbounded(_) => None,
        }
    }
}

impl From<Stop> for Reason {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}
