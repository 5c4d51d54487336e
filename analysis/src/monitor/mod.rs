//! Whether each fault has happened, given a log of dated observations.

mod story;

use std::collections::VecDeque;
use std::fmt;
use std::io::Read;
use std::sync::Arc;

use serde::Serialize;
use tinalens_checker::monitor::{Change, Misfit, Monitor, Presence, Rejection};
use tinalens_checker::{Control, Date, Error, Evidence, Name, Stop};
use tinalens_model::words::{code, count, stop_reason};
use tinalens_model::{Model, log};

use self::story::shown;
use crate::composition::{Composition, system_of};
use crate::question::{FaultQuestion, Overrides};
use crate::standing::{Refusal, Standing, refusal};
use crate::trace::{ShownRun, Trace};

/// The most changes that an outcome keeps, so that memory stays flat on an endless log.
const MAX_KEPT: usize = 1_000;

/// What is known at the end of a log, or at the line where following it ended.
pub struct MonitorOutcome {
    log_name: String,
    faults: Vec<(Name, Presence)>,
    date: Date,
    observations: u64,
    /// The last changes, and the number of those before them.
    changes: (VecDeque<String>, u64),
    interruption: Option<Interruption>,
    /// A run that fits the log as far as it was followed, or why there is none to show.
    explanation: Result<Arc<Trace>, String>,
}

/// Why a log cannot be followed at all.
#[derive(Debug)]
#[non_exhaustive]
pub enum MonitorError {
    /// The net, or the question, is at fault.
    Refused(Refusal),
    /// A sentence, which names the line of the log if that is at fault.
    Input(String),
}

/// Why the log was not followed to its end.
struct Interruption {
    /// `None` in the silence after the last line.
    line: Option<u64>,
    /// `None` if a budget ran out.
    misfit: Option<Misfit>,
    message: String,
}

/// The JSON of `monitor`.
#[derive(Clone, Debug, Serialize)]
pub struct MonitorJson {
    /// Null if a budget ran out first.
    consistent: Option<bool>,
    faults: Vec<PresenceJson>,
    /// The date up to which the log was followed.
    date: String,
    observations: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    expected: Option<Vec<ExpectedJson>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
    #[serde(flatten)]
    run: ShownRun,
}

#[derive(Clone, Debug, Serialize)]
struct PresenceJson {
    fault: String,
    /// Null if a budget ran out before it was certain.
    state: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    since: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
struct ExpectedJson {
    label: String,
    /// Intervals of dates, as in `[1,7/2[`.
    dates: Vec<String>,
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
    let new = |questions: &[FaultQuestion]| {
        let faults = questions.iter().map(|question| Ok(question.for_checker()?.fault));
        let faults = faults.collect::<Result<Vec<_>, Error>>()?;
        Monitor::new(&system_of(model), &faults, &first.hidden, control)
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

impl MonitorOutcome {
    /// One line: "log.csv: 3 observations up to 8; f: certain since 3.5".
    pub fn summary(&self) -> String {
        let read =
            format!("{} up to {}", count(self.observations, "observation"), shown(self.date));
        let mut parts = vec![match self.is_consistent() {
            Some(true) => read,
            Some(false) => format!("inconsistent after {read}"),
            None => format!("inconclusive after {read}"),
        }];
        parts.extend(self.faults.iter().map(|&(ref name, presence)| match presence {
            Presence::Certain { since } => format!("{name}: certain since {}", shown(since)),
            _ if self.interruption.is_some() => format!("{name}: {} until then", state(presence)),
            _ => format!("{name}: {}", state(presence)),
        }));
        format!("{}: {}", self.log_name, parts.join("; "))
    }

    /// The last changes, then the [`MonitorOutcome::remarks`].
    pub fn lines(&self) -> Vec<String> {
        let (kept, dropped) = &self.changes;
        let earlier = (*dropped > 0).then(|| format!("({} earlier)", count(*dropped, "change")));
        earlier.into_iter().chain(kept.iter().cloned()).chain(self.remarks()).collect()
    }

    /// Why the log was not followed to its end, and why no run is shown, where that is so.
    pub fn remarks(&self) -> Vec<String> {
        let interruption =
            self.interruption.as_ref().map(|Interruption { line, message, .. }| {
                let line = line.map(|line| format!(":{line}")).unwrap_or_default();
                format!("{}{line}: {message}", self.log_name)
            });
        let no_run = self.explanation.as_ref().err().map(|why| format!("No run is shown: {why}."));
        interruption.into_iter().chain(no_run).collect()
    }

    /// A log that no run fits fails, and so does one that makes a fault certain.
    pub fn standing(&self) -> Standing {
        let is_certain =
            |(_, presence): &(_, Presence)| matches!(presence, Presence::Certain { .. });
        match self.is_consistent() {
            _ if self.faults.iter().any(is_certain) => Standing::Failed,
            Some(true) => Standing::Passed,
            Some(false) => Standing::Failed,
            None => Standing::Inconclusive,
        }
    }

    /// The run that explains the log, if one could be made.
    pub fn runs(&self) -> Vec<Arc<Trace>> {
        self.explanation.iter().cloned().collect()
    }

    pub fn json(&self) -> MonitorJson {
        let faults = self.faults.iter().map(|&(ref name, presence)| {
            let since = match presence {
                Presence::Certain { since } => Some(since.to_string()),
                _ => None,
            };
            let is_known = since.is_some() || self.is_consistent().is_some();
            PresenceJson {
                fault: name.to_string(),
                state: is_known.then(|| state(presence)),
                since,
            }
        });
        let cause = self.interruption.as_ref();
        let expected = cause.and_then(|cause| cause.misfit.as_ref()).map(|misfit| {
            let each = misfit.expected.iter().map(|expected| ExpectedJson {
                label: expected.label.to_string(),
                dates: expected.dates.iter().map(ToString::to_string).collect(),
            });
            each.collect()
        });
        MonitorJson {
            consistent: self.is_consistent(),
            faults: faults.collect(),
            date: self.date.to_string(),
            observations: self.observations,
            line: cause.and_then(|cause| cause.line),
            expected,
            message: cause.map(|cause| cause.message.clone()),
            run: ShownRun::of(self.explanation.as_deref().ok()),
        }
    }

    fn is_consistent(&self) -> Option<bool> {
        self.interruption.as_ref().map_or(Some(true), |cause| cause.misfit.as_ref().map(|_| false))
    }
}

fn state(presence: Presence) -> &'static str {
    match presence {
        Presence::Absent => "absent",
        Presence::Certain { .. } => "certain",
        _ => "possible",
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
