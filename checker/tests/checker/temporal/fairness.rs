//! Fairness assumptions, which are conditions on cycles once a formula has several.

use proptest::prelude::*;
use tinalens_checker::temporal::{Atom, Binary, Report, Sequel, Unary, verify};
use tinalens_checker::{Control, System};

use super::oracle::{Kripke, MOST_MODALITIES, modalities};
use super::tree::{Tree, propositions, trees};
use super::{any_systems, judge};
use crate::support::notation::net;
use crate::support::random::check;

fn apply(operators: &[Unary], tree: Tree) -> Tree {
    operators.iter().rev().fold(tree, |tree, &operator| Tree::unary(operator, tree))
}

/// The same formula with other propositions that mean the same, so that no two copies are merged.
fn respelt(tree: &Tree, negations: usize) -> Tree {
    match tree {
        _ if modalities(tree).is_empty() => apply(&vec![Unary::Not; 2 * negations], tree.clone()),
        Tree::Unary(operator, a) => Tree::unary(*operator, respelt(a, negations)),
        Tree::Binary(operator, a, b) => {
            Tree::binary(*operator, respelt(a, negations), respelt(b, negations))
        }
        Tree::Atom(_) => unreachable!("an atom has no modality"),
    }
}

/// The oracle takes few modalities. The checker gets each assumption five times over.
fn check_assumptions(
    cases: u32,
    shapes: impl Strategy<Value = (Tree, Tree)>,
    combine: impl Fn(Tree, Tree) -> Tree,
) {
    check(cases, (any_systems(), shapes), &["holds", "repeats"], |(system, (fair, goal))| {
        let (kripke, fair, goal) = (Kripke::of(system)?, fair.fitted(system), goal.fitted(system));
        let tree = combine(fair.clone(), goal.clone());
        let copies = (0..5).map(|copy| respelt(&fair, copy));
        let long = combine(copies.reduce(|a, b| Tree::binary(Binary::And, a, b))?, goal);
        (modalities(&tree).len() <= MOST_MODALITIES + 1).then(|| {
            let report = verify(system, &long.formula(), &Control::default()).unwrap();
            judge(system, &kripke, &tree, &report)
        })
    });
}

/// Strong and weak fairness in their usual spellings, and other pairs of conditions.
fn assumptions() -> impl Strategy<Value = Tree> {
    use Unary::{Always, Eventually};
    const SHAPES: [[&[Unary]; 3]; 7] = [
        [&[], &[Always, Eventually], &[Always, Eventually]],
        [&[], &[Eventually, Always], &[Always, Eventually]],
        [&[], &[Always, Eventually], &[Eventually, Always]],
        [&[Always], &[Always, Eventually], &[Eventually]],
        [&[Always], &[Always], &[Eventually]],
        [&[], &[Always, Eventually], &[Eventually]],
        [&[Unary::Not], &[Eventually, Always], &[Always, Eventually]],
    ];
    (0..SHAPES.len(), propositions(), propositions()).prop_map(|(shape, a, b)| {
        let [outer, left, right] = SHAPES[shape];
        apply(outer, Tree::binary(Binary::Implies, apply(left, a), apply(right, b)))
    })
}

fn goals() -> impl Strategy<Value = Tree> {
    use Unary::{Always, Eventually, Next};
    const SHAPES: [&[Unary]; 5] =
        [&[Eventually], &[Always], &[Always, Eventually], &[Eventually, Always], &[Next]];
    (0..SHAPES.len(), propositions()).prop_map(|(shape, p)| apply(SHAPES[shape], p))
}

#[test]
fn formulas_under_fairness_agree_with_the_oracle() {
    let implies = |fair, goal| Tree::binary(Binary::Implies, fair, goal);
    check_assumptions(700, (assumptions(), goals()), implies);
}

#[test]
fn fairness_anywhere_in_a_formula_agrees_with_the_oracle() {
    let equivalent = |fair, goal| Tree::binary(Binary::Equivalent, fair, goal);
    check_assumptions(200, (assumptions(), goals()), equivalent);
    let until = |fair, goal| Tree::binary(Binary::Until, goal, fair);
    check_assumptions(200, (assumptions(), propositions()), until);
    let inside = |fair, goal| apply(&[Unary::Always], Tree::binary(Binary::Implies, fair, goal));
    check_assumptions(200, (assumptions(), propositions()), inside);
}

#[test]
fn an_assumption_that_every_run_meets_changes_no_verdict() {
    let kinds = ["holds", "repeats", "deadlock", "waits"];
    check(700, (any_systems(), trees()), &kinds, |(system, tree)| {
        let (kripke, tree) = (Kripke::of(system)?, tree.fitted(system));
        let often = apply(&[Unary::Always, Unary::Eventually], Tree::Atom(Atom::Dead));
        let assumed = (0..3).fold(tree.clone(), |goal, copy| {
            let [a, b] = [copy, copy + 1].map(|negations| respelt(&often, negations));
            Tree::binary(Binary::Implies, Tree::binary(Binary::Implies, a, b), goal)
        });
        (modalities(&tree).len() <= MOST_MODALITIES).then(|| {
            let report = verify(system, &assumed.formula(), &Control::default()).unwrap();
            judge(system, &kripke, &tree, &report)
        })
    });
}

/// `size` clients take turns at a lock.
fn clients(size: usize) -> System {
    let lines = (0..size)
        .flat_map(|i| [format!("take{i} free -> in{i}"), format!("give{i} in{i} -> free")]);
    System::new(net("free", &lines.collect::<Vec<_>>())).unwrap()
}

fn assuming(system: &System, assumptions: impl Iterator<Item = String>, goal: &str) -> Report {
    let all = assumptions.reduce(|a, b| format!("and {a} {b}")).unwrap();
    let formula = Tree::read(system, &format!("=> {all} {goal}")).formula();
    verify(system, &formula, &Control::default()).unwrap()
}

#[test]
fn forty_assumptions_need_no_more_states_than_one() {
    let system = clients(40);
    let strong = |i| format!("=> [] <> free [] <> take{i}");
    let fair = assuming(&system, (0..40).map(strong), "[] <> in7");
    assert!(fair.answer.holds() == Some(true) && fair.classes < 200, "{fair:?}");

    // The lock is never free for good, so weak fairness promises nothing. Nor do the others' turns.
    let weak =
        assuming(&system, (0..40).map(|i| format!("=> <> [] free [] <> take{i}")), "[] <> in7");
    assert_eq!(weak.answer.holds(), Some(false));
    let unfair = assuming(&system, (0..40).filter(|&i| i != 7).map(strong), "[] <> in7");
    let run = unfair.answer.refutation().unwrap();
    let (_, cycle) = run.evidence.run().unwrap().prefix_and_cycle();
    let takers: std::collections::BTreeSet<_> =
        cycle.iter().map(|step| step.set.index() / 2).collect();
    assert_eq!((run.sequel, takers), (Sequel::Repeats, (0..40).filter(|&i| i != 7).collect()));
}

#[test]
fn a_fair_cycle_is_found_inside_an_unfair_one() {
    // Whoever comes in again and again must bring in the next, and the last must stay out.
    let system = clients(6);
    let chain = |i: usize| format!("=> [] <> in{i} [] <> in{}", i + 1);
    let closed = || (1..5).map(chain).chain(["=> [] <> in5 <> [] in5".into()]);
    let answer = |goal| assuming(&system, closed(), goal).answer.holds();
    assert_eq!([answer("<> [] - in1"), answer("<> [] - in0")], [Some(true), Some(false)]);

    // Each of these leaves a choice of whom to keep out.
    let apart = || (0..3).map(|i| format!("or <> [] - in{} <> [] - in{}", 2 * i, 2 * i + 1));
    let answer = |goal| assuming(&system, apart(), goal).answer.holds();
    assert_eq!(answer("or <> [] - in0 or <> [] - in3 <> [] - in5"), Some(false));
    assert_eq!(
        answer("or <> [] - or in0 in2 or <> [] - in1 or <> [] - in3 <> [] - in5"),
        Some(true)
    );
}

#[test]
fn a_fair_cycle_is_found_far_from_the_start_of_an_endless_graph() {
    let lines = ["tick left ->", "spin on left?-1 -> on", "stop on -> off", "grow off -> off heap"];
    let system = System::new(net("on left*3000", &lines)).unwrap();
    let fair = ["tick", "stop", "grow"].map(|t| format!("=> [] <> {t} [] <> heap"));
    assert_eq!(assuming(&system, fair.into_iter(), "<> off").answer.holds(), Some(false));
}
