//! The ways to decide whether a fault is diagnosable, and how soon.

mod abstraction;
mod firing_dates;
mod state_equation;
mod whole_dates;
mod whole_twin;

use super::bounds::{Aim, Bounds, Conclusion};
use super::twin_rules::TwinRules;
use crate::System;
use crate::portfolio::{self, Feature, Knowledge, Method, Outcome, Settings};

/// The question, as each method gets it.
pub(super) struct Diagnosis<'a> {
    twin: &'a TwinRules,
    aim: Aim,
}

type Turn<'t, 'a> = portfolio::Turn<'t, Diagnosis<'a>>;

fn all<'a>() -> Vec<Method<Diagnosis<'a>>> {
    vec![
        Method::new("whole-twin", Feature::ALL, whole_twin::run).holding_classes(),
        Method::new("abstraction", Feature::ALL, abstraction::run).holding_classes(),
        Method::new("firing-dates", Feature::ALL, firing_dates::run),
        Method::new("sat-pairs", Feature::ALL, whole_dates::pairs::run).late(),
        Method::new("sat-window", Feature::ALL, whole_dates::window::run).late(),
        Method::new("state-equation", Feature::ALL, state_equation::run),
        Method::new("symmetry", Feature::ALL, whole_twin::symmetric::run).holding_classes(),
        Method::new("depth-first", Feature::ALL, whole_twin::depth_first).on_request(),
        Method::new("abstract-twin", Feature::ALL, abstraction::twins).on_request(),
        Method::new("one-copy", Feature::ALL, abstraction::one_copy).on_request(),
        Method::new("subnet", Feature::ALL, abstraction::subnets).on_request(),
        Method::new("round-robin", Feature::ALL, abstraction::round_robins).on_request(),
    ]
}

/// The methods that work on a fault, by the names that [`Settings::only`] takes.
pub fn method_names() -> Vec<&'static str> {
    all().iter().filter(|method| !method.is_on_request).map(|method| method.name).collect()
}

pub(super) fn decide(twin: &TwinRules, aim: Aim, settings: &Settings) -> Outcome<Bounds> {
    portfolio::decide(&Diagnosis { twin, aim }, &all(), settings)
}

impl portfolio::Question for Diagnosis<'_> {
    type Knowledge = Bounds;

    fn system(&self) -> &System {
        &self.twin.plant().system
    }

    fn is_decided(&self, known: &Bounds) -> bool {
        known.decide(self.aim)
    }

    fn has_run(&self, known: &Bounds) -> bool {
        known.refuting.is_some()
    }

    fn gist(&self, known: &Bounds) -> impl PartialEq {
        let is_decided = self.is_decided(known);
        let is_diagnosable = matches!(known.conclusion(), Conclusion::Diagnosable);
        (
            is_decided,
            (!is_decided).then(|| (is_diagnosable, known.range(), known.lasting.is_some())),
        )
    }
}
