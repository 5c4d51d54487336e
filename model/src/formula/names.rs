//! What a name can stand for in a net.

use std::cell::OnceCell;

use hashbrown::HashMap;
use tinalens_checker::{Name, Net, PlaceId, TransitionId};
use tinalens_grammar::formula::Qualifier;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    Place(PlaceId),
    Transition(TransitionId),
    Label,
}

/// One meaning of a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning<'a> {
    Place(PlaceId),
    Transition(TransitionId),
    PlaceLabel(&'a [PlaceId]),
    TransitionLabel(&'a [TransitionId]),
}

pub(super) struct Names<'a> {
    pub net: &'a Net,
    nodes: HashMap<&'a str, Meaning<'static>>,
    place_labels: HashMap<&'a str, Vec<PlaceId>>,
    transition_labels: HashMap<&'a str, Vec<TransitionId>>,
    /// By its name without suffixes, each node that a composition gave some.
    copies: OnceCell<HashMap<&'a str, Vec<&'a Name>>>,
}

impl<'a> Names<'a> {
    pub fn new(net: &'a Net) -> Self {
        let mut nodes = HashMap::with_capacity(net.places.len() + net.transitions.len());
        let mut place_labels: HashMap<&str, Vec<_>> = HashMap::new();
        let mut transition_labels: HashMap<&str, Vec<_>> = HashMap::new();
        for place in net.place_ids() {
            nodes.insert(net[place].name.as_str(), Meaning::Place(place));
            net[place].label.iter().for_each(|l| place_labels.entry(l).or_default().push(place));
        }
        for t in net.transition_ids() {
            nodes.insert(net[t].name.as_str(), Meaning::Transition(t));
            net[t].label.iter().for_each(|l| transition_labels.entry(l).or_default().push(t));
        }
        Self { net, nodes, place_labels, transition_labels, copies: OnceCell::new() }
    }

    pub fn has(&self, name: &str) -> bool {
        self.meanings(name, None).next().is_some() || !self.copies(name).is_empty()
    }

    /// What the name can stand for after the qualifier. A node comes before a label.
    pub fn meanings(
        &self,
        name: &str,
        qualifier: Option<Qualifier>,
    ) -> impl Iterator<Item = Meaning<'_>> + use<'_, 'a> {
        let mut all = [
            self.nodes.get(name).copied(),
            self.transition_labels.get(name).map(|carriers| Meaning::TransitionLabel(carriers)),
            self.place_labels.get(name).map(|carriers| Meaning::PlaceLabel(carriers)),
        ];
        if all == [None; 3]
            && let [only] = self.copies(name)
        {
            all[0] = self.nodes.get(only.as_str()).copied();
        }
        all.into_iter().flatten().filter(move |meaning| meaning.fits(qualifier))
    }

    /// The nodes of a composition that were made from one of this name.
    pub fn copies(&self, name: &str) -> &[&'a Name] {
        let copies = self.copies.get_or_init(|| {
            let mut copies: HashMap<_, Vec<_>> = HashMap::new();
            for name in self.node_names() {
                for part in name.split('|').filter(|&part| stem(part) != part) {
                    let same = copies.entry(stem(part)).or_default();
                    same.extend((same.last() != Some(&name)).then_some(name));
                }
            }
            copies
        });
        copies.get(name).map_or(&[], Vec::as_slice)
    }

    /// The names that may stand after the qualifier, in the order of the net.
    pub fn all(&self, qualifier: Option<Qualifier>) -> impl Iterator<Item = &str> + use<'_, 'a> {
        let places = self.net.places.iter().map(|place| &place.label);
        let labels = self.net.transitions.iter().map(|t| &t.label).chain(places).flatten();
        (self.node_names().chain(labels).map(|name| -> &str { name }))
            .filter(move |name| self.meanings(name, qualifier).next().is_some())
    }

    fn node_names(&self) -> impl Iterator<Item = &'a Name> + use<'a> {
        let places = self.net.places.iter().map(|place| &place.name);
        places.chain(self.net.transitions.iter().map(|transition| &transition.name))
    }
}

impl Meaning<'_> {
    pub fn subject(self) -> Subject {
        match self {
            Self::Place(place) => Subject::Place(place),
            Self::Transition(transition) => Subject::Transition(transition),
            Self::PlaceLabel(_) | Self::TransitionLabel(_) => Subject::Label,
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Place(_) => "place",
            Self::Transition(_) => "transition",
            Self::PlaceLabel(_) => "label of places",
            Self::TransitionLabel(_) => "label of transitions",
        }
    }

    /// Whether the two differ, as a node and a label that it alone has do not.
    pub fn differs_from(self, other: Self) -> bool {
        match (self, other) {
            (Self::Place(p), Self::PlaceLabel(all)) => all != [p],
            (Self::Transition(t), Self::TransitionLabel(all))
            | (Self::TransitionLabel(all), Self::Transition(t)) => all != [t],
            _ => self != other,
        }
    }

    fn fits(self, qualifier: Option<Qualifier>) -> bool {
        match qualifier {
            None => true,
            Some(Qualifier::State) => matches!(self, Self::Place(_) | Self::PlaceLabel(_)),
            Some(Qualifier::Event) => {
                matches!(self, Self::Transition(_) | Self::TransitionLabel(_))
            }
            Some(Qualifier::Label) => self.subject() == Subject::Label,
        }
    }
}

/// `p` for `p.1.2`.
fn stem(mut name: &str) -> &str {
    while let Some((rest, number)) = name.rsplit_once('.')
        && number.parse::<u32>().is_ok()
    {
        name = rest;
    }
    name
}
