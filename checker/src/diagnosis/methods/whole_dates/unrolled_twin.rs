//! Two unrollings of the plant that look alike.

use super::Laws;
use crate::budget::Meter;
use crate::classes::concrete::Ticks;
use crate::classes::rules::Rules;
use crate::diagnosis::replay::{Pair, Replay};
use crate::effort::OBSERVATIONS_COUNTED;
use crate::sat::{Cap, Count, FALSE, Lit, Solver, TRUE};
use crate::unrolling::{Caps, Fit, Gates, Grid, Span, Unrolling, weighted};
use crate::{ArcKind, SetId, Stop, TransitionId};

/// The plant on one grid.
pub(super) struct Rounded<'a> {
    pub(super) replay: &'a Replay<'a>,
    pub(super) laws: &'a Laws,
    pub(super) grid: Grid,
    pub(super) spans: Vec<Span>,
    /// For the runs with faults, and for those without.
    pub(super) caps: [Caps<'a>; 2],
    /// The shortest period first.
    pub(super) metronomes: Vec<Metronome>,
}

/// A transition that is always enabled and has an interval of one point. It fires at every multiple of
/// that, in both copies.
pub(super) struct Metronome {
    pub(super) period: Ticks,
    pub(super) transition: TransitionId,
    pub(super) sets: Vec<SetId>,
}

pub(super) struct UnrolledTwin<'a> {
    pub(super) plant: &'a Rounded<'a>,
    pub(super) solver: Solver,
    /// The faulty copy and the healthy one.
    pub(super) copies: [Unrolling<'a>; 2],
    has_started: Lit,
    /// For each layer, whether a fault has fired by its end, and whether a tick follows it and all before.
    pub(super) is_faulty: Vec<Lit>,
    pub(super) goes_on: Vec<Lit>,
}

/// Whether a fault fires in a layer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Faults {
    /// None has so far, and none does.
    NotYet,
    Must,
    May,
}

impl<'a> Rounded<'a> {
    pub(super) fn new(
        replay: &'a Replay<'a>,
        laws: &'a Laws,
        grid: Grid,
        fit: Fit,
        meter: &Meter,
    ) -> Result<Self, Stop> {
        let rules = &replay.rules;
        let spans = if fit == Fit::EveryRun { grid.outwards(rules) } else { grid.inwards(rules) };
        Self::of_spans(replay, laws, (grid, spans), fit, meter)
    }

    /// The same plant with other intervals, which has all of their runs.
    pub(super) fn with_spans(&self, spans: Vec<Span>, meter: &Meter) -> Result<Self, Stop> {
        Self::of_spans(self.replay, self.laws, (self.grid, spans), Fit::EveryRun, meter)
    }

    /// So many steps in the net's own unit. The grid must be one of whole units.
    pub(super) fn time(&self, steps: usize) -> u64 {
        steps as u64 * (self.grid.step * self.replay.rules.scale) as u64
    }

    fn of_spans(
        replay: &'a Replay<'a>,
        laws: &'a Laws,
        (grid, spans): (Grid, Vec<Span>),
        fit: Fit,
        meter: &Meter,
    ) -> Result<Self, Stop> {
        let rules = &replay.rules;
        let [faulty, healthy] =
            laws.structures.each_ref().map(|it| it.caps(rules, &spans, fit, meter));
        let mut metronomes = Vec::new();
        for (t, span) in rules.system.transition_ids().zip(&spans) {
            if span.lower > 0 && span.upper == Some(span.lower) {
                meter.charge(10 * rules.transitions())?;
                if !is_always_enabled(rules, t) {
                    continue;
                }
                let has_it = |set: &SetId| rules.members[set.index()].contains(&t);
                let sets = rules.system.set_ids().filter(has_it).collect();
                metronomes.push(Metronome { period: span.lower, transition: t, sets });
            }
        }
        metronomes.sort_by_key(|it| it.period);
        Ok(Self { replay, laws, grid, spans, caps: [faulty?, healthy?], metronomes })
    }
}

impl<'a> UnrolledTwin<'a> {
    /// Starts where a pair stands, before anything fires at its date.
    pub(super) fn from_pair(plant: &'a Rounded<'a>, pair: &Pair<'_>, meter: &Meter) -> Self {
        let copy = |copy: usize| {
            let state = &pair.states[copy];
            let age = |t| Some((pair.now - state.birth(t)?) / plant.grid.step);
            Unrolling::from_state(
                &plant.replay.rules,
                &plant.spans,
                &plant.caps[copy],
                |p| state.cursor.tokens(p),
                age,
            )
        };
        Self::new(plant, Solver::new(meter), [0, 1].map(copy), TRUE)
    }

    /// Starts in the initial marking, before anything fires at a later step. Only metronomes may be enabled.
    pub(super) fn from_tick(plant: &'a Rounded<'a>, date: Ticks, meter: &Meter) -> Self {
        let rules = &plant.replay.rules;
        let age = |t| {
            Some((date - 1) % plant.metronomes.iter().find(|it| it.transition == t)?.period + 1)
        };
        let copy = |caps| {
            Unrolling::from_state(rules, &plant.spans, caps, |p| rules.system[p].tokens, age)
        };
        Self::new(plant, Solver::new(meter), plant.caps.each_ref().map(copy), TRUE)
    }

    /// Starts in any two states that a pair can be in before the fault, as far as the laws tell, or waits
    /// in the initial state for a while.
    pub(super) fn from_any(plant: &'a Rounded<'a>, meter: &Meter) -> Self {
        let (mut solver, rules) = (Solver::new(meter), &plant.replay.rules);
        let has_started = solver.fresh();
        let copies = [(); 2].map(|()| {
            Unrolling::from_any(&mut solver, rules, &plant.spans, &plant.caps[1], has_started)
        });
        let mut twin = Self::new(plant, solver, copies, has_started);
        twin.assert_twin_laws(1);
        twin
    }

    fn new(
        plant: &'a Rounded<'a>,
        solver: Solver,
        copies: [Unrolling<'a>; 2],
        has_started: Lit,
    ) -> Self {
        Self { plant, solver, copies, has_started, is_faulty: Vec::new(), goes_on: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.goes_on.len()
    }

    /// Gives up the models that do not go on after the last layer.
    pub(super) fn commit(&mut self) {
        self.solver.fix(self.goes_on.last().copied().unwrap_or(TRUE));
    }

    pub(super) fn extend(&mut self, faults: Faults) -> Result<(), Stop> {
        let (plant, now, solver, [faulty, healthy]) =
            (self.plant, self.len(), &mut self.solver, &mut self.copies);
        let mut has_started = TRUE;
        if faults == Faults::NotYet && self.has_started != TRUE {
            has_started = solver.fresh();
            solver.add([!self.has_started, has_started]);
        }
        let goes_on = if faults == Faults::NotYet { TRUE } else { solver.fresh() };
        solver.add([!goes_on, self.goes_on.last().copied().unwrap_or(TRUE)]);
        let (gates, kind) = (Gates { has_started, goes_on }, usize::from(faults == Faults::NotYet));
        faulty.extend(solver, &plant.caps[kind], gates, |_| None)?;

        let firings = &faulty.layers[now].firings;
        let mut given = vec![None; firings.len()];
        for sets in plant.laws.alike.iter().filter(|sets| sets.len() == 1) {
            given[sets[0].index()] = Some(firings[sets[0].index()].clone());
        }
        healthy.extend(solver, &plant.caps[1], gates, |set| given[set.index()].clone())?;
        let total = |solver: &mut Solver, copy: &Unrolling<'_>, sets: &[SetId]| {
            let counts = sets.iter().map(|set| copy.layers[now].firings[set.index()].clone());
            let counts: Vec<Count> = counts.filter(|count| !count.is_zero()).collect();
            solver.total(&counts, Cap::Saturating(OBSERVATIONS_COUNTED))
        };
        for sets in plant.laws.alike.iter().filter(|sets| sets.len() > 1) {
            let [one, other] = [&*faulty, &*healthy].map(|copy| total(solver, copy, sets));
            solver.equate_counts(TRUE, &one, &other);
        }
        let mut ticks: Vec<(Ticks, Lit)> = Vec::new();
        for metronomes in plant.metronomes.chunk_by(|a, b| a.period == b.period) {
            let (period, tick) = (metronomes[0].period, solver.fresh());
            for (copy, sets) in
                metronomes.iter().flat_map(|it| [(&*faulty, &it.sets), (&*healthy, &it.sets)])
            {
                let fires = total(solver, copy, sets).at_least(1);
                solver.equate(goes_on, tick, fires);
            }
            let divisors = ticks.iter().filter(|(other, _)| period % other == 0);
            divisors.for_each(|&(_, other)| solver.add([!tick, other]));
            ticks.push((period, tick));
        }

        let fired =
            firings.iter().zip(&plant.replay.is_fault_set).filter(|&(_, &is_fault)| is_fault);
        let before = self.is_faulty.last().copied().unwrap_or(FALSE);
        let is_faulty = solver.any(fired.map(|(count, _)| count.at_least(1)).chain([before]));
        solver.add([is_faulty, Lit::of(faults != Faults::Must)]);
        self.has_started = has_started;
        self.is_faulty.push(is_faulty);
        self.goes_on.push(goes_on);
        self.assert_twin_laws(kind);
        self.solver.settle()
    }

    fn assert_twin_laws(&mut self, kind: usize) {
        let [faulty, healthy] =
            self.copies.each_ref().map(|copy| &copy.markings[copy.layers.len()]);
        for law in &self.plant.laws.twin_laws[kind] {
            if law.terms.iter().any(|(place, _)| faulty[place.index()] != healthy[place.index()]) {
                let [one, other] =
                    [faulty, healthy].map(|it| weighted(&mut self.solver, &law.terms, it, law.cap));
                self.solver.equate_counts(TRUE, &one, &other);
            }
        }
    }
}

/// Whether the transition is enabled at first, and no firing but its own touches what it tests.
fn is_always_enabled(rules: &Rules, t: TransitionId) -> bool {
    let system = &rules.system;
    rules.tests[t.index()].iter().all(|arc| {
        let moves = |other: TransitionId, kind| {
            system[other].arcs_of(kind).find(|it| it.place == arc.place).map(|it| it.weight)
        };
        let is_left_alone = |other| match other == t {
            true => moves(t, ArcKind::Input) == moves(t, ArcKind::Output),
            false => moves(other, ArcKind::Input).or(moves(other, ArcKind::Output)).is_none(),
        };
        arc.allows(system[arc.place].tokens) && system.transition_ids().all(is_left_alone)
    })
}
