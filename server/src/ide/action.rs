//! What a lens or a code action asks for.

use serde::{Deserialize, Serialize};

use crate::analysis::{FaultQuestion, Refusal};
use crate::model::{Directive, DirectiveKind, Model};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Command {
    #[default]
    Check,
    StateClasses,
    Product,
    Twin,
    Diagnose,
    Sensors,
    DeclareFault,
    SaveAsUtf8,
    /// Carried out by the client.
    ShowRun,
}

/// A command with its arguments. It names things as the text does, so it outlives an edit.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub struct Action {
    #[serde(skip)]
    pub command: Command,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub faults: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pattern: Option<String>,
    /// The other net of a product, as a directive writes it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub run: Option<String>,
}

impl Action {
    pub fn new(command: Command) -> Self {
        Self { command, ..Self::default() }
    }

    /// The command, on what the directive names.
    pub fn on(command: Command, directive: &Directive) -> Self {
        let written = directive.link().map(|link| link.written.clone());
        let faults = directive.faults().iter().map(|label| label.value.to_string()).collect();
        match directive.kind {
            DirectiveKind::Product { .. } => Self { file: written, ..Self::new(command) },
            _ => Self { faults, pattern: written, ..Self::new(command) },
        }
    }

    pub fn about(command: Command, question: &FaultQuestion) -> Self {
        let name = question.name.to_string();
        match question.is_pattern() {
            true => Self { pattern: Some(name), ..Self::new(command) },
            false => Self { faults: vec![name], ..Self::new(command) },
        }
    }

    pub fn show_run(run: &str) -> Self {
        Self { run: Some(run.into()), ..Self::new(Command::ShowRun) }
    }

    /// The questions that it names, or else all those of the file. There is at least one.
    pub fn questions(&self, model: &Model) -> Result<Vec<FaultQuestion>, Refusal> {
        if self.faults.is_empty() {
            return FaultQuestion::select(model, None, self.pattern.as_deref());
        }
        let each = self.faults.iter().map(|fault| FaultQuestion::select(model, Some(fault), None));
        Ok(each.collect::<Result<Vec<_>, _>>()?.concat())
    }
}
