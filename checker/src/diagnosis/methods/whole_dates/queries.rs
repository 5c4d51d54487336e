//! What the search for pairs asks of one unrolled twin.

use super::blocking::Blocked;
use super::simulation::Walk;
use super::unrolled_twin::{Faults, Rounded, UnrolledTwin};
use crate::Stop;
use crate::budget::Meter;
use crate::classes::concrete::Ticks;
use crate::diagnosis::bounds::Bounds;
use crate::diagnosis::methods::Turn;
use crate::diagnosis::replay::Pair;
use crate::effort::MODELS_WITHOUT_ORDER;
use crate::portfolio::Knowledge;
use crate::sat::{FALSE, Lit, TRUE};
use crate::unrolling::equate_states;

pub(super) struct Queries<'q, 'a> {
    turn: &'q Turn<'q, 'a>,
    meter: &'q Meter,
    walk: Walk<'q>,
    /// Where the unrolling starts.
    start: Pair<'q>,
    twin: UnrolledTwin<'q>,
    blocked: Vec<Blocked>,
    /// The work of one call of the solver.
    effort: u64,
    /// Whether the last call found a model. The solver then starts from that.
    has_model: bool,
    pub(super) known: Bounds,
    /// The calls that ran out of effort, and the most work that a call for rejoining took.
    pub(super) too_hard: usize,
    pub(super) hardest_rejoin: u64,
}

impl<'q, 'a> Queries<'q, 'a> {
    /// Both copies follow the walk until the date.
    pub(super) fn new(
        turn: &'q Turn<'q, 'a>,
        meter: &'q Meter,
        walk: Walk<'q>,
        date: Ticks,
        effort: u64,
    ) -> Self {
        let start = walk.until(date);
        let twin = UnrolledTwin::from_pair(walk.plant, &start, meter);
        let (blocked, known) = (Vec::new(), turn.known());
        Self {
            turn,
            meter,
            walk,
            start,
            twin,
            blocked,
            effort,
            has_model: false,
            known,
            too_hard: 0,
            hardest_rejoin: 0,
        }
    }

    pub(super) fn plant(&self) -> &'q Rounded<'q> {
        self.twin.plant
    }

    pub(super) fn layers(&self) -> usize {
        self.twin.len()
    }

    pub(super) fn work(&self) -> u64 {
        self.meter.work()
    }

    pub(super) fn may_hide(&self) -> bool {
        self.known.at_most.is_none() && !self.known.is_irrefutable && self.known.refuting.is_none()
    }

    pub(super) fn extend_to(&mut self, layers: usize) -> Result<(), Stop> {
        for layer in self.layers()..layers {
            self.twin.commit();
            self.twin.extend(Faults::May)?;
            self.blocked.iter().for_each(|blocked| self.twin.block(blocked, layer));
        }
        self.turn.note_size(self.twin.solver.clauses(), "clauses");
        if self.has_model { Ok(()) } else { self.follow_walk() }
    }

    /// Looks for copies that are in the same state after the last layer, and after a fault.
    pub(super) fn rejoin(&mut self) -> Result<(), Stop> {
        let (replay, layers, work) = (self.plant().replay, self.layers(), self.work());
        let UnrolledTwin { solver, copies, is_faulty, goes_on, .. } = &mut self.twin;
        let [faulty, healthy] =
            copies.each_ref().map(|copy| copy.state(solver, layers, &replay.is_tested));
        let goal = solver.fresh();
        equate_states(solver, goal, &faulty, &healthy);
        let assumptions = [goal, is_faulty[layers - 1], goes_on[layers - 1]];
        let found = self.find(&assumptions, |_| [layers; 2])?;
        self.hardest_rejoin = self.hardest_rejoin.max(self.work() - work);
        found.map_or(Ok(()), |[_, pair]| self.note(|bounds| replay.note(&pair, bounds)))
    }

    /// Looks for a pair that has gone on for so many steps after its fault by the last layer. Returns for
    /// how many it has.
    pub(super) fn outlast(&mut self, steps: usize) -> Result<Option<usize>, Stop> {
        let (replay, layers) = (self.plant().replay, self.layers());
        let Some(fault) = layers.checked_sub(steps.max(1)) else { return Ok(None) };
        let goes_on = if steps > 0 { self.twin.goes_on[layers - 1] } else { TRUE };
        let Some([_, pair]) = self.find(&[self.twin.is_faulty[fault], goes_on], |_| [layers; 2])?
        else {
            return Ok(None);
        };
        self.note(|bounds| {
            replay.note(&pair, bounds).and_then(|()| replay.stretch(&pair, bounds))
        })?;
        let first = self.twin.is_faulty.iter().position(|&it| self.twin.solver.holds(it));
        Ok(Some(if steps > 0 { layers - first.unwrap_or(fault) } else { 0 }))
    }

    /// Looks for a pair that has had a fault before the layer `first`, and that comes back to its state there.
    /// Meanwhile the faulty copy must fire, unless it has stopped.
    pub(super) fn repeat(&mut self, first: usize) -> Result<(), Stop> {
        let (replay, last) = (self.plant().replay, self.layers());
        let UnrolledTwin { solver, copies, is_faulty, goes_on, .. } = &mut self.twin;
        let Some(&is_faulty) = is_faulty[..first].last() else { return Ok(()) };
        let states = |solver: &mut _, layer| {
            copies.each_ref().map(|copy| copy.state(solver, layer, &replay.is_tested))
        };
        let (at_first, mut is_busy) = (states(solver, first), copies[0].is_dead(solver, first));
        let mut ends = Vec::new();
        for (layer, &goes_on) in goes_on.iter().enumerate().take(last).skip(first) {
            let fired = copies[0].layers[layer].firings.iter().map(|count| count.at_least(1));
            is_busy = solver.any(fired.chain([is_busy]));
            let is_end = solver.fresh();
            solver.add([!is_end, is_busy]);
            solver.add([!is_end, goes_on]);
            for (one, other) in at_first.iter().zip(states(solver, layer + 1)) {
                equate_states(solver, is_end, one, &other);
            }
            solver.settle()?;
            ends.push(is_end);
        }
        let assumptions = [solver.any(ends.iter().copied()), is_faulty];
        let lap = |twin: &UnrolledTwin<'_>| {
            1 + ends.iter().position(|&it| twin.solver.holds(it)).unwrap_or(0)
        };
        let Some([earlier, pair]) = self.find(&assumptions, |twin| [first, first + lap(twin)])?
        else {
            return Ok(());
        };
        self.note(|bounds| {
            replay.note_loop(&earlier, &pair, bounds);
            Ok(())
        })
    }

    /// Makes the random run the solver's first guess, so that it looks for a pair near to that.
    fn follow_walk(&mut self) -> Result<(), Stop> {
        let (mut guess, plant) = (Vec::new(), self.plant());
        let dates = (0..self.layers())
            .map(|layer| (layer, self.start.now + layer as Ticks * plant.grid.step));
        for (layer, date) in dates.take_while(|&(_, date)| date < self.walk.end) {
            let mut times = vec![0; plant.replay.is_fault_set.len()];
            self.walk.at(date).for_each(|set| times[set.index()] += 1);
            let counts = self
                .twin
                .copies
                .iter()
                .flat_map(|copy| copy.layers[layer].firings.iter().zip(&times));
            guess.extend(
                counts
                    .flat_map(|(count, &times)| count.is(times))
                    .filter(|&lit| lit != TRUE && lit != FALSE),
            );
        }
        self.twin.solver.solve(&guess, self.effort).map(drop)
    }

    /// The pair of a model, as it stands before each of two layers.
    fn find(
        &mut self,
        assumptions: &[Lit],
        layers: impl Fn(&UnrolledTwin<'_>) -> [usize; 2],
    ) -> Result<Option<[Pair<'q>; 2]>, Stop> {
        let end = self.work() + self.effort;
        for _ in 0..MODELS_WITHOUT_ORDER {
            let has_model = self.twin.solver.solve(assumptions, end.saturating_sub(self.work()))?;
            self.has_model = has_model == Some(true);
            self.too_hard += usize::from(has_model.is_none());
            if !self.has_model {
                break;
            }
            let ([first, last], mut pair) = (layers(&self.twin), self.start.clone());
            let mut played = self.twin.play(&mut pair, 0..first)?;
            let earlier = pair.clone();
            if played.is_ok() {
                played = self.twin.play(&mut pair, first..last)?;
            }
            let Err(blocked) = played else { return Ok(Some([earlier, pair])) };
            (0..self.layers()).for_each(|layer| self.twin.block(&blocked, layer));
            self.blocked.push(blocked);
        }
        Ok(None)
    }

    /// Posts what a pair proves, and hears what else is known.
    fn note(&mut self, prove: impl FnOnce(&mut Bounds) -> Result<(), Stop>) -> Result<(), Stop> {
        let mut found = self.known.clone();
        let ended = prove(&mut found);
        // Only what is new, so that the credit goes where it is due.
        self.turn.post(Bounds {
            refuting: found.refuting,
            unlike_steps: found.unlike_steps,
            lasting: found.lasting.filter(|_| self.known.lasting.is_none()),
            longest: found.longest.filter(|&(time, _)| self.known.at_least() < Some(time)),
            too_long: found.too_long.filter(|_| self.known.too_long.is_none()),
            ..Bounds::default()
        });
        self.known.join(&self.turn.known());
        ended
    }
}
