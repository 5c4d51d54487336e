//! A run as an editor draws it.

use serde::Serialize;
use tinalens_checker::{Date, Name, TransitionId};
use tinalens_model::Location;
use tinalens_model::words::sentence;

use super::{RunEnding, RunKind, Trace};

/// With locations of type `L`. The protocol has fields for a faulty and a healthy run, and sends a
/// single run in those of the faulty one.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct RunView<L> {
    title: String,
    message: String,
    kind: RunKind,
    initial: Markings,
    until: Option<String>,
    cycle_start: Option<usize>,
    fault_step: Option<usize>,
    steps: Vec<StepView<L>>,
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

impl Trace {
    pub fn view<L>(&self, locate: &impl Fn(&Location) -> L) -> RunView<L> {
        let (net, shown) = (&self.system, self.merged());
        let start = self.resumes_from.clone().unwrap_or_else(|| net.initial_marking());
        let second = if self.kind == RunKind::Pair { start.clone() } else { Vec::new() };
        let mut markings = [start, second];
        let marked = |marking: &Vec<u32>| -> Vec<Tokens> {
            let places = net.places.iter().zip(marking).filter(|&(_, &tokens)| tokens > 0);
            places
                .map(|(place, &tokens)| Tokens { place: place.name.to_string(), tokens })
                .collect()
        };
        let [faulty, healthy] = markings.each_ref().map(marked);
        let initial = Markings { faulty, healthy };
        let steps = shown.steps.iter().map(|step| {
            let [faulty, healthy] = [0, 1].map(|run| {
                let firing = step.fired.get(run).map_or(&[][..], Vec::as_slice);
                net.fire(&mut markings[run], &firing.iter().map(|&(t, _)| t).collect::<Vec<_>>());
                let fired = |(t, site): &(TransitionId, Location)| Fired {
                    name: net[*t].name.to_string(),
                    location: locate(site),
                };
                firing.iter().map(fired).collect()
            });
            let [faulty_marking, healthy_marking] = markings.each_ref().map(marked);
            let (date, label) = (step.date.to_string(), step.label.as_ref().map(Name::to_string));
            StepView { date, label, faulty, healthy, faulty_marking, healthy_marking }
        });
        let period = self.period();
        RunView {
            title: self.title.clone(),
            message: self.message.clone(),
            kind: self.kind,
            initial,
            until: self.until.map(|date| date.to_string()),
            cycle_start: shown.cycle_start,
            fault_step: shown.fault_step,
            steps: steps.collect(),
            ending: self.ending(),
            period: period.map(|period| period.to_string()),
            loop_text: (self.ending() == RunEnding::Repeats).then(|| loop_text(period)),
            end_text: self.end_clause().map(|clause| sentence(&clause)),
            outline: self.outline.clone(),
        }
    }
}

fn loop_text(period: Option<Date>) -> String {
    match period {
        Some(period) if period == Date::default() => "Repeats for ever, taking no time.".into(),
        Some(period) => format!("Repeats for ever, every {period}."),
        None => "Repeats for ever, not always with the same delays.".into(),
    }
}
