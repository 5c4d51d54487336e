//! The parts of a formula that speak only of what happens for ever, as conditions on cycles.
//!
//! Weak and strong fairness are Boolean combinations of `[] <> p` and `<> [] p`. An automaton for `n`
//! of them has some 3^n states. But whether a cycle meets them depends only on the set of its letters,
//! so they are acceptance conditions in the sense of Emerson and Lei (*Modalities for Model Checking*,
//! 1987). They are split off wherever they stand in the formula, as by Müller and Sickert (*LTL to
//! Deterministic Emerson-Lei Automata*, GandALF 2017).

use super::normal_form::{FALSE, Ltl, LtlId, NormalForm, TRUE};
use crate::effort::FEWEST_CHOICES;

/// How the truth of a node depends on a run.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    /// On the first letter alone.
    Letter,
    /// `<> p`, where `p` depends on a letter. Under `[]` it asks for `p` again and again.
    Often(LtlId),
    /// `<> [] p`.
    Finally(LtlId),
    /// Both, or one, of two nodes that are none of `Letter` and `Other`.
    And(LtlId, LtlId),
    Or(LtlId, LtlId),
    /// `[]` over such a node. Those can only turn false as a run goes on, so `[]` passes through
    /// their `And` and `Or`.
    Always(LtlId),
    Other,
}

/// A formula whose [conditions](NormalForm::conditions) are marked.
pub(super) struct Fairness {
    pub(super) form: NormalForm,
    parts: Vec<Part>,
}

/// For each node, whether it holds in some of a set of letters, and whether in all of them.
pub(super) struct Seen {
    some: Vec<bool>,
    all: Vec<bool>,
}

/// What can be said of the cycles in a component.
pub(super) enum Prospect {
    /// One that takes every letter meets the conditions.
    Met,
    Hopeless,
    /// Only one can in whose letters all these nodes hold.
    Needs(Vec<LtlId>),
    /// One may in whose letters this node holds, and so may one in which that does not matter.
    Choice(LtlId),
}

impl Fairness {
    /// `None` if the conditions are better left in the automaton.
    pub(super) fn of(form: &NormalForm) -> Option<Self> {
        let (mut parts, mut conditions) = (Vec::<Part>::new(), Vec::<bool>::new());
        for &node in &form.nodes {
            let is_letter = |id: LtlId| parts[id as usize] == Part::Letter;
            let fades = |id: LtlId| !matches!(parts[id as usize], Part::Letter | Part::Other);
            let part = match node {
                Ltl::Constant(_) | Ltl::Literal(..) => Part::Letter,
                Ltl::And(a, b) | Ltl::Or(a, b) if is_letter(a) && is_letter(b) => Part::Letter,
                Ltl::And(a, b) if fades(a) && fades(b) => Part::And(a, b),
                Ltl::Or(a, b) if fades(a) && fades(b) => Part::Or(a, b),
                Ltl::Until(TRUE, goal) => match form[goal] {
                    _ if is_letter(goal) => Part::Often(goal),
                    Ltl::Release(FALSE, lasting) if is_letter(lasting) => Part::Finally(lasting),
                    _ => Part::Other,
                },
                Ltl::Release(FALSE, body) if fades(body) => Part::Always(body),
                _ => Part::Other,
            };
            conditions.push(match part {
                Part::Finally(_) | Part::Always(_) => true,
                Part::And(a, b) | Part::Or(a, b) => {
                    conditions[a as usize] && conditions[b as usize]
                }
                Part::Letter | Part::Often(_) | Part::Other => false,
            });
            parts.push(part);
        }

        let used = form.reachable(|_| true).filter(|&id| conditions[id as usize]);
        let within = Self::below(&parts, used, |_| true);
        let is_choice = |&(part, is_within): &(&Part, bool)| {
            is_within && matches!(part, Part::Or(..) | Part::Finally(_))
        };
        (parts.iter().zip(within).filter(is_choice).count() >= FEWEST_CHOICES)
            .then(|| Self { form: NormalForm { conditions, ..form.clone() }, parts })
    }

    /// `letters` are given by the nodes that hold in each.
    pub(super) fn seen(&self, letters: impl Iterator<Item = Vec<bool>>) -> Seen {
        let nodes = self.parts.len();
        let mut seen = Seen { some: vec![false; nodes], all: vec![true; nodes] };
        for holds in letters {
            seen.some.iter_mut().zip(&holds).for_each(|(some, holds)| *some |= holds);
            seen.all.iter_mut().zip(&holds).for_each(|(all, holds)| *all &= holds);
        }
        seen
    }

    /// Whether cycles of these letters can meet the conditions, without relying on any of `given_up`
    /// to hold from some point on.
    pub(super) fn prospect(
        &self,
        conditions: &[LtlId],
        seen: &Seen,
        given_up: &[LtlId],
    ) -> Prospect {
        let met = self.values(seen, |lasting| seen.all[lasting as usize]);
        let may_last = |id: LtlId| seen.some[id as usize] && !given_up.contains(&id);
        let possible = self.values(seen, |id| seen.all[id as usize] || may_last(id));
        if conditions.iter().all(|&id| met[id as usize]) {
            return Prospect::Met;
        } else if conditions.iter().any(|&id| !possible[id as usize]) {
            return Prospect::Hopeless;
        }

        // What must come true, if `is_forced` tells the alternatives that have no rival.
        let wanted = |is_forced: bool| -> Vec<LtlId> {
            let is_entered = |id: LtlId| match self.parts[id as usize] {
                _ if met[id as usize] || !possible[id as usize] => false,
                Part::Or(a, b) => !(is_forced && possible[a as usize] && possible[b as usize]),
                _ => true,
            };
            let reached = Self::below(&self.parts, conditions.iter().copied(), is_entered);
            let lasting = (0..).zip(&self.parts).filter_map(|(id, part)| match *part {
                Part::Finally(lasting) if reached[id as usize] && is_entered(id) => Some(lasting),
                _ => None,
            });
            lasting.collect()
        };
        match wanted(true) {
            none if none.is_empty() => Prospect::Choice(wanted(false)[0]),
            needed => Prospect::Needs(needed),
        }
    }

    /// A formula without conditions that implies this one, and that holds of each run of this one
    /// whose cycle has just these letters.
    pub(super) fn narrowed(&self, seen: Option<&Seen>) -> NormalForm {
        let met = match seen {
            Some(seen) => self.values(seen, |lasting| seen.all[lasting as usize]),
            None => vec![false; self.parts.len()],
        };
        let is_met = |id: LtlId| met[id as usize];
        let relied_on = self.form.reachable(|_| true).filter(|&id| self.form.is_condition(id));
        let reached = Self::below(&self.parts, relied_on, is_met);
        let (mut often, mut finally) = (Vec::new(), Vec::new());
        for (_, part) in
            (0..).zip(&self.parts).filter(|&(id, _)| reached[id as usize] && is_met(id))
        {
            match *part {
                Part::Often(goal) => often.push(goal),
                Part::Finally(lasting) => finally.push(lasting),
                _ => {}
            }
        }
        self.form.narrowed(|id| self.form.is_condition(id).then(|| is_met(id)), &often, &finally)
    }

    /// For each part of a condition, whether it holds, given which nodes hold from some point on.
    fn values(&self, seen: &Seen, lasts: impl Fn(LtlId) -> bool) -> Vec<bool> {
        let mut values: Vec<bool> = Vec::with_capacity(self.parts.len());
        for &part in &self.parts {
            values.push(match part {
                Part::Often(goal) => seen.some[goal as usize],
                Part::Finally(lasting) => lasts(lasting),
                Part::And(a, b) => values[a as usize] && values[b as usize],
                Part::Or(a, b) => values[a as usize] || values[b as usize],
                Part::Always(body) => values[body as usize],
                Part::Letter | Part::Other => false,
            });
        }
        values
    }

    /// For each node, whether it is a root, or an operand of such a part that `is_entered`.
    fn below(
        parts: &[Part],
        roots: impl Iterator<Item = LtlId>,
        is_entered: impl Fn(LtlId) -> bool,
    ) -> Vec<bool> {
        let mut reached = vec![false; parts.len()];
        roots.for_each(|id| reached[id as usize] = true);
        for (id, &part) in parts.iter().enumerate().rev() {
            let operands = match part {
                _ if !(reached[id] && is_entered(id as LtlId)) => continue,
                Part::And(a, b) | Part::Or(a, b) => [a, b],
                Part::Always(body) => [body, body],
                _ => continue,
            };
            operands.into_iter().for_each(|operand| reached[operand as usize] = true);
        }
        reached
    }
}
