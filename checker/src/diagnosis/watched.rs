//! A net that is watched for faults. Diagnosis and the monitor both make their plant of it.

use hashbrown::HashSet;

use super::pattern;
use super::question::Fault;
use crate::{ArcKind, Error, Name, System, TransitionId};

pub(crate) struct Watched {
    /// The net times each pattern. The net's own places and transitions come first.
    pub(crate) system: System,
    /// For each fault, the transitions that commit it, in order.
    pub(crate) culprits: Vec<Vec<TransitionId>>,
    /// For each fault, whether it is a pattern that is found from the start.
    pub(crate) is_found_at_once: Vec<bool>,
    /// The hidden labels, and those that make up the faults.
    pub(crate) unseen: HashSet<Name>,
}

impl Watched {
    /// The states of a pattern are not checked here: see [`pattern::check_states`].
    pub(crate) fn new(net: &System, faults: &[Fault<'_>], hidden: &[Name]) -> Result<Self, Error> {
        let (mut system, mut culprits, mut is_found_at_once) =
            (net.clone(), Vec::new(), Vec::new());
        for &fault in faults {
            match fault {
                Fault::Label(label) => {
                    let carries = |&t: &TransitionId| net[t].label.as_deref() == Some(label);
                    culprits.push(net.transition_ids().filter(carries).collect());
                    is_found_at_once.push(false);
                }
                Fault::Pattern(pattern) => {
                    let pattern = System::checked(pattern)?;
                    let (found, first) = (pattern::check_form(&pattern)?, system.transitions.len());
                    let finders = pattern.transition_ids().filter(|&t| {
                        pattern[t].arcs_of(ArcKind::Output).any(|arc| arc.place == found)
                    });
                    culprits.push(finders.map(|t| TransitionId::new(first + t.index())).collect());
                    is_found_at_once.push(pattern[found].tokens > 0);
                    system = system.product(&pattern, &pattern.labels())?;
                }
            }
        }
        let unseen = faults.iter().flat_map(|fault| fault.labels()).chain(hidden.iter().cloned());
        Ok(Self { system, culprits, is_found_at_once, unseen: unseen.collect() })
    }
}
