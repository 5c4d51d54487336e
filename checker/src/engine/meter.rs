//! Keeps one analysis within its budget.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use crate::{Control, Progress, Stop};

/// About what one step of a run takes while it is dated and shown.
const BYTES_PER_STEP: u64 = 500;

/// A handle on the budget. Every container that grows with the graph holds a [`Share`] of it.
#[derive(Clone)]
pub(crate) struct Meter(Arc<State>);

struct State {
    control: Control,
    held: AtomicU64,
    lifted: AtomicBool,
}

/// Memory that counts against the budget until it is dropped.
pub(crate) struct Share {
    meter: Meter,
    bytes: usize,
}

impl Meter {
    pub(crate) fn new(control: &Control) -> Self {
        Self(Arc::new(State { control: control.clone(), held: 0.into(), lifted: false.into() }))
    }

    pub(crate) fn share(&self) -> Share {
        Share { meter: self.clone(), bytes: 0 }
    }

    pub(crate) fn held(&self) -> u64 {
        self.0.held.load(Relaxed)
    }

    pub(crate) fn max_memory(&self) -> u64 {
        self.0.control.budget.max_memory.unwrap_or(u64::MAX)
    }

    pub(crate) fn max_classes(&self) -> u64 {
        self.0.control.budget.max_classes.unwrap_or(u64::MAX)
    }

    /// The most steps of a run that is dated and returned, which no share pays for.
    pub(crate) fn longest_run(&self) -> usize {
        (self.max_memory() / 10 / BYTES_PER_STEP).clamp(2_000, 200_000) as usize
    }

    pub(crate) fn allow_run(&self, steps: usize) -> Result<(), Stop> {
        if steps > self.longest_run() { Err(Stop::LongRun) } else { Ok(()) }
    }

    /// Ends all limits, so that what was built can still be read.
    pub(crate) fn lift(&self) {
        self.0.lifted.store(true, Relaxed);
    }

    pub(crate) fn poll(&self) -> Result<(), Stop> {
        if self.0.lifted.load(Relaxed) { Ok(()) } else { self.0.control.poll() }
    }

    pub(crate) fn report(&self, found: u64, expanded: u64) {
        if let Some(progress) = &self.0.control.progress {
            progress(Progress { found, expanded, memory: self.held() });
        }
    }

    /// To be called after each class that a sequential search expands.
    #[inline]
    pub(crate) fn count(&self, found: u64, expanded: u64) -> Result<(), Stop> {
        if expanded.is_multiple_of(2048) {
            self.report(found, expanded);
        }
        if found > self.max_classes() { Err(Stop::Classes) } else { Ok(()) }
    }
}

impl Share {
    pub(crate) fn meter(&self) -> &Meter {
        &self.meter
    }

    /// Raises the share to at least `bytes`.
    #[inline]
    pub(crate) fn cover(&mut self, bytes: usize) -> Result<(), Stop> {
        if bytes > self.bytes { self.raise(bytes) } else { Ok(()) }
    }

    #[cold]
    fn raise(&mut self, bytes: usize) -> Result<(), Stop> {
        // Asking for a little more than is needed keeps the shared counter off the hot path.
        let wanted = bytes.saturating_add(bytes / 128 + 1024);
        let more = (wanted - self.bytes) as u64;
        let state = &self.meter.0;
        if self.meter.held().saturating_add(more) > self.meter.max_memory()
            && !state.lifted.load(Relaxed)
        {
            return Err(Stop::Memory);
        }
        state.held.fetch_add(more, Relaxed);
        self.bytes = wanted;
        Ok(())
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        self.meter.0.held.fetch_sub(self.bytes as u64, Relaxed);
    }
}
