use std::collections::BTreeSet;

use proptest::prelude::*;
use tinalens_checker::*;

use crate::support::crossing::crossing;
use crate::support::discrete::Machine;
use crate::support::notation::{net, show, transition};
use crate::support::random::{self, CLOSED, OPEN, PRIORITIES, factors, nets, stretched};
use crate::support::simulator::Simulator;
use crate::support::{at_most, textbook};

fn graph_of(net: &Net, abstraction: Abstraction) -> ClassGraph {
    class_graph(net, abstraction, &at_most(200_000)).unwrap()
}

fn dense(net: &Net, class: &Class) -> Marking {
    let mut marking = vec![0; net.places.len()];
    class.marking.iter().for_each(|&(place, tokens)| marking[place.index()] = tokens);
    marking
}

/// The same classes, with the same numbers, matrices and edges.
fn matches_textbook(net: &Net, limit: usize) -> Option<&'static str> {
    let expected = textbook::graph(net, limit)?;
    let graph = graph_of(net, Abstraction::Automatic);
    let summary = Summary {
        classes: expected.classes.len() as u64,
        edges: expected.edges.iter().map(|edges| edges.len() as u64).sum(),
        markings: expected.classes.iter().map(|class| &class.marking).collect::<BTreeSet<_>>().len()
            as u64,
        dead: expected.edges.iter().filter(|edges| edges.is_empty()).count() as u64,
        strong: false,
        stop: None,
    };
    assert_eq!(graph.summary(), summary, "{}", show(net));
    for (id, (expected, edges)) in (0..).zip(expected.classes.iter().zip(&expected.edges)) {
        let class = graph.class(id);
        let variables = 0..=class.enabled.len();
        let row = |i| {
            variables
                .clone()
                .map(|j| class.limit(i, j).map(|limit| (limit.value, !limit.strict)))
                .collect()
        };
        assert_eq!(dense(net, &class), expected.marking, "{}", show(net));
        assert_eq!(
            variables.clone().map(row).collect::<Vec<Vec<_>>>(),
            expected.domain,
            "{}",
            show(net)
        );
        assert_eq!(
            graph.successors(id).iter().map(|edge| (edge.set.0, edge.target)).collect::<Vec<_>>(),
            *edges
        );
        assert_eq!(class.status == Status::Live, !edges.is_empty());
    }
    let domains: BTreeSet<_> = expected.classes.iter().map(|class| &class.domain).collect();
    assert_eq!(graph.count_domains(&Control::default()), Ok(domains.len() as u64), "{}", show(net));
    let last = expected.classes.len() - 1;
    assert_eq!(
        Simulator::replay(net, &graph.run_to(last as u32).unwrap()).marking,
        expected.classes[last].marking
    );
    Some(if last > 20 { "large" } else { "small" })
}

#[test]
fn plain_nets_of_every_width_match_the_textbook() {
    random::check(600, (nets(OPEN), factors()), &["large", "small"], |(net, factor)| {
        matches_textbook(&stretched(net, *factor), 500)
    });
}

#[test]
fn a_common_factor_is_restored_in_domains() {
    random::check(100, nets(OPEN), &["large"], |net| {
        let mut net = stretched(net, 1000);
        net.transitions.last_mut().unwrap().interval = Interval::closed(1000, 1000);
        matches_textbook(&net, 500)
    });
}

#[test]
fn nested_products_and_twins_match_the_textbook() {
    random::check(
        300,
        (nets(OPEN), nets(OPEN), any::<bool>()),
        &["large", "small"],
        |(left, right, nest)| {
            let inner = twin(left, "f", &["h".into()]).unwrap().net;
            let net = if *nest {
                product(&inner, right, &["a".into(), "b".into()]).unwrap()
            } else {
                inner
            };
            matches_textbook(&net, 300)
        },
    );
}

#[test]
fn more_variables_than_a_vector_holds_match_the_textbook() {
    let mut lines: Vec<String> =
        (0..20).map(|i| format!("t{i} [{},{}] p{i} -> done", 2 * i, 2 * i + 3)).collect();
    lines.push("again [1,1] done*20 -> end".into());
    let marked: String = (0..20).map(|i| format!("p{i} ")).collect();
    assert_eq!(matches_textbook(&net(&marked, &lines), 5000), Some("large"));
}

#[test]
fn strong_classes_reach_the_markings_and_firings_of_concrete_states() {
    for flavour in [CLOSED, OPEN, PRIORITIES] {
        random::check(300, (nets(flavour), factors()), &["checked"], |(net, factor)| {
            let states = Machine::new(net).states()?;
            let expected: BTreeSet<_> = (states.iter())
                .flat_map(|(state, sets)| {
                    sets.iter()
                        .copied()
                        .map(Some)
                        .chain([None])
                        .map(|set| (state.marking.clone(), set))
                })
                .collect();
            let wide = stretched(net, *factor);
            for abstraction in [Abstraction::Strong, Abstraction::Automatic] {
                let graph = graph_of(&wide, abstraction);
                let ids = 0..graph.summary().classes as u32;
                let mut found = BTreeSet::new();
                for id in ids.clone() {
                    let sets =
                        graph.successors(id).into_iter().map(|edge| Some(edge.set)).chain([None]);
                    found.extend(sets.map(|set| (dense(net, &graph.class(id)), set)));
                }
                assert_eq!(found, expected, "{}", show(net));
                Simulator::replay(&wide, &graph.run_to(ids.end - 1).unwrap());
            }
            Some("checked")
        });
    }
}

/// The counts are also those of PaNDA 0.3.
#[test]
fn strong_classes_forget_ages_that_no_longer_matter() {
    let size = |marked, lines: &[&str]| {
        let summary = graph_of(&net(marked, lines), Abstraction::Strong).summary();
        (summary.classes, summary.edges)
    };
    assert_eq!(size("a b", &["u [3,w[ a -> a", "t [1,2] b -> b"]), (10, 16));
    let lines = ["u [3,w[ d -> e", "v a -> b", "x [2,5] b -> a", "y [2,5] b -> c"];
    assert_eq!(size("a b d", &lines), (55, 133));
}

#[test]
fn an_age_that_is_tied_to_another_can_pass_the_largest_constant() {
    let lines = ["old [61,w[ p ->", "a [0,60] s -> q r", "b [0,60] q ->", "c [0,60] r ->"];
    let graph = graph_of(&net("p s", &lines), Abstraction::Strong);
    let classes = (0..graph.summary().classes as u32).map(|id| graph.class(id));
    let ages =
        classes.filter(|class| class.enabled.len() > 1).filter_map(|class| class.limit(1, 0));
    assert_eq!(ages.map(|limit| limit.value).max(), Some(120));
}

#[test]
fn numbering_does_not_depend_on_threads() {
    let (marked, lines) = crossing(3);
    let timed = twin(&net(&marked, &lines), "jam", &[]).unwrap().net;
    let rings: Vec<String> = (0..16)
        .flat_map(|i| [format!("a{i} p{i} -> q{i}"), format!("b{i} q{i} -> p{i}")])
        .collect();
    let untimed = net(&(0..16).map(|i| format!("p{i} ")).collect::<String>(), &rings);
    for net in [timed, untimed] {
        let fingerprint = |threads| {
            let mut control = at_most(60_000);
            control.budget.threads = Some(threads);
            let graph = class_graph(&net, Abstraction::Automatic, &control).unwrap();
            let sample = (0..60_000)
                .step_by(97)
                .map(|id| (graph.class(id), graph.successors(id), graph.parent(id)));
            (graph.summary(), sample.collect::<Vec<_>>())
        };
        let alone = fingerprint(1);
        assert_eq!((alone.0.classes, alone.0.stop), (60_000, Some(Stop::Classes)));
        assert!([2, 3, 7].into_iter().all(|threads| fingerprint(threads) == alone));
    }
}

#[test]
fn a_search_that_pauses_and_ends_does_not_depend_on_threads() {
    let (marked, lines) = crossing(3);
    let [alone, together] = [1, 3].map(|threads| {
        let mut control = Control::default();
        control.budget.threads = Some(threads);
        tinalens_checker::behaviour(&net(&marked, &lines), &control).unwrap()
    });
    assert_eq!((alone.summary.classes, alone.summary.stop), (60_412, None));
    assert_eq!(alone, together);
}

#[test]
fn a_large_and_mostly_empty_net_is_explored() {
    let mut net = Net::default();
    let count = 50_000;
    for index in 0..count {
        net.add_place(Place { tokens: (index == 0).into(), ..Place::default() });
        let arc = |place: usize, kind| Arc { place: PlaceId::new(place % count), kind, weight: 1 };
        let arcs = vec![arc(index, ArcKind::Input), arc(index + 1, ArcKind::Output)];
        net.add_transition(Transition {
            interval: Interval::closed(1, 2),
            arcs,
            ..Transition::default()
        });
    }
    let graph = graph_of(&net, Abstraction::Automatic);
    assert_eq!((graph.summary().classes, graph.summary().edges), (50_000, 50_000));
    assert_eq!(graph.run_to(49_999).unwrap().last().unwrap().date, 49_999.into());
}

#[test]
fn dead_classes_are_told_apart() {
    let waits = net("p", &["a:a [3,4] p -> q"]);
    let status = |other: &str| {
        let product = product(&waits, &net("p", &[other]), &["a".into()]).unwrap();
        let graph = graph_of(&product, Abstraction::Automatic);
        graph.class(graph.summary().classes as u32 - 1).status
    };
    assert_eq!(status("a:a [4,5] p -> q"), Status::Deadlock);
    assert_eq!(status("a:a ]4,5] p -> q"), Status::Timelock);
    let blocked = product(&net("p", &["a:a p -> q"]), &Net::default(), &["a".into()]).unwrap();
    assert_eq!(graph_of(&blocked, Abstraction::Automatic).class(0).status, Status::Stuck);
}

#[test]
fn classes_after_a_firing_include_earlier_ones() {
    let net = net("a", &["ab a -> b", "bc b -> c", "back c -> b", "ad a -> d"]);
    let graph = graph_of(&net, Abstraction::Automatic);
    assert_eq!(
        graph.reached_after(&[transition(&net, "bc")], &Control::default()),
        (vec![false, true, false, true], None)
    );
    let cancelled = Control { cancel: std::sync::Arc::new(true.into()), ..Control::default() };
    assert_eq!(
        graph.reached_after(&[transition(&net, "bc")], &cancelled),
        (vec![false; 4], Some(tinalens_checker::Stop::Cancelled))
    );
}

#[test]
fn dates_are_integers_where_they_can_be() {
    let dates = |lines: &[&str]| {
        let graph = graph_of(&net("p", lines), Abstraction::Automatic);
        graph
            .run_to(graph.summary().classes as u32 - 1)
            .unwrap()
            .iter()
            .map(|step| step.date.to_string())
            .collect::<Vec<_>>()
    };
    assert_eq!(dates(&["a ]1,3] p -> q", "b [2,9] q -> r"]), ["2", "4"]);
    assert_eq!(dates(&["a ]1,2[ p -> q", "b [2,9] q -> r"]), ["3/2", "4"]);
}

#[test]
fn what_cannot_be_analysed_is_refused() {
    let refusal = |net: &Net| class_graph(net, Abstraction::Automatic, &Control::default()).err();
    let mut reset = net("p", &["t p ->"]);
    reset.transitions[0].arcs[0].kind = ArcKind::Reset;
    assert_eq!(
        refusal(&reset),
        Some(Error::Unsupported { feature: Feature::Reset, transition: TransitionId(0) })
    );
    assert_eq!(refusal(&net("p", &["t ]2,2] p ->"])), Some(Error::BadInterval(TransitionId(0))));
    assert!(matches!(
        refusal(&net("p", &["a p ->", "b p ->", "a > b", "b > a"])),
        Some(Error::PriorityCycle(_))
    ));
    let many = net("p", &(0..1001).map(|i| format!("t{i}:a p ->")).collect::<Vec<_>>());
    assert_eq!(twin(&many, "f", &[]).err(), Some(Error::TooManySets { limit: MAX_SETS }));
}
