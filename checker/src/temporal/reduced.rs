//! Invariants of large nets, decided from the part of the net that bears on them.
//!
//! The search of the whole net runs beside the other methods of [`crate::reachability`]. A projection keeps the places
//! and transitions that the invariant names, so each bad step of the net is a bad step there too, or
//! leaves from a marking that is bad when none of those transitions fires.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use super::counterexample::{Path, Tail};
use super::formula::{Atom, Formula, Node};
use super::invariant::{Invariant, Outcome, Reachable};
use super::kripke::Rest;
use super::linear;
use super::report::{Count, Halt};
use super::symmetric;
use crate::budget::Meter;
use crate::classes::marking;
use crate::classes::rules::Rules;
use crate::classes::space::Space;
use crate::classes::symmetry::Swap;
use crate::linear::Condition;
use crate::portfolio::{Settings, WHOLE_GRAPH};
use crate::reachability::{self, Goal, find_path};
use crate::reduction::Projection;
use crate::search::Reach;
use crate::state_equation::StateEquation;
use crate::{PlaceId, SetId, Stop, System, TransitionId};

/// About the work of a class, which turns a limit on classes into one on the reductions.
const WORK_OF_A_CLASS: u64 = 500;

/// Who has decided.
pub(super) enum Winner {
    WholeNet(Outcome),
    /// With the classes of the last projection. The search of the whole net was cut short.
    Others(Option<Path>, u64, Vec<&'static str>),
}

/// `nodes` are the propositions of the invariant in the formula.
pub(super) struct Question<'a> {
    pub(super) rules: &'a Rules,
    pub(super) formula: &'a Formula,
    pub(super) nodes: &'a [usize],
    pub(super) goals: &'a [(u32, bool)],
}

/// A bad step.
struct Violation<'a> {
    question: &'a Question<'a>,
    places: Vec<PlaceId>,
    transitions: Vec<TransitionId>,
    effort: u64,
    /// The classes of the last projection, and those of the net up to symmetry.
    classes: [AtomicU64; 2],
    whole: Mutex<WholeNet<'a>>,
}

/// The search of the whole net, which is kept for the next invariant, and tells more than a word.
struct WholeNet<'a> {
    reachable: &'a mut Reachable,
    count: &'a mut Count,
    end: Option<Result<Outcome, Halt>>,
}

impl Goal for Violation<'_> {
    fn support(&self) -> (&[TransitionId], &[PlaceId]) {
        (&self.transitions, &self.places)
    }

    fn is_kept_by(&self, swap: &Swap) -> bool {
        symmetric::are_kept_by(self.question.formula, self.question.nodes, swap)
    }

    fn search_in(
        &self,
        projection: &Projection,
        space: &mut Space,
    ) -> Result<reachability::Path, Stop> {
        let is_whole = projection.is_whole(&self.question.rules.system);
        self.question.search(projection, space, &self.classes[usize::from(is_whole)])
    }

    fn search_whole(&self, _: &System, meter: &Meter) -> Result<reachability::Path, Stop> {
        let mut whole = self.whole.lock().unwrap_or_else(PoisonError::into_inner);
        let WholeNet { reachable, count, end } = &mut *whole;
        let mut test = self.question.invariant(self.question.formula);
        match end.insert(reachable.search(&mut test, count, Some(meter))) {
            Ok(Outcome::Fails(path)) => Ok(Some(path.sets.clone())),
            // Either ends this question, and the caller reads which from `end`.
            Ok(Outcome::Holds | Outcome::Declined) => Ok(None),
            Err(Halt::Stopped(stop)) => Err(*stop),
            Err(Halt::Obstacle(_)) => Err(Stop::Classes),
        }
    }

    fn is_reached_by(&self, word: &[SetId]) -> bool {
        self.question.bad_prefix(&self.question.rules.system, word).is_some()
    }

    fn condition(&self, equation: &StateEquation<'_>) -> Condition {
        let Question { formula, nodes, goals, .. } = self.question;
        let literals = goals.iter().map(|&(number, value)| (nodes[number as usize], value));
        linear::any_of(formula, literals, equation)
    }

    fn effort(&self) -> u64 {
        self.effort
    }
}

impl Question<'_> {
    pub(super) fn decide(
        &self,
        reachable: &mut Reachable,
        count: &mut Count,
        settings: &Settings,
    ) -> Result<Winner, Halt> {
        let Some((places, transitions)) = self.target() else {
            let outcome = reachable.search(&mut self.invariant(self.formula), count, None);
            return outcome.map(Winner::WholeNet);
        };
        let goal = Violation {
            question: self,
            places,
            transitions,
            effort: count.most.saturating_mul(WORK_OF_A_CLASS),
            classes: Default::default(),
            whole: Mutex::new(WholeNet { reachable, count, end: None }),
        };
        let found = find_path(self.rules, &goal, settings).found();
        let whole = goal.whole.into_inner().unwrap_or_else(PoisonError::into_inner).end;
        let (word, by) = match whole {
            Some(end) if found.as_ref().ok().is_none_or(|(_, by)| by == &[WHOLE_GRAPH]) => {
                return end.map(Winner::WholeNet);
            }
            _ => found?,
        };
        let path = word.map(|mut sets| {
            let steps = self.bad_prefix(&self.rules.system, &sets);
            sets.truncate(steps.expect("the word has reached the goal"));
            Path { sets, pauses: Vec::new(), tail: Tail::Any }
        });
        let classes = match (&by[..], goal.classes.map(AtomicU64::into_inner)) {
            (["abstraction"], [classes, _]) | (["symmetry"], [_, classes]) => classes,
            _ => 0,
        };
        Ok(Winner::Others(path, classes, by))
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

    /// A word of the projection that leads to a bad marking, or ends with a bad step.
    fn search(
        &self,
        projection: &Projection,
        space: &mut Space,
        classes: &AtomicU64,
    ) -> Result<Option<Vec<SetId>>, Stop> {
        let mut invariant = self.invariant(&projected(self.formula, projection));
        let mut search = Reach::from_initial(space)?;
        let found = search.run(space, |visit| {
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
        classes.store(search.tree().len().into(), Relaxed);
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
