//! All that a lens can ask for.

use tinalens_grammar::Span;

use super::action::Action;
use crate::model::{Directive, DirectiveKind};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Task {
    Command(Action),
    /// Checks the `#@ assert` line with this formula.
    VerifyFormula(String),
    /// Checks the `#@ verify` line with this path.
    VerifyFile(String),
    Latency {
        from: String,
        to: String,
    },
    Invariants,
    /// Writes the net, or the product or twin that the action names, without firing sets.
    Encode(Action),
    /// Opens the stepper on the net, or on the product that the action names.
    Step(Action),
    /// Checks a log that the user picks.
    Monitor,
}

/// A task at its place in the text. Editors list it as a code action, and most as a lens too.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Offer {
    pub span: Span,
    pub title: String,
    pub task: Task,
    /// False for what is too seldom wanted to take room above the line.
    pub is_lens: bool,
}

impl Task {
    /// What checks the line, if it states a requirement.
    pub fn of_requirement(directive: &Directive) -> Option<Self> {
        match &directive.kind {
            DirectiveKind::Assert { requirement } => {
                Some(Self::VerifyFormula(requirement.text.clone()))
            }
            DirectiveKind::Verify { file, .. } => Some(Self::VerifyFile(file.written.clone())),
            DirectiveKind::Latency { from, to, .. } => {
                Some(Self::Latency { from: from.name.to_string(), to: to.name.to_string() })
            }
            _ => None,
        }
    }
}

impl From<Action> for Task {
    fn from(action: Action) -> Self {
        Self::Command(action)
    }
}
