//! The diagnosis of one fault or pattern.

mod findings;
mod paper;
mod story;

use serde::Serialize;
use tinalens_checker::{self as checker, Control, Delay, Diagnosis, Error, Stop, Verdict};
use tinalens_model::{Finding, Fix, Model};

use crate::composition::Composition;
use crate::deadline::{self, DeadlineJson};
use crate::pattern::pattern_finding;
use crate::question::FaultQuestion;
use crate::standing::{Refusal, Standing, refusal};
use crate::trace::RunJson;

pub use paper::PaperTest;

#[derive(Clone, Debug)]
pub struct FaultOutcome {
    pub question: FaultQuestion,
    result: Result<Diagnosis, Error>,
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
    #[serde(flatten)]
    deadline: Option<DeadlineJson>,
    /// The pair that fails the check.
    witness: Option<RunJson>,
    message: String,
}

impl FaultQuestion {
    pub fn diagnose(&self, model: &Model, control: &Control) -> FaultOutcome {
        let result = checker::diagnose(&model.net, &self.for_checker(), control);
        FaultOutcome { question: self.clone(), result }
    }

    /// Why the checker refuses the question.
    pub(super) fn explain(&self, error: &Error, model: &Model) -> Finding {
        match error {
            Error::Pattern(error) => pattern_finding(error, self, model),
            _ => Composition::plain(model).placed(model, None).explain(error, self.site(model)),
        }
    }
}

impl FaultOutcome {
    /// The answer in a few words, such as "diagnosable within 8".
    pub fn headline(&self) -> String {
        let Ok(diagnosis) = &self.result else { return "cannot be checked".into() };
        let verdict = match &diagnosis.verdict {
            Verdict::NotDiagnosable(_) => return "not diagnosable".into(),
            Verdict::Inconclusive(_) => "inconclusive".into(),
            Verdict::Diagnosable(Delay::NeverFires) => "never fires".into(),
            Verdict::Diagnosable(Delay::Bounded(delay)) => format!("diagnosable within {delay}"),
            Verdict::Diagnosable(Delay::Unbounded { .. }) => "diagnosable, unbounded delay".into(),
            Verdict::Diagnosable(Delay::Unknown(_)) => "diagnosable, delay unknown".into(),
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
        match self.result.as_ref().ok()?.verdict {
            Verdict::Diagnosable(_) => Some(true),
            Verdict::NotDiagnosable(_) => Some(false),
            Verdict::Inconclusive(_) => None,
        }
    }

    /// Verdict and delay are both part of the answer.
    pub fn standing(&self) -> Standing {
        if self.result.is_err() {
            Standing::Refused
        } else if self.is_diagnosable() == Some(false) || self.deadline_missed() == Some(true) {
            Standing::Failed
        } else if self.stop().is_some() {
            Standing::Inconclusive
        } else {
            Standing::Passed
        }
    }

    pub fn json(&self, model: &Model) -> Result<FaultJson, Refusal> {
        let diagnosis =
            self.result.as_ref().map_err(|error| refusal(self.question.explain(error, model)))?;
        let (verdict, delay) = match &diagnosis.verdict {
            Verdict::NotDiagnosable(_) => ("not-diagnosable", "unbounded".into()),
            Verdict::Inconclusive(_) => ("inconclusive", serde_json::Value::Null),
            Verdict::Diagnosable(Delay::Bounded(delay)) => ("diagnosable", (*delay).into()),
            Verdict::Diagnosable(Delay::Unbounded { .. }) => ("diagnosable", "unbounded".into()),
            Verdict::Diagnosable(_) => ("diagnosable", serde_json::Value::Null),
        };
        let failure = self.reports(model).into_iter().find(|r| r.standing == Standing::Failed);
        let deadline_missed = self.deadline_missed();
        Ok(FaultJson {
            fault: self.question.name.to_string(),
            verdict,
            delay,
            deadline: self.question.within.map(|within| DeadlineJson { within: within.into(), deadline_missed }),
            witness: failure.and_then(|report| report.run).map(|run| run.json()),
            message: self.sentence(model),
        })
    }

    pub(crate) fn explanation(&self, model: &Model) -> String {
        self.sentence(model)
    }

    /// Makes the delay the deadline of the directive, if that is about this fault alone.
    pub(crate) fn deadline_fix(&self, model: &Model) -> Option<Fix> {
        let line = &model.directives[self.question.directive?];
        match self.result.as_ref().ok()?.verdict {
            Verdict::Diagnosable(Delay::Bounded(delay)) if line.faults().len() <= 1 => {
                deadline::added(line, delay, model)
            }
            _ => None,
        }
    }

    /// `None` if there is no deadline, or if that is not known.
    fn deadline_missed(&self) -> Option<bool> {
        let (within, diagnosis) = (self.question.within?, self.result.as_ref().ok()?);
        match diagnosis.verdict {
            _ if diagnosis.missed_deadline.is_some() => Some(true),
            Verdict::NotDiagnosable(_) | Verdict::Diagnosable(Delay::Unbounded { .. }) => {
                Some(true)
            }
            Verdict::Diagnosable(Delay::Bounded(delay)) => Some(delay > u64::from(within)),
            Verdict::Diagnosable(Delay::NeverFires) => Some(false),
            Verdict::Diagnosable(Delay::Unknown(_)) | Verdict::Inconclusive(_) => None,
        }
    }

    pub(super) fn stop(&self) -> Option<Stop> {
        match self.result.as_ref().ok()?.verdict {
            Verdict::Inconclusive(stop) | Verdict::Diagnosable(Delay::Unknown(stop)) => Some(stop),
            _ => None,
        }
    }
}
