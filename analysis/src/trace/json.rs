//! A run as the command line prints it with `--format json`.

use serde::Serialize;
use tinalens_checker::Name;

use super::{RunKind, Trace, TraceStep};

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct RunJson {
    prefix: Vec<StepJson>,
    cycle: Vec<StepJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fault_step: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    until: Option<String>,
    /// Only said of a single run: a pair with no cycle and no `until` always does.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    waits_for_ever: bool,
}

#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
enum StepJson {
    Pair { date: String, label: Option<String>, faulty: Vec<String>, healthy: Vec<String> },
    Single { date: String, label: Option<String>, fired: Vec<String> },
}

/// The fields that show a run: `run` if it is dated, and `outline` if it is long.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct ShownRun {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub run: Option<RunJson>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub outline: Vec<String>,
}

impl ShownRun {
    pub fn of(trace: Option<&Trace>) -> Self {
        trace.map_or_else(Self::default, |trace| Self {
            run: trace.is_dated.then(|| trace.json()),
            outline: trace.outline.clone(),
        })
    }
}

impl Trace {
    pub fn json(&self) -> RunJson {
        let step_json = |step: &TraceStep| {
            let (date, label) = (step.date.to_string(), step.label.as_ref().map(Name::to_string));
            match (self.kind, self.names(step)) {
                (RunKind::Pair, [faulty, healthy]) => {
                    StepJson::Pair { date, label, faulty, healthy }
                }
                (RunKind::Single, [fired, _]) => StepJson::Single { date, label, fired },
            }
        };
        let (prefix, cycle) = self.steps.split_at(self.cycle_start.unwrap_or(self.steps.len()));
        RunJson {
            prefix: prefix.iter().map(step_json).collect(),
            cycle: cycle.iter().map(step_json).collect(),
            fault_step: self.fault_step,
            until: self.until.map(|date| date.to_string()),
            waits_for_ever: self.kind == RunKind::Single
                && self.cycle_start == Some(prefix.len())
                && cycle.is_empty(),
        }
    }
}
