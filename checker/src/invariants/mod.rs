//! What the arcs of a net prove without any search of its states.
//!
//! A *place invariant* is a weighted sum of tokens that no firing changes, such as `idle + busy = 1`.
//! A *transition invariant* is a number of firings of each set that together change no place. Time and
//! priorities only take runs away, so place invariants hold of a timed net too.

mod farkas;

use self::farkas::{Sparse, semiflows};
use crate::budget::Meter;
use crate::effort::{EFFORT_FOR_BOUNDS, EFFORT_FOR_INVARIANTS};
use crate::{ArcKind, Control, MAX_TOKENS, Net, PlaceId, Reason, SetId, System, TransitionId};

/// The minimal invariants of a net, shortest first. Every other one is a combination of these.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Invariants<T> {
    /// Each of these holds, even if the list is incomplete.
    pub found: Vec<T>,
    /// Given if some are missing. A net can have exponentially many.
    pub incomplete: Option<Reason>,
}

/// A conservation law: the weighted sum of the tokens of some places is always the same.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlaceInvariant {
    /// The places, in order, with their weights.
    pub terms: Vec<(PlaceId, u64)>,
    /// The sum.
    pub tokens: u128,
}

/// Firings that together leave the marking as it was, if they can be put in an order that fires.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TransitionInvariant {
    /// The firing sets, in order, each with how often it fires.
    pub terms: Vec<(SetId, u64)>,
}

/// The conservation laws of the net. A place with a reset arc is in none.
pub fn place_invariants(system: &System, control: &Control) -> Invariants<PlaceInvariant> {
    let groups: Vec<_> = system.sets.iter().map(|set| &set.members[..]).collect();
    laws(system, &groups, Law::Constant, &Meter::new(control).with_effort(EFFORT_FOR_INVARIANTS))
}

/// The transition invariants of the net. A set with a reset arc is in none.
pub fn transition_invariants(
    system: &System,
    control: &Control,
) -> Invariants<TransitionInvariant> {
    let resets = |&t: &TransitionId| system[t].arcs_of(ArcKind::Reset).next().is_some();
    let sets: Vec<SetId> =
        system.set_ids().filter(|&set| !system[set].members.iter().any(resets)).collect();
    let matrix = sets.iter().map(|&set| incidence(system, &system[set].members)).collect();
    let (flows, incomplete) = semiflows(
        matrix,
        system.places.len(),
        &Meter::new(control).with_effort(EFFORT_FOR_INVARIANTS),
    );
    let invariant = |flow: Sparse| TransitionInvariant {
        terms: flow.into_iter().map(|(row, times)| (sets[row as usize], times as u64)).collect(),
    };
    Invariants { found: flows.into_iter().map(invariant).collect(), incomplete }
}

/// For each place, a number of tokens that it never exceeds, where a weighted sum that never grows
/// shows one. The place may well stay below it. This takes a few hundredths of a second at most.
pub fn place_bounds(system: &System, control: &Control) -> Vec<Option<u32>> {
    let (meter, mut bounds) = (Meter::new(control), vec![None; system.places.len()]);
    // What holds of each transition holds of every set, and is much quicker to find in a product.
    let transitions: Vec<TransitionId> = system.transition_ids().collect();
    let alone: Vec<_> = transitions.chunks(1).collect();
    let sets: Vec<_> = system.sets.iter().map(|set| &set.members[..]).collect();
    let attempts = [(&alone, Law::Constant), (&alone, Law::NeverGrowing), (&sets, Law::Constant)];
    for (groups, law) in attempts.into_iter().take(if alone == sets { 2 } else { 3 }) {
        if !bounds.contains(&None) || meter.poll().is_err() {
            break;
        }
        for invariant in laws(system, groups, law, &meter.with_effort(EFFORT_FOR_BOUNDS)).found {
            for &(place, weight) in &invariant.terms {
                let most = u32::try_from(invariant.tokens / u128::from(weight)).ok();
                let bound = &mut bounds[place.index()];
                *bound = most.filter(|&most| most <= MAX_TOKENS).into_iter().chain(*bound).min();
            }
        }
    }
    bounds
}

/// The sums of tokens that obey the law when any one of these transitions fires.
pub(crate) fn obeyed_by(
    net: &Net,
    transitions: &[TransitionId],
    law: Law,
    meter: &Meter,
) -> Vec<PlaceInvariant> {
    laws(net, &transitions.chunks(1).collect::<Vec<_>>(), law, meter).found
}

/// The weighted sums of other places that the tokens of the known places determine, when only these groups
/// fire. They come shortest first, and may repeat. Places that nothing tests are in none.
pub(crate) fn determined_by(
    net: &Net,
    groups: &[&[TransitionId]],
    is_known: &[bool],
    meter: &Meter,
) -> Vec<Vec<(PlaceId, u64)>> {
    let mut changes = vec![Sparse::new(); net.places.len()];
    for (column, group) in (0..).zip(groups) {
        for (place, change) in incidence(net, group) {
            changes[place as usize].push((column, change));
        }
    }
    let mut is_tested = vec![false; net.places.len()];
    let tests = net.transitions.iter().flat_map(|t| &t.arcs).filter(|arc| arc.kind.is_test());
    tests.for_each(|arc| is_tested[arc.place.index()] = true);
    let others: Vec<PlaceId> =
        net.place_ids().filter(|p| is_tested[p.index()] && !is_known[p.index()]).collect();
    let mut matrix: Vec<Sparse> = others.iter().map(|p| changes[p.index()].clone()).collect();
    // A known place may have a weight of either sign.
    for (row, _) in changes.into_iter().zip(is_known).filter(|&(_, &is_known)| is_known) {
        matrix.push(row.iter().map(|&(column, change)| (column, -change)).collect());
        matrix.push(row);
    }
    let terms = |flow: Sparse| -> Vec<_> {
        let term = |(row, weight): (u32, i64)| Some((*others.get(row as usize)?, weight as u64));
        flow.into_iter().filter_map(term).collect()
    };
    let flows = semiflows(matrix, groups.len(), meter).0.into_iter();
    let has_known =
        |flow: &Sparse| flow.last().is_some_and(|&(row, _)| row as usize >= others.len());
    flows.filter(has_known).map(terms).filter(|terms| !terms.is_empty()).collect()
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Law {
    Constant,
    NeverGrowing,
}

/// The sums of tokens that obey the law when any one of the groups fires.
fn laws(
    net: &Net,
    groups: &[&[TransitionId]],
    law: Law,
    meter: &Meter,
) -> Invariants<PlaceInvariant> {
    let mut columns: Vec<Sparse> = groups.iter().map(|group| incidence(net, group)).collect();
    columns.sort_unstable();
    columns.dedup();
    let resets = net.transitions.iter().flat_map(|t| t.arcs_of(ArcKind::Reset));
    if law == Law::Constant {
        columns.extend(resets.map(|arc| vec![(arc.place.0, -1)]));
    }
    let mut matrix = vec![Sparse::new(); net.places.len()];
    for (column, entries) in (0..).zip(&columns) {
        entries.iter().for_each(|&(place, change)| matrix[place as usize].push((column, change)));
    }
    if law == Law::NeverGrowing {
        // A slack row makes up for what a column loses.
        matrix.extend((0..columns.len() as u32).map(|column| vec![(column, 1)]));
    }
    let (flows, incomplete) = semiflows(matrix, columns.len(), meter);
    let invariant = |flow: Sparse| {
        let places = flow.into_iter().filter(|&(row, _)| (row as usize) < net.places.len());
        let terms: Vec<_> = places.map(|(row, weight)| (PlaceId(row), weight as u64)).collect();
        let tokens = terms
            .iter()
            .map(|&(place, weight)| u128::from(net[place].tokens) * u128::from(weight))
            .sum();
        PlaceInvariant { terms, tokens }
    };
    Invariants { found: flows.into_iter().map(invariant).collect(), incomplete }
}

/// By how much each place changes when the transitions fire together.
fn incidence(net: &Net, transitions: &[TransitionId]) -> Sparse {
    let changes =
        net.effects(transitions).into_iter().map(|e| (e.place.0, e.give as i64 - e.take as i64));
    changes.filter(|&(_, change)| change != 0).collect()
}
