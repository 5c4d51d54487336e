//! What each node of the plant can do before a fault, and what each transition shows.

use super::constraints::UNIT;
use crate::classes::concrete::Ticks;
use crate::diagnosis::plant::Plant;
use crate::{Arc, ArcKind, PlaceId, SetId, System, TransitionId};

/// So many tokens in a place.
pub(super) type Tokens = (PlaceId, u32);

pub(super) struct Roles<'a> {
    pub(super) system: &'a System,
    is_fault: &'a [bool],
    /// The greatest common divisor of all bounds, which has [`UNIT`] ticks.
    pub(super) scale: u32,
    /// For each place, the transitions that need tokens in it.
    needed_by: Vec<Vec<TransitionId>>,
    /// For each place, the transitions that give to it.
    producers: Vec<Vec<TransitionId>>,
    /// For each place, whether any transition tests it.
    is_tested: Vec<bool>,
    /// For each place, whether only a fault can lead to a token in it.
    is_aftermath: Vec<bool>,
    /// For each transition, its set, if it has just one and is alone in it.
    sets: Vec<Option<SetId>>,
    /// For each set, the number of its observation.
    observations: Vec<Option<u32>>,
    /// For each observation, the sets that show it.
    shown_by: Vec<Vec<SetId>>,
}

impl<'a> Roles<'a> {
    pub(super) fn of(plant: &'a Plant) -> Self {
        let system = &plant.system;
        let mut needed_by = vec![Vec::new(); system.places.len()];
        let mut producers = needed_by.clone();
        let mut is_tested = vec![false; system.places.len()];
        let mut scale = 0;
        for t in system.transition_ids() {
            for arc in system[t].arcs.iter().filter(|arc| arc.kind.is_test()) {
                is_tested[arc.place.index()] = true;
                let needing = &mut needed_by[arc.place.index()];
                needing.extend((is_need(arc) && needing.last() != Some(&t)).then_some(t));
            }
            system[t].arcs_of(ArcKind::Output).for_each(|arc| producers[arc.place.index()].push(t));
            let interval = system[t].interval;
            let ends = interval.upper.into_iter().chain([interval.lower]);
            scale = ends.fold(scale, |scale, end| num_integer::gcd(scale, end.value));
        }
        let observations = plant.observation_ids();
        let mut shown_by = vec![Vec::new(); observations.len()];
        let mut memberships = vec![(0, None); system.transitions.len()];
        for (set, observation) in system.set_ids().zip(&observations) {
            observation.iter().for_each(|&shown| shown_by[shown as usize].push(set));
            for member in &system[set].members {
                let count = memberships[member.index()].0 + system[set].members.len();
                memberships[member.index()] = (count, (count == 1).then_some(set));
            }
        }
        let mut roles = Self {
            system,
            is_fault: &plant.is_fault,
            scale: scale.max(1),
            needed_by,
            producers,
            is_tested,
            is_aftermath: system.places.iter().map(|place| place.tokens == 0).collect(),
            sets: memberships.into_iter().map(|(_, set)| set).collect(),
            observations,
            shown_by,
        };
        let mut open: Vec<TransitionId> = system.transition_ids().collect();
        while let Some(t) = open.pop() {
            if roles.is_healthy(t) {
                for arc in system[t].arcs_of(ArcKind::Output) {
                    if std::mem::take(&mut roles.is_aftermath[arc.place.index()]) {
                        open.extend(&roles.needed_by[arc.place.index()]);
                    }
                }
            }
        }
        roles
    }

    pub(super) fn is_fault(&self, t: TransitionId) -> bool {
        self.is_fault[t.index()]
    }

    pub(super) fn is_aftermath(&self, place: PlaceId) -> bool {
        self.is_aftermath[place.index()]
    }

    /// Whether the transition is never enabled before a fault.
    pub(super) fn follows_fault(&self, t: TransitionId) -> bool {
        self.system[t].arcs.iter().any(|arc| is_need(arc) && self.is_aftermath(arc.place))
    }

    /// Whether a run without a fault might fire it.
    pub(super) fn is_healthy(&self, t: TransitionId) -> bool {
        !self.is_fault(t) && !self.follows_fault(t)
    }

    /// The transitions that a token in the place is there for. If a healthy run can mark the place, these
    /// are the ones that can take the token before any fault.
    pub(super) fn rivals(&self, place: PlaceId) -> impl Iterator<Item = TransitionId> {
        self.needed_by[place.index()].iter().copied().filter(move |&t| {
            self.is_aftermath(place)
                || !self.follows_fault(t) && self.inputs(t).any(|(input, _)| input == place)
        })
    }

    pub(super) fn producers(&self, place: PlaceId) -> impl Iterator<Item = TransitionId> {
        self.producers[place.index()].iter().copied()
    }

    pub(super) fn inputs(&self, t: TransitionId) -> impl Iterator<Item = Tokens> {
        self.system[t].arcs_of(ArcKind::Input).map(|arc| (arc.place, arc.weight))
    }

    /// In the order of their places, and without those that nothing tests.
    pub(super) fn outputs(&self, t: TransitionId) -> Vec<Tokens> {
        let arcs = self.system[t].arcs_of(ArcKind::Output);
        let tested = arcs.filter(|arc| self.is_tested[arc.place.index()]);
        let mut outputs: Vec<Tokens> = tested.map(|arc| (arc.place, arc.weight)).collect();
        outputs.sort_unstable();
        outputs
    }

    /// The least age at which it fires.
    pub(super) fn lower(&self, t: TransitionId) -> Ticks {
        let lower = self.system[t].interval.lower;
        Ticks::from(lower.value / self.scale) * UNIT + Ticks::from(lower.open)
    }

    /// The greatest age, if it has one and its input arcs alone decide whether it is enabled.
    pub(super) fn upper(&self, t: TransitionId) -> Option<Ticks> {
        let upper = self.system[t].interval.upper.filter(|_| !self.has_side_condition(t))?;
        Some(Ticks::from(upper.value / self.scale) * UNIT - Ticks::from(upper.open))
    }

    pub(super) fn has_side_condition(&self, t: TransitionId) -> bool {
        self.system[t].arcs.iter().any(|arc| matches!(arc.kind, ArcKind::Read | ArcKind::Inhibitor))
    }

    /// The set that fires the transition, if it is always this one and fires nothing else.
    pub(super) fn set(&self, t: TransitionId) -> Option<SetId> {
        self.sets[t.index()]
    }

    /// What such a set shows.
    pub(super) fn observation(&self, t: TransitionId) -> Option<u32> {
        self.observations[self.set(t)?.index()]
    }

    /// The members of all sets that show the observation.
    pub(super) fn carriers(&self, observation: u32) -> impl Iterator<Item = TransitionId> {
        let sets = self.shown_by[observation as usize].iter();
        sets.flat_map(|&set| self.system[set].members.iter().copied())
    }

    /// Whether it shows what no healthy run does, so that no pair fires it.
    pub(super) fn is_alarm(&self, t: TransitionId) -> bool {
        let is_unusual = |shown| !self.carriers(shown).any(|t| self.is_healthy(t));
        self.follows_fault(t) && self.observation(t).is_some_and(is_unusual)
    }
}

fn is_need(arc: &Arc) -> bool {
    matches!(arc.kind, ArcKind::Input | ArcKind::Read)
}
