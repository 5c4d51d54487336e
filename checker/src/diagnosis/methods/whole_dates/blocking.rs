//! Turns models into pairs, and rules out the instants that have no order.

use super::unrolled_twin::UnrolledTwin;
use crate::diagnosis::replay::{Instant, Pair, Stuck};
use crate::sat::Count;
use crate::{PlaceId, SetId, Stop, TransitionId};

/// Firings that cannot be put in order, with what that depends on. Ruling them out may lose pairs, so it is
/// done only in the search for them.
pub(super) struct Blocked {
    /// Each with its copy and its number.
    firings: Vec<(usize, SetId, usize)>,
    /// Each with its copy, its tokens before the instant, and those at its peak.
    places: Vec<(usize, PlaceId, usize, usize)>,
    ages: Vec<(usize, TransitionId, bool)>,
}

impl UnrolledTwin<'_> {
    /// Plays the layers of the last model, one by one, on a pair that stands at the first of them. It
    /// then stands at the next, if the model goes on.
    pub(super) fn play(
        &self,
        pair: &mut Pair<'_>,
        layers: std::ops::Range<usize>,
    ) -> Result<Result<(), Blocked>, Stop> {
        for layer in layers {
            let instant = self.instant(layer, pair.now);
            if !self.solver.holds(self.goes_on[layer]) {
                // What fires last matters only if the fault is among it.
                if layer == 0 || !self.solver.holds(self.is_faulty[layer - 1]) {
                    let played = self.plant.replay.play(pair, &instant)?;
                    return Ok(played.map_err(|stuck| self.blocked(layer, &instant, stuck)));
                }
                break;
            }
            if let Err(stuck) = self.plant.replay.play(pair, &instant)? {
                return Ok(Err(self.blocked(layer, &instant, stuck)));
            }
            if !pair.wait_until(pair.now + self.plant.grid.step) {
                let of_copy =
                    |copy: usize| instant.firings[copy].iter().map(move |&set| (copy, set));
                return Ok(Err(self.blocked(
                    layer,
                    &instant,
                    Stuck(of_copy(0).chain(of_copy(1)).collect()),
                )));
            }
        }
        Ok(Ok(()))
    }

    pub(super) fn block(&mut self, blocked: &Blocked, layer: usize) {
        let is_not = |count: &Count, number: usize| count.is(number).map(|lit| !lit);
        let of = |copy: usize| &self.copies[copy].layers[layer];
        let mut clause: Vec<_> = blocked
            .firings
            .iter()
            .flat_map(|&(copy, set, times)| is_not(&of(copy).firings[set.index()], times))
            .collect();
        for &(copy, place, before, peak) in &blocked.places {
            clause.extend(is_not(&self.copies[copy].markings[layer][place.index()], before));
            clause.extend(is_not(&of(copy).peaks[place.index()], peak));
        }
        for &(copy, t, keeps) in &blocked.ages {
            let undecided = of(copy).undecided.iter().filter(|(other, ..)| *other == t);
            clause.extend(undecided.map(|&(_, lit, _)| if keeps { !lit } else { lit }));
        }
        self.solver.add(clause);
    }

    fn instant(&self, layer: usize, date: i64) -> Instant {
        let mut instant = Instant { date, ..Instant::default() };
        for (copy, layer) in self.copies.iter().map(|it| &it.layers[layer]).enumerate() {
            for (set, count) in (0..).map(SetId).zip(&layer.firings) {
                instant.firings[copy].extend(std::iter::repeat_n(set, self.solver.number(count)));
            }
            let stay = layer.undecided.iter().filter(|&&(.., stays)| self.solver.holds(stays));
            instant
                .keeps_age
                .extend(stay.map(|&(t, keeps, _)| (copy, t, self.solver.holds(keeps))));
        }
        instant
    }

    fn blocked(&self, layer: usize, instant: &Instant, Stuck(group): Stuck) -> Blocked {
        let rules = &self.plant.replay.rules;
        let tested = |t: TransitionId| rules.tests[t.index()].iter().map(|arc| arc.place);
        let of_firing = |&(copy, set): &(usize, SetId)| {
            rules.bearing_on(set).into_iter().flat_map(tested).map(move |p| (copy, p))
        };
        let mut places: Vec<(usize, PlaceId)> = group.iter().flat_map(of_firing).collect();
        places.sort_unstable();
        places.dedup();
        let is_near = |&(copy, t, _): &(usize, TransitionId, bool)| {
            tested(t).any(|p| places.contains(&(copy, p)))
        };
        let ages = instant.keeps_age.iter().copied().filter(is_near).collect();
        let tokens = |(copy, place): (usize, PlaceId)| {
            let (before, layer) =
                (&self.copies[copy].markings[layer], &self.copies[copy].layers[layer]);
            let [before, peak] =
                [before, &layer.peaks].map(|it| self.solver.number(&it[place.index()]));
            (copy, place, before, peak)
        };
        let firings = group.chunk_by(|a, b| a == b).map(|same| (same[0].0, same[0].1, same.len()));
        Blocked {
            firings: firings.collect(),
            places: places.into_iter().map(tokens).collect(),
            ages,
        }
    }
}
