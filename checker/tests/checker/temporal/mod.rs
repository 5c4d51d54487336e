//! Formulas against a naive oracle, and on nets whose answers are known.

mod examples;
mod fairness;
mod limits;
mod oracle;
mod reductions;
mod state_equation;
mod tree;

use proptest::prelude::*;
use tinalens_checker::temporal::{
    Binary, Counterexample, FormulaBuilder, Report, Sequel, Unary, Verifier, verify,
};
use tinalens_checker::{Answer, Control, Ending, Interval, Net, SetId, Status, System};

use self::oracle::{Kripke, MOST_MODALITIES, modalities};
use self::tree::{Tree, propositions, trees};
use crate::encoding::regions::{State, advance, describe, normalise, systems};
use crate::support::random::{OPEN, PRIORITIES, check};
use crate::support::simulator::Simulator;

/// Timed nets with every feature, and some untimed ones.
fn any_systems() -> impl Strategy<Value = System> {
    let untimed = systems(OPEN).prop_map(|system| {
        let mut net = Net::clone(&system);
        net.transitions.iter_mut().for_each(|t| t.interval = Interval::ANY);
        System::new(net).unwrap()
    });
    prop_oneof![3 => systems(OPEN), 3 => systems(PRIORITIES), 1 => untimed]
}

/// Checks the verdict and the counter-example, and names the kind of the answer.
fn judge(system: &System, kripke: &Kripke, tree: &Tree, report: &Report) -> &'static str {
    let context = format!("{tree:?}\n{report:?} in\n{}", describe(system));
    assert_eq!(report.answer.holds(), Some(!kripke.has_path(tree, false)), "{context}");
    let Some(Counterexample { evidence, sequel, pauses, .. }) = report.answer.refutation() else {
        return "holds";
    };
    let run = evidence.run().unwrap();
    let simulator = Simulator::replay(system, &run.steps);

    let mut steps: Vec<Option<SetId>> = run.steps.iter().map(|step| Some(step.set)).collect();
    pauses.iter().rev().for_each(|&position| steps.insert(position, None));
    let last = &kripke.states[*kripke.follow(&steps).last().unwrap()];
    let repeats = match (sequel, run.ending) {
        (Sequel::Irrelevant, Ending::Ends) => None,
        (Sequel::Repeats | Sequel::RepeatsInNoTime, Ending::Repeats { from }) => {
            let sets = evidence.sets();
            let (prefix, cycle) = sets.split_at(from);
            let diverges = can_diverge(system, prefix, cycle);
            assert_eq!(diverges, *sequel == Sequel::Repeats, "{context}");
            let start = from.checked_sub(1).map_or(0.into(), |before| run.steps[before].date);
            assert_eq!(Simulator::replay(system, &run.steps[..from]).marking, simulator.marking);
            assert!(!diverges || simulator.now > start, "the lap takes no time: {context}");
            Some(from + pauses.iter().filter(|&&position| position <= from).count())
        }
        (_, ending) => {
            let expected = match last.status {
                Status::Deadlock => (Sequel::Deadlock, Ending::WaitsForEver),
                Status::Timelock => (Sequel::Timelock, Ending::Ends),
                Status::Live | Status::Stuck => (Sequel::WaitsForEver, Ending::WaitsForEver),
            };
            assert_eq!((*sequel, ending), expected, "{context}");
            assert_eq!(simulator.can_wait_for_ever(), ending == Ending::WaitsForEver, "{context}");
            steps.push(None);
            Some(steps.len() - 1)
        }
    };
    assert!(!kripke.starting_with(&steps, repeats).has_path(tree, true), "{context}");
    match sequel {
        _ if !pauses.is_empty() => "pauses",
        Sequel::Irrelevant => "prefix",
        Sequel::Deadlock => "deadlock",
        Sequel::Timelock => "timelock",
        Sequel::WaitsForEver => "waits",
        Sequel::Repeats => "repeats",
        _ => "zeno",
    }
}

/// Whether some run fires the prefix, then the cycle for ever, while a clock ticks infinitely often.
fn can_diverge(system: &System, prefix: &[SetId], cycle: &[SetId]) -> bool {
    let word = [prefix, cycle].concat();
    let mut graph = petgraph::graph::DiGraph::new();
    let initial = (0, State::initial(system), Some(Default::default()));
    let mut nodes = std::collections::HashMap::from([(initial.clone(), graph.add_node(initial))]);
    let mut source = 0;
    while let Some((at, state, clock)) = graph.node_weight(source.into()).cloned() {
        let mut moves = Vec::new();
        if state.firable(system).contains(&word[at]) {
            let next = if at + 1 == word.len() { prefix.len() } else { at + 1 };
            let ticks = clock.is_none();
            moves.push((
                next,
                state.fire(system, word[at]),
                clock.or(Some(Default::default())),
                ticks,
            ));
        }
        let (mut later, mut clock) = (state, clock);
        advance(later.ages.iter_mut().chain([&mut clock]));
        if later.survives(system) {
            moves.push((at, later, clock.filter(|age| age.half_steps() < 2), false));
        }
        for (at, mut state, mut clock, ticks) in moves {
            normalise(state.ages.iter_mut().chain([&mut clock]));
            let target =
                nodes.entry((at, state, clock)).or_insert_with_key(|n| graph.add_node(n.clone()));
            graph.add_edge(source.into(), *target, ticks);
        }
        source += 1;
    }
    petgraph::algo::kosaraju_scc(&graph).iter().any(|component| {
        let mut ticks = graph.raw_edges().iter().filter(|edge| edge.weight);
        ticks.any(|edge| component.contains(&edge.source()) && component.contains(&edge.target()))
    })
}

fn check_formulas(cases: u32, formulas: impl Strategy<Value = Tree>, kinds: &[&str]) {
    check(cases, (any_systems(), formulas), kinds, |(system, tree)| {
        let (kripke, tree) = (Kripke::of(system)?, tree.fitted(system));
        (modalities(&tree).len() <= MOST_MODALITIES).then(|| {
            let report = verify(system, &tree.formula(), &Control::default()).unwrap();
            judge(system, &kripke, &tree, &report)
        })
    });
}

#[test]
fn any_formula_agrees_with_the_oracle() {
    check_formulas(1500, trees(), &["holds", "prefix", "deadlock", "timelock", "waits", "repeats"]);
}

#[test]
fn invariants_agree_with_the_oracle() {
    let always = |tree| Tree::unary(Unary::Always, tree);
    let both = (propositions(), propositions());
    let invariants = prop_oneof![
        both.clone().prop_map(move |(a, b)| always(Tree::binary(Binary::Or, a, b))),
        both.prop_map(move |(a, b)| Tree::binary(Binary::And, always(a), always(b))),
    ];
    check_formulas(1000, invariants, &["holds", "prefix", "deadlock", "timelock", "waits"]);
}

#[test]
fn liveness_under_fairness_agrees_with_the_oracle() {
    let often = || {
        let often = |tree| Tree::unary(Unary::Always, Tree::unary(Unary::Eventually, tree));
        propositions().prop_map(often)
    };
    let fair = (often(), often()).prop_map(|(a, b)| Tree::binary(Binary::Implies, a, b));
    check_formulas(1000, fair, &["holds", "repeats", "zeno"]);
}

#[test]
fn an_answer_does_not_depend_on_the_formulas_before_it() {
    let invariants = propositions().prop_map(|tree| Tree::unary(Unary::Always, tree));
    let formulas = prop::collection::vec(prop_oneof![trees(), invariants], 6);
    check(150, (any_systems(), formulas), &["compared"], |(system, trees)| {
        let control = crate::support::at_most(300);
        let mut verifier = Verifier::new(system, &control).unwrap();
        for formula in trees.iter().map(|tree| tree.fitted(system).formula()) {
            let alone = verify(system, &formula, &control);
            assert_eq!(verifier.verify(&formula), alone, "{formula:?} in\n{}", describe(system));
        }
        Some("compared")
    });
}

#[test]
fn an_implication_is_vacuous_exactly_if_its_left_side_never_holds() {
    let cases = (any_systems(), propositions(), propositions());
    check(500, cases, &["vacuous", "earned"], |(system, left, right)| {
        let (kripke, left) = (Kripke::of(system)?, left.fitted(system));
        let then = Tree::unary(Unary::Eventually, right.fitted(system));
        let mut builder = FormulaBuilder::default();
        let implication = Tree::binary(Binary::Implies, left.clone(), then).build(&mut builder);
        let root = builder.unary(Unary::Always, implication).unwrap();
        let report = verify(system, &builder.finish(root), &Control::default()).unwrap();
        let Answer::Proved(proof) = report.answer else { return None };
        let is_vacuous = !kripke.has_path(&Tree::unary(Unary::Eventually, left), true);
        assert_eq!(proof.vacuous.contains(&implication), is_vacuous, "{}", describe(system));
        Some(if is_vacuous { "vacuous" } else { "earned" })
    });
}
