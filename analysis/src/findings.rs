//! All that the checks of a file have found, as a list and in one line.

use std::collections::BTreeSet;

use hashbrown::HashSet;
use tinalens_model::words::{count, printable};
use tinalens_model::{Code, Directive, DirectiveKind, Finding, Model, Severity};

use crate::check::Outcome;
use crate::report::Report;
use crate::slips::slips;
use crate::standing::Standing;

/// Says so if the directives ask for checks that a silenced error rules out.
fn unchecked(model: &Model) -> Option<Report> {
    let finding = match &model.net_error {
        Some(error) if model.allows(error.code) => {
            let message =
                "Nothing is checked, because the net has an error that `#@ allow` silences.";
            Finding::new(Code::Inconclusive, model.directives.first()?.location.clone(), message)
                .with_related(error.location.clone(), &error.message)
        }
        None if !model.findings.iter().any(Finding::is_error) => {
            let line = model.directives.iter().find(|directive| is_broken(directive))?;
            let message = "This is not checked, because of an error that `#@ allow` silences.";
            Finding::new(Code::Inconclusive, line.location.clone(), message)
        }
        _ => return None,
    };
    Some(Report::new(finding, Standing::Refused))
}

/// Whether an error keeps the directive from being checked in full.
fn is_broken(directive: &Directive) -> bool {
    match &directive.kind {
        DirectiveKind::Latency { from, to, .. } => {
            from.transitions.is_empty() || to.transitions.is_empty()
        }
        DirectiveKind::Verify { is_whole: false, .. } => true,
        _ => {
            directive.link().is_some_and(|link| link.model.is_none())
                || directive.requirements().iter().any(|asked| asked.formula.is_none())
        }
    }
}

/// The model's own findings. A warning on a slip fails the check, and no slip goes without one.
fn own_reports(model: &Model) -> Vec<Report> {
    let mut reports: Vec<Report> = model.findings.iter().cloned().map(Report::from).collect();
    let slips = slips(model);
    let spans: HashSet<_> = slips.iter().map(|slip| slip.location.span).collect();
    let mut is_told = false;
    for Report { finding, standing, .. } in &mut reports {
        if matches!(finding.code, Code::UnknownDirective | Code::UnknownLabel | Code::NotTina)
            && finding.location.is_in(&model.source)
            && spans.contains(&finding.location.span)
        {
            (*standing, is_told) = (Standing::Failed, true);
        }
    }
    if let Some(slip) = slips.first().filter(|_| !is_told) {
        let message = "This is not checked as it was meant, because of a slip whose warning is \
                       silenced or not listed.";
        let finding = Finding::new(Code::Inconclusive, slip.location.clone(), message);
        reports.push(Report::new(finding, Standing::Failed));
    }
    reports
}

/// The model's own findings and those of the outcomes, without what `#@ allow` silences.
pub fn reports<'a>(outcomes: impl IntoIterator<Item = &'a Outcome>, model: &Model) -> Vec<Report> {
    let mut reports: Vec<Report> = unchecked(model).into_iter().collect();
    for report in outcomes.into_iter().flat_map(|outcome| outcome.reports(model)) {
        let finding = &report.finding;
        // Every check meets the same unsupported arc and the same trap, and a large net outgrows many
        // budgets.
        let is_said = |earlier: &Report| match finding.code {
            Code::Unsupported | Code::ZenoTrap | Code::Timelock => {
                earlier.finding.location == finding.location
            }
            _ => finding.severity == Severity::Hint,
        } && earlier.finding.code == finding.code;
        let may_repeat = matches!(
            finding.code,
            Code::Unsupported | Code::Inconclusive | Code::ZenoTrap | Code::Timelock
        );
        if !(model.allows(finding.code) || may_repeat && reports.iter().any(is_said)) {
            reports.push(report);
        }
    }
    own_reports(model).into_iter().chain(reports).collect()
}

/// "f: not checked", for each fault of a directive that no transition carries, and the like for each
/// misspelt directive or label. The answers that there are must not seem to be all.
pub fn unasked_faults(model: &Model) -> Vec<String> {
    let losses: BTreeSet<String> = slips(model).into_iter().map(|slip| slip.loss).collect();
    losses.into_iter().collect()
}

/// One line on all that a check of the file has found.
pub fn summary(model: &Model, outcomes: &[Outcome], reports: &[Report]) -> String {
    let number =
        |severity| reports.iter().filter(|r| !r.echo && r.finding.severity == severity).count();
    let counts = [(number(Severity::Error), "error"), (number(Severity::Warning), "warning")];
    let counts: Vec<String> =
        counts.iter().filter(|(n, _)| *n > 0).map(|&(n, noun)| count(n as u64, noun)).collect();
    let counts = if counts.is_empty() { "no errors or warnings".into() } else { counts.join(", ") };
    let answers = outcomes.iter().filter_map(Outcome::answer).chain(unasked_faults(model));
    let parts: Vec<String> = [counts].into_iter().chain(answers).collect();
    printable(&format!("{}: {}", model.source.shown_path(), parts.join("; "))).into()
}
