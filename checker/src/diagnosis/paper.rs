//! The paper's bare test, and why it may answer otherwise than we do.

use super::goal::Goal;
use super::pair::{HealthyFault, Pair};
use super::plant::Plant;
use super::search::{Outcome, SCOUT_WEIGHT, Search};
use super::{Delay, Fault, Question, Verdict, witness};
use crate::engine::meter::Meter;
use crate::{Budget, Control, Error, Name, Net, Stop, Witness};

/// The classes that the bare test may take when nobody asked for it: a few milliseconds.
const GLANCE: u64 = 2000;

/// The answer of the paper's bare test.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TwinCycle {
    /// A lasso through the fault, if the paper's twin has one.
    pub cycle: Result<Option<Witness>, Stop>,
    /// The classes that the search held.
    pub classes: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Disagreement {
    /// Not diagnosable, though the paper's twin has no cycle after the fault: the faulty run stops.
    SilentStop,
    /// Diagnosable, though the twin has a cycle after the fault: time stands still on it.
    ZenoCycle,
    /// Diagnosable, though the twin has a cycle after the fault: only the healthy copy moves on it.
    HealthyCycle,
    /// Diagnosable, though the twin has a cycle after the fault: its healthy copy is not bound by the
    /// fault's own upper bound or priority.
    FaultDeadline,
}

/// Looks for any cycle after the fault in the paper's twin.
pub fn twin_cycle(
    net: &Net,
    fault: &str,
    hidden: &[Name],
    control: &Control,
) -> Result<TwinCycle, Error> {
    bare_test(
        &Plant::new(net, &Question { fault: Fault::Label(fault), hidden, within: None })?,
        control,
    )
}

/// `search` is the one that gave the verdict.
pub(super) fn disagreement(
    search: &Search<'_>,
    verdict: &Verdict,
    control: &Control,
) -> Option<Disagreement> {
    let plant = search.pair.plant;
    let has_cycle_at_a_glance = || {
        let max_classes = Some(control.budget.max_classes.unwrap_or(GLANCE).min(GLANCE));
        let budget = Budget { max_classes, ..control.budget };
        let test =
            bare_test(plant, &Control { budget, cancel: control.cancel.clone(), progress: None })
                .ok()?;
        test.cycle.ok().map(|cycle| cycle.is_some())
    };
    let binds_healthy_runs = || {
        plant
            .net
            .transition_ids()
            .any(|t| plant.is_fault[t.index()] && plant.net[t].interval.upper.is_some())
            || plant.net.priorities.iter().any(|(high, _)| plant.is_fault[high.index()])
    };
    match verdict {
        Verdict::NotDiagnosable(witness) if witness.cycle.is_empty() => {
            (has_cycle_at_a_glance() == Some(false)).then_some(Disagreement::SilentStop)
        }
        // Every cycle of our pair is a cycle of the paper's twin.
        Verdict::Diagnosable(Delay::Unbounded { witness, .. })
            if !witness.cycle.is_empty() || search.has_healthy_cycle =>
        {
            Some(Disagreement::HealthyCycle)
        }
        Verdict::Diagnosable(Delay::Unknown(Stop::LongRun)) => None,
        Verdict::Diagnosable(Delay::Bounded(_) | Delay::Unknown(_)) if search.has_cycle => {
            Some(Disagreement::ZenoCycle)
        }
        Verdict::Diagnosable(Delay::Bounded(_) | Delay::Unknown(_)) if binds_healthy_runs() => {
            (has_cycle_at_a_glance() == Some(true)).then_some(Disagreement::FaultDeadline)
        }
        _ => None,
    }
}

fn bare_test(plant: &Plant, control: &Control) -> Result<TwinCycle, Error> {
    let pair = Pair::new(plant, &plant.sights, HealthyFault::Removed)?;
    let mut search = Search::new(&pair, &Meter::new(control), SCOUT_WEIGHT);
    let cycle = match search.run(&[Goal::AnyCycle]) {
        Ok(Outcome::Found(lasso)) => Ok(Some(witness::of_lasso(&pair, &lasso))),
        Ok(Outcome::Absent(_)) => Ok(None),
        Err(stop) => Err(pair.plant_stop(stop)),
    };
    Ok(TwinCycle { cycle, classes: search.classes })
}
