use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use tinalens_checker::*;

use crate::diagnosis::question;
use crate::support::at_most;
use crate::support::notation::{net, place};

/// Its pairs never end, no cycle closes, and the heap bears on the fault.
fn runaway() -> Net {
    net(
        "on ok",
        &[
            "make:a [1,1] on -> on heap",
            "fail:f ok -> broken",
            "warn:b [0,0] broken heap*2000000000 ->",
        ],
    )
}

/// Why each analysis of the runaway net ends.
fn stops(control: &dyn Fn() -> Control) -> Vec<Stop> {
    let net = runaway();
    let mut never_pumps = net.clone();
    let arcs = vec![Arc { place: place(&net, "heap"), kind: ArcKind::Input, weight: MAX_TOKENS }];
    never_pumps.add_transition(Transition {
        interval: Interval::closed(0, 0),
        arcs,
        ..Transition::default()
    });
    let observer =
        crate::support::notation::net("p", &["see:a p -> p seen", "bad seen*2000000000 ->"]);
    let Verdict::Inconclusive(diagnosis) =
        diagnose(&net, &question(&[]), &control()).unwrap().verdict
    else {
        panic!()
    };
    let Sensors::Inconclusive(sensors) = sensors(&net, &question(&[]), &[], &control()).unwrap()
    else {
        panic!()
    };
    vec![
        diagnosis,
        sensors,
        class_graph(&net, Abstraction::Automatic, &control()).unwrap().summary().stop.unwrap(),
        class_graph(&net, Abstraction::Strong, &control()).unwrap().summary().stop.unwrap(),
        twin_cycle(&net, "f", &[], &control()).unwrap().cycle.unwrap_err(),
        behaviour(&never_pumps, &control()).unwrap().summary.stop.unwrap(),
        observe(&net, &observer, &[TransitionId(1)], &control()).unwrap().fires.unwrap_err(),
    ]
}

fn with(budget: Budget) -> Control {
    Control { budget, ..Control::default() }
}

#[test]
fn every_analysis_ends_with_its_budget() {
    assert_eq!(stops(&|| at_most(1000)), [Stop::Classes; 7]);
    for bytes in [0, 20_000, 3 << 20] {
        assert_eq!(
            stops(&|| with(Budget { max_memory: Some(bytes), ..Budget::default() })),
            [Stop::Memory; 7]
        );
    }
    assert_eq!(
        stops(&|| with(Budget { deadline: Some(Instant::now()), ..Budget::default() })),
        [Stop::Time; 7]
    );
}

#[test]
fn every_analysis_reports_progress_and_can_be_cancelled() {
    let cancelling = || {
        let mut control = at_most(2_000_000);
        let cancel = control.cancel.clone();
        control.progress =
            Some(std::sync::Arc::new(move |_| cancel.store(true, Ordering::Relaxed)));
        control
    };
    assert_eq!(stops(&cancelling), [Stop::Cancelled; 7]);
}

#[test]
fn reported_memory_stays_within_the_budget() {
    let most = std::sync::Arc::new(AtomicU64::new(0));
    let mut control = with(Budget { max_memory: Some(8 << 20), ..Budget::default() });
    let record = most.clone();
    control.progress = Some(std::sync::Arc::new(move |progress| {
        _ = record.fetch_max(progress.memory, Ordering::Relaxed)
    }));
    class_graph(&runaway(), Abstraction::Automatic, &control).unwrap();
    assert!((4 << 20..=8 << 20).contains(&most.load(Ordering::Relaxed)));
}

#[test]
fn an_incomplete_graph_can_be_read() {
    let net = runaway();
    let graph = class_graph(&net, Abstraction::Automatic, &at_most(100)).unwrap();
    assert_eq!((graph.summary().classes, graph.growing_place()), (100, Some(place(&net, "heap"))));
    let edges: usize = (0..100).map(|id| graph.successors(id).len()).sum();
    assert_eq!(edges as u64, graph.summary().edges);
    assert!(!graph.is_expanded(99) && graph.parent(99).is_some());
    assert_eq!(
        diagnose(&net, &question(&[]), &at_most(1000)).unwrap().growing,
        Some(place(&net, "heap"))
    );
}

#[test]
fn a_graph_of_exactly_the_budget_is_complete() {
    let net = net("p", &["a p -> q", "b q -> p"]);
    assert_eq!(
        class_graph(&net, Abstraction::Automatic, &at_most(2)).unwrap().summary().stop,
        None
    );
}

#[test]
fn only_an_overflow_that_can_happen_is_reported() {
    let stop = |interval: &str| {
        let net =
            net("p heap*2147483647", &[&format!("add {interval} p -> heap"), "leave [1,1] p ->"]);
        class_graph(&net, Abstraction::Automatic, &Control::default()).unwrap().summary().stop
    };
    assert_eq!(stop("[1,2]"), Some(Stop::TokenOverflow(PlaceId(1))));
    assert_eq!(stop("]1,2]"), None);
}
