//! The classes of a graph that can fire from some of their states, and are timelocked in others.
//!
//! A linear class does not tell its states apart, so the graph is walked again with strong classes
//! beside its own.

use hashbrown::HashMap;

use super::timelock::{self, LockedStates};
use crate::budget::Meter;
use crate::classes::moves::{MarkingId, Move};
use crate::classes::rules::Rules;
use crate::classes::space::{Kind, Space};
use crate::classes::successors::{Successors, marking_of, set_marking};
use crate::search::{Inclusion, Reach, TransitionSystem};
use crate::{ClassGraph, ClassId, Control, Edge, Error, Stop, System};

/// Which classes of a graph are partly timelocked. One that is wholly so has no edge, and has the
/// status [`crate::Status::Timelock`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LockedClasses {
    is_partly_locked: Vec<bool>,
    stop: Option<Stop>,
}

/// A state is the number of a class of the graph, then the ages of a strong class.
struct Paired<'a> {
    graph: &'a ClassGraph,
    space: Space,
    markings: HashMap<ClassId, MarkingId>,
    /// The strong class and the edges of the state that is cached.
    class: Vec<u8>,
    edges: Vec<Edge>,
}

impl LockedClasses {
    /// `graph` must be a class graph of `system`.
    pub fn new(system: &System, graph: &ClassGraph, control: &Control) -> Result<Self, Error> {
        let space = Space::new(Rules::new(system)?, Kind::Strong, &Meter::new(control));
        if timelock::is_impossible(system) {
            return Ok(Self { is_partly_locked: Vec::new(), stop: None });
        }
        let mut is_partly_locked = vec![false; graph.summary().classes as usize];
        let mut paired =
            Paired { graph, space, markings: HashMap::new(), class: Vec::new(), edges: Vec::new() };
        let outcome = Reach::from_initial(&mut paired).and_then(|mut search| {
            search.run(&mut paired, |visit| {
                let Paired { space, class, edges, .. } = &*visit.system;
                if !edges.is_empty() {
                    let mark = &mut is_partly_locked[marking_of(visit.state) as usize];
                    *mark = *mark || LockedStates::find(space, class)?.is_some();
                }
                Ok(None::<()>)
            })
        });
        Ok(Self { is_partly_locked, stop: outcome.err() })
    }

    /// Whether the class has an edge, although some run into it ends in a timelock.
    pub fn is_partly_locked(&self, class: ClassId) -> bool {
        self.is_partly_locked.get(class as usize) == Some(&true)
    }

    /// Why the work ended early, if it did. The marks are then right, but some may be missing.
    pub fn stop(&self) -> Option<Stop> {
        self.stop
    }
}

impl Paired<'_> {
    fn target(&self, step: Move) -> Option<ClassId> {
        let position = self.edges.binary_search_by_key(&step.set, |edge| edge.set).ok()?;
        Some(self.edges[position].target)
    }
}

impl TransitionSystem for Paired<'_> {
    type Edge = Move;
    type Workspace = (Successors, Vec<u8>);

    fn meter(&self) -> &Meter {
        &self.space.meter
    }

    fn workspace(&self) -> Self::Workspace {
        (Successors::new(&self.space.meter), Vec::new())
    }

    fn initial_state(&mut self) -> Result<Vec<u8>, Stop> {
        let mut state = self.space.initial()?;
        self.markings.insert(0, marking_of(&state));
        set_marking(&mut state, 0);
        Ok(state)
    }

    fn cache(&mut self, state: &[u8]) -> Result<(), Stop> {
        let id = marking_of(state);
        state.clone_into(&mut self.class);
        set_marking(&mut self.class, self.markings[&id]);
        self.edges = self.graph.successors(id);
        self.space.prepare(&self.class)?;
        for &step in self.space.facts(&self.class).moves {
            self.markings.extend(self.target(step).zip(step.target()));
        }
        Ok(())
    }

    fn expand(
        &self,
        _: &[u8],
        (strong, state): &mut Self::Workspace,
        out: &mut Successors,
    ) -> Result<(), Stop> {
        if self.edges.is_empty() {
            return Ok(());
        }
        strong.clear();
        self.space.expand(&self.class, &mut (), strong)?;
        for (step, class) in strong.iter() {
            if let Some(target) = self.target(step) {
                class.clone_into(state);
                set_marking(state, target);
                out.push(step, state)?;
            }
        }
        Ok(())
    }

    fn inclusion(&self) -> Option<Inclusion> {
        self.space.inclusion()
    }
}
