//! What the driver needs to know of a method, and what a method gets from it.

use std::cell::Cell;

use super::account::Size;
use super::board::Board;
use super::features::Feature;
use super::question::Question;
use crate::Stop;
use crate::budget::{Lane, Meter};
use crate::effort::{
    HEAD_START, LATE_START, MOST_WORK_OF_A_METHOD, NEWS_LAG, WORK_FOR_A_CLASS, WORK_WITHIN_CACHES,
};

/// One line in a question's list of methods. The first line is the plain search of the whole net.
pub(crate) struct Method<Q: Question> {
    pub(crate) name: &'static str,
    pub(super) handles: &'static [Feature],
    pub(super) run: fn(&Q, &Turn<'_, Q>) -> Result<(), GaveUp>,
    pub(super) start: u64,
    pub(super) doubles_from: u64,
    /// It runs only if it is asked for by name.
    pub(crate) is_on_request: bool,
}

/// Why a method has ended before it found all that it could.
#[derive(Clone, Copy, Debug)]
pub(crate) enum GaveUp {
    /// A clause such as "the net has a choice".
    Because(&'static str),
    Stopped(Stop),
}

/// A method's place in the portfolio.
pub(crate) struct Turn<'a, Q: Question> {
    /// Counting work on it is what lets the other methods run.
    pub(crate) meter: &'a Meter,
    pub(super) board: &'a Board<'a, Q>,
    pub(super) lane: &'a Lane,
    pub(super) index: usize,
    pub(super) size: Cell<Option<Size>>,
}

impl<Q: Question> Method<Q> {
    /// A method that declines a net with any feature that it does not list.
    pub(crate) fn new(
        name: &'static str,
        handles: &'static [Feature],
        run: fn(&Q, &Turn<'_, Q>) -> Result<(), GaveUp>,
    ) -> Self {
        Self { name, handles, run, start: HEAD_START, doubles_from: u64::MAX, is_on_request: false }
    }

    /// A method that is slow to set up, and that starts only where the quick ones have not decided.
    pub(crate) fn late(self) -> Self {
        Self { start: LATE_START, ..self }
    }

    /// A search whose classes outgrow the processor's caches, so that its work takes ever longer.
    pub(crate) fn holding_classes(self) -> Self {
        Self { doubles_from: WORK_WITHIN_CACHES, ..self }
    }

    /// A part of another method, which tests force on alone.
    pub(crate) fn on_request(self) -> Self {
        Self { is_on_request: true, ..self }
    }
}

impl<Q: Question> Turn<'_, Q> {
    /// Tells the other methods what this one has proved. If that decides the question, its meter and
    /// theirs soon stop.
    pub(crate) fn post(&self, found: Q::Knowledge) {
        self.board.post(self.lane, self.index, self.lane.clock(self.meter.work()), found);
    }

    /// What this method has posted, and what the others had posted a moment ago. It may wait for them
    /// to catch up, so ask only between steps of a millisecond or more.
    pub(crate) fn known(&self) -> Q::Knowledge {
        let time = self.lane.clock(self.meter.work()).saturating_sub(NEWS_LAG);
        self.lane.wait_for_others(time);
        self.board.joined(|index, posted| index == self.index || posted < time)
    }

    /// The work after which a method that holds no classes is to give up. A limit on classes counts as one
    /// on work.
    pub(crate) fn effort(&self) -> u64 {
        self.meter.max_classes().saturating_mul(WORK_FOR_A_CLASS).min(MOST_WORK_OF_A_METHOD)
    }

    /// Notes the size of something that it explores, unless that is classes, which the meter counts.
    pub(crate) fn note_size(&self, count: u64, unit: &'static str) {
        let largest = self.size.get().map_or(count, |size| size.count.max(count));
        self.size.set(Some(Size { count: largest, unit }));
    }
}

impl GaveUp {
    pub(crate) const NO_PART_DECIDES: Self = Self::Because("no part of the net is enough");
}

impl From<Stop> for GaveUp {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}
