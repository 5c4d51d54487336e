//! How a check ends, and why a question may be refused.

use tinalens_model::{Finding, Model, Severity};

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

pub(crate) fn refusal(finding: Finding) -> Refusal {
    Box::new(finding.with_severity(Severity::Error))
}
