//! The features of nets that a method may or may not handle.

use crate::{ArcKind, System};

/// Something that a net can have, beyond places, plain arcs and closed intervals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Feature {
    /// An interval leaves out one of its ends.
    #[error("open bounds")]
    OpenBounds,
    /// An arc weighs more than 1.
    #[error("weights")]
    Weights,
    /// An arc needs tokens and takes none.
    #[error("read arcs")]
    ReadArcs,
    /// An arc needs a place to have few tokens.
    #[error("inhibitor arcs")]
    InhibitorArcs,
    /// A transition has priority over another.
    #[error("priorities")]
    Priorities,
    /// A transition forbids or permits another.
    #[error("relations")]
    Relations,
    /// Some transition is not exactly one firing set of its own.
    #[error("firing sets")]
    FiringSets,
}

impl Feature {
    /// For a method that rests on the firing rule itself, and so handles whatever that does.
    pub(crate) const ALL: &[Self] = &[
        Self::OpenBounds,
        Self::Weights,
        Self::ReadArcs,
        Self::InhibitorArcs,
        Self::Priorities,
        Self::Relations,
        Self::FiringSets,
    ];

    pub(crate) fn is_in(self, system: &System) -> bool {
        let mut arcs = system.transitions.iter().flat_map(|t| &t.arcs);
        match self {
            Self::OpenBounds => (system.transitions.iter().map(|t| t.interval))
                .any(|i| i.lower.open || i.upper.is_some_and(|upper| upper.open)),
            Self::Weights => arcs.any(|arc| arc.weight > 1),
            Self::ReadArcs => arcs.any(|arc| arc.kind == ArcKind::Read),
            Self::InhibitorArcs => arcs.any(|arc| arc.kind == ArcKind::Inhibitor),
            Self::Priorities => !system.priorities.is_empty(),
            Self::Relations => !system.relations().is_empty(),
            Self::FiringSets => {
                let mut members: Vec<&[_]> =
                    system.sets.iter().map(|set| &set.members[..]).collect();
                members.sort_unstable();
                !members.into_iter().eq(system.transition_ids().map(|t| [t]))
            }
        }
    }
}
