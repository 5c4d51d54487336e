//! What the editor and the terminal show about a net.

use hashbrown::HashMap;
use tinalens_grammar::{Edit, in_backticks};

use crate::limits::MAX_FINDINGS_PER_CODE;
use crate::{Code, Location, Severity};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub code: Code,
    pub severity: Severity,
    /// Plain text. Names stand in backticks, spelt as in a `.net` file.
    pub message: String,
    pub location: Location,
    pub related: Vec<Related>,
    pub fixes: Vec<Fix>,
    /// Whether editors should grey the text out.
    pub unnecessary: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Related {
    pub location: Location,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    /// Edits to the file of the finding.
    pub edits: Vec<Edit>,
}

impl Finding {
    /// A finding with the usual severity of its code.
    pub fn new(code: Code, location: Location, message: impl Into<String>) -> Self {
        Self {
            code,
            severity: code.severity(),
            message: message.into(),
            location,
            related: Vec::new(),
            fixes: Vec::new(),
            unnecessary: matches!(code, Code::UnusedPlace | Code::DeadTransition),
        }
    }

    pub fn with_severity(self, severity: Severity) -> Self {
        Self { severity, ..self }
    }

    pub fn with_related(mut self, location: Location, message: impl Into<String>) -> Self {
        self.related.push(Related { location, message: message.into() });
        self
    }

    pub fn with_fix(mut self, title: impl Into<String>, edits: Vec<Edit>) -> Self {
        self.fixes.push(Fix { title: title.into(), edits });
        self
    }

    /// Offers to write `text` in place of what the finding points at.
    pub fn with_replacement(self, text: &str) -> Self {
        let edit = Edit::new(self.location.span, text);
        self.with_fix(format!("Write {}", in_backticks(text)), vec![edit])
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// Gathers the findings of one load, up to a limit for each code.
#[derive(Default)]
pub(crate) struct Findings {
    errors: Vec<Finding>,
    others: Vec<Finding>,
    counts: HashMap<Code, usize>,
}

impl Findings {
    /// Whether a finding of this code would only be counted. If so, it now is.
    pub fn skips(&mut self, code: Code) -> bool {
        let count = self.counts.entry(code).or_default();
        let is_full = *count >= MAX_FINDINGS_PER_CODE;
        *count += usize::from(is_full);
        is_full
    }

    pub fn push(&mut self, finding: Finding) {
        if !self.skips(finding.code) {
            *self.counts.entry(finding.code).or_default() += 1;
            if finding.is_error() { &mut self.errors } else { &mut self.others }.push(finding);
        }
    }

    pub fn error_count(&self) -> usize {
        self.errors.len()
    }

    /// In the order in which they were found.
    pub fn error(&self, index: usize) -> Option<&Finding> {
        self.errors.get(index)
    }

    /// Sorted by place, each once.
    pub fn finish(self, allowed: &[Code]) -> Vec<Finding> {
        let mut findings = self.errors;
        findings.extend(self.others);
        findings.retain(|finding| !allowed.contains(&finding.code));
        findings.sort_by_cached_key(|f| (f.location.file.path.clone(), f.location.span, f.code));
        findings.dedup();
        for (code, count) in self.counts.into_iter().filter(|&(_, n)| n > MAX_FINDINGS_PER_CODE) {
            if let Some(last) = findings.iter_mut().rfind(|finding| finding.code == code) {
                last.message +=
                    &format!(" ({} more are not listed.)", count - MAX_FINDINGS_PER_CODE);
            }
        }
        findings
    }
}
