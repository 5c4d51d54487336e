//! The rules by which any number of methods share the cores and the memory.
//!
//! Each method runs in a *lane*, on a thread of its own, whose *clock* is the work that its meter has
//! counted. The cores go to the lanes whose clocks are furthest behind. A lane is suspended and resumed
//! wherever it counts work, so a method is written as if it ran alone.
//!
//! All that passes between lanes is ordered by these clocks, and never by real time, as in the
//! conservative simulation of Chandy and Misra (IEEE TSE 1979). So nothing depends on timing or on the
//! number of threads.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use crate::effort::TURN;

/// The terms on which a lane runs.
#[derive(Clone, Copy)]
pub(crate) struct Terms {
    /// It starts once every other clock has reached this.
    pub(crate) start: u64,
    /// Beyond this much work its clock runs twice as fast, so that it gets less of the cores.
    pub(crate) doubles_from: u64,
}

#[derive(Clone)]
pub(crate) struct Lane {
    track: Arc<Track>,
    index: usize,
}

struct Track {
    runners: Mutex<Vec<Runner>>,
    /// One for each lane.
    wakes: Vec<Condvar>,
    cores: usize,
    memory: u64,
}

struct Runner {
    terms: Terms,
    state: State,
    clock: u64,
    /// It has lost once its clock is past this.
    finish: u64,
    /// The bytes that it may hold without asking.
    allowance: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Running,
    /// It can run once every other lane that is not parked has reached this time.
    Waiting(u64),
    /// It holds these bytes, and needs more than its part.
    Parked(u64),
    Ended,
}

impl Lane {
    /// One lane for each of the terms. `memory` is what they have together.
    pub(crate) fn all(terms: &[Terms], cores: usize, memory: u64) -> Vec<Self> {
        let terms_count = terms.len().max(1) as u64;
        let runner = |&terms: &Terms| Runner {
            terms,
            state: State::Waiting(terms.start),
            clock: terms.start,
            finish: u64::MAX,
            allowance: memory / 2 / terms_count,
        };
        let track = Arc::new(Track {
            runners: Mutex::new(terms.iter().map(runner).collect()),
            wakes: terms.iter().map(|_| Condvar::new()).collect(),
            cores,
            memory,
        });
        (0..terms.len()).map(|index| Self { track: Arc::clone(&track), index }).collect()
    }

    /// Waits until the lane may start. Returns whether it can still matter.
    pub(crate) fn start(&self) -> bool {
        self.resume(self.lock())[self.index].is_in_time()
    }

    /// Tells the work done so far, and may wait for its turn. Returns whether it can still matter.
    pub(super) fn advance(&self, work: u64) -> bool {
        let mut runners = self.lock();
        let clock = runners[self.index].set_work(work);
        self.track.dispatch(&mut runners);
        if next(&runners).is_some_and(|next| runners[next].clock.saturating_add(TURN) < clock) {
            runners[self.index].state = State::Waiting(0);
            runners = self.resume(runners);
        }
        runners[self.index].is_in_time()
    }

    /// The time on its clock after this much work.
    pub(crate) fn clock(&self, work: u64) -> u64 {
        self.lock()[self.index].set_work(work)
    }

    /// Waits until no other lane can do anything more before this time, or this one has lost.
    pub(crate) fn wait_for_others(&self, time: u64) {
        let mut runners = self.lock();
        runners[self.index].state = State::Waiting(time);
        drop(self.resume(runners));
    }

    /// Whether the lane, which holds `held` bytes, may hold `wanted`.
    ///
    /// Half of the memory is the first lane's, and the lanes that have not ended share the rest. A lane
    /// that needs more waits until every other has ended or needs more too. The last is served first.
    pub(super) fn may_hold(&self, held: u64, wanted: u64) -> bool {
        let (mut runners, own) = (self.lock(), self.index);
        if wanted > runners[own].allowance && own > 0 {
            runners[own].state = State::Waiting(runners[own].clock);
            runners = self.resume(runners);
        }
        if wanted > runners[own].allowance {
            let is_gone = |r: &Runner| r.state == State::Ended && r.clock < runners[own].clock;
            let sharers = runners[1..].iter().filter(|r| own > 0 && !is_gone(r)).count().max(1);
            let part = self.track.memory / 2 / sharers as u64;
            runners[own].allowance = part.max(runners[own].allowance);
        }
        if wanted > runners[own].allowance {
            runners[own].state = State::Parked(held);
            runners = self.resume(runners);
        }
        wanted <= runners[own].allowance
    }

    /// The question is decided at this time. The first lane may go on for `grace` more.
    pub(crate) fn finish_at(&self, time: u64, grace: u64) {
        let mut runners = self.lock();
        for (index, runner) in runners.iter_mut().enumerate() {
            runner.finish = time.saturating_add(if index == 0 { grace } else { 0 });
        }
        self.track.dispatch(&mut runners);
    }

    /// The work, of so much, that was done before the question was decided.
    pub(crate) fn work_in_time(&self, work: u64) -> u64 {
        let Runner { terms, finish, .. } = self.lock()[self.index];
        let time = finish.saturating_sub(terms.start);
        work.min(time - time.saturating_sub(terms.doubles_from).div_ceil(2))
    }

    pub(crate) fn end(&self) {
        let mut runners = self.lock();
        runners[self.index].state = State::Ended;
        self.track.dispatch(&mut runners);
    }

    fn lock(&self) -> MutexGuard<'_, Vec<Runner>> {
        self.track.runners.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn resume<'a>(&self, mut runners: MutexGuard<'a, Vec<Runner>>) -> MutexGuard<'a, Vec<Runner>> {
        self.track.dispatch(&mut runners);
        let is_held = |runners: &mut Vec<Runner>| runners[self.index].state != State::Running;
        let waited = self.track.wakes[self.index].wait_while(runners, is_held);
        waited.unwrap_or_else(PoisonError::into_inner)
    }
}

impl Track {
    /// Gives each free core to a lane.
    fn dispatch(&self, runners: &mut [Runner]) {
        while runners.iter().filter(|runner| runner.state == State::Running).count() < self.cores {
            let Some(index) = next(runners).or_else(|| self.unpark(runners)) else { return };
            runners[index].state = State::Running;
            self.wakes[index].notify_one();
        }
    }

    /// If no lane can go on otherwise, the last that is parked gets all the memory that is free.
    fn unpark(&self, runners: &mut [Runner]) -> Option<usize> {
        if runners.iter().any(Runner::is_live) {
            return None;
        }
        let index = runners.iter().rposition(|runner| runner.state != State::Ended)?;
        let held = |runner: &Runner| if let State::Parked(held) = runner.state { held } else { 0 };
        let others: u64 = runners[..index].iter().map(held).sum();
        // What it finds from now on comes after all that the others have found.
        let latest = runners.iter().map(|runner| runner.clock).max()?;
        let runner = &mut runners[index];
        let latest = if runner.finish == u64::MAX { latest } else { latest.max(runner.finish) };
        runner.allowance = self.memory.saturating_sub(others);
        runner.terms.start += latest + 1 - runner.clock;
        runner.clock = latest + 1;
        Some(index)
    }
}

impl Runner {
    fn set_work(&mut self, work: u64) -> u64 {
        self.clock = self.terms.start + work + work.saturating_sub(self.terms.doubles_from);
        self.clock
    }

    fn is_in_time(&self) -> bool {
        self.clock <= self.finish
    }

    fn is_live(&self) -> bool {
        matches!(self.state, State::Running | State::Waiting(_))
    }
}

/// Of the lanes that wait and could run, the one that is furthest behind.
fn next(runners: &[Runner]) -> Option<usize> {
    let slowest = runners.iter().filter(|r| r.is_live()).map(|runner| runner.clock).min()?;
    let can_run = |runner: &Runner| match runner.state {
        State::Waiting(time) => time <= slowest || !runner.is_in_time(),
        State::Running | State::Parked(_) | State::Ended => false,
    };
    (0..runners.len()).filter(|&i| can_run(&runners[i])).min_by_key(|&i| runners[i].clock)
}
