//! Chooses the labels that make transitions observed.

use std::collections::BTreeSet;

use hashbrown::HashSet;
use tinalens_checker::{Name, Net, TransitionId};
use tinalens_model::{DirectiveKind, Model, Role};

use crate::question::FaultQuestion;

#[derive(Clone, Debug)]
pub(super) struct Labelling {
    sensors: Vec<Sensor>,
}

/// A transition to observe, with all that firing sets tie to it.
#[derive(Clone, Debug)]
struct Sensor {
    transitions: Vec<TransitionId>,
    label: Name,
}

impl Labelling {
    /// A hidden label that no other transition has is kept, to be hidden no longer. Other sensors
    /// get a label that is new to the file and to the nets that it names.
    ///
    /// `None` if that would take from a transition a label that must stay: a fault, or one `in_use`.
    pub fn choose(
        observe: &[TransitionId],
        question: &FaultQuestion,
        in_use: &[Name],
        model: &Model,
    ) -> Option<Self> {
        let net = &model.net;
        let linked = model.linked();
        let mut taken: HashSet<Name> = linked.flat_map(|other| other.net.labels()).collect();
        taken.extend(net.labels().into_iter().chain(question.hidden.iter().cloned()));
        let may_change = |label: &Name| {
            *label != question.name && !question.faults.contains(label) && !in_use.contains(label)
        };

        let mut sensors: Vec<Sensor> = Vec::new();
        for &chosen in observe {
            if sensors.iter().any(|sensor| sensor.transitions.contains(&chosen)) {
                continue;
            }
            let transitions = tied_to(chosen, net);
            let own = net[chosen].label.clone().filter(|label| {
                let carriers =
                    net.transition_ids().filter(|&t| net[t].label.as_ref() == Some(label));
                carriers.eq(transitions.iter().copied())
            });
            let mut old_labels = transitions.iter().filter_map(|&t| net[t].label.as_ref());
            if own.is_none() && !old_labels.all(may_change) {
                return None;
            }
            let label = own.unwrap_or_else(|| fresh(&net[chosen].name, &mut taken, model));
            sensors.push(Sensor { transitions, label });
        }
        Some(Self { sensors })
    }

    pub fn labels(&self) -> impl Iterator<Item = (TransitionId, &Name)> {
        self.sensors
            .iter()
            .flat_map(|sensor| sensor.transitions.iter().map(|&t| (t, &sensor.label)))
    }

    pub fn spans_firing_sets(&self) -> bool {
        self.sensors.iter().any(|sensor| sensor.transitions.len() > 1)
    }

    pub fn applied_to(&self, net: &Net) -> Net {
        let mut net = net.clone();
        for (transition, label) in self.labels() {
            net[transition].label = Some(label.clone());
        }
        net
    }

    pub fn still_hidden(&self, hidden: &[Name]) -> Vec<Name> {
        let is_free = |label: &&Name| self.sensors.iter().all(|sensor| sensor.label != **label);
        hidden.iter().filter(is_free).cloned().collect()
    }
}

/// The labels that a product, a formula or a latency relies on.
pub(super) fn labels_in_use(model: &Model) -> Vec<Name> {
    let partners = model.directives.iter().filter_map(|directive| match &directive.kind {
        DirectiveKind::Product { other, .. } => other.model.as_ref(),
        _ => None,
    });
    let shared: HashSet<Name> = partners.flat_map(|other| other.net.labels()).collect();
    let declared: Vec<_> = model.faults().chain(model.hidden()).map(|label| &label.value).collect();
    let is_required = |label: &Name| {
        let uses =
            model.map.label_symbol(label).into_iter().flat_map(|s| model.map.occurrences_of(s));
        let in_directives = uses.filter(|occurrence| occurrence.role == Role::Directive).count();
        in_directives > declared.iter().filter(|&&other| other == label).count()
    };
    let mut labels = model.net.labels();
    labels.retain(|label| shared.contains(label) || is_required(label));
    labels
}

/// The transition and all that a chain of firing sets joins to it, in order.
fn tied_to(transition: TransitionId, net: &Net) -> Vec<TransitionId> {
    let mut tied = BTreeSet::from([transition]);
    loop {
        let before = tied.len();
        for set in net.sets.iter().filter(|set| set.members.len() > 1) {
            if set.members.iter().any(|member| tied.contains(member)) {
                tied.extend(&set.members);
            }
        }
        if tied.len() == before {
            return tied.into_iter().collect();
        }
    }
}

/// `seen_NAME`, with a number if that is taken, and never in need of braces.
fn fresh(transition: &str, taken: &mut HashSet<Name>, model: &Model) -> Name {
    let stem = transition.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    (1..)
        .map(|n| if n == 1 { format!("seen_{stem}") } else { format!("seen_{stem}_{n}") })
        .map(Name::from)
        .find(|label| model.map.label_symbol(label).is_none() && taken.insert(label.clone()))
        .expect("only finitely many labels are taken")
}
