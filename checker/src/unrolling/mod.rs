//! The runs of a net on whole dates, as clauses: bounded model checking (Biere, Cimatti, Clarke and Zhu,
//! TACAS 1999) of the digitised net (Henzinger, Manna and Pnueli, ICALP 1992).
//!
//! Each *layer* stands for all that fires in one instant, after which one tick passes. It has a count for
//! the firings of each set and for the tokens of each place, and a literal for each transition that says
//! whether it keeps its age. The clauses state the balance of tokens, lower bounds, deadlines and
//! priorities. They leave the order within an instant open. So every run on the [`Grid`] satisfies them,
//! but a model is a run only once it has been put in order and played.
//!
//! Take `tr work [2,3] busy -> done`. If `work` fires in layer 7, it was enabled after layer 5 and kept
//! its age in layer 6. And it cannot keep its age in three layers in a row.

mod ages;
mod grid;
mod induction;
mod instant;
mod ranks;
mod structure;

pub(crate) use self::grid::{Grid, Span};
pub(crate) use self::induction::{BadRun, rule_out};
pub(crate) use self::instant::{Gates, Layer};
pub(crate) use self::structure::{Caps, Fit, Structure};

use self::ages::History;
use crate::classes::concrete::Ticks;
use crate::classes::rules::Rules;
use crate::effort::{LARGEST_COUNT, WIDEST_LAW_IN_EACH_LAYER};
use crate::invariants::PlaceInvariant;
use crate::sat::{Cap, Count, FALSE, Lit, Solver, TRUE};
use crate::{ArcKind, PlaceId, SetId, TransitionId};

pub(crate) struct Unrolling<'a> {
    rules: &'a Rules,
    spans: &'a [Span],
    /// The tokens before each layer, and after the last.
    pub(crate) markings: Vec<Vec<Count>>,
    pub(crate) layers: Vec<Layer>,
    /// For each transition. That of a transition without an interval stays empty.
    histories: Vec<History>,
    /// For each transition, the sets that hold it.
    sets_of: Vec<Vec<SetId>>,
}

impl<'a> Unrolling<'a> {
    /// Starts with these tokens, and with these ages of the transitions that are enabled and have an interval.
    pub(crate) fn from_state(
        rules: &'a Rules,
        spans: &'a [Span],
        caps: &Caps<'_>,
        tokens: impl Fn(PlaceId) -> u32,
        age: impl Fn(TransitionId) -> Option<Ticks>,
    ) -> Self {
        let tokens = |p: PlaceId| Count::constant(tokens(p) as usize, caps.tokens[p.index()]);
        let history = |t| match age(t) {
            Some(age) => History::new(TRUE, age..=age),
            None => History::new(FALSE, 0..=0),
        };
        Self {
            rules,
            spans,
            markings: vec![rules.system.place_ids().map(tokens).collect()],
            layers: Vec::new(),
            histories: rules.system.transition_ids().map(history).collect(),
            sets_of: sets_of(rules),
        }
    }

    /// Starts just after a tick, in any state that obeys the laws of the structure. Unless the run
    /// `has_started`, it waits in the initial state instead, and nothing ages until it does.
    pub(crate) fn from_any(
        solver: &mut Solver,
        rules: &'a Rules,
        spans: &'a [Span],
        caps: &Caps<'_>,
        has_started: Lit,
    ) -> Self {
        let marking: Vec<Count> = caps.tokens.iter().map(|&cap| solver.fresh_count(cap)).collect();
        for ((count, place), &cap) in marking.iter().zip(&rules.system.places).zip(&caps.tokens) {
            solver.equate_counts(!has_started, count, &Count::constant(place.tokens as usize, cap));
        }
        assert_laws(solver, caps.structure, &marking, usize::MAX);
        let mut history = |t| {
            let is_enabled = is_enabled(solver, rules, t, &marking, has_started);
            History::new(is_enabled, 1..=Ticks::MAX)
        };
        let histories = rules.system.transition_ids().map(&mut history).collect();
        Self {
            rules,
            spans,
            markings: vec![marking],
            layers: Vec::new(),
            histories,
            sets_of: sets_of(rules),
        }
    }

    /// Literals that tell the state before a layer: the tokens of the places that are tested, and ages.
    pub(crate) fn state(
        &self,
        solver: &mut Solver,
        layer: usize,
        is_tested: &[bool],
    ) -> Vec<Vec<Lit>> {
        let marking = self.markings[layer].iter().zip(is_tested).filter(|&(_, &is)| is);
        let mut state: Vec<Vec<Lit>> = marking
            .map(|(count, _)| (1..=count.len()).map(|k| count.at_least(k)).collect())
            .collect();
        for (history, span) in self.histories.iter().zip(self.spans) {
            state.push(history.ages(solver, layer, span.upper.unwrap_or(span.lower)));
        }
        state
    }

    /// A literal that holds only if nothing is enabled before the layer.
    pub(crate) fn is_dead(&self, solver: &mut Solver, layer: usize) -> Lit {
        let (is_dead, marking) = (solver.fresh(), &self.markings[layer]);
        for t in self.rules.system.transition_ids() {
            solver.add(tests(self.rules, t, marking).map(|holds| !holds).chain([!is_dead]));
        }
        is_dead
    }
}

/// Two results of [`Unrolling::state`] are equal if `guard` holds.
pub(crate) fn equate_states(solver: &mut Solver, guard: Lit, a: &[Vec<Lit>], b: &[Vec<Lit>]) {
    for (a, b) in a.iter().zip(b) {
        let at = |lits: &[Lit], k: usize| lits.get(k).copied().unwrap_or(FALSE);
        (0..a.len().max(b.len())).for_each(|k| solver.equate(guard, at(a, k), at(b, k)));
    }
}

/// The weighted sum of the tokens of some places.
pub(crate) fn weighted(
    solver: &mut Solver,
    terms: &[(PlaceId, u64)],
    marking: &[Count],
    cap: Cap,
) -> Count {
    let terms = terms.iter().filter(|(place, _)| !marking[place.index()].is_zero());
    let term =
        |&(place, weight): &(PlaceId, u64)| marking[place.index()].times(weight, LARGEST_COUNT);
    solver.total(&terms.map(term).collect::<Vec<_>>(), cap)
}

/// States the laws that have at most so many places.
fn assert_laws(solver: &mut Solver, structure: &Structure, marking: &[Count], widest: usize) {
    for (position, PlaceInvariant { terms, tokens }) in structure.laws.iter().enumerate() {
        let is_small = terms.len() <= widest && (widest > WIDEST_LAW_IN_EACH_LAYER || *tokens <= 4);
        if is_small && *tokens < LARGEST_COUNT as u128 {
            let sum = weighted(solver, terms, marking, Cap::AtMost(*tokens as usize));
            if position < structure.conserved {
                solver.add([sum.at_least(*tokens as usize)]);
            }
        }
    }
}

fn is_enabled(
    solver: &mut Solver,
    rules: &Rules,
    t: TransitionId,
    marking: &[Count],
    has_started: Lit,
) -> Lit {
    if !rules.is_clocked(t) {
        return FALSE;
    }
    solver.all(tests(rules, t, marking).chain([has_started]))
}

/// For each arc that the transition tests, whether it holds.
pub(crate) fn tests(
    rules: &Rules,
    t: TransitionId,
    marking: &[Count],
) -> impl Iterator<Item = Lit> {
    rules.tests[t.index()].iter().map(|arc| {
        let has_enough = marking[arc.place.index()].at_least(arc.weight as usize);
        if arc.kind == ArcKind::Inhibitor { !has_enough } else { has_enough }
    })
}

fn sets_of(rules: &Rules) -> Vec<Vec<SetId>> {
    let mut sets = vec![Vec::new(); rules.transitions()];
    for set in rules.system.set_ids() {
        rules.members[set.index()].iter().for_each(|member| sets[member.index()].push(set));
    }
    sets
}
