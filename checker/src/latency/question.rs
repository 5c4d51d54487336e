//! What is asked about a latency, and what is answered.

use crate::{Answer, Evidence, Reason, TransitionId};

/// Two events, each of which is the firing of any of some transitions.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Question {
    /// The event that starts the measure.
    pub from: Vec<TransitionId>,
    /// The event that ends it, in a later step than the start.
    pub to: Vec<TransitionId>,
    /// The most time that may pass between them.
    pub within: Option<u64>,
}

/// Both ends of a latency.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Latency {
    /// The infimum of the time from a firing of the first event to the next firing of the second.
    pub least: Extreme,
    /// The supremum of the time that can pass after the first event before the second fires.
    pub greatest: Extreme,
    /// Whether the greatest is at most [`Question::within`], if that is given. It may be known while
    /// the greatest is not.
    pub deadline: Option<Answer<(), Measured>>,
    /// The classes of all searches together.
    pub classes: u64,
    /// The methods that what is known rests on.
    pub decided_by: Vec<&'static str>,
}

/// One end of a latency.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Extreme {
    /// There is nothing to measure. For the greatest, the first event never fires. For the least, the
    /// second never follows it.
    Never,
    /// The exact value.
    Finite {
        /// In the net's unit of time.
        time: u64,
        /// Whether a run takes exactly this time. If an open bound prevents that, runs come as close
        /// as one likes.
        is_attained: bool,
        /// A run that takes this time, or is less than one unit away from it.
        run: Measured,
    },
    /// In this run, time grows without bound after the first event, and the second never fires. Only
    /// the greatest can be unbounded.
    Unbounded(Measured),
    /// The search did not finish.
    Unknown(Reason),
}

/// A run in which a latency is measured, from one of its steps to its end.
///
/// Either its last step is the second event, or its [`crate::Ending`] says how it goes on without it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Measured {
    /// The run.
    pub evidence: Evidence,
    /// The position of the firing of the first event from which time is counted.
    pub from_step: usize,
}

impl Question {
    /// The latency from a firing of one of `from` to the next firing of one of `to`.
    pub fn new(from: Vec<TransitionId>, to: Vec<TransitionId>) -> Self {
        Self { from, to, within: None }
    }

    /// Also asks whether the latency is always at most `time`.
    #[must_use]
    pub fn within(self, time: u64) -> Self {
        Self { within: Some(time), ..self }
    }
}

impl Latency {
    /// Why an end is not known, if one is not.
    pub fn reason(&self) -> Option<Reason> {
        self.greatest.reason().or(self.least.reason())
    }

    /// Takes from another measure of the same latency what only that one knows.
    pub(super) fn completed_by(self, other: Self) -> Self {
        let either = |own: Extreme, other: Extreme| match (own.reason(), other.reason()) {
            (Some(_), None) => other,
            _ => own,
        };
        let deadline = self.deadline.map(|own| match own.holds() {
            None => other.deadline.filter(|other| other.holds().is_some()).unwrap_or(own),
            Some(_) => own,
        });
        Self {
            least: either(self.least, other.least),
            greatest: either(self.greatest, other.greatest),
            deadline,
            classes: self.classes + other.classes,
            decided_by: Vec::new(),
        }
    }
}

impl Extreme {
    fn reason(&self) -> Option<Reason> {
        if let Self::Unknown(reason) = self { Some(*reason) } else { None }
    }

    /// Whether this greatest latency keeps to a deadline.
    pub(super) fn is_at_most(&self, within: u64) -> Answer<(), Measured> {
        match self {
            Self::Never => Answer::Proved(()),
            Self::Finite { time, .. } if *time <= within => Answer::Proved(()),
            Self::Finite { run, .. } | Self::Unbounded(run) => Answer::Refuted(run.clone()),
            Self::Unknown(reason) => Answer::Unknown(*reason),
        }
    }

    /// The value, if it is finite and known.
    pub fn time(&self) -> Option<u64> {
        match self {
            Self::Finite { time, .. } => Some(*time),
            Self::Never | Self::Unbounded(_) | Self::Unknown(_) => None,
        }
    }

    /// The run that shows it, if there is one.
    pub fn run(&self) -> Option<&Measured> {
        match self {
            Self::Finite { run, .. } | Self::Unbounded(run) => Some(run),
            Self::Never | Self::Unknown(_) => None,
        }
    }
}
