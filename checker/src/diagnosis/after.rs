//! The pairs after the fault: a depth-first search for a strongly connected part that meets a goal,
//! by Couvreur's algorithm (FM 1999).
//!
//! A class within one that is still open cannot be dropped: that would close cycles that no run
//! follows. A class within a finished one can, since all that follows the larger class has been
//! searched in vain.

use super::goal::{Goal, PairLap};
use super::pair::Pair;
use crate::Stop;
use crate::engine::antichain::Antichain;
use crate::engine::meter::Share;
use crate::engine::moves::Move;
use crate::engine::space::{Space, Successors};
use crate::engine::store::Store;

const UNSEEN: u32 = u32::MAX;
const FINISHED: u32 = u32::MAX - 1;

pub(super) struct AfterFault {
    classes: Store,
    /// For each class, its position in `open`, or else `UNSEEN` or `FINISHED`.
    states: Vec<u32>,
    /// The classes whose component is not complete.
    open: Vec<u32>,
    roots: Vec<Root>,
    /// The search path: each class, and where its edges start in `pending`.
    path: Vec<(u32, usize)>,
    pending: Vec<(Move, u32)>,
    finished: Antichain,
    out: Successors,
    expanded: u64,
    /// The classes that the search before the fault holds.
    pub(super) others: u64,
    /// Whether any cycle was closed.
    pub(super) has_cycle: bool,
    /// Whether one was closed on which the healthy copy fires and the faulty one does not.
    pub(super) has_healthy_cycle: bool,
    share: Share,
}

/// The first class of a component so far.
struct Root {
    position: u32,
    /// The edge by which the search came to it.
    entry: Option<(u32, Move)>,
    lap: PairLap,
}

impl AfterFault {
    pub(super) fn new(space: &Space) -> Self {
        Self {
            classes: Store::new(&space.meter),
            states: Vec::new(),
            open: Vec::new(),
            roots: Vec::new(),
            path: Vec::new(),
            pending: Vec::new(),
            finished: Antichain::new(space),
            out: Successors::new(&space.meter),
            expanded: 0,
            others: 0,
            has_cycle: false,
            has_healthy_cycle: false,
            share: space.meter.share(),
        }
    }

    pub(super) fn len(&self) -> u32 {
        self.classes.len()
    }

    /// Whether the class is on the search path, or has a way back to it.
    pub(super) fn is_open(&self, class: &[u8]) -> bool {
        self.classes.find(class).is_some_and(|id| self.states[id as usize] < FINISHED)
    }

    /// Starts from a class, once the previous search has ended. Returns the first goal that it meets.
    pub(super) fn start(
        &mut self,
        pair: &Pair<'_>,
        space: &mut Space,
        class: &[u8],
        goals: &[Goal],
    ) -> Result<Option<Goal>, Stop> {
        if self.classes.find(class).is_some() || self.finished.covers(&self.classes, class) {
            return Ok(None);
        }
        let (id, _) = self.classes.intern(class)?;
        self.states.push(UNSEEN);
        match self.enter(pair, space, id, None, goals)? {
            None => self.resume(pair, space, goals),
            met => Ok(met),
        }
    }

    /// Goes on until the open classes meet one of the goals, or all that follows the start is finished.
    pub(super) fn resume(
        &mut self,
        pair: &Pair<'_>,
        space: &mut Space,
        goals: &[Goal],
    ) -> Result<Option<Goal>, Stop> {
        while let Some(&(source, edges)) = self.path.last() {
            let Some((step, target)) =
                (self.pending.len() > edges).then(|| self.pending.pop()).flatten()
            else {
                self.leave(source)?;
                continue;
            };
            let met = match self.states[target as usize] {
                FINISHED => None,
                UNSEEN if self.finished.covers(&self.classes, self.classes.get(target)) => {
                    self.states[target as usize] = FINISHED;
                    None
                }
                UNSEEN => self.enter(pair, space, target, Some((source, step)), goals)?,
                position => self.close(pair, space, (source, step), position, goals)?,
            };
            if met.is_some() {
                return Ok(met);
            }
        }
        Ok(None)
    }

    fn enter(
        &mut self,
        pair: &Pair<'_>,
        space: &mut Space,
        id: u32,
        entry: Option<(u32, Move)>,
        goals: &[Goal],
    ) -> Result<Option<Goal>, Stop> {
        let (position, edges) = (self.open.len() as u32, self.pending.len());
        self.states[id as usize] = position;
        self.open.push(id);
        self.roots.push(Root { position, entry, lap: PairLap::default() });
        self.path.push((id, edges));

        space.successors(self.classes.get(id), &mut self.out)?;
        let traits = space.facts(self.classes.get(id)).traits;
        for (step, class) in self.out.iter() {
            let (target, is_new) = self.classes.intern(class)?;
            self.states.extend(is_new.then_some(UNSEEN));
            self.pending.push((step, target));
        }
        // Edges that close a cycle go first. Then come the calmest classes, which recur soonest.
        self.pending[edges..].sort_unstable_by_key(|&(step, target)| {
            let class = self.classes.get(target);
            std::cmp::Reverse((
                self.states[target as usize] >= FINISHED,
                class.len(),
                space.marking(class).len(),
                step.set,
                target,
            ))
        });

        self.expanded += 1;
        space.meter.count(self.others + u64::from(self.len()), self.expanded)?;
        let stacks = size_of_val(&self.roots[..])
            + size_of_val(&self.path[..])
            + size_of_val(&self.pending[..]);
        self.share.cover(stacks + 4 * (self.states.len() + self.open.len()))?;
        Ok(goals.iter().copied().find(|goal| goal.accepts_rest(pair, traits)))
    }

    /// An edge back to an open class joins all components from that one on.
    fn close(
        &mut self,
        pair: &Pair<'_>,
        space: &mut Space,
        edge: (u32, Move),
        position: u32,
        goals: &[Goal],
    ) -> Result<Option<Goal>, Stop> {
        self.has_cycle = true;
        let first = self.roots.partition_point(|root| root.position <= position) - 1;
        let mut lap = std::mem::take(&mut self.roots[first].lap);
        let mut add = |lap: &mut PairLap, (source, step): (u32, Move)| {
            let class = self.classes.get(source);
            space.prepare(class)?;
            lap.add(pair, space, space.facts(class), step);
            Ok(())
        };
        add(&mut lap, edge)?;
        for root in self.roots.drain(first + 1..) {
            lap.merge(root.lap);
            root.entry.map_or(Ok(()), |entry| add(&mut lap, entry))?;
        }
        self.has_healthy_cycle |= lap.moves_healthy_copy_only();
        let met = goals.iter().copied().find(|goal| goal.distance(&lap) == 0);
        self.roots[first].lap = lap;
        Ok(met)
    }

    fn leave(&mut self, id: u32) -> Result<(), Stop> {
        self.path.pop();
        let position = self.states[id as usize];
        if self.roots.pop_if(|root| root.position == position).is_some() {
            for (count, member) in self.open.drain(position as usize..).enumerate() {
                if count % 64 == 63 || member % 64 == 0 {
                    self.share.meter().poll()?;
                }
                self.states[member as usize] = FINISHED;
                if !self.finished.covers(&self.classes, self.classes.get(member)) {
                    self.finished.insert(&self.classes, member, |_| {})?;
                }
            }
        }
        Ok(())
    }
}
