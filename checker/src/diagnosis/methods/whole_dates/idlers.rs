//! The parts of a plant that can stay idle from the start. A pair seldom needs more than a few of them,
//! and an unrolling has no clauses for what never fires.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::classes::concrete::State;
use crate::diagnosis::replay::Replay;
use crate::{PlaceId, SetId};

/// The sets that are enabled at first and have no deadline, those nearest to a fault first. Going through
/// a place costs as much as it has neighbours, so that a shared resource does not make all its users near.
pub(super) fn by_distance(replay: &Replay<'_>) -> Vec<SetId> {
    let (rules, system) = (&replay.rules, &replay.rules.system);
    let places =
        |set: SetId| system[set].members.iter().flat_map(|&t| &system[t].arcs).map(|arc| arc.place);
    let mut neighbours = vec![Vec::new(); rules.places];
    system
        .set_ids()
        .for_each(|set| places(set).for_each(|place| neighbours[place.index()].push(set)));
    let faults = system.set_ids().filter(|set| replay.is_fault_set[set.index()]);
    let mut queue: BinaryHeap<Reverse<(usize, PlaceId)>> =
        faults.flat_map(places).map(|place| Reverse((0, place))).collect();
    let mut distances = vec![usize::MAX; system.sets.len()];
    while let Some(Reverse((distance, place))) = queue.pop() {
        let sets = std::mem::take(&mut neighbours[place.index()]);
        for &set in &sets {
            if distances[set.index()] == usize::MAX {
                distances[set.index()] = distance;
                queue.extend(
                    places(set)
                        .map(|next| Reverse((distance + neighbours[next.index()].len(), next))),
                );
            }
        }
    }
    let initial = State::initial(rules, 1);
    let mut idlers = initial.sets.clone();
    idlers.retain(|&set| initial.latest(set).is_none() && !replay.is_fault_set[set.index()]);
    idlers.sort_by_key(|set| distances[set.index()]);
    idlers
}
