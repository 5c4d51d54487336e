//! Which transitions to observe so that a fault becomes diagnosable.

mod edits;
mod labelling;

use serde::Serialize;
use tinalens_checker::{self as checker, Control, Question, Sensors, Stop, Verdict};
use tinalens_model::words::{code, list, stop_reason};
use tinalens_model::{Fix, Model};

use self::labelling::Labelling;
use crate::question::FaultQuestion;
use crate::report::Report;
use crate::standing::{Refusal, Standing, refusal};
use crate::trace::RunJson;

#[derive(Clone, Debug)]
pub struct SensorOutcome {
    pub question: FaultQuestion,
    sensors: Sensors,
    /// The labels that put the sensors in place, if there are some that are known to work.
    labelling: Option<Labelling>,
}

#[derive(Clone, Debug, Serialize)]
pub struct SensorJson {
    fault: String,
    /// Null if no choice is enough. Left out if the budget ran out before any was found.
    #[serde(skip_serializing_if = "Option::is_none")]
    observe: Option<Option<Vec<String>>>,
    /// False if the budget ran out, so that a smaller set may exist.
    complete: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<RunJson>,
    message: String,
}

impl FaultQuestion {
    pub fn sensors(&self, model: &Model, control: &Control) -> Result<SensorOutcome, Refusal> {
        let question = Question { within: None, ..self.for_checker() };
        let sensors = checker::sensors(&model.net, &question, &self.other_faults, control)
            .map_err(|error| refusal(self.explain(&error, model)))?;
        // The members of a firing set need one label, so sets that overlap may be told apart less
        // well than the search assumed.
        let works = |labelling: &Labelling| {
            let hidden = labelling.still_hidden(&self.hidden);
            let question = Question { hidden: &hidden, ..question.clone() };
            let found = checker::diagnose(&labelling.applied_to(&model.net), &question, control);
            found.is_ok_and(|diagnosis| matches!(diagnosis.verdict, Verdict::Diagnosable(_)))
        };
        let labelling = match &sensors {
            Sensors::Found { observe, .. } if !observe.is_empty() => {
                Labelling::choose(observe, self, model)
                    .filter(|labelling| !labelling.spans_firing_sets() || works(labelling))
            }
            _ => None,
        };
        Ok(SensorOutcome { question: self.clone(), sensors, labelling })
    }
}

impl SensorOutcome {
    pub fn sentence(&self, model: &Model) -> String {
        let (net, subject) = (&model.net, self.question.subject());
        match &self.sensors {
            Sensors::Found { observe, .. } if observe.is_empty() => {
                format!("The {subject} is diagnosable as it is.")
            }
            Sensors::Found { observe, stop } => {
                let names = list(observe.iter().map(|&t| code(&net[t].name)), "and");
                let smallest = match stop {
                    Some(stop) => format!("A smaller set may do: {}.", stop_reason(*stop, net)),
                    None if observe.len() == 1 => "One sensor is enough.".into(),
                    None => format!("No fewer than {} sensors will do.", observe.len()),
                };
                format!("Observing {names} makes the {subject} diagnosable. {smallest}")
            }
            Sensors::Impossible(_) => {
                self.counter_example(model).map(|report| report.finding.message).unwrap_or_default()
            }
            Sensors::Inconclusive(stop) => {
                format!("No sensors were found for the {subject}: {}.", stop_reason(*stop, net))
            }
        }
    }

    /// If no choice is enough, a pair that stays alike with every sensor.
    pub fn counter_example(&self, model: &Model) -> Option<Report> {
        let Sensors::Impossible(witness) = &self.sensors else { return None };
        let claim =
            format!("No choice of sensors makes the {} diagnosable", self.question.subject());
        Some(self.question.hidden_for_ever(&claim, witness, model))
    }

    /// The edits to the main file that put the sensors in place. There are none for a drawing or
    /// PNML, or where firing sets rule out labels that tell the sensors apart.
    pub fn fix(&self, model: &Model) -> Option<Fix> {
        let edits = edits::edits(self.labelling.as_ref()?, model)?;
        let names = list(self.observed(model)?.iter().map(|name| code(name)), "and");
        Some(Fix { title: format!("Observe {names}"), edits })
    }

    /// Each transition that gets a label, with that label.
    pub fn labels(&self, model: &Model) -> Vec<(String, String)> {
        let labels = self.labelling.iter().flat_map(Labelling::labels);
        labels.map(|(t, label)| (model.net[t].name.to_string(), label.to_string())).collect()
    }

    pub fn standing(&self) -> Standing {
        match self.sensors {
            Sensors::Impossible(_) => Standing::Failed,
            _ if self.stop().is_some() => Standing::Inconclusive,
            _ => Standing::Passed,
        }
    }

    pub fn json(&self, model: &Model) -> SensorJson {
        let is_answered = !matches!(self.sensors, Sensors::Inconclusive(_));
        SensorJson {
            fault: self.question.name.to_string(),
            observe: is_answered.then(|| self.observed(model)),
            complete: self.stop().is_none(),
            witness: self
                .counter_example(model)
                .and_then(|report| report.run)
                .map(|run| run.json()),
            message: self.sentence(model),
        }
    }

    fn observed(&self, model: &Model) -> Option<Vec<String>> {
        let Sensors::Found { observe, .. } = &self.sensors else { return None };
        Some(observe.iter().map(|&t| model.net[t].name.to_string()).collect())
    }

    fn stop(&self) -> Option<Stop> {
        match self.sensors {
            Sensors::Found { stop, .. } => stop,
            Sensors::Impossible(_) => None,
            Sensors::Inconclusive(stop) => Some(stop),
        }
    }
}
