//! The behaviour of a bare net, in the types of the first release.

use super::dead::Death;
use super::exploration::{Exploration, PlaceBound, explore};
use super::windows::Window;
use crate::stepper::Hindrance;
use crate::{Control, Error, Evidence, Net, PlaceId, Run, Stop, Summary, System, TransitionId};

/// What [`behaviour`] finds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Behaviour {
    /// If `summary.stop` is set, the graph is incomplete. A proof of unboundedness also ends it.
    /// [`Stop::LongRun`] alone leaves it whole, with a lock whose run is too long to give.
    pub summary: Summary,
    /// A shortest run after which nothing is enabled.
    pub deadlock: Option<Run>,
    /// A timelock, if one was found.
    pub timelock: Option<Timelock>,
    /// A proof that a place is unbounded, if one was found.
    pub unbounded: Option<Pump>,
    /// Where the graph is incomplete and nothing is proved, the place that kept gaining tokens.
    pub growing: Option<PlaceId>,
    /// What only the whole graph can show.
    pub whole: Option<WholeGraphFacts>,
}

/// What only the whole class graph can show.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WholeGraphFacts {
    /// The transitions that never fire, in order.
    pub dead: Vec<(TransitionId, DeathCause)>,
    /// For each place, the most tokens that it holds.
    pub bounds: Vec<u32>,
    /// For each transition, when it really fires. `None` if it is dead, or if finding out would
    /// take more than the budget or about a second.
    pub windows: Vec<Option<Window>>,
}

/// Why a transition never fires. [`Death`] tells more cases apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DeathCause {
    /// One of its places never holds enough tokens.
    NeverMarked {
        /// That place.
        place: PlaceId,
        /// The weight of the arc.
        needed: u32,
    },
    /// The place never has few enough tokens for the inhibitor arc.
    AlwaysInhibited(PlaceId),
    /// Each of its arcs can be satisfied, but never all at once.
    NeverEnabled,
    /// It is enabled, but one of these always comes first, by its deadline or its priority.
    Outrun(Vec<TransitionId>),
    /// It is enabled, but no firing set has it and a partner ready at the same time.
    NoPartner,
}

/// A state from which nothing can fire and time cannot go on. [`super::Lock`] tells more of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Timelock {
    /// After this run, and perhaps a wait, the net is in that state.
    pub run: Run,
    /// The transition whose upper bound stops time.
    pub urgent: TransitionId,
    /// An enabled partner that is not ready in time; `None` if there is no such partner.
    pub late: Option<TransitionId>,
}

/// A proof that a place is unbounded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pump {
    /// That place.
    pub place: PlaceId,
    /// The run to the start of the cycle.
    pub prefix: Run,
    /// It can follow `prefix` any number of times, and each lap adds tokens.
    pub cycle: Run,
}

/// [`explore`] for a net without relations. A run that is too long to date is left out.
pub fn behaviour(net: &Net, control: &Control) -> Result<Behaviour, Error> {
    let Exploration {
        mut summary,
        deadlock,
        timelock,
        growth,
        growing,
        bounds,
        dead,
        windows,
        stop,
    } = explore(&System::checked(net)?, control)?;
    let exact = |bound| if let PlaceBound::Exactly(tokens) = bound { Some(tokens) } else { None };
    let whole =
        dead.zip(bounds.into_iter().map(exact).collect()).map(|(dead, bounds)| WholeGraphFacts {
            dead: dead.into_iter().map(|(t, cause)| (t, cause.into())).collect(),
            bounds,
            windows: windows.into_iter().map(|found| Some(found?.window)).collect(),
        });
    let is_cut_short =
        whole.is_none() || timelock.reason().is_some() || stop == Some(Stop::Cancelled);
    summary.stop = summary.stop.or(stop.filter(|_| is_cut_short));

    let mut dated = |evidence: &Evidence| {
        summary.stop = summary.stop.or(evidence.run().is_none().then_some(Stop::LongRun));
        evidence.run().cloned()
    };
    let deadlock = deadlock.refutation().and_then(&mut dated).map(|run| run.steps);
    let timelock = timelock.refutation().and_then(|lock| {
        let late = lock.hindrances.iter().find(|h| matches!(h, Hindrance::NotReady(_)));
        let run = dated(&lock.evidence)?.steps;
        Some(Timelock { run, urgent: lock.urgent, late: late.map(|late| late.cause()) })
    });
    let unbounded = growth.and_then(|growth| {
        let (prefix, cycle) = growth.evidence.run()?.prefix_and_cycle();
        Some(Pump { place: growth.place, prefix: prefix.to_vec(), cycle: cycle.to_vec() })
    });
    Ok(Behaviour { summary, deadlock, timelock, unbounded, growing, whole })
}

impl From<Death> for DeathCause {
    fn from(cause: Death) -> Self {
        match cause {
            Death::NeverMarked { place, needed } => Self::NeverMarked { place, needed },
            Death::AlwaysInhibited(place) => Self::AlwaysInhibited(place),
            Death::NeverEnabled => Self::NeverEnabled,
            Death::Outrun(first) | Death::TimeStops(first) => Self::Outrun(first),
            Death::NoPartner => Self::NoPartner,
            Death::HeldBack(hindrances) => {
                let mut causes: Vec<_> = hindrances.into_iter().map(Hindrance::cause).collect();
                causes.sort_unstable();
                causes.dedup();
                Self::Outrun(causes)
            }
        }
    }
}
