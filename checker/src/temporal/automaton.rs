//! The automaton that accepts the counter-examples of a formula, built as the search needs it.
//!
//! It is the tableau of Couvreur, *On-the-fly Verification of Linear Temporal Logic* (FM 1999): a
//! generalised Büchi automaton with acceptance on its edges. A state is a set of formulas that must
//! hold from here on. An edge that puts off the goal of an until carries a *promise* for it, and a
//! cycle is accepting if no promise is on all of its edges. Edges that ask more than another are
//! dropped, as in Gastin and Oddoux, *Fast LTL to Büchi Automata Translation* (CAV 2001).
//!
//! A state is expanded only for the letters that the net shows it. No guard is ever built, so the
//! number of propositions costs nothing.

use std::ops::Range;

use hashbrown::{HashMap, HashSet};
use smallvec::{SmallVec, smallvec};

use super::interner::Interner;
use super::normal_form::{Ltl, LtlId, NormalForm, TRUE};
use super::propositions::{Letter, Propositions};
use super::report::{Halt, Obstacle};
use crate::budget::{Meter, Share};
use crate::effort::{BYTES_FOR_AUTOMATON, STEPS_FOR_AUTOMATON};

/// The work between two looks at the clock and the cancel flag.
const POLL_EVERY: u64 = 1 << 16;
/// What it costs to make or to copy a branch, beside its length.
const BRANCH_WORK: usize = 16;

/// Formulas, in order.
type Set = SmallVec<[LtlId; 4]>;

pub(super) type StateId = u32;

/// The state that asks for nothing more: whatever follows is a counter-example.
pub(super) const SATISFIED: StateId = 0;

/// A set of untils whose goals are put off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Promises(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Edge {
    pub(super) target: StateId,
    pub(super) promises: Promises,
}

pub(super) struct Automaton {
    form: NormalForm,
    /// The formulas of states, and the untils of promises.
    sets: Interner<Set>,
    edges: Vec<Edge>,
    expanded: HashMap<(StateId, Letter), Range<u32>>,
    /// For each letter, which formulas hold of the word that repeats it for ever.
    constant_words: HashMap<Letter, Vec<bool>>,
    effort: Effort,
}

/// One way to satisfy a formula, given the first letter.
#[derive(Clone, Default)]
struct Branch {
    next: Set,
    promises: Set,
}

struct Effort {
    work: u64,
    bytes: usize,
    share: Share,
}

impl Automaton {
    /// The automaton and its initial state.
    pub(super) fn new(form: NormalForm, meter: &Meter) -> (Self, StateId) {
        let mut sets = Interner::default();
        sets.intern(&Set::new());
        let initial = sets.intern(&Branch::asking(form.root).next);
        let automaton = Self {
            form,
            sets,
            edges: Vec::new(),
            expanded: HashMap::new(),
            constant_words: HashMap::new(),
            effort: Effort { work: 0, bytes: 0, share: meter.share() },
        };
        (automaton, initial)
    }

    /// Where the edges of a state that read the letter are. Those that ask for least come first.
    #[inline]
    pub(super) fn expand(
        &mut self,
        state: StateId,
        letter: Letter,
        propositions: &Propositions,
    ) -> Result<Range<u32>, Halt> {
        match self.expanded.get(&(state, letter)) {
            Some(range) => Ok(range.clone()),
            None => self.expand_state(state, letter, propositions),
        }
    }

    #[inline]
    pub(super) fn edges(&self, range: &Range<u32>) -> &[Edge] {
        &self.edges[range.start as usize..range.end as usize]
    }

    /// Whether the state accepts the word that repeats one letter for ever.
    pub(super) fn accepts_for_ever(
        &mut self,
        state: StateId,
        letter: Letter,
        propositions: &Propositions,
    ) -> Result<bool, Halt> {
        if !self.constant_words.contains_key(&letter) {
            self.effort.spend(self.form.nodes.len())?;
            self.effort.store(self.form.nodes.len() + size_of::<(Letter, Vec<bool>)>())?;
        }
        let holds = (self.constant_words.entry(letter))
            .or_insert_with(|| self.form.on_constant_word(|n| propositions.holds(letter, n)));
        Ok(self.sets[state].iter().all(|&formula| holds[formula as usize]))
    }

    /// The conditions that a cycle through the state must meet. No edge gives one up.
    pub(super) fn conditions(&self, state: StateId) -> impl Iterator<Item = LtlId> {
        self.sets[state].iter().copied().filter(|&formula| self.form.is_condition(formula))
    }

    /// The untils that are promised, in order.
    pub(super) fn untils(&self, promises: Promises) -> &[LtlId] {
        &self.sets[promises.0]
    }

    #[cold]
    fn expand_state(
        &mut self,
        state: StateId,
        letter: Letter,
        propositions: &Propositions,
    ) -> Result<Range<u32>, Halt> {
        let mut expansion = Expansion {
            form: &self.form,
            holds: &|number| propositions.holds(letter, number),
            known: HashMap::new(),
            effort: &mut self.effort,
        };
        let mut branches = expansion.all_of(&self.sets[state])?;
        branches.sort_by_key(|branch| (branch.promises.len(), branch.next.len()));

        let start = self.edges.len() as u32;
        for Branch { next, promises } in branches {
            self.effort.store(size_of::<Edge>())?;
            let (target, promises) = (self.intern(&next)?, Promises(self.intern(&promises)?));
            self.edges.push(Edge { target, promises });
        }
        let range = start..self.edges.len() as u32;
        self.effort.store(2 * size_of::<((StateId, Letter), Range<u32>)>())?;
        self.expanded.insert((state, letter), range.clone());
        Ok(range)
    }

    fn intern(&mut self, set: &Set) -> Result<u32, Halt> {
        let known = self.sets.len();
        let id = self.sets.intern(set);
        if self.sets.len() > known {
            self.effort.store(2 * size_of::<Set>() + size_of_val(&set[..]))?;
        }
        Ok(id)
    }
}

/// Splits formulas into what they ask of one letter and what they ask of the rest of the word.
struct Expansion<'a> {
    form: &'a NormalForm,
    holds: &'a dyn Fn(u32) -> bool,
    known: HashMap<LtlId, Vec<Branch>>,
    effort: &'a mut Effort,
}

impl Expansion<'_> {
    fn all_of(&mut self, formulas: &[LtlId]) -> Result<Vec<Branch>, Halt> {
        let mut branches = vec![Branch::default()];
        for &formula in formulas {
            self.expand(formula)?;
            branches = self.effort.product(&branches, &self.known[&formula])?;
        }
        let mut simplified = Vec::new();
        for mut branch in branches {
            self.drop_implied(&mut branch.next)?;
            self.effort.offer(&mut simplified, branch)?;
        }
        Ok(simplified)
    }

    /// Makes the branches of the formula known, after those of the operands that they depend on.
    fn expand(&mut self, root: LtlId) -> Result<(), Halt> {
        let mut pending = vec![root];
        while let Some(&formula) = pending.last() {
            self.effort.spend(BRANCH_WORK)?;
            let operands = match self.form[formula] {
                _ if self.form.is_condition(formula) => None,
                Ltl::Constant(_) | Ltl::Literal(..) | Ltl::Next(_) => None,
                Ltl::And(a, b) | Ltl::Or(a, b) | Ltl::Until(a, b) | Ltl::Release(a, b) => {
                    Some([a, b])
                }
            };
            if let Some(&operand) =
                operands.iter().flatten().find(|&operand| !self.known.contains_key(operand))
            {
                pending.push(operand);
                continue;
            }
            pending.pop();
            let branches = self.branches(formula)?;
            self.known.insert(formula, branches);
        }
        Ok(())
    }

    fn branches(&mut self, formula: LtlId) -> Result<Vec<Branch>, Halt> {
        let (known, effort) = (&self.known, &mut *self.effort);
        let only_if = |holds: bool| Vec::from_iter(holds.then(Branch::default));
        match self.form[formula] {
            _ if self.form.is_condition(formula) => Ok(vec![Branch::asking(formula)]),
            Ltl::Constant(value) => Ok(only_if(value)),
            Ltl::Literal(number, value) => Ok(only_if((self.holds)(number) == value)),
            Ltl::Next(a) => Ok(vec![Branch::asking(a)]),
            Ltl::And(a, b) => effort.product(&known[&a], &known[&b]),
            Ltl::Or(a, b) => effort.union(&known[&a], &known[&b]),
            Ltl::Until(a, b) => {
                let later = Branch { next: smallvec![formula], promises: smallvec![formula] };
                let put_off = effort.product(&known[&a], &[later])?;
                effort.union(&known[&b], &put_off)
            }
            Ltl::Release(a, b) => {
                let released_or_later = effort.union(&known[&a], &[Branch::asking(formula)])?;
                effort.product(&known[&b], &released_or_later)
            }
        }
    }

    /// Takes out each formula that is expanded anyway as a part of another. So `[] <> a` with
    /// `<> a` is the same state as without it, and fairness assumptions need one state in all.
    fn drop_implied(&mut self, formulas: &mut Set) -> Result<(), Halt> {
        if formulas.len() < 2 {
            return Ok(());
        }
        let (mut implied, mut pending) = (HashSet::new(), formulas.to_vec());
        while let Some(formula) = pending.pop() {
            self.effort.spend(BRANCH_WORK)?;
            let parts = match self.form[formula] {
                _ if self.form.is_condition(formula) => continue,
                Ltl::And(a, b) => [a, b],
                Ltl::Release(_, b) => [b, b],
                _ => continue,
            };
            pending.extend(parts.into_iter().filter(|&part| implied.insert(part)));
        }
        formulas.retain(|formula| !implied.contains(formula) || self.form.is_condition(*formula));
        Ok(())
    }
}

impl Branch {
    fn asking(formula: LtlId) -> Self {
        Self { next: Set::from_iter((formula != TRUE).then_some(formula)), promises: Set::new() }
    }

    fn len(&self) -> usize {
        self.next.len() + self.promises.len()
    }

    fn asks_no_more_than(&self, other: &Self) -> bool {
        is_subset(&self.next, &other.next) && is_subset(&self.promises, &other.promises)
    }
}

impl Effort {
    fn spend(&mut self, work: usize) -> Result<(), Halt> {
        let before = self.work;
        self.work += work as u64;
        if self.work > STEPS_FOR_AUTOMATON {
            return Err(Halt::Obstacle(Obstacle::Automaton));
        }
        if before / POLL_EVERY != self.work / POLL_EVERY {
            self.share.meter().poll()?;
        }
        Ok(())
    }

    fn store(&mut self, bytes: usize) -> Result<(), Halt> {
        self.bytes += bytes;
        if self.bytes > BYTES_FOR_AUTOMATON {
            return Err(Halt::Obstacle(Obstacle::Automaton));
        }
        Ok(self.share.reserve(self.bytes)?)
    }

    /// Adds a branch to a list in which none asks for more than another.
    fn offer(&mut self, branches: &mut Vec<Branch>, branch: Branch) -> Result<(), Halt> {
        self.spend(BRANCH_WORK + (branches.len() + 4) * (branch.len() + 1))?;
        if !branches.iter().any(|other| other.asks_no_more_than(&branch)) {
            branches.retain(|other| !branch.asks_no_more_than(other));
            branches.push(branch);
        }
        Ok(())
    }

    fn union(&mut self, left: &[Branch], right: &[Branch]) -> Result<Vec<Branch>, Halt> {
        let mut branches = Vec::new();
        for branch in left.iter().chain(right) {
            self.offer(&mut branches, branch.clone())?;
        }
        Ok(branches)
    }

    fn product(&mut self, left: &[Branch], right: &[Branch]) -> Result<Vec<Branch>, Halt> {
        let mut branches = Vec::new();
        for a in left {
            for b in right {
                let (next, promises) = (merged(&a.next, &b.next), merged(&a.promises, &b.promises));
                self.offer(&mut branches, Branch { next, promises })?;
            }
        }
        Ok(branches)
    }
}

fn merged(left: &Set, right: &Set) -> Set {
    let mut all: Set = left.iter().chain(right).copied().collect();
    // A stable sort merges two sorted runs in linear time.
    all.sort();
    all.dedup();
    all
}

fn is_subset(part: &[LtlId], whole: &[LtlId]) -> bool {
    let mut rest = whole.iter();
    part.len() <= whole.len()
        && part.iter().all(|wanted| rest.find(|&member| member >= wanted) == Some(wanted))
}
