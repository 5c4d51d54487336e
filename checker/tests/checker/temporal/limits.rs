//! Formulas that are deep, long or explosive, and budgets that run out.

use std::sync::atomic::Ordering;

use tinalens_checker::temporal::{
    Atom, Binary, FormulaBuilder, ModalOperand, Obstacle, Report, Term, Unary, Verifier, verify,
};
use tinalens_checker::{Control, PlaceId, Reason, Stop, System, TransitionId};

use super::tree::Tree;
use crate::support::at_most;
use crate::support::notation::net;

/// One token that goes round `size` places.
fn ring(size: usize) -> System {
    let lines: Vec<_> = (0..size).map(|i| format!("t{i} p{i} -> p{}", (i + 1) % size)).collect();
    System::new(net("p0", &lines)).unwrap()
}

fn report(
    system: &System,
    build: impl FnOnce(&mut FormulaBuilder) -> Result<Term, ModalOperand>,
) -> Report {
    let mut builder = FormulaBuilder::default();
    let root = build(&mut builder).unwrap();
    verify(system, &builder.finish(root), &Control::default()).unwrap()
}

fn tokens(builder: &mut FormulaBuilder, place: usize) -> Term {
    builder.atom(Atom::Tokens(PlaceId::new(place)))
}

fn often(builder: &mut FormulaBuilder, term: Term) -> Result<Term, ModalOperand> {
    builder.unary(Unary::Eventually, term).and_then(|term| builder.unary(Unary::Always, term))
}

#[test]
fn deep_nesting_needs_no_stack() {
    for (operator, holds) in
        [(Unary::Not, true), (Unary::Next, true), (Unary::Eventually, true), (Unary::Always, false)]
    {
        let deep = report(&ring(2), |builder| {
            (0..200_000).try_fold(tokens(builder, 0), |term, _| builder.unary(operator, term))
        });
        assert_eq!(deep.answer.holds(), Some(holds), "{operator:?}");
    }
}

#[test]
fn a_long_proposition_is_one_atom() {
    let long = report(&ring(300), |builder| {
        let any = (1..300).try_fold(tokens(builder, 0), |any, place| {
            let marked = tokens(builder, place);
            builder.binary(Binary::Or, any, marked)
        })?;
        often(builder, any)
    });
    assert_eq!((long.answer.holds(), long.classes), (Some(true), 300));
}

#[test]
fn many_fairness_assumptions_cost_the_automaton_little() {
    let fair = report(&ring(100), |builder| {
        let first = tokens(builder, 0);
        let goal = often(builder, first)?;
        (1..100).try_fold(goal, |goal, place| {
            let marked = tokens(builder, place);
            let assumption = often(builder, marked)?;
            builder.binary(Binary::Implies, assumption, goal)
        })
    });
    assert_eq!(fair.answer.holds(), Some(true));
    assert!(fair.classes <= 300, "{}", fair.classes);
}

#[test]
fn an_automaton_that_explodes_is_given_up() {
    // The negation must choose one side of each of 40 disjunctions.
    let explosive = report(&ring(80), |builder| {
        (0..40).try_fold(builder.atom(Atom::Integer(0)), |any, pair| {
            let [a, b] = [2 * pair, 2 * pair + 1].map(|place| tokens(builder, place));
            let [a, b] = [a, b].map(|term| builder.unary(Unary::Next, term).unwrap());
            let both = builder.binary(Binary::And, a, b)?;
            builder.binary(Binary::Or, any, both)
        })
    });
    assert_eq!(explosive.answer.reason(), Some(Reason::Effort));
    assert_eq!(explosive.obstacle, Some(Obstacle::Automaton));
}

#[test]
fn a_number_that_does_not_fit_is_no_verdict() {
    let system = System::new(net("p*2000000", &["t p*2000000 ->"])).unwrap();
    for text in ["[] != * * p p * p p 1", "<> [] = * * p p * p p 0"] {
        let report =
            verify(&system, &Tree::read(&system, text).formula(), &Control::default()).unwrap();
        assert_eq!((report.answer.holds(), report.obstacle), (None, Some(Obstacle::Arithmetic)));
    }
}

#[test]
fn a_budget_that_runs_out_is_no_verdict_and_spoils_no_later_formula() {
    let system = System::new(net("p", &["grow p -> p n", "use n*2 ->"])).unwrap();
    let control = at_most(5000);
    let mut verifier = Verifier::new(&system, &control).unwrap();
    let mut answer = |text| verifier.verify(&Tree::read(&system, text).formula()).unwrap().answer;
    for text in ["[] => use * n n", "[] <> or grow use", "[] => grow () n"] {
        assert_eq!(answer(text).reason(), Some(Stop::Classes.into()), "{text}");
        assert_eq!(answer("[] - use").holds(), Some(false));
    }
    control.cancel.store(true, Ordering::Relaxed);
    assert_eq!(answer("[] - use").reason(), Some(Stop::Cancelled.into()));
}

#[test]
fn a_node_that_the_net_lacks_is_an_error() {
    for atom in [Atom::Tokens(PlaceId(2)), Atom::Fires(vec![TransitionId(2)])] {
        assert!(verify(&ring(2), &Tree::Atom(atom).formula(), &Control::default()).is_err());
    }
}

#[test]
fn the_most_tokens_that_can_be_stored_are_no_bound() {
    let system = System::new(net("", &["t [1,1] -> p*2000000000 q*2000000000"])).unwrap();
    let report =
        |system, text| verify(system, &Tree::read(system, text).formula(), &Control::default());
    for text in [
        "[] <= p 3000000000",
        "[] <= p 2147483647",
        "[] < + p q 5000000000",
        "[] > ~ p -3000000000",
        "[] != p 4000000000",
        "[] < * p q 9000000000000000000",
        "<> > p 3000000000",
        "[] <> < p 3000000000",
    ] {
        let reason = report(&system, text).unwrap().answer.reason();
        assert!(matches!(reason, Some(Reason::Stopped(Stop::TokenOverflow(_)))), "{text}");
    }
    assert_eq!(report(&system, "[] >= + p q 0").unwrap().answer.holds(), Some(true));

    // A law bounds a place even beyond that limit, and no lower than it really does.
    let system = System::new(net("a*2", &["t a -> p*2000000000"])).unwrap();
    assert_eq!(report(&system, "[] <= p 4000000000").unwrap().answer.holds(), Some(true));
    assert_eq!(report(&system, "[] <= p 3999999999").unwrap().answer.holds(), None);
}
