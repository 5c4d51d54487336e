//! The system under diagnosis: a net, its fault transitions and what each set shows.

use hashbrown::HashSet;

use super::{Fault, Question, pattern};
use crate::engine::rules;
use crate::{ArcKind, Error, Name, Net, SetId, TransitionId, product};

pub(super) struct Plant {
    /// The diagnosed net, times the pattern if there is one.
    pub(super) net: Net,
    /// The number of transitions of the diagnosed net, which come first.
    pub(super) own_transitions: usize,
    pub(super) is_fault: Vec<bool>,
    /// A pattern that is found from the start leaves no run without the fault.
    pub(super) is_always_faulty: bool,
    /// For each set.
    pub(super) sights: Vec<Option<Sight>>,
}

/// What an observer sees of a firing.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Sight {
    Label(Name),
    /// These transitions have a sensor each.
    Sensors(Vec<TransitionId>),
}

impl Plant {
    pub(super) fn new(original: &Net, question: &Question<'_>) -> Result<Self, Error> {
        rules::check(original)?;
        let own_transitions = original.transitions.len();
        let (net, is_fault, is_always_faulty) = match question.fault {
            Fault::Label(label) => {
                let is_fault = original
                    .transitions
                    .iter()
                    .map(|t| t.label.as_deref() == Some(label))
                    .collect();
                (original.clone(), is_fault, false)
            }
            Fault::Pattern(pattern) => {
                let found = pattern::check(pattern)?;
                let finds = pattern
                    .transitions
                    .iter()
                    .map(|t| t.arcs_of(ArcKind::Output).any(|arc| arc.place == found));
                let is_fault = std::iter::repeat_n(false, own_transitions).chain(finds).collect();
                (
                    product(original, pattern, &pattern.labels())?,
                    is_fault,
                    pattern[found].tokens > 0,
                )
            }
        };
        let unseen: HashSet<Name> =
            question.fault.labels().into_iter().chain(question.hidden.iter().cloned()).collect();
        let sight = |set| {
            net.label_of(set).filter(|label| !unseen.contains(*label)).cloned().map(Sight::Label)
        };
        Ok(Self {
            sights: net.set_ids().map(sight).collect(),
            net,
            own_transitions,
            is_fault,
            is_always_faulty,
        })
    }

    pub(super) fn is_fault_set(&self, set: SetId) -> bool {
        self.net[set].members.iter().any(|member| self.is_fault[member.index()])
    }

    /// The members of a set that belong to the diagnosed net.
    pub(super) fn own_members(&self, set: Option<SetId>) -> Vec<TransitionId> {
        let members = set.into_iter().flat_map(|set| &self.net[set].members);
        members.copied().filter(|member| member.index() < self.own_transitions).collect()
    }
}
