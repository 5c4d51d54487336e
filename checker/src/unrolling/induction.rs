//! Proves of one net that an event never happens, or that another follows it in time, by k-induction
//! (Sheeran, Singh and Stålmarck, FMCAD 2000).
//!
//! Put the event at date 0, and round all dates up to a grid. The part of the run from some steps before
//! starts in a state that obeys the invariants, or else in the initial state after a wait. So it is a model of
//! an unrolling that starts in any such state. If that has no model, there is no such run.

use super::{Fit, Gates, Grid, Structure, Unrolling};
use crate::budget::Meter;
use crate::classes::rules::Rules;
use crate::effort::{FIRST_PROOF, FIRST_WINDOW, LONGEST_UNROLLING, WIDEST_WINDOW};
use crate::portfolio::GaveUp;
use crate::sat::{Lit, Solver, TRUE};

/// What is to be ruled out. Each list tells for each set whether it counts.
pub(crate) struct BadRun<'a> {
    pub(crate) fires: &'a [bool],
    /// If given, the run then goes on for longer than this time without firing any of these.
    pub(crate) misses: Option<(u64, &'a [bool])>,
}

/// Succeeds if the net has no such run.
pub(crate) fn rule_out(rules: &Rules, bad: &BadRun<'_>, meter: &Meter) -> Result<(), GaveUp> {
    Structure::check_size(rules)?;
    let (structure, grids) = (Structure::of(rules, |_| true, meter)?, Grid::outer(rules));
    let (mut width, mut effort) = (FIRST_WINDOW, FIRST_PROOF);
    while width <= WIDEST_WINDOW {
        for grid in Grid::for_window(&grids, width) {
            let steps = bad
                .misses
                .map_or(0, |(time, _)| (time / (grid.step * rules.scale) as u64).saturating_add(1));
            // No run that misses a shorter time is enough, and cheaper to rule out.
            let steps = steps.min(LONGEST_UNROLLING.min(6 * width) as u64) as usize;
            let spans = grid.outwards(rules);
            let caps = structure.caps(rules, &spans, Fit::EveryRun, meter)?;
            let mut solver = Solver::new(meter);
            let mut has_started = solver.fresh();
            let mut run = Unrolling::from_any(&mut solver, rules, &spans, &caps, has_started);
            for layer in 0..width + steps.max(1) {
                let started = if layer < width { solver.fresh() } else { TRUE };
                solver.add([!std::mem::replace(&mut has_started, started), started]);
                let gates = Gates { has_started, goes_on: Lit::of(layer < width + steps) };
                run.extend(&mut solver, &caps, gates, |_| None)?;
                let firings = |counts: &'_ [bool]| -> Vec<Lit> {
                    let sets = run.layers[layer].firings.iter().zip(counts);
                    sets.filter(|&(_, &counts)| counts)
                        .map(|(firings, _)| firings.at_least(1))
                        .collect()
                };
                if layer == width {
                    solver.add(firings(bad.fires));
                } else if let Some((_, awaited)) = bad.misses.filter(|_| layer > width) {
                    firings(awaited).into_iter().for_each(|fires| solver.add([!fires]));
                }
            }
            if solver.solve(&[], 2 * effort)? == Some(false) {
                return Ok(());
            }
        }
        (width, effort) = (2 * width, 3 * effort);
    }
    Err(GaveUp::Because("no window is wide enough"))
}
