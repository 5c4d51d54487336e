//! Whether time can always go on: no timelock, and no Zeno trap.
//!
//! Each answer is exact, and comes from the first step that gives one. Places that no transition
//! takes from or tests are left out of the searches, because they change no run.
//!
//! # Timelocks
//!
//! 1. If every transition can fire alone and the net has no relations, there is none. A transition
//!    that reaches its deadline can fire, or else one with priority over it can.
//! 2. A transition is *unhindered* in a marking if it can fire there whenever it is ready: its
//!    partners are enabled and need no wait, and nothing holds it back. If each transition with a
//!    deadline is unhindered in every reachable marking, there is none. This settles the usual
//!    observer.
//! 3. Otherwise the strong classes are searched, with subsumption, for one that has a locked state.
//!
//! # Zeno traps
//!
//! 1. If the arcs and lower bounds let no set fire endlessly in a bounded time, there is none.
//! 2. If each transition with a deadline is always unhindered, a run can wait for each deadline and
//!    fire only then. That takes time, unless `[0,0]` transitions can follow each other for ever,
//!    which the test of step 1 may rule out.
//! 3. Otherwise the states from which one unit of time can pass are found backwards over the strong
//!    classes. Any other state is trapped.

use super::recurrence::zeno_candidates;
use super::sinks::without_sinks;
use super::timelock::{self, Lock, LockedStates};
use super::unhindered;
use super::zeno::{self, ZenoTrap};
use crate::budget::Meter;
use crate::classes::moves::Move;
use crate::classes::rules::{self, Rules};
use crate::classes::space::{Kind, Space};
use crate::classes::successors::Successors;
use crate::dbm::Bound;
use crate::effort::{CLASSES_FOR_STANDSTILL, EFFORT_FOR_STANDSTILL};
use crate::search::{Reach, Tree};
use crate::{Answer, Budget, Control, Error, PlaceId, Reason, SetId, Stop, System, TransitionId};

/// What [`locks`] finds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Locks {
    /// Proved if no reachable state is timelocked.
    pub timelock: Answer<(), Lock>,
    /// Proved if time can grow without bound from every reachable state. It is asked only of a net
    /// that is proved to have no timelock.
    pub zeno_trap: Option<Answer<(), ZenoTrap>>,
    /// Where an answer is unknown, the place that kept gaining tokens, if one did.
    pub growing: Option<PlaceId>,
}

/// Looks for a timelock and, if there is none, for a Zeno trap. Both answers are exact.
pub fn locks(system: &System, control: &Control) -> Result<Locks, Error> {
    let mut search = LockSearch::new(system, control)?;
    let timelock = Answer::from(search.timelock());
    let zeno_trap = (timelock == Answer::Proved(())).then(|| search.zeno_trap().into());
    Ok(Locks { timelock, zeno_trap, growing: search.growing })
}

/// A reachable state from which time cannot grow without bound.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Standstill {
    /// Transitions go on firing.
    ZenoTrap(ZenoTrap),
    /// Nothing fires any more.
    Timelock(Lock),
}

/// A brief look for a Zeno trap, which meets every deadline and reveals every fault only because time
/// stops. The proof is that the net has none. The look also ends at a timelock, if it meets one.
///
/// There is no search if the arcs and intervals rule a trap out. Otherwise the effort is limited, and
/// the answer for a large net may be unknown for [`Reason::Effort`].
pub fn standstill(system: &System, control: &Control) -> Result<Answer<(), Standstill>, Error> {
    let allowed = control.budget.max_classes.unwrap_or(u64::MAX);
    let budget =
        Budget { max_classes: Some(allowed.min(CLASSES_FOR_STANDSTILL)), ..control.budget };
    let control = Control { budget, ..control.clone() };
    let mut search = LockSearch::new(system, &control)?;
    Ok(match search.standstill() {
        Err(Stop::Classes) if allowed > CLASSES_FOR_STANDSTILL => Answer::Unknown(Reason::Effort),
        outcome => outcome.into(),
    })
}

/// The searches that the two questions share, each run at most once.
pub(super) struct LockSearch<'a> {
    rules: Rules,
    control: &'a Control,
    /// That of the search on strong classes.
    pub(super) meter: Meter,
    is_unhindered: Option<bool>,
    /// That search, once it has finished.
    strong: Option<(Space, Reach<Space>)>,
    growing: Option<PlaceId>,
}

impl<'a> LockSearch<'a> {
    pub(super) fn new(system: &System, control: &'a Control) -> Result<Self, Error> {
        rules::check(system)?;
        Ok(Self {
            rules: Rules::new(&without_sinks(system))?,
            control,
            meter: Meter::new(control),
            is_unhindered: None,
            strong: None,
            growing: None,
        })
    }

    pub(super) fn timelock(&mut self) -> Result<Option<Lock>, Stop> {
        if timelock::is_impossible(&self.rules.system) || self.is_unhindered()? {
            return Ok(None);
        }
        self.timelock_in_strong_classes()
    }

    pub(super) fn timelock_in_strong_classes(&mut self) -> Result<Option<Lock>, Stop> {
        self.search(|space, tree, id| {
            let class = tree.state(id);
            Ok(LockedStates::find(space, class)?
                .map(|states| states.explain(space, class, &tree.word(id))))
        })
    }

    /// A lock in the class that a path of the class graph leads to.
    pub(super) fn timelock_after(&self, word: &[SetId]) -> Result<Option<Lock>, Stop> {
        let mut space = Space::new(self.rules.clone(), Kind::Strong, &self.meter);
        let (mut class, mut out) = (space.initial()?, Successors::new(&self.meter));
        for &set in word {
            space.successors(&class, &mut out)?;
            let next = out.iter().find(|(step, _)| step.set == set);
            next.expect("linear and strong classes have the same paths").1.clone_into(&mut class);
        }
        space.prepare(&class)?;
        let states = LockedStates::find(&space, &class)?;
        Ok(states.map(|states| states.explain(&space, &class, word)))
    }

    fn standstill(&mut self) -> Result<Option<Standstill>, Stop> {
        let candidates = match self.trap_candidates() {
            Ok(Some(candidates)) => candidates,
            Ok(None) => return Ok(None),
            Err(Stop::Classes) => zeno_candidates(&self.rules, |_| true),
            Err(stop) => return Err(stop),
        };
        let mut space = Space::new(self.rules.clone(), Kind::Strong, &self.meter);
        let (mut search, brief) =
            (Reach::from_initial(&mut space)?, self.meter.with_effort(EFFORT_FOR_STANDSTILL));
        let mut is_whole = true;
        let most = self.meter.max_classes() / 2;
        let lock = search.run(&mut space, |visit| {
            if let Some(states) = LockedStates::find(visit.system, visit.state)? {
                let word = visit.tree.word(visit.id);
                return Ok(Some(Some(states.explain(visit.system, visit.state, &word))));
            }
            is_whole = !brief.is_spent() && u64::from(visit.tree.len()) <= most;
            Ok((!is_whole).then_some(None))
        })?;
        if let Some(lock) = lock.flatten() {
            return Ok(Some(Standstill::Timelock(lock)));
        }
        space.meter = self.meter.with_effort(2 * EFFORT_FOR_STANDSTILL);
        match zeno::find(&mut space, search.tree(), &candidates)? {
            None if !is_whole => Err(Stop::Classes),
            trap => Ok(trap.map(Standstill::ZenoTrap)),
        }
    }

    /// The net must have no timelock.
    fn zeno_trap(&mut self) -> Result<Option<ZenoTrap>, Stop> {
        let Some(candidates) = self.trap_candidates()? else { return Ok(None) };
        if self.strong.is_none() {
            self.search(|_, _, _| Ok(None::<()>))?;
        }
        let (space, search) = self.strong.as_mut().expect("the search has finished");
        zeno::find(space, search.tree(), &candidates)
    }

    /// For each set, whether it might fire endlessly in a trap. `None` if there is no trap.
    fn trap_candidates(&mut self) -> Result<Option<Vec<bool>>, Stop> {
        let rules = &self.rules;
        let candidates = zeno_candidates(rules, |_| true);
        if !candidates.contains(&true) || !rules.clocks.iter().any(|clock| clock.has_deadline()) {
            return Ok(None);
        }
        // A run that fires only what has reached its upper bound takes time, unless from some point
        // on every such bound is 0.
        let is_instant = |t: &TransitionId| rules.clock(*t).up == Bound::ZERO;
        let instant = zeno_candidates(rules, |members| members.iter().any(is_instant));
        Ok((instant.contains(&true) || !self.is_unhindered()?).then_some(candidates))
    }

    fn is_unhindered(&mut self) -> Result<bool, Stop> {
        let holds = match self.is_unhindered {
            Some(known) => known,
            None => unhindered::holds(&self.rules, self.control, &mut self.growing)?,
        };
        Ok(*self.is_unhindered.insert(holds))
    }

    fn search<T>(
        &mut self,
        mut visitor: impl FnMut(&Space, &Tree<Move>, u32) -> Result<Option<T>, Stop>,
    ) -> Result<Option<T>, Stop> {
        let mut space = Space::new(self.rules.clone(), Kind::Strong, &self.meter);
        let mut search = Reach::from_initial(&mut space)?;
        let found = search.run(&mut space, |visit| visitor(visit.system, visit.tree, visit.id));
        match found {
            Err(_) => self.growing = space.growing_place(0..space.moves.markings()),
            Ok(None) => self.strong = Some((space, search)),
            Ok(Some(_)) => {}
        }
        found
    }
}
