//! A concrete state, and how a firing changes it.

use std::collections::BTreeMap;

use super::Obstacle;
use crate::{ArcKind, Date, MAX_TOKENS, Marking, Net, SetId, TransitionId};

/// A marking, with the date at which each enabled transition had the age 0.
#[derive(Clone, Debug)]
pub(super) struct State {
    pub(super) marking: Marking,
    pub(super) births: BTreeMap<TransitionId, Date>,
}

/// The births that a firing replaced. `None` stands for a transition that was not enabled.
pub(super) type Undo = Vec<(TransitionId, Option<Date>)>;

/// For each place, the transitions whose being enabled depends on it.
pub(super) fn dependants(net: &Net) -> Vec<Vec<TransitionId>> {
    let mut dependants = vec![Vec::new(); net.places.len()];
    for t in net.transition_ids() {
        for arc in net[t].arcs.iter().filter(|arc| arc.kind.is_test()) {
            dependants[arc.place.index()].push(t);
        }
    }
    dependants
}

impl State {
    pub(super) fn initial(net: &Net) -> Self {
        let marking = net.initial_marking();
        let enabled = net.transition_ids().filter(|&t| net[t].is_enabled(&marking));
        Self { births: enabled.map(|t| (t, 0.into())).collect(), marking }
    }

    /// Fails unless the marking lets the set fire, time aside.
    pub(super) fn check_tokens(&self, net: &Net, set: SetId) -> Result<(), Obstacle> {
        let members = net.sets.get(set.index()).map(|set| &set.members);
        let members = members.filter(|all| !all.is_empty()).ok_or(Obstacle::UnknownSet(set))?;
        let mut taken = BTreeMap::new();
        for &transition in members {
            for &arc in &net[transition].arcs {
                let mut tokens = self.marking[arc.place.index()];
                if arc.kind == ArcKind::Input {
                    let taken = taken.entry(arc.place).or_insert(0u32);
                    tokens -= std::mem::replace(taken, taken.saturating_add(arc.weight));
                }
                if !arc.allows(tokens) {
                    return Err(Obstacle::NotEnabled { transition, arc });
                }
            }
        }
        Ok(())
    }

    /// Fires a set that [`Self::check_tokens`] accepts.
    pub(super) fn fire(
        &mut self,
        net: &Net,
        dependants: &[Vec<TransitionId>],
        set: SetId,
        date: Date,
    ) -> Result<Undo, Obstacle> {
        let members = &net[set].members;
        let arcs = |kind| members.iter().flat_map(move |&member| net[member].arcs_of(kind));
        let moved = || arcs(ArcKind::Input).chain(arcs(ArcKind::Output));
        let mut gains = BTreeMap::new();
        for arc in moved() {
            let sign = if arc.kind == ArcKind::Input { -1 } else { 1 };
            *gains.entry(arc.place).or_insert(0) += sign * i64::from(arc.weight);
        }
        for (place, gain) in gains {
            if i64::from(self.marking[place.index()]) + gain > MAX_TOKENS.into() {
                return Err(Obstacle::TokenOverflow(place));
            }
        }

        let mut affected: Vec<TransitionId> = members.to_vec();
        moved().for_each(|arc| affected.extend(&dependants[arc.place.index()]));
        affected.sort_unstable();
        affected.dedup();
        arcs(ArcKind::Input).for_each(|arc| self.marking[arc.place.index()] -= arc.weight);
        let persists = |t: &TransitionId| !members.contains(t) && net[*t].is_enabled(&self.marking);
        let persistent: Vec<bool> = affected.iter().map(persists).collect();
        arcs(ArcKind::Output).for_each(|arc| self.marking[arc.place.index()] += arc.weight);

        let mut undo = Undo::new();
        for (t, persists) in affected.into_iter().zip(persistent) {
            let old = self.births.get(&t).copied();
            let birth = old.filter(|_| persists).unwrap_or(date);
            let new = net[t].is_enabled(&self.marking).then_some(birth);
            if new != old {
                undo.push((t, old));
                self.set_birth(t, new);
            }
        }
        Ok(undo)
    }

    /// Takes back the last firing.
    pub(super) fn unfire(&mut self, net: &Net, set: SetId, undo: Undo) {
        let arcs = |kind| net[set].members.iter().flat_map(move |&t| net[t].arcs_of(kind));
        arcs(ArcKind::Output).for_each(|arc| self.marking[arc.place.index()] -= arc.weight);
        arcs(ArcKind::Input).for_each(|arc| self.marking[arc.place.index()] += arc.weight);
        undo.into_iter().for_each(|(t, birth)| self.set_birth(t, birth));
    }

    fn set_birth(&mut self, transition: TransitionId, birth: Option<Date>) {
        match birth {
            Some(birth) => self.births.insert(transition, birth),
            None => self.births.remove(&transition),
        };
    }
}
