//! Invariants of large nets, decided from the part of the net that bears on them.
//!
//! The search of the whole net races the [reductions](crate::reduction). A projection keeps the places
//! and transitions that the invariant names, so each bad step of the net is a bad step there too, or
//! leaves from a marking that is bad when none of those transitions fires.

use std::cell::Cell;

use super::counterexample::{Path, Tail};
use super::formula::{Atom, Formula, Node};
use super::invariant::{Invariant, Outcome, Reachable};
use super::kripke::Rest;
use super::report::{Count, Halt};
use crate::budget::{Finish, Meter, race};
use crate::classes::marking;
use crate::classes::rules::Rules;
use crate::classes::space::{Kind, Space};
use crate::reduction::{Projection, Target, by_refinement};
use crate::search::Reach;
use crate::{Control, PlaceId, SetId, Stop, System, TransitionId};

/// About the work of a class, which turns a limit on classes into one on the reductions.
const WORK_OF_A_CLASS: u64 = 500;

/// Who has decided.
pub(super) enum Winner {
    WholeNet(Outcome),
    /// With the classes of the last projection. The search of the whole net was cut short.
    Projection(Option<Path>, u64),
}

/// `nodes` are the propositions of the invariant in the formula.
pub(super) struct Question<'a> {
    pub(super) rules: &'a Rules,
    pub(super) formula: &'a Formula,
    pub(super) nodes: &'a [usize],
    pub(super) goals: &'a [(u32, bool)],
}

impl Question<'_> {
    pub(super) fn decide(
        &self,
        reachable: &mut Reachable,
        count: &mut Count,
        control: &Control,
    ) -> Result<Winner, Halt> {
        let effort = count.most.saturating_mul(WORK_OF_A_CLASS);
        let mut whole = |lane: Option<&Meter>| {
            reachable.search(&mut self.invariant(self.formula), count, lane).map(Winner::WholeNet)
        };
        let Some((places, transitions)) = self.target() else { return whole(None) };
        let target = Target { places: &places, transitions: &transitions };
        let reduced = |lane: &Meter| Ok(self.refine(&target, &lane.with_effort(effort))?);
        match race(control, |lane| whole(Some(lane)), reduced, Result::is_ok, |_| true) {
            Finish::Decided(winner) | Finish::Undecided(winner, _) => winner,
        }
    }

    fn invariant(&self, formula: &Formula) -> Invariant<'_> {
        Invariant::new(formula, self.nodes, self.goals)
    }

    /// What the invariant names. `None` if it names `dead` or `div`, on which the whole net bears.
    fn target(&self) -> Option<(Vec<PlaceId>, Vec<TransitionId>)> {
        let (mut places, mut transitions) = (Vec::new(), Vec::new());
        for node in self.formula.below(self.nodes) {
            match &self.formula.nodes[node] {
                Node::Atom(Atom::Tokens(place)) => places.push(*place),
                Node::Atom(Atom::Fires(some)) => transitions.extend(some),
                Node::Atom(Atom::Dead | Atom::Divergent) => return None,
                Node::Atom(Atom::Integer(_)) | Node::Unary(..) | Node::Binary(..) => {}
            }
        }
        transitions.sort_unstable();
        transitions.dedup();
        Some((places, transitions))
    }

    fn refine(&self, target: &Target<'_>, meter: &Meter) -> Result<Winner, Stop> {
        let (system, classes) = (&self.rules.system, Cell::new(0));
        let search =
            |projection: &Projection, meter: &Meter| self.search(projection, meter, &classes);
        let confirms = |word: &[SetId]| self.bad_prefix(system, word).is_some();
        let word = by_refinement(self.rules, target, meter, search, confirms)?;
        let path = word.map(|mut sets| {
            sets.truncate(self.bad_prefix(system, &sets).expect("the word was confirmed"));
            Path { sets, pauses: Vec::new(), tail: Tail::Any }
        });
        Ok(Winner::Projection(path, classes.get()))
    }

    /// A word of the projection that leads to a bad marking, or ends with a bad step.
    fn search(
        &self,
        projection: &Projection,
        meter: &Meter,
        classes: &Cell<u64>,
    ) -> Result<Option<Vec<SetId>>, Stop> {
        let mut invariant = self.invariant(&projected(self.formula, projection));
        let rules = Rules::new(&projection.system).expect("a projection has no new features");
        let kind = Kind::needed_by(&rules);
        let mut space = Space::new(rules, kind, meter);
        let mut search = Reach::from_initial(&mut space)?;
        let found = search.run(&mut space, |visit| {
            let marked = marking::unpack(visit.system.marking(visit.state));
            let sets = visit.successors.steps.iter().map(|step| step.set);
            // An overflow may be one of the projection only, so it counts as a bad marking.
            if invariant.load(marked, Rest::Never).and_then(|()| invariant.is_bad(&[])) != Ok(false)
            {
                return Ok(Some(visit.tree.word(visit.id)));
            }
            let members = &visit.system.rules.members;
            let mut sets = sets.take(if invariant.reads_events() { usize::MAX } else { 0 });
            let bad = sets.find(|set| invariant.is_bad(&members[set.index()]) != Ok(false));
            Ok(bad.map(|set| [visit.tree.word(visit.id), vec![set]].concat()))
        });
        classes.set(search.tree().len().into());
        found
    }

    /// The fewest steps of a word of the net after which the invariant is false.
    fn bad_prefix(&self, system: &System, word: &[SetId]) -> Option<usize> {
        let (mut invariant, mut marking) = (self.invariant(self.formula), system.initial_marking());
        for done in 0..=word.len() {
            invariant.load(system.place_ids().zip(marking.iter().copied()), Rest::Never).ok()?;
            if !invariant.reads_events() && invariant.is_bad(&[]).ok()? {
                return Some(done);
            }
            let members = &system[*word.get(done)?].members;
            if invariant.is_bad(members).ok()? {
                return Some(done + 1);
            }
            system.fire(&mut marking, members);
        }
        None
    }
}

/// The formula with the same nodes, on the places and transitions of a projection. An atom that the
/// projection lacks is none that the invariant reads.
fn projected(formula: &Formula, projection: &Projection) -> Formula {
    let mut formula = formula.clone();
    for node in &mut formula.nodes {
        let Node::Atom(atom) = node else { continue };
        match atom {
            Atom::Tokens(place) => {
                *atom = projection.places[place.index()].map_or(Atom::Integer(0), Atom::Tokens);
            }
            Atom::Fires(some) => {
                *some = some.iter().filter_map(|&t| projection.transition(t)).collect();
            }
            Atom::Integer(_) | Atom::Dead | Atom::Divergent => {}
        }
    }
    formula
}
