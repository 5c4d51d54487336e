//! What can keep a firing set from firing although its members are enabled.

use crate::net::priority;
use crate::{RelationKind, SetId, System, TransitionId};

/// A reason why an enabled firing set cannot fire at some moment.
///
/// A transition is *ready* if it is enabled and its age is in its interval. Each hindrance depends
/// on whether one transition is ready.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Hindrance {
    /// This member is not ready.
    NotReady(TransitionId),
    /// A transition that permits a member is enabled, but not ready.
    NotPermitted {
        /// The member.
        transition: TransitionId,
        /// The transition that permits it.
        by: TransitionId,
    },
    /// A transition with priority over a member is ready.
    Outranked {
        /// The member.
        transition: TransitionId,
        /// The transition that has priority.
        by: TransitionId,
    },
    /// A transition that forbids a member is ready.
    Forbidden {
        /// The member.
        transition: TransitionId,
        /// The transition that forbids it.
        by: TransitionId,
    },
}

/// The priorities and relations of a net, filed under the transitions that they hold back.
#[derive(Clone)]
pub(crate) struct Hindrances {
    system: System,
    direct_superiors: Vec<Vec<TransitionId>>,
    relations: Vec<Vec<Hindrance>>,
}

impl Hindrance {
    /// The transition whose readiness decides whether the hindrance applies.
    pub fn cause(self) -> TransitionId {
        match self {
            Self::NotReady(by)
            | Self::NotPermitted { by, .. }
            | Self::Outranked { by, .. }
            | Self::Forbidden { by, .. } => by,
        }
    }

    /// The member of the set that is hindered.
    pub fn member(self) -> TransitionId {
        match self {
            Self::NotReady(transition)
            | Self::NotPermitted { transition, .. }
            | Self::Outranked { transition, .. }
            | Self::Forbidden { transition, .. } => transition,
        }
    }

    /// Whether it applies once its cause is ready, rather than until then.
    pub fn applies_when_ready(self) -> bool {
        matches!(self, Self::Outranked { .. } | Self::Forbidden { .. })
    }
}

impl Hindrances {
    pub(crate) fn new(system: &System) -> Self {
        let mut relations = vec![Vec::new(); system.transitions.len()];
        for relation in system.relations() {
            let (transition, by) = (relation.to, relation.from);
            relations[transition.index()].push(match relation.kind {
                RelationKind::Forbids => Hindrance::Forbidden { transition, by },
                RelationKind::Permits => Hindrance::NotPermitted { transition, by },
            });
        }
        let direct_superiors = priority::direct_superiors(system);
        Self { system: system.clone(), direct_superiors, relations }
    }

    /// All that may hinder an enabled set, given what else is enabled. Its own members come first.
    pub(crate) fn of(
        &self,
        set: SetId,
        is_enabled: impl Fn(TransitionId) -> bool,
    ) -> Vec<Hindrance> {
        let members = &self.system[set].members;
        let mut hindrances: Vec<_> = members.iter().copied().map(Hindrance::NotReady).collect();
        for &transition in members {
            let superiors = priority::above(&self.direct_superiors, transition, |_| true);
            let outranked = superiors.into_iter().map(|by| Hindrance::Outranked { transition, by });
            let others = outranked.chain(self.relations[transition.index()].iter().copied());
            hindrances.extend(others.filter(|hindrance| is_enabled(hindrance.cause())));
        }
        hindrances
    }
}
