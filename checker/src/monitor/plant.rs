//! The net that a monitor follows: what each firing shows, and which faults it commits.

use hashbrown::HashMap;

use super::estimator::{Faults, Role};
use crate::classes::rules;
use crate::diagnosis::{Watched, check_pattern};
use crate::{Answer, Control, Error, Fault, Name, SetId, System, TransitionId};

pub(super) struct Plant {
    /// The net times each pattern. The net's own places and transitions come first.
    pub(super) system: System,
    pub(super) own_places: usize,
    /// For each set, the set of the net that it extends.
    pub(super) origins: Vec<SetId>,
    /// For each set.
    pub(super) roles: Vec<Role>,
    /// The patterns that are found from the start.
    pub(super) initial_faults: Faults,
    /// Both lists are sorted.
    pub(super) observed: Vec<Name>,
    pub(super) unobserved: Vec<Name>,
}

impl Plant {
    pub(super) fn new(net: &System, faults: &[Fault<'_>], hidden: &[Name]) -> Result<Self, Error> {
        rules::check(net)?;
        faults.iter().try_for_each(check_fault)?;
        let Watched { system, culprits, is_found_at_once, unseen } =
            Watched::new(net, faults, hidden)?;
        let found_at_once = (0..).zip(is_found_at_once).filter(|&(_, is_found)| is_found);
        let initial_faults = found_at_once.map(|(fault, _)| fault).collect();
        let mut commits: HashMap<TransitionId, Faults> = HashMap::new();
        for (fault, culprits) in (0..).zip(culprits) {
            culprits.into_iter().for_each(|t| commits.entry(t).or_default().push(fault));
        }
        let (unobserved, observed): (Vec<_>, Vec<_>) =
            net.labels().into_iter().partition(|label| unseen.contains(label));
        let role = |set: SetId| Role {
            shows: system.label_of(set).and_then(|label| observed.binary_search(label).ok()),
            commits: (system[set].members.iter())
                .flat_map(|member| commits.get(member).into_iter().flatten().copied())
                .collect(),
        };
        let by_members: HashMap<&[TransitionId], SetId> =
            net.set_ids().rev().map(|set| (&net[set].members[..], set)).collect();
        let origin = |set: SetId| {
            let members = &system[set].members;
            by_members[&members[..members.partition_point(|t| t.index() < net.transitions.len())]]
        };
        Ok(Self {
            own_places: net.places.len(),
            origins: system.set_ids().map(origin).collect(),
            roles: system.set_ids().map(role).collect(),
            system,
            initial_faults,
            observed,
            unobserved,
        })
    }
}

fn check_fault(fault: &Fault<'_>) -> Result<(), Error> {
    let Fault::Pattern(pattern) = fault else { return Ok(()) };
    match check_pattern(&System::checked(pattern)?, &Control::default()) {
        Answer::Proved(_) => Ok(()),
        Answer::Refuted(error) => Err(error.into()),
        Answer::Unknown(_) => unreachable!("a check without a budget has an answer"),
    }
}
