//! Concretises an abstract run to a run of the real net.
//!
//! The abstract run only guides. What comes back has been played, step by step, by the net's own rules.

use super::abstract_run::{AbstractRun, AbstractStep, Choices};
use super::recurrence::Recurrence;
use super::simulation::{Guide, Simulation};
use crate::budget::Meter;
use crate::classes::concrete::Ticks;
use crate::net::product::Sides;
use crate::{Date, PlaceId, Stop, TransitionId};

/// With these limits, and that on the rounds of a simulation, no date overflows.
const FINEST_GRID: i128 = 1 << 12;
const LONGEST_DELAY: i128 = 1 << 45;

/// When the rest of the net fires what has a deadline.
#[derive(Clone, Copy)]
pub(crate) enum Pace {
    /// As late as it can.
    Lazy,
    /// As late as it can, and with no copy following the other unless it is observed. One copy can then
    /// get far ahead.
    Apart,
    /// As early as it can.
    Eager,
    /// At round fractions of this many laps of the abstract run. Parts with periods of their own then fall
    /// into step, and the whole soon repeats.
    InStep(i64),
}

/// A run of the net, or two that look alike.
pub(crate) struct ConcreteRun {
    /// A set without an observation that is on both sides is fired by one copy and then by the other.
    pub(crate) steps: Vec<(Date, Sides)>,
    /// A date until which it can wait after them.
    pub(crate) end: Date,
    /// Whether it has done all that the abstract run asks.
    pub(crate) is_complete: bool,
    /// If it can go on for ever while time diverges, the steps that repeat.
    pub(crate) cycle: Option<Cycle>,
    /// The places that put it out of step with the abstract run, the likeliest cause first.
    pub(crate) candidates: Vec<PlaceId>,
}

pub(crate) struct Cycle {
    /// Positions in [`ConcreteRun::steps`]. If there are none, the run waits for ever there.
    pub(crate) steps: std::ops::Range<usize>,
    /// The first transition that the first copy has enabled at its end.
    pub(crate) first_enabled: Option<TransitionId>,
}

struct Concretiser<'a> {
    simulation: Simulation<'a>,
    /// The ticks in one unit of the net's own time, and in one unit of scaled time.
    grid: Ticks,
    unit: Ticks,
    cycle: Option<Cycle>,
}

/// `None` if the dates of the abstract run are too fine or too large.
pub(crate) fn concretise(
    guide: &Guide<'_>,
    abstract_run: &AbstractRun,
    pace: Pace,
    meter: &Meter,
) -> Result<Option<ConcreteRun>, Stop> {
    let rules = guide.rules;
    let has_open_bounds =
        rules.clocks.iter().any(|clock| clock.down.is_strict() || clock.up.is_strict());
    // The denominators of a schedule are powers of two. Each open bound costs a run one tick, which
    // should add up to little in a run that is measured, but fine ticks keep a run from repeating.
    let grid = abstract_run.abstract_steps().map(|step| *step.delay.denom()).max().unwrap_or(1);
    let grid = match (has_open_bounds, abstract_run.is_endless()) {
        (false, _) => grid,
        (true, true) => 4 * grid,
        (true, false) => FINEST_GRID.max(grid),
    };
    if grid > FINEST_GRID
        || abstract_run.abstract_steps().map(|step| step.delay * grid).sum::<Date>()
            > LONGEST_DELAY.into()
    {
        return Ok(None);
    }
    let (grid, unit) = (grid as Ticks, grid as Ticks * rules.scale);
    let lap: Ticks = abstract_run.cycle.iter().flatten().map(|step| ticks(step, grid)).sum();
    let periods = match pace {
        Pace::Lazy | Pace::Apart => Vec::new(),
        Pace::Eager => vec![1],
        Pace::InStep(laps) => {
            let bar = laps * if lap > 0 { lap } else { 4 * unit };
            (1..=240)
                .filter(|parts| bar % parts == 0)
                .map(|parts| bar / parts)
                .chain([unit, 1])
                .collect()
        }
    };
    let mut concretiser = Concretiser {
        simulation: Simulation::new(guide, unit, periods, meter),
        grid,
        unit,
        cycle: None,
    };
    concretiser.simulation.keeps_step = !matches!(pace, Pace::Apart);
    let played =
        concretiser.play(&abstract_run.prefix).and_then(|is_played| match &abstract_run.cycle {
            Some(cycle) if is_played => concretiser.repeat(cycle, guide, meter),
            _ => Ok(is_played),
        });
    let is_complete = match played {
        Err(Stop::TokenOverflow(_)) => return Ok(None),
        played => played?,
    };
    let Concretiser { simulation: Simulation { steps, now, mut candidates, .. }, cycle, .. } =
        concretiser;
    let date = |ticks: Ticks| Date::new(ticks.into(), grid.into());
    candidates.reverse();
    let steps = steps.into_iter().map(|(ticks, sides)| (date(ticks), sides)).collect();
    Ok(Some(ConcreteRun { steps, end: date(now), is_complete, cycle, candidates }))
}

fn ticks(step: &AbstractStep, grid: Ticks) -> Ticks {
    (step.delay * i128::from(grid)).to_integer() as Ticks
}

impl Concretiser<'_> {
    fn play(&mut self, abstract_steps: &[AbstractStep]) -> Result<bool, Stop> {
        for step in abstract_steps {
            if !self.simulation.play(ticks(step, self.grid), &step.choices)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Plays laps until the whole net comes back to where it was. If the first copy fires nothing on the
    /// way round, it goes on to look for a cycle on which it does, or for an end to all that it can do.
    fn repeat(
        &mut self,
        cycle: &[AbstractStep],
        guide: &Guide<'_>,
        meter: &Meter,
    ) -> Result<bool, Stop> {
        let mut recurrence = Recurrence::new(guide.rules, meter);
        loop {
            let steps = &self.simulation.steps;
            let deadline = self.simulation.deadlines().map(|(date, _)| date).min();
            let rests = cycle.is_empty() && deadline.is_none();
            let start = recurrence.note(&self.simulation)?;
            let is_busy = start
                .is_some_and(|start| steps[start..].iter().any(|(_, sides)| sides[0].is_some()));
            let is_final = is_busy || self.simulation.free_sets(0).next().is_none();
            match start.or(rests.then_some(steps.len())) {
                Some(start) if is_final || self.cycle.is_none() => {
                    let first_enabled = self.simulation.states[0].cursor.enabled().first().copied();
                    self.cycle = Some(Cycle { steps: start..steps.len(), first_enabled });
                    if is_final {
                        return Ok(true);
                    }
                }
                // A free firing has changed nothing.
                _ if start.is_some() => return Ok(true),
                _ => {}
            }
            let wait = deadline.map_or(self.unit, |date| date - self.simulation.now + 1);
            let is_played = match cycle {
                [] => self.simulation.play(wait, &Choices::default())?,
                _ => self.play(cycle)?,
            };
            if !is_played || self.cycle.is_some() && !self.fire_free_set(rests)? {
                return Ok(self.cycle.is_some());
            }
        }
    }

    /// Fires a free set of the first copy, waiting for one if nothing else goes on. Returns false if
    /// that is hopeless.
    fn fire_free_set(&mut self, may_wait: bool) -> Result<bool, Stop> {
        let simulation = &mut self.simulation;
        let ready =
            simulation.free_sets(0).filter_map(|set| simulation.states[0].earliest(set)).min();
        if let Some(date) = ready.filter(|&date| may_wait && date > simulation.now)
            && !simulation.play(date - simulation.now, &Choices::default())?
        {
            return Ok(false);
        }
        let sides = simulation.free_sets(0).find_map(|set| simulation.free_move(0, set));
        match sides {
            Some(sides) => simulation.fire(sides).map(|()| true),
            None => Ok(ready.is_none_or(|date| date > simulation.now)),
        }
    }
}
