//! What a net does, whatever its file asks: dead transitions, locks, bounds and firing windows.

mod census;
mod dead;
mod pump;
mod timelock;
mod windows;

use self::census::Census;
use crate::budget::Meter;
use crate::classes::rules::Rules;
use crate::search::graph::explore::{Explorer, WorkerPool};
use crate::{
    Abstraction, Control, Error, Interval, Net, PlaceId, Run, Stop, Summary, TransitionId,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Behaviour {
    /// If `summary.stop` is set, the graph is incomplete. A proof of unboundedness also ends it.
    /// [`Stop::LongRun`] alone leaves it whole, with a lock whose run is too long to give.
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
    /// For each transition, when it really fires. `None` if it is dead, or if finding out would take
    /// more than the budget or about a second.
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

/// Explores the whole graph, unless the net is first proved unbounded.
pub fn behaviour(net: &Net, control: &Control) -> Result<Behaviour, Error> {
    let meter = Meter::new(control);
    let mut explorer =
        Explorer::new(Rules::new(&crate::System::checked(net)?)?, Abstraction::Automatic, &meter);
    let (unbounded, mut stop) = match explore_until_pump(&mut explorer, control) {
        Ok(None) => (None, None),
        Ok(pump) => (pump, Some(Stop::Classes)),
        Err(stop) => (None, Some(stop)),
    };
    let mut whole = None;
    if stop.is_none() {
        match whole_graph_facts(&mut explorer) {
            Ok(facts) => whole = Some(facts),
            Err(reason) => stop = Some(reason),
        }
    }

    let mut summary = explorer.summary(stop);
    if stop == Some(Stop::Cancelled) {
        return Ok(Behaviour {
            summary,
            deadlock: None,
            timelock: None,
            unbounded,
            growing: None,
            whole,
        });
    }
    meter.lift();
    let growing = (!explorer.is_complete() && unbounded.is_none())
        .then(|| explorer.growing_place())
        .flatten();
    let deadlock = explorer.tally.first_deadlock.map(|id| explorer.run_to(id));
    let timelock = explorer.tally.first_timelock.map(|id| timelock::explain(&mut explorer, id));
    if deadlock == Some(None) || timelock == Some(None) {
        summary.stop = summary.stop.or(Some(Stop::LongRun));
    }
    let (deadlock, timelock) = (deadlock.flatten(), timelock.flatten());
    Ok(Behaviour { summary, deadlock, timelock, unbounded, growing, whole })
}

/// Looks for a pump each time that the graph has grown fourfold.
fn explore_until_pump(explorer: &mut Explorer, control: &Control) -> Result<Option<Pump>, Stop> {
    let mut workers = WorkerPool::new(control.budget.threads, &explorer.space.meter);
    let mut goal: u32 = 1024;
    loop {
        let outcome = explorer.run(goal, &mut workers);
        if explorer.is_complete() {
            return Ok(None);
        }
        if let Some(pump) = pump::find(explorer) {
            return Ok(Some(pump));
        }
        outcome?;
        goal = goal.saturating_mul(4);
    }
}

fn whole_graph_facts(explorer: &mut Explorer) -> Result<WholeGraphFacts, Stop> {
    let census = Census::take(explorer)?;
    let dead = dead::explain(explorer, &census)?;
    let windows = windows::measure(&explorer.space, &census);
    Ok(WholeGraphFacts { dead, bounds: census.most_tokens, windows })
}
