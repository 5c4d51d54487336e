//! The order of the checks that run unasked, and what becomes of one that is interrupted.
//!
//! Nobody knows beforehand which check is quick. So each file has a short first turn, and a check
//! that proves slow makes way for those that have not been tried.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::uri::Key;
use crate::analysis::Check;

/// For all the checks of a file together.
const FIRST_TURN: Duration = Duration::from_millis(200);
/// A check that has run for this long is slow.
const SLOW: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Queue {
    waiting: Vec<Job>,
    running: Option<Running>,
    /// Whether a task is working through the queue.
    pub has_worker: bool,
    requests: u64,
}

#[derive(Clone)]
pub struct Job {
    pub key: Key,
    pub generation: u64,
    pub check: Check,
    rank: Rank,
    /// What is left of the first turn of its file.
    turn: Duration,
}

/// The greatest runs first, field by field.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    is_in_first_turn: bool,
    /// Whether a directive asks for it.
    is_asked: bool,
    may_be_quick: bool,
    /// Grows with each save.
    request: u64,
}

struct Running {
    job: Job,
    cancel: Arc<AtomicBool>,
    /// Whether it was stopped for a job of higher rank.
    is_preempted: bool,
    spent: Duration,
}

/// How a job ended. Only the outcome of a finished one may be kept: a search that sees its cancel
/// flag late can return what looks like a whole answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Finished,
    /// It waits in the queue again, or a newer request for its file does.
    Postponed,
    /// The other jobs of its file are dropped too.
    Cancelled,
}

impl Queue {
    /// Puts the checks in place of those that wait for the same document.
    pub fn request(&mut self, key: &Key, generation: u64, asked: Vec<Check>, unasked: Vec<Check>) {
        self.requests += 1;
        self.waiting.retain(|job| job.key != *key);
        for (is_asked, checks) in [(true, asked), (false, unasked)] {
            let rank = Rank {
                is_in_first_turn: true,
                is_asked,
                may_be_quick: true,
                request: self.requests,
            };
            let job = |check| Job { key: key.clone(), generation, check, rank, turn: FIRST_TURN };
            self.waiting.extend(checks.into_iter().map(job));
        }
        self.preempt();
    }

    /// Counts time that the running job has taken.
    pub fn spend(&mut self, time: Duration) {
        let Some(running) = &mut self.running else { return };
        running.spent += time;
        running.job.rank.may_be_quick &= running.spent < SLOW;
        let Rank { is_in_first_turn, request, .. } = running.job.rank;
        if is_in_first_turn {
            let siblings = self.waiting.iter_mut().filter(|job| job.rank.request == request);
            for job in siblings.chain([&mut running.job]) {
                job.turn = job.turn.saturating_sub(time);
                job.rank.is_in_first_turn = !job.turn.is_zero();
            }
        }
    }

    /// Stops the running job if one of a higher rank waits.
    pub fn preempt(&mut self) {
        if let Some(running) = &mut self.running
            && self.waiting.iter().any(|job| job.rank > running.job.rank)
        {
            running.is_preempted |= !running.cancel.swap(true, Ordering::Relaxed);
        }
    }

    /// The first of those with the highest rank.
    pub fn pop(&mut self) -> Option<Job> {
        let best = (0..self.waiting.len()).rev().max_by_key(|&index| self.waiting[index].rank)?;
        Some(self.waiting.remove(best))
    }

    pub fn start(&mut self, job: Job, cancel: Arc<AtomicBool>) {
        self.running = Some(Running { job, cancel, is_preempted: false, spent: Duration::ZERO });
    }

    pub fn finish(&mut self) -> Option<(Job, End)> {
        let Running { job, cancel, is_preempted, .. } = self.running.take()?;
        let is_newer = |other: &Job| other.key == job.key && other.rank.request > job.rank.request;
        let end = if !cancel.load(Ordering::Relaxed) {
            End::Finished
        } else if self.waiting.iter().any(is_newer) {
            End::Postponed
        } else if is_preempted {
            self.waiting.insert(0, job.clone());
            End::Postponed
        } else {
            self.waiting.retain(|other| other.key != job.key);
            End::Cancelled
        };
        Some((job, end))
    }

    pub fn clear(&mut self) {
        self.waiting.clear();
        if let Some(running) = &mut self.running {
            running.is_preempted = false;
            running.cancel.store(true, Ordering::Relaxed);
        }
    }

    /// What is being done for the document, and whether a directive asked for it.
    pub fn activity(&self, key: &Key, generation: u64) -> Option<(String, bool)> {
        let jobs = self.running.iter().map(|running| &running.job).chain(&self.waiting);
        let mut own = jobs.filter(|job| job.key == *key && job.generation == generation);
        own.next().map(|job| (job.check.title(), job.rank.is_asked))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::behaviour_checks;
    use crate::testing::load;

    fn request(queue: &mut Queue, name: &str) -> Key {
        let key = Key::of_path(name.as_ref());
        queue.request(&key, 1, Vec::new(), behaviour_checks(&load("tr t")));
        key
    }

    fn start(queue: &mut Queue) -> (Key, Arc<AtomicBool>) {
        let (job, cancel) = (queue.pop().unwrap(), Arc::<AtomicBool>::default());
        queue.start(job.clone(), Arc::clone(&cancel));
        (job.key, cancel)
    }

    /// The running job goes on for that long, and must then have been told to make way.
    fn outlast(queue: &mut Queue, time: Duration) {
        queue.spend(time);
        queue.preempt();
        assert_eq!(queue.finish().unwrap().1, End::Postponed);
    }

    #[test]
    fn every_file_has_a_short_turn_before_any_has_a_long_one() {
        let mut queue = Queue::default();
        let easy = request(&mut queue, "easy.net");
        for name in ["a.net", "b.net"] {
            let checks = behaviour_checks(&load("tr t"));
            queue.request(&Key::of_path(name.as_ref()), 1, [&checks[..]; 3].concat(), checks);
        }
        for name in ["b.net", "a.net"] {
            assert_eq!(start(&mut queue).0.to_string(), name);
            outlast(&mut queue, FIRST_TURN);
        }
        assert_eq!(start(&mut queue).0, easy);
    }

    #[test]
    fn a_slow_check_makes_way_once_and_only_for_its_like() {
        let (mut queue, checks) = (Queue::default(), behaviour_checks(&load("tr t")));
        queue.request(&Key::of_path("a.net".as_ref()), 1, [&checks[..]; 2].concat(), checks);
        start(&mut queue);
        outlast(&mut queue, SLOW);
        for _ in 0..3 {
            start(&mut queue);
            queue.spend(100 * SLOW);
            queue.preempt();
            assert_eq!(queue.finish().unwrap().1, End::Finished);
        }
        assert!(queue.pop().is_none());
    }

    #[test]
    fn a_preempted_job_runs_again_and_one_that_the_user_cancelled_does_not() {
        for (by_user, end) in [(false, End::Postponed), (true, End::Cancelled)] {
            let mut queue = Queue::default();
            let first = request(&mut queue, "a.net");
            start(&mut queue).1.store(by_user, Ordering::Relaxed);
            let second = request(&mut queue, "b.net");
            assert_eq!(queue.finish().unwrap().1, end);
            assert_eq!(start(&mut queue).0, second);
            assert_eq!(queue.finish().unwrap().1, End::Finished);
            assert_eq!(queue.pop().map(|job| job.key), (!by_user).then_some(first));
        }
    }
}
