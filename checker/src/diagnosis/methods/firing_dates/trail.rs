//! The dates with their history, so that choices can be undone and blamed.

use std::collections::BTreeSet;

use hashbrown::HashMap;

use super::constraints::{ALWAYS, Constraints, Variable};
use crate::classes::concrete::Ticks;

/// The reason of a date that no atom has lowered.
pub(super) const NO_ATOM: u32 = u32::MAX;

/// Why there is no solution.
#[derive(Clone, Copy, Debug)]
pub(super) enum Conflict {
    /// This atom would lower the horizon.
    Horizon(u32),
    /// This date would fall for ever.
    Cycle(Variable),
}

pub(super) struct Trail {
    pub(super) dates: Vec<Ticks>,
    /// For each variable, the atom that lowered it last.
    reasons: Vec<u32>,
    changes: Vec<Change>,
    /// The marks that are neither undone nor kept yet. Without any, no change is noted.
    marks: usize,
}

struct Change {
    variable: Variable,
    reason: u32,
    is_jump: bool,
    old_date: Ticks,
    old_reason: u32,
}

/// A moment to come back to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    changes: usize,
    marks: usize,
}

impl Trail {
    pub(super) fn new(variables: usize) -> Self {
        let (dates, reasons) = (vec![0; variables], vec![NO_ATOM; variables]);
        Self { dates, reasons, changes: Vec::new(), marks: 0 }
    }

    #[inline]
    pub(super) fn reason(&self, variable: Variable) -> u32 {
        self.reasons[variable as usize]
    }

    #[inline]
    pub(super) fn lower(&mut self, variable: Variable, date: Ticks, reason: u32) {
        self.change(variable, date, reason, false);
    }

    /// Lowers a date by what the reasons of all the dates of one jump imply together.
    pub(super) fn jump(&mut self, variable: Variable, drop: Ticks) {
        let date = self.dates[variable as usize].saturating_sub(drop);
        self.change(variable, date, self.reason(variable), true);
    }

    pub(super) fn mark(&mut self) -> Mark {
        self.marks += 1;
        Mark { changes: self.changes.len(), marks: self.marks - 1 }
    }

    /// Undoes the later marks too.
    pub(super) fn undo(&mut self, mark: Mark) {
        for change in self.changes.drain(mark.changes..).rev() {
            self.dates[change.variable as usize] = change.old_date;
            self.reasons[change.variable as usize] = change.old_reason;
        }
        self.marks = mark.marks;
    }

    /// Forgets the mark, and keeps what has changed since.
    pub(super) fn keep(&mut self, mark: Mark) {
        self.marks = mark.marks;
        if self.marks == 0 {
            self.changes.clear();
        }
    }

    pub(super) fn len(&self) -> usize {
        self.changes.len()
    }

    pub(super) fn bytes(&self) -> usize {
        self.changes.capacity() * size_of::<Change>()
    }

    /// Choices whose alternatives are enough for the conflict, with what held before the first mark.
    pub(super) fn blame(&self, conflict: Conflict, constraints: &Constraints) -> BTreeSet<usize> {
        let mut blamed = BTreeSet::new();
        // The dates that the conflict rests on, as they were at the change in hand.
        let mut is_needed = vec![false; self.dates.len()];
        let mut cite = |reason: u32| {
            let Some(atom) = constraints.atoms.get(reason as usize) else { return &[][..] };
            if atom.alternative != ALWAYS {
                blamed.insert(constraints.choice_of(atom.alternative));
            }
            constraints.sources(atom)
        };
        match conflict {
            Conflict::Horizon(atom) => {
                cite(atom).iter().for_each(|&s| is_needed[s as usize] = true)
            }
            Conflict::Cycle(variable) => is_needed[variable as usize] = true,
        }
        for changes in self.changes.chunk_by(|a, b| a.is_jump && b.is_jump).rev() {
            if let [Change { variable, reason, is_jump: false, .. }] = *changes {
                if std::mem::take(&mut is_needed[variable as usize]) {
                    cite(reason).iter().for_each(|&source| is_needed[source as usize] = true);
                }
                continue;
            }
            let jumped = changes.iter().map(|change| change.variable);
            let mut open: Vec<Variable> = jumped.filter(|&v| is_needed[v as usize]).collect();
            if open.is_empty() {
                continue;
            }
            let reasons: HashMap<_, _> = changes.iter().map(|c| (c.variable, c.reason)).collect();
            while let Some(variable) = open.pop() {
                for &source in reasons.get(&variable).map_or(&[][..], |&reason| cite(reason)) {
                    if !std::mem::replace(&mut is_needed[source as usize], true) {
                        open.push(source);
                    }
                }
            }
        }
        blamed
    }

    #[inline]
    fn change(&mut self, variable: Variable, date: Ticks, reason: u32, is_jump: bool) {
        let old_date = std::mem::replace(&mut self.dates[variable as usize], date);
        let old_reason = std::mem::replace(&mut self.reasons[variable as usize], reason);
        if self.marks > 0 {
            self.changes.push(Change { variable, reason, is_jump, old_date, old_reason });
        }
    }
}
