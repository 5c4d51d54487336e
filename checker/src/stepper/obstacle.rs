//! Why a step cannot be taken.

use super::{Hindrance, Moment};
use crate::{Arc, Date, PlaceId, SetId, TransitionId};

/// Why a set cannot fire at some date, or why time cannot pass until then.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// The marking does not satisfy an input, read or inhibitor arc.
    NotEnabled {
        /// The member that is not enabled.
        transition: TransitionId,
        /// Its arc that is not satisfied.
        arc: Arc,
    },
    /// An enabled transition is in no firing set whose members are all enabled.
    NoPartner {
        /// That transition.
        transition: TransitionId,
    },
    /// A member is younger than its lower bound.
    TooEarly {
        /// That member.
        transition: TransitionId,
        /// When it is ready.
        from: Moment,
    },
    /// A transition that permits a member is not ready yet.
    NotPermitted {
        /// The member.
        transition: TransitionId,
        /// The transition that permits it.
        by: TransitionId,
        /// When `by` is ready.
        from: Moment,
    },
    /// A transition with priority over a member is ready.
    Outranked {
        /// The member.
        transition: TransitionId,
        /// The transition that has priority.
        by: TransitionId,
        /// Since when `by` is ready.
        from: Moment,
    },
    /// A transition that forbids a member is ready.
    Forbidden {
        /// The member.
        transition: TransitionId,
        /// The transition that forbids it.
        by: TransitionId,
        /// Since when `by` is ready.
        from: Moment,
    },
    /// The upper bound of an enabled transition stops time.
    Deadline {
        /// That transition.
        transition: TransitionId,
        /// How far time can pass.
        at: Moment,
    },
    /// The date has passed already.
    Past {
        /// The current date.
        now: Date,
    },
    /// The net has no such firing set, or the set has no member.
    UnknownSet(SetId),
    /// The place would hold more than [`crate::MAX_TOKENS`] tokens.
    TokenOverflow(PlaceId),
    /// The date is above 2⁴⁶, or its denominator is above 2⁴⁰.
    DateOverflow,
}

/// The step at which a scenario cannot go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// Its position in the scenario, from 0.
    pub step: usize,
    /// What is in its way.
    pub obstacle: Obstacle,
}

impl Obstacle {
    /// A hindrance whose cause is ready `from` then on.
    pub(super) fn dated(hindrance: Hindrance, from: Moment) -> Self {
        match hindrance {
            Hindrance::NotReady(transition) => Self::TooEarly { transition, from },
            Hindrance::NotPermitted { transition, by } => {
                Self::NotPermitted { transition, by, from }
            }
            Hindrance::Outranked { transition, by } => Self::Outranked { transition, by, from },
            Hindrance::Forbidden { transition, by } => Self::Forbidden { transition, by, from },
        }
    }
}
