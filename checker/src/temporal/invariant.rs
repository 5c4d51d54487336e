//! Invariants, which need no automaton: a search for one bad step, with subsumption.
//!
//! A class that is dropped has no marking and no edge that the larger one lacks. It may be dead where
//! the larger one is not, though, if sets or relations make firing depend on ages. Where that would
//! matter, this search declines.

use super::counterexample::{Path, Tail};
use super::formula::Formula;
use super::kripke::Rest;
use super::propositions::Propositions;
use super::report::{Count, Halt};
use crate::budget::Meter;
use crate::classes::marking;
use crate::classes::space::Space;
use crate::classes::successors::{Successors, marking_of};
use crate::search::Reach;
use crate::{PlaceId, SetId, Stop, System, TransitionId};

/// The work between two charges to the lane of a race.
const CHARGE_EVERY: u64 = 1 << 16;

/// A search for reachable classes, which the next invariant takes up where the last one left it.
pub(super) struct Reachable {
    space: Space,
    search: Reach<Space>,
    /// The classes that were visited, in order, each with the size of the tree at that time.
    visited: Vec<(u32, u32)>,
    /// The number of markings that were met by then.
    markings: u32,
    /// Whether a class is dead exactly if its marking enables nothing.
    is_plain: bool,
}

pub(super) enum Outcome {
    Holds,
    Fails(Path),
    /// Subsumption could hide a counter-example.
    Declined,
}

/// Tests steps against the literals that refute an invariant.
pub(super) struct Invariant<'a> {
    propositions: Propositions,
    goals: &'a [(u32, bool)],
    /// For each marking, whether it has passed, if nothing else matters.
    has_passed: Vec<bool>,
}

enum Finding {
    /// In the class, or in a step from it.
    Bad(Option<SetId>, Tail),
    BadIfDead,
    Halt(Halt),
}

impl Reachable {
    pub(super) fn new(system: &System, mut space: Space) -> Result<Self, Stop> {
        let mut fires = vec![false; system.transitions.len()];
        for set in &system.sets {
            if let [only] = set.members[..] {
                fires[only.index()] = true;
            }
        }
        let is_plain = system.relations().is_empty() && !fires.contains(&false);
        let mut search = Reach::new(&space);
        if !space.rules.is_timed() {
            search = search.without_subsumption();
        }
        search.start_from(&space.initial()?)?;
        Ok(Self {
            is_plain: is_plain || !space.rules.is_timed(),
            space,
            search,
            visited: Vec::new(),
            markings: 0,
        })
    }

    /// Looks for a bad step. In a race, new work and all memory are also charged to the `lane`.
    pub(super) fn search(
        &mut self,
        test: &mut Invariant<'_>,
        count: &mut Count,
        lane: Option<&Meter>,
    ) -> Result<Outcome, Halt> {
        let mut found = self.revisit(test, count)?;
        if found.is_none() {
            let meter = self.space.meter.clone();
            let (mut share, mut charged) = (meter.share(), meter.work());
            let mut lane = lane.map(Meter::share);
            let searched = self.search.run(&mut self.space, |visit| {
                self.visited.push((visit.id, visit.tree.len()));
                share.reserve(size_of_val(&self.visited[..]) + test.has_passed.len())?;
                if let Some(lane) = lane.as_mut().filter(|_| meter.work() > charged + CHARGE_EVERY)
                {
                    lane.reserve(meter.held() as usize)?;
                    let before = std::mem::replace(&mut charged, meter.work());
                    lane.meter().charge((charged - before) as usize)?;
                }
                if u64::from(visit.tree.len()) > count.most {
                    return Err(Stop::Classes);
                }
                if !visit.system.rules.is_timed() {
                    // Each marking has one class, which was queued when the marking was first met.
                    let known =
                        std::mem::replace(&mut self.markings, visit.system.moves.markings());
                    visit.skip(|step| step.target().is_some_and(|marking| marking < known));
                }
                let finding =
                    test.class(visit.system, visit.state, visit.successors, self.is_plain);
                Ok(finding.map(|finding| (visit.id, finding)))
            });
            count.needed = self.visited.last().map_or(0, |&(_, known)| known.into());
            found = searched?;
        }
        match found {
            None => Ok(Outcome::Holds),
            Some((_, Finding::BadIfDead)) => Ok(Outcome::Declined),
            Some((_, Finding::Halt(halt))) => Err(halt),
            Some((id, Finding::Bad(step, tail))) => {
                let mut sets = self.search.tree().word(id);
                sets.extend(step);
                Ok(Outcome::Fails(Path { sets, pauses: Vec::new(), tail }))
            }
        }
    }

    /// Tests the classes that earlier searches have visited.
    fn revisit(
        &mut self,
        test: &mut Invariant<'_>,
        count: &mut Count,
    ) -> Result<Option<(u32, Finding)>, Stop> {
        let mut out = Successors::new(&self.space.meter);
        for (turn, &(id, known)) in self.visited.iter().enumerate() {
            if turn % 256 == 0 {
                self.space.meter.poll()?;
            }
            count.needed = known.into();
            let class = self.search.tree().state(id);
            if test.propositions.reads_more_than_tokens() {
                self.space.successors(class, &mut out)?;
            }
            if let Some(finding) = test.class(&self.space, class, &out, self.is_plain) {
                return Ok(Some((id, finding)));
            }
        }
        Ok(None)
    }
}

impl<'a> Invariant<'a> {
    /// `nodes` are the propositions, which the goals name by their positions.
    pub(super) fn new(formula: &Formula, nodes: &[usize], goals: &'a [(u32, bool)]) -> Self {
        Self { propositions: Propositions::new(formula, nodes), goals, has_passed: Vec::new() }
    }

    pub(super) fn reads_events(&self) -> bool {
        self.propositions.reads_events()
    }

    /// Moves to a class, given its marked places in order.
    pub(super) fn load(
        &mut self,
        marked: impl Iterator<Item = (PlaceId, u32)>,
        rest: Rest,
    ) -> Result<(), Halt> {
        self.propositions.load(marked, rest)
    }

    /// The successors are read only if the propositions read more than tokens.
    #[inline]
    fn class(
        &mut self,
        space: &Space,
        class: &[u8],
        successors: &Successors,
        is_plain: bool,
    ) -> Option<Finding> {
        let finding = if self.propositions.reads_more_than_tokens() {
            self.steps(space, class, successors, is_plain)
        } else {
            self.marking(space, class)
        };
        finding.unwrap_or_else(|halt| Some(Finding::Halt(halt)))
    }

    #[inline]
    fn marking(&mut self, space: &Space, class: &[u8]) -> Result<Option<Finding>, Halt> {
        let marking = marking_of(class) as usize;
        self.has_passed.resize(self.has_passed.len().max(marking + 1), false);
        if std::mem::replace(&mut self.has_passed[marking], true) {
            return Ok(None);
        }
        self.load(marking::unpack(space.marking(class)), Rest::Never)?;
        Ok(self.is_bad(&[])?.then_some(Finding::Bad(None, Tail::Any)))
    }

    fn steps(
        &mut self,
        space: &Space,
        class: &[u8],
        successors: &Successors,
        is_plain: bool,
    ) -> Result<Option<Finding>, Halt> {
        let (marked, rest) =
            (marking::unpack(space.marking(class)), Rest::of(space, class, successors));
        self.load(marked.clone(), rest)?;
        if rest != Rest::Dead && !self.propositions.reads_events() {
            if self.is_bad(&[])? {
                return Ok(Some(Finding::Bad(None, Tail::Any)));
            }
        } else {
            for step in &successors.steps {
                if self.is_bad(&space.rules.members[step.set.index()])? {
                    return Ok(Some(Finding::Bad(Some(step.set), Tail::Any)));
                }
            }
            if rest != Rest::Never && self.is_bad(&[])? {
                return Ok(Some(Finding::Bad(None, Tail::resting(space, class))));
            }
        }
        if is_plain {
            return Ok(None);
        }
        self.load(marked, Rest::Dead)?;
        Ok(self.is_bad(&[])?.then_some(Finding::BadIfDead))
    }

    /// Whether this step from the loaded class refutes the invariant.
    #[inline]
    pub(super) fn is_bad(&mut self, fired: &[TransitionId]) -> Result<bool, Halt> {
        self.propositions.fire(fired)?;
        Ok(self.goals.iter().any(|&(number, value)| self.propositions.is_true(number) == value))
    }
}
