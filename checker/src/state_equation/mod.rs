//! The state equation of a net: what counting its firings proves (Murata, Proceedings of the IEEE 1989).
//!
//! If a run has fired each set `t` some `x(t)` times, then each place holds its first tokens plus, for
//! each set, `x(t)` times what that set adds to it. No place holds fewer than none. So the counts of every
//! run solve a [linear program](crate::linear), and a marking that no solution gives is never reached.
//! Time, priorities, and read and inhibitor arcs only take runs away, so this holds of them all. Places
//! need not be bounded.
//!
//! The converse is false, as counts have no order. With the transitions
//!
//! ```text
//! tr lend  key -> lent        tr back  lent -> key open
//! ```
//!
//! and no token at all, firing each once solves the equation and marks `open`. Such a solution is *cut*
//! away by a condition that every real run satisfies: see [`siphons`].

mod siphons;

use std::cell::Cell;
use std::ops::Range;

use self::siphons::Flow;
use crate::budget::Meter;
use crate::classes::rules::Rules;
use crate::effort::{LARGEST_PROGRAM, MOST_RIVALRIES, MOST_TERMS_OF_TESTS, ONE_PROGRAM};
use crate::linear::{
    Condition, Constraint, Outcome, Program, Sum, TOLERANCE, Variable, whole_numbers,
};
use crate::portfolio::GaveUp;
use crate::{Arc, ArcKind, PlaceId, SetId, Stop, TransitionId};

pub(crate) const TOO_LARGE: GaveUp =
    GaveUp::Because("the net or its numbers are too large for a linear program");

/// The memory that must be in the budget for each term of a test: it has copies, and is not alone.
const BUDGET_PER_TERM: u64 = 1000;

/// The runs of one net, as variables of a linear program that may have others too.
pub(crate) struct StateEquation<'a> {
    rules: &'a Rules,
    /// The sets that may fire, in order. Their counts are the variables from `first` on.
    sets: Vec<SetId>,
    first: Variable,
    /// For each place, its tokens at the end of the run.
    tokens: Vec<Sum>,
    forward: Flow,
    backward: Flow,
    /// The terms that tests of arcs may still have. Later tests say nothing, which only adds solutions.
    room: Cell<usize>,
}

impl<'a> StateEquation<'a> {
    /// Whether the net is small enough to be worth stating as a program.
    pub(crate) fn suits(rules: &Rules) -> bool {
        let arcs = rules.members.all().iter().map(|&t| 1 + rules.system[t].arcs.len());
        rules.latch.is_none() && rules.places.max(arcs.sum()) <= 2 * LARGEST_PROGRAM
    }

    /// For the runs that fire only the allowed sets.
    pub(crate) fn new(
        rules: &'a Rules,
        first: Variable,
        is_allowed: impl Fn(SetId) -> bool,
        meter: &Meter,
    ) -> Self {
        let net = &rules.system;
        let may_fire = |&set: &SetId| !net[set].members.is_empty() && is_allowed(set);
        let sets: Vec<SetId> = net.set_ids().filter(may_fire).collect();
        let mut tokens: Vec<Sum> =
            net.places.iter().map(|place| Sum::constant(place.tokens)).collect();
        for (variable, set) in (first..).zip(&sets) {
            for effect in &rules.effects[set.index()] {
                let change = i128::from(effect.give) - i128::from(effect.take);
                tokens[effect.place.index()].add_term(variable, change);
            }
        }
        let (forward, backward) = (Flow::forward(rules, &sets), Flow::backward(rules, &sets));
        let room =
            Cell::new(MOST_TERMS_OF_TESTS.min(meter.max_memory() / BUDGET_PER_TERM) as usize);
        Self { rules, sets, first, tokens, forward, backward, room }
    }

    pub(crate) fn variables(&self) -> Range<Variable> {
        self.first..self.first + self.sets.len()
    }

    /// The sets that may fire, each with the variable that counts its firings.
    pub(crate) fn sets(&self) -> impl Iterator<Item = (SetId, Variable)> {
        self.sets.iter().copied().zip(self.variables())
    }

    pub(crate) fn variable(&self, set: SetId) -> Option<Variable> {
        self.sets.binary_search(&set).ok().map(|position| self.first + position)
    }

    /// How often the wanted sets fire in all.
    pub(crate) fn firings(&self, is_wanted: impl Fn(SetId) -> bool) -> Sum {
        Sum::of(self.sets().filter(|&(set, _)| is_wanted(set)).map(|(_, variable)| variable))
    }

    /// The tokens of the place at the end of the run.
    pub(crate) fn tokens(&self, place: PlaceId) -> &Sum {
        &self.tokens[place.index()]
    }

    /// The equation itself: no place ends with fewer than no tokens.
    pub(crate) fn constraints(&self) -> impl Iterator<Item = Constraint> {
        self.tokens.iter().map(|tokens| tokens.at_least(0))
    }

    /// For each place, the tokens that the firings add to it.
    pub(crate) fn gains(&self) -> impl Iterator<Item = Sum> {
        self.tokens.iter().map(Sum::without_constant)
    }

    /// The last marking does not enable the transition.
    pub(crate) fn disables(&self, transition: TransitionId) -> Condition {
        Condition::any(self.rules.tests[transition.index()].iter().map(|arc| self.test(arc, false)))
    }

    /// What the last marking must satisfy for the set to fire next: it enables the set, and no
    /// transition that would hold the set back whatever its age.
    pub(crate) fn lets_fire(&self, set: SetId) -> Condition {
        let (rules, members) = (self.rules, &self.rules.members[set.index()]);
        let arcs = members.iter().flat_map(|member| &rules.tests[member.index()]);
        let forbidders = |member: TransitionId| rules.forbidders[member.index()].iter().copied();
        let rivalries = rules.system.priorities.len() + rules.system.relations().len();
        let rivals = (members.iter().filter(|_| rivalries <= MOST_RIVALRIES))
            .flat_map(|&member| rules.superiors(member).into_iter().chain(forbidders(member)))
            .filter(|&rival| rules.clock(rival).is_ready_at_once());
        Condition::all(arcs.map(|arc| self.test(arc, true)))
            .and(Condition::all(rivals.map(|rival| self.disables(rival))))
    }

    /// As [`Self::lets_fire`], for any set that has one of the transitions.
    pub(crate) fn lets_fire_one_of(&self, transitions: &[TransitionId]) -> Condition {
        let has_one = self.rules.sets_with(transitions);
        let sets = self.rules.system.set_ids().filter(|set| has_one[set.index()]);
        Condition::any(sets.map(|set| self.lets_fire(set)))
    }

    /// A condition that every run satisfies and these counts do not, if a siphon or a trap gives one.
    pub(crate) fn cut(&self, counts: &[f64], meter: &Meter) -> Result<Option<Condition>, Stop> {
        let net = &self.rules.system;
        let initial = |place: PlaceId| Sum::constant(net[place].tokens);
        let last = |place: PlaceId| self.tokens(place).clone();
        match self.cut_along(&self.forward, initial, counts, meter)? {
            None => self.cut_along(&self.backward, last, counts, meter),
            cut => Ok(cut),
        }
    }

    /// Places that are empty after the firings `done`, and that keep one of the firings `to_come` from
    /// ever happening unless others do too.
    pub(crate) fn obstacle(
        &self,
        done: &[f64],
        to_come: &[f64],
        meter: &Meter,
    ) -> Result<Option<Vec<PlaceId>>, Stop> {
        let is_marked = |place| self.tokens(place).value(done) > TOLERANCE;
        self.forward.empty_siphon(is_marked, &to_come[self.variables()], meter)
    }

    /// Whether it is proved that no run ends in a marking that satisfies the condition. The equation
    /// must have the first variables.
    pub(crate) fn excludes(&self, condition: &Condition, meter: &Meter) -> Result<bool, Stop> {
        let program = Program::new(self.variables().end, self.constraints(), meter)?;
        let cuts = |counts: &[f64]| Ok(self.cut(counts, meter)?.or_else(|| whole_numbers(counts)));
        Ok(matches!(program.solve(condition, &cuts, ONE_PROGRAM, meter)?, Outcome::NoSolution))
    }

    /// `start` gives the tokens at the end of the run from which the flow starts.
    fn cut_along(
        &self,
        flow: &Flow,
        start: impl Fn(PlaceId) -> Sum,
        counts: &[f64],
        meter: &Meter,
    ) -> Result<Option<Condition>, Stop> {
        let is_marked = |place| start(place).value(counts) > TOLERANCE;
        let siphon = flow.empty_siphon(is_marked, &counts[self.variables()], meter)?;
        Ok(siphon.map(|places| {
            let tokens = Sum::total(places.iter().map(|&place| start(place)));
            let [needing, filling] = flow.around(&places).map(|positions| {
                Sum::of(positions.into_iter().map(|position| self.first + position))
            });
            Condition::any([needing.at_most(0), filling.at_least(1), tokens.at_least(1)])
        }))
    }

    /// The last marking passes the test of an input, read or inhibitor arc, or fails it.
    fn test(&self, arc: &Arc, passes: bool) -> Condition {
        let tokens = self.tokens(arc.place);
        let Some(room) = self.room.get().checked_sub(tokens.size()) else { return Condition::TRUE };
        self.room.set(room);
        match (arc.kind == ArcKind::Inhibitor) == passes {
            true => tokens.at_most(arc.weight - 1).into(),
            false => tokens.at_least(arc.weight).into(),
        }
    }
}

/// Runs a method that gives up by itself after so much work.
pub(crate) fn within_effort(
    effort: u64,
    meter: &Meter,
    method: impl FnOnce(&Meter) -> Result<(), GaveUp>,
) -> Result<(), GaveUp> {
    let limited = meter.with_effort(effort);
    match method(&limited) {
        Err(GaveUp::Stopped(Stop::Classes)) if limited.is_spent() => {
            Err(GaveUp::Because("its linear programs took too much work"))
        }
        ending => ending,
    }
}
