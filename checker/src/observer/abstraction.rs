//! Proves that an observer follows a plant by showing that it follows an abstraction of it.
//!
//! An abstraction can show every label that the plant can, and can wait for as long. So an observer
//! that holds the plant back in some state holds the abstraction back too.

use super::interference::{self, Restraint};
use crate::budget::Meter;
use crate::reduction::approximations::abstraction;
use crate::reduction::{Focus, ObservationId, Projection, Round, refine};
use crate::{Name, Net, PlaceId, Stop, System, Transition, TransitionId};

/// Whether some abstraction gives the proof. The first one has no place, and shows any label at any
/// time.
pub(super) fn is_followed(
    plant: &System,
    observer: &System,
    labels: &[Name],
    meter: &Meter,
) -> Result<bool, Stop> {
    let observation = |set| Some(labels.binary_search(plant.label_of(set)?).ok()? as u32);
    let observations: Vec<ObservationId> = plant.set_ids().map(observation).collect();
    // The places that the sets with these observations test.
    let behind = |is_wanted: &dyn Fn(u32) -> bool| -> Vec<PlaceId> {
        let sets = plant.set_ids().filter(|set| observations[set.index()].is_some_and(is_wanted));
        let arcs = sets.flat_map(|set| &plant[set].members).flat_map(|&t| &plant[t].arcs);
        arcs.filter(|arc| arc.kind.is_test()).map(|arc| arc.place).collect()
    };

    let focus = Focus::new(&[], &[], &observations);
    let mut is_proved = false;
    refine(plant, &focus, &[abstraction], meter, |projection, limited| {
        if projection.is_whole(plant) {
            return Ok(Round::Refine(Vec::new()));
        }
        let small = labelled(projection, &observations, labels);
        let Some(restriction) = interference::find(&small, observer, labels, limited)? else {
            is_proved = true;
            return Ok(Round::Decided);
        };
        let mut candidates = match &restriction.restraint {
            Restraint::Blocks(label) => {
                behind(&|observation| labels[observation as usize] == *label)
            }
            Restraint::StopsTime(_) => Vec::new(),
        };
        candidates.extend(behind(&|_| true));
        Ok(Round::Refine(candidates))
    })?;
    Ok(is_proved)
}

/// The projection, in which each set that has an observation gains a member with that label and no arc.
fn labelled(projection: &Projection, observations: &[ObservationId], labels: &[Name]) -> System {
    let mut net = Net::clone(&projection.system);
    net.transitions.iter_mut().for_each(|transition| transition.label = None);
    let first = net.transitions.len() as u32;
    let bearer = |label: &Name| Transition { label: Some(label.clone()), ..Transition::default() };
    net.transitions.extend(labels.iter().map(bearer));
    for (set, origins) in net.sets.iter_mut().zip(&projection.origins) {
        set.members.extend(
            observations[origins[0].index()].map(|observation| TransitionId(first + observation)),
        );
    }
    System::assembled(net, projection.system.relations().to_vec())
}
