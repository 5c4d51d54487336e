//! Whether time can always go on: no timelock, and no Zeno trap.

use super::recurrence::zeno_candidates;
use super::sinks::without_sinks;
use super::timelock::{self, Lock, LockedStates};
use super::zeno::{self, ZenoTrap};
use crate::budget::Meter;
use crate::classes::moves::Move;
use crate::classes::rules::{self, Rules};
use crate::classes::space::{Kind, Space};
use crate::classes::successors::{Successors, marking_of};
use crate::dbm::Bound;
use crate::search::{Reach, Tree};
use crate::{Answer, Control, Error, PlaceId, SetId, Stop, System, TransitionId};

/// What [`locks`] finds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Locks {
    /// Proved if no reachable state is timelocked.
    pub timelock: Answer<(), Lock>,
    /// Proved if time can grow without bound from every reachable state. It is asked only of a net
    /// that is proved to have no timelock.
    pub zeno_trap: Option<Answer<(), ZenoTrap>>,
    /// The classes that the largest search held. 0 if the form of the net gave the answers.
    pub classes: u64,
    /// Where an answer is unknown, the place that kept gaining tokens, if one did.
    pub growing: Option<PlaceId>,
}

/// Looks for a timelock and, if there is none, for a Zeno trap. Both answers are exact.
pub fn locks(system: &System, control: &Control) -> Result<Locks, Error> {
    let mut search = LockSearch::new(system, &Meter::new(control))?;
    let timelock = Answer::from(search.timelock());
    let zeno_trap = (timelock == Answer::Proved(())).then(|| search.zeno_trap().into());
    Ok(Locks { timelock, zeno_trap, classes: search.classes, growing: search.growing })
}

/// The searches that the two questions share, each run at most once.
pub(super) struct LockSearch {
    system: System,
    rules: Rules,
    meter: Meter,
    is_unhindered: Option<bool>,
    /// A finished search on strong classes.
    strong: Option<(Space, Reach<Space>)>,
    classes: u64,
    growing: Option<PlaceId>,
}

impl LockSearch {
    pub(super) fn new(system: &System, meter: &Meter) -> Result<Self, Error> {
        rules::check(system)?;
        let system = without_sinks(system);
        Ok(Self {
            rules: Rules::new(&system)?,
            system,
            meter: meter.clone(),
            is_unhindered: None,
            strong: None,
            classes: 0,
            growing: None,
        })
    }

    pub(super) fn timelock(&mut self) -> Result<Option<Lock>, Stop> {
        if timelock::is_impossible(&self.system) || self.is_unhindered()? {
            return Ok(None);
        }
        let system = self.system.clone();
        self.search(Kind::Strong, |space, tree, id| {
            let class = tree.state(id);
            let explain =
                |states: LockedStates| states.explain(&system, space, class, &tree.word(id));
            Ok(LockedStates::find(space, class)?.map(explain))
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
        Ok(states.map(|states| states.explain(&self.system, &space, &class, word)))
    }

    /// The net must have no timelock.
    fn zeno_trap(&mut self) -> Result<Option<ZenoTrap>, Stop> {
        let rules = &self.rules;
        let candidates = zeno_candidates(rules, |_| true);
        if !candidates.contains(&true) || !rules.clocks.iter().any(|clock| clock.has_deadline()) {
            return Ok(None);
        }
        // A run that fires only what has reached its upper bound takes time, unless from some point
        // on every such bound is 0.
        let is_instant = |t: &TransitionId| rules.clock(*t).up == Bound::ZERO;
        let instant = zeno_candidates(rules, |members| members.iter().any(is_instant));
        if !instant.contains(&true) && self.is_unhindered()? {
            return Ok(None);
        }
        if self.strong.is_none() {
            self.search(Kind::Strong, |_, _, _| Ok(None::<()>))?;
        }
        let (space, search) = self.strong.as_mut().expect("the search has finished");
        zeno::find(space, search.tree(), &candidates)
    }

    /// Whether, in every reachable marking, each transition with an upper bound can fire whenever it is
    /// ready. That rules out a timelock, and linear classes are enough to tell.
    fn is_unhindered(&mut self) -> Result<bool, Stop> {
        if let Some(known) = self.is_unhindered {
            return Ok(known);
        }
        let is_plain = !self.rules.has_priorities()
            && (self.system.transitions.iter().zip(timelock::fires_alone(&self.system)))
                .all(|(transition, alone)| alone || transition.interval.upper.is_none());
        let mut is_fine = Vec::new();
        let finds_hindrance = |space: &Space, tree: &Tree<Move>, id: u32| {
            let marking = marking_of(tree.state(id)) as usize;
            is_fine.resize(is_fine.len().max(marking + 1), false);
            if !is_fine[marking] {
                let facts = space.facts(tree.state(id));
                is_fine[marking] = timelock::deadlines(space, facts)
                    .all(|(variable, _)| timelock::is_unhindered(space, facts, variable));
            }
            Ok((!is_fine[marking]).then_some(()))
        };
        let holds =
            is_plain || self.search(Kind::needed_by(&self.rules), finds_hindrance)?.is_none();
        Ok(*self.is_unhindered.insert(holds))
    }

    fn search<T>(
        &mut self,
        kind: Kind,
        mut visitor: impl FnMut(&Space, &Tree<Move>, u32) -> Result<Option<T>, Stop>,
    ) -> Result<Option<T>, Stop> {
        let mut space = Space::new(self.rules.clone(), kind, &self.meter);
        let mut search = Reach::from_initial(&mut space)?;
        let found = search.run(&mut space, |visit| visitor(visit.system, visit.tree, visit.id));
        self.classes = self.classes.max(search.tree().len().into());
        match found {
            Err(_) => self.growing = space.growing_place(0..space.moves.markings()),
            Ok(None) if kind == Kind::Strong => self.strong = Some((space, search)),
            Ok(_) => {}
        }
        found
    }
}
