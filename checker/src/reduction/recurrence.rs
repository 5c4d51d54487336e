//! Tells when a played run has come back to where it was, so that it can repeat for ever.
//!
//! The ages must be the same. So must the tokens, except that a place may have gained some if it held
//! enough for each of its arcs all the way round: more tokens then change the outcome of no test.

use hashbrown::HashMap;

use super::simulation::Simulation;
use crate::budget::{Meter, Share};
use crate::classes::concrete::Ticks;
use crate::classes::rules::Rules;
use crate::effort::MOMENTS_COMPARED;
use crate::storage::Store;
use crate::{PlaceId, Stop};

pub(super) struct Recurrence<'a> {
    rules: &'a Rules,
    /// For each place, the largest weight of an arc that tests it.
    thresholds: Vec<u32>,
    /// Ages and markings, with no place above its threshold.
    outlines: Store,
    /// For each of those, the dates and the numbers of steps at which it was met.
    moments: Vec<Vec<(Ticks, usize)>>,
    share: Share,
}

impl<'a> Recurrence<'a> {
    pub(super) fn new(rules: &'a Rules, meter: &Meter) -> Self {
        let mut thresholds = vec![0; rules.places];
        for arc in rules.tests.all() {
            thresholds[arc.place.index()] = arc.weight.max(thresholds[arc.place.index()]);
        }
        Self {
            rules,
            thresholds,
            outlines: Store::new(meter),
            moments: Vec::new(),
            share: meter.share(),
        }
    }

    /// Notes where the simulation stands. If the steps since some earlier date can repeat for ever, returns
    /// the position of the first of them.
    pub(super) fn note(&mut self, simulation: &Simulation<'_>) -> Result<Option<usize>, Stop> {
        let mut outline: Vec<i64> = Vec::new();
        for state in &simulation.states {
            for &(place, tokens) in state.cursor.marked() {
                let capped = tokens.min(self.thresholds[place.index()]);
                outline.extend((capped > 0).then(|| i64::from(place.0) << 32 | i64::from(capped)));
            }
            outline.push(-1);
            outline.extend(state.ages(simulation.now));
        }
        let (id, _) = self.outlines.intern(bytemuck::cast_slice(&outline))?;
        self.share
            .reserve(100 * self.outlines.len() as usize + size_of_val(&simulation.steps[..]))?;
        self.moments.resize_with(self.outlines.len() as usize, Vec::new);
        let earlier =
            self.moments[id as usize].iter().rev().filter(|&&(date, _)| date < simulation.now);
        let start = earlier.take(MOMENTS_COMPARED).map(|&(_, start)| start).find(|&start| {
            (0..simulation.states.len())
                .all(|copy| self.tokens_allow_repeat(simulation, copy, start))
        });
        self.moments[id as usize].push((simulation.now, simulation.steps.len()));
        Ok(start)
    }

    fn tokens_allow_repeat(&self, simulation: &Simulation<'_>, copy: usize, start: usize) -> bool {
        // For each place, its gain so far and the least that this has been, between taking and giving.
        let mut gains: HashMap<PlaceId, (i64, i64)> = HashMap::new();
        let sets = simulation.steps[start..].iter().filter_map(|(_, sides)| sides[copy]);
        for effect in sets.flat_map(|set| &self.rules.effects[set.index()]) {
            let (gain, least) = gains.entry(effect.place).or_default();
            *least = (*gain - effect.take as i64).min(*least);
            *gain += effect.give as i64 - effect.take as i64;
        }
        gains.into_iter().all(|(place, (gain, least))| {
            let at_start = i64::from(simulation.states[copy].cursor.tokens(place)) - gain;
            gain == 0 || gain > 0 && at_start + least >= self.thresholds[place.index()].into()
        })
    }
}
