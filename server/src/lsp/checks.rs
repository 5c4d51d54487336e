//! The checks that run unasked. They run one at a time, so one budget covers all open files.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tinalens_checker::Budget;

use super::background::in_background;
use super::progress::Progress;
use super::state::{Server, State};
use super::uri::Key;
use crate::analysis::{Check, Outcome, behaviour_checks, directive_checks};
use crate::model::Model;

/// How long after the last edit a file counts as idle.
const IDLE: Duration = Duration::from_millis(500);

#[derive(Default)]
pub struct Queue {
    waiting: Vec<Job>,
    running: Option<Running>,
    has_worker: bool,
    requests: u64,
}

#[derive(Clone)]
struct Job {
    key: Key,
    generation: u64,
    check: Check,
    /// What a directive asks comes before behaviour, and then the file that was saved last.
    rank: (bool, u64),
}

struct Running {
    job: Job,
    cancel: Arc<AtomicBool>,
    /// Whether it was stopped for a job of higher rank, and will run again.
    gave_way: bool,
}

impl Queue {
    pub fn clear(&mut self) {
        self.waiting.clear();
        if let Some(running) = &mut self.running {
            running.gave_way = false;
            running.cancel.store(true, Ordering::Relaxed);
        }
    }

    /// What is being done for the document, and whether a directive asked for it.
    pub fn activity(&self, key: &Key, generation: u64) -> Option<(String, bool)> {
        let jobs = self.running.iter().map(|running| &running.job).chain(&self.waiting);
        let mut own = jobs.filter(|job| job.key == *key && job.generation == generation);
        own.next().map(|job| (job.check.title(), job.rank.0))
    }
}

impl Server {
    /// Queues the checks of the document, unless they are done or queued already.
    pub fn check(&self, state: &mut State, key: &Key) {
        let Some(document) = state.documents.get_mut(key) else { return };
        if std::mem::replace(&mut document.results.is_checked, true) {
            return;
        }
        let (queue, generation) = (&mut state.queue, document.results.generation);
        queue.requests += 1;
        queue.waiting.retain(|job| job.key != *key);
        for (is_asked, checks) in
            [(true, directive_checks(&document.model)), (false, behaviour_checks(&document.model))]
        {
            let rank = (is_asked, queue.requests);
            queue.waiting.extend(checks.into_iter().map(|check| Job {
                key: key.clone(),
                generation,
                check,
                rank,
            }));
        }
        if let Some(running) = &mut queue.running
            && queue.waiting.iter().any(|job| job.rank > running.job.rank)
        {
            running.gave_way = running.job.key != *key;
            running.cancel.store(true, Ordering::Relaxed);
        }
        if !std::mem::replace(&mut queue.has_worker, true) {
            tokio::spawn(self.clone().work());
        }
        self.send_status(state, key);
    }

    pub fn check_when_idle(&self, key: Key, postponements: u64) {
        let server = self.clone();
        tokio::spawn(async move {
            tokio::time::sleep(IDLE).await;
            let mut state = server.fresh();
            if state
                .documents
                .get(&key)
                .is_some_and(|document| document.postponements == postponements)
            {
                server.check(&mut state, &key);
            }
        });
    }

    async fn work(self) {
        while let Some((job, model, budget, cancel)) = self.next_job() {
            let progress = Progress::begin(&self, &job.check.title(), None, cancel);
            let control = progress.control(budget);
            let outcome = in_background(move || job.check.run(&model, &control)).await;
            // A task of its own, so that a panic in placing the findings spares the queue.
            let server = self.clone();
            _ = tokio::spawn(async move { server.finish_job(outcome) }).await;
        }
    }

    fn next_job(&self) -> Option<(Job, Arc<Model>, Budget, Arc<AtomicBool>)> {
        let mut state = self.fresh();
        loop {
            let waiting = &mut state.queue.waiting;
            let Some(best) = (0..waiting.len()).rev().max_by_key(|&index| waiting[index].rank)
            else {
                state.queue.has_worker = false;
                return None;
            };
            let job = waiting.remove(best);
            let Some(document) = state.current(&job.key, job.generation) else { continue };
            let (model, cancel) = (Arc::clone(&document.model), document.results.new_job());
            state.queue.running =
                Some(Running { job: job.clone(), cancel: Arc::clone(&cancel), gave_way: false });
            self.send_status(&mut state, &job.key);

            let mut budget = state.settings.check.budget(state.graphs.committed());
            // One core is left to the editor and to typing.
            let cores = std::thread::available_parallelism().map_or(1, usize::from);
            budget.threads = budget.threads.or(Some(cores.max(2) - 1));
            return Some((job, model, budget, cancel));
        }
    }

    fn finish_job(&self, outcome: Result<Outcome, String>) {
        let state = &mut *self.fresh();
        let Some(Running { job, gave_way, .. }) = state.queue.running.take() else { return };
        let is_superseded = state
            .queue
            .waiting
            .iter()
            .any(|other| other.key == job.key && other.rank.1 > job.rank.1);
        let Some(document) = state.current(&job.key, job.generation) else { return };
        let key = job.key.clone();
        match outcome {
            Ok(outcome) if !outcome.is_cancelled() => document.results.record(outcome),
            Err(message) => document.results.failures.push(message),
            Ok(_) if is_superseded => return,
            Ok(_) if gave_way => return state.queue.waiting.insert(0, job),
            // The user has cancelled, and the next save starts again.
            Ok(_) => {
                document.results.is_checked = false;
                state.queue.waiting.retain(|other| other.key != key);
            }
        }
        self.publish(state, &[key]);
        self.refresh_decorations(state, false);
    }
}
