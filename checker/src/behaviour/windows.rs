//! The ages at which transitions really fire, read off strong classes.
//!
//! One search serves all transitions with an upper bound. Each of the others needs its own, in
//! which its age is remembered up to a horizon. A search ends as soon as it has seen the whole
//! interval.

use std::collections::BTreeMap;

use super::census::Census;
use super::timelock::fires_alone;
use crate::budget::Meter;
use crate::classes::clock::{Clock, horizons};
use crate::classes::divergence::Divergence;
use crate::classes::moves::Move;
use crate::classes::rules::Rules;
use crate::classes::space::{Kind, Space};
use crate::classes::successors::marking_of;
use crate::classes::{cursor, strong};
use crate::dbm::{Bound, Dbm};
use crate::effort::{EFFORT_FOR_WINDOWS, MOST_STEPS_BACK};
use crate::search::{Reach, Tree};
use crate::stepper::{Hindrance, Hindrances};
use crate::{Endpoint, Interval, SetId, Stop, System, TransitionId};

/// Horizons to try, as multiples of the net's largest constant.
const HORIZONS: [i64; 4] = [3, 12, 48, 192];

/// The ages at which a transition really fires.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Window {
    /// The smallest interval that holds every age at which the transition fires.
    pub ages: Interval,
    /// If `ages` ends before the declared interval, the transitions that end it.
    pub cut_by: Vec<TransitionId>,
}

/// A [`Window`], with the way in which it is ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FiringWindow {
    /// The ages.
    pub window: Window,
    /// What is about to happen when the transition fires at its latest age, in one run or another.
    /// Empty unless that age is below its own upper bound.
    pub cutoffs: Vec<Cutoff>,
}

/// What keeps a transition from firing any later.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cutoff {
    /// This other transition reaches its upper bound.
    Deadline(TransitionId),
    /// A transition that has priority, or that forbids, becomes ready.
    Rival(Hindrance),
}

/// The ages seen so far.
struct Ages {
    up: Bound,
    down: Bound,
    /// The transitions that end the latest firings, each with the set whose rival it is, if it is
    /// one.
    cut_by: BTreeMap<(TransitionId, bool), SetId>,
    /// It fired beyond the horizon, so that `up` is unknown unless it is infinite.
    is_past_horizon: bool,
    records: u32,
}

struct Survey<'a> {
    meter: Meter,
    hindrances: Hindrances,
    windows: &'a mut [Option<FiringWindow>],
}

/// Fills in the windows of a net whose graph is complete. Those that were found before a stop are
/// kept.
pub(super) fn measure(
    system: &System,
    space: &Space,
    census: &Census,
    windows: &mut [Option<FiringWindow>],
) -> Result<(), Stop> {
    let (rules, fires_alone) = (&space.rules, fires_alone(system));
    let (mut bounded, mut unbounded) = (Vec::new(), Vec::new());
    for t in system.transition_ids().filter(|t| census.fires[t.index()]) {
        let clock = rules.clock(t);
        let can_wait =
            census.can_idle[t.index()] && fires_alone[t.index()] && !rules.has_priorities();
        let has_one_age = clock.up + clock.down == Bound::ZERO;
        if !rules.is_timed() || can_wait || has_one_age {
            windows[t.index()] = window(rules, clock.up, clock.down, Vec::new());
        } else if clock.has_deadline() {
            bounded.push(t);
        } else {
            unbounded.push(t);
        }
    }

    let meter = space.meter.with_effort(EFFORT_FOR_WINDOWS);
    let mut survey = Survey { meter, hindrances: Hindrances::new(system), windows };
    let outcome = survey.search(rules.clone(), &bounded).and_then(|()| {
        let largest = rules.largest_constant().max(1);
        for (multiple, &t) in
            HORIZONS.iter().flat_map(|multiple| unbounded.iter().map(move |t| (multiple, t)))
        {
            if survey.windows[t.index()].is_none() {
                let horizon = Clock::at_least(multiple * largest).horizon;
                survey.search(rules.with_clock(t, Clock { horizon, ..rules.clock(t) }), &[t])?;
            }
        }
        Ok(())
    });
    outcome.or_else(|stop| {
        (stop == Stop::Classes && survey.meter.is_spent()).then_some(()).ok_or(stop)
    })
}

impl Survey<'_> {
    fn search(&mut self, rules: Rules, transitions: &[TransitionId]) -> Result<(), Stop> {
        if transitions.is_empty() {
            return Ok(());
        }
        self.meter.charge(64 * (rules.transitions() + rules.places))?;
        let mut open: BTreeMap<TransitionId, Ages> =
            transitions.iter().map(|&t| (t, Ages::none())).collect();
        let mut space = Space::new(rules, Kind::Strong, &self.meter);
        Reach::from_initial(&mut space)?.run(&mut space, |visit| {
            let (space, class) = (&mut *visit.system, visit.state);
            for &step in &visit.successors.steps {
                for member in 0..space.rules.members[step.set.index()].len() {
                    let t = space.rules.members[step.set.index()][member];
                    let Some(ages) = open.get_mut(&t) else { continue };
                    if ages.add(space, class, step, t)?
                        && can_age_for_ever(space, visit.tree, visit.id, t)?
                    {
                        ages.up = Bound::INFINITE;
                    }
                    space.prepare(class)?;
                    let clock = space.rules.clock(t);
                    if (ages.up, ages.down) == (clock.up, clock.down) {
                        self.windows[t.index()] =
                            window(&space.rules, clock.up, clock.down, Vec::new());
                        open.remove(&t);
                    }
                }
            }
            Ok(open.is_empty().then_some(()))
        })?;
        for (t, ages) in open {
            let clock = space.rules.clock(t);
            if clock.has_deadline()
                || ages.down > clock.horizon
                    && (ages.up == Bound::INFINITE || !ages.is_past_horizon)
            {
                // Of several deadlines at one age, those that can end the wait are the cause.
                let tests = &space.rules.tests[t.index()];
                let is_cause = |&(other, is_rival): &(TransitionId, bool)| {
                    let mut moved =
                        space.rules.system[other].arcs.iter().filter(|arc| arc.kind.moves_tokens());
                    is_rival || moved.any(|arc| tests.iter().any(|test| test.place == arc.place))
                };
                let has_cause = ages.cut_by.keys().any(is_cause);
                let ends = (ages.cut_by.into_iter())
                    .filter(|(end, _)| ages.up < clock.up && (is_cause(end) || !has_cause));
                let cutoffs = ends.map(|((other, is_rival), set)| {
                    let rival = || {
                        self.hindrances
                            .of(set, |t| t == other)
                            .into_iter()
                            .find(|h| h.applies_when_ready())
                    };
                    is_rival.then(rival).flatten().map_or(Cutoff::Deadline(other), Cutoff::Rival)
                });
                self.windows[t.index()] =
                    window(&space.rules, ages.up, ages.down, cutoffs.collect());
            }
        }
        Ok(())
    }
}

impl Ages {
    fn none() -> Self {
        Self {
            up: Bound::LEAST,
            down: Bound::LEAST,
            cut_by: BTreeMap::new(),
            is_past_horizon: false,
            records: 0,
        }
    }

    /// Adds a firing of `t`. Returns whether it is worth asking if its age has no bound.
    fn add(
        &mut self,
        space: &Space,
        class: &[u8],
        step: Move,
        t: TransitionId,
    ) -> Result<bool, Stop> {
        let (rules, clocked, shape) =
            (&space.rules, space.facts(class).clocked, space.moves.shape(step));
        let (own, clock) = (
            cursor::variable(clocked, t).expect("a watched transition has a clock"),
            rules.clock(t),
        );
        let mut zone = space.unpack(class);
        space.meter.charge(class.len())?;
        let can_pass = |zone: &Dbm| !clock.has_deadline() && zone.allows(0, own, clock.horizon);
        let is_blurred = can_pass(&zone);
        strong::elapse(&mut zone, rules, clocked);
        strong::guard(&mut zone, rules, clocked, shape, &space.meter)?;
        self.down = self.down.max(zone.at(0, own));
        let may_be_past = is_blurred && can_pass(&zone);
        self.is_past_horizon |= may_be_past;

        let up = zone.at(own, 0);
        let is_record = may_be_past || up > self.up;
        if !may_be_past && up >= self.up {
            if is_record {
                self.cut_by.clear();
            }
            self.up = up;
            for (variable, &other) in (1..).zip(clocked).filter(|&(variable, _)| variable != own) {
                let is_rival = shape.rivals.contains(&(variable as u32));
                let end = if is_rival {
                    rules.clock(other).down.complement()
                } else {
                    rules.clock(other).up
                };
                if zone.at(own, variable) + end == up {
                    self.cut_by.entry((other, is_rival)).or_insert(step.set);
                }
            }
        }
        self.records += u32::from(is_record);
        Ok(is_record
            && !clock.has_deadline()
            && self.up != Bound::INFINITE
            && (self.records < 32 || self.records.is_power_of_two()))
    }
}

/// Whether the path to the class can be stretched in time without end while `t` keeps its age.
fn can_age_for_ever(
    space: &mut Space,
    tree: &Tree<Move>,
    id: u32,
    t: TransitionId,
) -> Result<bool, Stop> {
    // From the last class backwards: its marking, its zone without `t`, and the lap of the edge
    // from it.
    let mut later: Vec<(u32, Dbm, Divergence)> = Vec::new();
    let (mut next_set, outranks) = (None, space.rules.outranking()[t.index()]);
    let back = std::iter::successors(Some(id), |&id| Some(tree.parent(id)?.0));
    for id in back.take(MOST_STEPS_BACK) {
        let class = tree.state(id);
        space.meter.charge(class.len() + later.len())?;
        space.prepare(class)?;
        let facts = space.facts(class);
        let Some(own) = cursor::variable(facts.clocked, t) else { break };
        let zone = space.unpack(class);
        // Its priority begins to bind at some age, so a lap before that proves nothing.
        if outranks && zone.at(0, own) > space.rules.clock(t).down {
            break;
        }
        let mut edge = Divergence::default();
        if let Some(&step) = facts.moves.iter().find(|step| Some(step.set) == next_set) {
            if !space.moves.shape(step).keeps(own) {
                break;
            }
            edge.add(space, facts, step);
        }
        if !facts.traits.has_deadline && !space.rules.has_timed_priorities {
            return Ok(true);
        }
        let mut others = Dbm::default();
        others.select(&zone, &(0..=facts.clocked.len()).filter(|&i| i != own).collect::<Vec<_>>());
        // Ages that are tied to that of `t` would otherwise grow with it.
        let rest = facts.clocked.iter().filter(|&&other| other != t);
        others.extrapolate(horizons(rest.map(|&other| space.rules.clock(other))), &space.meter)?;
        let mut lap = edge.clone();
        for (marking, zone, edge) in later.iter().rev() {
            if *marking == marking_of(class) && *zone == others && lap.missing_conditions() == 0 {
                return Ok(true);
            }
            lap.merge(edge.clone());
        }
        later.push((marking_of(class), others, edge));
        next_set = tree.parent(id).map(|(_, step)| step.set);
    }
    Ok(false)
}

/// `None` if an age does not fit an interval.
fn window(rules: &Rules, up: Bound, down: Bound, cutoffs: Vec<Cutoff>) -> Option<FiringWindow> {
    let end = |limit: crate::Limit| {
        Some(Endpoint { value: limit.value.unsigned_abs().try_into().ok()?, open: limit.strict })
    };
    let upper = match up.limit(rules.scale) {
        Some(limit) => Some(end(limit)?),
        None => None,
    };
    let ages = Interval { lower: end(down.limit(rules.scale)?)?, upper };
    let cause = |cutoff: &Cutoff| match *cutoff {
        Cutoff::Deadline(other) => other,
        Cutoff::Rival(hindrance) => hindrance.cause(),
    };
    let mut cut_by: Vec<TransitionId> = cutoffs.iter().map(cause).collect();
    cut_by.dedup();
    Some(FiringWindow { window: Window { ages, cut_by }, cutoffs })
}
