//! Tells how a run makes a formula false.

use tinalens_checker::temporal::{Counterexample, Sequel};
use tinalens_checker::{Evidence, Step};
use tinalens_model::words::{count, list};

use crate::composition::Placed;
use crate::trace::{Halt, Trace};

/// What follows "The formula fails".
pub(super) fn clause(found: &Counterexample, placed: Placed<'_>) -> String {
    let (after, lap) = match &found.evidence {
        Evidence::Run(run) => {
            let (prefix, cycle) = run.prefix_and_cycle();
            let lap = list(cycle.iter().map(|step| placed.set_name(step.set)), "then");
            (prefix.last().map(|last| after(last, prefix.len(), placed)), lap)
        }
        Evidence::Outline(outline) => (
            Some(format!("after a long run ({})", placed.outline(outline))),
            "its last steps".into(),
        ),
    };
    let from = after.clone().unwrap_or_else(|| "from the start".into());
    let clause = match found.sequel {
        Sequel::Deadlock => format!("on a run that stops: {from}, nothing is enabled"),
        Sequel::Timelock => {
            format!("on a run that stops: {from}, nothing can fire and time cannot go on")
        }
        Sequel::WaitsForEver => {
            format!("on a run that waits for ever: {from}, nothing has to fire")
        }
        Sequel::Repeats => format!("on a run that repeats {lap} for ever"),
        Sequel::RepeatsInNoTime => {
            format!(
                "on a run that repeats {lap} for ever, in a loop that takes no time, or ever less"
            )
        }
        _ => after.unwrap_or_else(|| "in the initial state".into()),
    };
    match found.pauses.first() {
        Some(step) => format!(
            "{clause}. The run idles before its step {}, which counts as a step because time could \
             pass there for ever",
            step + 1
        ),
        None => clause,
    }
}

pub(super) fn trace(
    id: String,
    title: String,
    found: &Counterexample,
    placed: Placed<'_>,
) -> Trace {
    let trace = Trace::single(id, title, &found.evidence, placed);
    match found.sequel {
        Sequel::Deadlock => trace.halting(Halt::Deadlock),
        Sequel::Timelock => trace.halting(Halt::Timelock),
        _ => trace,
    }
}

fn after(last: &Step, steps: usize, placed: Placed<'_>) -> String {
    let fired = format!("{} at {}", placed.set_name(last.set), last.date);
    match steps {
        1 => format!("after {fired}"),
        _ => format!("after {} that end with {fired}", count(steps as u64, "step")),
    }
}
