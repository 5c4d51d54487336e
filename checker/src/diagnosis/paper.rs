//! The bare cycle test of Lubat et al. (FORMATS 2019), and why it may answer otherwise than we do.

use std::sync::Arc;

use super::bounds::{Aim, Bounds, Conclusion};
use super::exploration::explore;
use super::pair_run::PairRun;
use super::plant::Plant;
use super::question::{Fault, Question};
use super::twin::{HealthyFault, TwinPlant};
use super::twin_rules::TwinRules;
use crate::budget::Meter;
use crate::effort::GLANCE_AT_BARE_TEST;
use crate::search::LOOK_WEIGHT;
use crate::{Answer, Budget, Control, Error, Name, System};

/// The answer of the paper's bare test.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CycleTest {
    /// Proved if the paper's twin has no cycle after the fault, and refuted by a lasso through it.
    pub answer: Answer<(), PairRun>,
    /// The classes that the search held.
    pub classes: u64,
}

/// Why the paper's bare test gives the other verdict.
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
pub fn cycle_test(
    system: &System,
    fault: &str,
    hidden: &[Name],
    control: &Control,
) -> Result<CycleTest, Error> {
    let question = Question { fault: Fault::Label(fault), hidden, within: None };
    bare_test(&Arc::new(Plant::new(system, &question)?), control)
}

/// Tells it only where the search has happened to show it, or a glance does.
pub(super) fn disagreement(
    plant: &Arc<Plant>,
    bounds: &Bounds,
    control: &Control,
) -> Option<Disagreement> {
    let passes_at_a_glance = || {
        let max_classes = Some(
            control.budget.max_classes.unwrap_or(GLANCE_AT_BARE_TEST).min(GLANCE_AT_BARE_TEST),
        );
        let budget = Budget { max_classes, ..control.budget };
        let control = Control { budget, cancel: control.cancel.clone(), progress: None };
        bare_test(plant, &control).ok()?.answer.holds()
    };
    let (system, cycles) = (&plant.system, bounds.cycles);
    let binds_healthy_runs = || {
        let bounded = system.transition_ids().filter(|&t| system[t].interval.upper.is_some());
        let outranking = system.priorities.iter().map(|&(high, _)| high);
        let related = system.relations().iter().map(|relation| relation.from);
        bounded.chain(outranking).chain(related).any(|t| plant.is_fault[t.index()])
    };
    match bounds.conclusion() {
        Conclusion::Refuted(lasso) if lasso.cycle.is_empty() => {
            (passes_at_a_glance() == Some(true)).then_some(Disagreement::SilentStop)
        }
        // Every cycle of our twin is a cycle of the paper's.
        Conclusion::Unbounded(lasso) if !lasso.cycle.is_empty() || cycles.of_healthy_copy => {
            Some(Disagreement::HealthyCycle)
        }
        Conclusion::Bounded(_) | Conclusion::Diagnosable if cycles.any => {
            Some(Disagreement::ZenoCycle)
        }
        Conclusion::Bounded(_) | Conclusion::Diagnosable if binds_healthy_runs() => {
            (passes_at_a_glance() == Some(false)).then_some(Disagreement::FaultDeadline)
        }
        _ => None,
    }
}

fn bare_test(plant: &Arc<Plant>, control: &Control) -> Result<CycleTest, Error> {
    let twin = TwinRules::new(TwinPlant::of(plant, plant, HealthyFault::Removed)?)?;
    let meter = Meter::new(control);
    let (bounds, end) = explore(&twin, Aim::AnyCycle, LOOK_WEIGHT, &meter, &|_| {});
    let pair = |lasso| PairRun::of_lasso(&twin, &lasso, &meter);
    Ok(CycleTest {
        answer: end.map(|()| bounds.refuting.map(pair)).into(),
        classes: bounds.classes,
    })
}
