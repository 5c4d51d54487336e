//! The successors of a stretch of the queue: what one thread computes at a time.

use super::ClassId;
use crate::Stop;
use crate::budget::Meter;
use crate::classes::moves::Traits;
use crate::classes::space::Space;
use crate::classes::successors::Successors;

/// Aligned so that two threads never write to one cache line.
#[repr(align(128))]
pub(super) struct Task {
    pub(super) sources: std::ops::Range<ClassId>,
    pub(super) successors: Successors,
    /// Where the successors of each source end. Shorter than `sources` if the task was stopped.
    pub(super) ends: Vec<usize>,
    pub(super) dead: Vec<(ClassId, Traits)>,
    pub(super) stop: Option<Stop>,
}

impl Task {
    pub(super) fn new(meter: &Meter) -> Self {
        let successors = Successors::new(meter);
        Self { sources: 0..0, successors, ends: Vec::new(), dead: Vec::new(), stop: None }
    }

    /// The markings of the sources must be cached.
    pub(super) fn expand<'a>(&mut self, space: &Space, source: impl Fn(ClassId) -> &'a [u8]) {
        self.successors.clear();
        self.ends.clear();
        self.dead.clear();
        let result = self.sources.clone().try_for_each(|id| {
            let class = source(id);
            let (facts, before) = (space.facts(class), self.successors.steps.len());
            space.expand_moves(class, facts, &mut self.successors)?;
            if self.successors.steps.len() == before {
                self.dead.push((id, facts.traits));
            }
            self.ends.push(self.successors.steps.len());
            Ok(())
        });
        self.stop = result.err();
        self.successors.classes.sift();
    }
}
