//! Finds an order in which the firings of one instant can happen.
//!
//! Firings that share no place and no observation commute, so each group that does is ordered on its own,
//! by a search with backtracking.

use hashbrown::{HashMap, HashSet};
use petgraph::unionfind::UnionFind;

use super::{Pair, Replay};
use crate::classes::concrete::Ticks;
use crate::effort::ORDERS_TRIED;
use crate::{PlaceId, SetId, Stop, TransitionId};

/// All that the two copies fire at one date.
#[derive(Clone, Default)]
pub(in crate::diagnosis) struct Instant {
    pub(in crate::diagnosis) date: Ticks,
    /// The sets of the plant that each copy fires, in any order, and each as often as it fires.
    pub(in crate::diagnosis) firings: [Vec<SetId>; 2],
    /// Where the order decides whether a transition of a copy keeps its age: whether it must.
    pub(in crate::diagnosis) keeps_age: Vec<(usize, TransitionId, bool)>,
}

/// Firings for which no order was found, each with its copy. There are none if a deadline came first.
pub(in crate::diagnosis) struct Stuck(pub(in crate::diagnosis) Vec<Firing>);

type Firing = (usize, SetId);

/// What two firings must share for their order to matter.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Place(usize, PlaceId),
    Observation(u32),
}

struct Search<'s> {
    replay: &'s Replay<'s>,
    /// Each copy and transition, with the date at which its age must have been 0.
    births: Vec<(usize, TransitionId, Ticks)>,
    /// The rests for which no order was found.
    failed: HashSet<Vec<Firing>>,
}

impl Replay<'_> {
    /// Waits for the instant and fires it. If that fails, the pair has fired some of it or none.
    pub(in crate::diagnosis) fn play(
        &self,
        pair: &mut Pair<'_>,
        instant: &Instant,
    ) -> Result<Result<(), Stuck>, Stop> {
        if !pair.wait_until(instant.date) {
            return Ok(Err(Stuck(Vec::new())));
        }
        let of_copy = |copy: usize| instant.firings[copy].iter().map(move |&set| (copy, set));
        let firings: Vec<Firing> = of_copy(0).chain(of_copy(1)).collect();
        let groups = self.groups(&firings, &instant.keeps_age);
        let (of_firings, of_ages) = groups.split_at(firings.len());
        let births: Vec<_> = (instant.keeps_age.iter().zip(of_ages))
            .filter_map(|(&(copy, t, keeps), &group)| {
                let birth = if keeps { pair.states[copy].birth(t)? } else { pair.now };
                Some((group, (copy, t, birth)))
            })
            .collect();
        let mut grouped: Vec<(usize, Firing)> = of_firings.iter().copied().zip(firings).collect();
        grouped.sort_unstable();
        for group in grouped.chunk_by(|a, b| a.0 == b.0) {
            let births = births.iter().filter(|(of, _)| *of == group[0].0).map(|&(_, it)| it);
            let mut search =
                Search { replay: self, births: births.collect(), failed: HashSet::new() };
            let group: Vec<Firing> = group.iter().map(|&(_, firing)| firing).collect();
            if !search.fire_all(pair, &group)? {
                return Ok(Err(Stuck(group)));
            }
        }
        Ok(Ok(()))
    }

    /// The number of a group for each firing, and then for each transition whose age matters.
    fn groups(&self, firings: &[Firing], ages: &[(usize, TransitionId, bool)]) -> Vec<usize> {
        let (rules, mut owners) = (&self.rules, HashMap::new());
        let mut groups = UnionFind::new(firings.len() + ages.len());
        let mut touch =
            |item: usize, key: Key| groups.union(item, *owners.entry(key).or_insert(item));
        let tests = |t: TransitionId| rules.tests[t.index()].iter().map(|arc| arc.place);
        for (item, &(copy, set)) in firings.iter().enumerate() {
            let moved = rules.effects[set.index()].iter().map(|effect| effect.place);
            for place in rules.bearing_on(set).into_iter().flat_map(tests).chain(moved) {
                touch(item, Key::Place(copy, place));
            }
            self.observations[set.index()].map(|seen| touch(item, Key::Observation(seen)));
        }
        for (item, &(copy, t, _)) in (firings.len()..).zip(ages) {
            tests(t).for_each(|place| _ = touch(item, Key::Place(copy, place)));
        }
        groups.into_labeling()
    }
}

impl Search<'_> {
    /// Leaves the pair as it was if it finds no order. `rest` is sorted, and so has the faulty copy first.
    fn fire_all(&mut self, pair: &mut Pair<'_>, rest: &[Firing]) -> Result<bool, Stop> {
        if rest.is_empty() {
            let is_born =
                |&(copy, t, birth): &(usize, _, _)| pair.states[copy].birth(t) == Some(birth);
            return Ok(self.births.iter().all(is_born));
        }
        if self.failed.len() > ORDERS_TRIED
            || rest.len() > ORDERS_TRIED
            || self.failed.contains(rest)
        {
            return Ok(false);
        }
        let Replay { observations, is_fault_set, rules, meter, .. } = self.replay;
        let (states, steps) = (pair.states.clone(), pair.steps.len());
        meter.charge(500 + 20 * rules.transitions())?;
        let distinct = || (0..rest.len()).filter(|&i| i == 0 || rest[i - 1] != rest[i]);
        for first in distinct() {
            let (copy, set) = rest[first];
            let seen = observations[set.index()];
            let is_partner = |&other: &usize| match seen {
                None => other == first,
                Some(_) => {
                    (copy, rest[other].0) == (0, 1) && observations[rest[other].1.index()] == seen
                }
            };
            for other in distinct().filter(is_partner) {
                let mut sides = [None; 2];
                (sides[copy], sides[rest[other].0]) = (Some(set), Some(rest[other].1));
                if sides[1].is_some_and(|set| is_fault_set[set.index()]) || !pair.fire(sides) {
                    continue;
                }
                let others = (0..rest.len()).filter(|&i| i != first && i != other);
                if self.fire_all(pair, &others.map(|i| rest[i]).collect::<Vec<_>>())? {
                    return Ok(true);
                }
                meter.charge(500 + 20 * rules.transitions())?;
                pair.states.clone_from(&states);
                pair.steps.truncate(steps);
            }
        }
        self.failed.insert(rest.to_vec());
        Ok(false)
    }
}
