//! A finding of an analysis, with its run and what it means for the file as a whole.

use std::sync::Arc;

use tinalens_model::Finding;

use crate::question::FaultQuestion;
use crate::standing::Standing;
use crate::trace::Trace;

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
