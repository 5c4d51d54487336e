//! Searches up to symmetry, forced on alone, against those of the whole net.

use fastrand::Rng;
use proptest::prelude::*;
use tinalens_checker::diagnosis::{self, Detection, Report, Request};
use tinalens_checker::latency::{self, Extreme, Question};
use tinalens_checker::portfolio::Settings;
use tinalens_checker::temporal::{Atom, Binary, Formula, FormulaBuilder, Unary, Verifier};
use tinalens_checker::{Answer, PlaceId, System, TransitionId, observer};

use crate::encoding::regions::{describe, systems};
use crate::latency::half_steps;
use crate::reductions::{agrees, ask};
use crate::support::at_most;
use crate::support::discrete::Answer as Expected;
use crate::support::notation::{net, place, transition};
use crate::support::random::{self, OPEN, PRIORITIES, check};
use crate::support::replicas::{Replicas, replicas};
use crate::support::simulator::Simulator;

fn only(method: &str, classes: u64) -> Settings {
    Settings::from(&at_most(classes)).only(&[method])
}

fn cases() -> impl Strategy<Value = (System, u64)> {
    (prop_oneof![systems(OPEN), systems(PRIORITIES)], any::<u64>()).no_shrink()
}

/// The copies of one node: mostly all, and else the first one or two.
fn some<T: Copy>(random: &mut Rng, nodes: &[Vec<T>]) -> Vec<T> {
    let copies = nodes[random.usize(..nodes.len())].iter().copied();
    copies.take([1, 2, 9, 9, 9, 9][random.usize(..6)]).collect()
}

/// `[] (sum of the places <= most)`, or that whenever one of the transitions fires.
fn bounded(places: &[PlaceId], most: i64, when: Option<Vec<TransitionId>>) -> Formula {
    let mut builder = FormulaBuilder::default();
    let mut sum = builder.atom(Atom::Integer(0));
    for &place in places {
        let tokens = builder.atom(Atom::Tokens(place));
        sum = builder.binary(Binary::Add, sum, tokens).unwrap();
    }
    let most = builder.atom(Atom::Integer(most));
    let mut holds = builder.binary(Binary::AtMost, sum, most).unwrap();
    if let Some(transitions) = when {
        let fires = builder.atom(Atom::Fires(transitions));
        holds = builder.binary(Binary::Implies, fires, holds).unwrap();
    }
    let always = builder.unary(Unary::Always, holds).unwrap();
    builder.finish(always)
}

#[test]
fn invariants_agree_with_the_whole_graph() {
    check(400, cases(), &["holds in fewer classes", "fails"], |(original, seed)| {
        let Replicas { system, places, transitions } = replicas(original, *seed);
        let random = &mut Rng::with_seed(!seed);
        let (places, most) = (some(random, &places), random.i64(0..3));
        let when = random.bool().then(|| some(random, &transitions));
        let formula = bounded(&places, most, when.clone());
        let verify = |method| {
            Verifier::with_settings(&system, &only(method, 2000)).unwrap().verify(&formula).unwrap()
        };
        let found = Some(verify("symmetry")).filter(|it| it.decided_by == ["symmetry"])?;
        let (whole, context) = (verify("whole-graph"), describe(&system));
        assert_eq!(found.answer.holds()?, whole.answer.holds()?, "{places:?} {when:?} {context}");
        let Some(counterexample) = found.answer.refutation() else {
            return (2 * found.classes < whole.classes).then_some("holds in fewer classes");
        };
        let steps = &counterexample.evidence.run().unwrap().steps;
        Simulator::replay(&system, steps);
        let before =
            Simulator::replay(&system, &steps[..steps.len() - usize::from(when.is_some())]);
        let sum: i64 = places.iter().map(|place| i64::from(before.marking[place.index()])).sum();
        assert!(sum > most, "{context}");
        (steps.len() > 1).then_some("fails")
    });
}

#[test]
fn latencies_agree_with_the_whole_graph() {
    check(200, cases(), &["finite", "never starts"], |(original, seed)| {
        let Replicas { system, transitions, .. } = replicas(original, *seed);
        let random = &mut Rng::with_seed(!seed);
        let question =
            Question::new(some(random, &transitions), some(random, &transitions)).within(1);
        let measure = |method| latency::decide(&system, &question, &only(method, 1000)).unwrap();
        let found =
            Some(measure("symmetry")).filter(|it| !matches!(it.least, Extreme::Unknown(_)))?;
        let whole = Some(measure("whole-graph")).filter(|it| it.reason().is_none())?;
        let context = format!("{question:?} {found:?} {whole:?} in\n{}", describe(&system));
        let replayed = |extreme, sign| half_steps(&system, &question, extreme, sign);
        assert_eq!(replayed(&found.least, 1), replayed(&whole.least, 1), "{context}");
        let keeps = found.deadline.as_ref()?.holds()?;
        assert_eq!(Some(keeps), whole.deadline.as_ref()?.holds(), "{context}");
        found.reason().is_none().then_some(())?;
        assert!(!matches!(whole.greatest, Extreme::Unbounded(_)), "{context}");
        assert_eq!(found.greatest.time(), whole.greatest.time(), "{context}");
        assert_eq!(replayed(&found.greatest, -1), replayed(&whole.greatest, -1), "{context}");
        Some(if found.greatest == Extreme::Never { "never starts" } else { "finite" })
    });
}

#[test]
fn observers_agree_with_the_whole_graph() {
    let lines = ["late [2,w[ waiting ->", "first:a idle -> waiting", "again:a waiting -> waiting"];
    let watcher = System::new(net("idle", &lines)).unwrap();
    check(200, cases(), &["fires", "never fires"], |(original, seed)| {
        let plant = replicas(original, *seed).system;
        let ask = |method| {
            observer::decide(&plant, &watcher, &[TransitionId(0)], &only(method, 1000)).unwrap()
        };
        let found = Some(ask("symmetry")).filter(|it| it.decided_by.contains(&"symmetry"))?;
        let holds = found.never_fires.holds()?;
        assert_eq!(holds, ask("whole-graph").never_fires.holds()?, "{}", describe(&plant));
        let Some(evidence) = found.never_fires.refutation() else { return Some("never fires") };
        let steps = &evidence.run().unwrap().steps;
        Simulator::replay(&found.product, steps);
        let late = TransitionId::new(plant.transitions.len());
        assert!(found.product[steps.last().unwrap().set].members.contains(&late));
        Some("fires")
    });
}

fn diagnose(system: &System, method: &str, classes: u64) -> Report {
    diagnosis::decide(system, &Request::from(&ask(1)), &only(method, classes)).unwrap()
}

#[test]
fn delays_agree_with_the_whole_twin() {
    let plain = random::nets(PRIORITIES).prop_map(|net| System::new(net).unwrap());
    let cases = (prop_oneof![plain, random::systems(OPEN)], any::<u64>()).no_shrink();
    check(100, cases, &["never fires", "bounded"], |(original, seed)| {
        let system = replicas(original, *seed).system;
        let found =
            Some(diagnose(&system, "symmetry", 300)).filter(|it| it.answer.holds().is_some())?;
        let (expected, kind) = match diagnose(&system, "whole-twin", 5000).answer {
            Answer::Proved(Detection::NeverFires) => (Expected::NeverFires, "never fires"),
            Answer::Proved(Detection::Within(delay)) => (Expected::Bounded(delay), "bounded"),
            Answer::Proved(Detection::Unknown(_)) | Answer::Unknown(_) => return None,
            other => panic!("{other:?} in\n{}", describe(&system)),
        };
        assert!(agrees(&system, &found, 1, expected));
        Some(kind)
    });
}

#[test]
fn the_twin_of_ten_carts_that_look_alike_is_small() {
    let lines = (0..10).flat_map(|i| {
        [
            format!("call{i} road{i} -> queue{i}"),
            format!("dock{i}:in [0,0] queue{i} free -> docked{i}"),
            format!("leave{i}:out [2,3] docked{i} -> road{i} free"),
            format!("jam{i}:f docked{i} ->"),
        ]
    });
    let road: String = (0..10).map(|i| format!(" road{i}")).collect();
    let system = System::new(net(&format!("free{road}"), &lines.collect::<Vec<_>>())).unwrap();
    assert!(agrees(&system, &diagnose(&system, "symmetry", 2000), 1, Expected::Bounded(3)));
}

/// Fischer's protocol, in which a process writes within `write` and then waits for more than 2.
fn fischer(count: usize, write: u32) -> System {
    let mut lines = Vec::new();
    for i in 1..=count {
        lines.push(format!("try{i} idle{i} id0?1 -> asking{i}"));
        lines.push(format!("think{i} [0,{write}] asking{i} -> writing{i}"));
        lines.push(format!("ripen{i} ]2,w[ waiting{i} -> ripe{i}"));
        lines.push(format!("again{i} ripe{i} id0?1 -> asking{i}"));
        lines.push(format!("enter{i} ripe{i} id{i}?1 -> critical{i}"));
        for old in 0..=count {
            lines.push(format!("write{i}_{old} [0,0] writing{i} id{old} -> waiting{i} id{i}"));
            lines.push(format!("exit{i}_{old} [1,4] critical{i} id{old} -> idle{i} id0"));
        }
    }
    Rng::with_seed(1).shuffle(&mut lines);
    let idle: String = (1..=count).map(|i| format!(" idle{i}")).collect();
    System::new(net(&format!("id0{idle}"), &lines)).unwrap()
}

#[test]
fn eight_processes_exclude_each_other_unless_they_write_late() {
    for (write, holds) in [(2, true), (3, false)] {
        let system = fischer(8, write);
        let critical: Vec<_> = (1..=8).map(|i| place(&system, &format!("critical{i}"))).collect();
        let mut verifier = Verifier::with_settings(&system, &only("symmetry", 20_000)).unwrap();
        let report = verifier.verify(&bounded(&critical, 1, None)).unwrap();
        assert_eq!(report.answer.holds(), Some(holds));
        if let Some(counterexample) = report.answer.refutation() {
            let end = Simulator::replay(&system, &counterexample.evidence.run().unwrap().steps);
            assert_eq!(critical.iter().map(|place| end.marking[place.index()]).sum::<u32>(), 2);
        }
    }
}

#[test]
fn the_last_of_sixteen_machines_waits_for_all_the_others() {
    let lines = (0..16).flat_map(|i| {
        [
            format!("load{i} [0,1] idle{i} robot -> busy{i}"),
            format!("done{i} [2,3] busy{i} -> over{i} robot"),
        ]
    });
    let lines: Vec<_> = lines.chain(["open [0,0] closed -> robot".into()]).collect();
    let idle: String = (0..16).map(|i| format!(" idle{i}")).collect();
    let system = System::new(net(&format!("closed{idle}"), &lines)).unwrap();
    let [from, to] = ["open", "done5"].map(|name| vec![transition(&system, name)]);
    let question = Question::new(from, to);
    let found = latency::decide(&system, &question, &only("symmetry", 1000)).unwrap();
    assert_eq!((found.least.time(), found.greatest.time()), (Some(2), Some(16 * 4)));
    half_steps(&system, &question, &found.greatest, -1);
}
