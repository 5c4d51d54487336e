//! Seeded random runs.

use fastrand::Rng;

use super::{Dates, Stepper};
use crate::Date;

/// How long past its first date a firing is put off at most, if nothing else limits it.
const LONGEST_IDLING: i128 = 3;

impl Stepper {
    /// Fires up to `steps` sets, each chosen at random among those that can fire, at a random one
    /// of its dates. Returns how many it fired: fewer if the run cannot go on.
    ///
    /// Dates are whole numbers where the net allows. The choices depend on the seed and on the run
    /// so far, so two calls for five steps give the same run as one call for ten.
    pub fn run_at_random(&mut self, seed: u64, steps: usize) -> usize {
        let seed = Rng::with_seed(seed).u64(..);
        (0..steps).take_while(|_| self.step_at_random(seed)).count()
    }

    fn step_at_random(&mut self, seed: u64) -> bool {
        let mut rng = Rng::with_seed(seed.wrapping_add(self.steps.len() as u64));
        let prospects = self.prospects().into_iter();
        let mut choices: Vec<_> =
            prospects.filter_map(|prospect| prospect.set.zip(prospect.dates.ok())).collect();
        while !choices.is_empty() {
            let (set, dates) = choices.swap_remove(rng.u64(..choices.len() as u64) as usize);
            if self.fire_at(set, pick(dates, &mut rng)).is_ok() {
                return true;
            }
        }
        false
    }
}

/// The first date of the range, or a whole number after it.
fn pick(dates: Dates, rng: &mut Rng) -> Date {
    let first = dates.first();
    let floor = first.floor().to_integer();
    let last = dates.to.map_or(floor + LONGEST_IDLING, |to| {
        to.date.floor().to_integer() - i128::from(to.open && to.date.is_integer())
    });
    first.max((floor + i128::from(rng.u64(..=(last - floor).max(0) as u64))).into())
}
