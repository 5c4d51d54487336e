//! `tinalens latency`

use std::io::Write;

use tinalens_grammar::unquote;

use super::arguments::{Latency, Style};
use super::budget::with_progress;
use super::output::{print, print_json};
use super::{Ending, input};
use crate::analysis::LatencyQuestion;
use crate::model::words::printable;

pub fn run(arguments: &Latency) -> Ending {
    let model = input::load(&arguments.file)?;
    let (from, to) = (unquote(&arguments.from), unquote(&arguments.to));
    let question = LatencyQuestion::new(&model, &from, &to, arguments.within)?;
    let (title, budget) = (format!("Measuring {}", question.subject()), arguments.budgets.start());
    let outcome = with_progress(&title, budget, |control| question.measure(&model, control));
    let json = outcome.json(&model)?;
    match arguments.format {
        Style::Json => print_json(&json)?,
        Style::Human => print(|out| {
            let headline = format!("{}: {}", question.subject(), outcome.headline());
            writeln!(out, "{}\n{}\n", printable(&headline), printable(&outcome.sentence(&model)))?;
            let mut runs = outcome.runs(&model);
            runs.extend(outcome.trap_run(&model));
            runs.iter().try_for_each(|run| write!(out, "{}:\n{}", run.title, run.table()))
        })?,
    };
    Ok(outcome.standing())
}
