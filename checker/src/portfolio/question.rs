//! What the driver needs to know of a question.

use super::account::Range;
use crate::System;

/// What there is to know of a question: bounds, runs and lemmas. The default knows nothing.
pub(crate) trait Knowledge: Clone + Default + Send {
    /// Adds what the other knows. Where both know the same, this one's run is kept.
    fn join(&mut self, other: &Self);

    fn range(&self) -> Range {
        Range::default()
    }
}

/// An answer that is found whole or not at all.
impl<T: Clone + Send> Knowledge for Option<T> {
    fn join(&mut self, other: &Self) {
        if self.is_none() {
            self.clone_from(other);
        }
    }
}

pub(crate) trait Question: Sync {
    type Knowledge: Knowledge;

    /// The net whose features a method must handle.
    fn system(&self) -> &System;

    /// Knowing more must never make this false.
    fn is_decided(&self, known: &Self::Knowledge) -> bool;

    /// Whether an answer that is decided comes with a run. The first method then gets a little longer,
    /// as its runs are the best to read.
    fn has_run(&self, _known: &Self::Knowledge) -> bool {
        true
    }

    /// What an answer says, even one that is not decided. It rests on the methods that bear on this.
    fn gist(&self, known: &Self::Knowledge) -> impl PartialEq {
        self.is_decided(known)
    }
}
