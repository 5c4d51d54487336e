//! Time Petri nets with firing sets: the one input of every analysis.

pub(crate) mod effect;
mod error;
mod interval;
pub(crate) mod priority;
pub(crate) mod product;
mod system;

use std::ops::{Index, IndexMut};

use smallvec::SmallVec;
use smol_str::SmolStr;

pub use self::error::{Error, Feature, PatternError};
pub use self::interval::{Endpoint, Interval, MAX_BOUND};
pub use self::priority::priority_cycle;
pub use self::product::{MAX_SETS, common_labels, product};
pub use self::system::{Malformed, Relation, RelationKind, System};

/// The most tokens that a place can hold, and the largest weight.
pub const MAX_TOKENS: u32 = 2_147_483_647;

/// The name of a node or a label, without braces or escapes.
pub type Name = SmolStr;

/// A time Petri net with firing sets, as plain data. [`System::new`] checks that it is well formed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Net {
    /// The name that its file gives it.
    pub name: Option<Name>,
    /// Indexed by [`PlaceId`].
    pub places: Vec<Place>,
    /// Indexed by [`TransitionId`].
    pub transitions: Vec<Transition>,
    /// What can fire. A transition in no set is blocked: it never fires, but its upper bound
    /// still stops time.
    pub sets: Vec<FiringSet>,
    /// Pairs of a transition and one that it has priority over. Analyses close them transitively.
    pub priorities: Vec<(TransitionId, TransitionId)>,
}

/// Something that holds tokens.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Place {
    /// For messages only: analyses go by index.
    pub name: Name,
    /// No analysis looks at it.
    pub label: Option<Name>,
    /// In the initial marking.
    pub tokens: u32,
}

/// Something that fires, and so moves tokens.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Transition {
    /// For messages only: analyses go by index.
    pub name: Name,
    /// What products synchronise on, and what an observer sees.
    pub label: Option<Name>,
    /// How long after it is enabled it may fire.
    pub interval: Interval,
    /// At most one arc for each place and kind, none with weight 0.
    pub arcs: Vec<Arc>,
}

/// A link between a transition and a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Arc {
    /// The place.
    pub place: PlaceId,
    /// What the transition does with it.
    pub kind: ArcKind,
    /// A number of tokens, from 1 to [`MAX_TOKENS`].
    pub weight: u32,
}

/// What an arc does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ArcKind {
    /// Needs `weight` tokens, and takes them.
    Input,
    /// Gives `weight` tokens.
    Output,
    /// Needs at least `weight` tokens and takes none.
    Read,
    /// Needs fewer than `weight` tokens.
    Inhibitor,
    /// The age grows only while the place has at least `weight` tokens. It cannot be analysed.
    Stopwatch,
    /// The age grows only while the place has fewer than `weight` tokens. It cannot be analysed.
    StopwatchInhibitor,
    /// Empties the place. It cannot be analysed.
    Reset,
}

/// Transitions that fire at the same instant. They share no input place.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FiringSet {
    /// Each must be enabled, and ready by its own interval.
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
            /// The one at this position.
            pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// Its position.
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
            /// All of these indices, in order.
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
    /// Adds a place.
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

    /// The tokens that the places start with.
    pub fn initial_marking(&self) -> Marking {
        self.places.iter().map(|place| place.tokens).collect()
    }
}

impl FiringSet {
    /// The set of these transitions.
    #[inline]
    pub fn of(members: impl IntoIterator<Item = TransitionId>) -> Self {
        Self { members: members.into_iter().collect() }
    }
}

impl Transition {
    /// Its arcs of one kind.
    pub fn arcs_of(&self, kind: ArcKind) -> impl Iterator<Item = &Arc> {
        self.arcs.iter().filter(move |arc| arc.kind == kind)
    }

    /// Whether the marking satisfies its input, read and inhibitor arcs.
    pub fn is_enabled(&self, marking: &[u32]) -> bool {
        self.arcs.iter().all(|arc| arc.allows(marking[arc.place.index()]))
    }
}

impl ArcKind {
    /// Whether an arc of this kind has a say in whether its transition is enabled.
    pub(crate) fn is_test(self) -> bool {
        match self {
            Self::Input | Self::Read | Self::Inhibitor => true,
            Self::Output | Self::Stopwatch | Self::StopwatchInhibitor | Self::Reset => false,
        }
    }

    /// Whether firing takes or gives tokens by an arc of this kind.
    pub(crate) fn moves_tokens(self) -> bool {
        match self {
            Self::Input | Self::Output | Self::Reset => true,
            Self::Read | Self::Inhibitor | Self::Stopwatch | Self::StopwatchInhibitor => false,
        }
    }
}

impl Arc {
    /// Whether the arc lets its transition be enabled when its place holds `tokens`.
    pub fn allows(&self, tokens: u32) -> bool {
        match self.kind {
            ArcKind::Input | ArcKind::Read => tokens >= self.weight,
            ArcKind::Inhibitor => tokens < self.weight,
            ArcKind::Output | ArcKind::Stopwatch | ArcKind::StopwatchInhibitor | ArcKind::Reset => {
                true
            }
        }
    }
}
