//! The rules by which two methods share the cores and the memory, and by which one of them wins.
//!
//! Each method runs in a *lane*, whose clock is the work that its meter has counted. The lane that
//! decides the question after less work wins, whichever was first in real time. So the winner depends
//! neither on timing nor on the number of threads.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

/// With one thread, a lane hands over once it is this much work ahead: about a millisecond.
const TURN: u64 = 1_000_000;

#[derive(Clone)]
pub(super) struct Lane {
    track: Arc<Track>,
    index: usize,
}

struct Track {
    standing: Mutex<Standing>,
    changed: Condvar,
    /// The work that the first lane does before the second starts.
    head_start: u64,
    takes_turns: bool,
}

#[derive(Default)]
struct Standing {
    clocks: [u64; 2],
    /// For a lane that has ended, whether it has decided the question.
    decided: [Option<bool>; 2],
    /// How much more work the first lane may do and still win, once either has decided.
    preference: u64,
    /// The lane that may run. Once the second has started, it matters only if they take turns.
    turn: usize,
    /// The first lane needs the memory of the second.
    is_first_waiting: bool,
}

impl Lane {
    pub(super) fn pair(head_start: u64, takes_turns: bool) -> [Self; 2] {
        let standing = Mutex::new(Standing { clocks: [0, head_start], ..Standing::default() });
        let track = Arc::new(Track { standing, changed: Condvar::new(), head_start, takes_turns });
        [0, 1].map(|index| Self { track: Arc::clone(&track), index })
    }

    pub(super) fn is_first(&self) -> bool {
        self.index == 0
    }

    /// Waits until the second lane may start. Returns whether it can still win.
    pub(super) fn start(&self) -> bool {
        self.can_win(&self.wait_until(self.lock(), |standing| standing.turn == self.index))
    }

    /// Tells the work done so far, and may wait for its turn. Returns whether it can still win.
    pub(super) fn advance(&self, work: u64) -> bool {
        let (mut standing, other) = (self.lock(), 1 - self.index);
        standing.clocks[self.index] = self.clock(work);
        let is_other_ready = standing.decided[other].is_none() && !standing.is_first_waiting;
        let is_due = self.track.takes_turns || self.is_first() && standing.turn == 0;
        if is_other_ready && is_due && standing.clocks[self.index] > standing.clocks[other] + TURN {
            self.hand_over(&mut standing);
            if self.track.takes_turns {
                standing = self.wait_until(standing, |standing| standing.turn == self.index);
            }
        }
        self.can_win(&standing)
    }

    /// Waits until the second lane has ended, and so has given its memory back.
    pub(super) fn wait_for_second(&self) {
        let mut standing = self.lock();
        if standing.decided[1].is_none() {
            standing.is_first_waiting = true;
            self.hand_over(&mut standing);
            drop(self.wait_until(standing, |standing| standing.decided[1].is_some()));
        }
    }

    /// Only the first call counts. A lane that has decided gives the preference for the first lane, which
    /// must be the same whichever lane gives it.
    pub(super) fn end(&self, work: u64, preference: Option<u64>) {
        let mut standing = self.lock();
        if standing.decided[self.index].is_none() {
            standing.clocks[self.index] = self.clock(work);
            standing.decided[self.index] = Some(preference.is_some());
            standing.preference = preference.unwrap_or(standing.preference);
            self.hand_over(&mut standing);
        }
    }

    /// Both lanes must have ended.
    pub(super) fn has_won(&self) -> bool {
        let standing = self.lock();
        standing.decided[self.index] == Some(true) && self.can_win(&standing)
    }

    fn clock(&self, work: u64) -> u64 {
        work + if self.is_first() { 0 } else { self.track.head_start }
    }

    fn can_win(&self, standing: &Standing) -> bool {
        let is_first_ahead = standing.clocks[0] <= standing.clocks[1] + standing.preference;
        standing.decided[1 - self.index] != Some(true) || is_first_ahead == self.is_first()
    }

    fn hand_over(&self, standing: &mut Standing) {
        standing.turn = 1 - self.index;
        self.track.changed.notify_all();
    }

    fn lock(&self) -> MutexGuard<'_, Standing> {
        self.track.standing.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait_until<'a>(
        &self,
        standing: MutexGuard<'a, Standing>,
        is_over: impl Fn(&Standing) -> bool,
    ) -> MutexGuard<'a, Standing> {
        let waited = self.track.changed.wait_while(standing, |standing| !is_over(standing));
        waited.unwrap_or_else(PoisonError::into_inner)
    }
}
