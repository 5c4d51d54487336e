//! A depth-first search for an accepting strongly connected component (SCC), by Couvreur's algorithm
//! (FM 1999).
//!
//! A state within one that is still open cannot be dropped: that would close cycles that no run
//! follows. A state within a finished one can, since all that follows the larger state has been
//! searched in vain (Laarman, Olesen, Dalsgaard, Larsen and van de Pol, CAV 2013).

use super::antichain::Antichain;
use super::fragment::Fragment;
use super::grid::Grid;
use super::system::{Acceptance, TransitionSystem};
use crate::Stop;
use crate::budget::Share;
use crate::classes::successors::Successors;
use crate::storage::Store;

const UNSEEN: u32 = u32::MAX;
const FINISHED: u32 = u32::MAX - 1;

/// Whether the target of an edge is unseen, its rank, and its number.
type Order = (bool, [usize; 3], u32);

/// A search that stops at each accepting component, and can be taken up again.
pub(crate) struct SccSearch<S: TransitionSystem, A: Acceptance<S>> {
    /// It may be made stricter between two calls.
    pub(crate) acceptance: A,
    /// States that another search holds, which count against the same budget.
    pub(crate) held_elsewhere: u64,
    states: Store,
    grid: Grid,
    /// For each state, its position in `open`, or else `UNSEEN` or `FINISHED`.
    positions: Vec<u32>,
    /// The states whose component is not complete.
    open: Vec<u32>,
    roots: Vec<Root<S::Edge, A::Summary>>,
    /// The search path: each state, and where its edges start in `pending`.
    path: Vec<(u32, usize)>,
    pending: Vec<(S::Edge, u32)>,
    /// Room to sort the edges of one state in.
    ranked: Vec<(Order, S::Edge)>,
    finished: Option<Antichain>,
    out: Successors<S::Edge>,
    /// The number of each state of `out`.
    targets: Vec<u32>,
    workspace: S::Workspace,
    expanded: u64,
    share: Share,
}

/// The first state of a component so far.
struct Root<Edge, Summary> {
    position: u32,
    /// The state and the edge by which the search came to it.
    entry: Option<(u32, Edge)>,
    summary: Summary,
}

impl<S: TransitionSystem, A: Acceptance<S>> SccSearch<S, A> {
    pub(crate) fn new(system: &S, acceptance: A) -> Self {
        let meter = system.meter();
        Self {
            acceptance,
            held_elsewhere: 0,
            states: Store::new(meter),
            grid: Grid::new(meter),
            positions: Vec::new(),
            open: Vec::new(),
            roots: Vec::new(),
            path: Vec::new(),
            pending: Vec::new(),
            ranked: Vec::new(),
            finished: system.inclusion().map(|inclusion| Antichain::new(inclusion, meter)),
            out: Successors::new(meter),
            targets: Vec::new(),
            workspace: system.workspace(),
            expanded: 0,
            share: meter.share(),
        }
    }

    pub(crate) fn len(&self) -> u32 {
        self.states.len()
    }

    /// Searches from a state, once the previous search has ended. Returns whether it has stopped at an
    /// accepting component.
    pub(crate) fn start_from(&mut self, system: &mut S, state: &[u8]) -> Result<bool, Stop> {
        if self.states.find(state).is_some() || self.is_within_finished(state) {
            return Ok(false);
        }
        let (id, _) = self.states.intern(state)?;
        self.positions.push(UNSEEN);
        Ok(self.enter(system, id, None)? || self.resume(system)?)
    }

    /// Goes on until a component is accepting, or until all that follows the start is finished.
    pub(crate) fn resume(&mut self, system: &mut S) -> Result<bool, Stop> {
        while let Some(&(source, edges)) = self.path.last() {
            let Some((edge, target)) =
                (self.pending.len() > edges).then(|| self.pending.pop()).flatten()
            else {
                self.leave(source)?;
                continue;
            };
            let is_accepting = match self.positions[target as usize] {
                FINISHED => false,
                UNSEEN if self.is_within_finished(self.states.get(target)) => {
                    self.positions[target as usize] = FINISHED;
                    false
                }
                UNSEEN => self.enter(system, target, Some((source, edge)))?,
                position => self.close(system, (source, edge), position)?,
            };
            if is_accepting {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the place at which the search stands is accepting, as the acceptance is now.
    pub(crate) fn is_accepting(&self, system: &mut S) -> Result<bool, Stop> {
        let (Some(&(id, _)), Some(root)) = (self.path.last(), self.roots.last()) else {
            return Ok(false);
        };
        system.cache(self.states.get(id))?;
        Ok(self.acceptance.accepts_rest(system, self.states.get(id))
            || self.acceptance.distance(&root.summary) == 0)
    }

    /// The open states, which hold the accepting lasso, and for shortcuts those near the start.
    pub(crate) fn fragment(
        &self,
        system: &mut S,
        start: &[u8],
        free_weight: usize,
    ) -> Result<Fragment<S>, Stop> {
        Fragment::explore(system, start, free_weight, |state| {
            self.states.find(state).is_some_and(|id| self.positions[id as usize] < FINISHED)
        })
    }

    #[inline]
    fn is_within_finished(&self, state: &[u8]) -> bool {
        self.finished.as_ref().is_some_and(|finished| finished.subsumes(&self.states, state))
    }

    fn enter(
        &mut self,
        system: &mut S,
        id: u32,
        entry: Option<(u32, S::Edge)>,
    ) -> Result<bool, Stop> {
        let (position, edges) = (self.open.len() as u32, self.pending.len());
        self.positions[id as usize] = position;
        self.open.push(id);
        self.roots.push(Root { position, entry, summary: A::Summary::default() });
        self.path.push((id, edges));

        system.cache_and_expand(self.states.get(id), &mut self.workspace, &mut self.out)?;
        self.number_successors(system, id)?;
        for ((edge, state), &target) in self.out.iter().zip(&self.targets) {
            let position = self.positions[target as usize];
            if position != FINISHED {
                self.ranked.push(((position == UNSEEN, system.rank(edge, state), target), edge));
            }
        }
        // Edges that close a cycle go first.
        self.ranked.sort_unstable_by_key(|&(key, _)| key);
        self.pending.extend(self.ranked.drain(..).rev().map(|((.., target), edge)| (edge, target)));

        self.expanded += 1;
        system.meter().count(self.held_elsewhere + u64::from(self.len()), self.expanded)?;
        let stacks = size_of_val(&self.roots[..])
            + size_of_val(&self.path[..])
            + size_of_val(&self.pending[..]);
        self.share.reserve(stacks + 4 * (self.positions.len() + self.open.len()))?;
        Ok(self.acceptance.accepts_rest(system, self.states.get(id)))
    }

    /// Fills `targets` from `out`, and adds the states that are new.
    fn number_successors(&mut self, system: &S, source: u32) -> Result<(), Stop> {
        self.targets.clear();
        if system.cell(self.states.get(source)).is_some() {
            for (_, state) in self.out.iter() {
                self.targets.push(self.grid.number(system.cell(state), || {
                    let (id, is_new) = self.states.intern(state)?;
                    self.positions.extend(is_new.then_some(UNSEEN));
                    Ok(id)
                })?);
            }
            return Ok(());
        }
        // Looking the successors up together lets their cache misses overlap.
        self.out.classes.sift();
        self.states.look_up(&mut self.out.classes);
        let added = |_, _, _: &[u8]| self.positions.push(UNSEEN);
        self.states.settle(&mut self.out.classes, u64::MAX, added).map_err(|(_, stop)| stop)?;
        self.targets.extend((0..self.out.steps.len()).map(|index| self.out.classes.id(index)));
        Ok(())
    }

    /// An edge back to an open state joins all components from that one on.
    fn close(&mut self, system: &mut S, edge: (u32, S::Edge), position: u32) -> Result<bool, Stop> {
        let first = self.roots.partition_point(|root| root.position <= position) - 1;
        let mut summary = std::mem::take(&mut self.roots[first].summary);
        let mut add = |summary: &mut A::Summary, (source, edge): (u32, S::Edge)| {
            let state = self.states.get(source);
            system.cache(state)?;
            self.acceptance.add(system, summary, state, edge);
            Ok(())
        };
        add(&mut summary, edge)?;
        for root in self.roots.drain(first + 1..) {
            self.acceptance.merge(&mut summary, root.summary);
            root.entry.map_or(Ok(()), |entry| add(&mut summary, entry))?;
        }
        self.acceptance.note_cycle(&summary);
        let is_accepting = self.acceptance.distance(&summary) == 0;
        self.roots[first].summary = summary;
        Ok(is_accepting)
    }

    fn leave(&mut self, id: u32) -> Result<(), Stop> {
        self.path.pop();
        let position = self.positions[id as usize];
        if self.roots.pop_if(|root| root.position == position).is_some() {
            for (count, member) in self.open.drain(position as usize..).enumerate() {
                if count % 64 == 63 || member % 64 == 0 {
                    self.share.meter().poll()?;
                }
                self.positions[member as usize] = FINISHED;
                if let Some(finished) = &mut self.finished
                    && !finished.subsumes(&self.states, self.states.get(member))
                {
                    finished.insert(&self.states, member, |_| {})?;
                }
            }
        }
        Ok(())
    }
}
