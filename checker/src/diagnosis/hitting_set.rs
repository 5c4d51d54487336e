//! Smallest hitting sets, by branch and bound.

use crate::budget::Meter;
use crate::{Stop, TransitionId};

/// Sets of transitions. A *hitting set* has a member of each.
#[derive(Default)]
pub(super) struct Conflicts {
    /// The smallest first.
    sets: Vec<Vec<TransitionId>>,
}

impl Conflicts {
    pub(super) fn add(&mut self, conflict: Vec<TransitionId>) {
        self.sets.push(conflict);
        self.sets.sort_by_key(Vec::len);
    }

    pub(super) fn are_hit_by(&self, chosen: &[TransitionId]) -> bool {
        self.first_missed(chosen).is_none()
    }

    /// A hitting set of at most `size` transitions, sorted, if there is one.
    pub(super) fn hitting_set(
        &self,
        size: usize,
        meter: &Meter,
    ) -> Result<Option<Vec<TransitionId>>, Stop> {
        let mut chosen = Vec::new();
        // For each choice so far, and then for the next, the candidates that are still to be tried.
        let mut untried: Vec<&[TransitionId]> = Vec::new();
        while let Some(conflict) = self.first_missed(&chosen) {
            meter.poll()?;
            let is_hopeless = chosen.len() + self.disjoint_missed(&chosen) > size;
            untried.push(if is_hopeless { &[] } else { conflict });
            while untried.pop_if(|candidates| candidates.is_empty()).is_some() {}
            let Some(&next) =
                untried.last_mut().and_then(|candidates| candidates.split_off_first())
            else {
                return Ok(None);
            };
            chosen.truncate(untried.len() - 1);
            chosen.push(next);
        }
        chosen.sort_unstable();
        Ok(Some(chosen))
    }

    fn first_missed(&self, chosen: &[TransitionId]) -> Option<&[TransitionId]> {
        self.sets.iter().map(Vec::as_slice).find(|set| !set.iter().any(|t| chosen.contains(t)))
    }

    /// Counts missed sets that share no transition: each takes a choice of its own.
    fn disjoint_missed(&self, chosen: &[TransitionId]) -> usize {
        let mut taken = chosen.to_vec();
        let mut count = 0;
        for set in &self.sets {
            if !set.iter().any(|t| taken.contains(t)) {
                taken.extend(set);
                count += 1;
            }
        }
        count
    }
}
