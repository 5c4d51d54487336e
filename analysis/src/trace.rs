//! Dated runs with their names and places in the text, for tables, JSON and the witness view.

use std::sync::Arc;

use serde::Serialize;
use tinalens_checker::{Date, Name, Net, Step, TransitionId, Witness};
use tinalens_model::words::code;
use tinalens_model::{Location, Model, Related};

use crate::composition::Placed;

/// The most transitions of a run that a finding points at.
const MAX_RELATED: usize = 24;

#[derive(Clone, Debug)]
pub struct Trace {
    /// The same for as long as the file keeps its meaning.
    pub id: String,
    pub title: String,
    pub message: String,
    pub kind: RunKind,
    pub steps: Vec<TraceStep>,
    /// Where the part that repeats for ever starts. Past the last step if both runs just wait.
    pub cycle_start: Option<usize>,
    pub fault_step: Option<usize>,
    /// A date until which both runs can wait after the last step.
    pub until: Option<Date>,
    net: Arc<Net>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum RunKind {
    /// A faulty and a healthy run.
    Pair,
    /// One run, kept on the faulty side.
    Single,
}

#[derive(Clone, Debug)]
pub struct TraceStep {
    pub date: Date,
    pub label: Option<Name>,
    faulty: Vec<(TransitionId, Location)>,
    healthy: Vec<(TransitionId, Location)>,
}

/// A run as the command line prints it.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct RunJson {
    prefix: Vec<StepJson>,
    cycle: Vec<StepJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fault_step: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    until: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
enum StepJson {
    Pair { date: String, label: Option<String>, faulty: Vec<String>, healthy: Vec<String> },
    Single { date: String, label: Option<String>, fired: Vec<String> },
}

/// A run as an editor draws it, with locations of type `L`.
#[derive(Clone, Debug, Serialize)]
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
}

#[derive(Clone, Debug, Serialize)]
struct Markings {
    faulty: Vec<Tokens>,
    healthy: Vec<Tokens>,
}

#[derive(Clone, Debug, Serialize)]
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
pub(crate) struct Tokens {
    pub place: String,
    pub tokens: u32,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Fired<L> {
    pub name: String,
    pub location: L,
}

impl Trace {
    /// The names of what the faulty run and the healthy run fire in the step.
    pub fn names(&self, step: &TraceStep) -> [Vec<String>; 2] {
        [&step.faulty, &step.healthy]
            .map(|side| side.iter().map(|&(t, _)| self.net[t].name.to_string()).collect())
    }

    /// The title of what shows the run.
    pub fn invitation(&self) -> String {
        let mut title = self.title.clone();
        title[..1].make_ascii_lowercase();
        format!("Show {title}")
    }

    pub fn json(&self) -> RunJson {
        let step_json = |step: &TraceStep| {
            let (date, label) = (step.date.to_string(), step.label.as_ref().map(Name::to_string));
            let [faulty, healthy] = self.names(step);
            match self.kind {
                RunKind::Pair => StepJson::Pair { date, label, faulty, healthy },
                RunKind::Single => StepJson::Single { date, label, fired: faulty },
            }
        };
        let (prefix, cycle) = self.steps.split_at(self.cycle_start.unwrap_or(self.steps.len()));
        RunJson {
            prefix: prefix.iter().map(step_json).collect(),
            cycle: cycle.iter().map(step_json).collect(),
            fault_step: self.fault_step,
            until: self.until.map(|date| date.to_string()),
        }
    }

    pub fn view<L>(&self, locate: &impl Fn(&Location) -> L) -> RunView<L> {
        let net = &self.net;
        let mut faulty = net.initial_marking();
        let mut healthy = if self.kind == RunKind::Pair { faulty.clone() } else { Vec::new() };
        let marked = |marking: &[u32]| -> Vec<Tokens> {
            let places = net.places.iter().zip(marking).filter(|&(_, &tokens)| tokens > 0);
            places
                .map(|(place, &tokens)| Tokens { place: place.name.to_string(), tokens })
                .collect()
        };
        let fire = |marking: &mut [u32], side: &[(TransitionId, Location)]| -> Vec<Fired<L>> {
            net.fire(marking, &side.iter().map(|&(t, _)| t).collect::<Vec<_>>());
            let fired = |(t, site): &(TransitionId, Location)| Fired {
                name: net[*t].name.to_string(),
                location: locate(site),
            };
            side.iter().map(fired).collect()
        };
        let initial = Markings { faulty: marked(&faulty), healthy: marked(&healthy) };
        let steps = self.steps.iter().map(|step| StepView {
            date: step.date.to_string(),
            label: step.label.as_ref().map(Name::to_string),
            faulty: fire(&mut faulty, &step.faulty),
            healthy: fire(&mut healthy, &step.healthy),
            faulty_marking: marked(&faulty),
            healthy_marking: marked(&healthy),
        });
        RunView {
            title: self.title.clone(),
            message: self.message.clone(),
            kind: self.kind,
            initial,
            until: self.until.map(|date| date.to_string()),
            cycle_start: self.cycle_start,
            fault_step: self.fault_step,
            steps: steps.collect(),
        }
    }

    pub(crate) fn pair(id: String, title: String, witness: &Witness, model: &Model) -> Self {
        let sites = |side: &[TransitionId]| -> Vec<(TransitionId, Location)> {
            side.iter().map(|&t| (t, model.map.transition(t))).collect()
        };
        let steps = witness.prefix.iter().chain(&witness.cycle).map(|step| TraceStep {
            date: step.date,
            label: step.label.clone(),
            faulty: sites(&step.faulty),
            healthy: sites(&step.healthy),
        });
        Self {
            id,
            title,
            message: String::new(),
            kind: RunKind::Pair,
            steps: steps.collect(),
            cycle_start: witness.until.is_none().then_some(witness.prefix.len()),
            fault_step: witness.fault_step,
            until: witness.until,
            net: Arc::clone(&model.net),
        }
    }

    /// A run that ends, or that goes on with `cycle` for ever.
    pub(crate) fn single(
        id: String,
        title: String,
        (prefix, cycle): (&[Step], &[Step]),
        placed: Placed<'_>,
    ) -> Self {
        let net = placed.net();
        let steps = prefix.iter().chain(cycle).map(|step| TraceStep {
            date: step.date,
            label: net.label_of(step.set).cloned(),
            faulty: net[step.set].members.iter().map(|&t| (t, placed.transition_site(t))).collect(),
            healthy: Vec::new(),
        });
        Self {
            id,
            title,
            message: String::new(),
            kind: RunKind::Single,
            steps: steps.collect(),
            cycle_start: (!cycle.is_empty()).then_some(prefix.len()),
            fault_step: None,
            until: None,
            net: Arc::clone(net),
        }
    }

    /// The transitions in the order of firing. Of a long run, those from the fault on, or the last.
    pub fn related(&self) -> Vec<Related> {
        let last_steps = self.steps.len().saturating_sub(MAX_RELATED / 2);
        let first = self.fault_step.map_or(last_steps, |fault| fault.min(last_steps));
        let mut related = Vec::new();
        for (index, step) in self.steps.iter().enumerate().skip(first).take(MAX_RELATED) {
            let sides = match self.kind {
                RunKind::Single => vec![("the run fires", &step.faulty)],
                RunKind::Pair if step.faulty == step.healthy => {
                    vec![("both runs fire", &step.faulty)]
                }
                RunKind::Pair => vec![
                    ("the faulty run fires", &step.faulty),
                    ("the healthy run fires", &step.healthy),
                ],
            };
            let remark = match &step.label {
                _ if self.fault_step == Some(index) => ": the fault".into(),
                Some(label) if self.kind == RunKind::Pair => format!(", seen as {}", code(label)),
                _ => String::new(),
            };
            for (who, side) in sides {
                related.extend(side.iter().map(|(t, site)| Related {
                    location: site.clone(),
                    message: format!("at {} {who} {}{remark}", step.date, code(&self.net[*t].name)),
                }));
            }
        }
        related.truncate(MAX_RELATED);
        related
    }
}
