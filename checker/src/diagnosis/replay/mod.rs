//! Plays the pairs that methods propose by the real firing rule, and tells what they prove.
//!
//! A method may guess a pair in any way it likes. Only what is played here becomes a lower bound, or a
//! witness that the fault hides.
//!
//! - A pair that lasts for longer than `n - 1` after the fault proves a delay of at least `n`, because a
//!   delay is a whole number.
//! - A pair that comes back to a state of an earlier date can repeat the steps between for ever, and time
//!   then diverges.
//! - A pair whose copies have *rejoined*, so that they are in the same state, can go on with both doing
//!   the same. That is played until it repeats.

mod hurrying;
mod ordering;
mod prolongation;
mod proof;
mod stretching;

use hashbrown::HashMap;

pub(super) use self::ordering::{Instant, Stuck};
use super::bounds::{Aim, Bounds};
use super::twin_rules::TwinRules;
use crate::budget::Meter;
use crate::classes::concrete::{State, Ticks};
use crate::classes::rules::Rules;
use crate::net::product::Sides;
use crate::reduction::{ConcreteRun, Cycle, ObservationId};
use crate::{Date, SetId, Stop};

pub(super) struct Replay<'a> {
    twin: &'a TwinRules,
    pub(super) aim: Aim,
    /// Those of the plant, whose sets the three lists below are about.
    pub(super) rules: Rules,
    pub(super) observations: Vec<ObservationId>,
    pub(super) is_fault_set: Vec<bool>,
    twin_sets: HashMap<Sides, SetId>,
    /// For each place, whether a transition tests it. The others change nothing.
    pub(super) is_tested: Vec<bool>,
    meter: &'a Meter,
}

/// A pair that has been played up to some date.
#[derive(Clone)]
pub(super) struct Pair<'r> {
    /// Of the faulty copy and of the healthy one.
    pub(super) states: [State<'r>; 2],
    /// The ticks in one unit of the rules' scaled time.
    unit: Ticks,
    pub(super) now: Ticks,
    /// A silent set that is on both sides is fired by one copy and then by the other.
    pub(super) steps: Vec<(Ticks, Sides)>,
}

impl<'a> Replay<'a> {
    pub(super) fn new(twin: &'a TwinRules, aim: Aim, meter: &'a Meter) -> Self {
        let plant = twin.plant();
        let rules = plant.rules();
        let mut is_tested = vec![false; rules.places];
        rules.tests.all().iter().for_each(|arc| is_tested[arc.place.index()] = true);
        Self {
            twin,
            aim,
            rules,
            observations: plant.observation_ids(),
            is_fault_set: plant.system.set_ids().map(|set| plant.is_fault_set(set)).collect(),
            twin_sets: twin.sets_by_sides(),
            is_tested,
            meter,
        }
    }

    /// Both copies in the initial state, with `unit` ticks in one unit of the rules' scaled time.
    pub(super) fn start(&self, unit: Ticks) -> Pair<'_> {
        let state = State::initial(&self.rules, unit);
        Pair { states: [state.clone(), state], unit, now: 0, steps: Vec::new() }
    }

    /// Plays the instants, which are in the order of their dates, as far as they can be played, and adds
    /// to `bounds` what that proves. It ends where the copies have rejoined after the fault.
    pub(super) fn note_instants(
        &self,
        instants: &[Instant],
        unit: Ticks,
        bounds: &mut Bounds,
    ) -> Result<(), Stop> {
        let (mut pair, mut is_faulty) = (self.start(unit), false);
        for instant in instants {
            if self.play(&mut pair, instant)?.is_err() {
                break;
            }
            is_faulty |= instant.firings[0].iter().any(|set| self.is_fault_set[set.index()]);
            if is_faulty && self.are_alike(&pair.states[0], pair.now, &pair.states[1], pair.now) {
                break;
            }
        }
        self.note(&pair, bounds)
    }

    /// Adds to `bounds` how long the pair can wait after its last step. If its copies have rejoined, or
    /// have no deadline, that is a pair that lasts for ever.
    pub(super) fn note(&self, pair: &Pair<'_>, bounds: &mut Bounds) -> Result<(), Stop> {
        if self.fault_step(pair).is_none() {
            return Ok(());
        }
        let [faulty, healthy] = &pair.states;
        let first_enabled = faulty.cursor.enabled().first().copied();
        let rest = Cycle { steps: pair.steps.len()..pair.steps.len(), first_enabled };
        match pair.deadline() {
            Some(deadline) => self.note_run(&self.run(pair, deadline, None), bounds),
            None => self.note_run(&self.run(pair, pair.now, Some(rest)), bounds),
        }
        if bounds.refuting.is_none() && self.are_alike(faulty, pair.now, healthy, pair.now) {
            self.prolong(pair, bounds)?;
        }
        Ok(())
    }

    /// If the pair is where it was `earlier`, adds to `bounds` that it can repeat the steps since then.
    pub(super) fn note_loop(&self, earlier: &Pair<'_>, pair: &Pair<'_>, bounds: &mut Bounds) {
        let is_back = |copy: usize| {
            self.are_alike(&earlier.states[copy], earlier.now, &pair.states[copy], pair.now)
        };
        if earlier.now < pair.now && is_back(0) && is_back(1) {
            let first_enabled = pair.states[0].cursor.enabled().first().copied();
            let cycle = Cycle { steps: earlier.steps.len()..pair.steps.len(), first_enabled };
            self.note_run(&self.run(pair, pair.now, Some(cycle)), bounds);
        }
    }

    /// Whether two states, each at its date, have the same futures.
    fn are_alike(&self, one: &State<'_>, date: Ticks, other: &State<'_>, then: Ticks) -> bool {
        let tested = |state: &State<'_>| {
            let mut marked = state.cursor.marked().to_vec();
            marked.retain(|(place, _)| self.is_tested[place.index()]);
            marked
        };
        one.ages(date).eq(other.ages(then)) && tested(one) == tested(other)
    }

    /// Lets copies that have rejoined go on alike, without a fault, until they repeat.
    fn prolong(&self, pair: &Pair<'_>, bounds: &mut Bounds) -> Result<(), Stop> {
        self.find_loop(&pair.states[0], (pair.now, pair.unit), |found| {
            self.meter.charge(2 * found.steps.len() * (500 + 20 * self.rules.transitions()))?;
            let (mut pair, mut steps) = (pair.clone(), found.steps.into_iter().peekable());
            let [earlier, later] = found.dates.map(|end| {
                while let Some((date, set)) = steps.next_if(|&(date, _)| date < end) {
                    (pair.wait_until(date) && pair.fire([Some(set); 2])).then_some(())?;
                }
                pair.wait_until(end).then(|| pair.clone())
            });
            earlier
                .zip(later)
                .iter()
                .for_each(|(earlier, later)| self.note_loop(earlier, later, bounds));
            Ok(bounds.refuting.is_some())
        })
    }

    fn fault_step(&self, pair: &Pair<'_>) -> Option<usize> {
        pair.steps.iter().position(|(_, sides)| self.is_fault(sides))
    }

    fn is_fault(&self, sides: &Sides) -> bool {
        sides[0].is_some_and(|set| self.is_fault_set[set.index()])
    }

    fn run(&self, pair: &Pair<'_>, end: Ticks, cycle: Option<Cycle>) -> ConcreteRun {
        let scale = i128::from(self.rules.scale);
        let date = |ticks: Ticks| Date::new(i128::from(ticks) * scale, pair.unit.into());
        let steps = pair.steps.iter().map(|&(ticks, sides)| (date(ticks), sides)).collect();
        ConcreteRun { steps, end: date(end), is_complete: true, cycle, candidates: Vec::new() }
    }
}

impl Pair<'_> {
    /// The last date until which both copies can wait, if there is one.
    pub(super) fn deadline(&self) -> Option<Ticks> {
        self.states.iter().flat_map(State::deadlines).map(|(date, _)| date).min()
    }

    /// Lets time pass until the date, if no deadline comes first.
    pub(super) fn wait_until(&mut self, date: Ticks) -> bool {
        let can = self.now <= date && self.deadline().is_none_or(|deadline| date <= deadline);
        self.now = if can { date } else { self.now };
        can
    }

    /// Fires the sets now, if each can.
    pub(super) fn fire(&mut self, sides: Sides) -> bool {
        let can = |(state, set): (&State<'_>, Option<SetId>)| {
            set.is_none_or(|set| state.can_fire(set, self.now) && !state.overflows(set))
        };
        if !self.states.iter().zip(sides).all(can) {
            return false;
        }
        for (state, set) in self.states.iter_mut().zip(sides) {
            set.map_or(Ok(()), |set| state.fire(set, self.now)).expect("no place overflows");
        }
        self.steps.push((self.now, sides));
        true
    }
}
