//! The place invariants of the twin: sums of tokens that an observer can tell, and that are therefore
//! equal in both copies. They follow from the other clauses, but a solver seldom finds them by itself.

use std::collections::BTreeMap;

use crate::budget::Meter;
use crate::diagnosis::replay::Replay;
use crate::effort::{LAWS_OF_AN_UNROLLING, WIDEST_TWIN_LAW};
use crate::invariants::{self, Law};
use crate::sat::Cap;
use crate::unrolling::Structure;
use crate::{Arc, ArcKind, MAX_TOKENS, Net, PlaceId, SetId, Transition, TransitionId};

pub(super) struct TwinLaw {
    pub(super) terms: Vec<(PlaceId, u64)>,
    pub(super) cap: Cap,
}

/// The sums that no silent set changes, and that sets which look alike change alike.
pub(super) fn of(
    replay: &Replay<'_>,
    alike: &[Vec<SetId>],
    structure: &Structure,
    meter: &Meter,
) -> Vec<TwinLaw> {
    let (rules, is_live) = (&replay.rules, |set: &SetId| structure.is_live[set.index()]);
    let silent = rules.system.set_ids().filter(|set| replay.observations[set.index()].is_none());
    let mut changes: Vec<Vec<(SetId, i64)>> =
        silent.filter(is_live).map(|set| vec![(set, 1)]).collect();
    for sets in alike {
        let live: Vec<SetId> = sets.iter().copied().filter(is_live).collect();
        changes.extend(live.windows(2).map(|pair| vec![(pair[0], 1), (pair[1], -1)]));
    }
    let as_transition = |sets: Vec<(SetId, i64)>| {
        let mut gains: BTreeMap<PlaceId, i64> = BTreeMap::new();
        for (set, sign) in sets {
            for effect in &rules.effects[set.index()] {
                *gains.entry(effect.place).or_default() +=
                    sign * (effect.give as i64 - effect.take as i64);
            }
        }
        let arc = |(place, gain): (PlaceId, i64)| {
            let weight = u32::try_from(gain.abs()).ok().filter(|&weight| weight <= MAX_TOKENS)?;
            Some(Arc {
                place,
                kind: if gain < 0 { ArcKind::Input } else { ArcKind::Output },
                weight,
            })
        };
        let arcs =
            gains.into_iter().filter(|&(_, gain)| gain != 0).map(arc).collect::<Option<_>>()?;
        Some(Transition { arcs, ..Transition::default() })
    };
    let Some(transitions) = changes.into_iter().map(as_transition).collect() else {
        return Vec::new();
    };
    let net = Net { places: rules.system.places.clone(), transitions, ..Net::default() };
    let all: Vec<TransitionId> = net.transition_ids().collect();
    let found =
        invariants::obeyed_by(&net, &all, Law::Constant, &meter.with_effort(LAWS_OF_AN_UNROLLING));
    let constant = &structure.laws[..structure.conserved];
    let is_news = |terms: &Vec<_>| {
        terms.len() <= WIDEST_TWIN_LAW && constant.iter().all(|law| law.terms != *terms)
    };
    let law = |terms: Vec<(PlaceId, u64)>| TwinLaw { cap: cap(&terms, structure), terms };
    found.into_iter().map(|law| law.terms).filter(is_news).take(rules.places).map(law).collect()
}

/// A sum is no larger than a law of one copy that has all of its terms.
fn cap(terms: &[(PlaceId, u64)], structure: &Structure) -> Cap {
    const COUNTED: usize = 12;
    let covers = |law: &[(PlaceId, u64)], &(place, weight): &(PlaceId, u64)| {
        law.binary_search_by_key(&place, |term| term.0).is_ok_and(|at| law[at].1 >= weight)
    };
    let laws =
        structure.laws.iter().filter(|law| terms.iter().all(|term| covers(&law.terms, term)));
    match laws.map(|law| law.tokens).min() {
        Some(most) if most <= COUNTED as u128 => Cap::AtMost(most as usize),
        _ => Cap::Saturating(COUNTED),
    }
}
