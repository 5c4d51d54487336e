//! What is known at the end of a log, in words and in JSON.

use std::collections::VecDeque;
use std::sync::Arc;

use serde::Serialize;
use tinalens_checker::monitor::{Misfit, Presence};
use tinalens_checker::{Date, Name};
use tinalens_model::words::count;

use super::story::shown;
use crate::standing::Standing;
use crate::trace::{ShownRun, Trace};

/// What is known at the end of a log, or at the line where following it ended.
pub struct MonitorOutcome {
    pub(super) log_name: String,
    pub(super) faults: Vec<(Name, Presence)>,
    pub(super) date: Date,
    pub(super) observations: u64,
    /// The last changes, and the number of those before them.
    pub(super) changes: (VecDeque<String>, u64),
    pub(super) interruption: Option<Interruption>,
    /// A run that fits the log as far as it was followed, or why there is none to show.
    pub(super) explanation: Result<Arc<Trace>, String>,
}

/// Why the log was not followed to its end.
pub(super) struct Interruption {
    /// `None` in the silence after the last line.
    pub(super) line: Option<u64>,
    /// `None` if a budget ran out.
    pub(super) misfit: Option<Misfit>,
    pub(super) message: String,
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
    /// Given if the search for `expected` gave up at this date.
    #[serde(rename = "searchedUntil", skip_serializing_if = "Option::is_none")]
    searched_until: Option<String>,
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
    /// Whether more dates are possible than are listed.
    #[serde(rename = "otherDates", skip_serializing_if = "std::ops::Not::not")]
    other_dates: bool,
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
                other_dates: expected.has_other_dates,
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
            searched_until: cause
                .and_then(|cause| Some(cause.misfit.as_ref()?.searched_until()?.to_string())),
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
