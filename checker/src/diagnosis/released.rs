//! The paper's twin, and witnesses copy by copy.

use hashbrown::HashSet;

use crate::{Date, Error, FiringSet, Name, Net, TransitionId, product};

/// The paper's twin of a net.
#[derive(Clone, Debug)]
pub struct Twin {
    /// The faulty copy comes first and keeps the indices of the original.
    pub net: Net,
    /// For each transition of the twin, the original that it copies.
    pub origin: Vec<TransitionId>,
}

/// The net, times a copy without the transitions labelled `fault`, on every label but `fault`
/// and the `hidden` ones.
pub fn twin(net: &Net, fault: &str, hidden: &[Name]) -> Result<Twin, Error> {
    let kept: Vec<TransitionId> =
        net.transition_ids().filter(|&t| net[t].label.as_deref() != Some(fault)).collect();
    let renumber = |t: &TransitionId| kept.binary_search(t).ok().map(TransitionId::new);
    let healthy = Net {
        name: None,
        places: net.places.clone(),
        transitions: kept.iter().map(|&t| net[t].clone()).collect(),
        sets: (net.sets.iter())
            .filter_map(|set| {
                Some(FiringSet {
                    members: set.members.iter().map(renumber).collect::<Option<_>>()?,
                })
            })
            .collect(),
        priorities: (crate::net::priority::bypassing(net, |t| renumber(&t).is_none()).iter())
            .filter_map(|(high, low)| renumber(high).zip(renumber(low)))
            .collect(),
    };
    let hidden: HashSet<&Name> = hidden.iter().collect();
    let mut observed = net.labels();
    observed.retain(|label| label != fault && !hidden.contains(label));
    Ok(Twin {
        net: product(net, &healthy, &observed)?,
        origin: net.transition_ids().chain(kept).collect(),
    })
}

/// A run with the fault and a run without it that show the same labels at the same dates.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    pub prefix: Vec<PairStep>,
    /// One lap of what repeats for ever, not always with the same delays. Empty where both copies
    /// just wait, and in a witness of a missed deadline.
    pub cycle: Vec<PairStep>,
    /// The position in `prefix` of the step that is the first fault, or that completes the pattern.
    pub fault_step: Option<usize>,
    /// For a missed deadline, a date past the deadline until which both copies can wait.
    pub until: Option<Date>,
}

/// What each copy fires at one instant. Indices are those of the diagnosed net.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PairStep {
    pub date: Date,
    /// What is observed, if anything.
    pub label: Option<Name>,
    pub faulty: Vec<TransitionId>,
    pub healthy: Vec<TransitionId>,
}
