//! A net while it is being read: one entry of a script's stack.

use tinalens_checker::{FiringSet, Name, Net, PlaceId, Relation, TransitionId};

use crate::source_map::{Origin, Site};

#[derive(Clone, Debug, Default)]
pub(crate) struct Part {
    /// Its arcs are as written, repeats included. Its sets leave out transitions that fire alone.
    pub net: Net,
    pub fires_alone: Vec<bool>,
    pub places: Vec<Origin>,
    pub transitions: Vec<Origin>,
    pub set_sites: Vec<Site>,
    pub priority_sites: Vec<Site>,
    /// As written, repeats included.
    pub relations: Vec<(Relation, Site)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Node {
    Place(PlaceId),
    Transition(TransitionId),
}

impl Part {
    pub fn node_count(&self) -> usize {
        self.places.len() + self.transitions.len()
    }

    /// What a copy costs, in the steps of a script.
    pub fn weight(&self) -> usize {
        let net = &self.net;
        let names = self.nodes().map(|(name, _)| 1 + name.len() / 32);
        let arcs = net.transitions.iter().map(|transition| transition.arcs.len());
        let origins = self.places.iter().chain(&self.transitions).map(|origin| origin.len() / 4);
        let members = net.sets.iter().map(|set| set.members.len());
        let pairs = net.priorities.len() + self.relations.len();
        1 + names.chain(arcs).chain(origins).chain(members).sum::<usize>() + pairs
    }

    /// The net with every firing set, sorted.
    pub fn take_net(&mut self) -> Net {
        let mut net = std::mem::take(&mut self.net);
        let is_plain = net.sets.is_empty();
        net.sets.reserve(net.transitions.len());
        let alone = net.transition_ids().filter(|t| self.fires_alone[t.index()]);
        net.sets.extend(alone.map(|t| FiringSet::of([t])));
        if !is_plain {
            net.sets.sort_unstable_by(|left, right| left.members.cmp(&right.members));
            net.sets.dedup();
        }
        net
    }

    pub fn nodes(&self) -> impl Iterator<Item = (&Name, Node)> {
        let net = &self.net;
        let places = net.place_ids().map(|place| (&net[place].name, Node::Place(place)));
        places.chain(net.transition_ids().map(|t| (&net[t].name, Node::Transition(t))))
    }
}
