//! The simplest pair that might reach an upper bound.

use super::Replay;
use crate::diagnosis::bounds::Bounds;
use crate::reduction::{AbstractRun, Guide, Pace, concretise};
use crate::{SetId, Stop, TransitionId};

impl Replay<'_> {
    /// Plays the pair whose faulty copy hurries along the route, and then to a fault among these
    /// transitions, while all else takes its time. It then waits, and adds to `bounds` what that proves.
    pub(in crate::diagnosis) fn note_hurried_pair(
        &self,
        route: &[TransitionId],
        among: &[TransitionId],
        wait: u64,
        bounds: &mut Bounds,
    ) -> Result<(), Stop> {
        let stage = |transitions: &[TransitionId], is_fault: bool| -> Vec<SetId> {
            let (has_one, sets) = (self.rules.sets_with(transitions), self.rules.system.set_ids());
            sets.filter(|set| has_one[set.index()] && self.is_fault_set[set.index()] == is_fault)
                .collect()
        };
        let stages = route.chunks(1).map(|t| stage(t, false)).chain([stage(among, true)]);
        let run = AbstractRun::straight_through(stages, i128::from(wait).into());
        let is_guided = vec![&self.is_fault_set[..]; 2];
        let guide = Guide { rules: &self.rules, observations: &self.observations, is_guided };
        if let Some(concrete) = concretise(&guide, &run, Pace::Apart, self.meter)? {
            self.note_run(&concrete, bounds);
        }
        Ok(())
    }
}
