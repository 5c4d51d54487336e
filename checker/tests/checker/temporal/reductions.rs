//! Invariants of nets that are too large to explore, which only their laws or their parts can decide.

use proptest::prelude::*;
use tinalens_checker::temporal::{Atom, Binary, Unary, verify};
use tinalens_checker::{Budget, Control, System, TransitionId};

use super::oracle::Kripke;
use super::tree::{Tree, propositions};
use crate::encoding::regions::{describe, systems};
use crate::support::at_most;
use crate::support::notation::net;
use crate::support::random::{PRIORITIES, check};
use crate::support::simulator::Simulator;

#[test]
fn an_invariant_beside_an_unbounded_part_agrees_with_the_oracle() {
    let is_about_tokens = |tree: &Tree| {
        let atom = |tree: &&Tree| {
            matches!(tree, Tree::Atom(Atom::Fires(_) | Atom::Dead | Atom::Divergent))
        };
        !tree.subtrees().iter().any(atom)
    };
    let tokens = || propositions().prop_filter("it reads more than tokens", is_about_tokens);
    let fires = (0..84u32).prop_map(|t| Tree::Atom(Atom::Fires(vec![TransitionId(t)])));
    let cases = (systems(PRIORITIES), prop_oneof![tokens(), fires], tokens());
    // The sources fire so freely that the search of the whole net cannot get past its first steps.
    let sources: Vec<String> = (0..40).map(|i| format!("source{i} -> heap{i}")).collect();
    let noise = System::new(net("", &sources)).unwrap();

    check(400, cases, &["holds", "fails"], |(small, left, right)| {
        let step = Tree::binary(Binary::Implies, left.clone(), right.clone());
        let (kripke, tree) = (Kripke::of(small)?, Tree::unary(Unary::Always, step).fitted(small));
        let large = small.product(&noise, &[]).unwrap();
        let report = verify(&large, &tree.formula(), &at_most(400)).unwrap();
        let context = format!("{tree:?}\n{report:?} in\n{}", describe(small));
        assert_eq!(report.answer.holds()?, !kripke.has_path(&tree, false), "{context}");
        let Some(counterexample) = report.answer.refutation() else {
            return (report.classes > 0).then_some("holds");
        };
        let steps = &counterexample.evidence.run().unwrap().steps;
        Simulator::replay(&large, steps);
        let own = steps.iter().map(|step| step.set).filter(|set| set.index() < small.sets.len());
        let own: Vec<_> = own.map(Some).collect();
        assert!(!kripke.starting_with(&own, None).has_path(&tree, true), "{context}");
        (own.len() > 1).then_some("fails")
    });
}

/// Fifty workers, each of which gives up after 5 units of a job that takes up to `longest`.
fn workers(longest: u32) -> System {
    let lines = (0..50).flat_map(|i| {
        [
            format!("start{i} [1,3] idle{i} -> busy{i} timing{i}"),
            format!("finish{i} [2,{longest}] busy{i} -> done{i}"),
            format!("rest{i} [0,0] done{i} timing{i} -> idle{i}"),
            format!("abandon{i} [5,5] timing{i} -> late{i}"),
        ]
    });
    let marked: String = (0..50).map(|i| format!("idle{i} ")).collect();
    System::new(net(&marked, &lines.collect::<Vec<_>>())).unwrap()
}

#[test]
fn conservation_laws_decide_without_a_search() {
    let system = workers(4);
    for text in ["[] = + + idle7 busy7 done7 1", "[] <> <= + + busy1 done1 * 2 busy2 3"] {
        let report = verify(&system, &Tree::read(&system, text).formula(), &at_most(1)).unwrap();
        assert_eq!((report.answer.holds(), report.classes), (Some(true), 0), "{text}");
    }
}

#[test]
fn one_of_fifty_parts_decides_an_invariant_alike_on_any_number_of_threads() {
    for (longest, holds) in [(4, true), (6, false)] {
        let system = workers(longest);
        let formula = Tree::read(&system, "[] - late31").formula();
        let [one, two] = [1, 2].map(|threads| {
            let budget = Budget { threads: Some(threads), ..Budget::default() };
            verify(&system, &formula, &Control { budget, ..Control::default() }).unwrap()
        });
        assert_eq!(one.answer.holds(), Some(holds));
        assert_eq!(one, two);
        if let Some(counterexample) = one.answer.refutation() {
            Simulator::replay(&system, &counterexample.evidence.run().unwrap().steps);
        }
    }
}
