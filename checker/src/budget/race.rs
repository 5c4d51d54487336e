//! Runs two methods side by side, under one budget.

use super::Control;
use super::lane::Lane;
use super::meter::Meter;

/// The work that the first method does alone: a few milliseconds. Most nets need no more.
const HEAD_START: u64 = 5_000_000;
/// How much more work the first method may do and still win, where its answer is the better one to
/// read: a few hundredths of a second.
const PREFERENCE: u64 = 40_000_000;

/// How a race has ended.
pub(crate) enum Finish<T> {
    /// The result of the method that decided the question with less work.
    Decided(T),
    /// The results of both. The second is missing if it could not be started.
    Undecided(T, Option<T>),
}

/// Ends a lane even if its method panics, so that the other never waits in vain.
struct Runner {
    lane: Lane,
    meter: Meter,
}

/// The first method runs on this thread and reports progress. It may take the whole memory budget, but
/// more than half only once the second has ended. The second may take half.
///
/// `decides` tells whether a result settles the question, and `has_run` whether one that does comes with
/// a run. The first method is then preferred, as its runs are the shortest.
pub(crate) fn race<T: Send>(
    control: &Control,
    first: impl FnOnce(&Meter) -> T,
    second: impl FnOnce(&Meter) -> T + Send,
    decides: impl Fn(&T) -> bool + Sync,
    has_run: impl Fn(&T) -> bool + Sync,
) -> Finish<T> {
    let lanes = Lane::pair(HEAD_START, control.budget.thread_count() == 1);
    let mut lesser = Control { progress: None, ..control.clone() };
    lesser.budget.max_memory = lesser.budget.max_memory.map(|bytes| bytes / 2);
    let runner = |lane: &Lane, control| Runner {
        lane: lane.clone(),
        meter: Meter::in_lane(control, lane.clone()),
    };
    let (own, other) = (runner(&lanes[0], control), runner(&lanes[1], &lesser));
    let judge = &|result: &T| decides(result).then(|| if has_run(result) { PREFERENCE } else { 0 });
    let (first, second) = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .spawn_scoped(scope, move || other.lane.start().then(|| other.run(second, judge)));
        let first = own.run(first, judge);
        let joined = thread.ok().map(|thread| thread.join());
        (
            first,
            joined
                .and_then(|second| second.unwrap_or_else(|panic| std::panic::resume_unwind(panic))),
        )
    });
    match second {
        _ if lanes[0].has_won() => Finish::Decided(first),
        Some(second) if lanes[1].has_won() => Finish::Decided(second),
        second => Finish::Undecided(first, second),
    }
}

impl Runner {
    fn run<T>(self, method: impl FnOnce(&Meter) -> T, judge: impl Fn(&T) -> Option<u64>) -> T {
        let result = method(&self.meter);
        self.lane.end(self.meter.work(), judge(&result));
        result
    }
}

impl Drop for Runner {
    fn drop(&mut self) {
        self.lane.end(self.meter.work(), None);
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::{Budget, Stop};

    /// Takes `bytes`, and decides after `turns` units of work unless it is stopped.
    fn method(
        name: char,
        turns: u64,
        bytes: usize,
        is_slow: bool,
    ) -> impl FnOnce(&Meter) -> Result<char, Stop> {
        move |meter| {
            let mut share = meter.share();
            share.reserve(bytes)?;
            for _ in 0..turns {
                std::thread::sleep(Duration::from_micros(if is_slow { 500 } else { 0 }));
                meter.charge(1_000_000)?;
            }
            Ok(name)
        }
    }

    #[test]
    fn the_winner_is_the_same_whoever_is_slow_and_however_many_threads_there_are() {
        let cases = [
            (1, 0, 0, false, 'a'),
            (25, 20, 0, false, 'a'),
            (26, 20, 0, false, 'b'),
            (65, 20, 0, true, 'a'),
            (66, 20, 0, true, 'b'),
            (25, 20, 600_000, false, 'a'),
            (26, 20, 600_000, false, 'b'),
            (1, 20, 2_000_000, false, 'b'),
        ];
        for (first, second, bytes, has_run, winner) in cases {
            for (threads, is_first_slow) in [(1, false), (1, true), (2, false), (2, true)] {
                let budget = Budget {
                    threads: Some(threads),
                    max_memory: Some(1_000_000),
                    ..Budget::default()
                };
                let (a, b) = (
                    method('a', first, bytes, is_first_slow),
                    method('b', second, 400_000, !is_first_slow),
                );
                let finish =
                    race(&Control { budget, ..Control::default() }, a, b, Result::is_ok, |_| {
                        has_run
                    });
                assert!(matches!(finish, Finish::Decided(Ok(name)) if name == winner));
            }
        }
    }
}
