//! `tinalens invariants`

use std::io::Write;

use super::arguments::{self, Style};
use super::budget::with_progress;
use super::output::{print, print_json};
use super::{Ending, input};
use crate::analysis::{Invariants, usable};

pub fn run(arguments: &arguments::Invariants) -> Ending {
    let model = input::load(&arguments.file)?;
    usable(&model)?;
    let budget = arguments.budgets.start();
    let found =
        with_progress("Finding invariants", budget, |control| Invariants::of(&model, control));
    match arguments.format {
        Style::Json => print_json(&found.json())?,
        Style::Human => {
            print(|out| found.lines().iter().try_for_each(|line| writeln!(out, "{line}")))?
        }
    };
    Ok(found.standing())
}
