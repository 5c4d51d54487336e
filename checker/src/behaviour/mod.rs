//! What a net does, whatever its file asks: dead transitions, locks, bounds and firing windows.

use crate::{Control, Error, Interval, Net, PlaceId, Run, Summary, TransitionId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Behaviour {
    /// If `summary.stop` is set, the graph is incomplete. A proof of unboundedness also ends it.
    pub summary: Summary,
    /// A shortest run after which nothing is enabled.
    pub deadlock: Option<Run>,
    pub timelock: Option<Timelock>,
    pub unbounded: Option<Pump>,
    /// Where the graph is incomplete and nothing is proved, the place that kept gaining tokens.
    pub growing: Option<PlaceId>,
    /// What only the whole graph can show.
    pub whole: Option<WholeGraphFacts>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WholeGraphFacts {
    pub dead: Vec<(TransitionId, DeathCause)>,
    /// For each place, the most tokens that it holds.
    pub bounds: Vec<u32>,
    /// For each transition, when it really fires. `None` if it is dead or the budget ran out.
    pub windows: Vec<Option<Window>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DeathCause {
    /// The place never holds the `needed` tokens.
    NeverMarked { place: PlaceId, needed: u32 },
    /// The place never has few enough tokens for the inhibitor arc.
    AlwaysInhibited(PlaceId),
    /// Each of its arcs can be satisfied, but never all at once.
    NeverEnabled,
    /// It is enabled, but one of these always fires first, by its deadline or its priority.
    Outrun(Vec<TransitionId>),
    /// It is enabled, but no firing set has it and a partner ready at the same time.
    NoPartner,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Window {
    /// The smallest interval that holds every age at which the transition fires.
    pub ages: Interval,
    /// If `ages` ends before the declared interval, the transitions whose deadlines end it.
    pub cut_by: Vec<TransitionId>,
}

/// A state from which nothing can fire and time cannot go on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Timelock {
    pub run: Run,
    /// The transition whose upper bound stops time.
    pub urgent: TransitionId,
    /// An enabled partner that is not ready in time; `None` if no partner is enabled.
    pub late: Option<TransitionId>,
}

/// A proof that a place is unbounded: `cycle` can follow `prefix` any number of times, and each
/// lap adds tokens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pump {
    pub place: PlaceId,
    pub prefix: Run,
    pub cycle: Run,
}

pub fn behaviour(_net: &Net, _control: &Control) -> Result<Behaviour, Error> {
    unimplemented!()
}
