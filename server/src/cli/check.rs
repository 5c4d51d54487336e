//! `tinalens check`

use std::io::Write;
use std::path::{Path, PathBuf};

use tinalens_checker::Budget;

use super::arguments::{Check, Style};
use super::budget::with_bounds;
use super::output::{print, print_json};
use super::{Ending, Failure, input, render};
use crate::analysis::{
    self, CHECK_MEMORY, CheckJson, FileJson, Outcome, Report, Standing, behaviour_checks, reports,
    share_time, summary,
};
use crate::model::Model;

pub fn run(arguments: &Check) -> Ending {
    input::read_stdin_once(arguments.files.iter().map(PathBuf::as_path))?;
    let (mut standing, mut files) = (Standing::Passed, Vec::new());
    for path in &arguments.files {
        match check(path, arguments, &mut standing) {
            Ok((_, false)) => break,
            Ok((file, true)) => files.push(file),
            Err(failure) => {
                files.push(FileJson::unchecked(
                    path.display().to_string(),
                    failure.message().into(),
                ));
                standing = failure.report();
            }
        }
    }
    if arguments.format == Style::Json {
        print_json(&CheckJson { files })?;
    }
    Ok(standing)
}

/// Also tells whether anyone is still reading.
fn check(
    path: &Path,
    arguments: &Check,
    standing: &mut Standing,
) -> Result<(FileJson, bool), Failure> {
    let model = input::load(path)?;
    let overrides = arguments.labels.overrides();
    if model.net_error.is_none() {
        overrides.fit(&model)?;
    }
    let budget = arguments.budgets.start();
    let run = |checks: Vec<analysis::Check>, budget| -> Vec<Outcome> {
        if arguments.syntax_only { Vec::new() } else { run_all(&checks, &model, budget) }
    };
    // Each part is printed when it is known, so that behaviour does not delay a verdict.
    let mut printed = 0;
    let mut show = |outcomes: &[Outcome]| -> Result<(Vec<Report>, bool), Failure> {
        let reports = reports(outcomes, &model);
        *standing = reports.iter().map(|report| report.standing).fold(*standing, Ord::max);
        let fresh = &reports[std::mem::replace(&mut printed, reports.len())..];
        let mut fresh =
            fresh.iter().filter(|report| !report.echo && arguments.format == Style::Human);
        let is_read = print(|out| fresh.try_for_each(|report| render::report(report, out)))?;
        Ok((reports, is_read))
    };

    let mut outcomes = run(overrides.checks(&model), budget);
    if show(&outcomes)?.1 {
        // Nobody asked about behaviour, so it does not take the whole machine unless told to.
        let max_memory = match arguments.budgets.max_memory {
            Some(_) => budget.max_memory,
            None => budget.max_memory.min(Some(CHECK_MEMORY)),
        };
        outcomes.extend(run(behaviour_checks(&model), Budget { max_memory, ..budget }));
    }
    let (reports, is_read) = show(&outcomes)?;
    let summary = summary(&model, &outcomes, &reports);
    let is_read =
        is_read && (arguments.format == Style::Json || print(|out| writeln!(out, "{summary}"))?);
    Ok((FileJson::new(&model.source, &reports).with_answers(&outcomes, &model), is_read))
}

fn run_all(checks: &[analysis::Check], model: &Model, budget: Budget) -> Vec<Outcome> {
    let outcomes = share_time(checks.len(), budget, |index, budget| {
        let check = &checks[index];
        let outcome = with_bounds(&check.title(), budget, |settings| check.decide(model, settings));
        let stop = outcome.stop();
        (outcome, stop)
    });
    outcomes.collect()
}
