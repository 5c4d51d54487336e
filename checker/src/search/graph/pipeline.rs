//! Sends the tasks of a round through the threads, with no barrier between them.
//!
//! A task is first *expanded*, which does not touch the store, and then *committed*: its successors are
//! looked up, and the new ones are added. Tasks are committed one at a time and in order, so classes are
//! numbered as a sequential search would number them. Each thread commits if it can, and expands if not.
//! Few tasks are under way at once, so their successors stay in the cores' caches.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock};

use super::ClassId;
use super::tally::Tally;
use super::task::Task;
use crate::Stop;
use crate::classes::space::Space;
use crate::storage::{Batch, Store};

/// Some classes from the head of the queue, whose markings are cached.
pub(super) struct Round<'a> {
    pub(super) space: &'a Space,
    pub(super) sources: Range<ClassId>,
    /// Those classes, apart from the store, which grows meanwhile.
    pub(super) copies: &'a Batch,
    pub(super) task_size: u32,
    pub(super) threads: usize,
}

struct Pipeline<'a> {
    round: &'a Round<'a>,
    graph: RwLock<(&'a mut Store, &'a mut Tally)>,
    board: Mutex<Board<'a>>,
}

struct Board<'a> {
    /// The first source that no task has taken, and the first that is not committed.
    taken: ClassId,
    committed: ClassId,
    spare: Vec<&'a mut Task>,
    /// Expanded tasks, each with whether it has been looked up.
    expanded: Vec<(&'a mut Task, bool)>,
    /// The threads that have found nothing to do.
    idle: usize,
    /// The weight of the committed tasks, or why the round has ended early.
    outcome: Result<usize, Stop>,
}

/// Runs on the current thread pool. Returns the weight of the work.
pub(super) fn run(
    round: &Round<'_>,
    tasks: &mut [Task],
    classes: &mut Store,
    tally: &mut Tally,
) -> Result<usize, Stop> {
    let first = round.sources.start;
    let spare = tasks.iter_mut().collect();
    let board = Board {
        taken: first,
        committed: first,
        spare,
        expanded: Vec::new(),
        idle: 0,
        outcome: Ok(0),
    };
    let pipeline =
        Pipeline { round, graph: RwLock::new((classes, tally)), board: Mutex::new(board) };
    rayon::scope(|scope| {
        (1..round.threads).for_each(|_| scope.spawn(|scope| pipeline.work(scope)));
        pipeline.work(scope);
    });
    pipeline.board().outcome
}

impl<'a> Pipeline<'a> {
    fn work<'s>(&'s self, scope: &rayon::Scope<'s>) {
        let mut board = self.board();
        while board.outcome.is_ok() {
            let next =
                board.expanded.iter().position(|(task, _)| task.sources.start == board.committed);
            if let Some((task, is_looked_up)) =
                next.map(|position| board.expanded.swap_remove(position))
            {
                drop(board);
                let weight = self.commit(task, is_looked_up);
                board = self.board();
                board.outcome = board.outcome.and_then(|before| Ok(before + weight?));
                board.committed = task.sources.end;
                board.spare.push(task);
                if board.idle > 0 && board.taken < self.round.sources.end {
                    board.idle -= 1;
                    scope.spawn(|scope| self.work(scope));
                }
            } else if board.taken < self.round.sources.end
                && let Some(task) = board.spare.pop()
            {
                task.sources =
                    board.taken..self.round.sources.end.min(board.taken + self.round.task_size);
                board.taken = task.sources.end;
                drop(board);
                let is_looked_up = self.expand(task);
                // No thread here ever sleeps, so a keystroke would wait for the end of a time slice.
                std::thread::yield_now();
                board = self.board();
                board.expanded.push((task, is_looked_up));
            } else {
                board.idle += 1;
                return;
            }
        }
    }

    /// Returns whether it has also looked the successors up. Committing is about half of the work, so
    /// with two threads that would only keep the other one from the store.
    fn expand(&self, task: &mut Task) -> bool {
        let Round { space, sources, copies, threads, .. } = self.round;
        task.expand(space, |id| copies.get((id - sources.start) as usize));
        if *threads > 2 {
            self.graph
                .read()
                .unwrap_or_else(PoisonError::into_inner)
                .0
                .look_up(&mut task.successors.classes);
        }
        *threads > 2
    }

    fn commit(&self, task: &mut Task, is_looked_up: bool) -> Result<usize, Stop> {
        let (classes, tally) = &mut *self.graph.write().unwrap_or_else(PoisonError::into_inner);
        if !is_looked_up {
            classes.look_up(&mut task.successors.classes);
        }
        tally.commit(task, classes).map(|()| task.successors.classes.weight())
    }

    fn board(&self) -> MutexGuard<'_, Board<'a>> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
