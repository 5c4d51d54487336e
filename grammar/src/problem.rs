//! What can be wrong with a line.

use crate::{Edit, Span, in_backticks};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub kind: ProblemKind,
    pub span: Span,
    pub message: String,
    pub repair: Option<Repair>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProblemKind {
    /// The line cannot be read, and has no declaration.
    Syntax,
    /// A name or a line is longer than we read. The line has no declaration.
    TooLong,
    /// The meaning is plain, but Tina refuses the spelling.
    NotTina,
    /// `#@` and a word that is no directive. To Tina this is a comment.
    UnknownDirective,
    /// Text after the name of the net, which Tina drops.
    NameCutShort,
}

/// An edit that removes a problem. A line end in it is LF, whatever the file uses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repair {
    pub title: String,
    pub edit: Edit,
}

impl Problem {
    pub(crate) fn new(kind: ProblemKind, span: Span, message: impl Into<String>) -> Self {
        Self { kind, span, message: message.into(), repair: None }
    }

    pub(crate) fn syntax(span: Span, message: impl Into<String>) -> Self {
        Self::new(ProblemKind::Syntax, span, message)
    }

    pub(crate) fn not_tina(span: Span, message: impl Into<String>) -> Self {
        Self::new(ProblemKind::NotTina, span, message)
    }

    pub(crate) fn repaired(self, title: impl Into<String>, edit: Edit) -> Self {
        Self { repair: Some(Repair { title: title.into(), edit }), ..self }
    }

    /// Offers to write `text` in place of what the problem points at.
    pub(crate) fn rewritten(self, text: &str) -> Self {
        let edit = Edit::new(self.span, text);
        self.repaired(format!("Write {}", in_backticks(text)), edit)
    }

    /// Whether the problem costs the line its declaration.
    pub fn is_error(&self) -> bool {
        matches!(self.kind, ProblemKind::Syntax | ProblemKind::TooLong)
    }
}
