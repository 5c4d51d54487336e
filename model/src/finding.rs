//! What the editor and the terminal show about a net.

use std::borrow::Cow;
use std::sync::Arc;

use hashbrown::HashMap;
use tinalens_grammar::formula::CHANGES_MEANING;
use tinalens_grammar::{Edit, Problem, ProblemKind, closest, in_backticks};

use crate::limits::MAX_FINDINGS_PER_CODE;
use crate::words::sentence;
use crate::{Code, Location, Severity, Source};

/// The most names that a suggestion is sought among.
const MAX_CANDIDATES: usize = 5_000;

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

impl Fix {
    /// Whether it gives a formula its other reading. That is a choice to offer, and no quick fix.
    pub fn changes_meaning(&self) -> bool {
        self.title.starts_with(CHANGES_MEANING)
    }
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

    /// As [`Finding::with_replacement`], where the text has a meaning and would get another.
    pub(crate) fn with_other_reading(self, text: &str) -> Self {
        let edit = Edit::new(self.location.span, text);
        self.with_fix(format!("{CHANGES_MEANING} write {}", in_backticks(text)), vec![edit])
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// For a problem whose spans count from `offset` in the file.
    pub(crate) fn of_problem(problem: &Problem, file: &Arc<Source>, offset: u32) -> Self {
        let location = file.at(problem.span.shifted(offset));
        let finding = Self::new(code_of(problem), location, sentence(&problem.message));
        problem.repair.iter().fold(finding, |finding, repair| {
            let text = match repair.edit.text.contains('\n') {
                true => repair.edit.text.replace('\n', file.line_end()),
                false => repair.edit.text.clone(),
            };
            finding.with_fix(&repair.title, vec![Edit::new(repair.edit.span.shifted(offset), text)])
        })
    }

    /// Offers the known word that is closest to `word`, if one is close.
    pub(crate) fn suggesting<'a>(
        mut self,
        word: &str,
        known: impl Iterator<Item = &'a str>,
        spell: impl Fn(&'a str) -> Cow<'a, str>,
    ) -> Self {
        let Some(meant) = closest(word, known.take(MAX_CANDIDATES)).map(spell) else { return self };
        self.message += &format!(" Did you mean {}?", in_backticks(&meant));
        self.with_replacement(&meant)
    }
}

pub(crate) fn code_of(problem: &Problem) -> Code {
    match problem.kind {
        ProblemKind::Syntax => Code::Syntax,
        ProblemKind::TooLong => Code::LimitExceeded,
        ProblemKind::NotTina => Code::NotTina,
        ProblemKind::UnknownDirective => Code::UnknownDirective,
        ProblemKind::NameCutShort => Code::NameCutShort,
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

    /// Makes the finding only if it will be listed.
    pub fn push_with(&mut self, code: Code, make: impl FnOnce() -> Finding) {
        if !self.skips(code) {
            self.push(make());
        }
    }

    pub fn error_count(&self) -> usize {
        self.errors.len()
    }

    /// All but the errors.
    pub fn warnings(&self) -> &[Finding] {
        &self.others
    }

    /// Takes back warnings that have turned out to be wrong.
    pub fn withdraw(&mut self, is_wrong: impl Fn(&Finding) -> bool) {
        for wrong in self.others.extract_if(.., |finding| is_wrong(finding)) {
            self.counts.entry(wrong.code).and_modify(|count| *count -= 1);
        }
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
