//! Checks a plant against an observer.

use crate::{Control, Error, Name, Net, Run, Stop, TransitionId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Observation {
    /// The product of plant and observer on their common labels. Runs and indices below, and the
    /// place of a token overflow, are its own.
    pub product: Net,
    /// A shortest run whose last step fires a forbidden transition, if there is one.
    pub fires: Result<Option<Run>, Stop>,
    /// A way in which the observer restricts the plant. Only looked for if nothing forbidden fires.
    pub interference: Result<Option<Interference>, Stop>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Interference {
    /// After the run, the plant can show `label` at a date when the observer cannot follow.
    Blocks { run: Run, label: Name },
    /// After the run, the upper bound of this observer transition keeps the plant from waiting.
    StopsTime { run: Run, transition: TransitionId },
}

/// Looks for a firing of one of `never`, which are indices of `observer`.
pub fn observe(
    _plant: &Net,
    _observer: &Net,
    _never: &[TransitionId],
    _control: &Control,
) -> Result<Observation, Error> {
    unimplemented!()
}
