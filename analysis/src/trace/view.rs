//! A run as an editor draws it.

use std::ops::Range;

use serde::{Serialize, Serializer};
use tinalens_checker::{Date, Marking, Name, TransitionId};
use tinalens_model::Location;
use tinalens_model::words::sentence;

use super::{RunEnding, RunKind, Trace, TraceStep};

/// With locations of type `L`. The protocol has fields for a faulty and a healthy run, and sends a
/// single run in those of the faulty one.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct RunView<L> {
    #[serde(flatten)]
    head: Head,
    steps: Vec<StepView<L>>,
}

/// All but the steps. Its indices count in the whole run.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
struct Head {
    title: String,
    message: String,
    kind: RunKind,
    initial: Markings,
    until: Option<String>,
    cycle_start: Option<usize>,
    fault_step: Option<usize>,
    /// The number of steps of the whole run.
    total: usize,
    /// The index of the first of `steps`.
    first: usize,
    before: RunState,
    ending: RunEnding,
    /// What each lap adds to the dates of the lap before, if the same delays can be repeated.
    period: Option<String>,
    /// Says how the cycle repeats, if there is one.
    loop_text: Option<String>,
    /// Says what follows the last step, if time passes or stops there.
    end_text: Option<String>,
    /// A long run in short. One that is too long to date has no steps.
    outline: Vec<String>,
}

/// Where a run stands before the first step of a page.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
struct RunState {
    date: String,
    markings: Markings,
    /// The number of steps in which the faulty run has fired.
    faulty_moves: usize,
    healthy_moves: usize,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
struct Markings {
    faulty: Vec<Tokens>,
    healthy: Vec<Tokens>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
struct StepView<L> {
    date: String,
    label: Option<String>,
    faulty: Vec<Fired<L>>,
    healthy: Vec<Fired<L>>,
    faulty_marking: Vec<Tokens>,
    healthy_marking: Vec<Tokens>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub(crate) struct Tokens {
    pub place: String,
    pub tokens: u32,
}

/// A transition that fires, and where it is written.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Fired<L> {
    pub name: String,
    pub location: L,
}

/// Some steps of a run, which are made one by one as they are read.
struct Page<F> {
    shown: Trace,
    range: Range<usize>,
    /// Those before the first step of the range.
    markings: [Marking; 2],
    locate: F,
}

impl Trace {
    pub fn view<L>(&self, locate: &impl Fn(&Location) -> L) -> RunView<L> {
        let (head, page) = self.paged(0..usize::MAX, locate);
        RunView { head, steps: page.steps().collect() }
    }

    /// What [`Trace::view`] serialises to, with only the steps in the range. It holds one of them
    /// at a time, so its memory does not grow with their markings.
    pub fn page<L: Serialize, F: Fn(&Location) -> L>(
        &self,
        steps: Range<usize>,
        locate: F,
    ) -> impl Serialize + use<L, F> {
        #[derive(Serialize)]
        struct Streamed<S> {
            #[serde(flatten)]
            head: Head,
            steps: S,
        }
        let (head, steps) = self.paged(steps, locate);
        Streamed { head, steps }
    }

    fn paged<F>(&self, wanted: Range<usize>, locate: F) -> (Head, Page<F>) {
        let (period, shown) = (self.period(), self.merged());
        let total = shown.steps.len();
        let range = wanted.start.min(total)..wanted.end.max(wanted.start).min(total);
        let start = self.resumes_from.clone().unwrap_or_else(|| self.system.initial_marking());
        let second = if self.kind == RunKind::Pair { start.clone() } else { Vec::new() };
        let mut markings = [start, second];
        let initial = self.named(&markings);

        let earlier = &shown.steps[..range.start];
        earlier.iter().for_each(|step| self.move_tokens(&mut markings, step));
        let moves = |run| earlier.iter().filter(|step| !step.firing(run).is_empty()).count();
        let before = RunState {
            date: earlier.last().map_or(Date::default(), |step| step.date).to_string(),
            markings: self.named(&markings),
            faulty_moves: moves(0),
            healthy_moves: moves(1),
        };
        let head = Head {
            title: self.title.clone(),
            message: self.message.clone(),
            kind: self.kind,
            initial,
            until: self.until.map(|date| date.to_string()),
            cycle_start: shown.cycle_start,
            fault_step: shown.fault_step,
            total,
            first: range.start,
            before,
            ending: self.ending(),
            period: period.map(|period| period.to_string()),
            loop_text: (self.ending() == RunEnding::Repeats).then(|| loop_text(period)),
            end_text: self.end_clause().map(|clause| sentence(&clause)),
            outline: self.outline.clone(),
        };
        (head, Page { shown, range, markings, locate })
    }

    fn move_tokens(&self, markings: &mut [Marking; 2], step: &TraceStep) {
        for (marking, firing) in markings.iter_mut().zip(&*step.fired) {
            self.system.fire(marking, &firing.iter().map(|&(t, _)| t).collect::<Vec<_>>());
        }
    }

    fn named(&self, markings: &[Marking; 2]) -> Markings {
        let [faulty, healthy] = markings.each_ref().map(|marking| {
            let places = self.system.places.iter().zip(marking).filter(|&(_, &tokens)| tokens > 0);
            places
                .map(|(place, &tokens)| Tokens { place: place.name.to_string(), tokens })
                .collect()
        });
        Markings { faulty, healthy }
    }
}

impl TraceStep {
    fn firing(&self, run: usize) -> &[(TransitionId, Location)] {
        self.fired.get(run).map_or(&[], Vec::as_slice)
    }
}

impl<L, F: Fn(&Location) -> L> Page<F> {
    fn steps(&self) -> impl Iterator<Item = StepView<L>> {
        let (shown, mut markings) = (&self.shown, self.markings.clone());
        let fired = |(t, site): &(TransitionId, Location)| Fired {
            name: shown.system[*t].name.to_string(),
            location: (self.locate)(site),
        };
        shown.steps[self.range.clone()].iter().map(move |step| {
            shown.move_tokens(&mut markings, step);
            let [faulty, healthy] = [0, 1].map(|run| step.firing(run).iter().map(fired).collect());
            let Markings { faulty: faulty_marking, healthy: healthy_marking } =
                shown.named(&markings);
            let (date, label) = (step.date.to_string(), step.label.as_ref().map(Name::to_string));
            StepView { date, label, faulty, healthy, faulty_marking, healthy_marking }
        })
    }
}

impl<L: Serialize, F: Fn(&Location) -> L> Serialize for Page<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.steps())
    }
}

fn loop_text(period: Option<Date>) -> String {
    match period {
        Some(period) if period == Date::default() => "Repeats for ever, taking no time.".into(),
        Some(period) => format!("Repeats for ever, every {period}."),
        None => "Repeats for ever, not always with the same delays.".into(),
    }
}
