//! Time Petri nets with firing sets: the one input of every analysis.

mod interval;
pub(crate) mod priority;
pub(crate) mod product;
mod system;

use std::ops::{Index, IndexMut};

use smallvec::SmallVec;
use smol_str::SmolStr;

pub use self::interval::{Endpoint, Interval, MAX_BOUND};
pub use self::priority::priority_cycle;
pub use self::product::{MAX_SETS, common_labels, product};
pub use self::system::{Malformed, Relation, RelationKind, System};

/// The most tokens that a place can hold, and the largest weight.
pub const MAX_TOKENS: u32 = 2_147_483_647;

/// The name of a node or a label, without braces or escapes.
pub type Name = SmolStr;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Net {
    pub name: Option<Name>,
    pub places: Vec<Place>,
    pub transitions: Vec<Transition>,
    /// What can fire. A transition in no set is blocked: it never fires, but its upper bound
    /// still stops time.
    pub sets: Vec<FiringSet>,
    /// Pairs of a transition and one that it has priority over. Analyses close them transitively.
    pub priorities: Vec<(TransitionId, TransitionId)>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Place {
    pub name: Name,
    pub label: Option<Name>,
    pub tokens: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Transition {
    pub name: Name,
    pub label: Option<Name>,
    pub interval: Interval,
    /// At most one arc for each place and kind, none with weight 0.
    pub arcs: Vec<Arc>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Arc {
    pub place: PlaceId,
    pub kind: ArcKind,
    pub weight: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ArcKind {
    Input,
    Output,
    /// Needs at least `weight` tokens and takes none.
    Read,
    /// Needs fewer than `weight` tokens.
    Inhibitor,
    Stopwatch,
    StopwatchInhibitor,
    Reset,
}

/// Transitions that fire at the same instant. They share no input place.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FiringSet {
    pub members: SmallVec<[TransitionId; 4]>,
}

/// The tokens of every place, indexed by [`PlaceId::index`].
pub type Marking = Vec<u32>;

macro_rules! typed_index {
    ($id:ident, $item:ty, $field:ident, $ids:ident) => {
        #[doc = concat!("A position in [`Net::", stringify!($field), "`].")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(pub u32);

        impl $id {
            pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Index<$id> for Net {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.index()]
            }
        }

        impl IndexMut<$id> for Net {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.index()]
            }
        }

        impl Net {
            pub fn $ids(&self) -> impl DoubleEndedIterator<Item = $id> + Clone + use<> {
                (0..self.$field.len()).map($id::new)
            }
        }
    };
}

typed_index!(PlaceId, Place, places, place_ids);
typed_index!(TransitionId, Transition, transitions, transition_ids);
typed_index!(SetId, FiringSet, sets, set_ids);

impl Net {
    pub fn add_place(&mut self, place: Place) -> PlaceId {
        self.places.push(place);
        PlaceId::new(self.places.len() - 1)
    }

    /// Adds a transition that fires alone.
    pub fn add_transition(&mut self, transition: Transition) -> TransitionId {
        let id = TransitionId::new(self.transitions.len());
        self.transitions.push(transition);
        self.sets.push(FiringSet::of([id]));
        id
    }

    /// The label that the labelled members of the set share.
    pub fn label_of(&self, set: SetId) -> Option<&Name> {
        self[set].members.iter().find_map(|&member| self[member].label.as_ref())
    }

    /// The labels of the transitions, sorted, each once.
    pub fn labels(&self) -> Vec<Name> {
        let mut labels: Vec<Name> =
            self.transitions.iter().filter_map(|t| t.label.clone()).collect();
        labels.sort_unstable();
        labels.dedup();
        labels
    }

    pub fn initial_marking(&self) -> Marking {
        self.places.iter().map(|place| place.tokens).collect()
    }

    /// Moves the tokens as firing these enabled transitions together does.
    pub fn fire(&self, marking: &mut [u32], transitions: &[TransitionId]) {
        for arc in transitions.iter().flat_map(|&t| self[t].arcs_of(ArcKind::Input)) {
            marking[arc.place.index()] = marking[arc.place.index()].saturating_sub(arc.weight);
        }
        for arc in transitions.iter().flat_map(|&t| self[t].arcs_of(ArcKind::Output)) {
            marking[arc.place.index()] = marking[arc.place.index()].saturating_add(arc.weight);
        }
    }
}

impl FiringSet {
    #[inline]
    pub fn of(members: impl IntoIterator<Item = TransitionId>) -> Self {
        Self { members: members.into_iter().collect() }
    }
}

impl Transition {
    pub fn arcs_of(&self, kind: ArcKind) -> impl Iterator<Item = &Arc> {
        self.arcs.iter().filter(move |arc| arc.kind == kind)
    }

    pub fn is_enabled(&self, marking: &[u32]) -> bool {
        self.arcs.iter().all(|arc| arc.allows(marking[arc.place.index()]))
    }
}

impl Arc {
    /// Whether the arc lets its transition be enabled when its place holds `tokens`.
    pub fn allows(&self, tokens: u32) -> bool {
        match self.kind {
            ArcKind::Input | ArcKind::Read => tokens >= self.weight,
            ArcKind::Inhibitor => tokens < self.weight,
            _ => true,
        }
    }
}
