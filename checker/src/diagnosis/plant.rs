//! The system under diagnosis: a net, its fault transitions and what each set shows.

use hashbrown::{HashMap, HashSet};

use super::pattern;
use super::question::{Fault, Question};
use crate::reduction::{ObservationId, Projection};
use crate::{ArcKind, Error, Name, SetId, System, TransitionId};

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
    /// The states of a pattern are not checked here: see [`pattern::check_states`].
    pub(super) fn new(original: &System, question: &Question<'_>) -> Result<Self, Error> {
        let own_transitions = original.transitions.len();
        let (system, is_fault, is_always_faulty) = match question.fault {
            Fault::Label(label) => {
                let labels = original.transitions.iter().map(|t| t.label.as_deref());
                (original.clone(), labels.map(|own| own == Some(label)).collect(), false)
            }
            Fault::Pattern(pattern) => {
                let pattern = System::checked(pattern)?;
                let found = pattern::check_form(&pattern)?;
                let finds = (pattern.transitions.iter())
                    .map(|t| t.arcs_of(ArcKind::Output).any(|arc| arc.place == found));
                let is_fault = std::iter::repeat_n(false, own_transitions).chain(finds).collect();
                (
                    original.product(&pattern, &pattern.labels())?,
                    is_fault,
                    pattern[found].tokens > 0,
                )
            }
        };
        let unseen: HashSet<Name> =
            question.fault.labels().into_iter().chain(question.hidden.iter().cloned()).collect();
        let observation = |set| {
            let label = system.label_of(set).filter(|label| !unseen.contains(*label));
            label.cloned().map(Observation::Label)
        };
        Ok(Self {
            observations: system.set_ids().map(observation).collect(),
            system,
            own_places: original.places.len(),
            own_transitions,
            is_fault,
            is_always_faulty,
        })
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
