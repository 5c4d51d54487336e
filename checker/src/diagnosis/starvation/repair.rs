//! The transitions that undo a fault, and how soon after it they can fire.
//!
//! Until then, the plant behaves as if it lacked them. So a bound on the delay of the plant without
//! them holds of the plant too, if it is less than that time.

use crate::budget::Meter;
use crate::diagnosis::plant::Plant;
use crate::{Arc, ArcKind, Net, Stop, System, TransitionId};

pub(super) struct Repairs {
    /// For each transition, whether it needs a place that only a fault leads to, and gives to another kind.
    is_repair: Vec<bool>,
    /// The least time from the first fault to a repair.
    pub(super) earliest: u64,
    /// The transitions that can fire only after a fault.
    pub(super) rests_on: Vec<TransitionId>,
}

/// When something can first happen.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Onset {
    BeforeFault,
    /// At least this long after the first fault.
    After(u64),
    Never,
}

impl Repairs {
    /// `None` if the plant has none.
    pub(super) fn of(plant: &Plant, meter: &Meter) -> Result<Option<Self>, Stop> {
        let system = &plant.system;
        let marked = |tokens| if tokens > 0 { Onset::BeforeFault } else { Onset::Never };
        let mut places: Vec<Onset> =
            system.places.iter().map(|place| marked(place.tokens)).collect();
        let onset = |t: TransitionId, places: &[Onset]| {
            let needs = system[t].arcs.iter().filter(|arc| arc.kind.is_test() && !arc.allows(0));
            match needs.map(|arc| places[arc.place.index()]).max() {
                Some(Onset::Never) => Onset::Never,
                _ if plant.is_fault[t.index()] => Onset::After(0),
                Some(Onset::After(time)) => {
                    Onset::After(time + u64::from(system[t].interval.lower.value))
                }
                Some(Onset::BeforeFault) | None => Onset::BeforeFault,
            }
        };
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            meter.charge(50 * system.transitions.len())?;
            for t in system.transition_ids() {
                let fires = onset(t, &places);
                for arc in system[t].arcs_of(ArcKind::Output) {
                    let known = &mut places[arc.place.index()];
                    has_changed |= fires < *known;
                    *known = fires.min(*known);
                }
            }
        }

        let (mut is_repair, mut earliest) = (vec![false; system.transitions.len()], None);
        let mut rests_on = Vec::new();
        for t in system.transition_ids().filter(|t| !plant.is_fault[t.index()]) {
            let Onset::After(time) = onset(t, &places) else { continue };
            rests_on.push(t);
            let is_usual = |arc: Arc| places[arc.place.index()] == Onset::BeforeFault;
            if system[t].arcs_of(ArcKind::Output).copied().any(is_usual) {
                (is_repair[t.index()], earliest) = (true, Some(time.min(earliest.unwrap_or(time))));
            }
        }
        Ok(earliest.map(|earliest| Self { is_repair, earliest, rests_on }))
    }

    /// The plant in which the repairs have no arc and are in no set.
    pub(super) fn left_out_of(&self, plant: &Plant) -> Plant {
        let mut net = Net::clone(&plant.system);
        for (transition, _) in
            net.transitions.iter_mut().zip(&self.is_repair).filter(|(_, is)| **is)
        {
            transition.arcs.clear();
        }
        let observations;
        (net.sets, observations) = (std::mem::take(&mut net.sets).into_iter())
            .zip(plant.observations.iter().cloned())
            .filter(|(set, _)| !set.members.iter().any(|t| self.is_repair[t.index()]))
            .unzip();
        Plant { system: System::assembled(net, Vec::new()), observations, ..plant.clone() }
    }
}
