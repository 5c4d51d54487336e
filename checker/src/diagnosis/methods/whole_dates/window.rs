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
//! of those fit. So the window is doubled for as long as the bound is above the longest real pair.

use super::Laws;
use super::unrolled_twin::{Faults, Rounded, UnrolledTwin};
use crate::Stop;
use crate::diagnosis::bounds::Bounds;
use crate::diagnosis::methods::{Diagnosis, Turn};
use crate::diagnosis::replay::Replay;
use crate::effort::{FIRST_QUERY, FIRST_WINDOW, WIDEST_WINDOW};
use crate::portfolio::GaveUp;
use crate::sat::TRUE;
use crate::unrolling::{Fit, Grid};

struct Window<'w, 'a> {
    turn: &'w Turn<'w, 'a>,
    twin: UnrolledTwin<'w>,
    /// The layers before the fault.
    width: usize,
    /// The most steps for which a model is known to go on after the fault.
    reached: usize,
    /// The steps beyond which it is not asked.
    horizon: usize,
}

/// How a window has served.
#[derive(PartialEq, Eq, Debug)]
enum Served {
    /// It has given the best bound that it can.
    Fully,
    /// It may give a better one with more effort.
    InPart,
}

pub(in crate::diagnosis::methods) fn run<'a>(
    question: &Diagnosis<'a>,
    turn: &Turn<'_, 'a>,
) -> Result<(), GaveUp> {
    let meter = &turn.meter.with_effort(turn.effort());
    let replay = &Replay::new(question.twin, question.aim, meter);
    if !replay.rules.clocks.iter().any(|clock| clock.has_deadline()) {
        return Err(GaveUp::Because("the net has no deadline"));
    }
    let laws = &Laws::of(replay, &[], meter)?;
    let rounded = |grid| Rounded::new(replay, laws, grid, Fit::EveryRun, meter);
    let plants: Vec<Rounded<'_>> =
        Grid::outer(&replay.rules).into_iter().map(rounded).collect::<Result<_, _>>()?;
    let (mut width, mut effort) = (FIRST_WINDOW, FIRST_QUERY);
    while width <= WIDEST_WINDOW {
        // A finer grid gets as many layers, and so less time.
        for plant in plants.iter().take((width / FIRST_WINDOW).ilog2().div_ceil(2) as usize + 1) {
            let known = turn.known();
            if known.lasting.is_some() {
                return Err(GaveUp::Because("a pair lasts for ever"));
            }
            let mut twin = UnrolledTwin::from_any(plant, meter);
            (0..width).try_for_each(|_| twin.extend(Faults::NotYet))?;
            twin.extend(Faults::Must)?;
            let mut window = Window { turn, twin, width, reached: 0, horizon: 3 * width };
            let served = window.tighten(effort)?;
            turn.note_size(window.twin.solver.clauses(), "clauses");
            if std::env::var("T").is_ok() {
                eprintln!(
                    "window step={} W={width} reached={} {served:?} U={:?} L={:?} clauses={} work={}",
                    plant.grid.step,
                    window.reached,
                    turn.known().at_most,
                    turn.known().at_least(),
                    window.twin.solver.clauses(),
                    meter.work() / 1000000
                );
            }
        }
        (width, effort) = (2 * width, 3 * effort);
    }
    Err(GaveUp::Because("no window is wide enough"))
}

impl Window<'_, '_> {
    /// Looks for the fewest steps for which no model goes on: upwards in strides that double until it
    /// finds some, and then by halving.
    fn tighten(&mut self, effort: u64) -> Result<Served, Stop> {
        let step = (self.twin.plant.grid.step * self.twin.plant.replay.rules.scale) as u64;
        let steps = |time: u64| usize::try_from(time.div_ceil(step)).unwrap_or(usize::MAX);
        let (mut stride, mut too_hard, mut served) = (1, 0, Served::Fully);
        loop {
            let known = self.turn.known();
            let lowest = self.reached.max(too_hard).max(steps(known.at_least().unwrap_or(0)));
            self.horizon = self
                .horizon
                .max(steps(known.at_least().unwrap_or(0)).min(4 * WIDEST_WINDOW) + self.width);
            let highest =
                known.at_most.map_or(self.horizon, |most| steps(most).min(4 * self.horizon));
            if lowest >= highest {
                return Ok(served);
            }
            let asked = (lowest + stride)
                .min(known.at_most.map_or(highest, |_| (lowest + highest).div_ceil(2)));
            stride *= 2;
            match self.goes_on(asked, effort)? {
                Some(true) => self.reached = asked,
                None => (too_hard, served) = (asked, Served::InPart),
                Some(false) => {
                    let never_fires =
                        asked == 1 && self.twin.solver.solve(&[TRUE], effort)? == Some(false);
                    let at_most = (!never_fires).then_some((asked as u64 - 1) * step);
                    self.turn.post(Bounds { at_most, never_fires, ..Bounds::default() });
                    self.turn.meter.charge(1)?;
                    if never_fires {
                        return Ok(Served::Fully);
                    }
                }
            }
        }
    }

    fn goes_on(&mut self, steps: usize, effort: u64) -> Result<Option<bool>, Stop> {
        while self.twin.len() < self.width + steps {
            self.twin.extend(Faults::May)?;
        }
        let w0 = self.turn.meter.work();
        let r = self.twin.solver.solve(&[self.twin.goes_on[self.width + steps - 1]], effort);
        if std::env::var("T").is_ok_and(|t| t == "2") {
            eprintln!("   D={steps} {r:?} {}", (self.turn.meter.work() - w0) / 1000000);
        }
        r
    }
}
