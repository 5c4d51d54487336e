//! Siphons and traps, which tell that some counts of firings have no order.
//!
//! Take any places that are all empty at the start of a run. If a set fires that needs a token from one
//! of them, then some firing was the first to put a token there, and that one needed none of them. So:
//!
//! > the places are not all empty at the start, or no set fires that needs one of them, or a set fires
//! > that fills one and needs none.
//!
//! Counts that break this fire a subnet in which the places are an empty *siphon*. The same holds of the
//! run played backwards from its last marking, where such places are called a *trap*. Esparza and Melzer
//! (Formal Methods in System Design, 2000) add the traps of the whole net to the state equation. Taking
//! them in the subnet that fires, and in both directions, is due to Fraca and Haddad (Petri Nets 2013).

use crate::budget::Meter;
use crate::classes::rules::Rules;
use crate::linear::TOLERANCE;
use crate::net::effect::Effect;
use crate::{ArcKind, PlaceId, SetId, Stop};

/// The work of following one arc.
const WORK_OF_AN_ARC: usize = 15;

/// Some sets, which go by their positions, in one direction of time.
pub(super) struct Flow {
    /// For each set, places that are sure to be marked before it fires.
    needs: Vec<Vec<PlaceId>>,
    /// For each set, all places that can be empty before it fires and marked afterwards.
    fills: Vec<Vec<PlaceId>>,
    /// For each place, the sets that need it and those that fill it.
    needed_by: Vec<Vec<usize>>,
    filled_by: Vec<Vec<usize>>,
    size: usize,
}

impl Flow {
    pub(super) fn forward(rules: &Rules, sets: &[SetId]) -> Self {
        Self::between(rules, sets, |effect| effect.take > 0, |effect| effect.give > 0)
    }

    pub(super) fn backward(rules: &Rules, sets: &[SetId]) -> Self {
        Self::between(rules, sets, |effect| effect.give > 0, |effect| effect.take > 0)
    }

    fn between(
        rules: &Rules,
        sets: &[SetId],
        is_needed: fn(&Effect) -> bool,
        is_filled: fn(&Effect) -> bool,
    ) -> Self {
        let places = |set: SetId, is_kept: fn(&Effect) -> bool| {
            rules.effects[set.index()].iter().filter(move |it| is_kept(it)).map(|it| it.place)
        };
        let needs = |&set: &SetId| places(set, is_needed).chain(only_read(rules, set)).collect();
        let fills = |&set: &SetId| places(set, is_filled).collect();
        Self::new(rules.places, sets.iter().map(needs).collect(), sets.iter().map(fills).collect())
    }

    fn new(places: usize, needs: Vec<Vec<PlaceId>>, fills: Vec<Vec<PlaceId>>) -> Self {
        let inverse = |lists: &[Vec<PlaceId>]| {
            let mut sets = vec![Vec::new(); places];
            for (set, list) in lists.iter().enumerate() {
                list.iter().for_each(|place| sets[place.index()].push(set));
            }
            sets
        };
        let size = places + needs.iter().chain(&fills).map(Vec::len).sum::<usize>();
        Self { needed_by: inverse(&needs), filled_by: inverse(&fills), needs, fills, size }
    }

    /// A few empty places, of which a set with a positive count needs one, and none of which such a
    /// set fills without needing one.
    pub(super) fn empty_siphon(
        &self,
        is_marked: impl Fn(PlaceId) -> bool,
        counts: &[f64],
        meter: &Meter,
    ) -> Result<Option<Vec<PlaceId>>, Stop> {
        meter.charge(self.size * WORK_OF_AN_ARC)?;
        let fires = |set: &usize| counts[*set] > TOLERANCE;
        let stays_empty = self.staying_empty(is_marked, fires);
        let lack =
            |set: usize| self.needs[set].iter().copied().find(|place| stays_empty[place.index()]);
        let Some(first) = (0..counts.len()).filter(fires).find_map(lack) else { return Ok(None) };
        let (mut siphon, mut is_in) = (Vec::new(), vec![false; stays_empty.len()]);
        let mut pending = vec![first];
        is_in[first.index()] = true;
        while let Some(place) = pending.pop() {
            siphon.push(place);
            for set in self.filled_by[place.index()].iter().copied().filter(fires) {
                let needs_one = self.needs[set].iter().any(|place| is_in[place.index()]);
                if let Some(other) = lack(set).filter(|_| !needs_one) {
                    is_in[other.index()] = true;
                    pending.push(other);
                }
            }
        }
        Ok(Some(siphon))
    }

    /// The sets that need one of the places, and those that fill one and need none.
    pub(super) fn around(&self, places: &[PlaceId]) -> [Vec<usize>; 2] {
        let [needing, mut filling] = [&self.needed_by, &self.filled_by].map(|sets| {
            let mut sets: Vec<usize> =
                places.iter().flat_map(|place| &sets[place.index()]).copied().collect();
            sets.sort_unstable();
            sets.dedup();
            sets
        });
        filling.retain(|set| needing.binary_search(set).is_err());
        [needing, filling]
    }

    /// For each place, whether it would stay empty even if firings took no tokens away.
    fn staying_empty(
        &self,
        is_marked: impl Fn(PlaceId) -> bool,
        fires: impl Fn(&usize) -> bool,
    ) -> Vec<bool> {
        let places = (0..self.needed_by.len()).map(PlaceId::new);
        let mut is_empty: Vec<bool> = places.map(|place| !is_marked(place)).collect();
        let lacks =
            |needs: &Vec<PlaceId>| needs.iter().filter(|place| is_empty[place.index()]).count();
        let mut lacking: Vec<usize> = self.needs.iter().map(lacks).collect();
        let mut enabled: Vec<usize> = (0..lacking.len()).filter(|&set| lacking[set] == 0).collect();
        while let Some(set) = enabled.pop() {
            for place in self.fills[set].iter().filter(|_| fires(&set)) {
                if std::mem::take(&mut is_empty[place.index()]) {
                    for &other in &self.needed_by[place.index()] {
                        lacking[other] -= 1;
                        enabled.extend((lacking[other] == 0).then_some(other));
                    }
                }
            }
        }
        is_empty
    }
}

/// The places that the set reads and takes nothing from. They are marked both before and after it fires.
fn only_read(rules: &Rules, set: SetId) -> impl Iterator<Item = PlaceId> {
    let arcs = rules.members[set.index()].iter().flat_map(|member| &rules.tests[member.index()]);
    let read = arcs.filter(|arc| arc.kind == ArcKind::Read).map(|arc| arc.place);
    let effects = &rules.effects[set.index()];
    read.filter(|&place| !effects.iter().any(|effect| effect.place == place && effect.take > 0))
}
