//! All that the class graph of a net tells of it.

use super::census::Census;
use super::dead::{self, Death};
use super::locks::LockSearch;
use super::pump::{self, Growth};
use super::sinks::{sinks, without_sinks};
use super::timelock::{self, Lock};
use super::windows::{self, FiringWindow};
use crate::budget::Meter;
use crate::classes::rules::Rules;
use crate::effort::{EFFORT_FOR_TIMELOCK, MOST_BYTES_PAST_GROWTH, MOST_CLASSES_PAST_GROWTH};
use crate::invariants::place_bounds;
use crate::search::graph::explore::{Explorer, WorkerPool};
use crate::{
    Abstraction, Answer, Control, Error, Evidence, PlaceId, Reason, SetId, Stop, Summary, System,
    TransitionId,
};

/// What [`explore`] finds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exploration {
    /// The size of the graph. That of an unbounded net is never complete, and its `stop` is
    /// [`Stop::Classes`] whatever the budget.
    pub summary: Summary,
    /// Refuted by a shortest run after which nothing is enabled.
    pub deadlock: Answer<(), Evidence>,
    /// Proved if no reachable state is timelocked.
    pub timelock: Answer<(), Lock>,
    /// A proof that some place is unbounded.
    pub growth: Option<Growth>,
    /// Where the budget ran out without such a proof, the place that kept gaining tokens, if one
    /// did.
    pub growing: Option<PlaceId>,
    /// For each place.
    pub bounds: Vec<PlaceBound>,
    /// The transitions that never fire, in order, if that is known.
    pub dead: Option<Vec<(TransitionId, Death)>>,
    /// For each transition, when it really fires. `None` if it is dead, or if finding out would
    /// take more than the budget or about a second.
    pub windows: Vec<Option<FiringWindow>>,
    /// What ended any part of the work early. A larger budget might then tell more.
    pub stop: Option<Stop>,
}

/// How many tokens a place can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PlaceBound {
    /// Some run puts this many in it, and none puts more.
    Exactly(u32),
    /// No run puts more in it, by the net's place invariants.
    AtMost(u32),
    /// Any number.
    Unbounded,
    /// Nothing is proved.
    Unknown,
}

/// Builds the class graph, and reads the net's behaviour off it.
///
/// A net that is proved unbounded has no finite graph. It is explored again without the places that
/// only collect tokens, and then for some 100,000 classes at most.
pub fn explore(system: &System, control: &Control) -> Result<Exploration, Error> {
    let explorer_of = |system: &System| {
        Rules::new(system)
            .map(|rules| Explorer::new(rules, Abstraction::Automatic, &Meter::new(control)))
    };
    let mut explorer = explorer_of(system)?;
    let (growth, stop) = match explore_until_growth(&mut explorer, control) {
        Ok(growth) => (growth, None),
        Err(stop) => (None, Some(stop)),
    };
    let mut found = Exploration {
        summary: explorer.summary(stop.or(growth.as_ref().map(|_| Stop::Classes))),
        deadlock: Answer::Proved(()),
        timelock: Answer::Proved(()),
        growing: stop
            .filter(|&stop| stop != Stop::Cancelled)
            .and_then(|_| explorer.growing_place()),
        growth,
        bounds: vec![PlaceBound::Unknown; system.places.len()],
        dead: None,
        windows: vec![None; system.transitions.len()],
        stop,
    };
    if found.growth.is_some() {
        let class_bytes = explorer.classes.get(explorer.classes.len() - 1).len();
        let goal = MOST_CLASSES_PAST_GROWTH.min(MOST_BYTES_PAST_GROWTH / class_bytes);
        explorer = explorer_of(&without_sinks(system))?;
        let mut pool = WorkerPool::new(control.budget.threads, &explorer.space.meter);
        found.stop = explorer.run(goal as u32, &mut pool).err();
    }

    let is_complete = explorer.is_complete();
    if is_complete {
        found.stop = found.read_whole_graph(system, &mut explorer).err();
    }
    if let Some(growth) = &found.growth {
        let sinks = found.bounds.iter_mut().zip(sinks(system)).filter(|&(_, is_sink)| is_sink);
        sinks.for_each(|(bound, _)| *bound = PlaceBound::Unknown);
        found.bounds[growth.place.index()] = PlaceBound::Unbounded;
    }
    let unbounded = found.growth.as_ref().map(|growth| Reason::Unbounded(growth.place));
    let unfinished = found.stop.map(Reason::from).or(unbounded).filter(|_| !is_complete);
    if found.stop == Some(Stop::Cancelled) {
        found.deadlock = Answer::Unknown(Stop::Cancelled.into());
        found.timelock = Answer::Unknown(Stop::Cancelled.into());
        return Ok(found);
    }

    found.bound_by_invariants(system, control);
    explorer.space.meter.lift();
    let deadlock = explorer.tally.first_deadlock.and_then(|id| explorer.evidence_of(id));
    let unrefuted = unfinished.map_or(Answer::Proved(()), Answer::Unknown);
    found.deadlock = deadlock.map_or(unrefuted, Answer::Refuted);
    if !timelock::is_impossible(system) {
        let path = explorer.tally.first_timelock.and_then(|id| explorer.path(id));
        let word = path.map(|path| path.iter().map(|edge| edge.set).collect::<Vec<_>>());
        drop(explorer);
        found.timelock = find_timelock(system, word, unfinished, control)?;
        found.stop = found.stop.or(found.timelock.reason().and_then(Reason::stop));
    }
    Ok(found)
}

/// Looks for a proof of unboundedness each time that the graph has grown fourfold.
fn explore_until_growth(
    explorer: &mut Explorer,
    control: &Control,
) -> Result<Option<Growth>, Stop> {
    let mut pool = WorkerPool::new(control.budget.threads, &explorer.space.meter);
    let mut goal: u32 = 1024;
    loop {
        let outcome = explorer.run(goal, &mut pool);
        if explorer.is_complete() {
            return Ok(None);
        }
        if let Some(growth) = pump::find(explorer) {
            return Ok(Some(growth));
        }
        outcome?;
        goal = goal.saturating_mul(4);
    }
}

/// `word` leads to a class without an edge, if the graph has one, and `unfinished` tells why the
/// graph is incomplete, if it is.
fn find_timelock(
    system: &System,
    word: Option<Vec<SetId>>,
    unfinished: Option<Reason>,
    control: &Control,
) -> Result<Answer<(), Lock>, Error> {
    let mut search = LockSearch::new(system, control)?;
    Ok(match (word, unfinished) {
        (Some(word), _) => {
            search.meter.lift();
            search.timelock_after(&word).into()
        }
        (None, None) => search.timelock().into(),
        (None, Some(reason)) => {
            search.meter = search.meter.with_effort(EFFORT_FOR_TIMELOCK);
            match search.timelock_in_strong_classes() {
                Err(Stop::Classes) if search.meter.is_spent() => Answer::Unknown(reason),
                outcome => outcome.into(),
            }
        }
    })
}

impl Exploration {
    /// This takes a few milliseconds, so it is done even if the budget has run out.
    fn bound_by_invariants(&mut self, system: &System, control: &Control) {
        if self.bounds.contains(&PlaceBound::Unknown) {
            let control = Control { cancel: control.cancel.clone(), ..Control::default() };
            for (bound, most) in self.bounds.iter_mut().zip(place_bounds(system, &control)) {
                if let (PlaceBound::Unknown, Some(most)) = (*bound, most) {
                    *bound = PlaceBound::AtMost(most);
                }
            }
        }
    }

    /// What was found before a stop is kept.
    fn read_whole_graph(&mut self, system: &System, explorer: &mut Explorer) -> Result<(), Stop> {
        let census = Census::take(explorer)?;
        self.bounds = census.most_tokens.iter().copied().map(PlaceBound::Exactly).collect();
        self.dead = Some(dead::explain(system, explorer, &census)?);
        windows::measure(system, &explorer.space, &census, &mut self.windows)
    }
}
