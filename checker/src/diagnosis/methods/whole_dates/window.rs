//! Upper bounds on the delay, from a window of time around the first fault.
//!
//! Take any pair, put its first fault at date 0, and round its dates up to a grid. Cut out the part from
//! `W` steps before the fault. That part starts in two states that obey the invariants of the plant and of
//! the twin, or else the pair began later, in the initial state. Either way it is a model of the unrolling
//! that starts in any such states. So if no model goes on for `D` steps after the fault, no pair lasts for
//! longer than `D - 1` steps. This is the inductive step of k-induction (Sheeran, Singh and Stålmarck, FMCAD
//! 2000), with the base case folded in.
//!
//! A model may start in states that no pair reaches, but what is observed in the window makes ever fewer
//! of those fit. So the window is doubled for as long as the bound is above the longest real pair. A plant
//! that [regenerates](super::regeneration) needs no such guess: its windows start at its ticks.

use std::ops::Range;

use super::Laws;
use super::regeneration::Regeneration;
use super::unrolled_twin::{Faults, Rounded, UnrolledTwin};
use crate::Stop;
use crate::diagnosis::bounds::Bounds;
use crate::diagnosis::methods::{Diagnosis, Turn};
use crate::diagnosis::replay::Replay;
use crate::effort::{FIRST_PROOF, FIRST_WINDOW, LONGEST_UNROLLING, WIDEST_WINDOW};
use crate::portfolio::GaveUp;
use crate::sat::Lit;
use crate::unrolling::{Fit, Grid};

/// Unrollings of which one has a model for each pair.
struct Window<'w, 'a> {
    turn: &'w Turn<'w, 'a>,
    plant: &'w Rounded<'w>,
    /// Each with the fewest steps for which it is known to have no model.
    twins: Vec<(UnrolledTwin<'w>, usize)>,
    /// The layers in which the first fault can be.
    faults: Range<usize>,
    /// The most steps for which a model is known to go on after the fault.
    reached: usize,
}

pub(in crate::diagnosis::methods) fn run<'a>(
    question: &Diagnosis<'a>,
    turn: &Turn<'_, 'a>,
) -> Result<(), GaveUp> {
    let meter = &turn.meter.with_effort(turn.effort());
    if question.twin.plant().system.transitions.iter().all(|t| t.interval.upper.is_none()) {
        return Err(GaveUp::Because("the net has no deadline"));
    }
    let replay = &Replay::new(question.twin, question.aim, meter);
    let laws = &Laws::of(replay, &[], meter)?;
    let rounded = |grid| Rounded::new(replay, laws, grid, Fit::EveryRun, meter);
    let plants: Vec<Rounded<'_>> =
        Grid::outer(&replay.rules).into_iter().map(rounded).collect::<Result<_, _>>()?;
    let finest = plants.last().expect("every net has the grid of whole units");
    if let Some(it) = Regeneration::of(finest, meter)?
        && it.ends_every_pair(finest, meter)?
    {
        turn.post(Bounds {
            at_most: Some(finest.time(it.settled as usize - 1)),
            ..Bounds::default()
        });
    }
    let regeneration = Regeneration::of(&plants[0], meter)?;
    let mut from_ticks = regeneration.map(|it| {
        Window::new(turn, &plants[0], it.twins(&plants[0], meter), 0..it.settled as usize)
    });

    let (mut width, mut effort) = (FIRST_WINDOW, FIRST_PROOF);
    while width <= WIDEST_WINDOW {
        for plant in Grid::for_window(&plants, width) {
            if turn.known().lasting.is_some() {
                return Err(GaveUp::Because("a pair lasts for ever"));
            }
            if let Some(window) = from_ticks
                .as_mut()
                .filter(|it| it.faults.end <= 4 * width && it.plant.grid == plant.grid)
            {
                window.tighten(width, 4 * effort)?;
                continue;
            }
            let mut twin = UnrolledTwin::from_any(plant, meter);
            (0..width).try_for_each(|_| twin.extend(Faults::NotYet))?;
            twin.extend(Faults::Must)?;
            Window::new(turn, plant, vec![twin], width..width + 1).tighten(width, effort)?;
        }
        (width, effort) = (2 * width, 3 * effort);
    }
    Err(GaveUp::Because("no window is wide enough"))
}

impl<'w, 'a> Window<'w, 'a> {
    fn new(
        turn: &'w Turn<'w, 'a>,
        plant: &'w Rounded<'w>,
        twins: Vec<UnrolledTwin<'w>>,
        faults: Range<usize>,
    ) -> Self {
        let twins = twins.into_iter().map(|twin| (twin, usize::MAX)).collect();
        Self { turn, plant, twins, faults, reached: 0 }
    }

    /// Looks for the fewest steps for which no model goes on: upwards in strides that double until it
    /// finds some, and then by halving. How far it looks depends on the `width`.
    fn tighten(&mut self, width: usize, effort: u64) -> Result<(), Stop> {
        let steps =
            |time: u64| time.div_ceil(self.plant.time(1)).min(LONGEST_UNROLLING as u64) as usize;
        let (mut stride, mut too_hard) = (1, 0);
        loop {
            let known = self.turn.known();
            let real = steps(known.at_least().unwrap_or(0));
            let (lowest, horizon) =
                (real.max(self.reached).max(too_hard), (6 * width).max(real + 2 * width));
            let highest = known.at_most.map_or(horizon, steps).min(horizon).min(LONGEST_UNROLLING);
            if lowest >= highest || known.never_fires {
                return Ok(());
            }
            let asked = (lowest + stride)
                .min(known.at_most.map_or(highest, |_| (lowest + highest).div_ceil(2)));
            stride = (2 * stride).max(width / 2);
            match self.goes_on(asked, effort)? {
                Some(true) => self.reached = asked,
                None => too_hard = asked,
                Some(false) => {
                    let never_fires = asked == 1 && self.goes_on(0, effort)? == Some(false);
                    let at_most = (!never_fires).then(|| self.plant.time(asked - 1));
                    self.turn.post(Bounds { at_most, never_fires, ..Bounds::default() });
                }
            }
        }
    }

    /// Whether a model goes on for so many steps after its first fault.
    fn goes_on(&mut self, steps: usize, effort: u64) -> Result<Option<bool>, Stop> {
        for (twin, too_long) in self.twins.iter_mut().filter(|(_, too_long)| steps < *too_long) {
            while twin.len() + 1 < self.faults.end + steps.max(1) {
                twin.extend(Faults::May)?;
            }
            let UnrolledTwin { solver, is_faulty, goes_on, .. } = twin;
            let way = |layer: usize| {
                solver.all(
                    [is_faulty[layer]]
                        .into_iter()
                        .chain(goes_on[layer..layer + steps].last().copied()),
                )
            };
            let ways: Vec<Lit> = self.faults.clone().map(way).collect();
            let goal = solver.any(ways);
            self.turn.note_size(solver.clauses(), "clauses");
            match solver.solve(&[goal], effort)? {
                Some(false) => *too_long = steps,
                other => return Ok(other),
            }
        }
        Ok(Some(false))
    }
}
