//! What is counted while a graph is built.

use super::task::Task;
use super::{ClassId, Status};
use crate::Stop;
use crate::budget::{Meter, Share};
use crate::classes::moves::{MarkingId, Traits};
use crate::classes::successors::marking_of;
use crate::storage::Store;

/// One class in this many records its parent.
pub(super) const PARENT_STRIDE: u32 = 16;

pub(crate) struct Tally {
    pub(crate) expanded: u32,
    pub(crate) edges: u64,
    pub(crate) dead: u64,
    pub(crate) first_deadlock: Option<ClassId>,
    pub(crate) first_timelock: Option<ClassId>,
    /// For each set, whether it has an edge.
    pub(crate) fired: Vec<bool>,
    /// For each marking, whether a class has it.
    pub(crate) reached: Vec<bool>,
    pub(crate) markings: u64,
    pub(super) parents: Vec<ClassId>,
    share: Share,
}

impl Tally {
    pub(super) fn new(sets: usize, meter: &Meter) -> Self {
        Self {
            expanded: 0,
            edges: 0,
            dead: 0,
            first_deadlock: None,
            first_timelock: None,
            fired: vec![false; sets],
            reached: Vec::new(),
            markings: 0,
            parents: Vec::new(),
            share: meter.share(),
        }
    }

    /// Counts its own memory against the budget.
    pub(super) fn reserve(&mut self) -> Result<(), Stop> {
        self.share.reserve(self.reached.len() + size_of_val(&self.parents[..]))
    }

    /// Adds the new successors of a task that has been looked up, in order.
    pub(super) fn commit(&mut self, task: &mut Task, classes: &mut Store) -> Result<(), Stop> {
        let Task { sources, successors, ends, dead, .. } = task;
        let source_of =
            |index: usize| sources.start + ends.partition_point(|&end| end <= index) as u32;
        let most = self.share.meter().max_classes();
        let added =
            |index, id, class: &[u8]| self.add_class(id, marking_of(class), || source_of(index));
        let outcome = classes.settle(&mut successors.classes, most, added);

        let expanded = source_of(outcome.err().map_or(usize::MAX, |(index, _)| index));
        let edges = ends[..(expanded - sources.start) as usize].last().copied().unwrap_or(0);
        self.expanded = expanded;
        self.edges += edges as u64;
        successors.steps[..edges].iter().for_each(|step| self.fired[step.set.index()] = true);
        dead.iter()
            .filter(|&&(id, _)| id < expanded)
            .for_each(|&(id, traits)| self.add_dead(id, traits));
        outcome.map_err(|(_, stop)| stop).and(task.stop.map_or(Ok(()), Err))
    }

    #[inline]
    pub(super) fn add_class(
        &mut self,
        id: ClassId,
        marking: MarkingId,
        parent: impl Fn() -> ClassId,
    ) {
        if id.is_multiple_of(PARENT_STRIDE) {
            self.parents.push(parent());
        }
        if self.reached.len() <= marking as usize {
            self.reached.resize(marking as usize + 1, false);
        }
        self.markings += u64::from(!std::mem::replace(&mut self.reached[marking as usize], true));
    }

    fn add_dead(&mut self, id: ClassId, traits: Traits) {
        self.dead += 1;
        match status_without_edges(traits) {
            Status::Deadlock => self.first_deadlock = self.first_deadlock.or(Some(id)),
            Status::Timelock => self.first_timelock = self.first_timelock.or(Some(id)),
            Status::Live | Status::Stuck => {}
        }
    }
}

pub(super) fn status_without_edges(traits: Traits) -> Status {
    if traits.has_deadline {
        Status::Timelock
    } else if traits.enables_one_of_first(u32::MAX as usize) {
        Status::Stuck
    } else {
        Status::Deadlock
    }
}
