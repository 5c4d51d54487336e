//! Invariants that the state equation proves alone.

use tinalens_checker::System;
use tinalens_checker::temporal::{Unary, Verifier};

use super::oracle::Kripke;
use super::tree::{Tree, propositions};
use crate::encoding::regions::{describe, systems};
use crate::state_equation::{Share, alone, is_bounded};
use crate::support::notation::net;
use crate::support::random::{PRIORITIES, check};

/// Whether the invariant holds, if the state equation has decided it.
fn by_state_equation(system: &System, invariant: &Tree) -> Option<bool> {
    let mut verifier = Verifier::with_settings(system, &alone()).unwrap();
    let report = verifier.verify(&invariant.formula()).unwrap();
    report.answer.holds().filter(|_| report.decided_by == ["state-equation"])
}

#[test]
fn an_invariant_that_is_proved_holds_for_the_oracle() {
    let share = Share::default();
    check(1500, (systems(PRIORITIES), propositions()), &["proved", "fails"], |(system, step)| {
        let tree = Tree::unary(Unary::Always, step.clone()).fitted(system);
        let holds = !is_bounded(system).then(|| Kripke::of(system))??.has_path(&tree, false);
        let report =
            Verifier::with_settings(system, &alone()).unwrap().verify(&tree.formula()).unwrap();
        let found = report.answer.holds();
        assert!(found.is_none_or(|found| found == holds), "{tree:?} in\n{}", describe(system));
        let is_proved = report.decided_by == ["state-equation"];
        if holds && (is_proved || found.is_none()) {
            share.count(is_proved);
        }
        if holds { is_proved.then_some("proved") } else { Some("fails") }
    });
    share.assert_at_least(30);
}

#[test]
fn mutual_exclusion_by_flags_is_proved_beside_places_without_bound() {
    // Peterson's algorithm, for which no conservation law is enough. Each process counts its visits.
    let steps = "raise# idle# low# -> asked#; keep# asked# turn@?1 -> waits#; \
                 give# asked# turn# -> waits# turn@; free# waits# low@?1 -> in#; \
                 due# waits# turn#?1 -> in#; leave# in# -> idle# low# visits#";
    let both =
        [("1", "2"), ("2", "1")].map(|(own, other)| steps.replace('#', own).replace('@', other));
    let lines: Vec<&str> = both.iter().flat_map(|steps| steps.split("; ")).collect();
    let system = System::new(net("idle1 idle2 low1 low2 turn1", &lines)).unwrap();
    for (text, proved) in [
        ("[] <= + in1 in2 1", Some(true)),
        ("[] => leave1 - in2", Some(true)),
        ("[] <= + in1 waits2 1", None),
        ("[] = * in1 in2 0", None),
    ] {
        assert_eq!(by_state_equation(&system, &Tree::read(&system, text)), proved, "{text}");
    }
}
