use proptest::prelude::*;
use tinalens_checker::*;

use crate::support::at_most;
use crate::support::discrete::Machine;
use crate::support::notation::{net, show, transition};
use crate::support::random::{self, CLOSED, Flavour, OPEN, PRIORITIES, nets};
use crate::support::simulator::Simulator;

/// Few random nets let a plant be, so some also get a way to follow each label once old enough.
fn observers(flavour: Flavour) -> impl Strategy<Value = Net> {
    (nets(flavour), prop::option::weighted(0.7, 0..2u32)).prop_map(move |(mut net, lower)| {
        for (label, lower) in net.labels().into_iter().filter_map(|label| Some((label, lower?))) {
            net.add_transition(Transition {
                label: Some(label),
                interval: Interval::at_least(lower),
                ..Transition::default()
            });
        }
        net.transitions[0].interval = Interval::at_least(3);
        net
    })
}

#[test]
fn firings_and_refusals_match_concrete_states() {
    for flavour in [CLOSED, OPEN, PRIORITIES] {
        random::check(
            300,
            (nets(flavour), observers(flavour)),
            &["fires", "interferes", "silent"],
            |(plant, observer)| {
                let labels = common_labels(plant, observer);
                let both = product(plant, observer, &labels).unwrap();
                let states = Machine::new(&both).states()?;
                let Observation { fires, interference, .. } =
                    observe(plant, observer, &[TransitionId(0)], &at_most(500_000)).unwrap();
                let is_forbidden = |set: &SetId| {
                    both[*set].members.contains(&TransitionId::new(plant.transitions.len()))
                };
                let fires = fires.unwrap();
                assert_eq!(
                    fires.is_some(),
                    states.iter().any(|(_, sets)| sets.iter().any(is_forbidden)),
                    "{}",
                    show(&both)
                );
                if let Some(run) = fires {
                    Simulator::replay(&both, &run);
                    assert!(is_forbidden(&run.last().unwrap().set));
                    return Some("fires");
                }
                if let Some(
                    Interference::Blocks { run, .. } | Interference::StopsTime { run, .. },
                ) = interference.unwrap()
                {
                    Simulator::replay(&both, &run);
                    return Some("interferes");
                }
                // An observer that does not interfere leaves the plant all of its markings.
                for (alone, _) in Machine::new(plant).states()? {
                    assert!(
                        states.iter().any(|(state, _)| state.marking.starts_with(&alone.marking)),
                        "{}",
                        show(&both)
                    );
                }
                Some("silent")
            },
        );
    }
}

fn interference(observer: &[&str]) -> (Option<Interference>, Net) {
    let plant = net("idle", &["go:a [2,5] idle -> idle"]);
    let observation = observe(&plant, &net("p", observer), &[], &Control::default()).unwrap();
    (observation.interference.unwrap(), observation.product)
}

#[test]
fn an_observer_that_is_not_always_ready_blocks() {
    assert_eq!(interference(&["see:a [2,w[ p -> p"]).0, None);
    assert_eq!(
        interference(&["see:a ]2,w[ p -> p"]).0,
        Some(Interference::Blocks { run: Vec::new(), label: "a".into() })
    );
    assert!(
        matches!(interference(&["see:a p -> gone"]).0, Some(Interference::Blocks { run, .. }) if run.len() == 1)
    );
}

#[test]
fn an_observer_with_a_deadline_may_stop_time() {
    assert_eq!(interference(&["see:a [0,5] p -> p"]).0, None);
    assert_eq!(
        interference(&["see:a p -> p", "timeout [3,3] p -> late", "still:a late -> p"]).0,
        None
    );
    assert_eq!(interference(&["see:a p -> q", "back [0,0] q -> p"]).0, None);
    for (observer, name) in [
        (&["see:a [0,4] p -> p"][..], "see.2"),
        (&["see:a [0,5[ p -> p"], "see.2"),
        (&["see:a [0,5[ p -> p", "away [5,5] p -> q", "late:a q -> p"], "see.2"),
        (&["see:a p -> p", "spin [0,0] p -> p"], "spin.2"),
    ] {
        let (found, product) = interference(observer);
        assert_eq!(
            found,
            Some(Interference::StopsTime {
                run: Vec::new(),
                transition: transition(&product, name)
            })
        );
    }
}

#[test]
fn going_round_at_one_instant_is_no_way_out() {
    let polling = ["there [0,9] p -> q", "back [0,9] q -> p"];
    let with = |line| interference(&[polling[0], polling[1], line]).0;
    assert_eq!(with("see:a q?1 ->"), None);
    assert!(matches!(with("see:a [3,w[ ->"), Some(Interference::Blocks { .. })));
    assert!(matches!(with("see:a [0,4] ->"), Some(Interference::StopsTime { .. })));
}
