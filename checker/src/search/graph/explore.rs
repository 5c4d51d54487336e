//! Breadth-first construction of a class graph, on all cores.
//!
//! A round takes classes from the head of the queue. Threads compute their successors, then look
//! them up, reading only. One thread adds the new ones in order, so classes are numbered as a
//! sequential search would number them, however the work was cut. It does so while the others
//! compute the successors of the next round, which does not touch the store.

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::task::Task;
use super::{Abstraction, ClassId, Status};
use crate::budget::{Meter, Share};
use crate::classes::moves::{Draft, MarkingId, Traits};
use crate::classes::rules::Rules;
use crate::classes::space::{Kind, Space};
use crate::classes::successors::marking_of;
use crate::storage::Batch;
use crate::storage::Store;
use crate::{Budget, Stop};

/// One class in this many records its parent.
pub(super) const PARENT_STRIDE: u32 = 16;

/// The bytes of successors that one task should make: they must stay in a core's cache.
const TASK_WEIGHT: usize = 128 << 10;
const TASKS_PER_THREAD: usize = 10;
/// Fewer new markings than this are not worth waking a thread for.
const MARKINGS_PER_TASK: usize = 16;

/// A graph as far as it is built. Classes below `expanded` have all their successors in `classes`.
pub(crate) struct Explorer {
    pub(crate) space: Space,
    pub(crate) classes: Store,
    pub(crate) tally: Tally,
    /// The classes that one task takes, adapted to how heavy they turn out to be.
    task_size: u32,
}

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

/// The threads of one exploration, started when there is first enough work for them.
pub(crate) struct WorkerPool {
    threads: usize,
    pool: Option<ThreadPool>,
    /// Those of this round, and those of the round before.
    tasks: [Vec<Task>; 2],
    /// How many of the latter are still to be added to the graph.
    waiting: usize,
    drafts: Vec<Draft>,
    uncached: Vec<MarkingId>,
    /// The classes of this round, apart from the store, which grows meanwhile.
    copies: Batch,
}

impl WorkerPool {
    pub(crate) fn new(threads: Option<usize>, meter: &Meter) -> Self {
        let threads = Budget { threads, ..Budget::default() }.thread_count();
        Self {
            threads,
            pool: None,
            tasks: Default::default(),
            waiting: 0,
            drafts: Vec::new(),
            uncached: Vec::new(),
            copies: Batch::new(meter),
        }
    }

    /// Two rounds are held at once, and may take a small part of the budget.
    fn tasks_per_round(&self, meter: &Meter) -> usize {
        let affordable = meter.max_memory() / 64 / TASK_WEIGHT as u64;
        affordable.clamp(2, (TASKS_PER_THREAD * self.threads) as u64) as usize
    }
}

impl Explorer {
    pub(crate) fn new(rules: Rules, abstraction: Abstraction, meter: &Meter) -> Self {
        let strong =
            abstraction == Abstraction::Strong || rules.has_priorities() && rules.is_timed();
        let space = Space::new(rules, if strong { Kind::Strong } else { Kind::Linear }, meter);
        let tally = Tally {
            expanded: 0,
            edges: 0,
            dead: 0,
            first_deadlock: None,
            first_timelock: None,
            fired: vec![false; space.rules.members.len()],
            reached: Vec::new(),
            markings: 0,
            parents: Vec::new(),
            share: space.meter.share(),
        };
        Self { classes: Store::new(&space.meter), space, tally, task_size: 1 }
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.tally.expanded > 0 && self.tally.expanded == self.classes.len()
    }

    /// Goes on until the graph is complete or `goal` classes are expanded.
    pub(crate) fn run(&mut self, goal: u32, workers: &mut WorkerPool) -> Result<(), Stop> {
        if self.classes.len() == 0 {
            let initial = self.space.initial()?;
            self.classes.intern(&initial)?;
            self.tally.add_class(0, marking_of(&initial), || 0);
        }
        workers.waiting = 0;
        while self.tally.expanded < goal.min(self.classes.len()) {
            if workers.pool.is_none()
                && workers.threads > 1
                && self.classes.len() - self.tally.expanded > 2048
            {
                workers.pool = ThreadPoolBuilder::new().num_threads(workers.threads).build().ok();
                workers.threads = workers.pool.as_ref().map_or(1, ThreadPool::current_num_threads);
            }
            match workers.pool.take() {
                None => self.round(goal, workers, false)?,
                Some(pool) => {
                    let result = pool.install(|| {
                        while self.tally.expanded < goal.min(self.classes.len()) {
                            self.round(goal, workers, true)?;
                        }
                        Ok(())
                    });
                    workers.pool = Some(pool);
                    result?;
                }
            }
        }
        Ok(())
    }

    fn round(&mut self, goal: u32, workers: &mut WorkerPool, parallel: bool) -> Result<(), Stop> {
        let most_tasks = if parallel { workers.tasks_per_round(&self.space.meter) } else { 1 };
        let before = workers.tasks[1][..workers.waiting].last();
        let start = before.map_or(self.tally.expanded, |task| task.sources.end);
        let end = goal
            .min(self.classes.len())
            .min(start.saturating_add(self.task_size * most_tasks as u32));
        let mut weight = self.cache_markings(start..end, workers, most_tasks)?;

        let Self { space, classes, tally, .. } = self;
        let [tasks, earlier] = &mut workers.tasks;
        let count = (end - start).div_ceil(self.task_size) as usize;
        tasks.resize_with(count.max(tasks.len()), || Task::new(&space.meter));
        let tasks = &mut tasks[..count];
        for (task, first) in tasks.iter_mut().zip((start..end).step_by(self.task_size as usize)) {
            task.sources = first..end.min(first + self.task_size);
        }
        if workers.waiting == 0 && count == 1 {
            let task = &mut tasks[0];
            task.expand(space, |id| classes.get(id));
            classes.look_up(&mut task.successors.classes);
            tally.commit(task, classes)?;
        } else {
            let copies = &mut workers.copies;
            copies.clear();
            (start..end).try_for_each(|id| copies.push(classes.get(id)))?;
            let source = |id: ClassId| copies.get((id - start) as usize);
            let mut earlier = earlier[..workers.waiting].iter_mut();
            rayon::join(
                || earlier.try_for_each(|task| tally.commit(task, classes)),
                || tasks.par_iter_mut().with_max_len(1).for_each(|task| task.expand(space, source)),
            )
            .0?;
            (tasks.par_iter_mut().with_max_len(1))
                .for_each(|task| classes.look_up(&mut task.successors.classes));
            workers.waiting = count;
        }
        weight += tasks.iter().map(|task| task.successors.classes.weight()).sum::<usize>();
        if workers.waiting > 0 {
            workers.tasks.swap(0, 1);
        }

        if start < end {
            let fitting = TASK_WEIGHT * (end - start) as usize / weight.max(1);
            self.task_size = fitting.clamp(1, 2 * self.task_size.min(1024) as usize) as u32;
        }
        if start >> 13 != end >> 13 || weight > 4 * TASK_WEIGHT * most_tasks {
            self.space.meter.report(self.classes.len().into(), end.into());
        }
        self.tally.share.reserve(self.tally.reached.len() + size_of_val(&self.tally.parents[..]))
    }

    /// Returns the weight of the work.
    fn cache_markings(
        &mut self,
        sources: std::ops::Range<ClassId>,
        workers: &mut WorkerPool,
        most_tasks: usize,
    ) -> Result<usize, Stop> {
        let Space { moves, rules, meter, .. } = &mut self.space;
        moves.trim();
        workers.uncached.clear();
        workers.uncached.extend(
            sources
                .map(|id| marking_of(self.classes.get(id)))
                .filter(|&marking| !moves.is_cached(marking)),
        );
        if workers.uncached.is_empty() {
            return Ok(0);
        }
        workers.uncached.sort_unstable();
        workers.uncached.dedup();

        let parts = workers
            .uncached
            .chunks(workers.uncached.len().div_ceil(most_tasks).max(MARKINGS_PER_TASK));
        while workers.drafts.len() < parts.len() {
            workers.drafts.push(Draft::new(rules, meter));
        }
        let mut jobs: Vec<_> = parts.zip(&mut workers.drafts).collect();
        match &mut jobs[..] {
            [(part, draft)] => moves.draft(rules, part, draft)?,
            jobs => jobs
                .par_iter_mut()
                .with_max_len(1)
                .try_for_each(|(part, draft)| moves.draft(rules, part, draft))?,
        }
        jobs.into_iter().map(|(_, draft)| moves.adopt(rules, draft).map(|()| draft.weight())).sum()
    }
}

impl Tally {
    fn commit(&mut self, task: &mut Task, classes: &mut Store) -> Result<(), Stop> {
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
    fn add_class(&mut self, id: ClassId, marking: MarkingId, parent: impl Fn() -> ClassId) {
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
