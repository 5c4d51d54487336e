//! Shows as one step what both runs of a pair do alike.

use std::sync::Arc;

use super::{Trace, TraceStep};

impl Trace {
    /// The same trace, with one step where both runs take the same silent step at one date.
    pub(super) fn merged(&self) -> Self {
        let mut merged = self.clone();
        merged.steps.clear();
        // No step moves up past this one: it is the first of its date, or of the cycle.
        let mut barrier = 0;
        for (index, step) in self.steps.iter().enumerate() {
            let position = merged.steps.len();
            if self.cycle_start == Some(index) {
                (merged.cycle_start, barrier) = (Some(position), position);
            } else if merged.steps.last().is_some_and(|last| last.date != step.date) {
                barrier = position;
            }
            if self.fault_step == Some(index) {
                (merged.fault_step, barrier) = (Some(position), position + 1);
            } else if step.joins(&mut merged.steps[barrier..]) {
                continue;
            }
            merged.steps.push(step.clone());
        }
        if self.cycle_start == Some(self.steps.len()) {
            merged.cycle_start = Some(merged.steps.len());
        }
        merged
    }
}

impl TraceStep {
    /// The most steps of the other run that a step moves up past.
    const REACH: usize = 64;

    /// Adds this silent step of one run to the same step of the other run, if that is among
    /// `earlier` and this run has not moved since.
    fn joins(&self, earlier: &mut [Self]) -> bool {
        let (own, other) = match &self.fired[..] {
            [_, healthy] if healthy.is_empty() => (0, 1),
            [faulty, _] if faulty.is_empty() => (1, 0),
            _ => return false,
        };
        let since = earlier.iter_mut().rev().take_while(|step| step.fired[own].is_empty());
        let same = since.take(Self::REACH).filter(|step| step.fired[other] == self.fired[own]);
        let join =
            |step: &mut Self| Arc::make_mut(&mut step.fired)[own].clone_from(&self.fired[own]);
        same.last().map(join).is_some()
    }
}
