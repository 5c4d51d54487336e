//! The JSON of `check`.

use serde::Serialize;
use tinalens_model::{Code, Location, Severity, Source};

use crate::report::Report;
use crate::trace::ShownRun;

#[derive(Clone, Debug, Serialize)]
pub struct CheckJson {
    pub files: Vec<FileJson>,
}

#[derive(Clone, Debug, Serialize)]
pub struct FileJson {
    path: String,
    diagnostics: Vec<DiagnosticJson>,
    /// Why the file could not be checked.
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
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
        Self { path: source.shown_path(), diagnostics: diagnostics.collect(), error: None }
    }

    pub fn unchecked(path: String, error: String) -> Self {
        Self { path, diagnostics: Vec::new(), error: Some(error) }
    }
}
