//! Keeps one analysis within its budget.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use super::lane::Lane;
use super::reason::Reason;
use super::{Control, Progress, Stop};

/// About what one step of a run takes while it is dated and shown.
const BYTES_PER_STEP: u64 = 500;

/// A handle on the budget. Every container that grows with the graph holds a [`Share`] of it.
#[derive(Clone)]
pub(crate) struct Meter {
    account: Arc<Account>,
    /// The work at which this handle stops a search.
    most_work: u64,
}

struct Account {
    control: Control,
    held: AtomicU64,
    /// An estimate of the nanoseconds spent. Unlike time, it is the same in every run.
    work: AtomicU64,
    lifted: AtomicBool,
    lane: Option<Lane>,
    /// The most classes that one search has held.
    most_classes: AtomicU64,
    /// Other lanes have decided the question with less work.
    has_lost: AtomicBool,
}

/// Memory that counts against the budget until it is dropped.
pub(crate) struct Share {
    meter: Meter,
    bytes: usize,
}

impl Meter {
    pub(crate) fn new(control: &Control) -> Self {
        Self::of(control, None)
    }

    pub(crate) fn in_lane(control: &Control, lane: Lane) -> Self {
        Self::of(control, Some(lane))
    }

    fn of(control: &Control, lane: Option<Lane>) -> Self {
        let (held, work, lifted, most_classes, has_lost) = Default::default();
        let control = control.clone();
        let account = Account { control, held, work, lifted, lane, most_classes, has_lost };
        Self { account: Arc::new(account), most_work: u64::MAX }
    }

    /// A handle on the same budget that also stops, with [`Stop::Classes`], after this much more work.
    pub(crate) fn with_effort(&self, work: u64) -> Self {
        Self { most_work: self.most_work.min(self.work().saturating_add(work)), ..self.clone() }
    }

    /// Whether the effort of this handle is used up, so that a stop says nothing of the budget.
    pub(crate) fn is_spent(&self) -> bool {
        self.work() > self.most_work
    }

    pub(crate) fn effort_left(&self) -> u64 {
        self.most_work.saturating_sub(self.work())
    }

    /// The true reason for a stop of a search that had this handle.
    pub(crate) fn reason(&self, stop: Stop) -> Reason {
        if stop == Stop::Classes && self.is_spent() { Reason::Effort } else { stop.into() }
    }

    pub(crate) fn work(&self) -> u64 {
        self.account.work.load(Relaxed)
    }

    /// Counts work that was done, and polls.
    pub(crate) fn charge(&self, work: usize) -> Result<(), Stop> {
        let total = self.account.work.fetch_add(work as u64, Relaxed) + work as u64;
        if self.account.lane.as_ref().is_some_and(|lane| !lane.advance(total)) {
            self.account.has_lost.store(true, Relaxed);
        }
        self.poll()
    }

    pub(crate) fn share(&self) -> Share {
        Share { meter: self.clone(), bytes: 0 }
    }

    pub(crate) fn held(&self) -> u64 {
        self.account.held.load(Relaxed)
    }

    /// To within a few.
    pub(crate) fn most_classes_held(&self) -> u64 {
        self.account.most_classes.load(Relaxed)
    }

    pub(crate) fn max_memory(&self) -> u64 {
        self.account.control.budget.max_memory.unwrap_or(u64::MAX)
    }

    pub(crate) fn cancel_flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.account.control.cancel)
    }

    pub(crate) fn max_classes(&self) -> u64 {
        self.account.control.budget.max_classes.unwrap_or(u64::MAX)
    }

    /// Whether a run of this many steps may be dated and returned, which no share pays for.
    pub(crate) fn can_date(&self, steps: usize) -> bool {
        steps as u64 <= (self.max_memory() / 10 / BYTES_PER_STEP).clamp(2_000, 200_000)
    }

    /// Ends all limits, so that what was built can still be read.
    pub(crate) fn lift(&self) {
        self.account.lifted.store(true, Relaxed);
    }

    pub(crate) fn poll(&self) -> Result<(), Stop> {
        if self.account.lifted.load(Relaxed) {
            return Ok(());
        }
        self.account.control.poll()?;
        if self.account.has_lost.load(Relaxed) {
            return Err(Stop::Cancelled);
        }
        if self.is_spent() { Err(Stop::Classes) } else { Ok(()) }
    }

    pub(crate) fn report(&self, found: u64, expanded: u64) {
        if let Some(progress) = &self.account.control.progress {
            progress(Progress { found, expanded, memory: self.held() });
        }
    }

    /// To be called after each class that a sequential search expands.
    #[inline]
    pub(crate) fn count(&self, found: u64, expanded: u64) -> Result<(), Stop> {
        if expanded.is_multiple_of(2048) {
            self.report(found, expanded);
        }
        if found > self.max_classes() {
            return Err(Stop::Classes);
        }
        let is_due = expanded.is_multiple_of(16);
        if is_due || expanded < 16 {
            self.note_classes(found);
        }
        if is_due { self.poll() } else { Ok(()) }
    }

    /// Notes that a search holds so many classes.
    pub(crate) fn note_classes(&self, found: u64) {
        self.account.most_classes.fetch_max(found, Relaxed);
    }
}

impl Share {
    pub(crate) fn meter(&self) -> &Meter {
        &self.meter
    }

    /// Raises the share to at least `bytes`.
    #[inline]
    pub(crate) fn reserve(&mut self, bytes: usize) -> Result<(), Stop> {
        if bytes > self.bytes { self.raise(bytes) } else { Ok(()) }
    }

    #[cold]
    fn raise(&mut self, bytes: usize) -> Result<(), Stop> {
        // Asking for a little more than is needed keeps the shared counter off the hot path.
        let wanted = bytes.saturating_add(bytes / 128 + 1024);
        let more = (wanted - self.bytes) as u64;
        let state = &self.meter.account;
        let total = self.meter.held().saturating_add(more);
        let fits = || {
            total <= self.meter.max_memory()
                && state.lane.as_ref().is_none_or(|lane| lane.may_hold(total - more, total))
        };
        if !state.lifted.load(Relaxed) && !fits() {
            return Err(Stop::Memory);
        }
        state.held.fetch_add(more, Relaxed);
        self.bytes = wanted;
        Ok(())
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        self.meter.account.held.fetch_sub(self.bytes as u64, Relaxed);
    }
}
