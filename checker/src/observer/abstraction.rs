//! Proves that an observer follows a plant by showing that it follows an abstraction of it.
//!
//! An abstraction can show every label that the plant can, and can wait for as long. So an observer
//! that holds the plant back in some state holds the abstraction back too.

use super::interference::{self, Restraint};
use crate::budget::Meter;
use crate::reduction::{Attempt, Colour, Fidelity, Focus, Projection, refine};
use crate::{Name, Net, PlaceId, Stop, System, Transition, TransitionId};

/// Whether some abstraction gives the proof. The first one has no place, and shows any label at any
/// time.
pub(super) fn is_followed(
    plant: &System,
    observer: &System,
    labels: &[Name],
    meter: &Meter,
) -> Result<bool, Stop> {
    let colour = |set| Some(labels.binary_search(plant.label_of(set)?).ok()? as u32);
    let colours: Vec<Colour> = plant.set_ids().map(colour).collect();
    // The places that the sets with these colours test.
    let behind = |is_wanted: &dyn Fn(u32) -> bool| -> Vec<PlaceId> {
        let sets = plant.set_ids().filter(|set| colours[set.index()].is_some_and(is_wanted));
        let arcs = sets.flat_map(|set| &plant[set].members).flat_map(|&t| &plant[t].arcs);
        arcs.filter(|arc| arc.kind.is_test()).map(|arc| arc.place).collect()
    };

    let focus = Focus {
        is_for_twin: false,
        transitions: &[],
        places: &[],
        faults: &[],
        dead: &[],
        colours: &colours,
        fidelities: &[Fidelity::Abstraction],
    };
    let mut is_proved = false;
    refine(plant, &focus, meter, |projection, limited| {
        if projection.is_whole(plant) {
            return Ok(Attempt::Suspects(Vec::new()));
        }
        let abstraction = labelled(projection, &colours, labels);
        let Some(restriction) = interference::find(&abstraction, observer, labels, limited)? else {
            is_proved = true;
            return Ok(Attempt::Decided);
        };
        let mut suspects = match &restriction.restraint {
            Restraint::Blocks(label) => behind(&|colour| labels[colour as usize] == *label),
            Restraint::StopsTime(_) => Vec::new(),
        };
        suspects.extend(behind(&|_| true));
        Ok(Attempt::Suspects(suspects))
    })?;
    Ok(is_proved)
}

/// The projection, in which each set that has a colour gains a member with that label and no arc.
fn labelled(projection: &Projection, colours: &[Colour], labels: &[Name]) -> System {
    let mut net = Net::clone(&projection.system);
    net.transitions.iter_mut().for_each(|transition| transition.label = None);
    let first = net.transitions.len() as u32;
    let bearer = |label: &Name| Transition { label: Some(label.clone()), ..Transition::default() };
    net.transitions.extend(labels.iter().map(bearer));
    for (set, origins) in net.sets.iter_mut().zip(&projection.origins) {
        set.members.extend(colours[origins[0].index()].map(|colour| TransitionId(first + colour)));
    }
    System::assembled(net, projection.system.relations().to_vec())
}
