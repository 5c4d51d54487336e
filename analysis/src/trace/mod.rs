//! The one type of run that the analysis shows: dated steps, with their names and places in the
//! text. Its children write it as JSON, as a table, and for an editor to draw.

mod json;
mod merge;
mod related;
mod replay;
mod table;
#[cfg(test)]
mod tests;
mod view;

use std::sync::{Arc, OnceLock};

use hashbrown::HashMap;
use serde::Serialize;
use tinalens_checker::diagnosis::PairRun;
use tinalens_checker::{
    Date, Ending, Evidence, Marking, Name, Outline, SetId, System, TransitionId,
};
use tinalens_model::words::{code, list};
use tinalens_model::{Location, Model};

pub use self::json::RunJson;
pub(crate) use self::json::ShownRun;
pub use self::replay::{Move, RunCopy};
pub(crate) use self::table::columns;
pub(crate) use self::view::Tokens;
pub use self::view::{Fired, RunView};
use crate::composition::{GraphOf, Placed, system_of};
use crate::wording;

/// A run with more steps than this is also told in short.
const LONG: usize = 100;

/// One run of a net, or a faulty and a healthy run side by side.
#[derive(Clone, Debug)]
pub struct Trace {
    /// The same for as long as the file keeps its meaning.
    pub id: String,
    pub title: String,
    pub message: String,
    pub kind: RunKind,
    /// Empty if the run is too long to date. Then [`Trace::outline`] tells it.
    pub steps: Vec<TraceStep>,
    /// Where the part that repeats for ever starts. Past the last step if time just passes for ever.
    pub cycle_start: Option<usize>,
    pub fault_step: Option<usize>,
    /// A date until which time passes after the last step.
    pub until: Option<Date>,
    outline: Vec<String>,
    is_dated: bool,
    halt: Option<Halt>,
    /// The step from which a latency is measured.
    measured_from: Option<usize>,
    /// The marking before the first step, if only the end of a run is kept.
    resumes_from: Option<Marking>,
    system: System,
    subject: Arc<GraphOf>,
    /// Finding it plays the run several times, and each page of the run tells it.
    period: OnceLock<Option<Date>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum RunKind {
    /// A faulty and a healthy run.
    Pair,
    /// One run.
    Single,
}

#[derive(Clone, Debug)]
pub struct TraceStep {
    pub date: Date,
    pub label: Option<Name>,
    /// What each run of the trace fires. Of a pair, the faulty run comes first. The steps of one
    /// firing set share it.
    fired: Arc<[Firing]>,
}

/// Transitions that fire together, with their places in the text.
type Firing = Vec<(TransitionId, Location)>;

/// What a run leads into.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Halt {
    Deadlock,
    Timelock,
    ZenoTrap,
}

/// What follows the last step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
enum RunEnding {
    Ends,
    Waits,
    Repeats,
    Locks,
}

impl Trace {
    /// A run of a net, a product or a twin.
    pub(crate) fn single(
        id: String,
        title: String,
        evidence: &Evidence,
        placed: Placed<'_>,
    ) -> Self {
        let net = placed.net();
        let step = |set: SetId, date| TraceStep {
            date,
            label: net.label_of(set).cloned(),
            fired: [net[set].members.iter().map(|&t| (t, placed.transition_site(t))).collect()]
                .into(),
        };
        let system = placed.system().clone();
        let empty = Self::empty(id, title, RunKind::Single, system, placed.subject().clone());
        empty.filled(evidence, step, |set| placed.set_name(set))
    }

    /// A run of the twin of `model`, as two runs of the model itself.
    pub(crate) fn pair(id: String, title: String, pair: &PairRun, model: &Model) -> Self {
        let step = |set: SetId, date| {
            let (label, sides) = (pair.twin.observed_label(set).cloned(), pair.twin.fired(set));
            let located = |side: Vec<_>| side.into_iter().map(|t| (t, model.map.transition(t)));
            TraceStep { date, label, fired: sides.map(|side| located(side).collect()).into() }
        };
        let name = |set: SetId| {
            let names = |side: Vec<TransitionId>| {
                list(side.into_iter().map(|t| code(&model.net[t].name)), "with")
            };
            match pair.twin.fired(set).map(names) {
                [faulty, healthy] if faulty == healthy => faulty,
                [faulty, healthy] if healthy.is_empty() => format!("{faulty} of the faulty run"),
                [faulty, healthy] if faulty.is_empty() => format!("{healthy} of the healthy run"),
                [faulty, healthy] => format!("{faulty}, passing for {healthy},"),
            }
        };
        let empty = Self::empty(id, title, RunKind::Pair, system_of(model), GraphOf::Net);
        let fault_step = pair.evidence.run().and_then(|_| pair.fault_step());
        Self { fault_step, ..empty.filled(&pair.evidence, step, name) }
    }

    pub(crate) fn halting(self, halt: Halt) -> Self {
        Self { halt: Some(halt), ..self }
    }

    /// Marks the step from which a latency is measured.
    pub(crate) fn measured_from(self, step: usize) -> Self {
        let message =
            self.steps.get(step).map(|step| format!("The time counts from {}.", step.date));
        Self { measured_from: Some(step), message: message.unwrap_or_default(), ..self }
    }

    /// Says from which marking the steps start, if they are only the end of a run.
    pub(crate) fn resumed_from(self, resumes_from: Option<Marking>) -> Self {
        Self { resumes_from, ..self }
    }

    /// The names of what the faulty run and the healthy run fire in the step. A single run comes
    /// first, and nothing second.
    pub fn names(&self, step: &TraceStep) -> [Vec<String>; 2] {
        [0, 1].map(|run| {
            let fired = step.fired.get(run).into_iter().flatten();
            fired.map(|&(t, _)| self.system[t].name.to_string()).collect()
        })
    }

    /// A long run in short, clause by clause, as in "`tick` fires 250,000 times". Empty for a run
    /// that is short enough to read.
    pub fn outline(&self) -> &[String] {
        &self.outline
    }

    /// The net that the run belongs to. Each run of a pair is one of the file's own net.
    pub fn subject(&self) -> GraphOf {
        GraphOf::clone(&self.subject)
    }

    /// The title of the lens or code action that shows the run.
    pub fn action_title(&self) -> String {
        let mut title = self.title.clone();
        title.get_mut(..1).into_iter().for_each(str::make_ascii_lowercase);
        format!("Show {title}")
    }

    #[deprecated = "renamed to `action_title`"]
    pub fn invitation(&self) -> String {
        self.action_title()
    }

    fn empty(id: String, title: String, kind: RunKind, system: System, subject: GraphOf) -> Self {
        Self {
            id,
            title,
            message: String::new(),
            kind,
            steps: Vec::new(),
            cycle_start: None,
            fault_step: None,
            until: None,
            outline: Vec::new(),
            is_dated: false,
            halt: None,
            measured_from: None,
            resumes_from: None,
            system,
            subject: Arc::new(subject),
            period: OnceLock::new(),
        }
    }

    fn filled(
        mut self,
        evidence: &Evidence,
        step: impl Fn(SetId, Date) -> TraceStep,
        name: impl Fn(SetId) -> String,
    ) -> Self {
        let run = match evidence {
            Evidence::Run(run) => run,
            Evidence::Outline(outline) => {
                return Self { outline: wording::outline(outline, name), ..self };
            }
        };
        if run.steps.len() > LONG {
            let word = evidence.sets();
            let (prefix, cycle) = word.split_at(run.prefix_and_cycle().0.len());
            self.outline = wording::outline(&Outline::new(prefix, cycle), name);
        }
        match run.ending {
            Ending::WaitsUntil(date) => self.until = Some(date),
            Ending::WaitsForEver => self.cycle_start = Some(run.steps.len()),
            Ending::Repeats { from } => self.cycle_start = Some(from),
            _ => {}
        }
        let mut by_set = HashMap::new();
        let steps = run.steps.iter().map(|fired| {
            let like = by_set.entry(fired.set).or_insert_with(|| step(fired.set, fired.date));
            TraceStep { date: fired.date, ..like.clone() }
        });
        let steps = steps.collect();
        Self { steps, is_dated: true, ..self }
    }

    fn ending(&self) -> RunEnding {
        match self.cycle_start {
            Some(start) if start < self.steps.len() => RunEnding::Repeats,
            _ if matches!(self.halt, Some(Halt::Timelock | Halt::ZenoTrap)) => RunEnding::Locks,
            None if self.until.is_none() => RunEnding::Ends,
            _ => RunEnding::Waits,
        }
    }

    /// What follows the last step of a run that does not repeat, as a clause.
    fn end_clause(&self) -> Option<String> {
        let is_pair = self.kind == RunKind::Pair;
        Some(match (self.ending(), self.halt, self.until) {
            (RunEnding::Repeats, ..) | (RunEnding::Ends, None, _) => return None,
            (_, Some(Halt::Deadlock), _) => "nothing is enabled any more".into(),
            (_, Some(Halt::Timelock), Some(date)) => {
                format!("time passes until {date}, and then stops")
            }
            (_, Some(Halt::Timelock), None) => "nothing more can fire, and time stops".into(),
            (_, Some(Halt::ZenoTrap), Some(date)) => {
                format!("time passes until {date}, and from there cannot go on for ever")
            }
            (_, Some(Halt::ZenoTrap), None) => "from here, time cannot go on for ever".into(),
            (.., Some(date)) if is_pair => format!("both runs can last until {date}"),
            (.., Some(date)) => format!("time passes until {date}"),
            (.., None) if is_pair => "both runs then wait for ever".into(),
            (.., None) => "nothing more fires, and time passes for ever".into(),
        })
    }
}
