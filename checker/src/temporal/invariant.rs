//! Invariants, which need no automaton: a search for one bad step, with subsumption.
//!
//! A class that is dropped has no marking and no edge that the larger one lacks. It may be dead where
//! the larger one is not, though, if sets or relations make firing depend on ages. Where that would
//! matter, this search declines.

use super::counterexample::{Path, Tail};
use super::kripke::Rest;
use super::propositions::Propositions;
use super::report::{Count, Halt};
use crate::classes::marking;
use crate::classes::space::Space;
use crate::classes::successors::{Successors, marking_of};
use crate::search::Reach;
use crate::{SetId, Stop, System, TransitionId};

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
struct Test<'a> {
    propositions: &'a mut Propositions,
    goals: &'a [(u32, bool)],
    is_plain: bool,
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

    /// Looks for a step in which one of the literals holds.
    pub(super) fn search(
        &mut self,
        propositions: &mut Propositions,
        goals: &[(u32, bool)],
        count: &mut Count,
    ) -> Result<Outcome, Halt> {
        let mut test =
            Test { propositions, goals, is_plain: self.is_plain, has_passed: Vec::new() };
        let mut found = self.revisit(&mut test, count)?;
        if found.is_none() {
            let mut share = self.space.meter.share();
            let searched = self.search.run(&mut self.space, |visit| {
                self.visited.push((visit.id, visit.tree.len()));
                share.reserve(size_of_val(&self.visited[..]) + test.has_passed.len())?;
                if u64::from(visit.tree.len()) > count.most {
                    return Err(Stop::Classes);
                }
                if !visit.system.rules.is_timed() {
                    // Each marking has one class, which was queued when the marking was first met.
                    let known =
                        std::mem::replace(&mut self.markings, visit.system.moves.markings());
                    visit.skip(|step| step.target().is_some_and(|marking| marking < known));
                }
                let finding = test.class(visit.system, visit.state, visit.successors);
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
        test: &mut Test<'_>,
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
            if let Some(finding) = test.class(&self.space, class, &out) {
                return Ok(Some((id, finding)));
            }
        }
        Ok(None)
    }
}

impl Test<'_> {
    /// The successors are read only if the propositions read more than tokens.
    #[inline]
    fn class(&mut self, space: &Space, class: &[u8], successors: &Successors) -> Option<Finding> {
        let finding = if self.propositions.reads_more_than_tokens() {
            self.steps(space, class, successors)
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
        self.propositions.load(marking::unpack(space.marking(class)), Rest::Never)?;
        Ok(self.is_bad(&[])?.then_some(Finding::Bad(None, Tail::Any)))
    }

    fn steps(
        &mut self,
        space: &Space,
        class: &[u8],
        successors: &Successors,
    ) -> Result<Option<Finding>, Halt> {
        let (marked, rest) =
            (marking::unpack(space.marking(class)), Rest::of(space, class, successors));
        self.propositions.load(marked.clone(), rest)?;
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
        if self.is_plain {
            return Ok(None);
        }
        self.propositions.load(marked, Rest::Dead)?;
        Ok(self.is_bad(&[])?.then_some(Finding::BadIfDead))
    }

    #[inline]
    fn is_bad(&mut self, fired: &[TransitionId]) -> Result<bool, Halt> {
        self.propositions.fire(fired)?;
        Ok(self.goals.iter().any(|&(number, value)| self.propositions.is_true(number) == value))
    }
}
