//! Real pairs, from models of the twin: long ones for lower bounds, and endless ones that hide the fault.
//!
//! Both copies follow one random run until shortly before a fault can fire, and are unrolled from there on
//! a grid that has only real runs. The solver is asked in turn for
//!
//! - copies that are in the same state again after the fault;
//! - a pair that lasts longer than any known;
//! - a pair that comes back to an earlier state, once one lasts for all the layers.
//!
//! Each model is [replayed](crate::diagnosis::replay), so nothing here has to be right for an answer to be.
//! Each round starts from another run, and every other one has a wider window and more effort.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::blocking::Blocked;
use super::simulation::Walk;
use super::unrolled_twin::{Faults, Rounded, UnrolledTwin};
use super::{Laws, idlers};
use crate::Stop;
use crate::budget::Meter;
use crate::diagnosis::bounds::{Aim, Bounds};
use crate::diagnosis::methods::{Diagnosis, Turn};
use crate::diagnosis::replay::{Pair, Replay};
use crate::effort::{FIRST_QUERY, FIRST_WINDOW, MODELS_WITHOUT_ORDER, WIDEST_WINDOW};
use crate::portfolio::{GaveUp, Knowledge};
use crate::sat::{FALSE, Lit, TRUE};
use crate::unrolling::{Fit, Grid, equate_states};

pub(super) fn tune(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |it| it.parse().unwrap())
}

struct Search<'s, 'a> {
    turn: &'s Turn<'s, 'a>,
    meter: &'s Meter,
    twin: UnrolledTwin<'s>,
    walk: Walk<'s>,
    start: Pair<'s>,
    blocked: Vec<Blocked>,
    effort: u64,
    known: Bounds,
}

pub(in crate::diagnosis::methods) fn run<'a>(
    question: &Diagnosis<'a>,
    turn: &Turn<'_, 'a>,
) -> Result<(), GaveUp> {
    let meter = &turn.meter.with_effort(turn.effort());
    let replay = &Replay::new(question.twin, question.aim, meter);
    let (grids, idlers) = (Grid::inner(&replay.rules), idlers::by_distance(replay));
    let is_large = replay.rules.members.len() > tune("LARGE", 1000) as usize;
    let (mut all_laws, mut has_borrowed) = (BTreeMap::new(), false);
    for round in 0.. {
        let (width, effort) = (
            FIRST_WINDOW << (round / tune("PER", 2) as usize),
            tune("Q", 10) * 1_000_000 << (round / tune("PER", 2) as usize),
        );
        if width > WIDEST_WINDOW {
            break;
        }
        let busy = if round % 2 == 0 || is_large { 2 << (round / 2) } else { usize::MAX }
            .min(idlers.len());
        let laws = match all_laws.entry(busy) {
            Entry::Occupied(laws) => laws.into_mut(),
            Entry::Vacant(laws) => laws.insert(Laws::of(replay, &idlers[busy..], meter)?),
        };
        let grid = grids[(if round % 4 == 3 { 1 + round / 8 } else { 0 }).min(grids.len() - 1)];
        let fit = if has_borrowed && round % 3 != 0 { Fit::OrderlyRuns } else { Fit::SomeRuns };
        let plant = &Rounded::new(replay, laws, grid, fit, meter)?;
        let mut walk = Walk::new(plant, round as u64 + 100 * tune("SEED", 0), meter);
        walk.wander(3 * width + 40)?;
        let chance =
            walk.chances.get(if round == 0 { 0 } else { walk.chances.len() * (3 + round % 5) / 8 });
        let chance = chance.copied().unwrap_or(if round % 2 == 0 { 0 } else { walk.end });
        walk.go_on(chance + (8 * width as i64 + 40) * grid.step)?;
        let start = walk.until((chance - width as i64 * grid.step).max(0));
        let before = ((chance - start.now) / grid.step) as usize;
        let twin = UnrolledTwin::from_pair(plant, &start, meter);
        let mut search = Search {
            turn,
            meter,
            twin,
            walk,
            start,
            blocked: Vec::new(),
            effort,
            known: turn.known(),
        };
        search.run(before, width)?;
        has_borrowed |= search.blocked.len() > 2;
        turn.note_size(search.twin.solver.clauses(), "clauses");
        if std::env::var("T").is_ok() {
            eprintln!(
                "pairs {grid:?} W={width} chance={chance} layers={} L={:?} blocked={} clauses={} work={}",
                search.twin.len(),
                search.known.at_least(),
                search.blocked.len(),
                search.twin.solver.clauses(),
                meter.work() / 1000000
            );
        }
        if search.known.decide(question.aim) {
            return Ok(());
        }
    }
    Err(GaveUp::Because("no window is wide enough"))
}

impl<'s> Search<'s, '_> {
    /// Adds layer after layer, and asks what each makes possible. A fault can fire after `before` of them.
    fn run(&mut self, before: usize, width: usize) -> Result<(), Stop> {
        let (replay, grid) = (self.twin.plant.replay, self.twin.plant.grid);
        // On a coarse grid a pair is shorter than it can be made.
        let is_exact = grid == Grid { unit: 1, step: 1 };
        let steps = |time: u64| {
            let ticks = u128::from(time) * grid.unit as u128 / replay.rules.scale as u128;
            usize::try_from(ticks / grid.step as u128).unwrap_or(usize::MAX).min(8 * WIDEST_WINDOW)
        };
        let known = |it: &Self| it.known.at_least().map(steps);
        let mut reached = known(self).map(|steps| if is_exact { steps } else { steps * 3 / 4 });
        let (end, stride) =
            (self.meter.work() + tune("ROUND", 4) * self.effort, tune("STRIDE", 4) as usize);
        let (mut layers, mut too_hard) = (before, 0);
        while self.meter.work() < end
            && too_hard < tune("HARD", 2) as usize
            && !self.known.decide(replay.aim)
        {
            let after = self
                .known
                .at_most
                .map_or(tune("H", 4) as usize * width + tune("H0", 12) as usize, |most| {
                    steps(most).min(16 * width)
                });
            if layers > before + width / 2 + after.max(reached.unwrap_or(0).min(4 * width) + 1) {
                break;
            }
            layers += ((layers - before) / stride).max(2);
            self.extend_to(layers)?;
            if tune("SEEDP", 1) == 2 || tune("SEEDP", 1) == 1 && !self.twin.solver.is_warm {
                self.follow_walk()?;
            }
            if self.may_hide() {
                too_hard += usize::from(self.rejoin(layers)?.is_none());
            }
            let wants_longer = replay.aim != Aim::Verdict
                && self.known.lasting.is_none()
                && (self.known.at_most.is_some() || width == FIRST_WINDOW || tune("LONG", 0) > 0);
            while !self.known.decide(replay.aim) && (wants_longer || reached.is_none()) {
                let asked = reached.map_or(0, |reached| reached + 1);
                let is_possible = self.known.at_most.is_none_or(|most| asked <= steps(most));
                let Some(fault) = layers.checked_sub(asked.max(1)).filter(|_| is_possible) else {
                    break;
                };
                let goes_on = if asked > 0 { self.twin.goes_on[layers - 1] } else { TRUE };
                let assumptions = [self.twin.is_faulty[fault], goes_on];
                let Ok([_, pair]) = self.find("outlast", &assumptions, |_| (layers, layers))?
                else {
                    break;
                };
                self.note(|bounds| {
                    replay.note(&pair, bounds).and_then(|()| replay.stretch(&pair, bounds))
                })?;
                let first = self.twin.is_faulty.iter().position(|&it| self.twin.solver.holds(it));
                reached = Some(if asked > 0 { layers - first.unwrap_or(fault) } else { 0 });
                reached = reached.max(known(self).filter(|_| is_exact));
            }
        }
        if self.may_hide() && layers > before + width {
            self.repeat(before + (layers - before) / 3, layers)?;
        }
        Ok(())
    }

    /// Makes the random run the solver's first guess, so that it looks for a pair near to that.
    fn follow_walk(&mut self) -> Result<(), Stop> {
        let (mut guess, step) = (Vec::new(), self.twin.plant.grid.step);
        let dates = (0..self.twin.len()).map(|layer| (layer, self.start.now + layer as i64 * step));
        for (layer, date) in dates.take_while(|&(_, date)| date < self.walk.end) {
            let mut times = vec![0; self.twin.plant.replay.is_fault_set.len()];
            self.walk.at(date).for_each(|set| times[set.index()] += 1);
            for (count, &times) in self
                .twin
                .copies
                .iter()
                .flat_map(|copy| copy.layers[layer].firings.iter().zip(&times))
            {
                guess.extend([count.at_least(times), !count.surely_at_least(times + 1)]);
            }
        }
        guess.retain(|&lit| lit != TRUE && lit != FALSE);
        let r = self.twin.solver.solve(&guess, self.effort)?;
        if std::env::var("T").is_ok_and(|t| t == "3") {
            eprintln!("   guess {r:?}");
        }
        Ok(())
    }

    fn may_hide(&self) -> bool {
        self.known.at_most.is_none() && !self.known.is_irrefutable && self.known.refuting.is_none()
    }

    /// Whether the copies can be in the same state before this layer, after a fault.
    fn rejoin(&mut self, layer: usize) -> Result<Option<bool>, Stop> {
        self.extend_to(layer)?;
        let (replay, UnrolledTwin { solver, copies, .. }) =
            (self.twin.plant.replay, &mut self.twin);
        let [faulty, healthy] =
            copies.each_ref().map(|copy| copy.state(solver, layer, &replay.is_tested));
        let goal = solver.fresh();
        equate_states(solver, goal, &faulty, &healthy);
        let assumptions = [goal, self.twin.is_faulty[layer - 1], self.twin.goes_on[layer - 1]];
        let found = self.find("rejoin", &assumptions, |_| (layer, layer))?;
        if let Ok([_, pair]) = &found {
            self.note(|bounds| replay.note(pair, bounds))?;
        }
        Ok(found.map(|_| true).map_or_else(|is_sure| is_sure.then_some(false), Some))
    }

    /// Looks for a pair that is back, before the layer `last`, in the state that it had before `first`.
    fn repeat(&mut self, first: usize, last: usize) -> Result<(), Stop> {
        self.extend_to(last)?;
        let (replay, UnrolledTwin { solver, copies, goes_on, .. }) =
            (self.twin.plant.replay, &mut self.twin);
        let states = |solver: &mut _, layer| {
            copies.each_ref().map(|copy| copy.state(solver, layer, &replay.is_tested))
        };
        let (at_first, mut is_busy) = (states(solver, first), copies[0].is_dead(solver, first));
        let mut ends = Vec::new();
        for layer in first..last {
            let fired = copies[0].layers[layer].firings.iter().map(|count| count.at_least(1));
            is_busy = solver.any(fired.chain([is_busy]));
            let is_end = solver.fresh();
            solver.add([!is_end, is_busy]);
            solver.add([!is_end, goes_on[layer]]);
            for (one, other) in at_first.iter().zip(states(solver, layer + 1)) {
                equate_states(solver, is_end, one, &other);
            }
            solver.settle()?;
            ends.push(is_end);
        }
        let assumptions = [solver.any(ends.iter().copied()), self.twin.is_faulty[first - 1]];
        let end = |twin: &UnrolledTwin<'_>| {
            ends.iter().position(|&it| twin.solver.holds(it)).unwrap_or(0)
        };
        if let Ok([earlier, pair]) =
            self.find("repeat", &assumptions, |twin| (first, first + end(twin) + 1))?
        {
            self.note(|bounds| Ok(replay.note_loop(&earlier, &pair, bounds)))?;
        }
        Ok(())
    }

    /// The pair of a model, before each of two layers. Otherwise whether it is sure that there is none.
    fn find(
        &mut self,
        what: &str,
        assumptions: &[Lit],
        layers: impl Fn(&UnrolledTwin<'_>) -> (usize, usize),
    ) -> Result<Result<[Pair<'s>; 2], bool>, Stop> {
        let (end, w0) = (self.meter.work() + self.effort, self.meter.work());
        for _ in (0..MODELS_WITHOUT_ORDER).filter(|_| !assumptions.contains(&FALSE)) {
            let has_model =
                self.twin.solver.solve(assumptions, end.saturating_sub(self.meter.work()))?;
            if std::env::var("T").is_ok_and(|t| t == "2") {
                eprintln!(
                    "   {what} layers={} {has_model:?} {}",
                    self.twin.len(),
                    (self.meter.work() - w0) / 1000000
                );
            }
            self.twin.solver.is_warm = has_model == Some(true);
            if has_model != Some(true) {
                return Ok(Err(has_model.is_some()));
            }
            let ((first, last), mut pair) = (layers(&self.twin), self.start.clone());
            let mut played = self.twin.play(&mut pair, 0..first)?;
            let earlier = pair.clone();
            if played.is_ok() {
                played = self.twin.play(&mut pair, first..last)?;
            }
            let Err(blocked) = played else { return Ok(Ok([earlier, pair])) };
            (0..self.twin.len()).for_each(|layer| self.twin.block(&blocked, layer));
            self.blocked.push(blocked);
        }
        Ok(Err(assumptions.contains(&FALSE)))
    }

    fn extend_to(&mut self, layers: usize) -> Result<(), Stop> {
        for layer in self.twin.len()..layers {
            self.twin.commit();
            self.twin.extend(Faults::May)?;
            self.blocked.iter().for_each(|blocked| self.twin.block(blocked, layer));
        }
        Ok(())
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
