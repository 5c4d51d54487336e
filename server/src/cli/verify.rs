//! `tinalens verify`

use std::io::Write;

use super::arguments::{Style, Verify};
use super::budget::{with_progress, without_progress};
use super::output::{print, print_json};
use super::{Ending, Failure, input, render};
use crate::analysis::{FormulaQuestion, Standing, budget_beside};
use crate::model::words::printable;
use crate::model::{Disk, Finding, Source};

pub fn run(arguments: &Verify) -> Ending {
    let (model, of) = arguments.subject.load_with(arguments.formulas.as_deref())?;
    let file = arguments.formulas.as_deref().map(input::read).transpose()?;
    let texts = arguments.formula.iter().map(|text| Source::new(None, text.clone()));
    let sources: Vec<Source> = file.into_iter().chain(texts).collect();
    let (is_given, path) = (!sources.is_empty(), model.source.shown_path());

    let budget = arguments.budgets.start();
    budget_beside(&model, &of, &without_progress(budget))?;
    let question = FormulaQuestion::read(model, &of, sources, &Disk)?;
    question.findings().iter().for_each(render::to_stderr);
    if question.findings().iter().any(Finding::is_error) {
        return Ok(Standing::Refused);
    } else if question.is_empty() {
        return Err(Failure::Message(match is_given {
            true => "there is no formula to verify in what was given".into(),
            false => format!(
                "{path} states no formula; add a line `#@ assert FORMULA`, or pass a file of \
                 formulas or -f FORMULA"
            ),
        }));
    }
    let verification = with_progress("Verifying", budget, |control| question.verify(control))?;
    match arguments.format {
        Style::Json => print_json(&verification.json())?,
        Style::Human => print(|out| {
            for (answer, reports) in verification.answers() {
                writeln!(out, "{}", printable(&answer))?;
                for report in reports {
                    writeln!(out, "{}\n", printable(&report.finding.message))?;
                    report.run.iter().try_for_each(|run| out.write_all(run.table().as_bytes()))?;
                }
            }
            if let Some(report) = verification.caveat() {
                render::report(&report, out)?;
            }
            writeln!(out, "{}: {}", printable(&path), verification.headline())
        })?,
    };
    Ok(verification.standing())
}
