//! Bounds on sums of tokens, from the conservation laws of a net.
//!
//! Any multiple of a law can be taken from a sum without changing its value. With `a + b + idle = 1`,
//! `a + b` is `1 - idle`, so it is at most 1. Laws are tried one by one, and kept where they help.

use std::collections::BTreeMap;

use crate::budget::Meter;
use crate::effort::{EFFORT_FOR_LAWS, LAWS_TRIED};
use crate::invariants::{self, Law, PlaceInvariant};
use crate::{Control, PlaceId, System, TransitionId};

pub(super) struct Laws {
    /// `None` where no law bounds the place. The most that a marking can store is no such bound.
    bounds: Vec<Option<i128>>,
    laws: Vec<PlaceInvariant>,
    /// For each place, the laws that it is part of.
    of_place: Vec<Vec<usize>>,
}

/// A constant, plus tokens with a weight for each place.
#[derive(Clone, Default)]
pub(super) struct Sum {
    pub(super) constant: i128,
    pub(super) weights: BTreeMap<PlaceId, i128>,
}

impl Laws {
    pub(super) fn of(system: &System, control: &Control) -> Self {
        let transitions: Vec<TransitionId> = system.transition_ids().collect();
        let laws = invariants::obeyed_by(
            system,
            &transitions,
            Law::Constant,
            &Meter::new(control).with_effort(EFFORT_FOR_LAWS),
        );
        let mut of_place = vec![Vec::new(); system.places.len()];
        let bounds = invariants::place_bounds(system, control).into_iter();
        let mut bounds: Vec<_> = bounds.map(|bound| bound.map(i128::from)).collect();
        for (index, law) in laws.iter().enumerate() {
            for &(place, weight) in &law.terms {
                of_place[place.index()].push(index);
                let bound = &mut bounds[place.index()];
                *bound = bound.or(i128::try_from(law.tokens / u128::from(weight)).ok());
            }
        }
        Self { bounds, laws, of_place }
    }

    /// The place never holds more tokens than this, if a law says so.
    pub(super) fn most_tokens(&self, place: PlaceId) -> Option<i128> {
        self.bounds[place.index()]
    }

    /// The sum never exceeds this. `None` if no law bounds it, or if a number does not fit.
    pub(super) fn most(&self, mut sum: Sum) -> Option<i128> {
        let related = sum.weights.keys().flat_map(|place| &self.of_place[place.index()]);
        let mut related: Vec<usize> = related.copied().collect();
        related.sort_unstable();
        related.dedup();
        for law in related.into_iter().take(LAWS_TRIED).map(|index| &self.laws[index]) {
            let weight = |place| sum.weights.get(&place).copied().unwrap_or(0);
            let ratios = law.terms.iter().map(|&(place, own)| weight(place) / i128::from(own));
            let candidates = [0, ratios.clone().min()?, ratios.max()?];
            let after = |times: i128| {
                let constant = i128::try_from(law.tokens).ok()?.checked_mul(times)?;
                law.terms.iter().try_fold(constant, |most, &(place, own)| {
                    let rest = weight(place).checked_sub(times.checked_mul(own.into())?)?;
                    most.checked_add(self.most_of(place, rest)?)
                })
            };
            let (_, times) =
                (candidates.into_iter().filter_map(|times| Some((after(times)?, times))))
                    .min_by_key(|&(most, _)| most)?;
            sum.constant = sum.constant.checked_add(times * law.tokens as i128)?;
            for &(place, own) in law.terms.iter().filter(|_| times != 0) {
                *sum.weights.entry(place).or_default() -= times * i128::from(own);
            }
        }
        (sum.weights.iter()).try_fold(sum.constant, |most, (&place, &weight)| {
            most.checked_add(self.most_of(place, weight)?)
        })
    }

    fn most_of(&self, place: PlaceId, weight: i128) -> Option<i128> {
        if weight <= 0 { Some(0) } else { weight.checked_mul(self.most_tokens(place)?) }
    }
}
