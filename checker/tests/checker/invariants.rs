use tinalens_checker::invariants::{place_bounds, place_invariants, transition_invariants};
use tinalens_checker::*;

use crate::support::notation::{net, place, show};
use crate::support::random::{self, CLOSED, nets};
use crate::support::{at_most, plants};

/// The change of each place under each set.
fn incidence(net: &Net) -> Vec<Vec<i64>> {
    let change = |set: &FiringSet| {
        let mut marking = vec![100; net.places.len()];
        net.fire(&mut marking, &set.members);
        marking.into_iter().map(|tokens| i64::from(tokens) - 100).collect()
    };
    net.sets.iter().map(change).collect()
}

/// Checks the invariants against every vector of weights up to 2 that the equations accept.
fn are_the_minimal_solutions(
    found: &[Vec<(usize, u64)>],
    size: usize,
    equations: &[Vec<i64>],
) -> bool {
    let solves = |terms: &[(usize, u64)]| {
        equations
            .iter()
            .all(|row| terms.iter().map(|&(at, weight)| row[at] * weight as i64).sum::<i64>() == 0)
    };
    let within = |inner: &[(usize, u64)], outer: &[(usize, u64)]| {
        inner.iter().all(|a| outer.iter().any(|b| a.0 == b.0))
    };
    let vector = |code: u64| {
        (0..size)
            .map(|at| (at, code / 3u64.pow(at as u32) % 3))
            .filter(|term| term.1 > 0)
            .collect::<Vec<_>>()
    };
    let mut solutions = (1..3u64.pow(size as u32)).map(vector).filter(|terms| solves(terms));
    found.iter().all(|terms| {
        solves(terms) && found.iter().filter(|other| within(other, terms)).count() == 1
    }) && solutions.all(|terms| {
        terms.iter().all(|&term| {
            found.iter().any(|minimal| within(minimal, &terms) && within(&[term], minimal))
        })
    })
}

#[test]
fn invariants_are_the_minimal_solutions_and_bounds_hold() {
    random::check(300, nets(CLOSED), &["bounded", "not bounded"], |net| {
        let (system, control, by_set) =
            (System::new(net.clone()).unwrap(), Control::default(), incidence(net));
        let by_place: Vec<Vec<i64>> =
            (0..net.places.len()).map(|p| by_set.iter().map(|row| row[p]).collect()).collect();
        let laws = place_invariants(&system, &control).found;
        let laws: Vec<Vec<_>> = laws
            .iter()
            .map(|law| law.terms.iter().map(|&(p, w)| (p.index(), w)).collect())
            .collect();
        let cycles = transition_invariants(&system, &control).found;
        let cycles: Vec<Vec<_>> =
            cycles.iter().map(|c| c.terms.iter().map(|&(s, w)| (s.index(), w)).collect()).collect();
        assert!(are_the_minimal_solutions(&laws, net.places.len(), &by_set), "{}", show(net));
        assert!(are_the_minimal_solutions(&cycles, net.sets.len(), &by_place), "{}", show(net));

        let bounds = place_bounds(&system, &control);
        let graph = system.class_graph(Abstraction::Automatic, &at_most(200)).unwrap();
        for (place, tokens) in
            (0..graph.summary().classes as u32).flat_map(|id| graph.class(id).marking)
        {
            assert!(bounds[place.index()].is_none_or(|most| tokens <= most), "{}", show(net));
        }
        Some(if bounds.contains(&None) { "not bounded" } else { "bounded" })
    });
}

#[test]
fn too_many_invariants_give_a_part_and_say_so() {
    let stage = |i: usize| [format!("t{i} a{i} b{i} -> a{0} b{0}", (i + 1) % 30)];
    let system = System::new(net("a0 b0", &(0..30).flat_map(stage).collect::<Vec<_>>())).unwrap();
    let laws = place_invariants(&system, &Control::default());
    assert_eq!(laws.incomplete, Some(Reason::Effort));
    assert!(
        !laws.found.is_empty()
            && laws.found.iter().all(|law| law.terms.len() == 30 && law.tokens == 1)
    );
}

#[test]
fn a_place_that_an_invariant_bounds_is_never_said_to_grow() {
    let (marked, lines) = plants::plant("slow_gate", 5);
    let system = System::new(net(&marked, &lines)).unwrap();
    assert_eq!(place_bounds(&system, &Control::default())[place(&system, "busy").index()], Some(5));
    let graph = system.class_graph(Abstraction::Automatic, &at_most(5000)).unwrap();
    assert_eq!((graph.summary().stop, graph.growing_place()), (Some(Stop::Classes), None));
}
