//! The latest dates that satisfy a set of max-atoms.
//!
//! All dates start at the horizon, and each atom that fails lowers its target. No date ever falls below
//! that of a solution, so the descent ends at the greatest solution, or at an atom that would lower the
//! horizon.
//!
//! Round a cycle of negative weight, that alone takes as many laps as the constants have ticks. So the
//! descent now and then *jumps* to where the atoms that lowered each date last would take it in the end.
//! This is strategy improvement for the mean-payoff game of the atoms (Björklund and Vorobyov, 2007), and
//! one jump is one run of Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::constraints::{ALWAYS, Alternative, Constraints, HORIZON, Variable};
use super::trail::{Conflict, NO_ATOM, Trail};
use super::worklist::Worklist;
use crate::budget::{Meter, Share};
use crate::classes::concrete::Ticks;
use crate::portfolio::GaveUp;

/// No date goes below this, which leaves room for the sums of a jump.
const EARLIEST: Ticks = -(1 << 60);
/// The work of looking at one atom, and of moving one date in a jump.
const ATOM_WORK: usize = 8;
const JUMP_WORK: usize = 80;

/// `Ok(Err(_))` if the atoms that are on have no solution.
pub(super) type Settled = Result<Result<(), Conflict>, GaveUp>;

pub(super) struct Descent<'a> {
    constraints: &'a Constraints,
    /// For each variable, where the atoms that it is a source of start in `uses`.
    first_uses: Vec<u32>,
    uses: Vec<u32>,
    /// For each alternative.
    pub(super) is_on: Vec<bool>,
    pub(super) trail: Trail,
    worklist: Worklist,
    /// The variables that were lowered since the dates last were a solution.
    moved: Vec<Variable>,
    /// For each of those, how far a jump takes it. `None` for all others.
    drops: Vec<Option<Ticks>>,
    lowerings: usize,
    work: usize,
    share: Share,
}

impl<'a> Descent<'a> {
    /// All dates are at the horizon, and no choice is made.
    pub(super) fn new(constraints: &'a Constraints, meter: &Meter) -> Self {
        let sources = || {
            let atoms = (0..).zip(&constraints.atoms);
            atoms.flat_map(|(id, atom)| constraints.sources(atom).iter().map(move |&s| (id, s)))
        };
        let mut first_uses = vec![0; constraints.variables + 1];
        sources().for_each(|(_, source)| first_uses[source as usize] += 1);
        for variable in 0..constraints.variables {
            first_uses[variable + 1] += first_uses[variable];
        }
        let mut uses = vec![0; first_uses[constraints.variables] as usize];
        for (atom, source) in sources() {
            first_uses[source as usize] -= 1;
            uses[first_uses[source as usize] as usize] = atom;
        }
        let mut is_on = vec![false; constraints.alternative_count()];
        is_on[ALWAYS as usize] = true;
        debug_assert!(constraints.atoms.iter().all(|atom| atom.if_fired || atom.offset >= 0));
        Self {
            constraints,
            first_uses,
            work: ATOM_WORK * uses.len(),
            uses,
            is_on,
            trail: Trail::new(constraints.variables),
            worklist: Worklist::new(constraints.variables),
            moved: Vec::new(),
            drops: vec![None; constraints.variables],
            lowerings: 0,
            share: meter.share(),
        }
    }

    #[inline]
    pub(super) fn date(&self, variable: Variable) -> Ticks {
        self.trail.dates[variable as usize]
    }

    /// Demands that the variable is at this date or before.
    pub(super) fn put(&mut self, variable: Variable, date: Ticks) -> Settled {
        if date < self.date(variable) {
            self.lower(variable, date, NO_ATOM);
        }
        self.settle(Ok(()))
    }

    pub(super) fn turn_on(&mut self, alternative: Alternative) -> Settled {
        self.is_on[alternative as usize] = true;
        let constraints = self.constraints;
        let applied = constraints.atoms_of(alternative).try_for_each(|atom| self.apply(atom));
        self.settle(applied)
    }

    fn settle(&mut self, so_far: Result<(), Conflict>) -> Settled {
        let settled = if so_far.is_ok() { self.descend()? } else { so_far };
        self.worklist.clear();
        self.moved.drain(..).for_each(|variable| self.drops[variable as usize] = None);
        self.lowerings = 0;
        self.charge()?;
        Ok(settled)
    }

    fn descend(&mut self) -> Settled {
        while let Some(variable) = self.worklist.pop() {
            if self.date(variable) < EARLIEST {
                return Err(GaveUp::Because("the dates grow too large"));
            }
            let mut applied = self.uses_of(variable).try_for_each(|at| self.apply(self.uses[at]));
            if applied.is_ok() && self.lowerings > 3 * self.moved.len() + 16 {
                applied = self.jump();
            }
            if applied.is_err() {
                return Ok(applied);
            }
            if self.work > 100_000 {
                self.charge()?;
            }
        }
        Ok(Ok(()))
    }

    #[inline]
    fn apply(&mut self, id: u32) -> Result<(), Conflict> {
        let atom = &self.constraints.atoms[id as usize];
        self.work += ATOM_WORK;
        if !self.is_on[atom.alternative as usize] {
            return Ok(());
        }
        let sources = self.constraints.sources(atom).iter();
        let latest = sources.fold(Ticks::MIN, |latest, &source| latest.max(self.date(source)));
        let date = latest.saturating_add(atom.offset);
        if date < self.date(atom.target) && (latest < 0 || !atom.if_fired) {
            if atom.target == HORIZON {
                return Err(Conflict::Horizon(id));
            }
            self.lower(atom.target, date, id);
        }
        Ok(())
    }

    #[inline]
    fn lower(&mut self, variable: Variable, date: Ticks, reason: u32) {
        self.trail.lower(variable, date, reason);
        self.worklist.push(variable);
        self.lowerings += 1;
        if self.drops[variable as usize].replace(0).is_none() {
            self.moved.push(variable);
        }
    }

    /// The *reason* of a date is the atom that lowered it last, and the date is no earlier than that atom
    /// asks. Every cycle of reasons is negative, since the last date on it to fall left some slack behind.
    /// So in a solution, the latest source of each reason leads to a date that stays. A date must fall by
    /// the least slack on a way to such a date, and there is no solution if it has no such way.
    fn jump(&mut self) -> Result<(), Conflict> {
        self.lowerings = 0;
        self.work += JUMP_WORK * self.moved.len();
        let mut heap = BinaryHeap::new();
        for &variable in &self.moved {
            let drop = match self.constraints.atoms.get(self.trail.reason(variable) as usize) {
                None => 0,
                Some(atom) => (self.constraints.sources(atom).iter())
                    .filter(|&&source| self.drops[source as usize].is_none())
                    .map(|&source| self.slack(variable, source, atom.offset))
                    .fold(Ticks::MAX, Ticks::min),
            };
            self.drops[variable as usize] = Some(drop);
            heap.extend((drop < Ticks::MAX).then_some(Reverse((drop, variable))));
        }
        while let Some(Reverse((drop, source))) = heap.pop() {
            if self.drops[source as usize] != Some(drop) {
                continue;
            }
            for id in self.uses_of(source).map(|at| self.uses[at]) {
                let atom = &self.constraints.atoms[id as usize];
                if self.trail.reason(atom.target) != id {
                    continue;
                }
                let further = (drop + self.slack(atom.target, source, atom.offset)).min(-EARLIEST);
                if Some(further) < self.drops[atom.target as usize] {
                    self.drops[atom.target as usize] = Some(further);
                    heap.push(Reverse((further, atom.target)));
                }
            }
        }
        let mut jumped = Ok(());
        for &variable in &self.moved {
            match self.drops[variable as usize] {
                None | Some(0) => continue,
                Some(Ticks::MAX) => {
                    self.trail.jump(variable, 0);
                    jumped = Err(Conflict::Cycle(variable));
                }
                Some(drop) => self.trail.jump(variable, drop),
            }
            self.worklist.push(variable);
        }
        jumped
    }

    fn slack(&self, target: Variable, source: Variable, offset: Ticks) -> Ticks {
        let slack = (self.date(target) - offset).saturating_sub(self.date(source));
        debug_assert!(slack >= 0);
        slack.min(-EARLIEST)
    }

    fn uses_of(&self, variable: Variable) -> std::ops::Range<usize> {
        self.first_uses[variable as usize] as usize..self.first_uses[variable as usize + 1] as usize
    }

    fn charge(&mut self) -> Result<(), GaveUp> {
        self.share.reserve(self.trail.bytes())?;
        Ok(self.share.meter().charge(std::mem::take(&mut self.work))?)
    }
}
