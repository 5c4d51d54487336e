//! Divides the transitions of a plant among steps, and links the steps by their places.

use std::cmp::Reverse;

use super::choice::Choice;
use super::roles::Roles;
use super::step::Step;
use crate::budget::Meter;
use crate::classes::concrete::Ticks;
use crate::effort::MOST_BRANCHES;
use crate::{PlaceId, Stop, TransitionId};

pub(super) struct Cover {
    pub(super) steps: Vec<Step>,
    /// For each input of each step, the only step that gives to it, and how many tokens. `None` if the
    /// place has another producer or consumer, or no producer. Nothing is then said of its tokens.
    pub(super) suppliers: Vec<Vec<Option<(usize, u32)>>>,
    /// For so long after the first fault, the steps describe all that can fire.
    pub(super) holds_for: Ticks,
}

/// The steps that start at a place where a token has a choice, the largest first.
pub(super) fn choices(roles: &Roles<'_>, meter: &Meter) -> Result<Vec<(PlaceId, Choice)>, Stop> {
    let mut choices = Vec::new();
    for place in roles.system.place_ids().filter(|&place| !roles.is_aftermath(place)) {
        if (2..=MOST_BRANCHES).contains(&roles.rivals(place).count()) {
            choices.extend(Choice::at(place, roles, meter)?.map(|choice| (place, choice)));
        }
    }
    choices.sort_by_key(|(_, choice)| Reverse(choice.rivals.len()));
    Ok(choices)
}

impl Cover {
    /// Takes each choice that shares nothing with an earlier one. Every other transition of a healthy run
    /// is a step of its own. `None` if that leaves out a fault.
    pub(super) fn of(choices: &[(PlaceId, Choice)], roles: &Roles<'_>) -> Option<Self> {
        let system = roles.system;
        let (mut steps, mut holds_for) = (Vec::new(), Ticks::MAX);
        let mut is_rival = vec![false; system.transitions.len()];
        let mut is_inner = vec![false; system.places.len()];
        let mut is_spilled_to = is_inner.clone();
        for (_, choice) in choices {
            let is_taken = |&t: &TransitionId| is_rival[t.index()] && !roles.follows_fault(t);
            if choice.rivals.iter().any(is_taken)
                || choice.inner.iter().any(|p| is_inner[p.index()])
            {
                continue;
            }
            choice.rivals.iter().for_each(|t| is_rival[t.index()] = true);
            choice.inner.iter().for_each(|place| is_inner[place.index()] = true);
            choice.spills.iter().for_each(|place| is_spilled_to[place.index()] = true);
            holds_for = holds_for.min(choice.holds_for);
            steps.push(choice.step.clone());
        }
        for t in
            system.transition_ids().filter(|&t| !is_rival[t.index()] && !roles.follows_fault(t))
        {
            if roles.is_fault(t) {
                return None;
            }
            steps.push(Step::plain(t, roles));
        }

        let mut gifts = vec![Vec::new(); system.places.len()];
        let mut takers = vec![0; system.places.len()];
        for (index, step) in steps.iter().enumerate() {
            step.outputs
                .iter()
                .for_each(|&(place, weight)| gifts[place.index()].push((index, weight)));
            step.inputs.iter().for_each(|&(place, _)| takers[place.index()] += 1);
        }
        let supplier = |&(place, _): &(PlaceId, u32)| match gifts[place.index()][..] {
            [gift] if takers[place.index()] == 1 && !is_spilled_to[place.index()] => Some(gift),
            _ => None,
        };
        let suppliers =
            steps.iter().map(|step| step.inputs.iter().map(supplier).collect()).collect();
        Some(Self { steps, suppliers, holds_for })
    }

    /// For each step, how often it executes in one *round*, which leaves every linking place as it was
    /// (Lee and Messerschmitt, 1987). `None` if no such numbers up to `most` exist.
    pub(super) fn repetitions(&self, most: u64) -> Option<Vec<u64>> {
        let mut links = vec![Vec::new(); self.steps.len()];
        for (taker, (step, suppliers)) in self.steps.iter().zip(&self.suppliers).enumerate() {
            for (&(_, taken), &supplier) in step.inputs.iter().zip(suppliers) {
                if let Some((giver, given)) = supplier {
                    links[taker].push((giver, u64::from(taken), u64::from(given)));
                    links[giver].push((taker, u64::from(given), u64::from(taken)));
                }
            }
        }
        let mut counts = vec![0; self.steps.len()];
        for first in 0..counts.len() {
            if counts[first] > 0 {
                continue;
            }
            counts[first] = 1;
            let (mut linked, mut next) = (vec![first], 0);
            while let Some(&step) = linked.get(next) {
                for &(other, own_weight, weight) in &links[step] {
                    if counts[other] == 0 {
                        let factor = weight / num_integer::gcd(counts[step] * own_weight, weight);
                        if factor > 1 {
                            linked.iter().for_each(|&step| counts[step] *= factor);
                            linked.iter().all(|&step| counts[step] <= most).then_some(())?;
                        }
                        counts[other] = counts[step] * own_weight / weight;
                        linked.push(other);
                    }
                    if counts[other] > most || counts[other] * weight != counts[step] * own_weight {
                        return None;
                    }
                }
                next += 1;
            }
        }
        Some(counts)
    }
}
