//! `tinalens monitor`

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::arguments::{Monitor, Style};
use super::budget::without_progress;
use super::output::{print, print_json};
use super::{Ending, Failure, input};
use crate::analysis::{MonitorError, monitor_log};
use crate::model::words::printable;

pub fn run(arguments: &Monitor) -> Ending {
    let (model, overrides) = arguments.question.load_with(Some(&arguments.log))?;
    let log = input::open(&arguments.log)?;
    let name = match arguments.log.to_str() {
        Some("-") => "<stdin>".into(),
        _ => arguments.log.display().to_string(),
    };
    let (control, style) = (without_progress(arguments.budgets.start()), arguments.format);
    let cancel = Arc::clone(&control.cancel);
    // With nobody left to read the changes, an endless log would be followed in vain.
    let tell = |change: &str| {
        if style == Style::Human
            && !print(|out| writeln!(out, "{}", printable(change))).unwrap_or(false)
        {
            cancel.store(true, Ordering::Relaxed);
        }
    };
    let outcome = monitor_log(&model, &overrides, log, &name, arguments.until, &control, tell)
        .map_err(|error| match error {
            MonitorError::Refused(refusal) => Failure::At(refusal),
            other => Failure::Message(other.to_string()),
        })?;
    match style {
        Style::Json => print_json(&outcome.json())?,
        Style::Human => print(|out| {
            outcome.remarks().iter().try_for_each(|said| writeln!(out, "{}", printable(said)))?;
            for run in outcome.runs() {
                write!(out, "\n{}\n{}", run.message, run.table())?;
            }
            writeln!(out, "{}", printable(&outcome.summary()))
        })?,
    };
    Ok(outcome.standing())
}
