//! A solution as the firings that it stands for. It proves nothing until it is replayed.

use super::constraints::{FAULT, START};
use super::roles::Roles;
use super::search::{FOR_EVER, Solution};
use super::unfolding::Firing;
use crate::classes::concrete::Ticks;
use crate::diagnosis::replay::Instant;

pub(super) struct Schedule {
    /// In order, each with its ticks from the start.
    firings: Vec<(Ticks, Firing)>,
    /// The units for which it goes on after the fault, rounded up.
    pub(super) lasts: i64,
}

impl Schedule {
    pub(super) fn of(firings: &[Firing], solution: &Solution) -> Self {
        let date = |variable| solution.dates[variable as usize];
        let mut firings: Vec<_> = (firings.iter())
            .filter(|firing| solution.is_on[firing.alternative as usize] && date(firing.date) < 0)
            .map(|&firing| (date(firing.date) - date(START), firing))
            .collect();
        firings.sort_by_key(|&(date, _)| date);
        if solution.lasts == FOR_EVER {
            // In its longest pause, neither copy has a deadline. It can end there.
            let next =
                |index: usize| firings.get(index + 1).map_or(-date(START), |firing| firing.0);
            let after_fault =
                (0..firings.len()).filter(|&i| firings[i].0 >= date(FAULT) - date(START));
            let last = after_fault.max_by_key(|&index| next(index) - firings[index].0);
            firings.truncate(last.map_or(0, |last| last + 1));
        }
        Self { firings, lasts: solution.lasts }
    }

    /// The executions of one date come in their order, so each is an instant of its own, unless a label of it
    /// goes with one of a later execution. A transition that does not fire alone is left out.
    pub(super) fn instants(&self, roles: &Roles<'_>) -> Vec<Instant> {
        let (mut instants, mut shown) = (Vec::<Instant>::new(), [0; 2]);
        for firings in self.firings.chunk_by(|a, b| (a.0, a.1.execution) == (b.0, b.1.execution)) {
            let date = firings[0].0;
            let unfinished = instants.pop_if(|last| last.date == date && shown[0] != shown[1]);
            let mut instant = unfinished.unwrap_or_else(|| Instant { date, ..Instant::default() });
            for &(_, Firing { copy, transition, .. }) in firings {
                instant.firings[copy].extend(roles.set(transition));
                shown[copy] += usize::from(roles.observation(transition).is_some());
            }
            instants.push(instant);
        }
        instants
    }
}
