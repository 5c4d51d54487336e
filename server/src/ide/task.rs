//! All that a lens can ask for.

use tinalens_grammar::Span;

use super::action::Action;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Task {
    Command(Action),
}

/// A task at its place in the text. Editors show it as a lens, and list it as a code action.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Offer {
    pub span: Span,
    pub title: String,
    pub task: Task,
}

impl From<Action> for Task {
    fn from(action: Action) -> Self {
        Self::Command(action)
    }
}
