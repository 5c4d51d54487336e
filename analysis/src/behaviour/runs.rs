//! The findings on behaviour that come with a run.

use tinalens_checker::{Ending, Evidence, Pump, Step, TimedRun, Timelock, TransitionId};
use tinalens_model::words::{count, list};
use tinalens_model::{Code, Finding, Location};

use crate::composition::Placed;
use crate::report::Report;
use crate::standing::Standing;
use crate::trace::Trace;

/// Stands on the last transition to fire.
pub(super) fn deadlock(run: &[Step], placed: Placed<'_>) -> Report {
    let (site, message) = match run.last() {
        Some(last) => (
            placed.transition_site(placed.net()[last.set].members[0]),
            format!(
                "The net can deadlock: nothing is enabled after a run of {} that ends with {} at {}.",
                count(run.len() as u64, "step"),
                fired(last, placed),
                last.date
            ),
        ),
        None => (placed.main.header.clone(), "Nothing is enabled in the initial marking.".into()),
    };
    let trace = Trace::single("deadlock".into(), "A run to a deadlock".into(), &ended(run), placed);
    Report::remark(Finding::new(Code::Deadlock, site, message)).with_run(trace)
}

/// Stands on the directive, given with its position, or else on the interval that stops time.
pub(super) fn timelock(
    lock: &Timelock,
    directive: Option<(usize, Location)>,
    placed: Placed<'_>,
) -> Report {
    let timed =
        |t: TransitionId| format!("{} of {}", placed.net()[t].interval, placed.transition_name(t));
    let when = match lock.run.last() {
        Some(last) => format!("after {} at {}", fired(last, placed), last.date),
        None => "from the start".into(),
    };
    let why = match lock.late {
        Some(late) => format!("ends before the interval {} begins", timed(late)),
        None => "ends while no partner is enabled".into(),
    };
    let message = format!("Time can stop: {when}, the interval {} {why}.", timed(lock.urgent));
    let urgent = placed.interval_site(lock.urgent);
    // Only a product is asked about, so only its timelock fails a check.
    let standing = if directive.is_some() { Standing::Failed } else { Standing::Passed };
    let (id, mut finding) = match directive {
        Some((index, site)) => (
            format!("timelock {index}"),
            Finding::new(Code::Timelock, site, message).with_related(urgent, "this stops time"),
        ),
        None => ("timelock".into(), Finding::new(Code::Timelock, urgent, message)),
    };
    if let Some(late) = lock.late {
        finding = finding.with_related(placed.interval_site(late), "this comes too late");
    }
    let title = "A run to a timelock".into();
    Report::new(finding, standing)
        .with_run(Trace::single(id, title, &ended(&lock.run), placed).locked())
}

pub(super) fn unbounded(pump: &Pump, placed: Placed<'_>) -> Report {
    let place = placed.place_name(pump.place);
    let message = format!(
        "{place} is unbounded: the net can repeat {} for ever, and each lap adds tokens to it.",
        list(pump.cycle.iter().map(|step| fired(step, placed)), "then")
    );
    let finding = Finding::new(Code::UnboundedPlace, placed.place_site(pump.place), message);
    let title = format!("A run that fills {}", placed.net()[pump.place].name);
    let steps = [&pump.prefix[..], &pump.cycle].concat();
    let run = &Evidence::Run(TimedRun::new(steps, Ending::Repeats { from: pump.prefix.len() }));
    Report::remark(finding).with_run(Trace::single("unbounded-place".into(), title, run, placed))
}

fn fired(step: &Step, placed: Placed<'_>) -> String {
    list(placed.net()[step.set].members.iter().map(|&t| placed.transition_name(t)), "with")
}

fn ended(run: &[Step]) -> Evidence {
    Evidence::Run(TimedRun::new(run.to_vec(), Ending::Ends))
}
