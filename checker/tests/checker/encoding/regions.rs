//! The states of a system up to regions (Alur and Dill, 1994), straight from the definitions.

use proptest::prelude::*;
use tinalens_checker::{
    Interval, Marking, Net, Relation, RelationKind, SetId, System, TransitionId, common_labels,
    product,
};

use crate::support::notation::show;
use crate::support::random::{Flavour, nets};
use crate::support::simulator::{restarted, superiors};

/// An integer part, and the rank of the fractional part among all ages; 0 if there is none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Age(u32, u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State {
    pub marking: Marking,
    /// `None` if the transition is disabled, or ready for as long as it stays enabled.
    pub ages: Vec<Option<Age>>,
}

impl Age {
    /// Twice the age, rounded to an odd number between integers.
    pub fn half_steps(self) -> u32 {
        2 * self.0 + u32::from(self.1 > 0)
    }
}

/// Moves ages that grow together to their next region.
pub fn advance<'a>(ages: impl Iterator<Item = &'a mut Option<Age>>) {
    let ages: Vec<&mut Age> = ages.flatten().collect();
    let is_on_integer = ages.iter().any(|age| age.1 == 0);
    let last = ages.iter().map(|age| age.1).max();
    for age in ages {
        if is_on_integer {
            age.1 += 1;
        } else if Some(age.1) == last {
            *age = Age(age.0 + 1, 0);
        }
    }
}

/// Closes the gaps between ranks, so that equal regions are equal values.
pub fn normalise<'a>(ages: impl Iterator<Item = &'a mut Option<Age>>) {
    let ages: Vec<&mut Age> = ages.flatten().collect();
    let mut ranks: Vec<u32> = ages.iter().map(|age| age.1).chain([0]).collect();
    ranks.sort_unstable();
    ranks.dedup();
    ages.into_iter().for_each(|age| age.1 = ranks.binary_search(&age.1).unwrap() as u32);
}

impl State {
    pub fn initial(net: &Net) -> Self {
        let marking = net.initial_marking();
        Self { ages: net.transition_ids().map(|t| newborn(net, &marking, t)).collect(), marking }
    }

    /// After [`advance`]: whether no upper bound was passed. Forgets the ages that no longer matter.
    pub fn survives(&mut self, net: &Net) -> bool {
        net.transition_ids().all(|t| match (self.ages[t.index()], net[t].interval.upper) {
            (Some(age), Some(end)) => age.half_steps() + u32::from(end.open) <= 2 * end.value,
            _ => {
                if self.is_ready(net, t) {
                    self.ages[t.index()] = None;
                }
                true
            }
        })
    }

    pub fn firable(&self, system: &System) -> Vec<SetId> {
        let net: &Net = system;
        let allows = |relation: &Relation| match relation.kind {
            RelationKind::Forbids => !self.is_ready(net, relation.from),
            _ => self.is_ready(net, relation.from) || !net[relation.from].is_enabled(&self.marking),
        };
        let can_fire = |&t: &TransitionId| {
            self.is_ready(net, t)
                && !superiors(net, t).into_iter().any(|high| self.is_ready(net, high))
                && system.relations().iter().filter(|relation| relation.to == t).all(allows)
        };
        net.set_ids().filter(|&set| net[set].members.iter().all(can_fire)).collect()
    }

    pub fn fire(&self, net: &Net, set: SetId) -> Self {
        let mut next = self.clone();
        net.fire(&mut next.marking, &net[set].members);
        for t in restarted(net, &self.marking, &net[set].members) {
            next.ages[t.index()] = newborn(net, &next.marking, t);
        }
        next
    }

    fn is_ready(&self, net: &Net, t: TransitionId) -> bool {
        let lower = net[t].interval.lower;
        net[t].is_enabled(&self.marking)
            && self.ages[t.index()]
                .is_none_or(|age| age.half_steps() >= 2 * lower.value + u32::from(lower.open))
    }
}

fn newborn(net: &Net, marking: &[u32], t: TransitionId) -> Option<Age> {
    (net[t].is_enabled(marking) && net[t].interval != Interval::ANY).then(Age::default)
}

/// Random nets, products, and nets with a blocked transition. With priorities they get relations too.
pub fn systems(flavour: Flavour) -> impl Strategy<Value = System> {
    let products = (nets(flavour), nets(flavour))
        .prop_map(|(a, b)| product(&a, &b, &common_labels(&a, &b)).unwrap());
    let twins = nets(flavour).prop_map(|net| tinalens_checker::twin(&net, "f", &[]).unwrap().net);
    let relation = (any::<bool>(), 0..84usize, 0..84usize);
    let relations = prop::collection::vec(relation, if flavour.priorities { 0..3 } else { 0..1 });
    let blocked = nets(flavour).prop_map(|mut net| {
        net.sets.remove(1);
        net
    });
    (prop_oneof![8 => nets(flavour), 2 => products, 2 => twins, 1 => blocked], relations).prop_map(
        |(net, relations)| {
            let transition = |index: usize| TransitionId::new(index % net.transitions.len());
            let relation = |(forbids, from, to)| {
                let kind = if forbids { RelationKind::Forbids } else { RelationKind::Permits };
                Relation::new(kind, transition(from), transition(to))
            };
            let relations = relations.into_iter().map(relation).collect();
            System::new(net).unwrap().with_relations(relations).unwrap()
        },
    )
}

/// For failure messages.
pub fn describe(system: &System) -> String {
    format!("{}\n{:?}", show(system), system.relations())
}
