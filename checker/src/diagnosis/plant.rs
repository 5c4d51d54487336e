//! The system under diagnosis: a net, its fault transitions and what each set shows.

use hashbrown::HashMap;

use super::question::Question;
use super::watched::Watched;
use crate::classes::rules::Rules;
use crate::reduction::{ObservationId, Projection};
use crate::{Error, Name, SetId, System, TransitionId};

#[derive(Clone, Debug)]
pub(super) struct Plant {
    /// The diagnosed net, times the pattern if there is one.
    pub(super) system: System,
    /// The numbers of places and of transitions of the diagnosed net, which come first.
    pub(super) own_places: usize,
    pub(super) own_transitions: usize,
    /// For each transition.
    pub(super) is_fault: Vec<bool>,
    /// A pattern that is found from the start leaves no run without the fault.
    pub(super) is_always_faulty: bool,
    /// For each set. One without an observation is silent.
    pub(super) observations: Vec<Option<Observation>>,
}

/// What an observer sees of a firing.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Observation {
    Label(Name),
    /// These transitions have a sensor each.
    Sensors(Vec<TransitionId>),
}

impl Plant {
    /// The states of a pattern are not checked here: see [`super::pattern::check_states`].
    pub(super) fn new(original: &System, question: &Question<'_>) -> Result<Self, Error> {
        let Watched { system, culprits, is_found_at_once, unseen } =
            Watched::new(original, &[question.fault], question.hidden)?;
        let is_fault = system.transition_ids().map(|t| culprits[0].binary_search(&t).is_ok());
        let observation = |set| {
            let label = system.label_of(set).filter(|label| !unseen.contains(*label));
            label.cloned().map(Observation::Label)
        };
        Ok(Self {
            observations: system.set_ids().map(observation).collect(),
            is_fault: is_fault.collect(),
            system,
            own_places: original.places.len(),
            own_transitions: original.transitions.len(),
            is_always_faulty: is_found_at_once[0],
        })
    }

    /// Those of one copy. The net must have passed [`crate::classes::rules::check`].
    pub(super) fn rules(&self) -> Rules {
        Rules::new(&self.system).expect("the plant was checked")
    }

    /// The same plant with a sensor on each of these transitions, which are sorted.
    pub(super) fn with_sensors(&self, sensors: &[TransitionId]) -> Self {
        let mut plant = self.clone();
        for (set, observation) in self.system.sets.iter().zip(&mut plant.observations) {
            let mut sensed = set.members.to_vec();
            sensed.retain(|t| sensors.binary_search(t).is_ok());
            sensed.sort_unstable();
            if !sensed.is_empty() {
                *observation = Some(Observation::Sensors(sensed));
            }
        }
        plant
    }

    pub(super) fn is_fault_set(&self, set: SetId) -> bool {
        self.system[set].members.iter().any(|member| self.is_fault[member.index()])
    }

    /// The members of a set that belong to the diagnosed net.
    pub(super) fn own_members(&self, set: Option<SetId>) -> Vec<TransitionId> {
        let members = set.into_iter().flat_map(|set| &self.system[set].members);
        members.copied().filter(|member| member.index() < self.own_transitions).collect()
    }

    /// A number for each observation.
    pub(super) fn observation_ids(&self) -> Vec<ObservationId> {
        let mut numbers = HashMap::new();
        let mut number = |observation| {
            let next = numbers.len() as u32;
            *numbers.entry(observation).or_insert(next)
        };
        self.observations.iter().map(|observation| observation.as_ref().map(&mut number)).collect()
    }

    /// The plant that a projection of this one's system stands for.
    pub(super) fn projected(&self, projection: &Projection) -> Self {
        let mut is_fault: Vec<bool> =
            projection.own.iter().map(|t| self.is_fault[t.index()]).collect();
        is_fault.resize(projection.system.transitions.len(), false);
        Self {
            system: projection.system.clone(),
            own_places: projection.places[..self.own_places].iter().flatten().count(),
            own_transitions: projection.own.partition_point(|t| t.index() < self.own_transitions),
            is_fault,
            is_always_faulty: false,
            observations: projection
                .origins
                .iter()
                .map(|sets| self.observations[sets[0].index()].clone())
                .collect(),
        }
    }
}
