//! The diagnosis of one fault or pattern.

mod findings;
mod paper;
mod story;

use std::sync::Arc;

use serde::Serialize;
use tinalens_checker::diagnosis::{self, Detection};
use tinalens_checker::{Answer, Control, Error, Reason, Stop};
use tinalens_model::{Finding, Fix, Model};

use crate::composition::{Composition, system_of};
use crate::deadline::{self, DeadlineJson};
use crate::pattern::pattern_finding;
use crate::question::FaultQuestion;
use crate::standing::{Refusal, Standing, refusal};
use crate::trace::{RunJson, ShownRun};

pub use paper::PaperTest;

#[derive(Clone, Debug)]
pub struct FaultOutcome {
    pub question: FaultQuestion,
    result: Result<Arc<diagnosis::Report>, Error>,
}

/// The JSON of `diagnose` and of `sensors`.
#[derive(Clone, Debug, Serialize)]
pub struct Faults<T> {
    pub faults: Vec<T>,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct FaultJson {
    fault: String,
    verdict: &'static str,
    /// An integer, "unbounded" or null.
    delay: serde_json::Value,
    /// What is proved of a delay that is not known.
    #[serde(skip_serializing_if = "Option::is_none")]
    delay_at_least: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    delay_at_most: Option<u64>,
    #[serde(flatten)]
    deadline: Option<DeadlineJson>,
    /// The pair that fails the check, unless it is too long to date.
    witness: Option<RunJson>,
    /// That pair in short, if it is long.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    outline: Vec<String>,
    message: String,
}

impl FaultQuestion {
    pub fn diagnose(&self, model: &Model, control: &Control) -> FaultOutcome {
        let result = (self.for_checker())
            .and_then(|question| diagnosis::diagnose(&system_of(model), &question, control))
            .map(Arc::new);
        FaultOutcome { question: self.clone(), result }
    }

    /// Why the checker refuses the question.
    pub(crate) fn explain(&self, error: &Error, model: &Model) -> Finding {
        match error {
            Error::Pattern(error) => pattern_finding(error, self, model),
            _ => Composition::plain(model).placed_beside(model).explain(error, self.site(model)),
        }
    }
}

impl FaultOutcome {
    /// The answer in a few words, such as "diagnosable within 8".
    pub fn headline(&self) -> String {
        let Ok(diagnosis) = &self.result else { return "cannot be checked".into() };
        let verdict = match &diagnosis.answer {
            Answer::Refuted(_) => return "not diagnosable".into(),
            Answer::Unknown(_) => "inconclusive".into(),
            Answer::Proved(Detection::NeverFires) => "never fires".into(),
            Answer::Proved(Detection::Within(delay)) => format!("diagnosable within {delay}"),
            Answer::Proved(Detection::Unbounded { .. }) => "diagnosable, unbounded delay".into(),
            Answer::Proved(_) => match story::delay_bounds(diagnosis) {
                Some(bounds) => format!("diagnosable, with a delay {bounds}"),
                None => "diagnosable, delay unknown".into(),
            },
        };
        match self.question.within.filter(|_| self.deadline_missed() == Some(true)) {
            Some(within) => format!("{verdict}, deadline {within} missed"),
            None => verdict,
        }
    }

    /// The answer in full sentences.
    pub fn sentence(&self, model: &Model) -> String {
        let reports = self.reports(model).into_iter().filter(|report| !report.echo);
        let said: Vec<String> = reports.map(|report| report.finding.message).collect();
        match &self.result {
            Ok(diagnosis) if said.is_empty() => story::diagnosable(&self.question, diagnosis),
            _ => said.join(" "),
        }
    }

    /// Whether the fault is diagnosable, if that is known.
    pub fn is_diagnosable(&self) -> Option<bool> {
        self.result.as_ref().ok()?.answer.holds()
    }

    /// Verdict and delay are both part of the answer.
    pub fn standing(&self) -> Standing {
        if self.result.is_err() {
            Standing::Refused
        } else if self.is_diagnosable() == Some(false) || self.deadline_missed() == Some(true) {
            Standing::Failed
        } else if self.reason().is_some() {
            Standing::Inconclusive
        } else {
            Standing::Passed
        }
    }

    pub fn json(&self, model: &Model) -> Result<FaultJson, Refusal> {
        let diagnosis =
            self.result.as_ref().map_err(|error| refusal(self.question.explain(error, model)))?;
        let (verdict, delay) = match &diagnosis.answer {
            Answer::Refuted(_) => ("not-diagnosable", "unbounded".into()),
            Answer::Unknown(_) => ("inconclusive", serde_json::Value::Null),
            Answer::Proved(Detection::Within(delay)) => ("diagnosable", (*delay).into()),
            Answer::Proved(Detection::Unbounded { .. }) => ("diagnosable", "unbounded".into()),
            Answer::Proved(_) => ("diagnosable", serde_json::Value::Null),
        };
        let failure = self.reports(model).into_iter().find(|r| r.standing == Standing::Failed);
        let ShownRun { run: witness, outline } =
            ShownRun::of(failure.and_then(|report| report.run).as_deref());
        let (within, deadline_missed) =
            (self.question.within.map(u64::from), self.deadline_missed());
        Ok(FaultJson {
            fault: self.question.name.to_string(),
            verdict,
            delay,
            delay_at_least: diagnosis.delay_at_least,
            delay_at_most: diagnosis.delay_at_most,
            deadline: within.map(|within| DeadlineJson { within, deadline_missed }),
            witness,
            outline,
            message: self.sentence(model),
        })
    }

    /// The answer in full sentences, with the transitions that its proof rests on.
    pub(crate) fn explanation(&self, model: &Model) -> String {
        let sentence = self.sentence(model);
        let all: Vec<_> = model.net.transition_ids().collect();
        match self.result.as_ref().ok().filter(|found| found.answer.holds() == Some(true)) {
            Some(found) => {
                let part = found.rests_on.as_ref().unwrap_or(&all);
                format!("{sentence} {}", story::proof(part, &model.net))
            }
            None => sentence,
        }
    }

    /// Makes the delay the deadline of the directive, if that is about this fault alone.
    pub(crate) fn deadline_fix(&self, model: &Model) -> Option<Fix> {
        let line = &model.directives[self.question.directive?];
        match self.result.as_ref().ok()?.answer {
            Answer::Proved(Detection::Within(delay)) if line.faults().len() <= 1 => {
                deadline::added(line, delay, model)
            }
            _ => None,
        }
    }

    pub(crate) fn stop(&self) -> Option<Stop> {
        self.reason()?.stop()
    }

    /// `None` if there is no deadline, or if that is not known.
    fn deadline_missed(&self) -> Option<bool> {
        let (within, diagnosis) = (u64::from(self.question.within?), self.result.as_ref().ok()?);
        match diagnosis.answer {
            _ if diagnosis.missed_deadline.is_some() => Some(true),
            Answer::Refuted(_) | Answer::Proved(Detection::Unbounded { .. }) => Some(true),
            Answer::Proved(Detection::Within(delay)) => Some(delay > within),
            Answer::Proved(Detection::NeverFires) => Some(false),
            _ if diagnosis.delay_at_least.is_some_and(|least| least > within) => Some(true),
            _ => diagnosis.delay_at_most.filter(|&most| most <= within).map(|_| false),
        }
    }

    /// Why the verdict or the delay is not known, if one is not.
    fn reason(&self) -> Option<Reason> {
        match self.result.as_ref().ok()?.answer {
            Answer::Unknown(reason) | Answer::Proved(Detection::Unknown(reason)) => Some(reason),
            _ => None,
        }
    }
}
