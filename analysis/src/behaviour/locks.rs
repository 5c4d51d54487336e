//! The findings on timelocks and Zeno traps.

use tinalens_checker::behaviour::{Lock, Locks, Standstill, ZenoTrap};
use tinalens_checker::stepper::{Dates, Hindrance};
use tinalens_checker::{Answer, Ending, Evidence, TransitionId};
use tinalens_model::words::list;
use tinalens_model::{Code, Finding, Location};

use crate::composition::Placed;
use crate::report::Report;
use crate::standing::Standing;
use crate::trace::{Halt, Trace};

/// The most causes of a timelock that its finding points at.
const MAX_RELATED: usize = 8;

/// Stands on the interval that stops time.
pub(super) fn of_net(lock: &Lock, placed: Placed<'_>) -> Report {
    let finding =
        Finding::new(Code::Timelock, placed.interval_site(lock.urgent), message(lock, placed));
    timelock(lock, "timelock".into(), Report::remark(finding), placed)
}

/// Stands on the interval that stops time, if that is known.
pub(super) fn of_standstill(found: &Standstill, placed: Placed<'_>) -> Option<Report> {
    match found {
        Standstill::Timelock(lock) => Some(of_net(lock, placed)),
        Standstill::ZenoTrap(trap) => {
            let site = trap.urgent.map(|urgent| placed.interval_site(urgent));
            let site = site.unwrap_or_else(|| placed.main.header.clone());
            let report = zeno_trap(trap, Code::ZenoTrap.to_string(), site, placed);
            Some(Report { standing: Standing::Passed, ..report })
        }
        _ => None,
    }
}

/// Stands on the directive, which is given with its position.
pub(super) fn of_product(
    found: &Locks,
    index: usize,
    site: Location,
    placed: Placed<'_>,
) -> Option<Report> {
    Some(match (&found.timelock, &found.zeno_trap) {
        (Answer::Refuted(lock), _) => {
            let finding = Finding::new(Code::Timelock, site, message(lock, placed))
                .with_related(placed.interval_site(lock.urgent), "this stops time");
            timelock(
                lock,
                format!("timelock {index}"),
                Report::new(finding, Standing::Failed),
                placed,
            )
        }
        (Answer::Unknown(reason), _) => {
            let what = "It is not known whether the product has a timelock";
            Report::new(
                placed.inconclusive(site, what, *reason, found.growing),
                Standing::Inconclusive,
            )
        }
        (_, Some(Answer::Refuted(trap))) => {
            zeno_trap(trap, format!("{} {index}", Code::ZenoTrap), site, placed)
        }
        (_, Some(Answer::Unknown(reason))) => {
            let what =
                "The product has no timelock, but it is not known whether it has a Zeno trap";
            Report::remark(placed.inconclusive(site, what, *reason, found.growing))
        }
        (Answer::Proved(()), Some(Answer::Proved(())) | None) => return None,
    })
}

/// Adds the causes and the run to the report on a timelock.
fn timelock(lock: &Lock, id: String, mut report: Report, placed: Placed<'_>) -> Report {
    for &hindrance in lock.hindrances.iter().take(MAX_RELATED) {
        let cause = hindrance.cause();
        let (site, remark) = match hindrance {
            Hindrance::Outranked { .. } => (placed.transition_site(cause), "this has priority"),
            Hindrance::Forbidden { .. } => (placed.transition_site(cause), "this forbids it"),
            _ => (placed.interval_site(cause), "this comes too late"),
        };
        report.finding = report.finding.with_related(site, remark);
    }
    let trace = Trace::single(id, "A run to a timelock".into(), &lock.evidence, placed);
    report.with_run(trace.halting(Halt::Timelock))
}

fn message(lock: &Lock, placed: Placed<'_>) -> String {
    let name = |t: TransitionId| placed.transition_name(t);
    let whom = |t| if t == lock.urgent { "it".into() } else { format!("its partner {}", name(t)) };
    let clause = |&hindrance: &Hindrance| match hindrance {
        Hindrance::Outranked { transition, by } => {
            format!("while {}, which cannot fire, has priority over {}", name(by), whom(transition))
        }
        Hindrance::Forbidden { transition, by } if by == transition => {
            format!("while {} forbids itself", name(by))
        }
        Hindrance::Forbidden { transition, by } => {
            format!("while {}, which cannot fire, forbids {}", name(by), whom(transition))
        }
        Hindrance::NotPermitted { transition, by } => {
            format!("before {}, which must permit {}, is ready", name(by), whom(transition))
        }
        _ => format!("before {} begins", interval(hindrance.cause(), placed)),
    };
    let why = match lock.hindrances.is_empty() {
        true => "while no partner is enabled".into(),
        false => list(lock.hindrances.iter().map(clause), "and"),
    };
    let when = after(&lock.evidence, lock.dates, placed);
    format!("Time can stop: {when}, {} ends {why}.", interval(lock.urgent, placed))
}

fn zeno_trap(trap: &ZenoTrap, id: String, site: Location, placed: Placed<'_>) -> Report {
    let mut when = after(&trap.evidence, None, placed);
    if let Some(Ending::WaitsUntil(date)) = trap.evidence.run().map(|run| run.ending) {
        when += &format!(", and a wait until {date}");
    }
    let limit = match trap.time_ends {
        Some(end) => {
            format!("time never {} {}", if end.open { "reaches" } else { "passes" }, end.date)
        }
        None => "time can never again grow without bound".into(),
    };
    let firing = match trap.firing.len() {
        0 => "although transitions go on firing".into(),
        sets => {
            let names = list(trap.firing.iter().map(|&set| placed.set_name(set)), "and");
            format!("and only {names} {}", if sets == 1 { "fires" } else { "fire" })
        }
    };
    let message = format!("Time can be trapped: {when}, {limit}, {firing}.");
    let mut finding = Finding::new(Code::ZenoTrap, site, message);
    if let Some(urgent) = trap.urgent {
        finding.message += &format!(" Time stops where {} ends.", interval(urgent, placed));
        let cause = placed.interval_site(urgent);
        if cause != finding.location {
            finding = finding.with_related(cause, "this stops time");
        }
    }
    let title = "A run into a Zeno trap".into();
    let trace = Trace::single(id, title, &trap.evidence, placed).halting(Halt::ZenoTrap);
    Report::new(finding, Standing::Failed).with_run(trace)
}

/// How a run ends, as in "after `send` at 1". `dates` are all those at which its last step will do.
fn after(evidence: &Evidence, dates: Option<Dates>, placed: Placed<'_>) -> String {
    let last = match evidence {
        Evidence::Run(run) => run.steps.last(),
        Evidence::Outline(outline) => return format!("after {}", placed.outline(outline)),
    };
    match (last, dates.filter(|dates| dates.only().is_none())) {
        (None, _) => "from the start".into(),
        (Some(last), None) => format!("after {} at {}", placed.set_name(last.set), last.date),
        (Some(last), Some(dates)) => {
            format!("after {} at any date in {dates}", placed.set_name(last.set))
        }
    }
}

fn interval(transition: TransitionId, placed: Placed<'_>) -> String {
    let name = placed.transition_name(transition);
    format!("the interval {} of {name}", placed.net()[transition].interval)
}
