//! The firings that lead to a hypothesis, kept so that a run can explain the log.
//!
//! Hypotheses with a common past share its events. A trail has at most two *chapters*, each of
//! which starts from a hypothesis of its own; when the second is full, the first is forgotten.

use std::sync::Arc;

use super::estimator::{Estimator, Hypothesis};
use crate::classes::dating;
use crate::classes::schedule::Schedule;
use crate::{Date, SetId, Step};

#[derive(Clone)]
pub(super) struct Trail {
    chapter: Arc<Chapter>,
    last: Option<Arc<Event>>,
    /// The events of this chapter.
    length: usize,
}

struct Chapter {
    start: Arc<Start>,
    /// The start and the last event of the chapter before.
    earlier: Option<(Arc<Start>, Option<Arc<Event>>)>,
}

/// Where a chapter starts.
pub(super) struct Start {
    pub(super) hypothesis: Hypothesis,
    pub(super) date: Date,
    /// Whether it is the net's initial state.
    pub(super) is_initial: bool,
    /// The unit of the hypothesis.
    ticks_per_unit: i64,
}

struct Event {
    before: Option<Arc<Event>>,
    set: SetId,
    /// Known if the firing was observed.
    date: Option<Date>,
}

impl Start {
    pub(super) fn new(hypothesis: &Hypothesis, now: i128, estimator: &Estimator) -> Self {
        let (date, ticks_per_unit) = (estimator.date(now), estimator.ticks_per_unit);
        Self { hypothesis: hypothesis.clone(), date, is_initial: false, ticks_per_unit }
    }
}

impl Trail {
    pub(super) fn new(start: Start) -> Self {
        let chapter = Chapter { start: Arc::new(start), earlier: None };
        Self { chapter: Arc::new(chapter), last: None, length: 0 }
    }

    pub(super) fn length(&self) -> usize {
        self.length
    }

    pub(super) fn then(&self, set: SetId, date: Option<Date>) -> Self {
        let last = Some(Arc::new(Event { before: self.last.clone(), set, date }));
        Self { chapter: self.chapter.clone(), last, length: self.length + 1 }
    }

    /// Ends the chapter. The next starts from the hypothesis that the trail leads to.
    pub(super) fn begin_chapter(&mut self, start: Start) {
        let earlier = Some((self.chapter.start.clone(), self.last.take()));
        self.chapter = Arc::new(Chapter { start: Arc::new(start), earlier });
        self.length = 0;
    }

    /// A run along the trail that fires what was observed at its dates, and lasts until `now`.
    pub(super) fn date(&self, now: Date, estimator: &Estimator) -> Option<(&Start, Vec<Step>)> {
        let (start, earlier) = match &self.chapter.earlier {
            Some((start, last)) => (start, last.as_deref()),
            None => (&self.chapter.start, None),
        };
        let backwards =
            |last| std::iter::successors(last, |event: &&Event| event.before.as_deref());
        let mut events: Vec<&Event> =
            backwards(self.last.as_deref()).chain(backwards(earlier)).collect();
        events.reverse();

        let word: Vec<SetId> = events.iter().map(|event| event.set).collect();
        let Hypothesis { marking, mut ages, .. } = start.hypothesis.clone();
        ages.multiply(estimator.ticks_per_unit / start.ticks_per_unit);
        let mut schedule = Schedule::from_class(&estimator.space.rules, &marking, &ages, &word);
        let known = events.iter().map(|event| event.date).chain([Some(now)]);
        for (event, date) in (1..).zip(known).filter_map(|(event, date)| Some((event, date?))) {
            schedule = schedule.pin(event, estimator.ticks(date) - estimator.ticks(start.date));
        }
        let mut dates = schedule.solve()?;
        let unit = i128::from(estimator.ticks_per_unit);
        dates.iter_mut().for_each(|date| *date = start.date + *date / unit);
        Some((start, dating::steps(&word, &dates)))
    }
}

/// Frees a long trail by a loop, where the default would recurse.
impl Drop for Event {
    fn drop(&mut self) {
        let mut next = self.before.take();
        while let Some(mut event) = next.and_then(Arc::into_inner) {
            next = event.before.take();
        }
    }
}
