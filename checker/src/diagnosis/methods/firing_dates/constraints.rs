//! Constraints on dates, in a form whose solutions are closed under maximum.
//!
//! Each is a *max-atom* (Bezem, Nieuwenhuis and Rodríguez-Carbonell, LPAR 2008): a date is at most the
//! latest of some others, plus an offset. Dates are counted back from the [`HORIZON`], which is 0. A
//! firing that does not happen before the horizon has the date 0 too.

use std::ops::Range;

use crate::classes::concrete::Ticks;

/// The ticks in one unit of time. A strict bound is one tick tighter than a closed one. That loses no
/// solution while there are fewer variables than this, as no simple cycle has more strict bounds.
pub(super) const UNIT: Ticks = 1 << 20;

/// The position of a date.
pub(super) type Variable = u32;

/// Always 0.
pub(super) const HORIZON: Variable = 0;
/// The start of both runs.
pub(super) const START: Variable = 1;
/// The first fault.
pub(super) const FAULT: Variable = 2;

/// The position of an alternative, among those of all choices.
pub(super) type Alternative = u32;

/// The alternative of the atoms that hold in any case.
pub(super) const ALWAYS: Alternative = 0;

/// `target <= max(sources) + offset`.
pub(super) struct Atom {
    pub(super) target: Variable,
    sources: Range<u32>,
    pub(super) offset: Ticks,
    /// It binds only if its source is before the horizon.
    pub(super) if_fired: bool,
    pub(super) alternative: Alternative,
}

/// The atoms of one of its alternatives must hold.
pub(super) struct Choice {
    pub(super) alternatives: Range<Alternative>,
    /// Tells about when the choice is made.
    pub(super) near: Variable,
}

pub(super) struct Constraints {
    pub(super) variables: usize,
    pub(super) atoms: Vec<Atom>,
    sources: Vec<Variable>,
    pub(super) choices: Vec<Choice>,
    /// For each alternative, its choice and its first atom.
    alternatives: Vec<(usize, usize)>,
    /// The alternative that new atoms belong to.
    pub(super) current: Alternative,
}

impl Constraints {
    pub(super) fn new() -> Self {
        Self {
            variables: FAULT as usize + 1,
            atoms: Vec::new(),
            sources: Vec::new(),
            choices: Vec::new(),
            alternatives: vec![(0, 0)],
            current: ALWAYS,
        }
    }

    /// The first of so many new ones. Solving is fastest if they are made in about the order of their dates.
    pub(super) fn variables(&mut self, count: usize) -> Variable {
        self.variables += count;
        (self.variables - count) as Variable
    }

    pub(super) fn at_most(&mut self, target: Variable, sources: &[Variable], offset: Ticks) {
        self.push(target, sources, offset, false);
    }

    /// If `later` fires, then `earlier` has fired at least `gap` before.
    pub(super) fn follows(&mut self, later: Variable, earlier: Variable, gap: Ticks) {
        self.push(earlier, &[later], -gap, true);
    }

    pub(super) fn equal(&mut self, one: Variable, other: Variable) {
        self.at_most(one, &[other], 0);
        self.at_most(other, &[one], 0);
    }

    /// It does not fire before the horizon.
    pub(super) fn never(&mut self, variable: Variable) {
        self.at_most(HORIZON, &[variable], 0);
    }

    /// Atoms belong to its alternatives until [`Self::end_choice`].
    pub(super) fn begin_choice(&mut self, near: Variable) {
        let first = self.alternatives.len() as Alternative;
        self.choices.push(Choice { alternatives: first..first, near });
    }

    pub(super) fn begin_alternative(&mut self) {
        let choice = self.choices.len() - 1;
        self.current = self.alternatives.len() as Alternative;
        self.alternatives.push((choice, self.atoms.len()));
        self.choices[choice].alternatives.end += 1;
    }

    pub(super) fn end_choice(&mut self) {
        self.current = ALWAYS;
    }

    pub(super) fn alternative_count(&self) -> usize {
        self.alternatives.len()
    }

    pub(super) fn choice_of(&self, alternative: Alternative) -> usize {
        self.alternatives[alternative as usize].0
    }

    /// The positions of the atoms of an alternative of some choice.
    pub(super) fn atoms_of(&self, alternative: Alternative) -> impl Iterator<Item = u32> {
        (self.alternatives[alternative as usize].1..self.atoms.len())
            .take_while(move |&atom| self.atoms[atom].alternative == alternative)
            .map(|atom| atom as u32)
    }

    #[inline]
    pub(super) fn sources(&self, atom: &Atom) -> &[Variable] {
        &self.sources[atom.sources.start as usize..atom.sources.end as usize]
    }

    fn push(&mut self, target: Variable, sources: &[Variable], offset: Ticks, if_fired: bool) {
        debug_assert!(!sources.is_empty());
        // No date is after the horizon, so these always hold.
        let is_void = match if_fired {
            true => sources == [HORIZON],
            false => offset >= 0 && sources.iter().any(|&s| s == HORIZON || s == target),
        };
        if !is_void {
            let first = self.sources.len() as u32;
            self.sources.extend(sources);
            let (sources, alternative) = (first..self.sources.len() as u32, self.current);
            self.atoms.push(Atom { target, sources, offset, if_fired, alternative });
        }
    }
}
