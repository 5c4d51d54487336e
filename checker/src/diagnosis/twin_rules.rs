//! The twin plant as its searches fire it: with a latch that the fault sets, and a timer that the
//! latch enables.

use std::sync::Arc;

use hashbrown::HashMap;

use super::plant::Plant;
use super::twin::{HealthyFault, TwinPlant};
use crate::budget::Meter;
use crate::classes::clock::Clock;
use crate::classes::rules::{self, Rules};
use crate::classes::space::{Kind, Space};
use crate::net::product::Sides;
use crate::{ArcKind, Error, FiringSet, Net, Place, SetId, Stop, System, Transition, TransitionId};

/// Its sets are those of the twin in another order: first those that fire the fault, then those of
/// each set of the plant together.
pub(super) struct TwinRules {
    pub(super) twin: Arc<TwinPlant>,
    pub(super) rules: Rules,
    /// For each set, the one of the twin. A tick of the timer, if there is one, is the set after these.
    pub(super) twin_sets: Vec<SetId>,
    fault_sets: usize,
    /// Has no variable until a search gives it a clock.
    pub(super) timer: TransitionId,
}

impl TwinRules {
    /// Those of the twin that diagnosis explores.
    pub(super) fn of_plant(plant: &Arc<Plant>) -> Result<Self, Error> {
        Self::new(TwinPlant::of(plant, plant, HealthyFault::Blocked)?)
    }

    pub(super) fn new(twin: TwinPlant) -> Result<Self, Error> {
        rules::check(&twin.plant.system)?;
        let mut net = Net::clone(twin.system());
        let latch = net.add_place(Place::default());
        let arc = |kind| crate::Arc { place: latch, kind, weight: 1 };
        twin.faults().for_each(|fault| net[fault].arcs.push(arc(ArcKind::Output)));
        let timer = TransitionId::new(net.transitions.len());
        net.transitions
            .push(Transition { arcs: vec![arc(ArcKind::Read)], ..Transition::default() });

        let mut twin_sets: Vec<SetId> = net.set_ids().collect();
        twin_sets.sort_by_cached_key(|&set| {
            let [faulty, healthy] = twin.sides[set.index()];
            (!twin.is_fault(set), faulty.or(healthy), faulty.is_none())
        });
        let fault_sets = twin_sets.partition_point(|&set| twin.is_fault(set));
        net.sets = twin_sets.iter().map(|&set| net[set].clone()).collect();
        // The paper's test does not ask whether time diverges.
        let ticks =
            twin.healthy_fault == HealthyFault::Blocked && twin.plant.rules().has_timed_priorities;
        net.sets.extend(ticks.then(|| FiringSet::of([timer])));

        let mut rules = Rules::new(&System::assembled(net, twin.system().relations().to_vec()))?;
        rules.latch = Some(latch);
        if ticks {
            // Any period proves that time diverges. A long one splits classes least.
            rules = rules.with_clock(timer, Clock::at_least(rules.largest_constant().max(1)));
        }
        Ok(Self { twin: Arc::new(twin), rules, twin_sets, fault_sets, timer })
    }

    pub(super) fn plant(&self) -> &Plant {
        &self.twin.plant
    }

    pub(super) fn space(&self, meter: &Meter) -> Space {
        Space::new(self.rules.clone(), Kind::needed_by(&self.rules), meter)
    }

    /// The sets of the plant that the faulty and the healthy copy fire. Neither fires in a tick.
    #[inline]
    pub(super) fn sides(&self, set: SetId) -> Sides {
        self.twin_sets.get(set.index()).map_or([None; 2], |set| self.twin.sides[set.index()])
    }

    /// The inverse of [`Self::sides`].
    pub(super) fn sets_by_sides(&self) -> HashMap<Sides, SetId> {
        (0..self.rules.members.len()).map(SetId::new).map(|set| (self.sides(set), set)).collect()
    }

    pub(super) fn is_fault(&self, set: SetId) -> bool {
        set.index() < self.fault_sets
    }

    pub(super) fn is_tick(&self, set: SetId) -> bool {
        set.index() == self.twin_sets.len()
    }

    /// The position of the first fault in a word.
    pub(super) fn fault_step(&self, word: &[SetId]) -> Option<usize> {
        word.iter().position(|&set| self.is_fault(set))
    }

    /// The stop, with any place named as in the plant.
    pub(super) fn plant_stop(&self, stop: Stop) -> Stop {
        match stop {
            Stop::TokenOverflow(place) => Stop::TokenOverflow(self.twin.plant_place(place)),
            other => other,
        }
    }
}
