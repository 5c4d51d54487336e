//! Whether each fault has happened, given a log of dated observations.

mod outcome;
mod story;

use std::collections::VecDeque;
use std::fmt;
use std::io::Read;
use std::sync::Arc;

use tinalens_checker::monitor::{Change, Monitor, Rejection};
use tinalens_checker::{Control, Date, Error, Evidence, Stop};
use tinalens_model::words::{code, stop_reason};
use tinalens_model::{Model, log};

use self::outcome::Interruption;
pub use self::outcome::{MonitorJson, MonitorOutcome};
use self::story::shown;
use crate::composition::{Composition, system_of};
use crate::footprint::budget_for;
use crate::question::{FaultQuestion, Overrides};
use crate::standing::{Refusal, refusal};
use crate::trace::Trace;

/// The most changes that an outcome keeps, so that memory stays flat on an endless log.
const MAX_KEPT: usize = 1_000;

/// Why a log cannot be followed at all.
#[derive(Debug)]
#[non_exhaustive]
pub enum MonitorError {
    /// The net, or the question, is at fault.
    Refused(Refusal),
    /// A sentence, which names the line of the log if that is at fault.
    Input(String),
}

/// Follows a log to its end, or to the date `until`, and tells each change as soon as it is known.
/// Lines with a later date are not read.
pub fn monitor_log(
    model: &Model,
    overrides: &Overrides,
    log: impl Read,
    log_name: &str,
    until: Option<Date>,
    control: &Control,
    mut on_change: impl FnMut(&str),
) -> Result<MonitorOutcome, MonitorError> {
    let questions = overrides.questions(model)?;
    let mut monitor = start(model, &questions, control)?;
    let (mut kept, mut dropped, mut observations) = (VecDeque::new(), 0, 0);
    let mut tell = |changes: Vec<Change>| {
        for change in changes {
            let said = story::change(&change, &questions[change.fault]);
            on_change(&said);
            dropped += u64::from(kept.len() == MAX_KEPT && kept.pop_front().is_some());
            kept.push_back(said);
        }
    };
    let at_line = |line: u64, why: &str| MonitorError::Input(format!("{log_name}:{line}: {why}"));

    let mut interruption = None;
    for entry in log::Reader::new(log, model.net.labels()) {
        let entry = entry.map_err(|error| at_line(error.line, &error.message))?;
        if until.is_some_and(|until| entry.date > until) {
            break;
        }
        match monitor.observe(entry.date, &entry.label) {
            Ok(changes) => tell(changes),
            Err(rejection) => {
                let cause = Interruption::of(rejection, Some(&entry), entry.date, model);
                interruption = Some(cause.map_err(|why| at_line(entry.line, &why))?);
                break;
            }
        }
        observations += 1;
    }
    if interruption.is_none() {
        let end = until.unwrap_or(monitor.now());
        match monitor.wait_until(end) {
            Ok(changes) => tell(changes),
            Err(rejection) => {
                let cause = Interruption::of(rejection, None, end, model);
                interruption = Some(cause.map_err(MonitorError::Input)?);
            }
        }
    }
    // If nothing of the log was taken in, a fault can still have happened at the very start.
    if interruption.is_some()
        && observations == 0
        && let Ok(changes) = monitor.wait_until(monitor.now())
    {
        tell(changes);
    }
    let names = questions.iter().map(|question| question.name.clone());
    Ok(MonitorOutcome {
        log_name: log_name.into(),
        faults: names.zip(monitor.presences().iter().copied()).collect(),
        date: monitor.now(),
        observations,
        changes: (kept, dropped),
        explanation: explain(&monitor, interruption.is_none(), log_name, model),
        interruption,
    })
}

fn start(
    model: &Model,
    questions: &[FaultQuestion],
    control: &Control,
) -> Result<Monitor, MonitorError> {
    let Some(first) = questions.first() else {
        let path = model.source.shown_path();
        let message = format!("{path} declares no fault. Add a line such as `#@ fault f`.");
        return Err(MonitorError::Input(message));
    };
    let rest = budget_for(&system_of(model), control);
    let new = |questions: &[FaultQuestion]| {
        let faults = questions.iter().map(|question| Ok(question.for_checker()?.fault));
        let faults = faults.collect::<Result<Vec<_>, Error>>()?;
        Monitor::new(&system_of(model), &faults, &first.hidden, &rest)
    };
    new(questions).map_err(|error| {
        let alone = |question: &&FaultQuestion| new(std::slice::from_ref(question)).is_err();
        refusal(questions.iter().find(alone).unwrap_or(first).explain(&error, model)).into()
    })
}

fn explain(
    monitor: &Monitor,
    is_whole: bool,
    log_name: &str,
    model: &Model,
) -> Result<Arc<Trace>, String> {
    let found = monitor.explain().map_err(|stop| stop_reason(stop, &model.net))?;
    let title = format!("A run that explains {log_name}");
    let plain = Composition::plain(model);
    let evidence = Evidence::Run(found.run);
    let mut trace = Trace::single("monitor".into(), title, &evidence, plain.placed_beside(model));
    trace.fault_step = found.fault_steps.iter().flatten().min().copied();
    trace.message = match is_whole {
        true => "This run fits the log.".into(),
        false => format!("This run fits the log up to {}.", shown(monitor.now())),
    };
    Ok(Arc::new(trace.resumed_from(found.start.map(|(_, marking)| marking))))
}

impl Interruption {
    /// Fails with a sentence if the log is at fault, whatever the net does.
    fn of(
        rejection: Rejection,
        entry: Option<&log::Observation>,
        date: Date,
        model: &Model,
    ) -> Result<Self, String> {
        let (line, label) = (entry.map(|entry| entry.line), entry.map(|entry| &*entry.label));
        let name = code(label.unwrap_or_default());
        match rejection {
            Rejection::Misfit(misfit) => Ok(Self {
                line,
                message: story::misfit(&misfit, label, date),
                misfit: Some(misfit),
            }),
            Rejection::Stopped(Stop::DateOverflow) => {
                Err(format!("The date {} is too large, or has too many digits.", shown(date)))
            }
            Rejection::Stopped(stop) => {
                let why = stop_reason(stop, &model.net);
                Ok(Self { line, message: format!("The rest is not known: {why}."), misfit: None })
            }
            Rejection::Backwards { last } => {
                Err(format!("The date {} comes before {}.", shown(date), shown(last)))
            }
            Rejection::UnobservedLabel => Err(format!(
                "{name} is not observed, so a log cannot show it: it is hidden, or stands for a fault."
            )),
            _ => Err(format!("No transition has the label {name}.")),
        }
    }
}

impl From<Refusal> for MonitorError {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

impl fmt::Display for MonitorError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refused(finding) => f.write_str(&finding.message),
            Self::Input(message) => f.write_str(message),
        }
    }
}

impl std::error::Error for MonitorError {}
