//! Helpers for tests written as marked-up source: `$0` is the cursor, and a line of `^^^` marks the
//! span above it.

use expect_test::Expect;
use tinalens_grammar::{Span, apply_edits, line_spans};

use crate::{Files, Finding, Model, Source};

pub fn load(text: &str) -> Model {
    load_files([("a.net", text)])
}

/// Loads the first of the files.
pub fn load_files<const N: usize>(files: [(&str, &str); N]) -> Model {
    Model::load(files.read(files[0].0.as_ref()).unwrap(), &files)
}

/// The text without `$0`, and where that stood.
pub fn cursor(marked: &str) -> (String, u32) {
    (marked.replacen("$0", "", 1), marked.find("$0").expect("the text has a cursor") as u32)
}

pub fn summary(findings: &[Finding]) -> Vec<String> {
    findings.iter().map(|f| format!("{:?} {}: {}", f.location, f.code, f.message)).collect()
}

/// The text has exactly the findings that are marked in it.
pub fn check_findings(marked: Expect) {
    check_findings_in("a.net", marked);
}

pub fn check_findings_in(path: &str, marked: Expect) {
    check_marks(marked, |text| marks(&load_files([(path, text)]).findings));
}

pub fn check_findings_beside<const N: usize>(files: [(&str, &str); N], marked: Expect) {
    check_marks(marked, |text| {
        marks(&Model::load(Source::new(Some("a.net".into()), text.into()), &files).findings)
    });
}

/// The first fix turns `before` into `after`, which has no finding.
pub fn check_fix(before: &str, after: &str) {
    let findings = load(before).findings;
    let fix = findings.iter().flat_map(|finding| &finding.fixes).next().expect("there is a fix");
    assert_eq!(apply_edits(before, &fix.edits), after);
    assert_eq!(summary(&load(after).findings), [""; 0]);
}

pub fn marks(findings: &[Finding]) -> Vec<(Span, String)> {
    findings.iter().map(|f| (f.location.span, format!("{}: {}", f.code, f.message))).collect()
}

/// Takes the marks out of the text, and expects `find` to put the same ones back.
pub fn check_marks(marked: Expect, find: impl FnOnce(&str) -> Vec<(Span, String)>) {
    let lines = marked.data().lines().filter(|line| !line.trim().is_empty());
    let text: String = (lines.map(str::trim_start).filter(|line| !line.starts_with('^')))
        .map(|line| format!("{line}\n"))
        .collect();
    let found = find(&text);
    let mut actual = String::new();
    for line in line_spans(&text) {
        actual += &format!("{}\n", &text[line.range()]);
        for (span, note) in found.iter().filter(|(span, _)| line.touches(span.start)) {
            let indent = text[line.start as usize..span.start as usize].chars().count();
            let width = text[span.range()].chars().count().max(1);
            actual += &format!("{}{} {note}\n", " ".repeat(indent), "^".repeat(width));
        }
    }
    marked.assert_eq(&actual);
}
