//! Breadth-first construction of a class graph, on all cores.
//!
//! A round takes classes from the head of the queue, caches their markings, and sends them through the
//! [`pipeline`] in tasks.

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::pipeline::{self, Round};
use super::tally::Tally;
use super::task::Task;
use super::{Abstraction, ClassId};
use crate::budget::Meter;
use crate::classes::moves::{Draft, MarkingId};
use crate::classes::rules::Rules;
use crate::classes::space::{Kind, Space};
use crate::classes::successors::marking_of;
use crate::storage::{Batch, Store};
use crate::{Budget, Stop};

/// The bytes of successors that one task should make: they must stay in a core's cache.
const TASK_WEIGHT: usize = 128 << 10;
/// The tasks of a round, and those that can be under way at once, for each thread.
const TASKS_PER_THREAD: usize = 48;
const BUFFERS_PER_THREAD: usize = 2;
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

/// The threads of one exploration, started when there is first enough work for them.
pub(crate) struct WorkerPool {
    threads: usize,
    pool: Option<ThreadPool>,
    tasks: Vec<Task>,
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
            tasks: Vec::new(),
            drafts: Vec::new(),
            uncached: Vec::new(),
            copies: Batch::new(meter),
        }
    }

    /// A round may take a small part of the budget.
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
        let tally = Tally::new(space.rules.members.len(), meter);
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
        let start = self.tally.expanded;
        let end = goal
            .min(self.classes.len())
            .min(start.saturating_add(self.task_size * most_tasks as u32));
        let mut weight = self.cache_markings(start..end, workers, most_tasks)?;

        let Self { space, classes, tally, .. } = self;
        let buffers = most_tasks.min(BUFFERS_PER_THREAD * workers.threads);
        workers.tasks.resize_with(buffers.max(workers.tasks.len()), || Task::new(&space.meter));
        if parallel && end - start > self.task_size {
            workers.copies.clear();
            (start..end).try_for_each(|id| workers.copies.push(classes.get(id)))?;
            let round = Round {
                space,
                sources: start..end,
                copies: &workers.copies,
                task_size: self.task_size,
                threads: workers.threads,
            };
            weight += pipeline::run(&round, &mut workers.tasks, classes, tally)?;
        } else {
            let task = &mut workers.tasks[0];
            task.sources = start..end;
            task.expand(space, |id| classes.get(id));
            classes.look_up(&mut task.successors.classes);
            tally.commit(task, classes)?;
            weight += task.successors.classes.weight();
        }

        let fitting = TASK_WEIGHT * (end - start) as usize / weight.max(1);
        self.task_size = fitting.clamp(1, 2 * self.task_size.min(1024) as usize) as u32;
        if start >> 13 != end >> 13 || weight > 4 * TASK_WEIGHT * most_tasks {
            self.space.meter.report(self.classes.len().into(), end.into());
        }
        self.tally.reserve()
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
