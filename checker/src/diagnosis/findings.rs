//! What a method has found out about a twin, in words of its [`super::twin_rules::TwinRules`].

use super::goal::CyclesMet;
use crate::net::product::Sides;
use crate::search::Lasso;
use crate::{PlaceId, SetId, Stop, TransitionId};

/// How much a caller wants to know.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    /// Only whether the fault is diagnosable.
    Verdict,
    /// Also the delay, and a pair that lasts longer than this deadline.
    Delay(Option<u64>),
    /// Whether the delay is bounded, and then its value. Any lasting pair ends the search.
    Bound,
    /// The paper's bare test.
    AnyCycle,
}

#[derive(Clone)]
pub(super) enum Conclusion {
    /// A pair that stays alike for ever and is what the aim looks for.
    Refuted(Lasso<SetId>),
    /// There is no such pair, which is all that was asked.
    Diagnosable,
    NeverFires,
    Bounded(u64),
    /// The fault is diagnosable, but this pair lasts for ever.
    Unbounded(Lasso<SetId>),
    /// The fault is diagnosable, but the search for the delay was stopped.
    DelayUnknown(Stop),
    Unknown(Stop),
}

#[derive(Clone)]
pub(super) struct Findings {
    pub(super) conclusion: Conclusion,
    pub(super) clues: Clues,
}

/// What was seen on the way, however the method ended.
#[derive(Clone, Default)]
pub(super) struct Clues {
    /// A pair in which time diverges.
    pub(super) lasting: Option<Lasso<SetId>>,
    /// The pair that lasts longest after the fault, of those seen: the least upper bound of that time,
    /// and its word.
    pub(super) longest: Option<(u64, Vec<SetId>)>,
    /// A short word after which the pair can have lasted longer than the deadline.
    pub(super) too_long: Option<Vec<SetId>>,
    /// An upper bound on the delay.
    pub(super) at_most: Option<u64>,
    /// The transitions of the plant that prove it, if a part of them does.
    pub(super) rests_on: Option<Vec<TransitionId>>,
    /// For a refuting pair whose dates are known, its steps without those in which both copies do the
    /// same at one date.
    pub(super) unlike_steps: Option<Vec<Sides>>,
    pub(super) cycles: CyclesMet,
    /// After a stop, the place of the plant that kept gaining tokens.
    pub(super) growing: Option<PlaceId>,
    pub(super) classes: u64,
}

impl Findings {
    pub(super) fn is_decided(&self) -> bool {
        !matches!(self.conclusion, Conclusion::Unknown(_) | Conclusion::DelayUnknown(_))
    }

    pub(super) fn is_refuted(&self) -> bool {
        matches!(self.conclusion, Conclusion::Refuted(_))
    }

    /// With what another method has seen.
    pub(super) fn joined(self, other: Clues) -> Self {
        let own = self.clues;
        let clues = Clues {
            lasting: own.lasting.or(other.lasting),
            longest: own.longest.into_iter().chain(other.longest).max_by_key(|&(time, _)| time),
            too_long: own.too_long.or(other.too_long),
            at_most: other.at_most,
            rests_on: other.rests_on,
            classes: own.classes + other.classes,
            ..own
        };
        Self { clues, ..self }
    }

    /// With all that follows from its clues.
    pub(super) fn completed(self, aim: Aim) -> Self {
        let conclusion = match self.conclusion {
            Conclusion::Unknown(stop) | Conclusion::DelayUnknown(stop)
                if self.clues.at_most.is_some() =>
            {
                self.clues.conclusion(aim).unwrap_or(Conclusion::DelayUnknown(stop))
            }
            conclusion => conclusion,
        };
        Self { conclusion, ..self }
    }
}

impl Clues {
    /// A lower bound on the delay.
    pub(super) fn at_least(&self) -> Option<u64> {
        self.longest.as_ref().map(|&(time, _)| time)
    }

    /// What the bounds on the delay decide, if anything.
    pub(super) fn conclusion(&self, aim: Aim) -> Option<Conclusion> {
        let at_most = self.at_most?;
        if aim == Aim::Verdict {
            return Some(Conclusion::Diagnosable);
        }
        let at_least = self.at_least()?;
        debug_assert!(at_least <= at_most && self.lasting.is_none());
        (at_least == at_most).then_some(Conclusion::Bounded(at_most))
    }
}
