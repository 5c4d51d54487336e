//! The twin plant, after Jiang, Huang, Chandra and Kumar (IEEE TAC 2001), for time Petri nets as
//! Lubat et al. (FORMATS 2019) build it.
//!
//! It is the product of the plant with a copy of itself, on all observed labels. Only the first
//! copy may fire the fault, so the runs of the twin are exactly the pairs.
//!
//! The paper takes the fault's transitions out of the healthy copy. Diagnosis only blocks them,
//! because a healthy run is a run of the real net in which the fault happens not to fire. With `tr
//! wear : f [0,5] ok ->` and nothing else that takes `ok`, no healthy run lasts beyond 5, while the
//! paper's healthy copy would go on for ever.

use std::sync::Arc;

use super::pattern::check_pattern;
use super::plant::{Observation, Plant};
use super::question::{Fault, Question};
use crate::net::priority::bypassing;
use crate::net::product::{Sides, synchronise};
use crate::{
    Answer, Control, Error, FiringSet, Name, Net, PlaceId, Relation, SetId, System, TransitionId,
};

/// Two copies of a net that must show the same labels at the same dates. Only the first, the *faulty*
/// copy, may fire the fault. A run of the twin is a *pair*.
///
/// With a pattern, each copy is the product of the net and the pattern.
#[derive(Clone, Debug)]
pub struct TwinPlant {
    system: System,
    pub(super) plant: Arc<Plant>,
    /// For each set, the sets of the plants that the faulty and the healthy copy fire.
    pub(super) sides: Vec<Sides>,
    /// For each transition of the healthy copy, the one of its plant.
    healthy_transitions: Vec<TransitionId>,
    pub(super) healthy_fault: HealthyFault,
    /// Whether the copies are alike until the fault.
    pub(super) is_symmetric: bool,
}

/// What becomes of the fault in the healthy copy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HealthyFault {
    /// It never fires, but its upper bound and its priorities still bind the copy. The copy's runs
    /// are then exactly the runs of the net without the fault, so diagnosis uses this.
    Blocked,
    /// Its transitions are taken out, as in the paper.
    Removed,
}

/// Where a place or a transition of the twin comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin<Id> {
    /// This node of the diagnosed net.
    Net(Id),
    /// This node of the pattern.
    Pattern(Id),
}

impl TwinPlant {
    /// The faulty copy comes first and keeps the indices of `system`. A pattern is checked with
    /// [`check_pattern`], which ends at 100,000 states.
    pub fn new(
        system: &System,
        question: &Question<'_>,
        healthy_fault: HealthyFault,
    ) -> Result<Self, Error> {
        let plant = Arc::new(Plant::new(system, question)?);
        if let Fault::Pattern(pattern) = question.fault
            && let Answer::Refuted(error) =
                check_pattern(&System::checked(pattern)?, &Control::default())
        {
            return Err(error.into());
        }
        Self::of(&plant, &plant, healthy_fault)
    }

    /// `healthy` is the same plant, or an abstraction of it.
    pub(super) fn of(
        plant: &Arc<Plant>,
        healthy: &Arc<Plant>,
        healthy_fault: HealthyFault,
    ) -> Result<Self, Error> {
        let healthy_sets: Vec<SetId> =
            healthy.system.set_ids().filter(|&set| !healthy.is_fault_set(set)).collect();
        let healthy_transitions: Vec<TransitionId> = (healthy.system.transition_ids())
            .filter(|t| healthy_fault == HealthyFault::Blocked || !healthy.is_fault[t.index()])
            .collect();
        let left: Vec<_> = plant.observations.iter().map(Option::as_ref).collect();
        let right: Vec<_> =
            healthy_sets.iter().map(|set| healthy.observations[set.index()].as_ref()).collect();
        let mut sides = synchronise(&left, &right)?;
        let copy = restricted(&healthy.system, &healthy_transitions, &healthy_sets);
        let system = plant.system.side_by_side(&copy, &sides);
        for [_, set] in &mut sides {
            *set = set.map(|set| healthy_sets[set.index()]);
        }
        let is_symmetric = healthy_fault == HealthyFault::Blocked && Arc::ptr_eq(plant, healthy);
        Ok(Self {
            system,
            plant: Arc::clone(plant),
            sides,
            healthy_transitions,
            healthy_fault,
            is_symmetric,
        })
    }

    /// The twin as a net. Names have the suffix `.1` in the faulty copy and `.2` in the healthy one.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// The transitions of the twin whose firing is the fault. All are in the faulty copy.
    pub fn faults(&self) -> impl Iterator<Item = TransitionId> {
        self.plant.system.transition_ids().filter(|t| self.plant.is_fault[t.index()])
    }

    /// The place that a place of either copy stands for.
    pub fn place_origin(&self, place: PlaceId) -> Origin<PlaceId> {
        let place = self.plant_place(place);
        match place.index().checked_sub(self.plant.own_places) {
            None => Origin::Net(place),
            Some(index) => Origin::Pattern(PlaceId::new(index)),
        }
    }

    /// The transition that a transition of either copy stands for.
    pub fn transition_origin(&self, transition: TransitionId) -> Origin<TransitionId> {
        let healthy = transition.index().checked_sub(self.plant.system.transitions.len());
        let transition = healthy.map_or(transition, |index| self.healthy_transitions[index]);
        match transition.index().checked_sub(self.plant.own_transitions) {
            None => Origin::Net(transition),
            Some(index) => Origin::Pattern(TransitionId::new(index)),
        }
    }

    /// The transitions of the diagnosed net that the faulty and the healthy copy fire in a set of the
    /// twin.
    pub fn fired(&self, set: SetId) -> [Vec<TransitionId>; 2] {
        self.sides[set.index()].map(|side| self.plant.own_members(side))
    }

    /// The label that an observer sees when a set of the twin fires.
    pub fn observed_label(&self, set: SetId) -> Option<&Name> {
        match self.plant.observations[self.sides[set.index()][0]?.index()].as_ref()? {
            Observation::Label(label) => Some(label),
            Observation::Sensors(_) => None,
        }
    }

    /// Whether a set of the twin fires the fault.
    pub fn is_fault(&self, set: SetId) -> bool {
        self.sides[set.index()][0].is_some_and(|set| self.plant.is_fault_set(set))
    }

    /// The place of the plant that a place of either copy stands for.
    pub(super) fn plant_place(&self, place: PlaceId) -> PlaceId {
        PlaceId::new(place.index() % self.plant.system.places.len().max(1))
    }
}

/// The system with only these transitions, and only these sets of them.
fn restricted(system: &System, kept: &[TransitionId], sets: &[SetId]) -> System {
    let renumber = |t: TransitionId| kept.binary_search(&t).ok().map(TransitionId::new);
    let members = |&set: &SetId| system[set].members.iter().filter_map(|&t| renumber(t));
    let net = Net {
        name: None,
        places: system.places.clone(),
        transitions: kept.iter().map(|&t| system[t].clone()).collect(),
        sets: sets.iter().map(|set| FiringSet::of(members(set))).collect(),
        priorities: (bypassing(system, |t| renumber(t).is_none()).into_iter())
            .filter_map(|(high, low)| renumber(high).zip(renumber(low)))
            .collect(),
    };
    let relations = (system.relations().iter())
        .filter_map(|r| Some(Relation::new(r.kind, renumber(r.from)?, renumber(r.to)?)));
    System::assembled(net, relations.collect())
}
