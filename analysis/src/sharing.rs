//! Shares one time limit among several jobs: the checks of a file, its faults, or a list of formulas.
//!
//! A job that is stopped starts again from nothing, and nobody knows beforehand which is hard. So the
//! jobs first get short turns, which finish the easy ones. The rest then run in order, each with all
//! the time that is left. A hard job so loses little more than what the easy ones really take.

use std::time::{Duration, Instant};

use tinalens_checker::{Budget, Stop};

/// The part of the time for a glance at every job.
const GLANCES: f64 = 0.01;
/// The part for a second turn of those that need more. The first of them skips it, since it is the
/// first to get all the time.
const SHORT_TURNS: f64 = 0.1;

/// The result of each job, in order. `run` does the job with that position under a budget, and tells
/// what stopped it, if anything did. Without a time limit each runs once, when its result is asked for.
///
/// Jobs that follow each other get the same deadline where they can, so that they can share work.
pub fn share_time<T>(
    jobs: usize,
    budget: Budget,
    run: impl FnMut(usize, Budget) -> (T, Option<Stop>),
) -> impl Iterator<Item = T> {
    share_by(Instant::now, jobs, budget, run)
}

fn share_by<T>(
    now: impl Fn() -> Instant,
    jobs: usize,
    budget: Budget,
    run: impl FnMut(usize, Budget) -> (T, Option<Stop>),
) -> impl Iterator<Item = T> {
    let mut turns = Turns { now, run, budget, tries: (0..jobs).map(|_| None).collect() };
    if let Some(deadline) = budget.deadline {
        turns.round(GLANCES, 0, deadline);
        turns.round(SHORT_TURNS, 1, deadline);
    }
    (0..jobs).filter_map(move |job| {
        turns.give(job, budget.deadline);
        Some(turns.tries[job].take()?.result)
    })
}

struct Turns<N, R, T> {
    now: N,
    run: R,
    budget: Budget,
    /// The latest of each job.
    tries: Vec<Option<Try<T>>>,
}

struct Try<T> {
    result: T,
    /// The time that it had, if that was too little.
    outgrown: Option<Duration>,
}

impl<N, R, T> Turns<N, R, T>
where
    N: Fn() -> Instant,
    R: FnMut(usize, Budget) -> (T, Option<Stop>),
{
    /// Gives each open job, after the `skipped` first ones, at least an equal part of this share of
    /// the time. A turn lasts for half of what the round has left, and serves as many jobs as it can.
    fn round(&mut self, share: f64, skipped: usize, deadline: Instant) {
        let is_open = |&job: &usize| self.tries[job].as_ref().is_none_or(|t| t.outgrown.is_some());
        let open: Vec<usize> = (0..self.tries.len()).filter(is_open).collect();
        let start = (self.now)();
        let length = deadline.saturating_duration_since(start).mul_f64(share);
        let (mut end, mut is_any_left) = (start, skipped > 0);
        for (position, &job) in open.iter().enumerate().skip(skipped) {
            let (now, least) = ((self.now)(), length.div_f64(open.len() as f64));
            // Jobs that are slow to start or to stop overrun their turns.
            if now - start > 3 * length || position + 1 == open.len() && !is_any_left {
                return;
            }
            if end.saturating_duration_since(now) < least {
                let left = (start + length).saturating_duration_since(now);
                end = now + least.max(left / 2).min(deadline.saturating_duration_since(now));
            }
            self.give(job, Some(end));
            is_any_left |= self.tries[job].as_ref().is_some_and(|it| it.outgrown.is_some());
        }
    }

    /// Runs the job, unless it is done or has had as much time before.
    fn give(&mut self, job: usize, deadline: Option<Instant>) {
        let time = deadline.map(|end| end.saturating_duration_since((self.now)()));
        if self.tries[job].as_ref().is_some_and(|it| it.outgrown.is_none() || it.outgrown >= time) {
            return;
        }
        let (result, stop) = (self.run)(job, Budget { deadline, ..self.budget });
        // One method may run out of memory, and another out of time.
        let is_late = deadline.is_some_and(|end| (self.now)() >= end);
        let needs_more = stop.is_some_and(|stop| stop == Stop::Time || is_late);
        self.tries[job] = Some(Try { result, outgrown: time.filter(|_| needs_more) });
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    const ENDLESS: u64 = 1_000_000;

    /// Which of the jobs, that need these milliseconds, end within ten seconds of a simulated clock,
    /// and the time that has then passed.
    fn finished(needs: &[u64]) -> (Vec<bool>, u128) {
        let start = Instant::now();
        let clock = Cell::new(start);
        let budget =
            Budget { deadline: Some(start + Duration::from_secs(10)), ..Budget::default() };
        let run = |job: usize, budget: Budget| {
            let done = clock.get() + Duration::from_millis(needs[job]);
            clock.set(done.min(budget.deadline.unwrap()));
            (clock.get() == done, (clock.get() < done).then_some(Stop::Time))
        };
        let ends = share_by(|| clock.get(), needs.len(), budget, run).collect();
        (ends, (clock.get() - start).as_millis())
    }

    #[test]
    fn a_hard_job_is_not_lost_to_easy_ones_wherever_it_stands() {
        for (hard, easy) in [(9800, vec![5]), (9800, vec![5; 4]), (8500, vec![150; 4])] {
            for position in 0..=easy.len() {
                let mut needs = easy.clone();
                needs.insert(position, hard);
                assert!(!finished(&needs).0.contains(&false), "{needs:?}");
            }
        }
    }

    #[test]
    fn easy_jobs_are_not_lost_to_endless_ones() {
        let (ends, time) = finished(&[ENDLESS, ENDLESS, 5, ENDLESS, 150]);
        assert_eq!((ends, time), (vec![false, false, true, false, true], 10_000));
    }

    #[test]
    fn a_job_that_is_left_alone_runs_once() {
        assert_eq!(finished(&[10_000]), (vec![true], 10_000));
        assert_eq!(finished(&[5, 5, 3000]), (vec![true; 3], 3010));
    }

    #[test]
    fn jobs_that_overrun_their_short_turns_do_not_use_up_the_time() {
        let clock = Cell::new(Instant::now());
        let (end, mut kept) = (clock.get() + Duration::from_secs(10), None);
        let run = |_, Budget { deadline, .. }| {
            if kept.replace(deadline) != Some(deadline) {
                clock.set(clock.get() + Duration::from_secs(1));
            }
            let is_in_time = Some(clock.get()) < deadline;
            (is_in_time, (!is_in_time).then_some(Stop::Time))
        };
        let budget = Budget { deadline: Some(end), ..Budget::default() };
        assert!(share_by(|| clock.get(), 100, budget, run).all(|is_done| is_done));
    }

    #[test]
    fn without_a_limit_a_job_runs_when_its_result_is_asked_for() {
        let runs = Cell::new(0);
        let run = |job, _| (runs.replace(runs.get() + 1) + job, Some(Stop::Memory));
        assert_eq!((share_time(3, Budget::default(), run).nth(1), runs.get()), (Some(2), 2));
    }
}
