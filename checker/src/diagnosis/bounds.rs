//! What the methods know of a twin, in words of its [`super::twin_rules::TwinRules`], and what follows.

use super::goal::CyclesMet;
use crate::net::product::Sides;
use crate::portfolio::{Knowledge, Range};
use crate::search::Lasso;
use crate::{PlaceId, SetId, TransitionId};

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

/// Each field is proved on its own. Every pair in it has been fired by the real rules.
#[derive(Clone, Default)]
pub(super) struct Bounds {
    /// A pair that stays alike for ever and is what the aim looks for.
    pub(super) refuting: Option<Lasso<SetId>>,
    /// If the dates of that pair are known, its steps without those in which both copies do the same at
    /// one date.
    pub(super) unlike_steps: Option<Vec<Sides>>,
    /// There is no such pair.
    pub(super) is_irrefutable: bool,
    pub(super) never_fires: bool,
    /// A pair in which time diverges.
    pub(super) lasting: Option<Lasso<SetId>>,
    /// The pair that lasts longest after the fault, of those seen: the least upper bound of that time,
    /// and its word.
    pub(super) longest: Option<(u64, Vec<SetId>)>,
    /// A short word after which the pair can have lasted longer than the deadline.
    pub(super) too_long: Option<Vec<SetId>>,
    /// An upper bound on the delay.
    pub(super) at_most: Option<u64>,
    /// The transitions of the plant that prove it, or that the fault never fires, if a part of them does.
    pub(super) rests_on: Option<Vec<TransitionId>>,
    pub(super) cycles: CyclesMet,
    /// After a stop, the place of the plant that kept gaining tokens.
    pub(super) growing: Option<PlaceId>,
    /// After a stop, the places of the plant whose tokens multiplied the markings most.
    pub(super) busiest: Vec<PlaceId>,
    /// The classes that the searches have held since the method's last post.
    pub(super) classes: u64,
}

#[derive(Clone, Copy)]
pub(super) enum Conclusion<'a> {
    Refuted(&'a Lasso<SetId>),
    NeverFires,
    Bounded(u64),
    /// The fault is diagnosable, but this pair lasts for ever.
    Unbounded(&'a Lasso<SetId>),
    /// The fault is diagnosable, and its delay is not known.
    Diagnosable,
    Unknown,
}

impl Bounds {
    /// A lower bound on the delay.
    pub(super) fn at_least(&self) -> Option<u64> {
        self.longest.as_ref().map(|&(time, _)| time)
    }

    pub(super) fn conclusion(&self) -> Conclusion<'_> {
        let has_pair = self.longest.is_some() || self.lasting.is_some() || self.refuting.is_some();
        debug_assert!(!(self.never_fires && has_pair));
        debug_assert!(!(self.is_irrefutable && self.refuting.is_some()));
        debug_assert!(self.at_most.is_none_or(|most| {
            self.at_least() <= Some(most) && self.lasting.is_none() && self.refuting.is_none()
        }));
        match (&self.refuting, &self.lasting, self.at_most) {
            (Some(lasso), ..) => Conclusion::Refuted(lasso),
            _ if self.never_fires => Conclusion::NeverFires,
            (_, Some(lasso), _) if self.is_irrefutable => Conclusion::Unbounded(lasso),
            (.., Some(most)) if self.at_least() == Some(most) => Conclusion::Bounded(most),
            _ if self.is_irrefutable || self.at_most.is_some() => Conclusion::Diagnosable,
            _ => Conclusion::Unknown,
        }
    }

    /// Whether they tell all that is asked.
    pub(super) fn decide(&self, aim: Aim) -> bool {
        match self.conclusion() {
            Conclusion::Unknown => false,
            Conclusion::Diagnosable => matches!(aim, Aim::Verdict | Aim::AnyCycle),
            _ => true,
        }
    }

    /// What is to be posted. The classes are counted afresh from here.
    pub(super) fn news(&mut self) -> Self {
        Self { classes: std::mem::take(&mut self.classes), ..self.clone() }
    }
}

impl Knowledge for Bounds {
    fn join(&mut self, other: &Self) {
        if self.refuting.is_none() && other.refuting.is_some() {
            self.refuting.clone_from(&other.refuting);
            self.unlike_steps.clone_from(&other.unlike_steps);
        }
        if self.at_least() < other.at_least() {
            self.longest.clone_from(&other.longest);
        }
        let is_tighter = other.at_most.is_some_and(|new| self.at_most.is_none_or(|old| new < old));
        if !self.never_fires && (other.never_fires || is_tighter) {
            (self.at_most, self.never_fires) = (other.at_most, other.never_fires);
            self.rests_on.clone_from(&other.rests_on);
        }
        if self.busiest.is_empty() {
            self.busiest.clone_from(&other.busiest);
        }
        self.lasting.join(&other.lasting);
        self.too_long.join(&other.too_long);
        self.growing.join(&other.growing);
        self.is_irrefutable |= other.is_irrefutable;
        self.cycles.any |= other.cycles.any;
        self.cycles.of_healthy_copy |= other.cycles.of_healthy_copy;
        self.classes += other.classes;
    }

    fn range(&self) -> Range {
        Range { at_least: self.at_least(), at_most: self.at_most }
    }
}
