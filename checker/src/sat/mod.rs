//! A SAT solver that keeps to a [`Meter`], with gates and unary numbers.
//!
//! The search is `batsat`'s, a port of MiniSat (Eén and Sörensson, SAT 2003). Its effort is counted in
//! assignments and conflicts, so no model depends on timing.

mod count;
mod metering;

use std::ops::Not;

use batsat::{SolverInterface, lbool};

pub(crate) use self::count::{Cap, Count};
use self::metering::{CHARGE_EVERY, Metering, Tally};
use crate::Stop;
use crate::budget::{Meter, Share};

/// About the work and the bytes of a variable, and of a clause besides its literals.
const WORK_OF_A_VARIABLE: usize = 120;
const WORK_OF_A_CLAUSE: usize = 130;
const BYTES_OF_A_VARIABLE: usize = 260;

/// A variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lit(u32);

pub(crate) const TRUE: Lit = Lit(0);
pub(crate) const FALSE: Lit = Lit(1);

pub(crate) struct Solver {
    inner: batsat::Solver<Tally>,
    clause: Vec<batsat::Lit>,
    /// The work that has not been charged yet.
    work: usize,
    /// The bytes of what its caller keeps of the clauses.
    overhead: usize,
    share: Share,
}

impl Lit {
    pub(crate) fn of(value: bool) -> Self {
        if value { TRUE } else { FALSE }
    }

    fn inner(self) -> batsat::Lit {
        batsat::Lit::new(batsat::Var::unsafe_from_idx(self.0 / 2), self.0.is_multiple_of(2))
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl Solver {
    pub(crate) fn new(meter: &Meter) -> Self {
        let inner = batsat::Solver::new(batsat::SolverOpts::default(), Tally::default());
        let mut solver =
            Self { inner, clause: Vec::new(), work: 0, overhead: 0, share: meter.share() };
        let truth = solver.fresh();
        solver.inner.add_clause_reuse(&mut vec![truth.inner()]);
        solver
    }

    pub(crate) fn fresh(&mut self) -> Lit {
        self.work += WORK_OF_A_VARIABLE;
        Lit(2 * self.inner.new_var_default().idx())
    }

    /// The literal, or the constant that it is known to be.
    pub(crate) fn simplest(&self, lit: Lit) -> Lit {
        match self.inner.value_lvl_0(lit.inner()) {
            value if value == lbool::UNDEF => lit,
            value => Lit::of(value == lbool::TRUE),
        }
    }

    /// One of the literals holds.
    pub(crate) fn add(&mut self, lits: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        for lit in lits {
            match lit {
                TRUE => return,
                FALSE => {}
                lit => self.clause.push(lit.inner()),
            }
        }
        self.work += WORK_OF_A_CLAUSE;
        self.inner.cb_mut().note_clause(self.clause.len());
        self.inner.add_clause_reuse(&mut self.clause);
    }

    /// The two are equal if `guard` holds.
    pub(crate) fn equate(&mut self, guard: Lit, a: Lit, b: Lit) {
        if a != b {
            self.add([!guard, !a, b]);
            self.add([!guard, a, !b]);
        }
    }

    pub(crate) fn all(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let mut open = smallvec::SmallVec::<[Lit; 8]>::new();
        for lit in lits {
            match self.simplest(lit) {
                FALSE => return FALSE,
                TRUE => {}
                lit => open.push(lit),
            }
        }
        open.sort_unstable();
        open.dedup();
        if open.len() < 2 {
            return open.first().copied().unwrap_or(TRUE);
        }
        let gate = self.fresh();
        open.iter().for_each(|&lit| self.add([!gate, lit]));
        self.add(open.into_iter().map(Lit::not).chain([gate]));
        gate
    }

    pub(crate) fn any(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        !self.all(lits.into_iter().map(Lit::not))
    }

    /// Makes the literal true for good, and draws the consequences, which [`Self::simplest`] then knows.
    pub(crate) fn fix(&mut self, lit: Lit) {
        self.add([lit]);
        self.inner.simplify();
    }

    pub(crate) fn clauses(&self) -> u64 {
        self.inner.num_clauses()
    }

    /// Charges the work and the memory of what has been added.
    pub(crate) fn settle(&mut self) -> Result<(), Stop> {
        self.share.reserve(self.bytes_beside_clauses() + self.inner.cb().bytes())?;
        self.share.meter().charge(std::mem::take(&mut self.work))
    }

    /// Charges what the caller needs beside the clauses, for as long as the solver lives.
    pub(crate) fn note_overhead(&mut self, bytes: usize, work: usize) -> Result<(), Stop> {
        (self.overhead, self.work) = (self.overhead + bytes, self.work + work);
        self.settle()
    }

    fn bytes_beside_clauses(&self) -> usize {
        self.inner.num_vars() as usize * BYTES_OF_A_VARIABLE + self.overhead
    }

    /// [`Self::settle`], if much has been added since.
    pub(crate) fn settle_if_due(&mut self) -> Result<(), Stop> {
        if self.work > CHARGE_EVERY { self.settle() } else { Ok(()) }
    }

    pub(crate) fn meter(&self) -> &Meter {
        self.share.meter()
    }

    /// Whether the clauses have a model in which the assumptions hold. `None` if that takes more work
    /// than `effort`.
    pub(crate) fn solve(&mut self, assumptions: &[Lit], effort: u64) -> Result<Option<bool>, Stop> {
        self.settle()?;
        let assumptions: Vec<_> = assumptions.iter().map(|lit| lit.inner()).collect();
        let bytes = self.bytes_beside_clauses();
        let mut metering = Metering::new(self.inner.cb(), &mut self.share, bytes, effort);
        let result = self.inner.solve_limited_th(&mut metering, &assumptions);
        metering.end()?;
        Ok((result != lbool::UNDEF).then(|| result == lbool::TRUE))
    }

    /// In the model that was found last. The literal must be older than that.
    pub(crate) fn holds(&self, lit: Lit) -> bool {
        self.inner.value_lit(lit.inner()) == lbool::TRUE
    }
}
