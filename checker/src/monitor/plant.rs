//! The net that a monitor follows: what each firing shows, and which faults it commits.

use hashbrown::HashMap;

use super::estimator::{Faults, Role};
use crate::classes::rules;
use crate::diagnosis::check_pattern;
use crate::{Answer, ArcKind, Control, Error, Fault, Name, PlaceId, SetId, System, TransitionId};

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
        let (mut system, mut unseen) = (net.clone(), hidden.to_vec());
        let mut initial_faults = Faults::new();
        let mut commits: HashMap<TransitionId, Faults> = HashMap::new();
        for (fault, definition) in (0..).zip(faults) {
            let culprits: Vec<TransitionId> = match *definition {
                Fault::Label(label) => {
                    unseen.push(label.into());
                    net.transition_ids()
                        .filter(|&t| net[t].label.as_deref() == Some(label))
                        .collect()
                }
                Fault::Pattern(pattern) => {
                    let pattern = System::checked(pattern)?;
                    let (found, first) = (found_place(&pattern)?, system.transitions.len());
                    initial_faults.extend((pattern[found].tokens > 0).then_some(fault));
                    unseen.extend(pattern.labels());
                    system = system.product(&pattern, &pattern.labels())?;
                    let finds = |t: &TransitionId| {
                        pattern[*t].arcs_of(ArcKind::Output).any(|arc| arc.place == found)
                    };
                    let finders = pattern.transition_ids().filter(finds);
                    finders.map(|t| TransitionId::new(first + t.index())).collect()
                }
            };
            culprits.into_iter().for_each(|t| commits.entry(t).or_default().push(fault));
        }

        unseen.sort_unstable();
        let (unobserved, observed): (Vec<_>, Vec<_>) =
            net.labels().into_iter().partition(|label| unseen.binary_search(label).is_ok());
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

fn found_place(pattern: &System) -> Result<PlaceId, Error> {
    match check_pattern(pattern, &Control::default()) {
        Answer::Proved(found) => Ok(found),
        Answer::Refuted(error) => Err(error.into()),
        Answer::Unknown(_) => unreachable!("a check without a budget has an answer"),
    }
}
