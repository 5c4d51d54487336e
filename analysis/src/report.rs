//! A finding of an analysis, with its run and what it means for the file as a whole.

use std::sync::Arc;

use crate::{FaultQuestion, Outcome, Trace};
use tinalens_model::words::{count, printable};
use tinalens_model::{Finding, Model, Severity};

#[derive(Clone, Debug)]
pub struct Report {
    pub finding: Finding,
    pub run: Option<Arc<Trace>>,
    pub standing: Standing,
    /// Whether it only repeats the report before it at another place.
    pub echo: bool,
    /// For a fault that is not diagnosable, the question that sensors might settle.
    pub question: Option<FaultQuestion>,
}

/// How a check ended. Of several, the greatest counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    #[default]
    Passed,
    /// A budget ran out before the answer.
    Inconclusive,
    Failed,
    /// The question cannot be put to this net.
    Refused,
}

/// Why a question cannot be put to a net, and where the cause lies.
pub type Refusal = Box<Finding>;

/// Refuses a model whose net may differ from what its author meant.
pub fn usable(model: &Model) -> Result<(), Refusal> {
    model.net_error.clone().map_or(Ok(()), |error| Err(Box::new(error)))
}

impl Report {
    pub fn new(finding: Finding, standing: Standing) -> Self {
        Self { finding, run: None, standing, echo: false, question: None }
    }

    /// A finding that fails no check.
    pub(crate) fn remark(finding: Finding) -> Self {
        Self::new(finding, Standing::Passed)
    }

    /// Attaches the run, and points at its transitions.
    pub(crate) fn with_run(mut self, mut run: Trace) -> Self {
        run.message.clone_from(&self.finding.message);
        self.finding.related.extend(run.related());
        Self { run: Some(Arc::new(run)), ..self }
    }
}

/// An error in the file fails its check. A lint does not.
impl From<Finding> for Report {
    fn from(finding: Finding) -> Self {
        let standing = if finding.is_error() { Standing::Failed } else { Standing::Passed };
        Self::new(finding, standing)
    }
}

pub(crate) fn refusal(finding: Finding) -> Refusal {
    Box::new(finding.with_severity(Severity::Error))
}

/// One line on all that a check of the file has found.
pub fn summary(model: &Model, outcomes: &[Outcome], reports: &[Report]) -> String {
    let number =
        |severity| reports.iter().filter(|r| !r.echo && r.finding.severity == severity).count();
    let counts = [(number(Severity::Error), "error"), (number(Severity::Warning), "warning")];
    let counts: Vec<String> =
        counts.iter().filter(|(n, _)| *n > 0).map(|&(n, noun)| count(n as u64, noun)).collect();
    let counts = if counts.is_empty() { "no errors or warnings".into() } else { counts.join(", ") };
    let answers = outcomes.iter().filter_map(Outcome::answer);
    let parts: Vec<String> = [counts].into_iter().chain(answers).collect();
    printable(&format!("{}: {}", model.source.shown_path(), parts.join("; "))).into()
}
