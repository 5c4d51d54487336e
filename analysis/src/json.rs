//! The JSON of `check`.

use serde::Serialize;
use tinalens_model::{Code, Location, Model, Severity, Source};

use crate::check::Outcome;
use crate::report::Report;
use crate::standing::Standing;
use crate::trace::ShownRun;

#[derive(Clone, Debug, Serialize)]
pub struct CheckJson {
    pub files: Vec<FileJson>,
}

#[derive(Clone, Debug, Serialize)]
pub struct FileJson {
    path: String,
    diagnostics: Vec<DiagnosticJson>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    answers: Vec<AnswerJson>,
    /// Why the file could not be checked.
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

/// The answer to one question of a directive.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
struct AnswerJson {
    line: usize,
    directive: String,
    status: &'static str,
    summary: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    decided_by: Option<Vec<&'static str>>,
}

#[derive(Clone, Debug, Serialize)]
struct DiagnosticJson {
    code: Code,
    severity: Severity,
    #[serde(flatten)]
    note: NoteJson,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    related: Vec<NoteJson>,
    #[serde(flatten)]
    run: ShownRun,
}

#[derive(Clone, Debug, Serialize)]
struct NoteJson {
    message: String,
    /// Given if it is not the file that was checked.
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<String>,
    line: usize,
    column: usize,
}

impl FileJson {
    pub fn new(source: &Source, reports: &[Report]) -> Self {
        let note = |location: &Location, message: &str| {
            let (line, column) = location.line_and_column();
            let path = (!location.is_in(source)).then(|| location.file.shown_path());
            NoteJson { message: message.into(), path, line, column }
        };
        let diagnostics = reports.iter().map(|Report { finding, run, echo, .. }| DiagnosticJson {
            code: finding.code,
            severity: finding.severity,
            note: note(&finding.location, &finding.message),
            related: finding.related.iter().map(|r| note(&r.location, &r.message)).collect(),
            run: ShownRun::of(run.as_deref().filter(|_| !echo)),
        });
        let diagnostics = diagnostics.collect();
        Self { path: source.shown_path(), diagnostics, answers: Vec::new(), error: None }
    }

    /// The same, with the answer to each question that a directive asks.
    #[must_use]
    pub fn with_answers(self, outcomes: &[Outcome], model: &Model) -> Self {
        let answer = |outcome: &Outcome| {
            let site = &model.directives[outcome.directive()?].location;
            let directive = match outcome {
                Outcome::Fault(fault) => fault.question.key(),
                _ => site.text().trim_start_matches("#@").trim().into(),
            };
            let status = match outcome.standing() {
                Standing::Passed => "passed",
                Standing::Failed => "failed",
                Standing::Inconclusive | Standing::Refused => "unknown",
            };
            let (summary, decided_by) = (outcome.headline(), outcome.decided_by());
            Some(AnswerJson {
                line: site.line_and_column().0,
                directive,
                status,
                summary,
                decided_by,
            })
        };
        Self { answers: outcomes.iter().filter_map(answer).collect(), ..self }
    }

    pub fn unchecked(path: String, error: String) -> Self {
        Self { path, diagnostics: Vec::new(), answers: Vec::new(), error: Some(error) }
    }
}
