//! The findings on a deadlock and on an unbounded place.

use tinalens_checker::Evidence;
use tinalens_checker::behaviour::Growth;
use tinalens_model::words::{count, list};
use tinalens_model::{Code, Finding};

use crate::composition::Placed;
use crate::report::Report;
use crate::trace::{Halt, Trace};

/// Stands on the last transition to fire.
pub(super) fn deadlock(evidence: &Evidence, placed: Placed<'_>) -> Report {
    let message = match evidence {
        Evidence::Run(run) => run.steps.last().map(|last| {
            let steps = count(run.steps.len() as u64, "step");
            format!(
                "a run of {steps} that ends with {} at {}",
                placed.set_name(last.set),
                last.date
            )
        }),
        Evidence::Outline(outline) => Some(placed.outline(outline)),
    };
    let message = message.map_or("Nothing is enabled in the initial marking.".into(), |run| {
        format!("The net can deadlock: nothing is enabled after {run}.")
    });
    let last = evidence.sets().last().map(|&set| placed.net()[set].members[0]);
    let site = last.map_or_else(|| placed.main.header.clone(), |t| placed.transition_site(t));
    let trace = Trace::single("deadlock".into(), "A run to a deadlock".into(), evidence, placed);
    Report::remark(Finding::new(Code::Deadlock, site, message))
        .with_run(trace.halting(Halt::Deadlock))
}

pub(super) fn unbounded(Growth { place, evidence, .. }: &Growth, placed: Placed<'_>) -> Report {
    let cycle: Vec<_> = match evidence {
        Evidence::Run(run) => run.prefix_and_cycle().1.iter().map(|step| step.set).collect(),
        Evidence::Outline(outline) => (outline.stretches[outline.cycle_from.unwrap_or(0)..].iter())
            .flat_map(|stretch| stretch.sets.repeat(stretch.times as usize))
            .collect(),
    };
    let message = format!(
        "{} is unbounded: the net can repeat {} for ever, and each lap adds tokens to it.",
        placed.place_name(*place),
        list(cycle.into_iter().map(|set| placed.set_name(set)), "then")
    );
    let finding = Finding::new(Code::UnboundedPlace, placed.place_site(*place), message);
    let title = format!("A run that fills {}", placed.net()[*place].name);
    Report::remark(finding).with_run(Trace::single(
        "unbounded-place".into(),
        title,
        evidence,
        placed,
    ))
}
