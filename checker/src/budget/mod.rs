//! What every exploration takes: a budget, a cancel flag and a progress callback.

mod lane;
mod meter;
mod reason;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::Instant;

pub(crate) use self::lane::{Lane, Terms};
pub(crate) use self::meter::{Meter, Share};
pub use self::reason::Reason;
use crate::PlaceId;

/// The default has no limit and uses every core.
#[derive(Clone, Default)]
pub struct Control {
    /// When to give up.
    pub budget: Budget,
    /// Setting it, from any thread, ends the work within milliseconds.
    pub cancel: Arc<AtomicBool>,
    /// Called every few milliseconds of work.
    pub progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

/// The limits of one analysis. `None` is no limit.
#[derive(Clone, Copy, Debug, Default)]
pub struct Budget {
    /// The most classes that one search may hold.
    pub max_classes: Option<u64>,
    /// In bytes.
    pub max_memory: Option<u64>,
    /// The moment at which the work ends.
    pub deadline: Option<Instant>,
    /// `None` is one for each core. No answer depends on it.
    pub threads: Option<usize>,
}

/// The state of the current search. One analysis may run several, each counting from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    /// The classes that it holds.
    pub found: u64,
    /// Those whose successors it has computed.
    pub expanded: u64,
    /// In bytes.
    pub memory: u64,
}

/// Why an exploration ended before its answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// A search would hold more than [`Budget::max_classes`].
    Classes,
    /// It would take more than [`Budget::max_memory`], or than the system gives.
    Memory,
    /// [`Budget::deadline`] has passed.
    Time,
    /// [`Control::cancel`] was set.
    Cancelled,
    /// A firing would put more than [`crate::MAX_TOKENS`] tokens in this place of the given net.
    TokenOverflow(PlaceId),
    /// A delay outgrew what a DBM can hold.
    DateOverflow,
    /// The run that shows the answer has more than 200,000 steps, or more than a tenth of the memory
    /// budget can hold. Only the functions that take a bare [`crate::Net`] stop for this: the others
    /// keep their answer, and give an [`crate::Outline`].
    LongRun,
}

impl Budget {
    /// How many threads may work at once.
    pub(crate) fn thread_count(&self) -> usize {
        // Asking the system reads files, which takes longer than many an analysis.
        static CORES: LazyLock<usize> =
            LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
        self.threads.filter(|&threads| threads > 0).unwrap_or_else(|| *CORES).min(256)
    }
}

impl Control {
    /// Fails once the work is cancelled or out of time.
    pub fn poll(&self) -> Result<(), Stop> {
        if self.cancel.load(Ordering::Relaxed) {
            Err(Stop::Cancelled)
        } else if self.budget.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Stop::Time)
        } else {
            Ok(())
        }
    }
}
