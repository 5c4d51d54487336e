//! `tinalens diagnose` and `tinalens sensors`

use std::io::Write;
use std::sync::Arc;

use tinalens_grammar::quote;

use super::arguments::{Diagnose, Style};
use super::budget::{with_bounds, with_progress};
use super::output::{print, print_json};
use super::{Ending, Failure};
use crate::analysis::{FaultQuestion, Faults, Standing, share_time};
use crate::model::Model;
use crate::model::words::printable;

pub fn diagnose(arguments: &Diagnose, explain: bool, methods: Option<Vec<String>>) -> Ending {
    let (model, questions) = questions(arguments)?;
    let budget = arguments.budgets.start();
    let (mut standing, mut faults) = (Standing::Passed, Vec::new());
    let outcomes = share_time(questions.len(), budget, |index, budget| {
        let question = &questions[index];
        let title = format!("Diagnosing {}", question.subject());
        let outcome = with_bounds(&title, budget, |settings| {
            let mut settings = settings.clone();
            settings.methods.clone_from(&methods);
            question.decide(&model, &settings)
        });
        let stop = outcome.stop();
        (outcome, stop)
    });
    for outcome in outcomes {
        faults.push(if explain { outcome.explained_json(&model) } else { outcome.json(&model) }?);
        standing = standing.max(outcome.standing());
        if arguments.format == Style::Human {
            print(|out| {
                writeln!(out, "{}: {}", printable(&outcome.question.name), outcome.headline())?;
                writeln!(out, "{}\n", printable(&outcome.sentence(&model)))?;
                if explain {
                    out.write_all(outcome.methods_table(&model).as_bytes())?;
                }
                let run = outcome.reports(&model).into_iter().find_map(|report| report.run);
                run.iter().try_for_each(|run| out.write_all(run.table().as_bytes()))
            })?;
        }
    }
    if arguments.format == Style::Json {
        print_json(&Faults { faults })?;
    }
    Ok(standing)
}

pub fn sensors(arguments: &Diagnose) -> Ending {
    let (model, questions) = questions(arguments)?;
    let budget = arguments.budgets.start();
    let (mut standing, mut faults) = (Standing::Passed, Vec::new());
    for question in &questions {
        let title = format!("Finding sensors for {}", question.subject());
        let outcome = with_progress(&title, budget, |control| question.sensors(&model, control))?;
        faults.push(outcome.json(&model));
        standing = standing.max(outcome.standing());
        if arguments.format == Style::Human {
            print(|out| {
                writeln!(out, "{}\n", printable(&outcome.sentence(&model)))?;
                for (transition, label) in outcome.labels(&model) {
                    let advice = format!("observe {} as {}", quote(&transition), quote(&label));
                    writeln!(out, "  {}", printable(&advice))?;
                }
                let pair = outcome.counter_example(&model).filter(|_| !outcome.is_split());
                let run = pair.and_then(|report| report.run);
                run.iter().try_for_each(|run| out.write_all(run.table().as_bytes()))
            })?;
        }
    }
    if arguments.format == Style::Json {
        print_json(&Faults { faults })?;
    }
    Ok(standing)
}

fn questions(arguments: &Diagnose) -> Result<(Arc<Model>, Vec<FaultQuestion>), Failure> {
    let (model, overrides) = arguments.question.load_with(None)?;
    let questions = overrides.questions(&model)?;
    Ok((model, questions))
}
