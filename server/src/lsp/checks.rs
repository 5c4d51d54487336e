//! The checks that run unasked. They run one at a time, so one budget covers all open files.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use tinalens_checker::Budget;

use super::background::in_background;
use super::progress::Progress;
use super::queue::{End, Job};
use super::state::{Server, State};
use super::uri::Key;
use crate::analysis::{Outcome, behaviour_checks, directive_checks};
use crate::model::Model;

/// How long after the last edit a file counts as idle.
const IDLE: Duration = Duration::from_millis(500);
/// How often the queue is told of the time that a check has taken.
const TICK: Duration = Duration::from_millis(50);

impl Server {
    /// Queues the checks of the document, unless they are done or queued already.
    pub fn check(&self, state: &mut State, key: &Key) {
        let Some(document) = state.documents.get_mut(key) else { return };
        if std::mem::replace(&mut document.results.is_checked, true) {
            return;
        }
        let (model, generation) = (&document.model, document.results.generation);
        state.queue.request(key, generation, directive_checks(model), behaviour_checks(model));
        if !std::mem::replace(&mut state.queue.has_worker, true) {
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
            let (settings, start) = (progress.settings(budget), Instant::now());
            let outcome =
                self.timed(in_background(move || job.check.decide(&model, &settings))).await;
            // A task of its own, so that a panic in placing the findings spares the queue.
            let server = self.clone();
            _ = tokio::spawn(async move { server.finish_job(outcome, start.elapsed()) }).await;
        }
    }

    /// Waits for the running job, which may have to make way as it takes time.
    async fn timed<T>(&self, job: impl Future<Output = T>) -> T {
        let mut job = std::pin::pin!(job);
        loop {
            let start = Instant::now();
            let ended = tokio::time::timeout(TICK, &mut job).await;
            let queue = &mut self.state().queue;
            queue.spend(start.elapsed());
            match ended {
                Ok(outcome) => return outcome,
                Err(_) => queue.preempt(),
            }
        }
    }

    fn next_job(&self) -> Option<(Job, Arc<Model>, Budget, Arc<AtomicBool>)> {
        let mut state = self.fresh();
        loop {
            let Some(job) = state.queue.pop() else {
                state.queue.has_worker = false;
                return None;
            };
            let Some(document) = state.current(&job.key, job.generation) else { continue };
            let (model, cancel) = (Arc::clone(&document.model), document.results.new_job());
            state.queue.start(job.clone(), Arc::clone(&cancel));
            self.send_status(&mut state, &job.key);

            let mut budget = state.settings.check.budget(state.graphs.committed());
            // One core is left to the editor and to typing.
            let cores = std::thread::available_parallelism().map_or(1, usize::from);
            budget.threads = budget.threads.or(Some(cores.max(2) - 1));
            tracing::debug!(file = %job.key, ?budget, "{}", job.check.title());
            return Some((job, model, budget, cancel));
        }
    }

    fn finish_job(&self, outcome: Result<Outcome, String>, took: Duration) {
        let state = &mut *self.fresh();
        let Some((job, end)) = state.queue.finish() else { return };
        let result = outcome.as_ref().map_or_else(Clone::clone, Outcome::headline);
        tracing::info!(file = %job.key, ?end, result, ?took, "{}", job.check.title());
        let Some(document) = state.current(&job.key, job.generation) else { return };
        match (outcome, end) {
            (Err(message), _) => document.results.failures.push(message),
            (Ok(outcome), End::Finished) => document.results.record(outcome),
            (Ok(_), End::Postponed) => return,
            // The next save starts again.
            (Ok(_), End::Cancelled) => document.results.is_checked = false,
        }
        self.publish(state, &[job.key]);
        self.refresh_decorations(state, false);
    }
}
