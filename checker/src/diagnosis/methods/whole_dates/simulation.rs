//! Random runs without a fault, which give the search for pairs states to start from.

use fastrand::Rng;

use super::unrolled_twin::Rounded;
use crate::budget::Meter;
use crate::classes::concrete::{State, Ticks};
use crate::diagnosis::replay::Pair;
use crate::{SetId, Stop};

/// A run on a grid, which both copies follow.
pub(super) struct Walk<'r> {
    pub(super) plant: &'r Rounded<'r>,
    random: Rng,
    meter: &'r Meter,
    /// For each set, how late in its interval it fires, in sixteenths. The worst cases come from extremes.
    habits: Vec<Ticks>,
    state: State<'r>,
    steps: Vec<(Ticks, SetId)>,
    /// The dates at which a fault was enabled.
    pub(super) chances: Vec<Ticks>,
    /// Nothing has fired at this date yet.
    pub(super) end: Ticks,
    is_stuck: bool,
}

impl<'r> Walk<'r> {
    pub(super) fn new(plant: &'r Rounded<'r>, seed: u64, meter: &'r Meter) -> Self {
        let (replay, grid, mut random) = (plant.replay, plant.grid, Rng::with_seed(seed));
        let style = random.u8(..4);
        let habit = |_| match if random.u8(..10) == 0 { 0 } else { style } {
            0 => random.i64(0..=16),
            1 => 16 * random.i64(0..=1),
            style => 16 * i64::from(style - 2),
        };
        let (habits, state) = (
            replay.is_fault_set.iter().map(habit).collect(),
            State::initial(&replay.rules, grid.unit),
        );
        Self {
            plant,
            random,
            meter,
            habits,
            state,
            steps: Vec::new(),
            chances: Vec::new(),
            end: 0,
            is_stuck: false,
        }
    }

    /// Goes on for so many dates at which there is something to do, or a few times as many if no fault is
    /// enabled before.
    pub(super) fn wander(&mut self, dates: usize) -> Result<(), Stop> {
        for turn in 0..8 * dates {
            if self.is_stuck || turn >= dates && !self.chances.is_empty() {
                break;
            }
            self.fire_instant()?;
        }
        Ok(())
    }

    pub(super) fn go_on(&mut self, until: Ticks) -> Result<(), Stop> {
        while !self.is_stuck && self.end < until {
            self.fire_instant()?;
        }
        Ok(())
    }

    fn fire_instant(&mut self) -> Result<(), Stop> {
        let (&Rounded { replay, grid, laws, .. }, random, meter) =
            (self.plant, &mut self.random, self.meter);
        let is_free = |set: &SetId| laws.structures[1].is_live[set.index()];
        let (habits, state, now) = (&self.habits, &mut self.state, self.end);
        let is_fault = |set: &SetId| replay.is_fault_set[set.index()];
        for _ in 0..4 * habits.len() {
            meter.charge(800 + 100 * state.sets.len())?;
            if state.sets.iter().any(is_fault) && self.chances.last() != Some(&now) {
                self.chances.push(now);
            }
            let mut is_due = |&set: &SetId| match state.earliest(set).zip(state.latest(set)) {
                Some((first, last)) => {
                    last < now + grid.step
                        || 16 * (now - first) >= habits[set.index()] * (last - first)
                }
                None => random.i64(0..20) >= habits[set.index()].max(6),
            };
            let ready =
                state.sets.iter().copied().filter(|set| is_free(set) && state.can_fire(*set, now));
            let due: Vec<SetId> =
                ready.filter(|set| !state.overflows(*set) && is_due(set)).collect();
            let Some(set) = random.choice(due) else { break };
            state.fire(set, now)?;
            self.steps.push((now, set));
        }
        let soonest = state
            .sets
            .iter()
            .filter(|set| is_free(set))
            .filter_map(|&set| state.earliest(set))
            .min();
        let next = (soonest.unwrap_or(now).max(now + 1) + grid.step - 1) / grid.step * grid.step;
        self.is_stuck = soonest.is_none() || state.deadlines().any(|(date, _)| date < next);
        self.end = if self.is_stuck { now } else { next };
        Ok(())
    }

    /// What fires at the date.
    pub(super) fn at(&self, date: Ticks) -> impl Iterator<Item = SetId> {
        let from = self.steps.partition_point(|&(now, _)| now < date);
        self.steps[from..].iter().take_while(move |&&(now, _)| now == date).map(|&(_, set)| set)
    }

    /// The pair in which both copies follow the run, before anything fires at the date.
    pub(super) fn until(&self, date: Ticks) -> Pair<'r> {
        let mut pair = self.plant.replay.start(self.plant.grid.unit);
        for &(now, set) in self.steps.iter().take_while(|&&(now, _)| now < date) {
            let is_played = pair.wait_until(now) && pair.fire([Some(set); 2]);
            debug_assert!(is_played);
        }
        pair.wait_until(date);
        pair
    }
}
