//! Diagnosis of a bare [`Net`], with witnesses told copy by copy. Each function is a view of one
//! that takes a [`System`].

use super::pair_run::PairRun;
use super::paper::{Disagreement, cycle_test};
use super::question::{Fault, Question};
use super::report::{self, Detection, Report};
use super::sensors::{SensorRules, place_sensors};
use super::twin::{HealthyFault, Origin, TwinPlant};
use crate::portfolio::Settings;
use crate::{
    Answer, Control, Date, Ending, Error, Name, Net, PlaceId, Reason, Step, Stop, System,
    TransitionId,
};

/// The answer of [`diagnose`]. [`Report`] tells more.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnosis {
    /// Whether the fault is diagnosable.
    pub verdict: Verdict,
    /// As [`Report::missed_deadline`]. One that is too long to date is left out.
    pub missed_deadline: Option<Witness>,
    /// Why the paper's bare cycle test answers otherwise, where the search happened to show it.
    pub paper_differs: Option<Disagreement>,
    /// When a budget ran out, the place that kept gaining tokens, if any.
    pub growing: Option<PlaceId>,
    /// The classes that the searches held, added up.
    pub classes: u64,
}

/// Whether a fault is diagnosable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// No pair stays alike for ever while the faulty run goes on.
    Diagnosable(Delay),
    /// This pair does.
    NotDiagnosable(Witness),
    /// A budget ran out, or the witness is too long to date.
    Inconclusive(Stop),
}

/// How soon a diagnosable fault is sure to show.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Delay {
    /// The fault cannot fire.
    NeverFires,
    /// The least upper bound on how long a pair lasts after the fault.
    Bounded(u64),
    /// The faulty run can idle for ever.
    Unbounded {
        /// The transitions that stay enabled meanwhile, none of which has an upper bound.
        idle: Vec<TransitionId>,
        /// A pair in which it does.
        witness: Witness,
    },
    /// The budget ran out after the verdict.
    Unknown(Stop),
}

/// A [`PairRun`], with what each copy fires spelt out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    /// The steps that happen once.
    pub prefix: Vec<PairStep>,
    /// One lap of what repeats for ever, not always with the same delays. Empty where both copies
    /// just wait, and in a witness of a missed deadline.
    pub cycle: Vec<PairStep>,
    /// The position in `prefix` of the step that is the first fault, or that completes the pattern.
    pub fault_step: Option<usize>,
    /// For a missed deadline, a date past the deadline until which both copies can wait.
    pub until: Option<Date>,
}

/// What each copy fires at one instant. Indices are those of the diagnosed net.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PairStep {
    /// When it happens.
    pub date: Date,
    /// What is observed, if anything.
    pub label: Option<Name>,
    /// What the copy with the fault fires.
    pub faulty: Vec<TransitionId>,
    /// What the copy without it fires.
    pub healthy: Vec<TransitionId>,
}

/// The paper's twin of a net. [`TwinPlant`] tells more.
#[derive(Clone, Debug)]
pub struct Twin {
    /// The faulty copy comes first and keeps the indices of the original.
    pub net: Net,
    /// For each transition of the twin, the original that it copies.
    pub origin: Vec<TransitionId>,
}

/// The answer of [`twin_cycle`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TwinCycle {
    /// A lasso through the fault, if the paper's twin has one.
    pub cycle: Result<Option<Witness>, Stop>,
    /// The classes that the search held.
    pub classes: u64,
}

/// The answer of [`sensors`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sensors {
    /// Giving each of these a label of its own makes the fault diagnosable.
    Found {
        /// Empty if the fault is diagnosable as it is.
        observe: Vec<TransitionId>,
        /// Set if the budget ran out before the set was shown to be a smallest one.
        stop: Option<Stop>,
    },
    /// No choice of sensors is enough: this pair stays alike even with all of them.
    Impossible(Witness),
    /// A budget ran out before any set was found.
    Inconclusive(Stop),
}

/// A choice of methods. [`Settings::only`] can make any.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    All,
    DepthFirst,
    Reductions,
    Abstraction,
    OneCopy,
    Subnet,
    Rota,
    Starvation,
}

/// [`crate::diagnosis::diagnose`] with one method forced.
#[doc(hidden)]
pub fn diagnose_by(
    system: &System,
    question: &Question<'_>,
    method: Method,
    control: &Control,
) -> Result<Report, Error> {
    let name = match method {
        Method::All => return report::diagnose(system, question, control),
        Method::DepthFirst => "depth-first",
        Method::Reductions => "abstraction",
        Method::Abstraction => "abstract-twin",
        Method::OneCopy => "one-copy",
        Method::Subnet => "subnet",
        Method::Rota => "round-robin",
        Method::Starvation => "firing-dates",
    };
    report::decide(system, &question.into(), &Settings::from(control).only(&[name]))
}

impl PairRun {
    /// The pair copy by copy, if it is dated.
    pub fn witness(&self) -> Option<Witness> {
        let run = self.evidence.run()?;
        let step = |&Step { date, set }: &Step| {
            let [faulty, healthy] = self.twin.fired(set);
            PairStep { date, label: self.twin.observed_label(set).cloned(), faulty, healthy }
        };
        let (prefix, cycle) = run.prefix_and_cycle();
        Some(Witness {
            prefix: prefix.iter().map(step).collect(),
            cycle: cycle.iter().map(step).collect(),
            fault_step: self.fault_step(),
            until: if let Ending::WaitsUntil(date) = run.ending { Some(date) } else { None },
        })
    }
}

impl From<Report> for Diagnosis {
    fn from(report: Report) -> Self {
        let verdict = match report.answer {
            Answer::Proved(detection) => Verdict::Diagnosable(match detection {
                Detection::NeverFires => Delay::NeverFires,
                Detection::Within(delay) => Delay::Bounded(delay),
                Detection::Unbounded { idle, run } => dated(&run)
                    .map_or_else(Delay::Unknown, |witness| Delay::Unbounded { idle, witness }),
                Detection::Unknown(reason) => Delay::Unknown(as_stop(reason)),
            }),
            Answer::Refuted(run) => {
                dated(&run).map_or_else(Verdict::Inconclusive, Verdict::NotDiagnosable)
            }
            Answer::Unknown(reason) => Verdict::Inconclusive(as_stop(reason)),
        };
        Self {
            verdict,
            missed_deadline: report.missed_deadline.and_then(|run| run.witness()),
            paper_differs: report.paper_differs,
            growing: report.growing,
            classes: report.classes,
        }
    }
}

/// [`crate::diagnosis::diagnose`] for a net without relations.
pub fn diagnose(net: &Net, question: &Question<'_>, control: &Control) -> Result<Diagnosis, Error> {
    report::diagnose(&System::checked(net)?, question, control).map(Diagnosis::from)
}

/// [`diagnose`] without its first, breadth-first look, so that small nets test the main search.
#[doc(hidden)]
pub fn diagnose_depth_first(
    net: &Net,
    question: &Question<'_>,
    control: &Control,
) -> Result<Diagnosis, Error> {
    diagnose_by(&System::checked(net)?, question, Method::DepthFirst, control).map(Diagnosis::from)
}

/// The net, times a copy without the transitions labelled `fault`, on every label but `fault`
/// and the `hidden` ones.
pub fn twin(net: &Net, fault: &str, hidden: &[Name]) -> Result<Twin, Error> {
    let question = Question { fault: Fault::Label(fault), hidden, within: None };
    let twin = TwinPlant::new(&System::checked(net)?, &question, HealthyFault::Removed)?;
    let origin = twin.system().transition_ids().map(|t| match twin.transition_origin(t) {
        Origin::Net(original) | Origin::Pattern(original) => original,
    });
    Ok(Twin { net: Net::clone(twin.system()), origin: origin.collect() })
}

/// [`cycle_test`] for a net without relations.
pub fn twin_cycle(
    net: &Net,
    fault: &str,
    hidden: &[Name],
    control: &Control,
) -> Result<TwinCycle, Error> {
    let test = cycle_test(&System::checked(net)?, fault, hidden, control)?;
    let cycle = match test.answer {
        Answer::Proved(()) => Ok(None),
        Answer::Refuted(run) => dated(&run).map(Some),
        Answer::Unknown(reason) => Err(as_stop(reason)),
    };
    Ok(TwinCycle { cycle, classes: test.classes })
}

/// Finds a smallest set of unobserved transitions to observe. Those that carry the fault, a label
/// of the pattern or one of `other_faults` are never chosen. [`place_sensors`] can also split labels.
pub fn sensors(
    net: &Net,
    question: &Question<'_>,
    other_faults: &[Name],
    control: &Control,
) -> Result<Sensors, Error> {
    let rules = SensorRules {
        other_faults: other_faults.to_vec(),
        never_split: true,
        ..Default::default()
    };
    Ok(match place_sensors(&System::checked(net)?, question, &rules, control)?.silent {
        Answer::Proved(found) => {
            Sensors::Found { observe: found.transitions, stop: found.may_be_smaller.map(as_stop) }
        }
        Answer::Refuted(run) => dated(&run).map_or_else(Sensors::Inconclusive, Sensors::Impossible),
        Answer::Unknown(reason) => Sensors::Inconclusive(as_stop(reason)),
    })
}

fn dated(run: &PairRun) -> Result<Witness, Stop> {
    run.witness().ok_or(Stop::LongRun)
}

/// The other reasons come down to more classes than can be held.
fn as_stop(reason: Reason) -> Stop {
    reason.stop().unwrap_or(Stop::Classes)
}
