//! What `#@ assert`, `#@ verify` and `#@ latency` ask.

mod counterexample;
mod formulas;
mod latency;
#[cfg(test)]
mod tests;
mod verdicts;

use std::sync::Arc;

use serde_json::{Value, json};
use tinalens_checker::{Control, Stop};
use tinalens_model::{Code, Directive, DirectiveKind, Finding, Fix, Model};

pub use self::formulas::{FormulaQuestion, Verification};
pub use self::latency::{LatencyJson, LatencyOutcome, LatencyQuestion};
use self::verdicts::Verdicts;
pub use self::verdicts::VerifyJson;
use crate::composition::Composition;
use crate::report::Report;
use crate::standing::{Refusal, Standing};
use crate::trace::Trace;
use crate::wording;

/// One line that states a requirement.
#[derive(Clone, Debug)]
pub struct RequirementCheck {
    pub(crate) directive: usize,
    /// What the line is about, in a few words.
    subject: String,
    latency: Option<LatencyQuestion>,
}

#[derive(Clone, Debug)]
pub struct RequirementOutcome {
    check: RequirementCheck,
    answer: Measure,
}

#[derive(Clone, Debug)]
enum Measure {
    Formulas(Box<Verdicts>),
    Latency(Box<LatencyOutcome>),
}

impl RequirementCheck {
    pub(crate) fn all(model: &Model) -> impl Iterator<Item = Self> {
        model.directives.iter().enumerate().filter_map(|(directive, line)| {
            let (subject, latency) = match &line.kind {
                DirectiveKind::Assert { requirement } => (wording::cut(&requirement.text), None),
                DirectiveKind::Verify { file, .. } => (file.written.clone(), None),
                _ => LatencyQuestion::of_directive(model, directive)
                    .map(|question| (question.subject(), Some(question)))?,
            };
            Some(Self { directive, subject, latency })
        })
    }

    pub(crate) fn title(&self) -> String {
        let verb = if self.latency.is_some() { "Measuring" } else { "Verifying" };
        format!("{verb} {}", self.subject)
    }

    pub(crate) fn run(&self, model: &Model, control: &Control) -> RequirementOutcome {
        let line = &model.directives[self.directive];
        let answer = match &self.latency {
            Some(question) => Measure::Latency(Box::new(question.measure(model, control))),
            None => {
                let is_whole = !matches!(line.kind, DirectiveKind::Verify { is_whole: false, .. });
                let plain = Composition::plain(model);
                let verdicts = Verdicts::find(plain, line.requirements(), is_whole, control);
                Measure::Formulas(Box::new(verdicts))
            }
        };
        RequirementOutcome { check: self.clone(), answer }
    }
}

impl RequirementOutcome {
    /// The JSON of `verify` or of `latency`.
    pub fn json(&self, model: &Model) -> Result<Value, Refusal> {
        let line = &model.directives[self.check.directive];
        Ok(match &self.answer {
            Measure::Formulas(verdicts) => json!(verdicts.json(line.requirements(), model)?),
            Measure::Latency(latency) => json!(latency.json(model)?),
        })
    }

    pub(crate) fn directive(&self) -> usize {
        self.check.directive
    }

    pub(crate) fn subject(&self) -> &str {
        &self.check.subject
    }

    pub(crate) fn headline(&self) -> String {
        match &self.answer {
            Measure::Formulas(verdicts) => verdicts.headline(),
            Measure::Latency(latency) => latency.headline(),
        }
    }

    pub(crate) fn standing(&self) -> Standing {
        match &self.answer {
            Measure::Formulas(verdicts) => verdicts.standing(),
            Measure::Latency(latency) => latency.standing(),
        }
    }

    pub(crate) fn stop(&self) -> Option<Stop> {
        match &self.answer {
            Measure::Formulas(verdicts) => verdicts.stop(),
            Measure::Latency(latency) => latency.stop(),
        }
    }

    pub(crate) fn decided_by(&self) -> Vec<&'static str> {
        match &self.answer {
            Measure::Formulas(verdicts) => verdicts.decided_by(),
            Measure::Latency(latency) => latency.decided_by(),
        }
    }

    pub(crate) fn explanation(&self, model: &Model) -> String {
        match &self.answer {
            Measure::Formulas(verdicts) => verdicts.sentence(),
            Measure::Latency(latency) => latency.sentence(model),
        }
    }

    pub(crate) fn deadline_fix(&self, model: &Model) -> Option<Fix> {
        match &self.answer {
            Measure::Formulas(_) => None,
            Measure::Latency(latency) => latency.deadline_fix(model),
        }
    }

    /// The runs that belong to no finding.
    pub(crate) fn other_runs(&self, model: &Model) -> Vec<Arc<Trace>> {
        match &self.answer {
            Measure::Formulas(_) => Vec::new(),
            Measure::Latency(latency) => latency.runs(model),
        }
    }

    pub(crate) fn reports(&self, model: &Model) -> Vec<Report> {
        let line = &model.directives[self.check.directive];
        let verdicts = match &self.answer {
            Measure::Formulas(verdicts) => verdicts,
            Measure::Latency(latency) => return latency.reports(model),
        };
        let id = format!("formula {}", self.check.directive);
        let mut reports = verdicts.reports(line.requirements(), &id, &line.location, model);
        if matches!(line.kind, DirectiveKind::Verify { .. }) {
            self.echo_on(line, &mut reports);
        }
        reports
    }

    /// The findings on a file of formulas stand in that file. The first failure is repeated on the
    /// line that names it.
    fn echo_on(&self, line: &Directive, reports: &mut Vec<Report>) {
        let Some(first) = reports.iter().position(|r| r.standing == Standing::Failed) else {
            return;
        };
        let Report { finding: failure, .. } = &reports[first];
        let message = format!("{}: {}. {}", self.subject(), self.headline(), failure.message);
        let finding = Finding::new(Code::AssertionFails, line.location.clone(), message)
            .with_related(failure.location.clone(), "this formula fails");
        reports.insert(first + 1, Report { finding, echo: true, ..reports[first].clone() });
    }
}
