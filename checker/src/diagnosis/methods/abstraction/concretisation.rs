//! Concretises pairs of small twins to pairs of the plant.
//!
//! The visible transitions fire in the order of the small pair, and as near to its delays as they
//! can. The rest of the plant fires when the next step needs its tokens or a deadline forces it,
//! and does the same in both copies wherever it can.
//!
//! For a lasso, laps are played until both copies are in a state that they were in at an earlier
//! date. To make that happen soon, the other components fire at round fractions of a lap. Beside
//! parts whose fixed periods take very long to come round together, it may not happen in time.
//!
//! Where a pair cannot be played, a dropped place was in its way: a token was missing, or a
//! deadline came first. The component of that place becomes visible in the next round.

use crate::budget::Meter;
use crate::classes::dating;
use crate::diagnosis::bounds::{Aim, Bounds, Conclusion};
use crate::diagnosis::replay::Replay;
use crate::diagnosis::twin_rules::TwinRules;
use crate::effort::LONGEST_ABSTRACT_RUN;
use crate::reduction::{AbstractRun, Guide, Pace, Projection, concretise};
use crate::{Ending, PlaceId, SetId, Stop};

pub(super) struct Concretisation<'a> {
    pub(super) replay: &'a Replay<'a>,
    pub(super) meter: &'a Meter,
}

impl Concretisation<'_> {
    /// Concretises the worst pair of a twin of the projection: its lasso, or else its `longest` word. A pair
    /// that lasts for `at_most` ends the attempts. Returns the places to blame if the pairs fell short.
    pub(super) fn worst_pair(
        &self,
        (projection, small): (&Projection, &TwinRules),
        found: &Bounds,
        at_most: Option<u64>,
        bounds: &mut Bounds,
    ) -> Result<Vec<PlaceId>, Stop> {
        let choices = |set| self.choices(projection, small, set);
        let abstract_run = match (found.conclusion(), &found.longest) {
            (Conclusion::Refuted(lasso) | Conclusion::Unbounded(lasso), _)
                if lasso.len() <= LONGEST_ABSTRACT_RUN =>
            {
                AbstractRun::of_lasso(&small.rules, &lasso.prefix, &lasso.cycle, choices)
            }
            (Conclusion::Bounded(_), Some((time, word)))
                if self.replay.aim != Aim::Verdict && word.len() <= LONGEST_ABSTRACT_RUN =>
            {
                // A delay is a multiple of the scale, so lasting longer than the one before proves it.
                let run = match time
                    .checked_sub(self.replay.rules.scale as u64)
                    .zip(small.fault_step(word))
                {
                    Some((less, fault)) => dating::outlasting(&small.rules, word, fault, less),
                    None => {
                        dating::of_path(&small.rules, word, Ending::Ends, self.meter).run().cloned()
                    }
                };
                run.map(|run| AbstractRun::of_run(&run, choices))
            }
            _ => None,
        };
        let Some(abstract_run) = abstract_run else { return Ok(Vec::new()) };
        let paces: &[Pace] = match abstract_run.is_endless() {
            true => &[Pace::InStep(1), Pace::Lazy, Pace::InStep(60), Pace::Eager],
            false => &[Pace::Lazy, Pace::Eager],
        };
        let own: Vec<bool> = projection
            .is_own_set
            .iter()
            .zip(&self.replay.is_fault_set)
            .map(|(a, b)| a | b)
            .collect();
        let healthy = if small.twin.is_symmetric { &own } else { &self.replay.is_fault_set };
        self.play(&abstract_run, [&own, healthy], paces, at_most, bounds)
    }

    /// The sets of the plant that a set of a small twin stands for, if it is a step of the visible part.
    fn choices(
        &self,
        projection: &Projection,
        small: &TwinRules,
        set: SetId,
    ) -> Option<[Vec<SetId>; 2]> {
        // Unless the copies are alike, the healthy side stands for no set in particular.
        let [faulty, healthy] = small.sides(set);
        let sides = [faulty, healthy.filter(|_| small.twin.is_symmetric)];
        let mut choices = sides
            .map(|side| side.map_or(Vec::new(), |set| projection.origins[set.index()].clone()));
        if let (Some(first), None) = (choices[0].first(), sides[1])
            && let observation @ Some(_) = self.replay.observations[first.index()]
        {
            choices[1] = self
                .replay
                .rules
                .system
                .set_ids()
                .filter(|set| self.replay.observations[set.index()] == observation)
                .collect();
        }
        choices[1].retain(|set| !self.replay.is_fault_set[set.index()]);
        sides.iter().flatten().any(|&set| projection.is_own_image(set)).then_some(choices)
    }

    /// Tries each pace until the question is decided.
    fn play(
        &self,
        abstract_run: &AbstractRun,
        is_guided: [&[bool]; 2],
        paces: &[Pace],
        at_most: Option<u64>,
        bounds: &mut Bounds,
    ) -> Result<Vec<PlaceId>, Stop> {
        let guide = Guide {
            rules: &self.replay.rules,
            observations: &self.replay.observations,
            is_guided: is_guided.to_vec(),
        };
        let mut candidates = Vec::new();
        for &pace in paces {
            if bounds.refuting.is_some() || at_most.is_some() && at_most <= bounds.at_least() {
                break;
            }
            let Some(concrete) = concretise(&guide, abstract_run, pace, self.meter)? else {
                continue;
            };
            self.replay.note_run(&concrete, bounds);
            candidates.extend(concrete.candidates);
        }
        Ok(candidates)
    }
}
