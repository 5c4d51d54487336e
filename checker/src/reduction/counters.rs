//! Counter abstraction (Pnueli, Xu and Zuck, CAV 2002), with the counters that the visible places determine.
//!
//! ```text
//! tr approach1 [4,9] far1 -> close1 trains        # and the same for each other train
//! tr enter1    [3,4] close1 -> inside1
//! tr leave1    [1,2] inside1 trains -> far1
//! ```
//!
//! If only `trains` is visible, a train can come and leave at any time. But `trains` always equals the sum
//! of all `close` and `inside`, and the sum of all `far` is what it lacks of their number. A *counter* is
//! such a weighted sum of dropped places. An abstraction can have it as one more place, and has no more
//! markings for it. The parts that it counts need not be alike.
//!
//! # Why no run is lost
//!
//! Each set changes the place by as much as it changes the sum, which is never negative.
//!
//! A counter also has a *sojourn*: no set lowers it unless it has been positive for so long without a
//! break. Here that is 4, since a token passes through `enter` and `leave`. Say that a place has the *delay*
//! `d` if the counter has been positive for `d` whenever the place is marked. A transition that needs the
//! place has been enabled for its lower bound `l` when it fires, so the counter has then been positive for
//! `d + l`. That is a delay of the places that it fills, unless they start marked or another set fills them
//! sooner. By induction on a run, any numbers that obey these rules are delays.

use hashbrown::HashSet;

use crate::budget::Meter;
use crate::effort::{FINDING_COUNTERS, MOST_COUNTERS};
use crate::invariants::{self, PlaceInvariant};
use crate::{
    Arc, ArcKind, Interval, MAX_BOUND, MAX_TOKENS, Net, PlaceId, Relation, RelationKind, SetId,
    Transition, TransitionId,
};

#[derive(Clone)]
pub(super) struct Counter {
    pub(super) tokens: u32,
    /// For each set.
    changes: Vec<i32>,
    sojourn: u32,
    /// The transitions whose lower bounds make up the sojourn.
    pub(super) timed: Vec<TransitionId>,
}

impl Counter {
    /// Those that tell something which the abstraction on the kept places does not know.
    pub(super) fn all(
        net: &Net,
        irregular: &[TransitionId],
        is_kept: &[bool],
        shared: &[PlaceInvariant],
        budget: &Meter,
    ) -> Vec<Self> {
        let meter = budget.with_effort(FINDING_COUNTERS);
        let members = net.sets.iter().map(|set| &set.members[..]);
        let is_regular = |set: &&[_]| !set.iter().any(|t| irregular.contains(t));
        let regular: Vec<_> = members.filter(is_regular).collect();
        let is_dropped = |(place, _): &&(PlaceId, u64)| !is_kept[place.index()];
        let known: Vec<Vec<_>> = (shared.iter())
            .map(|invariant| invariant.terms.iter().filter(is_dropped).copied().collect())
            .collect();
        let sums = invariants::determined_by(net, &regular, is_kept, &meter);
        let meter = budget.with_effort(FINDING_COUNTERS);
        let mut seen = HashSet::new();
        (sums.iter().filter(|terms| seen.insert(*terms)))
            .take_while(|_| meter.charge(100 * (net.sets.len() + net.places.len())).is_ok())
            .filter_map(|terms| {
                let counter = Self::of(net, terms)?;
                let falls = counter.changes.iter().any(|&change| change < 0);
                (falls && (counter.sojourn > 0 || !known.contains(terms))).then_some(counter)
            })
            .take(MOST_COUNTERS)
            .collect()
    }

    /// `None` if it has too many tokens.
    fn of(net: &Net, terms: &[(PlaceId, u64)]) -> Option<Self> {
        let mut weights = vec![0; net.places.len()];
        terms.iter().for_each(|&(place, weight)| weights[place.index()] = i128::from(weight));
        let limited = |sum: i128| (sum.abs() <= MAX_TOKENS.into()).then_some(sum as i32);
        let tokens = net.place_ids().map(|p| weights[p.index()] * i128::from(net[p].tokens));
        let change = |arc: &Arc| match arc.kind {
            ArcKind::Input => -weights[arc.place.index()] * i128::from(arc.weight),
            ArcKind::Output => weights[arc.place.index()] * i128::from(arc.weight),
            _ => 0,
        };
        let changes = net.set_ids().map(|set| limited(arcs(net, set).map(change).sum()));
        let changes: Vec<i32> = changes.collect::<Option<_>>()?;

        let delays = delays(net, terms);
        let lowering = net.set_ids().filter(|set| changes[set.index()] < 0);
        let sojourn = lowering.map(|set| positive_for(net, &delays, set)).min().unwrap_or(0);
        let counts = |&t: &TransitionId| {
            let mut needed = net[t].arcs.iter().filter(|arc| !arc.allows(0));
            sojourn > 0
                && net[t].interval.lower.value > 0
                && needed.any(|arc| delays[arc.place.index()].is_some())
        };
        let timed = net.transition_ids().filter(counts).collect();
        Some(Self { tokens: limited(tokens.sum())? as u32, changes, sojourn, timed })
    }

    /// What the set does to the counter, if this place holds it.
    pub(super) fn arc(&self, place: PlaceId, set: SetId) -> Option<Arc> {
        let change = self.changes[set.index()];
        let kind = if change < 0 { ArcKind::Input } else { ArcKind::Output };
        (change != 0).then_some(Arc { place, kind, weight: change.unsigned_abs() })
    }

    /// Adds a blocked transition that is ready once the place has been marked for the sojourn. It permits
    /// those that take from the place.
    pub(super) fn add_timer(&self, place: PlaceId, net: &mut Net, relations: &mut Vec<Relation>) {
        if self.sojourn == 0 {
            return;
        }
        let timer = TransitionId::new(net.transitions.len());
        let takes = |&t: &TransitionId| net[t].arcs_of(ArcKind::Input).any(|a| a.place == place);
        let takers = net.transition_ids().filter(takes);
        relations.extend(takers.map(|t| Relation::new(RelationKind::Permits, timer, t)));
        net.transitions.push(Transition {
            arcs: vec![Arc { place, kind: ArcKind::Read, weight: 1 }],
            interval: Interval::at_least(self.sojourn),
            ..Transition::default()
        });
    }
}

fn arcs(net: &Net, set: SetId) -> impl Iterator<Item = &Arc> {
    net[set].members.iter().flat_map(|&t| &net[t].arcs)
}

/// The largest delay of each place of the sum, by lowering them until they obey the rules.
fn delays(net: &Net, terms: &[(PlaceId, u64)]) -> Vec<Option<u32>> {
    let mut delays = vec![None; net.places.len()];
    for &(place, _) in terms {
        delays[place.index()] = Some(if net[place].tokens > 0 { 0 } else { MAX_BOUND });
    }
    let mut needers = vec![Vec::new(); net.places.len()];
    for set in net.set_ids() {
        let needed = arcs(net, set).filter(|arc| delays[arc.place.index()].is_some());
        needed.filter(|arc| !arc.allows(0)).for_each(|arc| needers[arc.place.index()].push(set));
    }
    let mut pending: std::collections::VecDeque<SetId> = net.set_ids().collect();
    while let Some(set) = pending.pop_front() {
        let time = Some(positive_for(net, &delays, set));
        for arc in arcs(net, set).filter(|arc| arc.kind == ArcKind::Output) {
            if time < delays[arc.place.index()] {
                delays[arc.place.index()] = time;
                pending.extend(&needers[arc.place.index()]);
            }
        }
    }
    delays
}

/// For how long the counter has been positive when the set fires.
fn positive_for(net: &Net, delays: &[Option<u32>], set: SetId) -> u32 {
    let times = net[set].members.iter().flat_map(|&t| {
        let needed = net[t].arcs.iter().filter(|arc| !arc.allows(0));
        needed.filter_map(move |arc| Some(delays[arc.place.index()]? + net[t].interval.lower.value))
    });
    times.max().unwrap_or(0).min(MAX_BOUND)
}
