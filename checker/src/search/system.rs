//! What a search needs to know of the graph that it explores.

use crate::Stop;
use crate::budget::Meter;
use crate::classes::moves::Move;
use crate::classes::space::Space;
use crate::classes::successors::Successors;
use crate::dbm::Width;

/// A graph that is given by its successor function. States are byte strings, and equal states have
/// equal bytes.
///
/// Expanding is in two steps. [`Self::cache`] may change the system, and [`Self::expand`] only reads
/// it, so that several threads can compute successors at once, each with its own workspace.
pub(crate) trait TransitionSystem: Sync {
    type Edge: Copy + Send;
    /// The buffers of one thread.
    type Workspace: Send;

    fn meter(&self) -> &Meter;

    fn workspace(&self) -> Self::Workspace;

    fn initial_state(&mut self) -> Result<Vec<u8>, Stop>;

    /// Makes ready all that [`Self::expand`] reads of the state. It may forget earlier states.
    fn cache(&mut self, state: &[u8]) -> Result<(), Stop>;

    /// Adds the successors of a cached state to `out`, always in the same order.
    fn expand(
        &self,
        state: &[u8],
        workspace: &mut Self::Workspace,
        out: &mut Successors<Self::Edge>,
    ) -> Result<(), Stop>;

    /// Given if a state can do all that a state within it can. Each state must then be laid out as a
    /// class is: a small number for its discrete part, then a DBM.
    fn inclusion(&self) -> Option<Inclusion> {
        None
    }

    /// Symmetry: writes another state that a reachability search may take for this successor of the
    /// cached state, and returns whether there is one.
    fn symmetric_state(&self, _state: &[u8], _image: &mut Vec<u8>) -> bool {
        false
    }

    /// Symmetry: writes a state that a reachability search keeps in place of this one, and returns whether
    /// there is one.
    fn representative(&mut self, _state: &[u8], _image: &mut Vec<u8>) -> Result<bool, Stop> {
        Ok(false)
    }

    /// Given if each state is a pair of numbers that count up from 0, of which the first stays small.
    fn cell(&self, _state: &[u8]) -> Option<(u32, u32)> {
        None
    }

    /// A depth-first search tries the successors of lowest rank first.
    fn rank(&self, _edge: Self::Edge, target: &[u8]) -> [usize; 3] {
        [target.len(), 0, 0]
    }

    /// Caches the state, and replaces the contents of `out` with its successors.
    #[inline]
    fn cache_and_expand(
        &mut self,
        state: &[u8],
        workspace: &mut Self::Workspace,
        out: &mut Successors<Self::Edge>,
    ) -> Result<(), Stop> {
        out.clear();
        self.cache(state)?;
        self.expand(state, workspace, out)
    }
}

/// How to compare the DBMs of two states for subsumption.
#[derive(Clone, Copy)]
pub(crate) struct Inclusion {
    pub(crate) width: Width,
    pub(crate) largest_constant: i64,
}

/// Which infinite paths a search looks for. It judges a cycle by a summary of its edges, and more
/// edges must never make a summary worse.
pub(crate) trait Acceptance<S: TransitionSystem> {
    /// The default is the summary of no edge.
    type Summary: Clone + Default;

    /// `source` is cached.
    fn add(&self, system: &S, summary: &mut Self::Summary, source: &[u8], edge: S::Edge);

    fn merge(&self, summary: &mut Self::Summary, other: Self::Summary);

    /// How many conditions a cycle with this summary still lacks: 0 if it is accepted, and never 0
    /// without an edge. If some edges together lower it, one of them alone must.
    fn distance(&self, summary: &Self::Summary) -> usize;

    /// Whether staying in this cached state for ever is accepted.
    fn accepts_rest(&self, _system: &S, _state: &[u8]) -> bool {
        false
    }

    /// Is told of the summary of a component each time that a cycle closes in it.
    fn note_cycle(&mut self, _summary: &Self::Summary) {}
}

impl TransitionSystem for Space {
    type Edge = Move;
    type Workspace = ();

    fn meter(&self) -> &Meter {
        &self.meter
    }

    fn workspace(&self) {}

    fn initial_state(&mut self) -> Result<Vec<u8>, Stop> {
        self.initial()
    }

    #[inline]
    fn cache(&mut self, class: &[u8]) -> Result<(), Stop> {
        self.prepare(class).map(drop)
    }

    #[inline]
    fn expand(&self, class: &[u8], (): &mut (), out: &mut Successors) -> Result<(), Stop> {
        self.expand_ample(class, out)
    }

    fn inclusion(&self) -> Option<Inclusion> {
        Some(Inclusion { width: self.width, largest_constant: self.rules.largest_constant() })
    }

    #[inline]
    fn representative(&mut self, class: &[u8], image: &mut Vec<u8>) -> Result<bool, Stop> {
        self.write_representative(class, image)
    }

    /// Classes with few variables and few marked places recur soonest.
    #[inline]
    fn rank(&self, step: Move, class: &[u8]) -> [usize; 3] {
        [class.len(), self.marking(class).len(), step.set.index()]
    }
}
