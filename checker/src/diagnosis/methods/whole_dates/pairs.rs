//! Real pairs, from models of the twin: long ones for lower bounds, and endless ones that hide the fault.
//!
//! In each round, both copies follow a random run until shortly before a fault can fire. From there they
//! are unrolled on a grid that has only real runs, and the solver is [asked](super::queries) what each few
//! more layers make possible. A round that was too hard is followed by one with more effort, and any other
//! by one with a wider window. Rounds also vary the grid, and how much of the plant stays idle.
//!
//! Each model is [replayed](crate::diagnosis::replay), so nothing here has to be right for an answer to be.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::queries::Queries;
use super::simulation::Walk;
use super::unrolled_twin::Rounded;
use super::{Laws, idlers};
use crate::Stop;
use crate::diagnosis::bounds::Aim;
use crate::diagnosis::methods::{Diagnosis, Turn};
use crate::diagnosis::replay::Replay;
use crate::effort::{
    FIRST_QUERY, FIRST_WINDOW, LARGEST_WITHOUT_IDLERS, LONGEST_UNROLLING, WIDEST_WINDOW,
};
use crate::portfolio::GaveUp;
use crate::unrolling::{Fit, Grid};

struct Round {
    number: usize,
    /// The layers before the random run has a fault enabled.
    width: usize,
    /// The work of one call of the solver.
    effort: u64,
    /// Whether to look for longer pairs while no upper bound is known.
    wants_longer: bool,
}

pub(in crate::diagnosis::methods) fn run<'a>(
    question: &Diagnosis<'a>,
    turn: &Turn<'_, 'a>,
) -> Result<(), GaveUp> {
    let meter = &turn.meter.with_effort(turn.effort());
    let replay = &Replay::new(question.twin, question.aim, meter);
    let (grids, idlers, mut all_laws) =
        (Grid::inner(&replay.rules), idlers::by_distance(replay), BTreeMap::new());
    let is_large = replay.rules.members.len() > LARGEST_WITHOUT_IDLERS;
    let mut round =
        Round { number: 0, width: FIRST_WINDOW, effort: FIRST_QUERY, wants_longer: true };
    while round.width <= WIDEST_WINDOW {
        let number = round.number;
        let busy = if number.is_multiple_of(2) || is_large {
            2 << (number / 2).min(30)
        } else {
            usize::MAX
        };
        let laws = match all_laws.entry(busy.min(idlers.len())) {
            Entry::Occupied(laws) => laws.into_mut(),
            Entry::Vacant(laws) => {
                laws.insert(Laws::of(replay, idlers.get(busy..).unwrap_or(&[]), meter)?)
            }
        };
        let grid = grids[(if number % 4 == 3 { 1 + number / 8 } else { 0 }).min(grids.len() - 1)];
        let fit = if number % 3 < 2 { Fit::OrderlyRuns } else { Fit::SomeRuns };
        let plant = &Rounded::new(replay, laws, grid, fit, meter)?;

        let mut walk = Walk::new(plant, number as u64, meter);
        walk.wander(3 * round.width + 40)?;
        let chance = walk.chances.get(if number == 0 {
            0
        } else {
            walk.chances.len() * (3 + number % 5) / 8
        });
        let chance = chance.copied().unwrap_or(if number.is_multiple_of(2) { 0 } else { walk.end });
        walk.go_on(chance + (8 * round.width as i64 + 40) * grid.step)?;
        let start = (chance - round.width as i64 * grid.step).max(0);
        let mut queries = Queries::new(turn, meter, walk, start, round.effort);
        round.sweep(&mut queries, ((chance - start) / grid.step) as usize)?;
        if queries.known.decide(question.aim) {
            return Ok(());
        }
        round = round.next(&queries);
    }
    Err(GaveUp::Because("no window is wide enough"))
}

impl Round {
    /// Adds layers, and asks what they make possible. A fault can fire after `before` of them.
    fn sweep(&self, queries: &mut Queries<'_, '_>, before: usize) -> Result<(), Stop> {
        let (replay, grid, width) = (queries.plant().replay, queries.plant().grid, self.width);
        let steps = |time: u64| {
            let ticks = u128::from(time) * grid.unit as u128 / replay.rules.scale as u128;
            (ticks / grid.step as u128).min(LONGEST_UNROLLING as u128) as usize
        };
        // On a coarser grid a pair is shorter than it can be made, so one that is no news there may be.
        let is_exact = grid == Grid { unit: 1, step: 1 };
        let mut reached =
            queries.known.at_least().map(|time| steps(time) * if is_exact { 4 } else { 3 } / 4);
        let end = queries.work() + 4 * self.effort;
        let mut layers = before;
        while queries.work() < end && queries.too_hard < 3 && !queries.known.decide(replay.aim) {
            let most = queries.known.at_most.map(steps);
            let after = most.map_or(4 * width + 12, |most| most.min(16 * width));
            if layers > before + width / 2 + after.max(reached.unwrap_or(0).min(4 * width) + 1) {
                break;
            }
            layers += ((layers - before) / if most.is_some() { 8 } else { 4 }).max(2);
            queries.extend_to(layers)?;
            if queries.may_hide() {
                queries.rejoin()?;
            }
            let wants_longer = (self.wants_longer || most.is_some()) && replay.aim != Aim::Verdict;
            while (reached.is_none() || wants_longer)
                && queries.known.lasting.is_none()
                && !queries.known.decide(replay.aim)
            {
                let asked = reached.map_or(0, |reached| reached + 1);
                if most.is_some_and(|most| asked > most) {
                    break;
                }
                let Some(lasted) = queries.outlast(asked)? else { break };
                reached =
                    Some(lasted).max(queries.known.at_least().filter(|_| is_exact).map(steps));
            }
        }
        if queries.may_hide() && layers > before + width {
            queries.repeat(before + (layers - before) / 3)?;
        }
        Ok(())
    }

    fn next(&self, queries: &Queries<'_, '_>) -> Self {
        let was_hard = queries.too_hard > 0;
        Self {
            number: self.number + 1,
            width: self.width
                + if was_hard && !self.number.is_multiple_of(3) { 0 } else { self.width / 2 },
            effort: self.effort + self.effort * if was_hard { 40 } else { 15 } / 100,
            // Where rejoining is ruled out at a glance, the fault leaves a mark, and the effort is free.
            wants_longer: self.number >= 2 && queries.hardest_rejoin < self.effort / 8,
        }
    }
}
