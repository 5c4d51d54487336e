//! The hooks by which a running solver is charged for its work and memory, and stopped.

use std::cell::Cell;
use std::rc::Rc;

use batsat::{Callbacks, ClauseKind, Lit, Theory, TheoryArg};

use crate::Stop;
use crate::budget::Share;

/// About the work of propagating and undoing one assignment, and that of analysing a conflict.
const WORK_OF_AN_ASSIGNMENT: usize = 110;
const WORK_OF_A_CONFLICT: usize = 12_000;
/// The work between two charges.
pub(super) const CHARGE_EVERY: usize = 1 << 18;
/// The bytes of a clause with its watches, and of each literal, with room for growing lists.
const BYTES_OF_A_CLAUSE: usize = 56;
const BYTES_OF_A_LITERAL: usize = 8;

/// What the solver tells of its clauses. Clones share it.
#[derive(Clone, Default)]
pub(super) struct Tally(Rc<Counters>);

#[derive(Default)]
struct Counters {
    bytes: Cell<usize>,
    work: Cell<usize>,
    must_stop: Cell<bool>,
}

/// A theory that accepts everything. The solver consults it before each decision.
pub(super) struct Metering<'a> {
    tally: Tally,
    share: &'a mut Share,
    other_bytes: usize,
    effort_left: u64,
    /// The number of assignments at the last look, and when each decision was made.
    assigned: usize,
    levels: Vec<usize>,
    stop: Option<Stop>,
}

impl Tally {
    pub(super) fn note_clause(&self, literals: usize) {
        self.0.bytes.update(|bytes| bytes + BYTES_OF_A_CLAUSE + literals * BYTES_OF_A_LITERAL);
    }

    pub(super) fn bytes(&self) -> usize {
        self.0.bytes.get()
    }
}

impl Callbacks for Tally {
    fn on_new_clause(&mut self, clause: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            self.note_clause(clause.len());
            self.0.work.update(|work| work + WORK_OF_A_CONFLICT);
        }
    }

    fn on_delete_clause(&mut self, clause: &[Lit]) {
        self.0.bytes.update(|bytes| bytes.saturating_sub(clause.len() * BYTES_OF_A_LITERAL));
    }

    fn stop(&self) -> bool {
        self.0.must_stop.get()
    }
}

impl<'a> Metering<'a> {
    pub(super) fn new(
        tally: &Tally,
        share: &'a mut Share,
        other_bytes: usize,
        effort: u64,
    ) -> Self {
        tally.0.must_stop.set(false);
        let (tally, levels) = (tally.clone(), Vec::new());
        Self { tally, share, other_bytes, effort_left: effort, assigned: 0, levels, stop: None }
    }

    pub(super) fn end(mut self) -> Result<(), Stop> {
        self.charge();
        self.stop.map_or(Ok(()), Err)
    }

    fn charge(&mut self) {
        let work = self.tally.0.work.take();
        let held = self.share.reserve(self.other_bytes + self.tally.bytes());
        self.stop = self.stop.or(held.and_then(|()| self.share.meter().charge(work)).err());
        self.effort_left = self.effort_left.saturating_sub(work as u64);
        self.tally.0.must_stop.set(self.stop.is_some() || self.effort_left == 0);
    }
}

impl Theory for Metering<'_> {
    fn partial_check(&mut self, solver: &mut TheoryArg<'_>) {
        let new = solver.model().len().saturating_sub(self.assigned);
        self.assigned = solver.model().len();
        self.tally.0.work.update(|work| work + new * WORK_OF_AN_ASSIGNMENT);
        if self.tally.0.work.get() > CHARGE_EVERY {
            self.charge();
        }
    }

    fn final_check(&mut self, _: &mut TheoryArg<'_>) {}

    fn create_level(&mut self) {
        self.levels.push(self.assigned);
    }

    fn pop_levels(&mut self, count: usize) {
        let level = self.levels.len() - count;
        self.assigned = self.levels.get(level).copied().unwrap_or(self.assigned);
        self.levels.truncate(level);
    }

    fn n_levels(&self) -> usize {
        self.levels.len()
    }

    fn explain_propagation(&mut self, _: Lit) -> &[Lit] {
        unreachable!("it propagates nothing")
    }
}
