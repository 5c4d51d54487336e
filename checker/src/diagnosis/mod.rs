//! Diagnosability: verdict, delay and witness.

use crate::{Control, Error, Name, Net, PlaceId, Stop, TransitionId, Witness};

#[derive(Clone, Debug)]
pub struct Question<'a> {
    pub fault: Fault<'a>,
    /// Labels that are not observed, other faults included.
    pub hidden: &'a [Name],
    /// The longest acceptable detection delay.
    pub within: Option<u64>,
}

#[derive(Clone, Copy, Debug)]
pub enum Fault<'a> {
    /// Any transition with this label.
    Label(&'a str),
    /// The marking of the place `found` in this net, which follows unobservable labels.
    Pattern(&'a Net),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnosis {
    pub verdict: Verdict,
    /// A pair that stays alike for longer than [`Question::within`]. Looked for unless the fault
    /// is not diagnosable, and may be found even if the delay is not.
    pub missed_deadline: Option<Witness>,
    /// Why the paper's bare cycle test answers otherwise, where the search happened to show it.
    pub paper_differs: Option<Disagreement>,
    /// When a budget ran out, the place that kept gaining tokens, if any.
    pub growing: Option<PlaceId>,
    /// The classes that the searches held, added up.
    pub classes: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Diagnosable(Delay),
    NotDiagnosable(Witness),
    Inconclusive(Stop),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Delay {
    /// The fault cannot fire.
    NeverFires,
    Bounded(u64),
    /// The faulty run can idle for ever.
    Unbounded {
        /// The transitions that stay enabled meanwhile, none of which has an upper bound.
        idle: Vec<TransitionId>,
        witness: Witness,
    },
    /// The budget ran out after the verdict.
    Unknown(Stop),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Disagreement {
    /// Not diagnosable, though the paper's twin has no cycle after the fault: the faulty run stops.
    SilentStop,
    /// Diagnosable, though the twin has a cycle after the fault: time stands still on it.
    ZenoCycle,
    /// Diagnosable, though the twin has a cycle after the fault: only the healthy copy moves on it.
    HealthyCycle,
}

pub fn diagnose(
    _net: &Net,
    _question: &Question<'_>,
    _control: &Control,
) -> Result<Diagnosis, Error> {
    unimplemented!()
}

/// The answer of the paper's bare test.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TwinCycle {
    /// A lasso through the fault, if the paper's twin has one.
    pub cycle: Result<Option<Witness>, Stop>,
    /// The classes that the search held.
    pub classes: u64,
}

/// Looks for any cycle after the fault in the paper's twin.
pub fn twin_cycle(
    _net: &Net,
    _fault: &str,
    _hidden: &[Name],
    _control: &Control,
) -> Result<TwinCycle, Error> {
    unimplemented!()
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sensors {
    /// Giving each of these a label of its own makes the fault diagnosable. Empty if it already is.
    Found {
        observe: Vec<TransitionId>,
        /// Set if the budget ran out before the set was shown to be a smallest one.
        stop: Option<Stop>,
    },
    /// No choice of sensors is enough: this pair stays alike even with all of them.
    Impossible(Witness),
    Inconclusive(Stop),
}

/// Finds a smallest set of unobserved transitions to observe. Those that carry the fault, a label
/// of the pattern or one of `other_faults` are never chosen.
pub fn sensors(
    _net: &Net,
    _question: &Question<'_>,
    _other_faults: &[Name],
    _control: &Control,
) -> Result<Sensors, Error> {
    unimplemented!()
}
