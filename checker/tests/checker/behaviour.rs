mod locks;
mod reasons;

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use proptest::prelude::*;
use tinalens_checker::behaviour::PlaceBound;
use tinalens_checker::stepper::Hindrance;
use tinalens_checker::*;

use crate::support::at_most;
use crate::support::discrete::{Machine, State};
use crate::support::notation::{interval, net, place, show, transition};
use crate::support::plants;
use crate::support::random::{self, CLOSED, Flavour, OPEN, PRIORITIES, nets};
use crate::support::simulator::{Simulator, superiors};

const HORIZON: u32 = 7;

fn system(marked: &str, lines: &[&str]) -> System {
    System::new(net(marked, lines)).unwrap()
}

fn joined(left: System, right: System) -> System {
    left.product(&right, &common_labels(&left, &right)).unwrap()
}

/// Products of small nets with every feature, and some such nets alone.
fn products() -> impl Strategy<Value = System> {
    let side = || {
        let plain = prop_oneof![nets(CLOSED), nets(OPEN), nets(PRIORITIES)];
        prop_oneof![4 => plain.prop_map(|net| System::new(net).unwrap()), 1 => random::systems(PRIORITIES)]
    };
    prop_oneof![2 => (side(), side()).prop_map(|(left, right)| joined(left, right)), 1 => side()]
}

/// Whether the net has the priority or relation that the hindrance names.
fn is_related(system: &System, hindrance: Hindrance) -> bool {
    let has = |kind| {
        system.relations().contains(&Relation::new(kind, hindrance.cause(), hindrance.member()))
    };
    match hindrance {
        Hindrance::Outranked { transition, by } => superiors(system, transition).contains(&by),
        Hindrance::Forbidden { .. } => has(RelationKind::Forbids),
        Hindrance::NotPermitted { .. } => has(RelationKind::Permits),
        _ => true,
    }
}

fn behaviour_of(net: &Net) -> Behaviour {
    behaviour(net, &at_most(20_000)).unwrap()
}

fn matches_enumeration(net: &Net) -> Option<&'static str> {
    let machine = Machine { horizon: HORIZON, ..Machine::new(net) };
    let states = machine.states()?;
    let (found, context) = (behaviour_of(net), show(net));
    let whole = found.whole.expect(&context);

    let most = |place: PlaceId| {
        states.iter().map(|(state, _)| state.marking[place.index()]).max().unwrap()
    };
    assert_eq!(whole.bounds, net.place_ids().map(most).collect::<Vec<_>>(), "{context}");
    let has_deadlock = states
        .iter()
        .any(|(state, _)| net.transitions.iter().all(|t| !t.is_enabled(&state.marking)));
    assert_eq!(found.deadlock.is_some(), has_deadlock, "{context}");
    assert!(
        found.deadlock.is_none_or(|run| Simulator::replay(net, &run).enabled().is_empty()),
        "{context}"
    );

    let mut kind = "plain";
    for t in net.transition_ids() {
        let firings =
            states.iter().filter(|(_, sets)| sets.iter().any(|&set| net[set].members.contains(&t)));
        let ages: Vec<u32> =
            firings.map(|(state, _)| state.half_steps(t).min(2 * HORIZON + 1)).collect();
        let cause = whole.dead.iter().find(|dead| dead.0 == t).map(|dead| &dead.1);
        assert_eq!(cause.is_some(), ages.is_empty(), "{t:?} in\n{context}");
        let is_ever_enabled = states.iter().any(|(state, _)| net[t].is_enabled(&state.marking));
        match cause {
            Some(DeathCause::NeverMarked { place, needed }) => {
                assert!(most(*place) < *needed, "{context}")
            }
            Some(DeathCause::AlwaysInhibited(_) | DeathCause::NeverEnabled) => {
                assert!(!is_ever_enabled, "{context}")
            }
            Some(DeathCause::Outrun(winners)) => {
                assert!(is_ever_enabled && !winners.is_empty(), "{t:?} in\n{context}")
            }
            Some(DeathCause::NoPartner) => assert!(
                is_ever_enabled && net.sets.iter().all(|set| *set.members != [t]),
                "{context}"
            ),
            None => {
                // With priorities, a time that grows on a cycle is not always proved to.
                let Some(window) = &whole.windows[t.index()] else {
                    assert!(
                        !net.priorities.is_empty() && ages.contains(&(2 * HORIZON + 1)),
                        "{t:?} in\n{context}"
                    );
                    continue;
                };
                let Interval { lower, upper } = window.ages;
                let ends = [
                    2 * lower.value + u32::from(lower.open),
                    upper.map_or(u32::MAX, |end| 2 * end.value - u32::from(end.open)),
                ];
                let expected = [*ages.iter().min().unwrap(), *ages.iter().max().unwrap()];
                assert_eq!(
                    ends.map(|end| end.min(2 * HORIZON + 1)),
                    expected,
                    "{t:?} in\n{context}"
                );
                assert_eq!(
                    window.cut_by.is_empty(),
                    upper == net[t].interval.upper,
                    "{t:?} in\n{context}"
                );
                kind = if window.ages == net[t].interval { kind } else { "narrowed" };
            }
        }
    }

    if let Some(Timelock { run, urgent, .. }) = found.timelock {
        let end = Simulator::replay(net, &run);
        assert!(
            end.enabled().contains(&urgent) && net[urgent].interval.upper.is_some(),
            "{context}"
        );
        let is_stuck =
            |(state, sets): &(State, Vec<_>)| sets.is_empty() && state.marking == end.marking;
        assert!(states.iter().any(is_stuck), "{context}");
        kind = "timelock";
    }
    Some(kind)
}

#[test]
fn facts_match_concrete_states() {
    for flavour in [CLOSED, OPEN, PRIORITIES] {
        random::check(400, nets(flavour), &["plain", "narrowed"], matches_enumeration);
    }
}

#[test]
fn facts_of_products_match_concrete_states() {
    random::check(400, (nets(CLOSED), nets(CLOSED)), &["narrowed", "timelock"], |(left, right)| {
        matches_enumeration(&product(left, right, &common_labels(left, right)).unwrap())
    });
}

#[test]
fn a_pump_can_be_repeated_and_only_unbounded_nets_have_one() {
    let flavours = prop_oneof![
        nets(Flavour { growth: 0.4, ..OPEN }),
        nets(Flavour { growth: 0.4, ..PRIORITIES })
    ];
    random::check(300, flavours, &["pump", "bounded"], |net| {
        let found = behaviour(net, &at_most(3000)).unwrap();
        let Some(Pump { place, prefix, cycle }) = found.unbounded else {
            return found.whole.map(|_| "bounded");
        };
        let before = Simulator::replay(net, &prefix).marking;
        let after = Simulator::replay(net, &[prefix.clone(), cycle.clone()].concat()).marking;
        assert!(
            after[place.index()] > before[place.index()]
                && after.iter().zip(&before).all(|(a, b)| a >= b),
            "{}",
            show(net)
        );

        // A chain of places forces the net along twelve laps. It must reach the end of the chain.
        let word: Vec<SetId> = prefix
            .iter()
            .chain(cycle.iter().cycle().take(12 * cycle.len()))
            .map(|step| step.set)
            .collect();
        let mut forced = Net { sets: Vec::new(), ..net.clone() };
        let mut link = forced.add_place(Place { tokens: 1, ..Place::default() });
        for set in word {
            let next = forced.add_place(Place::default());
            let arcs = vec![
                Arc { place: link, kind: ArcKind::Input, weight: 1 },
                Arc { place: next, kind: ArcKind::Output, weight: 1 },
            ];
            forced.add_transition(Transition { arcs, ..Transition::default() });
            forced.sets.last_mut().unwrap().members.extend_from_slice(&net[set].members);
            link = next;
        }
        let graph = class_graph(&forced, Abstraction::Automatic, &Control::default()).unwrap();
        assert!(
            graph.class(graph.summary().classes as u32 - 1).marking.contains(&(link, 1)),
            "{}",
            show(net)
        );
        Some("pump")
    });
}

#[test]
fn a_slow_consumer_is_proved_to_fall_behind() {
    let net = net("on", &["make [1,1] on -> on heap", "take [2,3] heap ->"]);
    assert_eq!(behaviour_of(&net).unbounded.unwrap().place, place(&net, "heap"));
}

#[test]
fn growth_that_a_deadline_ends_is_no_pump() {
    let net = net("on", &["make [1,1] on -> on heap", "stop [0,0] on heap*5000 ->"]);
    assert_eq!(behaviour_of(&net).whole.unwrap().bounds[place(&net, "heap").index()], 5000);
    let cut_short = behaviour(&net, &at_most(2000)).unwrap();
    assert_eq!((cut_short.unbounded, cut_short.growing), (None, Some(place(&net, "heap"))));
}

#[test]
fn each_cause_of_death_is_named() {
    let lines = [
        "quick [1,2] p -> q",
        "slow [3,4] p ->",
        "greedy q*2 ->",
        "shy always?-1 q ->",
        "both p q ->",
        "noise [1,1] always -> always",
    ];
    let net = net("p always", &lines);
    let expected = [
        ("slow", DeathCause::Outrun(vec![transition(&net, "quick")])),
        ("greedy", DeathCause::NeverMarked { place: place(&net, "q"), needed: 2 }),
        ("shy", DeathCause::AlwaysInhibited(place(&net, "always"))),
        ("both", DeathCause::NeverEnabled),
    ];
    assert_eq!(
        behaviour_of(&net).whole.unwrap().dead,
        expected.map(|(name, cause)| (transition(&net, name), cause))
    );
}

#[test]
fn a_window_names_the_deadline_that_ends_it() {
    for declared in ["[1,9]", "[1,w["] {
        let net = net("p", &[&format!("reply {declared} p -> p"), "timeout [3,3] p -> p"]);
        let window = Window { ages: interval("[1,3]"), cut_by: vec![transition(&net, "timeout")] };
        assert_eq!(behaviour_of(&net).whole.unwrap().windows[0], Some(window));
    }
}

#[test]
fn a_priority_can_end_the_wait_of_its_own_transition() {
    let lines =
        ["slow [2,w[ p -> p", "end [0,1] p q?1 ->", "put_off [1,w[ q -> q", "slow > put_off"];
    let window = behaviour_of(&net("p q", &lines)).whole.unwrap().windows.remove(0);
    assert_eq!(window.unwrap().ages, interval("[2,3["));
}

#[test]
fn a_transition_that_can_grow_old_may_still_fire_only_when_young() {
    let lines = ["low p -> p", "a ]1,w[ p ->", "b [1,w[ p ->", "a > low", "b > low"];
    let window = behaviour_of(&net("p*2", &lines)).whole.unwrap().windows.remove(0);
    assert_eq!(window.unwrap().ages, interval("[0,1]"));
}

#[test]
fn a_timelock_names_the_intervals_that_cannot_meet() {
    let net = product(
        &net("p r", &["other:b [0,9] r ->", "send:a [1,2] p ->"]),
        &net("p", &["get:a [3,4] p ->"]),
        &["a".into(), "b".into()],
    )
    .unwrap();
    let timelock = Timelock {
        run: Vec::new(),
        urgent: transition(&net, "send.1"),
        late: Some(transition(&net, "get.2")),
    };
    assert_eq!(behaviour_of(&net).timelock, Some(timelock));
}

#[test]
fn invariants_bound_a_place_when_the_graph_is_cut_short() {
    let (marked, lines) = plants::plant("slow_gate", 5);
    let gate = System::new(net(&marked, &lines)).unwrap();
    let found = behaviour::explore(&gate, &at_most(3000)).unwrap();
    assert_eq!((found.stop, found.growing), (Some(Stop::Classes), None));
    assert_eq!(found.bounds[place(&gate, "busy").index()], PlaceBound::AtMost(5));
}

#[test]
fn a_counter_hides_nothing_of_the_rest_of_the_net() {
    let lines = ["count [1,1] on -> on total", "stop [1,1] on fuse ->", "late [9,9] on ->"];
    let net = system("on fuse", &lines);
    let found = behaviour::explore(&net, &Control::default()).unwrap();
    let bounds = ["on", "total"].map(|name| found.bounds[place(&net, name).index()]);
    assert_eq!(bounds, [PlaceBound::Exactly(1), PlaceBound::Unbounded]);
    assert_eq!(
        (found.deadlock.holds(), found.dead.unwrap().len(), found.stop),
        (Some(false), 1, None)
    );
}

#[test]
fn work_that_is_cancelled_among_the_windows_is_not_complete() {
    let lines = ["tick [1,1] ->", "go [6000,7000] ready ->", "stop [6500,6500] ready ->"];
    let net = system("ready", &lines);
    let whole = behaviour::explore(&net, &Control::default()).unwrap();
    assert_eq!(whole.windows[1].as_ref().unwrap().window.ages, interval("[6000,6500]"));

    // The graph reports no progress at exactly this count, and the search for windows does.
    let cancel = std::sync::Arc::new(AtomicBool::new(false));
    let flag = cancel.clone();
    let progress = move |progress: Progress| _ = flag.fetch_or(progress.expanded == 2048, Relaxed);
    let control =
        Control { cancel, progress: Some(std::sync::Arc::new(progress)), ..Control::default() };
    let found = behaviour::explore(&net, &control).unwrap();
    assert_eq!((found.summary.stop, found.stop), (None, Some(Stop::Cancelled)));
}
