//! State class graphs.

use crate::{Control, Error, Net, PlaceId, Run, SetId, Stop, TransitionId};

/// A class, numbered breadth first from the initial class 0.
pub type ClassId = u32;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Abstraction {
    /// Linear classes, or strong ones if the net is timed and has priorities.
    #[default]
    Automatic,
    Strong,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Summary {
    pub classes: u64,
    pub edges: u64,
    pub markings: u64,
    pub dead: u64,
    /// Whether the classes are strong ones.
    pub strong: bool,
    /// `None` if the graph is complete.
    pub stop: Option<Stop>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub set: SetId,
    pub target: ClassId,
}

/// A class, unpacked for reading.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Class {
    /// The marked places, in order.
    pub marking: Vec<(PlaceId, u32)>,
    /// The enabled transitions, in order. `enabled[i]` is variable `i + 1` of the domain.
    pub enabled: Vec<TransitionId>,
    /// `domain[i][j]` bounds `x_i - x_j`, where `x_0` is 0. The variables are times to fire in a
    /// linear class and ages in a strong one.
    pub domain: Vec<Vec<Option<Limit>>>,
    pub status: Status,
}

/// `< value` or `<= value`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Limit {
    pub value: i64,
    pub strict: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Live,
    /// Nothing is enabled.
    Deadlock,
    /// Nothing can fire, and an upper bound stops time.
    Timelock,
    /// Transitions are enabled, none can fire, and time passes.
    Stuck,
}

/// The classes of a net. Edges are not stored: they are computed again on demand.
pub struct ClassGraph {}

/// Builds the class graph, or as much of it as the budget allows.
pub fn class_graph(
    _net: &Net,
    _abstraction: Abstraction,
    _control: &Control,
) -> Result<ClassGraph, Error> {
    unimplemented!()
}

impl ClassGraph {
    pub fn summary(&self) -> Summary {
        unimplemented!()
    }

    /// The bytes that the graph holds.
    pub fn memory(&self) -> u64 {
        unimplemented!()
    }

    pub fn class(&self, _id: ClassId) -> Class {
        unimplemented!()
    }

    /// Whether the edges of the class are known. They all are in a complete graph.
    pub fn is_expanded(&self, _id: ClassId) -> bool {
        unimplemented!()
    }

    /// The edges of an expanded class, by firing set; none for another.
    pub fn successors(&self, _id: ClassId) -> Vec<Edge> {
        unimplemented!()
    }

    /// The class and set that first reached this one; `None` for the initial class.
    pub fn parent(&self, _id: ClassId) -> Option<(ClassId, SetId)> {
        unimplemented!()
    }

    /// A shortest run to the class.
    pub fn run_to(&self, _id: ClassId) -> Run {
        unimplemented!()
    }

    /// For each class, whether some run reaches it after firing one of the transitions.
    pub fn reached_after(
        &self,
        _transitions: &[TransitionId],
        _control: &Control,
    ) -> Result<Vec<bool>, Stop> {
        unimplemented!()
    }

    /// The number of distinct matrices, whatever their transitions are called.
    pub fn count_domains(&self, _control: &Control) -> Result<u64, Stop> {
        unimplemented!()
    }

    /// The place that has gained the most tokens, if one has gained many: the likely reason why
    /// a graph is incomplete.
    pub fn growing_place(&self) -> Option<PlaceId> {
        unimplemented!()
    }
}
