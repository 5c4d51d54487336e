//! Lifts a script to a run of the real net.
//!
//! The script only guides. What comes back has been played, step by step, by the net's own rules.

use super::player::{Cast, Player};
use super::recurrence::Recurrence;
use super::script::{Choices, Cue, Script};
use crate::budget::Meter;
use crate::classes::concrete::Ticks;
use crate::net::product::Sides;
use crate::{Date, PlaceId, Stop, TransitionId};

/// With these limits, and that on the rounds of a player, no date overflows.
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
    /// At round fractions of this many laps of the script. Parts with periods of their own then fall
    /// into step, and the whole soon repeats.
    InStep(i64),
}

/// A run of the net, or two that look alike.
pub(crate) struct Lifted {
    /// A set without a colour that is on both sides is fired by one copy and then by the other.
    pub(crate) steps: Vec<(Date, Sides)>,
    /// A date until which it can wait after them.
    pub(crate) end: Date,
    /// Whether it has done all that the script asks.
    pub(crate) is_complete: bool,
    /// If it can go on for ever while time diverges, the steps that repeat.
    pub(crate) cycle: Option<Cycle>,
    /// The places that put it out of step with the script, the likeliest cause first.
    pub(crate) suspects: Vec<PlaceId>,
}

pub(crate) struct Cycle {
    /// Positions in [`Lifted::steps`]. If there are none, the run waits for ever there.
    pub(crate) steps: std::ops::Range<usize>,
    /// The first transition that the first copy has enabled at its end.
    pub(crate) first_enabled: Option<TransitionId>,
}

struct Lift<'a> {
    player: Player<'a>,
    /// The ticks in one unit of the net's own time, and in one unit of scaled time.
    grid: Ticks,
    unit: Ticks,
    cycle: Option<Cycle>,
}

/// `None` if the dates of the script are too fine or too large.
pub(crate) fn lift(
    cast: &Cast<'_>,
    script: &Script,
    pace: Pace,
    meter: &Meter,
) -> Result<Option<Lifted>, Stop> {
    let rules = cast.rules;
    let has_open_bounds =
        rules.clocks.iter().any(|clock| clock.down.is_strict() || clock.up.is_strict());
    // The denominators of a schedule are powers of two. Each open bound costs a run one tick, which
    // should add up to little in a run that is measured, but fine ticks keep a run from repeating.
    let grid = script.cues().map(|cue| *cue.delay.denom()).max().unwrap_or(1);
    let grid = match (has_open_bounds, script.is_endless()) {
        (false, _) => grid,
        (true, true) => 4 * grid,
        (true, false) => FINEST_GRID.max(grid),
    };
    if grid > FINEST_GRID
        || script.cues().map(|cue| cue.delay * grid).sum::<Date>() > LONGEST_DELAY.into()
    {
        return Ok(None);
    }
    let (grid, unit) = (grid as Ticks, grid as Ticks * rules.scale);
    let lap: Ticks = script.cycle.iter().flatten().map(|cue| ticks(cue, grid)).sum();
    let beats = match pace {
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
    let mut lift = Lift { player: Player::new(cast, unit, beats, meter), grid, unit, cycle: None };
    lift.player.keeps_step = !matches!(pace, Pace::Apart);
    let played = lift.play(&script.prefix).and_then(|is_played| match &script.cycle {
        Some(cycle) if is_played => lift.repeat(cycle, cast, meter),
        _ => Ok(is_played),
    });
    let is_complete = match played {
        Err(Stop::TokenOverflow(_)) => return Ok(None),
        played => played?,
    };
    let Lift { player: Player { steps, now, mut suspects, .. }, cycle, .. } = lift;
    let date = |ticks: Ticks| Date::new(ticks.into(), grid.into());
    suspects.reverse();
    let steps = steps.into_iter().map(|(ticks, sides)| (date(ticks), sides)).collect();
    Ok(Some(Lifted { steps, end: date(now), is_complete, cycle, suspects }))
}

fn ticks(cue: &Cue, grid: Ticks) -> Ticks {
    (cue.delay * i128::from(grid)).to_integer() as Ticks
}

impl Lift<'_> {
    fn play(&mut self, cues: &[Cue]) -> Result<bool, Stop> {
        for cue in cues {
            if !self.player.play(ticks(cue, self.grid), &cue.choices)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Plays laps until the whole net comes back to where it was. If the first copy fires nothing on the
    /// way round, it goes on to look for a cycle on which it does, or for an end to all that it can do.
    fn repeat(&mut self, cycle: &[Cue], cast: &Cast<'_>, meter: &Meter) -> Result<bool, Stop> {
        let mut recurrence = Recurrence::new(cast.rules, meter);
        loop {
            let steps = &self.player.steps;
            let deadline = self.player.deadlines().map(|(date, _)| date).min();
            let rests = cycle.is_empty() && deadline.is_none();
            let start = recurrence.note(&self.player)?;
            let is_busy = start
                .is_some_and(|start| steps[start..].iter().any(|(_, sides)| sides[0].is_some()));
            let is_final = is_busy || self.player.free_sets(0).next().is_none();
            match start.or(rests.then_some(steps.len())) {
                Some(start) if is_final || self.cycle.is_none() => {
                    let first_enabled = self.player.states[0].cursor.enabled().first().copied();
                    self.cycle = Some(Cycle { steps: start..steps.len(), first_enabled });
                    if is_final {
                        return Ok(true);
                    }
                }
                // Stirring has changed nothing.
                _ if start.is_some() => return Ok(true),
                _ => {}
            }
            let wait = deadline.map_or(self.unit, |date| date - self.player.now + 1);
            let is_played = match cycle {
                [] => self.player.play(wait, &Choices::default())?,
                _ => self.play(cycle)?,
            };
            if !is_played || self.cycle.is_some() && !self.stir(rests)? {
                return Ok(self.cycle.is_some());
            }
        }
    }

    /// Fires a free set of the first copy, waiting for one if nothing else goes on. Returns false if
    /// that is hopeless.
    fn stir(&mut self, may_wait: bool) -> Result<bool, Stop> {
        let player = &mut self.player;
        let ready = player.free_sets(0).filter_map(|set| player.states[0].earliest(set)).min();
        if let Some(date) = ready.filter(|&date| may_wait && date > player.now)
            && !player.play(date - player.now, &Choices::default())?
        {
            return Ok(false);
        }
        let sides = player.free_sets(0).find_map(|set| player.free_move(0, set));
        match sides {
            Some(sides) => player.fire(sides).map(|()| true),
            None => Ok(ready.is_none_or(|date| date > player.now)),
        }
    }
}
