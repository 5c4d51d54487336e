use proptest::prelude::*;
use tinalens_checker::*;

use crate::support::at_most;
use crate::support::discrete::Machine;
use crate::support::notation::{net, show, transition};
use crate::support::plants;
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

/// The net beside a part that it shares nothing with, and that has infinitely many classes.
fn beside_noise(plant: &Net) -> System {
    let lines = ["fill [1,2] -> heap", "drain [3,4] heap ->", "spin [2,3] wheel -> wheel"];
    System::new(product(plant, &net("wheel", &lines), &[]).unwrap()).unwrap()
}

/// The search of the whole product cannot finish here, so every proof comes from a reduction.
#[test]
fn an_unrelated_part_changes_no_answer() {
    let flavours = prop::sample::select(vec![CLOSED, OPEN, PRIORITIES]);
    let pairs = flavours.prop_flat_map(|flavour| (nets(flavour), observers(flavour)));
    let kinds = ["fires", "follows and cannot lock", "interferes"];
    random::check(250, pairs, &kinds, |(plant, observer)| {
        let (small, large) = (System::new(plant.clone()).unwrap(), beside_noise(plant));
        let observer = System::new(observer.clone()).unwrap();
        let ask = |plant: &System| {
            observer::check(plant, &observer, &[TransitionId(0)], &at_most(400)).unwrap()
        };
        let (expected, found) = (ask(&small), ask(&large));
        let context = show(&expected.product);
        let agree = |small: Option<bool>, large: Option<bool>| {
            assert!(small.zip(large).is_none_or(|(small, large)| small == large), "{context}");
            large
        };
        let lock = |verdict: &observer::Verdict| {
            behaviour::locks(&verdict.product, &at_most(400)).unwrap().timelock.holds()
        };
        let cannot_lock = agree(lock(&expected), lock(&found));
        agree(expected.never_fires.holds(), found.never_fires.holds())?;
        if let Some(evidence) = found.never_fires.refutation() {
            let steps = &evidence.run().unwrap().steps;
            Simulator::replay(&found.product, steps);
            let forbidden = TransitionId::new(large.transitions.len());
            assert!(found.product[steps.last().unwrap().set].members.contains(&forbidden));
            return Some("fires");
        }
        match agree(expected.follows?.holds(), found.follows?.holds())? {
            true => cannot_lock?.then_some("follows and cannot lock"),
            false => Some("interferes"),
        }
    });
}

#[test]
fn an_observer_of_one_cell_among_fifty_is_checked_from_that_cell() {
    let (marked, lines) = plants::plant("cells", 50);
    let plant = System::new(net(&marked, &lines)).unwrap();
    let ask = |limit: u32| {
        let late = format!("late ]{limit},w[ cutting?1 ->");
        let observer =
            net("idle", &[&late, "in:load2 idle -> cutting", "out:done2 cutting -> idle"]);
        observer::check(&plant, &System::new(observer).unwrap(), &[TransitionId(0)], &at_most(5000))
            .unwrap()
    };
    let verdict = ask(6);
    assert_eq!(
        (verdict.never_fires, verdict.follows),
        (Answer::Proved(()), Some(Answer::Proved(())))
    );
    let locks = behaviour::locks(&verdict.product, &at_most(5000)).unwrap();
    assert_eq!((locks.timelock, locks.zeno_trap), (Answer::Proved(()), Some(Answer::Proved(()))));
    let verdict = ask(5);
    Simulator::replay(
        &verdict.product,
        &verdict.never_fires.refutation().unwrap().run().unwrap().steps,
    );
}

#[test]
fn an_abstraction_shows_every_label_that_the_observer_must_follow() {
    let mut lines = vec!["first:a [6,6] p -> q".to_owned(), "second:b [6,w[ q -> r".into()];
    lines.extend((0..12).flat_map(|i| {
        [format!("on{i} [1,{}] x{i} -> y{i}", 3 + i % 4), format!("off{i} [1,2] y{i} -> x{i}")]
    }));
    let marked: String = (0..12).map(|i| format!(" x{i}")).collect();
    let plant = System::new(net(&format!("p{marked}"), &lines)).unwrap();
    let deaf = net("o", &["bad nowhere ->", "hear:a o -> heard", "miss:b elsewhere -> elsewhere"]);
    let verdict =
        observer::check(&plant, &System::new(deaf).unwrap(), &[TransitionId(0)], &at_most(2000))
            .unwrap();
    assert_eq!(verdict.never_fires, Answer::Proved(()));
    assert_ne!(verdict.follows.unwrap().holds(), Some(true));
}

#[test]
fn subtracting_many_guards_stays_within_the_budget() {
    let mut lines = vec!["bad c0*2 ->".to_string()];
    for i in 0..18 {
        lines.push(format!("s{i}:s c{i} -> c{} e{i}", i + 1));
        lines.push(format!("x{i}:a [{},w[ e{i} on ->", 90 - 5 * i));
        lines.push(format!("y{i}:z [{},w[ e{i} on ->", 91 - 5 * i));
        lines.push(format!("y{i} > x{i}"));
    }
    let plant = net("n*18", &["s:s [1,9] n ->", "a:a n?-1 ->", "z:z n*99 ->"]);
    let budget = Budget { max_memory: Some(8 << 20), ..Budget::default() };
    let control = Control { budget, ..Control::default() };
    let found = observe(&plant, &net("c0 on", &lines), &[TransitionId(0)], &control).unwrap();
    assert!(
        matches!(found.interference, Ok(Some(Interference::Blocks { label, .. })) if label == "a")
    );
}
