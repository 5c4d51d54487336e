//! The full state class graph, after Berthomieu and Menasche (IFIP 1983).

pub(crate) mod explore;
mod pipeline;
mod read;
mod tally;
mod task;

use std::sync::{Mutex, MutexGuard, PoisonError};

use self::explore::{Explorer, WorkerPool};
use crate::budget::Meter;
use crate::classes::rules::Rules;
use crate::classes::successors::Successors;
use crate::dbm::{Bound, Dbm, Limit};
use crate::storage::Store;
use crate::{Control, Error, Evidence, Net, PlaceId, Run, SetId, Stop, System, TransitionId};

/// A class, numbered breadth first from the initial class 0.
pub type ClassId = u32;

/// Which kind of class a graph is made of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Abstraction {
    /// Linear classes, or strong ones if the net is timed and has priorities or relations.
    #[default]
    Automatic,
    /// Strong classes, whose variables are the ages of the enabled transitions.
    Strong,
}

/// The size of a graph, as far as it was built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Summary {
    /// The classes that were found.
    pub classes: u64,
    /// The edges of those that were expanded.
    pub edges: u64,
    /// The distinct markings of the classes.
    pub markings: u64,
    /// The expanded classes that have no edge.
    pub dead: u64,
    /// Whether the classes are strong ones.
    pub strong: bool,
    /// `None` if the graph is complete.
    pub stop: Option<Stop>,
}

/// A firing that leads from one class to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    /// What fires.
    pub set: SetId,
    /// Where it leads.
    pub target: ClassId,
}

/// A class, unpacked for reading.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Class {
    /// The marked places, in order.
    pub marking: Vec<(PlaceId, u32)>,
    /// The enabled transitions, in order. `enabled[i]` is variable `i + 1` of the domain.
    pub enabled: Vec<TransitionId>,
    /// `Live` also for a class that is not expanded, unless nothing is enabled.
    pub status: Status,
    /// For each variable, its row in `zone` if it has one.
    variables: Vec<Option<usize>>,
    zone: Dbm,
    scale: i64,
}

/// Whether anything can fire from a class, and if not, why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Something can fire.
    Live,
    /// Nothing is enabled.
    Deadlock,
    /// Nothing can fire, and an upper bound stops time.
    Timelock,
    /// Transitions are enabled, none can fire, and time passes.
    Stuck,
}

/// The classes of a net. Edges are not stored: they are computed again on demand.
pub struct ClassGraph {
    summary: Summary,
    reader: Mutex<(Explorer, Successors)>,
}

/// [`System::class_graph`] for a net without relations.
pub fn class_graph(
    net: &Net,
    abstraction: Abstraction,
    control: &Control,
) -> Result<ClassGraph, Error> {
    System::checked(net)?.class_graph(abstraction, control)
}

impl System {
    /// Builds the class graph, or as much of it as the budget allows.
    pub fn class_graph(
        &self,
        abstraction: Abstraction,
        control: &Control,
    ) -> Result<ClassGraph, Error> {
        let meter = Meter::new(control);
        let mut explorer = Explorer::new(Rules::new(self)?, abstraction, &meter);
        let stop =
            explorer.run(u32::MAX, &mut WorkerPool::new(control.budget.threads, &meter)).err();
        meter.lift();
        Ok(ClassGraph {
            summary: explorer.summary(stop),
            reader: Mutex::new((explorer, Successors::new(&meter))),
        })
    }
}

impl Class {
    /// The bound on `x_i - x_j`, where `x_0` is 0. The variables are times to fire in a linear class
    /// and ages in a strong one.
    pub fn limit(&self, i: usize, j: usize) -> Option<Limit> {
        self.bound(i, j).limit(self.scale)
    }

    /// The variables whose transition is not `[0,w[`. Of the others, all that is known is `x >= 0`.
    pub fn timed(&self) -> impl Iterator<Item = usize> + Clone {
        (1..self.variables.len()).filter(|&i| self.variables[i].is_some())
    }

    fn bound(&self, i: usize, j: usize) -> Bound {
        match self.variables[i] {
            _ if i == j => Bound::ZERO,
            Some(row) => self.zone.at(row, self.variables[j].unwrap_or(0)),
            None => Bound::INFINITE,
        }
    }
}

/// A method that takes a class panics unless it is below `summary().classes`.
impl ClassGraph {
    /// The size of the graph, and whether it is complete.
    pub fn summary(&self) -> Summary {
        self.summary
    }

    /// The bytes that the graph holds.
    pub fn memory(&self) -> u64 {
        self.lock().0.space.meter.held()
    }

    /// The marking and the domain of a class.
    pub fn class(&self, id: ClassId) -> Class {
        let (explorer, out) = &mut *self.lock();
        explorer.class(id, out)
    }

    /// Whether the edges of the class are known. They all are in a complete graph.
    pub fn is_expanded(&self, id: ClassId) -> bool {
        id < self.lock().0.tally.expanded
    }

    /// The edges of an expanded class, by firing set; none for another.
    pub fn successors(&self, id: ClassId) -> Vec<Edge> {
        let (explorer, out) = &mut *self.lock();
        if id < explorer.tally.expanded { explorer.edges(id, out) } else { Vec::new() }
    }

    /// The class and set that first reached this one; `None` for the initial class.
    pub fn parent(&self, id: ClassId) -> Option<(ClassId, SetId)> {
        let (explorer, out) = &mut *self.lock();
        explorer.parent(id, out)
    }

    /// A shortest run to the class. `None` if it is too long: see [`Stop::LongRun`].
    pub fn run_to(&self, id: ClassId) -> Option<Run> {
        self.lock().0.run_to(id)
    }

    /// A shortest run to the class, or its outline if it is too long to date.
    pub fn evidence_of(&self, id: ClassId) -> Evidence {
        self.lock().0.evidence_of(id).expect("a finished graph has no budget left to run out")
    }

    /// For each class, whether some run reaches it after firing one of the transitions. If the work
    /// is stopped, those that are marked are right, but others may lack their mark.
    pub fn reached_after(
        &self,
        transitions: &[TransitionId],
        control: &Control,
    ) -> (Vec<bool>, Option<Stop>) {
        let mut after = vec![false; self.summary.classes as usize];
        let (explorer, out) = &mut *self.lock();
        let is_start = explorer.space.rules.sets_with(transitions);
        let spreads = |is_after: bool, set: SetId| is_after || is_start[set.index()];
        let stop = explorer.spread_marks(&mut after, spreads, out, control).err();
        (after, stop)
    }

    /// For each class, whether some run reaches it without firing any of the transitions. In an
    /// incomplete graph, only the edges that are known count.
    pub fn reached_without(
        &self,
        transitions: &[TransitionId],
        control: &Control,
    ) -> Result<Vec<bool>, Stop> {
        let mut reached: Vec<bool> = (0..self.summary.classes).map(|id| id == 0).collect();
        let (explorer, out) = &mut *self.lock();
        let is_avoided = explorer.space.rules.sets_with(transitions);
        let spreads = |is_reached: bool, set: SetId| is_reached && !is_avoided[set.index()];
        explorer.spread_marks(&mut reached, spreads, out, control).map(|()| reached)
    }

    /// The number of distinct DBMs, whatever their transitions are called.
    pub fn count_domains(&self, control: &Control) -> Result<u64, Stop> {
        let explorer = &mut self.lock().0;
        let mut domains = Store::new(&Meter::new(control));
        let (mut bounds, mut bytes) = (Vec::new(), Vec::new());
        for id in 0..explorer.classes.len() {
            control.poll()?;
            let class = explorer.unpack(id);
            // A variable without any constraint has the same row and column whether it is stored or
            // not, so the key says which variables are such, and holds the DBM of the others.
            let is_free = |i: usize| {
                class.variables[i].is_none()
                    || (0..class.variables.len()).all(|j| {
                        i == j
                            || class.bound(i, j) == Bound::INFINITE
                                && class.bound(j, i) == class.bound(j, 0)
                    })
            };
            let bound: Vec<usize> =
                (0..class.variables.len()).filter(|&i| i == 0 || !is_free(i)).collect();
            bounds.clear();
            bounds.extend(
                bound
                    .iter()
                    .flat_map(|&i| bound.iter().map(move |&j| (i, j)))
                    .map(|(i, j)| class.bound(i, j)),
            );
            bytes.clear();
            bytes.resize(bounds.len() * explorer.space.width.bytes(), 0);
            explorer.space.width.pack(&bounds, &mut bytes);
            bytes.extend(
                bound[1..]
                    .iter()
                    .chain([&class.variables.len()])
                    .flat_map(|&i| (i as u32).to_le_bytes()),
            );
            domains.intern(&bytes)?;
        }
        Ok(domains.len().into())
    }

    /// The place that has gained the most tokens, if one has gained many: the likely reason why
    /// a graph is incomplete.
    pub fn growing_place(&self) -> Option<PlaceId> {
        self.lock().0.growing_place()
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, (Explorer, Successors)> {
        self.reader.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
