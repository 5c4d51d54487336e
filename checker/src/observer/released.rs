//! The check of a bare net against an observer, in the types of the first release.

use super::check::check;
use super::interference::{Restraint, Restriction};
use crate::{Answer, Control, Error, Evidence, Name, Net, Run, Stop, System, TransitionId};

/// What [`observe`] finds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Observation {
    /// The product of plant and observer on their common labels. Runs and indices below, and the
    /// place of a token overflow, are its own.
    pub product: Net,
    /// A short run whose last step fires a forbidden transition, if there is one.
    pub fires: Result<Option<Run>, Stop>,
    /// A way in which the observer restricts the plant. Only looked for if nothing forbidden fires.
    pub interference: Result<Option<Interference>, Stop>,
}

/// A way in which an observer restricts its plant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Interference {
    /// The plant can show a label at a date when the observer cannot follow.
    Blocks {
        /// The run after which it can.
        run: Run,
        /// That label.
        label: Name,
    },
    /// An upper bound of the observer keeps the plant from waiting.
    StopsTime {
        /// The run after which it does.
        run: Run,
        /// The transition with that bound.
        transition: TransitionId,
    },
}

/// [`check`] for nets without relations. A run that is too long to date gives [`Stop::LongRun`].
pub fn observe(
    plant: &Net,
    observer: &Net,
    never: &[TransitionId],
    control: &Control,
) -> Result<Observation, Error> {
    let verdict = check(&System::checked(plant)?, &System::checked(observer)?, never, control)?;
    let interference = |Restriction { evidence, restraint }| {
        Ok(match restraint {
            Restraint::Blocks(label) => Interference::Blocks { run: dated(evidence)?, label },
            Restraint::StopsTime(transition) => {
                Interference::StopsTime { run: dated(evidence)?, transition }
            }
        })
    };
    let fires = counter_example(verdict.never_fires, dated);
    let interference = match verdict.follows {
        Some(answer) => counter_example(answer, interference),
        None => fires.clone().map(|_| None),
    };
    Ok(Observation { product: verdict.product.into_net(), fires, interference })
}

fn counter_example<R, T>(
    answer: Answer<(), R>,
    convert: impl Fn(R) -> Result<T, Stop>,
) -> Result<Option<T>, Stop> {
    match answer {
        Answer::Proved(()) => Ok(None),
        Answer::Refuted(refutation) => convert(refutation).map(Some),
        Answer::Unknown(reason) => Err(reason.stop().unwrap_or(Stop::Classes)),
    }
}

fn dated(evidence: Evidence) -> Result<Run, Stop> {
    match evidence {
        Evidence::Run(run) => Ok(run.steps),
        Evidence::Outline(_) => Err(Stop::LongRun),
    }
}
