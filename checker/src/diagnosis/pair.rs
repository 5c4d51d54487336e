//! The net whose runs are the pairs: a faulty and a healthy copy of the plant, joined on what is seen.

use hashbrown::HashMap;

use super::plant::{Plant, Sight};
use crate::engine::meter::Meter;
use crate::engine::rules::{Clock, Rules};
use crate::engine::space::{Kind, Space};
use crate::{
    Arc, ArcKind, Error, FiringSet, MAX_SETS, Place, PlaceId, SetId, Stop, Transition, TransitionId,
};

/// What becomes of the fault in the healthy copy.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum HealthyFault {
    /// It never fires, but its upper bound and its priorities still bind the copy.
    Blocked,
    /// As in the paper.
    Removed,
}

/// The faulty copy comes first, then the healthy one, then a latch that the fault sets and a timer
/// that the latch enables.
pub(super) struct Pair<'a> {
    pub(super) plant: &'a Plant,
    pub(super) rules: Rules,
    /// For each set of the pair. The sets that fire the fault come first.
    pub(super) sides: Vec<Sides>,
    fault_sets: usize,
    /// For each set, the same one with the copies swapped. Empty unless the copies are alike until
    /// the fault.
    pub(super) mirror_sets: Vec<SetId>,
    /// Has no variable until a search gives it a clock.
    pub(super) timer: TransitionId,
}

/// The set of the plant that each copy fires. Neither fires in a tick of the timer.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Sides {
    pub(super) faulty: Option<SetId>,
    pub(super) healthy: Option<SetId>,
}

const TICK: Sides = Sides { faulty: None, healthy: None };

impl<'a> Pair<'a> {
    pub(super) fn new(
        plant: &'a Plant,
        sights: &[Option<Sight>],
        healthy_fault: HealthyFault,
    ) -> Result<Self, Error> {
        let transitions = plant.net.transitions.len();
        let mut net = {
            let s = crate::System::checked(&plant.net)?;
            s.side_by_side(&s, &[]).into_net()
        };
        let latch = net.add_place(Place::default());
        let arc = |kind, weight| Arc { place: latch, kind, weight };
        for fault in (0..transitions).filter(|&t| plant.is_fault[t]) {
            net.transitions[fault].arcs.push(arc(ArcKind::Output, 1));
            if healthy_fault == HealthyFault::Removed {
                // No place has fewer than 0 tokens.
                net.transitions[transitions + fault].arcs.push(arc(ArcKind::Inhibitor, 0));
            }
        }
        let timer = TransitionId::new(net.transitions.len());
        net.transitions
            .push(Transition { arcs: vec![arc(ArcKind::Read, 1)], ..Transition::default() });

        let (mut sides, fault_sets) = join(plant, sights)?;
        // The paper's test does not ask whether time grows.
        let ticks =
            healthy_fault == HealthyFault::Blocked && Rules::new(&plant.net)?.has_timed_priorities;
        sides.extend(ticks.then_some(TICK));
        let members = |set: Option<SetId>, shift: usize| {
            set.into_iter()
                .flat_map(|set| &plant.net[set].members)
                .map(move |t| TransitionId::new(t.index() + shift))
        };
        net.sets = (sides.iter())
            .map(|&sides| {
                members(sides.faulty, 0)
                    .chain(members(sides.healthy, transitions))
                    .chain((sides == TICK).then_some(timer))
            })
            .map(|members| FiringSet { members: members.collect() })
            .collect();

        let mut rules = Rules::new(&net)?;
        rules.latch = Some(latch);
        if ticks {
            // Any period proves that time grows. A long one splits classes least.
            rules = rules.with_clock(timer, Clock::at_least(rules.largest_constant().max(1)));
        }
        let mirror_sets =
            if healthy_fault == HealthyFault::Blocked { mirror_sets(&sides) } else { Vec::new() };
        Ok(Self { plant, rules, sides, fault_sets, mirror_sets, timer })
    }

    pub(super) fn space(&self, meter: &Meter) -> Space {
        Space::new(self.rules.clone(), Kind::needed_by(&self.rules), meter)
    }

    pub(super) fn is_fault(&self, set: SetId) -> bool {
        set.index() < self.fault_sets
    }

    pub(super) fn is_tick(&self, set: SetId) -> bool {
        self.sides[set.index()] == TICK
    }

    /// The place of the plant that a place of either copy stands for.
    pub(super) fn plant_place(&self, place: PlaceId) -> PlaceId {
        PlaceId::new(place.index() % self.plant.net.places.len().max(1))
    }

    pub(super) fn plant_stop(&self, stop: Stop) -> Stop {
        match stop {
            Stop::TokenOverflow(place) => Stop::TokenOverflow(self.plant_place(place)),
            other => other,
        }
    }
}

/// The sets of the pair, and how many of them fire the fault.
fn join(plant: &Plant, sights: &[Option<Sight>]) -> Result<(Vec<Sides>, usize), Error> {
    let (faults, others): (Vec<SetId>, Vec<SetId>) =
        plant.net.set_ids().partition(|&set| plant.is_fault_set(set));
    let mut alike: HashMap<&Sight, Vec<SetId>> = HashMap::new();
    for &set in &others {
        if let Some(sight) = &sights[set.index()] {
            alike.entry(sight).or_default().push(set);
        }
    }
    let mut sides: Vec<Sides> =
        faults.iter().map(|&set| Sides { faulty: Some(set), healthy: None }).collect();
    for &set in &others {
        match &sights[set.index()] {
            Some(sight) => sides.extend(
                alike[sight].iter().map(|&other| Sides { faulty: Some(set), healthy: Some(other) }),
            ),
            None => sides.extend([
                Sides { faulty: Some(set), healthy: None },
                Sides { faulty: None, healthy: Some(set) },
            ]),
        }
        if sides.len() > MAX_SETS {
            return Err(Error::TooManySets { limit: MAX_SETS });
        }
    }
    Ok((sides, faults.len()))
}

/// A fault has no mirror image and stands for itself.
fn mirror_sets(sides: &[Sides]) -> Vec<SetId> {
    let ids: HashMap<Sides, SetId> = sides.iter().copied().zip((0..).map(SetId)).collect();
    let mirror = |own: &Sides| {
        *ids.get(&Sides { faulty: own.healthy, healthy: own.faulty }).unwrap_or(&ids[own])
    };
    sides.iter().map(mirror).collect()
}
