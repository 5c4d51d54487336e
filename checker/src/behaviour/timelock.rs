//! The states of a strong class from which nothing can ever fire while time cannot go on.
//!
//! Take the transition whose upper bound comes first, the *urgent* one. A set is out of the running
//! if a transition that it needs cannot be ready by then, or if one of its rivals is ready already.
//! Both stay true as time passes, so a state in which every set is out is locked. And a locked
//! state comes to be like that if it waits for long enough. So the locked states are found by
//! subtracting one guard for each set from the zone.
//!
//! Take the product of these two nets on `a` and `b`:
//!
//! ```text
//! pl p (1)                          pl q (1)
//! tr first : a       p -> r         pl s (1)
//! tr late  : b [1,w[ r ->           tr other : a       q ->
//!                                   tr soon  : b [0,1] s ->
//! ```
//!
//! After `a`, the zone is `late = 0` and `0 <= soon <= 1`, and `soon` is urgent. The only set needs
//! `late` to reach the age 1 by the time that `soon` does, which is the guard `soon <= late`.
//! Subtracting it leaves `0 < soon <= 1`. So the class has an edge, and yet it is locked unless `a`
//! fired at 0.

use std::cmp::Reverse;

use crate::budget::Meter;
use crate::classes::cursor::Cursor;
use crate::classes::moves::Facts;
use crate::classes::schedule::Schedule;
use crate::classes::space::Space;
use crate::classes::{dating, strong};
use crate::dbm::{Bound, Constraint, Dbm, Guard, negation};
use crate::effort::{EFFORT_FOR_PIECES, MOST_PIECES};
use crate::stepper::{Dates, Hindrance, Hindrances, Moment};
use crate::{
    Control, Date, Ending, Evidence, Outline, SetId, Stop, System, TimedRun, TransitionId,
};

/// A timelock: a reachable state from which nothing can fire, now or after a wait, while an upper
/// bound keeps time from going on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lock {
    /// A run into the state. It ends with a wait if something can still fire just after its last
    /// step.
    pub evidence: Evidence,
    /// Dates of the last step that lead to a lock for the same reasons, if the steps before it are
    /// dated to suit. `None` if the run has no step or no dates.
    pub dates: Option<Dates>,
    /// The transition whose upper bound stops time.
    pub urgent: TransitionId,
    /// What keeps the enabled sets that hold `urgent` from firing: one reason for each, without
    /// repeats. Empty if no such set is enabled.
    pub hindrances: Vec<Hindrance>,
}

/// Some locked states of a class.
pub(super) struct LockedStates {
    /// The variable of the urgent transition.
    urgent: usize,
    /// The states of the class, after any wait, in which that transition's bound comes first.
    candidates: Dbm,
    /// For each move, where it is still in the running.
    guards: Vec<Guard>,
    locked: Dbm,
}

/// Whether the net's form rules a timelock out: every transition can fire alone. Of those that are
/// ready, one of the highest priority then always can.
pub(super) fn is_impossible(system: &System) -> bool {
    let has_deadline = system.transitions.iter().any(|t| t.interval.upper.is_some());
    !has_deadline || system.relations().is_empty() && !fires_alone(system).contains(&false)
}

/// For each transition, whether it is a set of its own.
pub(super) fn fires_alone(system: &System) -> Vec<bool> {
    let mut fires_alone = vec![false; system.transitions.len()];
    for set in &system.sets {
        if let [only] = set.members[..] {
            fires_alone[only.index()] = true;
        }
    }
    fires_alone
}

/// Whether the transition of a variable can fire whenever it is ready, in this marking.
fn is_unhindered(space: &Space, facts: Facts<'_>, variable: usize) -> bool {
    let is_there = |&other: &u32| {
        other as usize == variable
            || space.rules.clock(facts.clocked[other as usize - 1]).is_ready_at_once()
    };
    facts.moves.iter().map(|&step| space.moves.shape(step)).any(|shape| {
        shape.fired.contains(&(variable as u32))
            && shape.rivals.is_empty()
            && shape.ready.iter().all(is_there)
    })
}

/// The variables whose transitions have an upper bound, each with that bound.
fn deadlines(space: &Space, facts: Facts<'_>) -> impl Iterator<Item = (usize, Bound)> {
    let ups = (1..).zip(facts.clocked).map(|(variable, &t)| (variable, space.rules.clock(t).up));
    ups.filter(|(_, up)| up.is_finite())
}

impl LockedStates {
    /// Looks at a strong class that is cached.
    pub(super) fn find(space: &Space, class: &[u8]) -> Result<Option<Self>, Stop> {
        let (facts, meter) = (space.facts(class), &space.meter);
        let mut suspects: Vec<_> =
            deadlines(space, facts).filter(|&(x, _)| !is_unhindered(space, facts, x)).collect();
        if suspects.is_empty() {
            return Ok(None);
        }
        // Of two bounds that end together, the one whose transition has a partner tells more.
        let shapes = || facts.moves.iter().map(|&step| space.moves.shape(step));
        suspects.sort_by_key(|&(x, _)| Reverse(shapes().any(|s| s.fired.contains(&(x as u32)))));

        let mut waited = space.unpack(class);
        strong::elapse(&mut waited, &space.rules, facts.clocked);
        let down = |x: u32| space.rules.clock(facts.clocked[x as usize - 1]).down;
        for (urgent, up) in suspects {
            let comes_later = deadlines(space, facts).map(|(other, end)| {
                let is_strict = end.is_strict() && !up.is_strict();
                (other, urgent, Bound::new(end.value() - up.value(), is_strict))
            });
            let mut candidates = waited.clone();
            meter.charge(waited.bounds().len() + facts.moves.len())?;
            if !candidates.intersect(comes_later, meter)? {
                continue;
            }
            let guards: Vec<Guard> = shapes()
                .map(|shape| {
                    let in_time = shape.ready.iter().map(|&x| (urgent, x as usize, up + down(x)));
                    let too_young =
                        shape.rivals.iter().map(|&x| (x as usize, 0, down(x).complement()));
                    in_time.chain(too_young).collect()
                })
                .collect();
            let locked = candidates.clone().without(&guards, meter).next_piece()?;
            if let Some(locked) = locked {
                return Ok(Some(Self { urgent, candidates, guards, locked }));
            }
        }
        Ok(None)
    }

    /// The lock in the class that `word` leads to. No budget can make this fail.
    pub(super) fn explain(mut self, space: &Space, class: &[u8], word: &[SetId]) -> Lock {
        let mut cursor = Cursor::new(&space.rules);
        cursor.load(&space.rules, space.marking(class));
        let urgent = cursor.clocked()[self.urgent - 1];
        let hindrances = self.narrow_to_reasons(space, &cursor);
        if !space.meter.can_date(word.len()) {
            let evidence = Evidence::Outline(Outline::new(word, &[]));
            return Lock { evidence, dates: None, urgent, hindrances };
        }

        let schedule = |ages: &Dbm| Schedule::ending_in(&space.rules, word, ages);
        let dates =
            schedule(&self.locked).solve().expect("extrapolation adds no new kind of state");
        let (last, end) = (dates[word.len()], dates[word.len() + 1]);
        let ending = if end > last { Ending::WaitsUntil(end) } else { Ending::Ends };
        let evidence = Evidence::Run(TimedRun::new(dating::steps(word, &dates), ending));

        let meter = Meter::new(&Control::default()).with_effort(EFFORT_FOR_PIECES);
        let mut difference = self.candidates.without(&self.guards, &meter);
        let pieces = std::iter::from_fn(|| difference.next_piece().ok()?).take(MOST_PIECES);
        let moment = |(date, open): (i128, bool)| Moment { date: Date::from(date), open };
        let mut ranges: Vec<Dates> = (pieces.chain([self.locked]))
            .filter_map(|piece| schedule(&piece).range(word.len()))
            .filter_map(|(from, to)| Dates::between(moment(from), to.map(moment)))
            .collect();
        Dates::merge(&mut ranges);
        let dates = ranges.into_iter().find(|range| !word.is_empty() && range.contains(last));
        Lock { evidence, dates, urgent, hindrances }
    }

    /// Picks a hindrance for each enabled set of the urgent transition, and keeps only the states
    /// in which all of those apply.
    fn narrow_to_reasons(&mut self, space: &Space, cursor: &Cursor) -> Vec<Hindrance> {
        let (rules, urgent) = (&space.rules, cursor.clocked()[self.urgent - 1]);
        let (system, variable) = (&rules.system, self.urgent);
        // A transition without a variable is always ready, as variable 0 is.
        let applies = |hindrance: Hindrance| -> Constraint {
            let cause = hindrance.cause();
            let (x, down) = (cursor.variable(cause).unwrap_or(0) as usize, rules.clock(cause).down);
            match hindrance.applies_when_ready() {
                true => (0, x, down),
                false => negation((variable, x, rules.clock(urgent).up + down)),
            }
        };
        let (all, mut sets, mut reasons) = (Hindrances::new(system), Vec::new(), Vec::new());
        cursor.enabled_sets(rules, &mut sets);
        for set in sets.into_iter().filter(|&set| system[set].members.contains(&urgent)) {
            let possible = all.of(set, |t| cursor.is_enabled(t)).into_iter();
            let reason = possible
                .map(|hindrance| (hindrance, applies(hindrance)))
                .filter(|&(_, (i, j, bound))| self.locked.allows(i, j, bound))
                .min_by_key(|&(_, constraint)| !self.locked.implies(constraint));
            let (hindrance, (i, j, bound)) =
                reason.expect("a locked state has a reason for each set");
            self.locked.constrain(i, j, bound);
            self.candidates.constrain(i, j, bound);
            reasons.extend((!reasons.contains(&hindrance)).then_some(hindrance));
        }
        reasons
    }
}
